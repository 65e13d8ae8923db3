//! Precision and recall of `sql/best-match.sql` on the DBLP-ACM titles, beside rapidfuzz's at the same cutoff.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use rapidfuzz::distance::indel::{Args, BatchComparator};
use rusqlite::Connection;

use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, host};

const CUTOFF: f64 = 0.8;

/// For each ACM title, the id and score of each DBLP title that reaches the cutoff.
type Candidates = Vec<Vec<(usize, f64)>>;

/// The two fields of each line after the first. Only the second may be quoted.
fn read_csv(file: &Path) -> Result<Vec<(usize, String)>> {
    let record = |line: &str| {
        let (id, field) = line.split_once(',').context("a line with one field")?;
        let quoted = field.strip_prefix('"').and_then(|field| field.strip_suffix('"'));
        Ok((id.parse()?, quoted.map_or_else(|| field.into(), |field| field.replace("\"\"", "\""))))
    };
    fs::read_to_string(file)?.lines().skip(1).map(record).collect()
}

fn ours(db: &Connection, wanted: &[(usize, String)]) -> Result<Candidates> {
    let mut query = db.prepare(
        "SELECT rowid, score FROM known WHERE resembles = ? AND f = 3 AND cutoff = ? AND options = 'nocase loose'",
    )?;
    let pair = |row: &rusqlite::Row| Ok((row.get::<_, u32>(0)? as usize, row.get(1)?));
    wanted.iter().map(|(_, title)| Ok(query.query_map((title, CUTOFF), pair)?.collect::<Result<_, _>>()?)).collect()
}

/// `fuzz.ratio`, after what Python's `default_process` does: lower case, and a space for all but letters and digits.
///
/// The ratio is the normalised Indel similarity. The crate's own `RatioBatchComparator` divides by the longer length.
fn rapidfuzz(wanted: &[(usize, String)], known: &[(usize, String)]) -> Candidates {
    let processed = |title: &str| -> Vec<char> {
        title.to_lowercase().replace(|ch: char| !ch.is_alphanumeric(), " ").trim().chars().collect()
    };
    let known: Vec<_> = known.iter().map(|(id, title)| (*id, processed(title))).collect();
    let args = Args::default().score_cutoff(CUTOFF);
    let candidates = |(_, title): &(usize, String)| {
        let scorer = BatchComparator::new(processed(title));
        let scored = |(id, other): &(usize, Vec<char>)| {
            Some((*id, scorer.normalized_similarity_with_args(other.iter().copied(), &args)?))
        };
        known.iter().filter_map(scored).collect()
    };
    wanted.iter().map(candidates).collect()
}

/// Precision and recall of the best candidate of each title, with a tie going to the lower id, and then of them all.
fn quality(wanted: &[(usize, String)], candidates: &Candidates, truth: &HashSet<(usize, usize)>) -> [f64; 4] {
    let (mut best, mut all) = (Vec::new(), Vec::new());
    for ((id, _), candidates) in wanted.iter().zip(candidates) {
        let first = candidates.iter().min_by(|x, y| y.1.total_cmp(&x.1).then(x.0.cmp(&y.0)));
        best.extend(first.map(|(other, _)| truth.contains(&(*other, *id))));
        all.extend(candidates.iter().map(|(other, _)| truth.contains(&(*other, *id))));
    }
    let [best, all] = [best, all].map(|are_true| {
        let right = are_true.iter().filter(|&&is_true| is_true).count() as f64;
        [right / are_true.len() as f64, right / truth.len() as f64]
    });
    [best[0], best[1], all[0], all[1]]
}

pub fn matched(settings: &Settings) -> Result<Vec<Row>> {
    let Some(folder) = data::folder().map(|folder| folder.join("names")) else {
        return Ok(vec![Row::skipped("Precision and recall on DBLP-ACM", "needs SEGSUB_DATA")]);
    };
    let [wanted, known, truth] =
        ["acm", "dblp", "gt"].map(|name| read_csv(&folder.join(format!("dblp-acm-{name}.csv"))));
    let (mut wanted, known) = (wanted?, known?);
    let truth = truth?.iter().map(|(dblp, acm)| Ok((*dblp, acm.parse()?))).collect::<Result<HashSet<_>>>()?;
    wanted.truncate(settings.size(wanted.len()));

    let db = host::open()?;
    db.execute_batch("CREATE VIRTUAL TABLE known USING seg_index(title); BEGIN")?;
    for (id, title) in &known {
        db.execute("INSERT INTO known(rowid, title) VALUES (?, ?)", (*id as i64, title))?;
    }
    db.execute_batch("COMMIT")?;

    let ours = quality(&wanted, &ours(&db, &wanted)?, &truth);
    let theirs = (!settings.ours_only).then(|| quality(&wanted, &rapidfuzz(&wanted, &known), &truth));
    let measures =
        ["Precision of the best match", "Recall of the best match", "Precision of all pairs", "Recall of all pairs"];
    let row = |(index, measure)| {
        Row::quality(&format!("{measure}: DBLP-ACM, f = 3, cutoff {CUTOFF}, `nocase loose`"), ours[index])
            .beside(Rival::peer("rapidfuzz's `ratio`"), theirs.map(|theirs| theirs[index]))
            .without_target()
    };
    Ok(measures.into_iter().enumerate().map(row).collect())
}
