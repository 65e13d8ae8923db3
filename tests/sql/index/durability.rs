//! The index loses nothing, in any of its forms: it lives inside SQLite's transactions.

use std::fs;
use std::time::{Duration, Instant};

use fastrand::Rng;
use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::twins::{
    self, CATCH_UP, CHECK, CREATE, FORMS, assert_alike, assert_sound, fill, filled, next_rowid, paths, write,
};
use crate::support::{Db, Shell, Value, quote, rounds};

/// SQL that adds so many rows to both twins, and has them indexed by the end of its transaction.
fn add_to_both(form: &str, rows: usize) -> String {
    let add = |table| format!("INSERT INTO {table}(value) SELECT path FROM {};", paths(rows));
    if form == CREATE { add("idx") + &add("plain") } else { format!("{} {CATCH_UP};", add("plain")) }
}

#[test]
fn a_process_killed_in_mid_write_leaves_whole_transactions() {
    for seed in 0..rounds(6).max(FORMS.len()) {
        let (form, journal, seed) = (FORMS[seed % FORMS.len()], ["WAL", "DELETE"][seed % 2], seed as u64);
        let (rng, folder) = (&mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let path = folder.path().join("db");
        filled(form, &path, rng).rows(&format!("PRAGMA journal_mode = {journal}"), &[]);
        let size =
            || fs::read_dir(&folder).unwrap().filter_map(|file| Some(file.ok()?.metadata().ok()?.len())).sum::<u64>();
        let enough: u64 = size() + rng.u64(300_000..1_500_000);
        // A tiny cache sends pages to the file long before their commit.
        let writes = format!("BEGIN; {} COMMIT;\n", add_to_both(form, 300)).repeat(2000);
        let script = format!(".open {}\n.load ./libsegsub\nPRAGMA cache_size = 5;\n{writes}", quote(&path));
        let mut writer = Shell::new().start(&script);
        let start = Instant::now();
        while size() < enough && start.elapsed() < Duration::from_secs(120) && writer.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        assert!(writer.try_wait().unwrap().is_none() && size() > enough / 2, "the writer should be at work");
        writer.kill().unwrap();
        writer.wait().unwrap();
        let db = twins::open(&path);
        db.check(&[("count(*) % 300 FROM idx", "5"), ("PRAGMA integrity_check", "'ok'")]);
        assert_sound(&db, rng);
    }
}

/// A disk that fills, or an interrupt, may end the statement or the whole transaction, and at any write.
fn assert_all_or_nothing(
    form: &str,
    db: &mut Db,
    rng: &mut Rng,
    code: ErrorCode,
    limit: impl Fn(&mut Db, Option<usize>),
) {
    let mut failures = 0;
    for attempt in 0.. {
        limit(db, Some(attempt));
        let outcome = db.execute_batch(&format!("BEGIN; {} COMMIT", add_to_both(form, 400)));
        limit(db, None);
        let Err(error) = outcome else { break };
        assert_eq!(error.sqlite_error_code(), Some(code), "{error}");
        failures += 1;
        if !db.is_autocommit() {
            db.rows(CHECK, &[]);
            db.execute_batch("ROLLBACK").unwrap();
        }
        db.rows(CHECK, &[]);
        assert_alike(db, rng, 1);
    }
    assert!(failures > 1);
    db.check(&[("count(*) FROM idx", "1005")]);
    assert_sound(db, rng);
}

#[test]
fn a_full_disk_at_any_point_loses_nothing() {
    for form in FORMS {
        let (rng, folder) = (&mut Rng::with_seed(10), tempfile::tempdir().unwrap());
        let mut db = filled(form, &folder.path().join("db"), rng);
        let pages = db.value("PRAGMA page_count", &[]).count();
        assert_all_or_nothing(form, &mut db, rng, ErrorCode::DiskFull, |db, attempt| {
            db.rows(
                &format!("PRAGMA max_page_count = {}", attempt.map_or(1 << 30, |n| pages + 30 / rounds(10).max(3) * n)),
                &[],
            );
        });
    }
}

#[test]
fn an_interrupt_at_any_point_loses_nothing() {
    for form in FORMS {
        let (rng, folder) = (&mut Rng::with_seed(11), tempfile::tempdir().unwrap());
        let mut db = filled(form, &folder.path().join("db"), rng);
        assert_all_or_nothing(form, &mut db, rng, ErrorCode::OperationInterrupted, |db, attempt| {
            let mut ticks_left = attempt.map(|n| 370 / rounds(10).max(3) * n + 1);
            let stop_once = move || {
                ticks_left = ticks_left.and_then(|ticks| ticks.checked_sub(1));
                ticks_left == Some(0)
            };
            db.progress_handler(100, Some(stop_once)).unwrap();
        });
    }
}

#[test]
fn commands_and_queries_can_be_interrupted() {
    for form in FORMS {
        let mut db = Db::with(&format!("{form} {}", add_to_both(form, 5000)));
        for sql in [
            "INSERT INTO idx(idx) VALUES ('rebuild')",
            CHECK,
            "SELECT 1 FROM idx WHERE embeds = 'zebra' AND f = 1 AND options = 'words'",
            "SELECT 1 FROM idx WHERE resembles = 'txt' AND f = 1 AND cutoff = 0 ORDER BY score DESC LIMIT 1",
        ] {
            db.stop_at_tick(3);
            assert_eq!(db.failure(sql, &[]).code, ErrorCode::OperationInterrupted, "{sql}");
        }
        db.stop_at_tick(usize::MAX);
        assert_sound(&db, &mut Rng::with_seed(12));
    }
}

#[test]
fn a_reader_keeps_its_snapshot_while_another_connection_writes_and_then_sees_the_writes() {
    for form in FORMS {
        let (rng, folder) = (&mut Rng::with_seed(13), tempfile::tempdir().unwrap());
        let writer = filled(form, &folder.path().join("db"), rng);
        writer.rows("PRAGMA journal_mode = WAL", &[]);
        let reader = twins::open(&folder.path().join("db"));
        for rows in [1, 300, 2] {
            reader.execute_batch("BEGIN").unwrap();
            let before = reader.value("SELECT count(*) FROM idx", &[]);
            assert_alike(&reader, rng, 10);
            fill(&writer, rng, rows, next_rowid);
            write(
                &writer,
                "UPDATE TABLE SET value = 'new/' || substr(value, 1, 50) WHERE rowid % 600 < ?",
                &[rows.into()],
            );
            assert_alike(&reader, rng, 10);
            assert_eq!(reader.value("SELECT count(*) FROM idx", &[]), before);
            reader.execute_batch("COMMIT").unwrap();
            assert_eq!(reader.value("SELECT count(*) FROM idx", &[]).count(), before.count() + rows);
            assert_alike(&reader, rng, 10);
        }
    }
}

#[test]
fn a_commit_that_finds_the_database_busy_can_be_tried_again() {
    for form in FORMS {
        let (rng, folder) = (&mut Rng::with_seed(14), tempfile::tempdir().unwrap());
        let writer = filled(form, &folder.path().join("db"), rng);
        let reader = twins::open(&folder.path().join("db"));
        reader.execute_batch("BEGIN; DELETE FROM plain WHERE 0; ROLLBACK; BEGIN").unwrap();
        reader.rows("SELECT count(*) FROM idx", &[]);
        writer.busy_timeout(Duration::ZERO).unwrap();
        writer.execute_batch(&format!("BEGIN; {}", add_to_both(form, 300))).unwrap();
        assert_eq!(writer.failure("COMMIT", &[]).code, ErrorCode::DatabaseBusy);
        reader.execute_batch("COMMIT").unwrap();
        writer.execute_batch("COMMIT").unwrap();
        reader.check(&[("count(*) FROM idx", "905")]);
        assert_sound(&reader, rng);
    }
}

#[test]
fn writes_during_an_open_cursor_neither_hide_untouched_rows_nor_show_deleted_ones() {
    for form in FORMS {
        for query in ["embeds = 'ice' AND f = 1", "search = 'ice'", "search = 'ice' ORDER BY score DESC"] {
            let db = Db::with(&format!("{form} {}", add_to_both(form, 7000)));
            let sql = format!("SELECT rowid, value FROM idx WHERE {query}");
            let all = db.rows(&sql, &[]);
            assert!(all.len() > 1000);
            let mut statement = db.prepare(&sql).unwrap();
            let mut cursor = statement.raw_query();
            let mut next =
                || cursor.next().unwrap().map(|row| [0, 1].map(|at| Value::from(row.get_ref(at).unwrap())).to_vec());
            for (at, triple) in all.chunks_exact(3).enumerate() {
                assert_eq!(next().as_ref(), Some(&triple[0]), "{query}");
                let table = if form == CREATE { "idx" } else { "plain" };
                db.rows(&format!("DELETE FROM {table} WHERE rowid = ?"), &triple[1]);
                db.rows(&format!("UPDATE {table} SET value = 'gone' WHERE rowid = ?"), &triple[2]);
                if at == 5 {
                    db.rows("INSERT INTO idx(idx) VALUES ('rebuild')", &[]);
                }
            }
            assert_eq!(std::iter::from_fn(next).count(), all.len() % 3);
        }
    }
}

#[test]
fn vacuum_backup_and_a_dump_keep_it_whole() {
    for form in FORMS {
        let (rng, folder) = (&mut Rng::with_seed(15), tempfile::tempdir().unwrap());
        let [path, vacuumed, backup, dump, restored] = ["a", "b", "c", "d", "e"].map(|name| folder.path().join(name));
        let db = filled(form, &path, rng);
        // A dump is text, and not every shell spells out a NUL, a stray byte or all the digits of a number.
        write(
            &db,
            "DELETE FROM TABLE WHERE typeof(value) = 'real' OR hex(value) GLOB '*00*' OR hex(value) GLOB '*FF'",
            &[],
        );
        db.execute_batch(&format!("VACUUM; VACUUM INTO {}", quote(&vacuumed))).unwrap();
        db.backup("main", &backup, None::<fn(_)>).unwrap();
        let [from, dump_file, to] = [&path, &dump, &restored].map(|path| quote(path));
        // Neither step needs the library.
        Shell::new()
            .run_file(&format!(".open {from}\n.output {dump_file}\n.dump\n.output\n.open {to}\n.read {dump_file}\n"));
        assert_sound(&db, rng);
        for copy in [vacuumed, backup, restored] {
            let copy = twins::open(&copy);
            assert_eq!(copy.rows("SELECT count(*) FROM idx", &[]), db.rows("SELECT count(*) FROM idx", &[]));
            assert_sound(&copy, rng);
            fill(&copy, rng, 300, next_rowid);
            assert_sound(&copy, rng);
        }
    }
}

#[test]
fn a_read_only_database_answers_and_any_sqlite_reads_the_rows() {
    for form in FORMS {
        let (rng, folder) = (&mut Rng::with_seed(16), tempfile::tempdir().unwrap());
        let path = folder.path().join("db");
        filled(form, &path, rng);
        let db = Db(Connection::open_with_flags(&path, OpenFlags::SQLITE_OPEN_READ_ONLY).unwrap());
        if form == CREATE {
            assert!(db.rows("SELECT id, value FROM idx_rows", &[]) == db.rows("SELECT id, value FROM plain", &[]));
        }
        let db = Db::on(db.0);
        assert!(assert_alike(&db, rng, 30) > 0);
        assert_eq!(db.failure(CATCH_UP, &[]).code, ErrorCode::ReadOnly);
    }
}

#[test]
fn defensive_mode_guards_the_shadow_tables_and_leaves_the_index_working() {
    for form in FORMS {
        let (rng, db) = (&mut Rng::with_seed(17), Db::open());
        db.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true).unwrap();
        db.execute_batch(form).unwrap();
        fill(&db, rng, 300, next_rowid);
        for shadow in if form == CREATE { &["rows", "log", "pages", "root"][..] } else { &["keymap", "pages", "root"] }
        {
            db.failure(&format!("DELETE FROM idx_{shadow}"), &[]).assert_mentions(&["may not be modified"]);
        }
        db.rows("INSERT INTO idx(idx) VALUES ('rebuild')", &[]);
        assert_sound(&db, rng);
        db.execute_batch("ALTER TABLE idx RENAME TO other; DROP TABLE other").unwrap();
        db.check(&[
            ("DISTINCT tbl_name FROM sqlite_master", "'plain'"),
            ("count(*) FROM sqlite_master WHERE type = 'trigger'", "0"),
        ]);
    }
}
