//! Real transcripts and primers, against annotations and another program's alignments. They need `SEGSUB_DATA`.

use std::collections::HashMap;
use std::fs;

use fastrand::Rng;

use super::exons::reverse_complement;
use super::recipes::{bed, products};
use crate::data::{path, read, records};
use crate::support::{Db, Value, dna};

/// From 1, and inclusive.
type Exons = Vec<(usize, usize)>;

fn parse(exons: &str) -> Exons {
    let numbers = exons.split(['-', '.', ',']).filter(|number| !number.is_empty());
    let numbers: Vec<usize> = numbers.map(|number| number.parse().unwrap()).collect();
    numbers.chunks(2).map(|pair| (pair[0], pair[1])).collect()
}

fn introns(exons: &Exons) -> Exons {
    exons.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1)).collect()
}

fn place(db: &Db, genome: &str, transcript: &str) -> Exons {
    let sql = "SELECT genome_pos, genome_pos + genome_len - 1 FROM seg_exons(?1, ?2)";
    db.rows(sql, &[genome.into(), transcript.into()]).iter().map(|row| (row[0].count(), row[1].count())).collect()
}

fn sequences(file: &str) -> Vec<(String, String)> {
    let rows = Db::open().rows("SELECT name, sequence FROM seg_fasta(?1)", &[Value::Blob(read(file))]);
    rows.iter().map(|row| (row[0].text().into(), row[1].text().into())).collect()
}

fn known_exons(file: &str) -> HashMap<String, Exons> {
    let rows = records("spliced/exons.tsv").into_iter().filter(|row| row["file"] == file);
    rows.map(|row| (row["record"].clone(), parse(&row["exons"]))).collect()
}

fn exons_of_line(line: &[String]) -> Exons {
    let list = |field: usize| line[field].split(',').map(|number| number.parse::<usize>().unwrap());
    let origin: usize = line[1].parse().unwrap();
    list(11).zip(list(10)).map(|(start, len)| (origin + start + 1, origin + start + len)).collect()
}

struct Gene {
    transcript: String,
    strand: String,
    exons: Exons,
}

/// A GenBank record and its spliced genes.
fn locus(name: &str) -> (String, Vec<Gene>) {
    let of_locus = |file| records(file).into_iter().filter(|row| row["locus"] == name);
    let gene = |row: HashMap<String, String>| {
        let (bases, strand) = (&row["spliced_forward_strand"], row["strand"].clone());
        let transcript = if strand == "+" { bases.clone() } else { reverse_complement(bases) };
        Gene { transcript, strand, exons: parse(&row["exons"]) }
    };
    (of_locus("dna/loci.tsv").next().unwrap()["sequence"].clone(), of_locus("dna/genes.tsv").map(gene).collect())
}

fn other_base(rng: &mut Rng, base: char) -> char {
    rng.choice("acgt".chars().filter(|other| !other.eq_ignore_ascii_case(&base)).collect::<Vec<_>>()).unwrap()
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn the_recipe_gets_every_intron_of_59_of_the_69_spliced_ests() {
    let (lines, known) = (bed(&path("spliced/bac.fa"), &path("spliced/ests.fa")), known_exons("ests.fa"));
    assert_eq!((lines.len(), known.values().filter(|exons| exons.len() > 1).count()), (99, 69));
    let is_right = |line: &&Vec<String>| line[9] != "1" && introns(&exons_of_line(line)) == introns(&known[&line[3]]);
    let right = lines.iter().filter(is_right).count();
    assert!(right >= 59, "{right}");
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn the_exons_of_those_ests_cut_from_the_genome_are_found_unless_an_end_exon_is_one_base() {
    let (db, (_, genome)) = (Db::open(), sequences("spliced/bac.fa").remove(0));
    let is_within_reach = |exons: &Exons| exons.len() > 1 && exons.iter().all(|(first, last)| first < last);
    let genes: Vec<_> = known_exons("ests.fa").into_values().filter(is_within_reach).collect();
    assert_eq!(genes.len(), 67);
    for exons in genes {
        let transcript: String = exons.iter().map(|&(first, last)| &genome[first - 1..last]).collect();
        assert_eq!(introns(&place(&db, &genome, &transcript)), introns(&exons));
    }
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn the_recipe_gives_the_annotation_of_all_four_human_transcripts() {
    let lines = bed(&path("spliced/human.fa.gz"), &path("spliced/human-transcripts.fa"));
    let found: HashMap<_, _> = lines.iter().map(|line| (line[3].clone(), exons_of_line(line))).collect();
    assert_eq!((lines.len(), found), (4, known_exons("human-transcripts.fa")));
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn the_recipe_puts_all_29_genes_on_their_own_records_with_their_count_of_exons() {
    let loci = ["NC_000932", "AC007323"].map(|name| (name, locus(name)));
    let genes: Vec<_> =
        loci.iter().flat_map(|(name, (_, genes))| genes.iter().map(move |gene| (*name, gene))).collect();
    let [genome, transcripts] = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
    fs::write(&genome, loci.each_ref().map(|(name, (bases, _))| format!(">{name}\n{bases}\n")).concat()).unwrap();
    let record = |(number, (_, gene)): (usize, &(_, &Gene))| format!(">{number}\n{}\n", gene.transcript);
    fs::write(&transcripts, genes.iter().enumerate().map(record).collect::<String>()).unwrap();

    let lines = bed(genome.path(), transcripts.path());
    assert_eq!((genes.len(), lines.len()), (29, 29));
    for (line, (name, gene)) in lines.iter().zip(&genes) {
        assert_eq!((&*line[0], exons_of_line(line).len()), (*name, gene.exons.len()), "{line:?}");
        // The chloroplast has two genes twice, once on each strand.
        let is_twin = |(_, other): &(_, &Gene)| other.transcript == gene.transcript && other.strand == line[5];
        assert!(genes.iter().any(is_twin), "{line:?}");
    }
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn all_16_nuclear_genes_keep_every_intron_with_a_tail_or_a_wrong_base() {
    let (db, (genome, genes), rng) = (Db::open(), locus("AC007323"), &mut Rng::with_seed(1));
    assert_eq!(genes.len(), 16);
    for Gene { transcript, exons, .. } in genes {
        assert_eq!(place(&db, &genome, &transcript), exons);
        let mut reads = vec![transcript.clone() + &"a".repeat(30)];
        for _ in 0..10 {
            let (before, rest) = transcript.split_at(rng.usize(..transcript.len()));
            reads.push(format!("{before}{}{}", other_base(rng, rest.chars().next().unwrap()), &rest[1..]));
        }
        for read in reads {
            assert_eq!(introns(&place(&db, &genome, &read)), introns(&exons), "{read}");
        }
    }
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn a_megabase_takes_4_kb_with_5_percent_errors_or_of_another_kind_within_the_limits() {
    let (db, (_, genome), rng) = (Db::open(), sequences("spliced/human.fa.gz").remove(0), &mut Rng::with_seed(1));
    let (name, transcript) = sequences("spliced/human-transcripts.fa").remove(0);
    assert!(genome.len() > 1_000_000 && transcript.len() > 4000);
    let misread = |base| match rng.u8(..80) {
        0 => String::new(),
        1 => String::from_iter([base, other_base(rng, base)]),
        2 | 3 => other_base(rng, base).into(),
        _ => base.into(),
    };
    let found = introns(&place(&db, &genome, &transcript.chars().map(misread).collect::<String>()));
    assert_eq!(found, introns(&known_exons("human-transcripts.fa")[&name]));

    let (_, plant_genes) = locus("AC007323");
    for unrelated in [&dna(1, 4000), &"N".repeat(4000), &plant_genes[0].transcript] {
        assert_eq!(place(&db, &genome, unrelated), []);
    }
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn the_primer_recipe_finds_what_trying_every_place_finds_in_94_orchids() {
    // The end of the 18S gene, and the end of the 5.8S gene.
    let (forward, reverse) = ("TYCGTAGGTGAACCTGCGG", "GCCCARGCAGGCGTGCCCTT");
    let bases = |code: u8| b"-ACMGRSVTWYHKDBN".iter().position(|&known| known == code).unwrap();
    let sites = |text: &str, primer: &str| {
        let wrong =
            |window: &[u8]| window.iter().zip(primer.bytes()).filter(|&(&x, y)| bases(x) & !bases(y) != 0).count();
        let sites = text.as_bytes().windows(primer.len()).map(wrong).enumerate().filter(|&(_, wrong)| wrong <= 2);
        sites.map(|(at, wrong)| (at + 1, at + primer.len(), wrong)).collect::<Vec<_>>()
    };
    let orchids = sequences("spliced/orchids.fa");
    assert_eq!(orchids.len(), 94);
    for (left, right, strand) in [(forward, reverse, "+"), (reverse, forward, "-")] {
        let (mut expected, far_end) = (Vec::new(), reverse_complement(reverse));
        for (name, text) in &orchids {
            for (first, end, one) in sites(text, forward) {
                for (_, last, other) in sites(text, &far_end).into_iter().filter(|&(start, ..)| start > end) {
                    expected.push(format!("{name} {strand} {first} {last} {} {}", last + 1 - first, one + other));
                }
            }
        }
        assert!(expected.len() > 30, "{}", expected.len());
        let found = products(&path("spliced/orchids.fa"), left, right);
        assert_eq!(found.iter().map(|row| row.join(" ")).collect::<Vec<_>>(), expected);
    }
}
