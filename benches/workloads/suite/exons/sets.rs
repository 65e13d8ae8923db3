//! Real genomes and transcripts as FASTA files, with the introns that are known for them.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use fastrand::Rng;
use tempfile::TempDir;

use crate::host;
use crate::inputs::{self, BASES};

/// The first and last base of each, from 1.
pub type Introns = Vec<(i64, i64)>;

pub struct Set {
    pub name: String,
    pub genome: PathBuf,
    pub transcripts: PathBuf,
    /// Of the transcripts that count.
    pub known: HashMap<String, Introns>,
    _written: Option<TempDir>,
}

pub fn introns(exons: &[(i64, i64)]) -> Introns {
    exons.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1)).collect()
}

/// From exons written as `1-20,31-40` or `1..20,31..40`.
fn parse_introns(exons: &str) -> Result<Introns> {
    let ends = exons.split(['-', '.', ',']).filter(|end| !end.is_empty()).map(str::parse);
    let ends: Vec<i64> = ends.collect::<Result<_, _>>()?;
    Ok(introns(&ends.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect::<Vec<_>>()))
}

/// The rows of a tab-separated file whose first field is `key`.
fn rows(file: &Path, key: &str) -> Result<Vec<Vec<String>>> {
    let text = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    let rows = text.lines().map(|line| line.split('\t').map(String::from).collect::<Vec<_>>());
    Ok(rows.filter(|row| row[0] == key).collect())
}

fn from_files(folder: &Path, name: &str, genome: &str, transcripts: &str) -> Result<Set> {
    let (folder, mut known) = (folder.join("spliced"), HashMap::new());
    for row in rows(&folder.join("exons.tsv"), transcripts)?.iter().filter(|row| row[2].contains(',')) {
        known.insert(row[1].clone(), parse_introns(&row[2])?);
    }
    Ok(Set {
        name: name.into(),
        genome: folder.join(genome),
        transcripts: folder.join(transcripts),
        known,
        _written: None,
    })
}

/// A genome's record, packed or not, and transcripts to be numbered.
fn written(name: String, genome: &[u8], transcripts: &[(Vec<u8>, Introns)]) -> Result<Set> {
    let folder = tempfile::tempdir()?;
    let paths = ["genome.fa", "transcripts.fa"].map(|file| folder.path().join(file));
    let (mut records, mut known) = (Vec::new(), HashMap::new());
    for (number, (bases, introns)) in transcripts.iter().enumerate() {
        records.extend([format!(">{number}\n").as_bytes(), bases, b"\n"].concat());
        known.insert(number.to_string(), introns.clone());
    }
    fs::write(&paths[0], genome)?;
    fs::write(&paths[1], records)?;
    let [genome, transcripts] = paths;
    Ok(Set { name, genome, transcripts, known, _written: Some(folder) })
}

pub fn ests(folder: &Path) -> Result<Set> {
    from_files(folder, "spliced ESTs, by GenomeThreader's alignments", "bac.fa", "ests.fa")
}

pub fn human(folder: &Path) -> Result<Set> {
    from_files(folder, "human transcripts", "human.fa.gz", "human-transcripts.fa")
}

/// The genes of a GenBank record, each as its transcript is after `change`.
fn genes(folder: &Path, locus: &str, name: &str, mut change: impl FnMut(Vec<u8>) -> Vec<u8>) -> Result<Set> {
    let (db, mut transcripts) = (host::open()?, Vec::new());
    for row in rows(&folder.join("dna/genes.tsv"), locus)? {
        let sql = "SELECT upper(iif(?1 = '+', ?2, seg_revcomp(?2)))";
        let bases: String = db.query_row(sql, [&row[2], &row[5]], |row| row.get(0))?;
        transcripts.push((change(bases.into()), parse_introns(&row[4])?));
    }
    let record = rows(&folder.join("dna/loci.tsv"), locus)?.pop().with_context(|| format!("no locus {locus}"))?;
    written(name.into(), format!(">{locus}\n{}\n", record[1]).as_bytes(), &transcripts)
}

pub fn nuclear_genes(folder: &Path) -> Result<[Set; 3]> {
    let (rng, locus) = (&mut Rng::with_seed(61), "AC007323");
    Ok([
        genes(folder, locus, "Arabidopsis genes", |bases| bases)?,
        genes(folder, locus, "Arabidopsis genes with a poly-A tail", |bases| [&bases[..], &[b'A'; 30]].concat())?,
        genes(folder, locus, "Arabidopsis genes with a wrong base", |bases| {
            inputs::substituted(rng, &bases, BASES, 1)
        })?,
    ])
}

pub fn chloroplast_genes(folder: &Path) -> Result<Set> {
    genes(folder, "NC_000932", "chloroplast genes", |bases| bases)
}

/// Half of the errors are wrong bases, a quarter extra ones and a quarter missing ones.
fn misread(rng: &mut Rng, bases: &[u8], percent: u32) -> Vec<u8> {
    let read = |&base: &u8| match rng.u32(..400).checked_div(percent) {
        Some(0) => vec![],
        Some(1) => vec![base, BASES[rng.usize(..4)]],
        Some(2 | 3) => inputs::substituted(rng, &[base], BASES, 1),
        _ => vec![base],
    };
    bases.iter().flat_map(read).collect()
}

/// The longest human transcript on its contig, with each share of errors.
pub fn long_reads(folder: &Path, percents: &[u32]) -> Result<Vec<Set>> {
    let human = human(folder)?;
    let sql = "SELECT name, upper(sequence) FROM seg_fasta(?) ORDER BY length(sequence) DESC";
    let (name, bases): (String, String) =
        host::open()?.query_row(sql, [fs::read(&human.transcripts)?], |row| row.try_into())?;
    let set = |&percent: &u32| {
        let read = misread(&mut Rng::with_seed(62), bases.as_bytes(), percent);
        let title = format!("a human transcript of 4.2 kb on 1 Mb, {percent}% generated errors");
        written(title, &fs::read(&human.genome)?, &[(read, human.known[&name].clone())])
    };
    percents.iter().map(set).collect()
}

pub fn unrelated(folder: &Path) -> Result<Set> {
    let read = inputs::dna(&mut Rng::with_seed(63), 4200);
    let name = "4.2 kb of generated DNA that has no place on that 1 Mb".into();
    written(name, &fs::read(human(folder)?.genome)?, &[(read, Vec::new())])
}
