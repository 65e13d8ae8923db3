//! The scripts under `sql/`. The manual's test holds each recipe to the output that it shows.

mod csv;
mod every;
mod parameters;

use std::fs;

use crate::support::{Shell, repository};

pub fn script(name: &str) -> String {
    fs::read_to_string(repository().join("sql").join(name)).unwrap()
}

#[test]
fn the_demo_shows_each_job() {
    let out = Shell::new().run_file(&script("demo.sql"));
    let steps: Vec<&str> = out.split("\n\n").collect();
    assert_eq!(steps.len(), 10, "{out}");
    for (step, shown) in steps.iter().zip([
        "paths",
        "shared_words",
        "src/[text]/[options].rs",
        "[steel] [ket",
        "docs/reference.md",
        "A PARTICULAR PURPOSE",
        "the tide turns twice",
        "+cocoa",
        "│ 68         │ 31         │ 1     │ GT-AG",
        "[\"view\",\"help\",\"cart\",\"pay\"]",
    ]) {
        assert!(step.contains(shown), "no {shown} in {step}");
    }
    assert!(out.lines().all(|line| line.chars().count() <= 80), "too wide for a terminal:\n{out}");
}
