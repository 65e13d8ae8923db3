//! The two recipes for DNA, on files that a user names.

use std::fs;
use std::path::Path;

use encoding_rs::WINDOWS_1252;
use tempfile::NamedTempFile;

use super::exons::{intron, reverse_complement};
use super::fasta::gzip;
use crate::documents::saved::every_way;
use crate::recipes::script;
use crate::support::{Shell, Transcript, dna};

const FORWARD: &str = "GTGYCAGCMGCCGCGGTAA";
const REVERSE: &str = "GGACTACNVGGGTWTCTAAT";

/// Bases that the two primers bind, as they read along a product.
const LEFT: &str = "gtgccagcagccgcggtaa";
const RIGHT: &str = "attagataccctggtagtcc";

fn saved(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    file
}

fn exons(genome: &Path, transcripts: &Path) -> Transcript {
    Shell::recipe(
        "exons.sql",
        &[(":genome", genome.to_str().unwrap()), (":transcripts", transcripts.to_str().unwrap())],
    )
}

/// The recipe with the primers above, unless `parameters` give others.
fn primers(genome: &Path, parameters: &[(&str, &str)]) -> Transcript {
    let usual = [(":genome", genome.to_str().unwrap()), (":forward", FORWARD), (":reverse", REVERSE)];
    Shell::recipe("primers.sql", &[&usual, parameters].concat())
}

fn primers_on(bases: &str, parameters: &[(&str, &str)]) -> Transcript {
    primers(saved(format!(">r\n{bases}\n")).path(), parameters)
}

pub fn bed(genome: &Path, transcripts: &Path) -> Vec<Vec<String>> {
    let run = exons(genome, transcripts);
    assert!(run.succeeded, "{}", run.errors);
    run.out.lines().map(|line| line.split('\t').map(String::from).collect()).collect()
}

/// The rows of the recipe, whatever it remarked on.
pub fn products(genome: &Path, forward: &str, reverse: &str) -> Vec<Vec<String>> {
    let run = primers(genome, &[(":forward", forward), (":reverse", reverse)]);
    assert!(run.succeeded, "{}", run.errors);
    // A record's name may hold a bar itself.
    let fields = |line: &str| line.rsplitn(6, '|').map(String::from).collect::<Vec<_>>().into_iter().rev().collect();
    run.out.lines().map(fields).collect()
}

fn product(left: &str, len: usize) -> String {
    format!("{left}{}{RIGHT}", dna(1, len - left.len() - RIGHT.len()))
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
    assert!(exons(&paths[0], &paths[1]).errors.starts_with("Transcript 'lost' has no place"));
}

#[test]
fn primers_make_a_product_only_where_they_face_each_other_within_reach() {
    let records = [
        ("plus", format!("nn{}", product(LEFT, 300))),
        ("minus", reverse_complement(&product("gtgccagcagccgcggtcc", 3000))),
        ("too_long", product(LEFT, 3001)),
        ("too_wrong", product("gtgccagcagccgcggccc", 300)),
        ("facing_away", format!("{RIGHT}{}{LEFT}", dna(2, 200))),
    ];
    let file = saved(records.map(|(name, bases)| format!(">{name}\n{bases}\n")).concat());
    assert_eq!(joined(&products(file.path(), FORWARD, REVERSE)), ["plus + 3 302 300 0", "minus - 1 3000 3000 2"]);
    assert_eq!(
        primers(file.path(), &[]).errors,
        "'facing_away' would give 39 bases from 221 to 20 on strand +, but it lies across the origin. If the record is a \
         circle, set :circular to 1.
'too_long' would give 3001 bases from 1 to 3001 on strand +, but :longest is 3000.
'too_wrong' has a lone site for :reverse from 281 to 300, pointing left. Mismatches: 0.\n"
    );
    let looser = primers(file.path(), &[(":mismatches", "3"), (":longest", "3001"), (":circular", "1")]).clean();
    assert!(
        looser.ends_with("too_long|+|1|3001|3001|0\ntoo_wrong|+|1|300|300|3\nfacing_away|+|221|20|39|0\n"),
        "{looser}"
    );
}

#[test]
fn a_product_that_is_too_long_or_needs_a_tail_left_out_is_explained() {
    for bases in [product(LEFT, 5000), reverse_complement(&product(LEFT, 5000))] {
        primers_on(&bases, &[]).refused(&["5000 bases from 1 to 5000", ":longest is 3000"]);
    }
    let tailed = [FORWARD, REVERSE].map(|primer| format!("TCGTCGGCAGCGTCAGATGTGTATAAGAGACAG{primer}"));
    let (forward, reverse) = ((":forward", &*tailed[0]), (":reverse", &*tailed[1]));
    let bases = format!("{}{}{}", dna(2, 100), product(LEFT, 300), dna(3, 100));
    for bases in [reverse_complement(&bases), bases] {
        for (parameters, which) in
            [(&[forward][..], ":forward"), (&[reverse], ":reverse"), (&[forward, reverse], "each")]
        {
            primers_on(&bases, parameters).refused(&[&format!("the last 18 bases of {which}"), "5' tail"]);
        }
    }
}

#[test]
fn a_product_on_a_circle_is_found_wherever_the_origin_lies() {
    let circle = product(LEFT, 300) + &dna(2, 700);
    for origin in [0, 1, 10, 18, 19, 150, 280, 281, 299, 300] {
        let bases = format!("{}{}", &circle[origin..], &circle[..origin]);
        let (first, last) = ((1000 - origin) % 1000 + 1, (1299 - origin) % 1000 + 1);
        let on_plus = (bases.clone(), format!("r|+|{first}|{last}|300|0\n"));
        let on_minus = (reverse_complement(&bases), format!("r|-|{}|{}|300|0\n", 1001 - last, 1001 - first));
        for (bases, right) in [on_plus, on_minus] {
            assert_eq!(primers_on(&bases, &[(":circular", "1")]).clean(), right);
            match origin {
                0 | 300 => assert_eq!(primers_on(&bases, &[]).clean(), right),
                _ => primers_on(&bases, &[]).refused(&["300 bases", "across the origin"]),
            }
        }
    }
}

#[test]
fn no_product_is_an_answer_that_says_what_binds() {
    let run = primers_on(&(dna(1, 100) + LEFT), &[]);
    assert!(run.succeeded && run.out.is_empty());
    assert_eq!(
        run.errors,
        ":reverse, GGACTACNVGGGTWTCTAAT, binds nowhere with 2 mismatches or fewer.
'r' has a lone site for :forward from 101 to 119, pointing right. Mismatches: 0.\n"
    );
}

#[test]
fn a_primer_may_be_written_as_on_an_order_form() {
    let bases = product(LEFT, 300);
    for forward in ["5'-GTG YCA GCM GCC GCG GTA A-3'", "gtgicagcmgccgcgguaa"] {
        assert_eq!(primers_on(&bases, &[(":forward", forward)]).clean(), "r|+|1|300|300|0\n");
    }
    for forward in ["/56-FAM/GTGYCAGCMGCCGCGGTAA", "515F", "GT"] {
        primers_on(&bases, &[(":forward", forward)]).refused(&[":forward must be", forward]);
    }
}

#[test]
fn both_recipes_give_the_same_rows_however_the_files_were_saved() {
    let sample = [(":forward", "TACYGTACAGGAACNTATAG"), (":reverse", "AAGACCGACAGCGCTCCAGC")];
    let right = ["exons.sql", "primers.sql"].map(|recipe| Shell::recipe(recipe, &[]).clean());
    let [genomes, transcripts] = ["samples/genome.fa", "samples/transcripts.fa"]
        .map(|name| every_way(&script(name).replace("1 generated", "1\u{A0}généré"), WINDOWS_1252));
    for (number, ((_, genome), (_, transcripts))) in genomes.into_iter().zip(transcripts).enumerate() {
        let genome = saved(if number % 2 == 0 { genome } else { [gzip(&genome), vec![0; 512]].concat() });
        assert_eq!(
            [exons(genome.path(), saved(transcripts).path()).clean(), primers(genome.path(), &sample).clean()],
            right
        );
    }
}

#[test]
fn a_file_that_does_not_hold_bases_is_named_with_the_record_and_the_cause() {
    let good = format!(">good\n{}\n", product(LEFT, 300));
    for (text, words) in [
        (format!("{good}>bad one\nAC\nG-T\n"), &["Record 'bad'", "'-' at position 4", "gaps"][..]),
        (format!("{good}>masked\nACXX\n{good}"), &["Record 'masked'", "'X' at position 3", "as N"]),
        (">protein\nMKLV\n".into(), &["Record 'protein'", "'L' at position 3"]),
        ("@read\nACGT\n+\nIIII\n".into(), &["FASTQ"]),
        (">only a header\n".into(), &["No sequence"]),
        (String::new(), &["No sequence"]),
    ] {
        let (good, bad) = (saved(&good), saved(text));
        for run in [exons(bad.path(), good.path()), exons(good.path(), bad.path()), primers(bad.path(), &[])] {
            run.refused(&[words, &[bad.path().to_str().unwrap()]].concat());
            assert!(!run.errors.contains("use seg_fasta"), "{}", run.errors);
        }
    }
}
