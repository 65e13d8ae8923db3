//! The index as a table: its definition, writes, and what it leaves alone.

use rusqlite::ErrorCode;

use super::twins::paths;
use crate::support::{Db, Value};

const TABLES: &str = "group_concat(name, ' ') FROM (SELECT name FROM sqlite_master ORDER BY 1)";

fn three_rows() -> Db {
    Db::with("CREATE VIRTUAL TABLE t USING seg_index(path); INSERT INTO t VALUES ('one'), ('two'), ('three')")
}

#[test]
fn it_has_one_visible_column_that_keeps_every_value_as_it_was_given() {
    let db = Db::with(
        "CREATE VIRTUAL TABLE t USING seg_index(path);
         INSERT INTO t VALUES ('a'), (x'00ff'), (7), (0.5), (NULL), (''), (x''), ('7')",
    );
    db.check(&[
        ("* FROM t", "'a'; x'00FF'; 7; 0.5; NULL; ''; x''; '7'"),
        ("value FROM t_rows", "'a'; x'00FF'; 7; 0.5; NULL; ''; x''; '7'"),
        ("path FROM t WHERE embeds = 7 AND f = 1", "7; '7'"),
        ("name FROM pragma_table_info('t')", "'path'"),
        ("segments, score FROM t WHERE rowid = 1", "NULL, NULL"),
    ]);
}

#[test]
fn a_bad_definition_is_an_error_that_leaves_nothing_behind() {
    let db = Db::with("CREATE TABLE u_pages(mine)");
    for (definition, cause) in [
        ("t USING seg_index", "names of its columns"),
        ("t USING seg_index()", "names of its columns"),
        ("t USING seg_index(source = u_pages)", "names of its columns"),
        ("t USING seg_index(a, b, c, d, e, g, h, i, j)", "at most 8 columns"),
        ("t USING seg_index(a, A)", "named twice"),
        ("t USING seg_index(path TEXT)", "without types"),
        ("t USING seg_index(tokenize=trigram)", "got 'tokenize=trigram'"),
        ("t USING seg_index(a, source = b, source = b)", "given twice"),
        ("t USING seg_index(a, source = main.b)", "name of one table"),
        ("t USING seg_index(Score)", "'Score'"),
        ("t USING seg_index(rowid)", "'rowid'"),
        ("t USING seg_index(T)", "same name"),
        ("u USING seg_index(path)", "already exists"),
    ] {
        db.failure(&format!("CREATE VIRTUAL TABLE {definition}"), &[]).assert_mentions(&["seg_index", cause]);
    }
    db.check(&[(TABLES, "'u_pages'")]);
}

#[test]
fn names_with_quotes_stay_names() {
    for (written, name) in [
        (r#""a""b'; DROP TABLE keep; --""#, r#"a"b'; DROP TABLE keep; --"#),
        ("[x y]", "x y"),
        ("`p``%s{q}`", "p`%s{q}"),
        ("'it''s'", "it's"),
        ("größe", "größe"),
    ] {
        let table = r#""s""'%d"."t"");{rows}""#;
        let db = Db::with(&format!(
            r#"CREATE TABLE keep(x); ATTACH ':memory:' AS "s""'%d";
               CREATE VIRTUAL TABLE {table} USING seg_index({written});
               INSERT INTO {table} SELECT path FROM {}; ALTER TABLE {table} RENAME TO "u""'x""#,
            paths(300)
        ));
        let query = r#"SELECT * FROM "u""'x" WHERE "u""'x" MATCH 'dir5/r ice'"#;
        assert_eq!(db.prepare(query).unwrap().column_names().collect::<Vec<_>>(), [name]);
        assert!(!db.rows(query, &[]).is_empty());
        db.check(&[("count(*) FROM keep", "0")]);
    }
}

#[test]
fn a_table_may_be_named_as_one_of_its_hidden_columns() {
    for name in ["search", "F", "score", "rowid"] {
        let db = Db::with(&format!(
            "CREATE VIRTUAL TABLE {name} USING seg_index(path); INSERT INTO {name} VALUES ('ice'), ('map')"
        ));
        db.check(&[(&format!("rowid, path FROM {name} WHERE search = 'map'"), "2, 'map'")]);
    }
    let db = Db::with("CREATE VIRTUAL TABLE search USING seg_index(path); INSERT INTO search VALUES ('ice')");
    db.execute_batch("INSERT INTO search(search) VALUES ('optimize')").unwrap();
    db.check(&[("* FROM search WHERE search MATCH 'ice'", "'ice'")]);
}

#[test]
fn it_is_renamed_and_dropped_with_its_shadow_tables_in_any_schema() {
    for schema in ["main", "temp", "other"] {
        let db = Db::with(&format!(
            "ATTACH ':memory:' AS other; CREATE VIRTUAL TABLE {schema}.t USING seg_index(path);
             BEGIN; INSERT INTO t SELECT path FROM {}; ALTER TABLE t RENAME TO u; INSERT INTO u VALUES ('zebra'); COMMIT;
             BEGIN; INSERT INTO u VALUES ('lost'); ALTER TABLE u RENAME TO v; DELETE FROM v; ROLLBACK;",
            paths(300)
        ));
        let tables = TABLES.replace("sqlite_master", &format!("{schema}.sqlite_master"));
        db.check(&[(&tables, "'u u_log u_pages u_root u_rows'"), ("rowid FROM u WHERE u MATCH 'zebra'", "301")]);
        db.failure("ALTER TABLE u RENAME TO path", &[]).assert_mentions(&["same name"]);
        db.execute_batch("BEGIN; INSERT INTO u SELECT path FROM u; DROP TABLE u; COMMIT").unwrap();
        db.check(&[(&tables, "NULL")]);
    }
}

#[test]
fn a_rowid_that_is_taken_or_no_integer_is_handled_as_by_a_table() {
    let db = three_rows();
    let taken = db.failure("INSERT INTO t(rowid, path) VALUES (9, 'new'), (2, 'again')", &[]);
    assert_eq!(taken.code, ErrorCode::ConstraintViolation);
    taken.assert_mentions(&["UNIQUE", "t.rowid"]);
    assert_eq!(db.failure("UPDATE t SET rowid = 1 WHERE rowid = 2", &[]).code, ErrorCode::ConstraintViolation);
    for sql in ["INSERT INTO t(rowid, path) VALUES ('x', 'y')", "UPDATE t SET rowid = 'x'", "UPDATE t SET rowid = NULL"]
    {
        assert_eq!(db.failure(sql, &[]).code, ErrorCode::TypeMismatch, "{sql}");
    }
    db.execute_batch(
        "INSERT OR IGNORE INTO t(rowid, path) VALUES (1, 'ignored'), (4, 'four');
         REPLACE INTO t(rowid, path) VALUES (2, 'second');
         UPDATE OR REPLACE t SET rowid = '1' WHERE rowid = 3",
    )
    .unwrap();
    db.check(&[("rowid, path FROM t", "1, 'three'; 2, 'second'; 4, 'four'")]);
}

#[test]
fn rowid_constraints_of_any_type_mean_what_they_do_on_a_table() {
    let db = Db::with(
        "CREATE VIRTUAL TABLE t USING seg_index(path); CREATE TABLE p(path);
         INSERT INTO p(rowid, path) VALUES (-9223372036854775808, 'a'), (-1, 'a'), (2, 'a'), (3, 'a'),
             (9007199254740993, 'a'), (9223372036854775807, 'a');
         INSERT INTO t(rowid, path) SELECT rowid, path FROM p",
    );
    let integers = [i64::MIN, -1, 2, i64::MAX].map(Value::Integer);
    let reals = [-1e300, -1.5, 2.0, 2.5, 9007199254740992.0, 1e300].map(Value::Real);
    let others = [Value::Null, "2".into(), "2.5".into(), "x".into(), Value::Blob(b"2".into())];
    for bound in integers.into_iter().chain(reals).chain(others) {
        for operator in ["=", "<", "<=", ">", ">="] {
            let [index, plain] = ["t WHERE embeds = 'a' AND f = 1 AND", "p WHERE"].map(|from| {
                db.rows(&format!("SELECT rowid FROM {from} rowid {operator} ?"), std::slice::from_ref(&bound))
            });
            assert_eq!(index, plain, "rowid {operator} {bound:?}");
        }
    }
    db.check(&[("rowid FROM t WHERE rowid IN (3, -1, 8) ORDER BY rowid DESC", "3; -1")]);
}

#[test]
fn hidden_columns_take_no_values_and_commands_are_checked() {
    let db = three_rows();
    db.failure("INSERT INTO t(path, score) VALUES ('x', 1)", &[]).assert_mentions(&["score", "cannot be written"]);
    db.failure("INSERT INTO t(t) VALUES ('vacuum')", &[]).assert_mentions(&["'vacuum'", "'rebuild'", "'optimize'"]);
    db.failure("INSERT INTO t(t, path) VALUES ('rebuild', 'x')", &[]).assert_mentions(&["command"]);
    db.execute_batch("UPDATE t SET path = upper(path) WHERE embeds = 'o' AND f = 1; DELETE FROM t WHERE t MATCH 'one'")
        .unwrap();
    db.check(&[("* FROM t", "'TWO'; 'three'")]);
}

#[test]
fn an_update_may_take_its_values_from_a_join_but_not_set_a_hidden_column() {
    let db = three_rows();
    db.failure("UPDATE t SET score = 1", &[]).assert_mentions(&["score", "cannot be written"]);
    // The first version with UPDATE FROM.
    if rusqlite::version_number() >= 3_033_000 {
        db.execute_batch(
            "CREATE TABLE new(id, path); INSERT INTO new VALUES (2, 'second');
             UPDATE t SET path = new.path FROM new WHERE new.id = t.rowid;
             UPDATE t SET path = t.path || new.id FROM new WHERE embeds = new.path AND f = 1;
             UPDATE t SET path = t.path || '!' FROM new WHERE search = new.path AND score >= 0.5",
        )
        .unwrap();
        db.check(&[("* FROM t", "'one'; 'second2!'; 'three'")]);
    }
}

#[test]
fn a_commit_survives_the_renaming_or_dropping_of_a_table_that_has_connected_again() {
    for (change, rows) in [("ALTER TABLE t RENAME TO u", "count(*) FROM u"), ("DROP TABLE t", "count(*) FROM kept")] {
        let db = Db::with(&format!(
            "CREATE VIRTUAL TABLE t USING seg_index(path); CREATE TABLE kept(path);
             BEGIN; INSERT INTO t SELECT path FROM {}; INSERT INTO kept SELECT path FROM t;
             ALTER TABLE kept ADD COLUMN more; {change}; COMMIT",
            paths(300)
        ));
        db.check(&[(rows, "300"), ("changes()", "300")]);
    }
}

#[test]
fn last_insert_rowid_and_changes_are_the_users_own() {
    const SEEN: &str = "last_insert_rowid(), changes()";
    let db = Db::with("CREATE TABLE file(path); INSERT INTO file(rowid) VALUES (40), (41), (42)");
    let many = format!("INSERT INTO t SELECT path FROM {}", paths(300));
    for (sql, seen) in [
        ("CREATE VIRTUAL TABLE t USING seg_index(path)", "42, 3"),
        ("INSERT INTO t(rowid, path) VALUES (1000, 'a')", "1000, 1"),
        (&many, "1300, 300"),
        (&format!("BEGIN; {many}; COMMIT"), "1600, 300"),
        (&format!("BEGIN; {many}; INSERT INTO file VALUES (1), (2); COMMIT"), "44, 2"),
        (&format!("SAVEPOINT s; {many}; DELETE FROM file WHERE 0; RELEASE s"), "2200, 0"),
        ("INSERT INTO file VALUES (3); UPDATE t SET path = 'b' WHERE rowid > 1800", "45, 400"),
        ("DELETE FROM t WHERE rowid > 1900", "45, 300"),
        ("SELECT count(*) FROM t WHERE search = 'ice'", "45, 300"),
        ("INSERT INTO t(t) VALUES ('rebuild')", "45, 1"),
        ("CREATE TRIGGER copy AFTER INSERT ON file BEGIN INSERT INTO t VALUES (new.path); END", "45, 1"),
        (&format!("BEGIN; INSERT INTO file SELECT path FROM {}; COMMIT", paths(500)), "545, 500"),
        ("DROP TRIGGER copy; ALTER TABLE t RENAME TO u; DROP TABLE u", "545, 500"),
    ] {
        if sql.starts_with("SELECT") {
            drop(db.rows(sql, &[]))
        } else {
            db.execute_batch(sql).unwrap()
        }
        assert_eq!(crate::support::render(&db.rows(&format!("SELECT {SEEN}"), &[])), seen, "after {sql}");
    }
}

#[test]
fn it_works_in_triggers_and_views_of_an_untrusted_schema() {
    let db = Db::with(
        "PRAGMA trusted_schema = OFF; CREATE TABLE file(path); CREATE VIRTUAL TABLE t USING seg_index(path);
         CREATE TRIGGER copy AFTER INSERT ON file BEGIN INSERT INTO t(rowid, path) VALUES (new.rowid, new.path); END;
         CREATE VIEW maps AS SELECT path FROM t WHERE search = 'map';
         INSERT INTO file VALUES ('ice'), ('map')",
    );
    db.check(&[("* FROM maps", "'map'")]);
}
