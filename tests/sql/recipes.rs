//! The scripts under `sql/`. The manual's test holds each recipe to the output that it shows.

use std::fs;

use crate::support::{Shell, dna, repository};

fn script(name: &str) -> String {
    fs::read_to_string(repository().join("sql").join(name)).unwrap()
}

/// The recipe for exons, with `rows` run in place of its sample data and room for 20 exons.
pub fn exons_of(rows: &str) -> Vec<Vec<String>> {
    let own_data = format!("DELETE FROM chromosome; DELETE FROM transcript; {rows}\nCREATE VIEW");
    let recipe = script("exons.sql").replacen("CREATE VIEW", &own_data, 1).replace(", 4, ", ", 20, ");
    let out = Shell::new().run_file(&recipe);
    out.lines().map(|line| line.split('\t').map(String::from).collect()).collect()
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

#[test]
fn bed_rows_count_from_0_and_number_exons_along_either_strand() {
    let [first, second] = [1, 2].map(|seed| dna(seed, 100));
    let intron = "n".repeat(50);
    let rows = exons_of(&format!(
        "INSERT INTO chromosome VALUES ('decoy', '{}'), ('chr', 'nnnnn{first}{intron}{second}nnnnn');
         INSERT INTO transcript VALUES ('sense', '{first}{second}'), ('anti', seg_revcomp(upper('{first}{second}')));",
        dna(3, 5000)
    ));
    let mut rows: Vec<String> = rows.iter().map(|row| row.join(" ")).collect();
    rows.sort();
    assert_eq!(
        rows,
        ["chr 155 255 anti.1 0 -", "chr 155 255 sense.2 0 +", "chr 5 105 anti.2 0 -", "chr 5 105 sense.1 0 +"]
    );
}
