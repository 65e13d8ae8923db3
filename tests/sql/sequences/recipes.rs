//! The two recipes for DNA, on files that a user names.

use std::fs;
use std::path::Path;

use super::exons::{intron, reverse_complement};
use super::fasta::gzip;
use crate::recipes::script;
use crate::support::{Shell, dna, quote};

fn with_parameters(recipe: &str, parameters: &[(&str, &Path)]) -> String {
    let set = |(name, value): &(&str, &Path)| format!(".param set :{name} \"{}\"\n", quote(value));
    parameters.iter().map(set).collect::<String>() + &script(recipe).replace(".mode box", ".mode tabs")
}

fn fields(out: &str) -> Vec<Vec<String>> {
    out.lines().map(|line| line.split('\t').map(String::from).collect()).collect()
}

pub fn bed(genome: &Path, transcripts: &Path) -> Vec<Vec<String>> {
    fields(&Shell::new().run_file(&with_parameters("exons.sql", &[("genome", genome), ("transcripts", transcripts)])))
}

pub fn products(genome: &Path, forward: &str, reverse: &str) -> Vec<Vec<String>> {
    let parameters = [("genome", genome), ("forward", forward.as_ref()), ("reverse", reverse.as_ref())];
    fields(&Shell::new().run_file(&with_parameters("primers.sql", &parameters)))
}

fn joined(rows: &[Vec<String>]) -> Vec<String> {
    rows.iter().map(|row| row.join(" ")).collect()
}

#[test]
fn bed_lines_count_from_0_and_list_every_chromosome_best_first() {
    let (first, second) = (dna(1, 99) + "c", "c".to_owned() + &dna(2, 59));
    let (gene, rna) = (format!("nnnnn{first}{}{second}nnnnn", intron(3, 50)), format!("{first}{second}"));
    let genome = format!(">part\n{first}\n>decoy\n{}\n>chr one\n{gene}\n", dna(4, 5000));
    let transcripts = format!(">sense\n{rna}\n>lost\n{}\n>anti\n{}\n", dna(5, 300), reverse_complement(&rna));
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a genome.fa.gz", "rna.fa"].map(|name| folder.path().join(name));
    fs::write(&paths[0], gzip(genome.as_bytes())).unwrap();
    fs::write(&paths[1], transcripts).unwrap();
    assert_eq!(
        joined(&bed(&paths[0], &paths[1])),
        [
            "chr 5 215 sense 1000 + 5 215 0 2 100,60 0,150",
            "part 0 100 sense 625 + 0 100 0 1 100 0",
            "chr 5 215 anti 1000 - 5 215 0 2 100,60 0,150",
            "part 0 100 anti 625 - 0 100 0 1 100 0",
        ]
    );
}

#[test]
fn primers_make_a_product_only_where_they_face_each_other_within_reach() {
    let (forward, reverse) = ("GTGYCAGCMGCCGCGGTAA", "GGACTACNVGGGTWTCTAAT");
    let (left, right) = ("gtgccagcagccgcggtaa", "attagataccctggtagtcc");
    let product = |left: &str, len: usize| format!("{left}{}{right}", dna(1, len - 39));
    let records = [
        ("plus", format!("nn{}", product(left, 300))),
        ("minus", reverse_complement(&product("gtgccagcagccgcggtcc", 3000))),
        ("too_long", product(left, 3001)),
        ("too_wrong", product("gtgccagcagccgcggccc", 300)),
        ("facing_away", format!("{right}{}{left}", dna(2, 200))),
    ];
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, records.map(|(name, bases)| format!(">{name}\n{bases}\n")).concat()).unwrap();
    assert_eq!(joined(&products(file.path(), forward, reverse)), ["plus + 3 302 300 0", "minus - 1 3000 3000 2"]);
}

#[test]
fn a_file_that_cannot_be_read_is_an_error_and_not_an_empty_answer() {
    for (recipe, parameter) in [("exons.sql", "genome"), ("exons.sql", "transcripts"), ("primers.sql", "genome")] {
        let script = with_parameters(recipe, &[(parameter, Path::new("no such file"))]);
        let transcript = Shell::finish(Shell::new().start(&script));
        assert!(transcript.errors.contains(&format!("cannot read the {parameter}")), "{}", transcript.errors);
    }
}

#[test]
fn the_samples_give_products() {
    assert_eq!(Shell::recipe("primers.sql", &[]).clean(), "chr1|+|36|360|325|0\nchr2|-|56|225|170|1\n");
}
