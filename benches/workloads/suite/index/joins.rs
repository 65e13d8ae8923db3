//! I3: all the similar pairs of two lists of names, building included.

use std::collections::HashMap;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use serde_json::json;

use super::paths;
use crate::race::{Answer, Sample, Side, race};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, host, units};

const CUTOFF: f64 = 0.8;

/// Of more pairs than this, rapidfuzz gets a sample of the probes, and its time is scaled.
const MOST_FOR_RAPIDFUZZ: usize = 100_000_000;

/// So many probes are also compared with every name by the scalar function.
const CHECKED_PROBES: usize = 20;

const BUILD: &str = "CREATE VIRTUAL TABLE t USING seg_index(name); INSERT INTO t SELECT value FROM names";
const JOIN: &str = "SELECT count(*) FROM probes CROSS JOIN t
    ON resembles = probes.value AND f = 3 AND cutoff = ?1 AND options = 'nocase' WHERE probes.rowid <= ?2";
const ALL_PAIRS: &str = "SELECT count(*) FROM probes CROSS JOIN names
    WHERE probes.rowid <= ?2 AND seg_similarity(names.value, probes.value, 3, 'nocase', ?1) > 0";

pub fn resembles(settings: &Settings) -> Result<Vec<Row>> {
    let what = format!("`resembles`, f = 3, cutoff {CUTOFF}, `nocase`, building included");
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(&what, "needs SEGSUB_DATA")]);
    }
    let [dblp, acm] = [titles("names/dblp-acm-dblp.csv")?, titles("names/dblp-acm-acm.csv")?];
    let count = settings.size(if settings.large { 200_000 } else { 20_000 });
    let [probes, names] = generated(&[&dblp[..], &acm].concat(), count);
    let generated = format!("{what}: two lists of {} titles generated from real ones", units::number(count as f64));
    Ok(vec![
        join(settings, &format!("{what}: DBLP-ACM"), &dblp[..settings.size(dblp.len()).min(dblp.len())], &acm, 2.0)?,
        join(settings, &generated, &probes, &names, 20.0)?,
    ])
}

fn join(settings: &Settings, workload: &str, probes: &[String], names: &[String], target: f64) -> Result<Row> {
    let db = host::open()?;
    host::create_list(&db, "probes", probes)?;
    host::create_list(&db, "names", names)?;
    let pairs = |sql, probes: usize| db.query_row(sql, (CUTOFF, probes as i64), |row| row.get::<_, f64>(0));
    let side: Side = Box::new(|| {
        db.execute_batch(&format!("DROP TABLE IF EXISTS t; {BUILD}"))?;
        Ok(Answer::Number(pairs(JOIN, probes.len())?))
    });
    let ([ours], []) = race(settings, [side], [])?;
    let (through_index, by_scan) = (pairs(JOIN, CHECKED_PROBES)?, pairs(ALL_PAIRS, CHECKED_PROBES)?);
    ensure!(through_index == by_scan, "the index finds {through_index} pairs, and the scalar function {by_scan}");

    let sample = &probes[..probes.len().min(MOST_FOR_RAPIDFUZZ / names.len())];
    let name =
        if sample.len() < probes.len() { "rapidfuzz's `cdist`, scaled from a sample" } else { "rapidfuzz's `cdist`" };
    let Some(python) = std::env::var_os("SEGSUB_PYTHON").filter(|_| !settings.ours_only) else {
        let row = Row::faster(workload, ours, Rival::peer(name), None, target);
        return Ok(row.skipped_if(!settings.ours_only, "needs SEGSUB_PYTHON"));
    };
    let mut child = Command::new(python);
    let mut child =
        child.args(["-c", include_str!("cdist.py")]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    // It rounds its percentage, so its cutoff is a hair lower, to keep a pair that lies right on ours.
    let runs = if sample.len() < probes.len() || settings.smoke { 1 } else { 5 };
    let job = json!({"probes": sample, "names": names, "cutoff": 100.0 * CUTOFF - 1e-4, "runs": runs});
    serde_json::to_writer(std::io::BufWriter::new(child.stdin.take().context("no pipe")?), &job)?;
    let output = String::from_utf8(child.wait_with_output()?.stdout)?;
    let (seconds, found) = output.trim().split_once(' ').context("rapidfuzz gave no answer")?;
    // Its similarity is ours without the bound on blocks.
    let (ours_found, found) = (pairs(JOIN, sample.len())?, found.parse()?);
    ensure!(0.0 < ours_found && ours_found <= found, "the index finds {ours_found} pairs, and rapidfuzz {found}");
    let seconds = seconds.parse::<f64>()? * probes.len() as f64 / sample.len() as f64;
    let theirs = Sample { answer: Answer::Number(found), seconds, heap: None };
    Ok(Row::faster(workload, ours, Rival::peer(name), Some(theirs), target))
}

fn titles(file: &str) -> Result<Vec<String>> {
    let unquoted = |field: &str| match field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) => inner.replace("\"\"", "\""),
        None => field.to_owned(),
    };
    Ok(paths::read(file)?.lines().skip(1).filter_map(|line| Some(unquoted(line.split_once(',')?.1))).collect())
}

/// Two lists of titles of about 70 letters, in which each word follows one that it follows in a real title, or now and
/// then any word. Every second title of the one list is in the other too, with a letter left out.
fn generated(real: &[String], count: usize) -> [Vec<String>; 2] {
    const LENGTHS: std::ops::Range<usize> = 40..92;
    let rng = &mut Rng::with_seed(42);
    let words: Vec<&str> = real.iter().flat_map(|title| title.split_whitespace()).collect();
    let mut followers: HashMap<&str, Vec<&str>> = HashMap::new();
    words.windows(2).for_each(|pair| followers.entry(pair[0]).or_default().push(pair[1]));
    let title = |rng: &mut Rng| {
        let (mut title, mut word, len) = (String::new(), "", rng.usize(LENGTHS));
        while title.len() < len {
            let choices = followers.get(word).filter(|_| rng.u8(..3) > 0).unwrap_or(&words);
            word = choices[rng.usize(..choices.len())];
            title = title + word + " ";
        }
        title.trim_end().to_owned()
    };
    let names: Vec<String> = (0..count).map(|_| title(rng)).collect();
    let probe = |index: usize| {
        if index % 2 == 1 {
            return title(rng);
        }
        let mut letters: Vec<char> = names[rng.usize(..count)].chars().collect();
        letters.remove(rng.usize(..letters.len()));
        letters.into_iter().collect()
    };
    [(0..count).map(probe).collect(), names]
}
