//! A1 to A3: the best 20 rows from the index of an application's table: alone, under a filter, and with writes that
//! are not yet indexed.
//!
//! Every query of ours answers with the sum of its 20 scores, which must be the sum that `seg_score` gives in a scan.

use anyhow::{Result, ensure};
use rusqlite::Connection;

use super::application::{self, Application, Packages, SEG_INDEX};
use crate::race::{Sample, race_many};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, host, report, units};

/// Timed runs of each side for each query, after one that warms the caches.
const LAPS: usize = 3;

/// So many queries are also answered by a scan, where a scan is not the rival anyway. Each takes as long as a hundred
/// searches of the index.
const CHECKED_QUERIES: usize = 6;

const SCORE: &str = "seg_score(json_array(name, description), ?1, 'json')";
const INDEX_FIRST: &str = "package_search JOIN package ON package.id = package_search.key";
const TABLE_FIRST: &str = "package JOIN package_search ON package_search.key = package.id";

fn by_index(from: &str, filter: &str) -> String {
    format!(
        "SELECT total(score) FROM (SELECT score FROM {from} WHERE search = ?1 AND {filter} ORDER BY score DESC LIMIT 20)"
    )
}

fn by_scan(filter: &str) -> String {
    format!(
        "SELECT total(score) FROM (SELECT {SCORE} AS score FROM package WHERE {filter} ORDER BY score DESC LIMIT 20)"
    )
}

pub fn beside_fts5(settings: &Settings) -> Result<Vec<Row>> {
    const WHAT: &str = "Top 20 on two columns";
    const FTS5: Rival = Rival::peer("FTS5's prefix query under bm25");
    const BEST: &str =
        "SELECT name, description FROM package_search WHERE package_search MATCH ?2 ORDER BY rank LIMIT 20";
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(WHAT, "needs SEGSUB_DATA")]);
    }
    let packages = Packages::new(settings)?;
    let (ours, queries) = (Application::indexed(&packages, SEG_INDEX)?, packages.queries(settings));
    let theirs = Application::indexed(&packages, &application::fts5("unicode61"))?;

    // The two rank differently. But FTS5 must find a row, and each row that it finds must be a close match.
    for query in &queries {
        let least = format!("SELECT min({SCORE}) FROM ({BEST})");
        let least: Option<f64> = theirs.db.query_row(&least, [query, &prefixes(query)], |row| row.get(0))?;
        ensure!(least >= Some(0.5), "the least score of FTS5's rows for '{query}' is {least:?}");
    }
    let count =
        "SELECT count(*) FROM (SELECT rowid FROM package_search WHERE package_search MATCH ?2 ORDER BY rank LIMIT 20)";
    // Where FTS5 finds fewer than 20 rows it stops, and we go on to distant matches, unless only close ones are wanted.
    let mut rows = Vec::new();
    for (filter, which) in [("true", ""), ("score >= 0.5", ", with `score >= 0.5`")] {
        let index = by_index("package_search", filter);
        check(&ours.db, &index, &by_scan(filter), &queries)?;
        let timed = time(settings, &queries, [(&ours.db, &index), (&theirs.db, count)])?;
        rows.extend(summary(settings, &format!("{WHAT} of {}{which}", packages.name), timed, FTS5, 2.0));
    }
    Ok(rows)
}

pub fn under_a_filter(settings: &Settings) -> Result<Vec<Row>> {
    const WHAT: &str = "Top 20 under an indexed filter";
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(WHAT, "needs SEGSUB_DATA")]);
    }
    let packages = Packages::new(settings)?;
    let (application, queries) = (Application::indexed(&packages, SEG_INDEX)?, packages.queries(settings));
    let (db, mut rows) = (&application.db, Vec::new());
    db.execute_batch("CREATE INDEX by_deleted ON package(deleted); CREATE INDEX by_owner ON package(owner)")?;

    let unfiltered = by_index("package_search", "true");
    for (filter, keeps, rival, theirs) in [
        ("deleted = 0", "95%, without `ANALYZE`", Rival::baseline("the search alone"), unfiltered),
        (
            "owner = 7",
            "one row in 200, after `ANALYZE`",
            Rival::baseline("`seg_score` on those rows"),
            by_scan("owner = 7"),
        ),
    ] {
        for (from, order) in [(INDEX_FIRST, "the index"), (TABLE_FIRST, "the table")] {
            let ours = by_index(from, filter);
            check(db, &ours, &by_scan(filter), &queries)?;
            let timed = time(settings, &queries, [(db, &ours), (db, &theirs)])?;
            let what = format!("{WHAT} that keeps {keeps}, {order} named first, {}", packages.name);
            rows.extend(summary(settings, &what, timed, rival, 3.0));
        }
        db.execute_batch("ANALYZE")?;
    }
    Ok(rows)
}

pub fn with_a_backlog(settings: &Settings) -> Result<Vec<Row>> {
    const WHAT: &str = "Top 20 with rows that are not yet indexed";
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(WHAT, "needs SEGSUB_DATA")]);
    }
    let packages = Packages::new(settings)?;
    let (current, queries) = (Application::indexed(&packages, SEG_INDEX)?, packages.queries(settings));
    let (index, mut rows) = (by_index("package_search", "true"), Vec::new());
    // With every row to score, a query is as slow as a scan, and fewer are run.
    for (share, late, queries, rival, theirs, target) in [
        ("1%", "id % 100 = 0", &queries[..], Rival::baseline("no backlog"), &index, 3.0),
        ("all", "true", &queries[..CHECKED_QUERIES], Rival::baseline("the scan"), &by_scan("true"), 1.3),
    ] {
        let behind = Application::new(&packages)?;
        behind.insert(&format!("NOT ({late})"))?;
        behind.db.execute_batch(SEG_INDEX)?;
        behind.insert(late)?;
        let timed = time(settings, queries, [(&behind.db, &index), (&current.db, theirs)])?;
        timed.iter().try_for_each(|(query, ours, theirs)| ours.must_match(*theirs, query))?;
        rows.extend(summary(settings, &format!("{WHAT}: {share} of {}", packages.name), timed, rival, target));
    }
    Ok(rows)
}

/// FTS5's query for the rows in which each word of `query` begins a word.
fn prefixes(query: &str) -> String {
    query.split(' ').map(|word| format!("\"{word}\"* ")).collect()
}

fn check(db: &Connection, index: &str, scan: &str, queries: &[String]) -> Result<()> {
    for query in &queries[..CHECKED_QUERIES] {
        let [found, right] = [index, scan].map(|sql| db.query_row(sql, [query], |row| row.get::<_, f64>(0)));
        let (found, right) = (found?, right?);
        ensure!(found == right, "for '{query}', the scores of a scan sum to {right}, and to {found} in: {index}");
    }
    Ok(())
}

/// A query, our run of it, and the rival's.
type Timed<'a> = (&'a str, Sample, Option<Sample>);

/// Races our statement against the rival's, on each query. `?1` is the query, and `?2` is FTS5's form of it.
fn time<'a>(settings: &Settings, queries: &'a [String], sides: [(&Connection, &str); 2]) -> Result<Vec<Timed<'a>>> {
    let race = |query: &'a String| {
        let side = |&(db, sql): &(_, &str)| match sql.contains("?2") {
            true => host::query(db, sql, &[query, &prefixes(query)]),
            false => host::query(db, sql, &[query]),
        };
        let sides = sides[..if settings.ours_only { 1 } else { 2 }].iter().map(side).collect::<Result<_>>()?;
        let samples = race_many(sides, if settings.smoke { 1 } else { LAPS })?;
        Ok((query.as_str(), samples[0], samples.get(1).copied()))
    };
    queries.iter().map(race).collect()
}

/// The median query, which bears the target, and the one on which we compare worst.
fn summary(settings: &Settings, what: &str, mut timed: Vec<Timed>, rival: Rival, target: f64) -> Vec<Row> {
    let ratio = |(_, ours, theirs): &Timed| ours.seconds / theirs.map_or(1.0, |theirs| theirs.seconds);
    timed.sort_by(|one, other| ratio(one).total_cmp(&ratio(other)));
    if settings.verbose && !settings.json {
        let time = |run: Sample| units::seconds(run.seconds);
        let line =
            |&(query, ours, theirs): &Timed| vec![query.into(), time(ours), theirs.map(time).unwrap_or_default()];
        report::print_table(&[what, "Ours", rival.name], timed.iter().map(line));
    }
    let row = |which: &str, (_, ours, theirs): Timed| {
        Row::within(&format!("{what}, the {which} of {} queries", timed.len()), ours, rival, theirs, target)
    };
    vec![row("median", timed[timed.len() / 2]), row("worst", timed[timed.len() - 1]).without_target()]
}
