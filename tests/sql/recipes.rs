//! The scripts under `sql/`. The manual's test holds each recipe to the output that it shows.

use std::fs;

use crate::support::{Shell, repository};

pub fn script(name: &str) -> String {
    fs::read_to_string(repository().join("sql").join(name)).unwrap()
}

#[test]
fn the_demo_filters_ranks_shows_and_compares() {
    let out = Shell::new().run_file(&script("demo.sql"));
    let steps: Vec<&str> = out.split("\n\n").collect();
    assert_eq!(steps.len(), 5, "{out}");
    for (step, shown) in steps.iter().zip([
        "paths",
        "tests/[sql]/[err]ors.rs",
        "docs/reference.md",
        "shared_words",
        "A PARTICULAR PURPOSE",
    ]) {
        assert!(step.contains(shown), "no {shown} in {step}");
    }
    assert!(out.lines().all(|line| line.chars().count() <= 80), "too wide for a terminal:\n{out}");
}
