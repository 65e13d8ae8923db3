//! The index does its job: a query reads few rows. A progress handler counts the instructions that SQLite runs.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::twins::paths;
use crate::support::Db;

const ROWS: usize = 6000;

const QUERIES: [&str; 8] = [
    "embeds = 'dir23/ste2' AND f = 2",
    "embeds = 'DIR23/ICEMAP' AND f = 2 AND options = 'nocase loose'",
    "search = 'dir23 harb' ORDER BY score DESC LIMIT 5",
    "search = 'txt' ORDER BY score DESC LIMIT 5",
    "search = '' ORDER BY score DESC LIMIT 5",
    "search = 'zebra'",
    "resembles = 'dir23/our ice_2c777.txt' AND f = 3 AND cutoff = 0.9",
    "resembles = '2c777 dir23 ice our txt' AND f = 2 AND cutoff = 0.95 AND options = 'sortwords'",
];

fn instructions(db: &mut Db, sql: &str) -> usize {
    let count = Arc::new(AtomicUsize::new(0));
    let counter = count.clone();
    db.progress_handler(10, Some(move || counter.fetch_add(10, Ordering::Relaxed) == usize::MAX)).unwrap();
    db.rows(sql, &[]);
    count.load(Ordering::Relaxed)
}

#[track_caller]
fn assert_narrow(db: &mut Db) {
    let scan = instructions(db, "SELECT 1 FROM idx WHERE embeds = 'zebra' AND f = 1 AND options = 'words'");
    assert!(scan > ROWS);
    for query in QUERIES {
        let sql = format!("SELECT rowid FROM idx WHERE {query}");
        let least = (0..5).map(|_| instructions(db, &sql)).min().unwrap();
        assert!(least < scan / 8, "{query} ran {least} instructions, and a scan {scan}");
    }
}

#[test]
fn queries_read_a_small_share_of_the_rows() {
    let fill = format!("INSERT INTO idx(value) SELECT path FROM {}", paths(ROWS));
    assert_narrow(&mut Db::with(&format!("CREATE VIRTUAL TABLE idx USING seg_index(value); {fill}")));
}

#[test]
fn so_do_repeated_queries_in_the_transaction_that_wrote_the_rows() {
    let fill = format!("INSERT INTO idx(value) SELECT path FROM {}", paths(ROWS));
    assert_narrow(&mut Db::with(&format!("CREATE VIRTUAL TABLE idx USING seg_index(value); BEGIN; {fill}")));
}

#[test]
fn and_queries_that_take_turns_with_writes() {
    let db = Db::with("CREATE VIRTUAL TABLE idx USING seg_index(value); BEGIN");
    let unless_known = "INSERT INTO idx SELECT ?1
        WHERE NOT EXISTS (SELECT 1 FROM idx WHERE resembles = ?1 AND f = 1 AND cutoff = 1)";
    for row in db.rows(&format!("SELECT path FROM {0} UNION ALL SELECT path FROM {0}", paths(300)), &[]) {
        db.rows(unless_known, &row);
    }
    db.check(&[("count(*) FROM idx", "300"), ("count(*) < 256 FROM idx_log", "1")]);
}

#[test]
fn sorted_words_outside_ascii_are_narrowed_too() {
    let mut db = Db::with(&format!(
        "CREATE VIRTUAL TABLE idx USING seg_index(value); INSERT INTO idx SELECT 'Müller, ' || path FROM {}",
        paths(2000)
    ));
    let query = "rowid FROM idx WHERE resembles = '2c777 dir23 ice MULLER our txt' AND f = 2 AND cutoff = 0.95
        AND options = 'sortwords nocase loose'";
    db.check(&[(query, "23")]);
    assert!(instructions(&mut db, &format!("SELECT {query}")) < 2000);
}

#[test]
fn single_writes_leave_a_short_log_and_few_batches() {
    let mut db = Db::with("CREATE VIRTUAL TABLE idx USING seg_index(value)");
    for row in db.rows(&format!("SELECT path FROM {}", paths(ROWS)), &[]) {
        db.rows("INSERT INTO idx VALUES (?)", &row);
    }
    db.check(&[
        ("count(*) < 256 FROM idx_log", "1"),
        ("count(DISTINCT id >> 20) <= 4 FROM idx_pages WHERE id >= 0", "1"),
    ]);
    assert_narrow(&mut db);
}

#[test]
fn deleted_and_rewritten_rows_give_their_room_back() {
    let db = Db::with("CREATE VIRTUAL TABLE idx USING seg_index(value)");
    let bytes = || db.value("SELECT coalesce(sum(length(page)), 0) FROM idx_pages WHERE id >= 0", &[]).count();
    db.rows(&format!("INSERT INTO idx(value) SELECT path FROM {}", paths(2000)), &[]);
    let fresh = bytes();
    for round in 0..12 {
        db.rows("UPDATE idx SET value = value WHERE rowid % 4 = ? % 4", &[round.into()]);
        assert!(bytes() < 3 * fresh);
    }
    db.rows("DELETE FROM idx", &[]);
    assert_eq!(bytes(), 0);
}
