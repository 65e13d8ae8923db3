//! The index of a table: what can be a source, its key, its commands, and what it makes and removes.

use super::twins::{CATCH_UP, CHECK, paths};
use crate::support::{Db, Value};

pub const FURNITURE: &str = "CREATE TABLE item(id INTEGER PRIMARY KEY, name TEXT UNIQUE, note TEXT);
    INSERT INTO item VALUES (1, 'oak desk', 'solid wood'), (2, 'floor lamp', 'brass'), (3, 'stool', 'oak');
    CREATE VIRTUAL TABLE idx USING seg_index(name, note, source = item);";

/// Whatever in the schema is not the table `item` or one of its own indexes.
pub const LEFT_BEHIND: &str = "name FROM sqlite_master WHERE tbl_name != 'item' OR type = 'trigger'";

#[test]
fn an_earlier_column_ranks_higher_and_one_can_be_searched_alone() {
    Db::with(FURNITURE).check(&[
        ("key FROM idx WHERE search = 'oak' AND score >= 0.5 ORDER BY score DESC", "1; 3"),
        ("key FROM idx WHERE note MATCH 'oak' AND score >= 0.5", "3"),
        ("rowid, * FROM idx WHERE key = 2", "2, 'floor lamp', 'brass'"),
    ]);
}

#[test]
fn replace_delete_and_insert_or_ignore_leave_the_present_rows() {
    let db = Db::with(&format!(
        "{FURNITURE} REPLACE INTO item(name) VALUES ('oak desk'); DELETE FROM item WHERE name = 'oak desk';
         INSERT OR IGNORE INTO item(name) VALUES ('wool rug')"
    ));
    db.check(&[
        ("name FROM idx WHERE search = 'desk' AND score >= 0.5", ""),
        ("name FROM idx WHERE search = 'rug' AND score >= 0.5", "'wool rug'"),
    ]);
}

#[test]
fn a_text_key_outlasts_vacuum() {
    let db = Db::with(
        "CREATE TABLE t(id TEXT PRIMARY KEY, name) WITHOUT ROWID; INSERT INTO t VALUES ('k-2', 'lamp');
         CREATE VIRTUAL TABLE x USING seg_index(name, source = t); INSERT INTO t VALUES ('k-1', 'desk'); VACUUM",
    );
    db.check(&[("key FROM x WHERE search = 'desk' AND score >= 0.5 ORDER BY score DESC", "'k-1'")]);
}

#[test]
fn drop_leaves_nothing_behind() {
    Db::with(&format!("{FURNITURE} DROP TABLE idx; INSERT INTO item(name) VALUES ('rug')")).check(&[(LEFT_BEHIND, "")]);
}

#[test]
fn a_table_that_cannot_be_a_source_is_an_error_that_says_what_to_do() {
    let db = Db::with(
        "CREATE TABLE bare(a); CREATE TABLE pair(a, b, PRIMARY KEY(a, b)); CREATE VIEW seen AS SELECT a FROM bare;
         CREATE TABLE good(id INTEGER PRIMARY KEY, a, key); CREATE VIRTUAL TABLE own USING seg_index(a);
         CREATE TEMP TABLE far(id INTEGER PRIMARY KEY, a); CREATE TABLE taken_pending(mine);
         CREATE TRIGGER busy_marker AFTER DELETE ON bare BEGIN SELECT 1; END",
    );
    let schema = db.rows("SELECT * FROM sqlite_master", &[]);
    for (definition, parts) in [
        ("x USING seg_index(a, source = bare)", &["\"bare\" has no primary key", "INTEGER PRIMARY KEY"][..]),
        ("x USING seg_index(a, source = pair)", &["several columns", "leave out source"]),
        ("x USING seg_index(a, source = seen)", &["is a view", "ordinary table"]),
        ("x USING seg_index(a, source = own)", &["is a virtual table"]),
        ("x USING seg_index(a, source = far)", &["no source table \"far\" in \"main\""]),
        ("x USING seg_index(a, source = x)", &["\"x\""]),
        ("x USING seg_index(b, source = good)", &["\"good\" has no column \"b\""]),
        ("x USING seg_index(key, source = good)", &["only if it is the primary key"]),
        ("key USING seg_index(a, source = good)", &["cannot be called 'key'"]),
        ("taken USING seg_index(a, source = good)", &["already exists"]),
        ("busy USING seg_index(a, source = good)", &["already exists"]),
    ] {
        db.failure(&format!("CREATE VIRTUAL TABLE {definition}"), &[]).assert_mentions(parts);
        assert_eq!(db.rows("SELECT * FROM sqlite_master", &[]), schema, "{definition}");
    }
}

#[test]
fn it_takes_no_writes_and_keeps_no_copy_of_the_values() {
    let db = Db::with(FURNITURE);
    for sql in ["INSERT INTO idx VALUES ('a', 'b')", "UPDATE idx SET name = 'a'", "DELETE FROM idx WHERE key = 1"] {
        db.failure(sql, &[]).assert_mentions(&["takes no INSERT, UPDATE or DELETE", "\"item\""]);
    }
    db.check(&[
        ("count(*) FROM item", "3"),
        ("count(*) FROM idx_pages WHERE instr(page, CAST('solid wood' AS BLOB))", "0"),
        (LEFT_BEHIND, "'idx'; 'idx_keymap'; 'sqlite_autoindex_idx_keymap_1'; 'idx_pending'; 'idx_pages'; 'idx_root'; 'idx_on_insert'; 'idx_on_update'; 'idx_marker'"),
    ]);
}

#[test]
fn only_changed_rows_are_pending_and_catching_up_with_none_writes_nothing() {
    let db = Db::with(&format!(
        "{FURNITURE} ALTER TABLE item ADD COLUMN price; UPDATE item SET name = name, note = note, price = 5;
         UPDATE item SET note = 'Oak' WHERE id = 3; INSERT INTO item(id, name) VALUES (9, 'rug')"
    ));
    db.check(&[("key FROM idx_pending", "3; 9"), ("last_insert_rowid(), changes()", "9, 1")]);
    db.execute_batch(CATCH_UP).unwrap();
    db.check(&[("key FROM idx_pending", ""), ("last_insert_rowid()", "9")]);
    let before = db.value("SELECT total_changes()", &[]).count();
    db.execute_batch(CATCH_UP).unwrap();
    // SQLite counts the command itself as one.
    assert_eq!(db.value("SELECT total_changes()", &[]).count(), before + 1);
}

#[test]
fn a_trigger_can_catch_up_in_the_middle_of_a_statement() {
    for key in ["INTEGER PRIMARY KEY", "TEXT PRIMARY KEY"] {
        let db = Db::with(&format!(
            "CREATE TABLE item(id {key}, path); CREATE VIRTUAL TABLE idx USING seg_index(path, source = item);
             CREATE TRIGGER unattended AFTER INSERT ON idx_pending WHEN new.rowid >= 100 BEGIN {CATCH_UP}; END;
             INSERT INTO item SELECT * FROM {}; UPDATE item SET path = 'zebra/' || path WHERE rowid > 30; {CHECK}",
            paths(250)
        ));
        db.check(&[("count(*) FROM idx_pending", "70"), ("count(*) FROM idx WHERE embeds = 'zebra' AND f = 1", "220")]);
        db.execute_batch("DROP TABLE idx").unwrap();
        db.check(&[(LEFT_BEHIND, "")]);
    }
}

#[test]
fn rows_that_are_replaced_again_and_again_do_not_grow_the_index() {
    for key in ["INTEGER PRIMARY KEY", "TEXT PRIMARY KEY"] {
        let db = Db::with(&format!(
            "CREATE TABLE item(id {key}, path UNIQUE); CREATE VIRTUAL TABLE idx USING seg_index(path, source = item)"
        ));
        let sizes: Vec<_> = (0..12)
            .map(|round| {
                let replace = format!("REPLACE INTO item SELECT n + 1000 * {round}, path FROM {}", paths(300));
                db.execute_batch(&format!("{replace}; {CATCH_UP}")).unwrap();
                db.row("SELECT sum(length(page)), (SELECT count(*) FROM idx_keymap) FROM idx_pages", &[])
            })
            .collect();
        assert!(
            sizes.iter().all(|size| size[0].count() < 3 * sizes[0][0].count() && size[1].count() <= 1000),
            "{sizes:?}"
        );
        db.execute_batch("DELETE FROM item; INSERT INTO idx(idx) VALUES ('optimize')").unwrap();
        db.check(&[("count(*) FROM idx_pages WHERE id >= 0", "0"), ("count(*) FROM idx_keymap", "0")]);
    }
}

#[test]
fn key_compares_as_the_key_of_the_source_does() {
    let keys = "(7), ('007'), ('7.0'), ('k'), ('K '), (x'37'), (7.5)";
    for key in ["TEXT", "TEXT COLLATE NOCASE", "", "NUMERIC", "BLOB"] {
        let db = Db::with(&format!(
            "CREATE TABLE item(id {key} PRIMARY KEY, name DEFAULT 'oak'); INSERT OR IGNORE INTO item(id) VALUES {keys};
             CREATE VIRTUAL TABLE idx USING seg_index(name, source = item);
             CREATE TABLE other(i INTEGER, t TEXT, b, n COLLATE NOCASE);
             INSERT INTO other SELECT column1, column1, column1, column1 FROM (VALUES {keys}, ('K'), ('7'), (NULL))"
        ));
        for test in ["= i", "= t", "= b", "= n", "= +i", "= n COLLATE RTRIM", "IN (t, 7, 'K')", "> t", "IS b"] {
            let [of_index, of_table] =
                [("idx", "key", "search = 'oak'"), ("item", "id", "1")].map(|(table, key, query)| {
                    let sql = format!(
                        "SELECT other.rowid, {key} FROM other CROSS JOIN {table} WHERE {query} AND {key} {test}"
                    );
                    db.rows(&format!("{sql} ORDER BY 1, 2"), &[])
                });
            assert_eq!(of_index, of_table, "id {key}, {test}");
        }
    }
}

#[test]
fn the_rowid_is_that_of_the_source_and_tells_rows_apart_where_there_is_none() {
    let create = "INSERT INTO item VALUES ('b', 'oak lamp', 0), ('a', 'desk', 0);
        CREATE VIRTUAL TABLE idx USING seg_index(name, source = item); INSERT INTO item VALUES ('c', 'oak desk', 0)";
    let db = Db::with(&format!(
        "CREATE TABLE item(id TEXT PRIMARY KEY, name, rowid); {create}; UPDATE item SET oid = oid + 40"
    ));
    db.check(&[
        ("rowid, key FROM idx WHERE search = 'oak' ORDER BY rowid", "41, 'b'; 43, 'c'"),
        ("key FROM idx WHERE rowid = 42", "'a'"),
    ]);
    let db = Db::with(&format!("CREATE TABLE item(id TEXT PRIMARY KEY, name, more) WITHOUT ROWID; {create}"));
    db.check(&[("key FROM idx WHERE search = 'oak' OR embeds = 'desk' AND f = 1 ORDER BY key", "'a'; 'b'; 'c'")]);
}

#[test]
fn catching_up_under_an_open_cursor_gives_no_row_twice() {
    let db = Db::with(&format!(
        "CREATE TABLE item(id TEXT PRIMARY KEY, path); INSERT INTO item SELECT * FROM {0};
         CREATE VIRTUAL TABLE idx USING seg_index(path, source = item); INSERT INTO item SELECT -n, path FROM {0}",
        paths(2200)
    ));
    let sql = "SELECT key FROM idx WHERE search = 'txt' ORDER BY score DESC";
    let all = db.rows(sql, &[]);
    let mut statement = db.prepare(sql).unwrap();
    let keys = statement.query_map([], |row| Ok(vec![Value::from(row.get_ref(0)?)])).unwrap();
    let keys: Vec<_> = keys.map(Result::unwrap).inspect(|_| drop(db.rows(CATCH_UP, &[]))).collect();
    assert!(all.len() == 4400 && keys == all);
}

#[test]
fn generated_columns_and_foreign_key_actions_are_followed() {
    let db = Db::with(
        "PRAGMA foreign_keys = ON; CREATE TABLE wood(name PRIMARY KEY); INSERT INTO wood VALUES ('oak');
         CREATE TABLE item(id INTEGER PRIMARY KEY, wood REFERENCES wood ON UPDATE CASCADE, kind, name AS (wood || ' ' || kind));
         INSERT INTO item VALUES (1, 'oak', 'desk'); CREATE VIRTUAL TABLE idx USING seg_index(name, source = item);
         UPDATE wood SET name = 'birch'",
    );
    db.check(&[("name FROM idx WHERE embeds = 'birch' AND f = 1", "'birch desk'")]);
}

#[test]
fn names_with_quotes_stay_names_in_any_schema() {
    let (table, key, index) = (r#""t""'; DROP TABLE keep; --@#""#, r#""i""d'""#, r#""x""'@#{0}""#);
    let columns = r#"[a = b], "c"",d", `source`"#;
    for (schema, ending) in [("main", ""), ("temp", "WITHOUT ROWID"), (r#""s""'@#""#, "WITHOUT ROWID")] {
        let db = Db::with(&format!(
            r#"CREATE TABLE keep(x); ATTACH ':memory:' AS "s""'@#";
               CREATE TABLE {schema}.{table}({key} INTEGER PRIMARY KEY, {columns}) {ending};
               CREATE VIRTUAL TABLE {schema}.{index} USING seg_index(SOURCE={table}, {columns});
               INSERT INTO {table} VALUES (1, 'oak', 'desk', 'shop'); INSERT INTO {index}({index}) VALUES ('catch-up');
               ALTER TABLE {index} RENAME TO idx; UPDATE {table} SET "c"",d" = 'lamp'; {CHECK}"#
        ));
        db.check(&[
            ("key, * FROM idx WHERE search = 'lamp shop'", "1, 'oak', 'lamp', 'shop'"),
            ("count(*) FROM keep", "0"),
        ]);
        db.execute_batch("DROP TABLE idx").unwrap();
        db.check(&[(&format!("count(*) FROM {schema}.sqlite_master WHERE name != 'keep'"), "1")]);
    }
}

#[test]
fn a_primary_key_called_key_can_be_indexed_and_an_untrusted_schema_runs_the_triggers() {
    let db = Db::with(
        "PRAGMA trusted_schema = OFF; CREATE TABLE setting(key TEXT PRIMARY KEY, value);
         CREATE VIRTUAL TABLE idx USING seg_index(key, value, source = setting); INSERT INTO setting VALUES ('colour', 'red')",
    );
    db.check(&[("key FROM idx WHERE search = 'colour red'", "'colour'")]);
}
