//! The format is a promise. `format-1.db` was written by `format-1.sql` when format 1 was new, and is never made again.

use std::fs;

use fastrand::Rng;
use tempfile::TempDir;

use super::twins::{self, CHECK, Root, assert_alike, assert_sound, fill, next_rowid};
use crate::support::{Db, repository, rounds};

fn stored() -> (Db, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("db");
    fs::write(&copy, fs::read(repository().join("tests/sql/index/format-1.db")).unwrap()).unwrap();
    let db = twins::open(&copy);
    db.execute_batch("CREATE TABLE plain(id INTEGER PRIMARY KEY, value); INSERT INTO plain SELECT * FROM idx_rows")
        .unwrap();
    (db, folder)
}

/// The check reads each row afresh, so it fails on any change to the grams that a row gives.
#[test]
fn a_database_in_format_1_opens_whole_and_takes_writes() {
    let ((db, _folder), rng) = (stored(), &mut Rng::with_seed(1));
    db.check(&[
        ("format FROM idx_root", "1"),
        ("count(DISTINCT id >> 20) FROM idx_pages", "2"),
        ("value FROM idx WHERE embeds = 'lodzmap' AND f = 2 AND options = 'nocase noaccent'", "'trips/Łódź/map.png'"),
        ("value FROM idx WHERE search = 'logged' ORDER BY score DESC LIMIT 1", "'only/in/the/log/logged.txt'"),
    ]);
    db.rows(CHECK, &[]);
    assert!(assert_alike(&db, rng, rounds(200)) > 0);
    fill(&db, rng, 300, next_rowid);
    assert_sound(&db, rng);
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let (db, _folder) = stored();
    db.execute_batch("UPDATE idx_root SET format = 3").unwrap();
    for sql in [
        "SELECT * FROM idx",
        "SELECT * FROM idx WHERE search = 'map'",
        "INSERT INTO idx VALUES ('x')",
        "DELETE FROM idx",
        "INSERT INTO idx(idx) VALUES ('rebuild')",
        "ALTER TABLE idx RENAME TO other",
    ] {
        db.failure(sql, &[]).assert_mentions(&["format 3", "newer"]);
    }
    db.execute_batch(&format!("UPDATE idx_root SET format = 1; {CHECK}")).unwrap();
}

#[test]
fn under_another_unicode_no_row_outside_ascii_is_ruled_out() {
    let ((db, _folder), rng) = (stored(), &mut Rng::with_seed(2));
    // A batch too large to be merged with the rows that come later.
    fill(&db, rng, 600, next_rowid);
    // As if those tables had read the rows in another way.
    for table in ["idx_rows", "plain"] {
        db.rows(
            &format!("UPDATE {table} SET value = 'é/zebra' WHERE value GLOB '*[^ -~]*' AND value GLOB 'trips*'"),
            &[],
        );
    }
    let zebras = "count(*) > 1 FROM idx WHERE embeds = 'zebra' AND f = 1";
    Root { unicode: b"other".into(), ..Root::read(&db) }.write(&db);
    db.check(&[(zebras, "1")]);
    fill(&db, rng, 256, next_rowid);
    db.check(&[(zebras, "1")]);
    assert_eq!(Root::read(&db).unicode, b"mixed");
    assert_sound(&db, rng);
    db.rows("INSERT INTO idx(idx) VALUES ('rebuild')", &[]);
    let unicode = String::from_utf8(Root::read(&db).unicode).unwrap();
    db.check(&[(zebras, "1"), (&format!("instr(seg_debug(), '{unicode}') > 0"), "1")]);
}
