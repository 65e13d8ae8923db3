//! I1, I2 and A5: typed queries through the index, beside a scan of the same rows by the scalar function.
//!
//! A run is *cold* if it is the first on a new connection, and *warm* if that connection has run the query before.

use anyhow::Result;
use rusqlite::Connection;

use super::files::{Built, once};
use super::paths::{self, Order};
use crate::race::{Answer, Sample};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, host, report, units};

const SCAN: Rival = Rival::baseline("the scan");

/// How many warm runs are timed for each query. Their median counts.
const WARM_RUNS: usize = 3;

/// If the index is less than `CLEAR_SPEEDUP` times as fast as one run of the scan, noise could decide the ratio. The
/// two are then timed again in turn, `TURNS` times each.
const CLEAR_SPEEDUP: f64 = 2.0;
const TURNS: usize = 7;

/// Even the worst query should reach this share of the scan's speed.
const WORST_SPEEDUP: f64 = 0.8;

pub fn embeds(settings: &Settings) -> Result<Vec<Row>> {
    // A space is typed between words, but few paths have one.
    let patterns = || Ok(paths::typed()?.iter().map(|typed| typed.replace(' ', "")).collect());
    let index = "SELECT total(rowid) FROM t WHERE embeds = ? AND f = 3 AND options = 'nocase'";
    let scan = "SELECT total(id) FROM t_rows WHERE seg_embed(value, ?, 3, 'nocase')";
    compare(settings, "`embeds`, f = 3, `nocase`", patterns, [index, scan], 100.0)
}

pub fn search(settings: &Settings) -> Result<Vec<Row>> {
    let index =
        "SELECT total(rowid + score) FROM (SELECT rowid, score FROM t WHERE search = ? ORDER BY score DESC LIMIT 20)";
    // This way of asking scores each row once.
    let scan = "SELECT total(id + score) FILTER (WHERE score > 0)
        FROM (SELECT id, seg_score(value, ?) AS score FROM t_rows ORDER BY score DESC, id LIMIT 20)";
    compare(settings, "`search`, top 20", paths::typed, [index, scan], 10.0)
}

pub fn close_matches(settings: &Settings) -> Result<Vec<Row>> {
    let index = "SELECT total(rowid + score)
        FROM (SELECT rowid, score FROM t WHERE search = ? AND score >= 0.5 ORDER BY score DESC LIMIT 20)";
    let scan = "SELECT total(id + score) FILTER (WHERE score >= 0.5)
        FROM (SELECT id, seg_score(value, ?) AS score FROM t_rows ORDER BY score DESC, id LIMIT 20)";
    compare(settings, "`search`, top 20 with `score >= 0.5`", paths::typed, [index, scan], 40.0)
}

struct Timed {
    typed: String,
    cold: Sample,
    warm: Sample,
    scan: Option<Sample>,
}

fn compare(
    settings: &Settings,
    what: &str,
    queries: impl Fn() -> Result<Vec<String>>,
    [index, scan]: [&str; 2],
    target: f64,
) -> Result<Vec<Row>> {
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(what, "needs SEGSUB_DATA")]);
    }
    let (count, mut rows) = (paths::count(settings), Vec::new());
    for order in Order::BOTH {
        let (built, mut timed) = (Built::index(count, order)?, Vec::new());
        for typed in queries()? {
            let db = built.open()?;
            let cold = time(&db, index, &typed)?;
            let mut warm = (0..WARM_RUNS).map(|_| time(&db, index, &typed)).collect::<Result<Vec<_>>>()?;
            let mut scans = Vec::from_iter((!settings.ours_only).then(|| time(&db, scan, &typed)).transpose()?);
            if !settings.smoke && scans.first().is_some_and(|scan| scan.seconds < CLEAR_SPEEDUP * warm[0].seconds) {
                (warm, scans) = (Vec::new(), Vec::new());
                for _ in 0..TURNS {
                    warm.push(time(&db, index, &typed)?);
                    scans.push(time(&db, scan, &typed)?);
                }
            }
            warm.iter().chain([&cold]).try_for_each(|run| run.must_match(scans.first().copied(), &typed))?;
            timed.push(Timed { typed, cold, warm: median(warm).expect("it has run"), scan: median(scans) });
        }
        if settings.verbose && !settings.json {
            print_each(&timed);
        }
        let table = format!("{} paths generated from real ones, {}", units::number(count as f64), order.name());
        for (is_warm, state) in [(true, "warm"), (false, "cold")] {
            let ours = |timed: &Timed| if is_warm { timed.warm } else { timed.cold };
            let speedup = |timed: &Timed| timed.scan.map_or(1.0, |scan| scan.seconds) / ours(timed).seconds;
            timed.sort_by(|a, b| speedup(a).total_cmp(&speedup(b)));
            for (query, which, target) in
                [(&timed[timed.len() / 2], "median", target), (&timed[0], "worst", WORST_SPEEDUP)]
            {
                let workload = format!("{what}: {table}, {state}, the {which} of {} queries", timed.len());
                let row = Row::faster(&workload, ours(query), SCAN, query.scan, target);
                rows.push(if is_warm || which == "worst" { row } else { row.without_target() });
            }
        }
    }
    Ok(rows)
}

fn time(db: &Connection, sql: &str, typed: &str) -> Result<Sample> {
    let mut statement = host::prepare(db, sql, &[&typed])?;
    once(|| Ok::<Answer, _>(host::answer(&mut statement)?))
}

fn median(mut runs: Vec<Sample>) -> Option<Sample> {
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs.get(runs.len() / 2).copied()
}

fn print_each(timed: &[Timed]) {
    let line = |timed: &Timed| {
        let times =
            [Some(timed.cold), Some(timed.warm), timed.scan].map(|run| run.map(|run| units::seconds(run.seconds)));
        [timed.typed.clone()].into_iter().chain(times.map(Option::unwrap_or_default)).collect()
    };
    report::print_table(&["Query", "Cold", "Warm", "Scan"], timed.iter().map(line));
}
