//! D2, and `seg_passages` on large input.

use std::cmp::Reverse;
use std::process::Command;

use anyhow::{Result, ensure};
use fastrand::Rng;
use rusqlite::params;
use rusqlite::types::ValueRef::{Blob, Text};

use crate::race::{Answer, Side, race};
use crate::real_pairs::{self, RealPair};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{host, inputs, units};

/// Like MUMmer, it starts from the FASTA files. The sum depends on both places and the length of every passage.
const CHECKSUM: &str = "SELECT total(a_pos + b_pos + a_len)
    FROM seg_fasta(?) AS a, seg_fasta(?) AS b, seg_passages(a.sequence, b.sequence, 20, 'dna')";

/// The same sum from MUMmer's maximal matches, of which the passages are those that lie inside no other in `a`.
fn mummer_checksum(pair: &RealPair) -> Result<Answer> {
    let output = Command::new("mummer").args(["-maxmatch", "-l", "20"]).args(pair.paths.iter().rev()).output()?;
    ensure!(output.status.success(), "mummer failed: {}", String::from_utf8_lossy(&output.stderr));
    let mut matches = Vec::new();
    for line in str::from_utf8(&output.stdout)?.lines().filter(|line| !line.starts_with('>')) {
        let numbers: Vec<usize> = line.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        matches.push((numbers[1], Reverse(numbers[2]), numbers[0]));
    }
    matches.sort_unstable();
    let (mut sum, mut covered) = (0, 0);
    for (in_a, Reverse(len), in_b) in matches {
        if in_a + len > covered {
            (sum, covered) = (sum + in_a + in_b + len, in_a + len);
        }
    }
    Ok(sum.into())
}

pub fn genomes(settings: &Settings) -> Result<Vec<Row>> {
    let (db, mut rows) = (host::open()?, Vec::new());
    let has_mummer = Command::new("mummer").arg("-h").output().is_ok();
    for pair in real_pairs::dna() {
        let query = host::query(&db, CHECKSUM, params![Blob(&pair.files[0]), Blob(&pair.files[1])])?;
        let mummer = has_mummer.then(|| Box::new(|| mummer_checksum(&pair)) as Side);
        let ([ours], [mummer]) = race(settings, [query], [mummer])?;
        ours.must_match(mummer, &format!("passages of {} against MUMmer", pair.name))?;
        let workload = format!("`seg_passages`, least = 20: {}, {}", pair.name, units::bases(pair.bases()[0].len()));
        let row = Row::faster(&workload, ours, Rival::peer("`mummer -maxmatch`, as a process"), mummer, 1.0);
        rows.push(row.skipped_if(!has_mummer, "needs mummer"));
    }
    if rows.is_empty() {
        rows.push(Row::skipped("`seg_passages`: DNA pairs", "needs SEGSUB_DATA"));
    }
    Ok(rows)
}

/// Ordinary text, and the repetitive kind that needs the suffix array, each at two sizes to show how time grows.
pub fn large(settings: &Settings) -> Result<Vec<Row>> {
    const COPIED: &str = "SELECT total(new_symbols) FROM seg_passages(?, ?, ?, ?)";
    let (db, mut rows, rng) = (host::open()?, Vec::new(), &mut Rng::with_seed(41));
    for len in [1_000_000, 10_000_000].map(|len| settings.size(len)) {
        let [essay, source] = [len; 2].map(|len| inputs::english(rng, len));
        let essay = inputs::with_passages(rng, &essay, &source, 10, len / 40);
        let periodic = b"abcab".repeat(len / 5);
        for (kind, a, b, least, options, copied) in [
            ("text by word", &essay[..], &source[..], 6, "words nocase", 1),
            ("periodic text", &periodic[..], &periodic[1..], 20, "", periodic.len()),
        ] {
            let query = host::query(&db, COPIED, params![Text(a), Text(b), least, options])?;
            let ([ours], []) = race(settings, [query], [])?;
            ours.must_lie_in(copied, a.len(), "the symbols copied")?;
            let size = units::bytes(len);
            rows.push(Row::time(&format!("`seg_passages`, least = {least}: generated {kind}, {size} each"), ours));
        }
    }
    Ok(rows)
}
