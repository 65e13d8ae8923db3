//! The ways to rank a list by a typed query that the quality workloads compare.

use std::collections::BTreeSet;

use anyhow::Result;
use rapidfuzz::distance::osa;
use rusqlite::Connection;

use super::fzf::Fzf;
use crate::host;
use crate::row::Rival;
use crate::settings::Settings;

/// How many rows a search box shows. A wanted row that ranks lower counts as lost.
pub const SHOWN: usize = 20;

/// The least score of a close match.
pub const CLOSE: f64 = 0.5;

pub const FZF: Rival = Rival::baseline("fzf");
pub const OSA: Rival = Rival::baseline("rapidfuzz's OSA distance");
pub const FTS5: Rival = Rival::baseline("FTS5's trigrams under bm25");

/// Gives the best [`SHOWN`] rows for a query, best first. Of rows that tie, the earlier in the list comes first.
pub type Ranker<'a> = Box<dyn Fn(&str) -> Result<Vec<String>> + 'a>;

/// `seg_score`, from the library that `db` has loaded.
pub fn seg_score(db: Connection, rows: &[String]) -> Result<Ranker<'static>> {
    host::create_list(&db, "list", rows)?;
    // The inner query scores each row once.
    let best = format!("SELECT value, seg_score(value, ?) AS score FROM list ORDER BY score DESC, rowid LIMIT {SHOWN}");
    Ok(Box::new(move |query| texts(&db, &format!("SELECT value FROM ({best}) WHERE score > 0"), query)))
}

/// The other tools, and the last release, as far as they are installed and the settings ask for them.
pub fn rivals<'a>(settings: &Settings, rows: &'a [String], are_paths: bool) -> Result<Vec<(Rival, Ranker<'a>)>> {
    if settings.ours_only {
        return Ok(Vec::new());
    }
    let mut rivals = vec![(OSA, edit_distance(rows)), (FTS5, trigrams(rows)?)];
    if let Some(fzf) = Fzf::new(rows, are_paths)? {
        let best = move |query: &str| Ok(fzf.filter(query)?.lines().take(SHOWN).map(String::from).collect());
        rivals.push((FZF, Box::new(best)));
    }
    if let Some(db) = host::open_last_release()? {
        rivals.push((Rival::LAST_RELEASE, seg_score(db, rows)?));
    }
    Ok(rivals)
}

/// The optimal string alignment distance counts a wrong, missing, extra or swapped letter as one edit. It is taken on
/// lower case and over the longer length, which ranks better than the plain count of edits.
fn edit_distance(rows: &[String]) -> Ranker<'_> {
    let lowered: Vec<Vec<char>> = rows.iter().map(|row| row.to_lowercase().chars().collect()).collect();
    Box::new(move |query| {
        let query = osa::BatchComparator::new(query.to_lowercase().chars());
        let distances = lowered.iter().map(|row| query.normalized_distance(row.iter().copied()));
        // Floats that are not negative sort as their bits do.
        let mut ranked: Vec<(u64, usize)> = distances.map(f64::to_bits).zip(0..).collect();
        if ranked.len() > SHOWN {
            ranked.select_nth_unstable(SHOWN);
            ranked.truncate(SHOWN);
        }
        ranked.sort_unstable();
        Ok(ranked.into_iter().map(|(_, place)| rows[place].clone()).collect())
    })
}

/// The usual way to make FTS5 forgive a typo: it looks for any three neighbouring characters of the query.
fn trigrams(rows: &[String]) -> Result<Ranker<'static>> {
    let db = Connection::open_in_memory()?;
    host::create_list(&db, "list", rows)?;
    db.execute_batch("CREATE VIRTUAL TABLE t USING fts5(value, tokenize = trigram); INSERT INTO t SELECT * FROM list")?;
    let best = format!("SELECT value FROM t(?) ORDER BY bm25(t), rowid LIMIT {SHOWN}");
    Ok(Box::new(move |query| {
        let letters: Vec<char> = query.chars().collect();
        let phrase = |gram: &[char]| format!("\"{}\"", String::from_iter(gram).replace('"', "\"\""));
        let any = Vec::from_iter(letters.windows(3).map(phrase).collect::<BTreeSet<_>>()).join(" OR ");
        if any.is_empty() { Ok(Vec::new()) } else { texts(&db, &best, &any) }
    }))
}

fn texts(db: &Connection, sql: &str, query: &str) -> Result<Vec<String>> {
    Ok(db.prepare_cached(sql)?.query_map([query], |row| row.get(0))?.collect::<Result<_, _>>()?)
}
