//! Faults that spliced aligners are known for. The library's own tests hold the score against a plain table.

use fastrand::Rng;

use crate::support::{Db, Value, dna, render, rounds};

/// Two exons of 40 bases, at 16 and 117. The junction could slide by two bases and match as well.
const GENOME: &str = "TGTCAAGAGCTCTTACACACCTATCCCTAAATATCTCGAGGTCATGCATGTCAAAGTAAGCTGCGATGGGCGGCTTAATAATCAATAAATACTACGAA\
                      TTTTAATACCCCTTTCAGGTGGTGGTACCGCCTCATGATAGCTTCATTCAATACCGGGCCG";
const TRANSCRIPT: &str = "CACACCTATCCCTAAATATCTCGAGGTCATGCATGTCAAAGTGGTGGTACCGCCTCATGATAGCTTCATTCAATACCGGG";

const PLACES: &str = "genome_pos, genome_len";

fn exons(columns: &str, genome: &str, transcript: &str) -> String {
    exons_under("", columns, genome, transcript)
}

fn exons_under(options: &str, columns: &str, genome: &str, transcript: &str) -> String {
    let sql = format!("SELECT {columns} FROM seg_exons(?1, ?2, ?3)");
    render(&Db::open().rows(&sql, &[genome.into(), transcript.into(), options.into()]))
}

pub fn reverse_complement(bases: &str) -> String {
    Db::open().value("SELECT seg_revcomp(?1)", &[bases.into()]).text().into()
}

pub fn intron(seed: u64, len: usize) -> String {
    format!("gtaagt{}ttttgcag", dna(seed, len - 14))
}

#[test]
fn of_equal_junctions_the_gt_ag_one_is_given() {
    // 80 matches and both ends, less 5 for the intron and 1 for the A before its GT.
    assert_eq!(
        exons("*", GENOME, TRANSCRIPT),
        "1, '+', 16, 40, 1, 40, 0, 'GT-AG', 174; 2, '+', 117, 40, 41, 40, 0, NULL, 174"
    );
}

#[test]
fn the_other_strand_is_found_and_its_signal_read_along_the_gene() {
    let columns = "strand, genome_pos, transcript_pos, signal";
    let (genome, transcript) = (reverse_complement(GENOME), reverse_complement(TRANSCRIPT));
    assert_eq!(exons(columns, &genome, TRANSCRIPT), "'-', 4, 41, 'GT-AG'; '-', 105, 1, NULL");
    // A read from the far end of its clone runs against its gene.
    assert_eq!(exons(columns, GENOME, &transcript), "'-', 16, 41, 'GT-AG'; '-', 117, 1, NULL");
    assert_eq!(exons(columns, &genome, &transcript), "'+', 4, 1, 'GT-AG'; '+', 105, 41, NULL");
}

#[test]
fn rna_with_u_is_placed_as_dna_is() {
    let rna = TRANSCRIPT.to_lowercase().replace('t', "u");
    assert_eq!(exons(PLACES, GENOME, &rna), "16, 40; 117, 40");
    assert_eq!(exons("strand, signal", &reverse_complement(GENOME), &rna), "'-', 'GT-AG'; '-', NULL");
}

#[test]
fn a_wrong_extra_or_missing_base_is_an_edit_not_an_exon() {
    for (middle, rows) in [
        ("A", "16, 40, 40, 1; 117, 40, 40, 0"),
        ("", "16, 40, 39, 1; 117, 40, 40, 0"),
        ("TGG", "16, 40, 42, 2; 117, 40, 40, 0"),
        ("N", "16, 40, 40, 0; 117, 40, 40, 0"),
        ("Y", "16, 40, 40, 0; 117, 40, 40, 0"),
        ("R", "16, 40, 40, 1; 117, 40, 40, 0"),
    ] {
        let transcript = [&TRANSCRIPT[..18], middle, &TRANSCRIPT[19..]].concat();
        assert_eq!(exons("genome_pos, genome_len, transcript_len, edits", GENOME, &transcript), rows, "{middle}");
    }
}

#[test]
fn a_poly_a_tail_is_not_made_an_exon() {
    let beyond = "ACTTACGGCAGCAGTCTTCCGTTACAATTCTAAGTTGGACCCTGGTAGTTAGCTGAGGTCCGCAGATTAGAAAAAAAAACG";
    let tailed = TRANSCRIPT.to_owned() + &"A".repeat(25);
    // The second has the whole tail, behind perfect signals.
    for genome in [GENOME.to_owned() + beyond, format!("{}{}{}", &GENOME[..156], intron(1, 80), "A".repeat(40))] {
        assert_eq!(exons(PLACES, &genome, &tailed), "16, 40; 117, 40");
        assert_eq!(exons(PLACES, &genome, &reverse_complement(&tailed)), "16, 40; 117, 40");
    }
}

#[test]
fn a_run_of_n_at_either_end_is_left_out() {
    let (n, a) = ("N".repeat(12), "A".repeat(20));
    for read in [format!("{n}{TRANSCRIPT}{n}"), format!("{TRANSCRIPT}NN{a}{n}")] {
        assert_eq!(exons("genome_pos, genome_len, score", GENOME, &read), "16, 40, 174; 117, 40, 174");
    }
}

#[test]
fn vector_at_either_end_is_left_out() {
    let read = format!("GAATTCGCGGCCGCGTCGACC{TRANSCRIPT}TTAGGATCCTCTAGAGTCGAC");
    assert_eq!(exons("genome_pos, genome_len, transcript_pos", GENOME, &read), "16, 40, 22; 117, 40, 62");
}

#[test]
fn an_unrelated_transcript_and_runs_without_information_are_not_placed() {
    assert_eq!(exons("*", GENOME, "ATGTAACAGGATGTAAACCTTGCGGGGGAGATGTTTATGGCTGTCCTGCAGATCTTAACG"), "");
    let (random, other) = (dna(1, 20_000), dna(2, 600));
    let [n, a, ca] = ["N", "A", "CA"].map(|unit| unit.repeat(300));
    for (genome, transcript) in [(&random, &other), (&random, &n), (&n, &other), (&n, &n), (&a, &a), (&ca, &ca)] {
        assert_eq!(exons("*", genome, transcript), "", "{genome:.20} and {transcript:.20}");
    }
    assert_eq!([exons("*", "", TRANSCRIPT), exons("*", GENOME, ""), exons("*", "", "")], ["", "", ""]);
}

#[test]
fn a_six_base_exon_goes_to_its_copy_between_splice_signals() {
    let (first, short, last) = (dna(1, 60), "catcgg", dna(2, 60));
    let decoy = |seed| format!("gtaagt{}cc{short}cc{}ttttgcag", dna(seed, 38), dna(seed + 1, 38));
    let genome = format!("{first}{}{short}{}{last}", decoy(3), decoy(5));
    let rows = exons("genome_pos, genome_len, signal", &genome, &format!("{first}{short}{last}"));
    assert_eq!(rows, "1, 60, 'GT-AG'; 161, 6, 'GT-AG'; 267, 60, NULL");
}

#[test]
fn one_or_two_extra_bases_at_a_junction_are_edits_and_three_between_signals_are_an_exon() {
    let (first, last) = (dna(1, 59) + "g", dna(2, 60));
    for (middle, expected) in [("c", "2, 1"), ("cc", "2, 2"), ("ccg", "3, 0")] {
        let genome = format!("{first}{}{middle}{}{last}", intron(3, 100), intron(4, 100));
        assert_eq!(exons("count(*), sum(edits)", &genome, &format!("{first}{middle}{last}")), expected);
    }
}

#[test]
fn short_end_exons_are_found() {
    let (first, middle, last) = ("atgg", dna(1, 80), "gctga");
    let genome = format!("{}{first}{}{middle}{}{last}{}", dna(2, 50), intron(3, 200), intron(4, 300), dna(5, 50));
    assert_eq!(exons(PLACES, &genome, &format!("{first}{middle}{last}")), "51, 4; 255, 80; 635, 5");
}

#[test]
fn rare_signals_and_none_are_given_as_they_are() {
    let (first, last) = (dna(1, 59) + "c", "c".to_owned() + &dna(2, 59));
    for (left, right, signal) in [("gc", "ag", "GC-AG"), ("at", "ac", "AT-AC"), ("nn", "nn", "NN-NN")] {
        let genome = format!("{first}{left}{}{right}{last}", "n".repeat(96));
        let rows = exons("genome_pos, signal", &genome, &format!("{first}{last}"));
        assert_eq!(rows, format!("1, '{signal}'; 161, NULL"));
    }
}

#[test]
fn maxintron_is_the_longest_intron_allowed() {
    let (first, last) = (dna(1, 70), "c".to_owned() + &dna(2, 49));
    let (genome, transcript) = (format!("{first}{}{last}", intron(3, 700)), format!("{first}{last}"));
    let under = |options| exons_under(options, "genome_pos, edits", &genome, &transcript);
    assert_eq!([under(""), under("maxintron=700")], ["1, 0; 771, 0"; 2]);
    // The next GT is four bases in.
    assert_eq!(under("maxintron=699"), "1, 4; 771, 0");
    assert_eq!([under("maxintron=50"), under("maxintron=0")], ["1, 0"; 2]);
}

#[test]
fn an_input_that_is_not_bases_is_an_error_that_says_where() {
    let db = Db::open();
    let failure = |call: &str| db.failure(&format!("SELECT * FROM seg_exons({call})"), &[]);
    failure("'>chr1', 'ACGT'").assert_mentions(&["seg_exons: genome", "'>' at position 1", "seg_fasta"]);
    failure("'ACGT', 'AC GT'").assert_mentions(&["seg_exons: transcript", "' ' at position 3"]);
    failure("'ACGT', 'ACGT', 'nocase'").assert_mentions(&["maxintron=N, unlimited"]);
}

#[test]
fn a_join_gives_each_pair_the_rows_of_its_own_call() {
    let db = Db::with("CREATE TABLE g(bases); CREATE TABLE t(bases)");
    let genomes = [GENOME.to_owned(), dna(1, 159), reverse_complement(GENOME)];
    let transcripts = [TRANSCRIPT.to_owned(), dna(1, 159), reverse_complement(TRANSCRIPT)];
    let mut alone = Vec::new();
    for (genome, transcript) in genomes.iter().zip(&transcripts) {
        db.rows("INSERT INTO g VALUES (?1)", &[genome.as_str().into()]);
        db.rows("INSERT INTO t VALUES (?1)", &[transcript.as_str().into()]);
        alone.extend(
            transcripts.iter().map(|transcript| exons("*", genome, transcript)).filter(|rows| !rows.is_empty()),
        );
    }
    assert_eq!(alone.len(), 5);
    for order in ["g CROSS JOIN t", "t CROSS JOIN g"] {
        let sql =
            format!("SELECT e.* FROM {order}, seg_exons(g.bases, t.bases) AS e ORDER BY g.rowid, t.rowid, ordinal");
        assert_eq!(render(&db.rows(&sql, &[])), alone.join("; "));
    }
}

#[test]
fn the_rows_of_an_exact_transcript_cut_the_same_bases_from_both_inputs() {
    let db = Db::open();
    for seed in 0..rounds(40) as u64 {
        let rng = &mut Rng::with_seed(seed);
        let (mut genome, mut transcript, count) = (dna(rng.u64(..), 100), String::new(), rng.usize(1..6));
        for _ in 0..count {
            // An A at the end would pass for the start of a tail, and match on into the intron.
            let exon = format!("c{}c", dna(rng.u64(..), rng.usize(40..150)));
            genome += &(exon.clone() + &intron(rng.u64(..), rng.usize(40..900)));
            transcript += &exon;
        }
        let len = transcript.len();
        transcript += &"a".repeat(rng.choice([0, 30]).unwrap());
        let [genome, transcript] =
            [genome, transcript].map(|bases| if rng.bool() { reverse_complement(&bases) } else { bases });
        let row = db.row(
            "SELECT count(*), sum(transcript_len), sum(edits), sum(signal IS 'GT-AG'),
                    sum(substr(?2, transcript_pos, transcript_len) = CASE strand
                        WHEN '+' THEN substr(?1, genome_pos, genome_len)
                        ELSE seg_revcomp(substr(?1, genome_pos, genome_len)) END)
             FROM seg_exons(?1, ?2)",
            &[genome.into(), transcript.into()],
        );
        assert_eq!(row, [count, len, 0, count - 1, count].map(Value::from), "seed {seed}");
    }
}
