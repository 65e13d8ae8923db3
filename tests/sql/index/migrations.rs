//! The index of a table through changes of the schema, made on its own connection and on one without segsub.

use rusqlite::{Connection, ErrorCode};

use super::source::{FURNITURE, LEFT_BEHIND};
use super::twins::{self, CATCH_UP, CHECK, REBUILD};
use crate::support::Db;

const RUGS: &str = "key FROM idx WHERE search = 'rug' AND score >= 0.5 ORDER BY score DESC";
const MAKE_A_RUG: &str = "UPDATE item SET name = 'wool rug' WHERE name = 'oak desk'";

/// Runs `test` twice, with a connection that has already searched and one to migrate on: the same, and then a bare one.
fn on_both_connections(test: impl Fn(&Db, &Db)) {
    for is_bare in [false, true] {
        let folder = tempfile::tempdir().unwrap();
        let (db, bare) =
            (twins::open(&folder.path().join("db")), Db(Connection::open(folder.path().join("db")).unwrap()));
        bare.execute_batch("PRAGMA synchronous = OFF").unwrap();
        db.execute_batch(FURNITURE).unwrap();
        db.check(&[(RUGS, "")]);
        test(&db, if is_bare { &bare } else { &db });
    }
}

/// What Alembic, Django and sqlite-utils do to change a table.
fn copy_into(definition: &str) -> String {
    format!(
        "CREATE TABLE new{definition}; INSERT INTO new(id, name, note) SELECT id, name, note FROM item;
         DROP TABLE item; ALTER TABLE new RENAME TO item"
    )
}

#[track_caller]
fn assert_scans_until_caught_up(db: &Db, cause: &str, key: &str) {
    db.check(&[(RUGS, key), ("key FROM idx WHERE search = 'desk' AND score >= 0.5", "")]);
    let failure = db.failure(CHECK, &[]);
    assert_eq!(failure.code, ErrorCode::DatabaseCorrupt);
    failure.assert_mentions(&["\"item\"", cause, "'catch-up'"]);
    db.execute_batch(&format!("{CATCH_UP}; {CHECK}; UPDATE item SET note = 'zebra' WHERE id = 2")).unwrap();
    db.check(&[
        (RUGS, key),
        ("count(*) FROM idx_pending", "1"),
        ("name FROM idx WHERE search = 'zebra'", "'floor lamp'"),
    ]);
}

#[test]
fn after_the_table_is_rebuilt_with_any_key_queries_scan_until_catch_up() {
    for (definition, key) in [
        ("(id INTEGER PRIMARY KEY, name TEXT, note TEXT, price)", "1"),
        ("(note, name, id TEXT PRIMARY KEY)", "'1'"),
        ("(id TEXT PRIMARY KEY, name, note) WITHOUT ROWID", "'1'"),
    ] {
        on_both_connections(|db, migrator| {
            migrator.execute_batch(&format!("{}; {MAKE_A_RUG}", copy_into(definition))).unwrap();
            assert_scans_until_caught_up(db, "\"idx_on_insert\" is gone", key);
        });
    }
}

#[test]
fn triggers_that_are_put_back_after_unseen_writes_are_not_trusted() {
    on_both_connections(|db, migrator| {
        let saved = migrator.rows("SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'item'", &[]);
        migrator
            .execute_batch(&format!("{}; {MAKE_A_RUG}", copy_into("(id INTEGER PRIMARY KEY, name, note)")))
            .unwrap();
        saved.iter().for_each(|sql| migrator.execute_batch(sql[0].text()).unwrap());
        migrator.execute_batch("VACUUM").unwrap();
        assert_scans_until_caught_up(db, "made again", "1");
    });
}

#[test]
fn triggers_that_are_gone_or_follow_something_else_are_noticed() {
    for (migration, cause) in [
        ("DROP TRIGGER idx_on_update", "\"idx_on_update\" is gone"),
        (
            "ALTER TABLE item RENAME TO old; CREATE TABLE item(id INTEGER PRIMARY KEY, name, note);
             INSERT INTO item SELECT * FROM old",
            "has been changed",
        ),
        (
            "ALTER TABLE item RENAME name TO old; ALTER TABLE item ADD name; UPDATE item SET name = old",
            "has been changed",
        ),
        ("DROP TABLE idx_pending; CREATE TABLE idx_pending(key, stamp)", "\"idx_marker\" is gone"),
    ] {
        on_both_connections(|db, migrator| {
            migrator.execute_batch(&format!("{migration}; {MAKE_A_RUG}")).unwrap();
            assert_scans_until_caught_up(db, cause, "1");
        });
    }
}

#[test]
fn a_rollback_brings_back_the_triggers_or_their_absence() {
    let db = Db::with(&format!("{FURNITURE} BEGIN; DROP TRIGGER idx_on_update; {MAKE_A_RUG}"));
    db.check(&[(RUGS, "1")]);
    db.execute_batch(&format!("ROLLBACK; {CHECK}; DROP TRIGGER idx_on_update; {MAKE_A_RUG}")).unwrap();
    db.execute_batch(&format!("BEGIN; {CATCH_UP}; {CHECK}; ROLLBACK; CREATE TABLE a(b); CREATE TABLE b(a)")).unwrap();
    assert_scans_until_caught_up(&db, "is gone", "1");
}

#[test]
fn other_changes_of_the_schema_leave_it_following() {
    on_both_connections(|db, migrator| {
        let changes = "ALTER TABLE item ADD COLUMN price; CREATE TABLE a(b); ALTER TABLE a RENAME TO c;
            ALTER TABLE item RENAME price TO cost; ALTER TABLE item RENAME id TO number; CREATE INDEX i ON item(cost);
            ALTER TABLE item RENAME TO away; ALTER TABLE away RENAME TO item; ANALYZE; VACUUM";
        migrator.execute_batch(&format!("{changes}; {MAKE_A_RUG}")).unwrap();
        db.check(&[(RUGS, "1")]);
        db.execute_batch(CHECK).unwrap();
    });
}

#[test]
fn a_table_or_column_that_is_gone_is_named_and_the_index_can_be_dropped() {
    for (migration, cause) in [
        ("DROP TABLE item", "no source table \"item\""),
        ("ALTER TABLE item RENAME TO thing", "no source table \"item\""),
        ("ALTER TABLE item RENAME note TO remark", "has no column \"note\""),
        (&copy_into("(id, name, note)"), "has no primary key"),
    ] {
        on_both_connections(|db, migrator| {
            migrator.execute_batch(migration).unwrap();
            for sql in [&format!("SELECT {RUGS}"), "SELECT * FROM idx", CATCH_UP, CHECK, REBUILD] {
                db.failure(sql, &[]).assert_mentions(&["seg_index: ", cause]);
            }
            db.execute_batch("DROP TABLE idx").unwrap();
            db.check(&[("name FROM sqlite_master WHERE name GLOB '*idx*'", "")]);
        });
    }
}

#[test]
fn if_its_own_tables_are_dropped_it_can_be_rebuilt_or_removed() {
    for dropped in [&["keymap"][..], &["pending"], &["pages"], &["root"], &["keymap", "pending", "pages", "root"]] {
        let drop_them: String = dropped.iter().map(|table| format!("DROP TABLE idx_{table};")).collect();
        on_both_connections(|db, migrator| {
            migrator.execute_batch(&format!("{MAKE_A_RUG}; {drop_them}")).unwrap();
            match db.try_rows(&format!("SELECT {RUGS}"), &[]) {
                Ok(_) => db.check(&[(RUGS, "1")]),
                Err(failure) => failure.assert_mentions(&["'rebuild'"]),
            }
            assert_eq!(db.failure(CHECK, &[]).code, ErrorCode::DatabaseCorrupt);
            db.execute_batch(&format!("{REBUILD}; {CHECK}")).unwrap();
            db.check(&[(RUGS, "1")]);
            migrator.execute_batch(&drop_them).unwrap();
            db.execute_batch("DROP TABLE idx; INSERT INTO item(name) VALUES ('bench')").unwrap();
            db.check(&[(LEFT_BEHIND, "")]);
        });
    }
}

#[test]
fn renaming_an_index_that_has_missed_writes_does_not_hide_that() {
    let db = Db::with(&format!(
        "{FURNITURE} DROP TRIGGER idx_on_update; {MAKE_A_RUG}; ALTER TABLE idx RENAME TO x; ALTER TABLE x RENAME TO idx"
    ));
    assert_scans_until_caught_up(&db, "is gone", "1");
}

#[test]
fn a_rebuild_that_is_stopped_at_any_point_misses_no_row() {
    let mut db = Db::with(&format!("{FURNITURE} DROP TRIGGER idx_on_update; {MAKE_A_RUG}; DROP TABLE idx_root"));
    for steps in (1..).step_by(61) {
        let mut left = steps;
        let stop_once = move || {
            left -= 1;
            left == 0
        };
        db.progress_handler(1, Some(stop_once)).unwrap();
        let is_done = db.execute_batch(REBUILD).is_ok();
        db.progress_handler(0, None::<fn() -> bool>).unwrap();
        match db.try_rows(&format!("SELECT {RUGS}"), &[]) {
            Ok(_) => db.check(&[(RUGS, "1")]),
            Err(failure) => assert!(!is_done && failure.code == ErrorCode::DatabaseCorrupt, "{failure:?}"),
        }
        if is_done {
            return assert!(steps > 200);
        }
    }
}
