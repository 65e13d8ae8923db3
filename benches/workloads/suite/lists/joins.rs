//! The speed of joining two lists of names, building the index included. I3 finds all the similar pairs with
//! `resembles`, and M1 the best row for each probe with `overlaps`.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use fastrand::Rng;
use rusqlite::Connection;
use serde_json::json;

use super::labelled::{self, Lists};
use super::peers;
use crate::race::{Answer, Sample, Side, race};
use crate::row::{Rival, Row, Unit};
use crate::settings::Settings;
use crate::{data, host, units};

const CUTOFF: f64 = 0.8;

/// Of more pairs than this, a peer gets a sample of the probes, and its time is scaled.
const MOST_FOR_A_PEER: usize = 100_000_000;

/// So many probes are also compared with every name by the scalar function.
const CHECKED_PROBES: usize = 20;

const BUILD: &str =
    "DROP TABLE IF EXISTS t; CREATE VIRTUAL TABLE t USING seg_index(name); INSERT INTO t SELECT value FROM names";

const SIMILAR_PAIRS: &str = "SELECT count(*) FROM probes CROSS JOIN t
    ON resembles = probes.value AND f = 3 AND cutoff = ?1 AND options = 'nocase' WHERE probes.rowid <= ?2";
const SIMILAR_PAIRS_BY_SCAN: &str = "SELECT count(*) FROM probes CROSS JOIN names
    WHERE probes.rowid <= ?2 AND seg_similarity(names.value, probes.value, 3, 'nocase', ?1) > 0";

const BEST_SCORES: &str =
    "SELECT total((SELECT score FROM t WHERE overlaps = probes.value ORDER BY score DESC LIMIT 1))
    FROM probes WHERE rowid <= ?";
const BEST_SCORES_BY_SCAN: &str =
    "SELECT total((SELECT max(seg_overlap(names.value, probes.value)) FROM names)) FROM probes WHERE rowid <= ?";

pub fn resembles(settings: &Settings) -> Result<Vec<Row>> {
    let what = format!("`resembles`, f = 3, cutoff {CUTOFF}, `nocase`, building included");
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(&what, "needs SEGSUB_DATA")]);
    }
    let titles = labelled::dblp_acm(&Settings::default())?;
    let (dblp, acm) = (&titles.known.names, &titles.wanted.names);
    let count = settings.size(if settings.large { 200_000 } else { 20_000 });
    let [probes, names] = generated(&titles, count);
    let generated = format!("{what}: two lists of {} titles generated from real ones", units::number(count as f64));
    let dblp = &dblp[..settings.size(dblp.len()).min(dblp.len())];
    Ok(vec![
        similar_pairs(settings, &format!("{what}: DBLP-ACM"), dblp, acm, 2.0)?,
        similar_pairs(settings, &generated, &probes, &names, 20.0)?,
    ])
}

pub fn overlaps(settings: &Settings) -> Result<Vec<Row>> {
    let what = "The best row by `overlaps`, building included";
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(what, "needs SEGSUB_DATA")]);
    }
    let mut rows = Vec::new();
    for lists in labelled::shops_and_restaurants(settings)?.into_iter().chain([labelled::dblp_acm(settings)?]) {
        rows.push(best_rows(settings, &format!("{what}: {}", lists.title), &lists.wanted.names, &lists.known.names)?);
    }
    let (titles, count) = (labelled::dblp_acm(&Settings::default())?, settings.size(20_000));
    let [few, many] = [count, 10 * count].map(|rows| units::number(rows as f64));
    for (among, label) in [(count, &few), (10 * count, &many)] {
        let [probes, names] = generated(&titles, among);
        let workload = format!("{what}: {few} titles among {label}, generated from real ones");
        rows.push(best_rows(settings, &workload, &probes[..count], &names)?);
    }
    let [.., small, large] = &rows[..] else { unreachable!("both have just been added") };
    let workload = format!("{what}: the same {few} look-ups among {many} generated titles, against {few}");
    let growth = large.ours.seconds / small.ours.seconds;
    rows.push(Row::at_most(&workload, large.ours, Unit::TimeRatio, Some(growth), 10.0));
    Ok(rows)
}

fn with_lists(probes: &[String], names: &[String]) -> Result<Connection> {
    let db = host::open()?;
    host::create_list(&db, "probes", probes)?;
    host::create_list(&db, "names", names)?;
    Ok(db)
}

/// Times building the index and then `join`.
fn timed(settings: &Settings, db: &Connection, join: impl Fn() -> rusqlite::Result<f64>) -> Result<Sample> {
    let side: Side = Box::new(|| {
        db.execute_batch(BUILD)?;
        Ok(Answer::Number(join()?))
    });
    let ([ours], []) = race(settings, [side], [])?;
    Ok(ours)
}

/// The probes that a peer gets, and how often it runs.
fn sample<'a>(settings: &Settings, probes: &'a [String], names: &[String]) -> (&'a [String], usize) {
    let sample = &probes[..probes.len().min(MOST_FOR_A_PEER / names.len())];
    (sample, if sample.len() < probes.len() || settings.smoke { 1 } else { 5 })
}

fn similar_pairs(settings: &Settings, workload: &str, probes: &[String], names: &[String], target: f64) -> Result<Row> {
    let db = with_lists(probes, names)?;
    let pairs = |sql, probes: usize| db.query_row(sql, (CUTOFF, probes as i64), |row| row.get::<_, f64>(0));
    let ours = timed(settings, &db, || pairs(SIMILAR_PAIRS, probes.len()))?;
    let (through_index, by_scan) =
        (pairs(SIMILAR_PAIRS, CHECKED_PROBES)?, pairs(SIMILAR_PAIRS_BY_SCAN, CHECKED_PROBES)?);
    ensure!(through_index == by_scan, "the index finds {through_index} pairs, and the scalar function {by_scan}");

    let (sample, runs) = sample(settings, probes, names);
    let is_sampled = sample.len() < probes.len();
    let rival =
        Rival::peer(if is_sampled { "rapidfuzz's `cdist`, scaled from a sample" } else { "rapidfuzz's `cdist`" });
    // It rounds its percentage, so its cutoff is a hair lower, to keep a pair that lies right on ours.
    let job = json!({"probes": sample, "names": names, "cutoff": 100.0 * CUTOFF - 1e-4, "runs": runs});
    let Some([seconds, found]) = peers::figures(settings, "similar_pairs", &job)? else {
        return Ok(Row::faster(workload, ours, rival, None, target).skipped_if(!settings.ours_only, peers::MISSING));
    };
    // Its similarity is ours without the bound on blocks.
    let ours_found = pairs(SIMILAR_PAIRS, sample.len())?;
    ensure!(0.0 < ours_found && ours_found <= found, "the index finds {ours_found} pairs, and rapidfuzz {found}");
    let seconds = seconds * probes.len() as f64 / sample.len() as f64;
    Ok(Row::faster(workload, ours, rival, Some(Sample { answer: Answer::Number(found), seconds, heap: None }), target))
}

fn best_rows(settings: &Settings, workload: &str, probes: &[String], names: &[String]) -> Result<Row> {
    const TARGET: f64 = 2.0;
    let db = with_lists(probes, names)?;
    let total = |sql, probes: usize| db.query_row(sql, [probes as i64], |row| row.get::<_, f64>(0));
    let ours = timed(settings, &db, || total(BEST_SCORES, probes.len()))?;
    let (through_index, by_scan) = (total(BEST_SCORES, CHECKED_PROBES)?, total(BEST_SCORES_BY_SCAN, CHECKED_PROBES)?);
    ensure!(through_index == by_scan, "the best scores add up to {through_index}, and by a scan to {by_scan}");

    let (sample, runs) = sample(settings, probes, names);
    let rival = Rival::peer(match sample.len() < probes.len() {
        true => "TF-IDF with `sparse_dot_topn`, its product scaled from a sample",
        false => "TF-IDF with `sparse_dot_topn`",
    });
    let job = json!({"probes": probes, "names": names, "sample": sample.len(), "runs": runs});
    let Some([seconds, found]) = peers::figures(settings, "time_tf_idf", &job)? else {
        return Ok(Row::faster(workload, ours, rival, None, TARGET).skipped_if(!settings.ours_only, peers::MISSING));
    };
    ensure!(2.0 * found > sample.len() as f64, "TF-IDF finds a row for only {found} of {} probes", sample.len());
    Ok(Row::faster(workload, ours, rival, Some(Sample { answer: Answer::Number(found), seconds, heap: None }), TARGET))
}

/// Two lists of titles of about 70 letters, in which each word follows one that it follows in a real title, or now and
/// then any word. Every second title of the one list is in the other too, with a letter left out.
fn generated(real: &Lists, count: usize) -> [Vec<String>; 2] {
    const LENGTHS: std::ops::Range<usize> = 40..92;
    let rng = &mut Rng::with_seed(42);
    let real = real.known.names.iter().chain(&real.wanted.names);
    let words: Vec<&str> = real.flat_map(|title| title.split_whitespace()).collect();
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
