//! The format is a promise. Each `.db` file here was written by the `.sql` file of the same name when its format was
//! new, and is never made again.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use rusqlite::{Connection, ErrorCode, OpenFlags};
use tempfile::TempDir;

use super::twins::{self, CATCH_UP, CHECK, Root, assert_alike, assert_sound, fill, next_rowid};
use crate::support::{Db, repository, rounds};

fn copy_of(name: &str) -> (PathBuf, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("db");
    fs::write(&copy, fs::read(repository().join("tests/sql/index").join(name)).unwrap()).unwrap();
    (copy, folder)
}

/// The database in format 1, with a twin for its index.
fn stored() -> (Db, TempDir) {
    let (copy, folder) = copy_of("format-1.db");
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
fn format_1_is_read_in_a_read_only_file() {
    let ((db, folder), rng) = (stored(), &mut Rng::with_seed(3));
    drop(db);
    let db = Db::on(Connection::open_with_flags(folder.path().join("db"), OpenFlags::SQLITE_OPEN_READ_ONLY).unwrap());
    assert!(assert_alike(&db, rng, 20) > 0);
    db.check(&[("value FROM idx WHERE overlaps = 'lodz trips' ORDER BY score DESC LIMIT 1", "'trips/Łódź/map.png'")]);
}

#[test]
fn format_1_is_converted_when_rows_are_next_indexed_and_wholly_or_not_at_all() {
    const FORMAT: &str = "SELECT format, (SELECT count(*) FROM idx_pages WHERE id = -1) FROM idx_root";
    let ((mut db, _folder), rng) = (stored(), &mut Rng::with_seed(4));
    fill(&db, rng, 5, next_rowid);
    db.execute_batch(&format!("{CHECK}; BEGIN; {CATCH_UP}")).unwrap();
    db.check(&[(FORMAT, "2, 1")]);
    db.execute_batch("ROLLBACK").unwrap();
    let mut stops = 0;
    loop {
        db.check(&[(FORMAT, "1, 0")]);
        assert_alike(&db, rng, 1);
        let mut steps_left = 23 * (stops + 1);
        let stop_once = move || {
            steps_left -= 1;
            steps_left == 0
        };
        db.progress_handler(1, Some(stop_once)).unwrap();
        let outcome = db.execute_batch(CATCH_UP);
        db.progress_handler(0, None::<fn() -> bool>).unwrap();
        // The last steps of a statement come after its commit.
        if db.value(FORMAT, &[]).count() == 2 {
            break;
        }
        assert_eq!(outcome.unwrap_err().sqlite_error_code(), Some(ErrorCode::OperationInterrupted));
        stops += 1;
    }
    assert!(stops > 5);
    // The two old batches stay as they are.
    db.check(&[(FORMAT, "2, 1"), ("count(DISTINCT id >> 20) FROM idx_pages WHERE id >= 0", "3")]);
    assert_sound(&db, rng);
}

#[test]
fn databases_in_format_2_open_whole_and_take_writes() {
    const SEARCH: &str = "WHERE search = 'lodz trip' ORDER BY score DESC LIMIT 1";
    for (file, indexes) in [
        ("format-2-own.db", &[("idx", "idx")][..]),
        ("format-2-source.db", &[("by_rowid", "numbered"), ("by_key", "named")]),
    ] {
        let (path, _folder) = copy_of(file);
        let db = twins::open(&path);
        for (index, table) in indexes {
            let command =
                |command| db.execute_batch(&format!("INSERT INTO {index}({index}) VALUES ('{command}')")).unwrap();
            command("integrity-check");
            db.check(&[
                (&format!("format FROM {index}_root"), "2"),
                (&format!("count(DISTINCT id >> 20) FROM {index}_pages WHERE id >= 0"), "2"),
                (&format!("name FROM {index} {SEARCH}"), "'Łódź/map.png'"),
                (
                    &format!("name FROM {index} WHERE overlaps = 'vqt60av' AND options = 'column=2' AND cutoff = 0.3"),
                    "'東京/地図.pdf'",
                ),
                (&format!("name FROM {index} WHERE embeds = 'logged' AND f = 1"), "'only logged'"),
            ]);
            db.execute_batch(&format!("UPDATE {table} SET name = 'Lodz', note = 'trip' WHERE name = 'only logged'"))
                .unwrap();
            command("catch-up");
            command("integrity-check");
            db.check(&[(&format!("name FROM {index} {SEARCH}"), "'Lodz'")]);
        }
    }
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
