//! The three kinds of query: their constraints, errors, and plans.

use crate::support::{Db, Value};

fn files() -> Db {
    Db::with(
        "CREATE VIRTUAL TABLE t USING seg_index(path);
         INSERT INTO t VALUES ('src/main_map.rs'), ('src/Main.rs'), ('docs/map.md'), (NULL), (''), ('docs/map.md');
         INSERT INTO t(t) VALUES ('optimize')",
    )
}

#[test]
fn each_kind_gives_its_rows_and_its_output() {
    files().check(&[
        ("rowid, segments, score FROM t WHERE embeds = 'mainrs' AND f = 2", "1, 2, NULL"),
        ("rowid FROM t WHERE embeds = 'mainrs' AND f = '2' AND options = 'nocase'", "1; 2"),
        ("rowid, segments FROM t WHERE embeds = '' AND f = 1 AND rowid > 3", "5, 1; 6, 1"),
        ("rowid FROM t WHERE search = 'map' ORDER BY score DESC", "3; 6; 1"),
        ("rowid FROM t WHERE t MATCH 'map' ORDER BY score DESC, rowid DESC", "6; 3; 1"),
        ("rowid FROM t WHERE path MATCH 'map' ORDER BY score, rowid", "1; 3; 6"),
        ("score = seg_score(path, 'map'), segments FROM t WHERE search = 'map' AND rowid = 1", "1, NULL"),
        ("rowid, score FROM t WHERE search = ' ' ORDER BY score DESC LIMIT 2", "1, 1.0; 2, 1.0"),
        ("rowid FROM t WHERE resembles = 'doc/map.md' AND f = 2 AND cutoff = 0.9", "3; 6"),
        ("rowid, score FROM t WHERE resembles = '' AND f = 2 AND cutoff = 0", "5, 1.0"),
        ("embeds, f, options, cutoff, search FROM t WHERE embeds = 'Main' AND f = 1", "'Main', 1, NULL, NULL, NULL"),
    ]);
}

#[test]
fn a_null_constraint_gives_no_rows() {
    let db = files();
    for constraints in [
        "embeds = ? AND f = 1",
        "embeds = 'a' AND f = ?",
        "search = 'map' AND options = ?",
        "search = 'map' AND cutoff = ?",
        "resembles = ? AND f = 0 AND cutoff = 0.5",
    ] {
        assert!(db.rows(&format!("SELECT * FROM t WHERE {constraints}"), &[Value::Null]).is_empty());
    }
}

#[test]
fn a_query_that_is_incomplete_or_wrong_names_its_fault() {
    let db = files();
    for (constraints, cause) in [
        ("embeds = 'a'", "embeds needs f"),
        ("resembles = 'a' AND f = 1", "resembles needs cutoff"),
        ("resembles = 'a' AND f = 1 AND cutoff > 0.5", "resembles needs cutoff"),
        ("search = 'a' AND f = 2", "search does not take f"),
        ("embeds = 'a' AND f = 2 AND cutoff = 0.5", "embeds does not take cutoff"),
        ("f = 2", "embeds, search or resembles"),
        ("search = 'a' AND embeds = 'a' AND f = 1", "only one"),
        ("search = 'map' OR path = ''", "embeds, search or resembles"),
        ("search LIKE 'map'", "embeds, search or resembles"),
        ("embeds = 'a' AND f = 0", "f must be a whole number"),
        ("search = 'a' AND cutoff = 2", "cutoff must be a number from 0 to 1"),
        ("embeds = 'a' AND f = 1 AND options = 'fast'", "unknown option 'fast'"),
        ("resembles = 'a' AND f = 1 AND cutoff = 0 AND options = 'smartcase'", "does not apply"),
        ("embeds = '[1]' AND f = 1 AND options = 'json'", "JSON array"),
    ] {
        db.failure(&format!("SELECT * FROM t WHERE {constraints}"), &[]).assert_mentions(&["seg_index: ", cause]);
    }
}

#[test]
fn joins_subqueries_and_alternatives_find_the_plan_that_has_the_constraints() {
    let db = files();
    db.execute_batch("CREATE TABLE a(name, pieces); INSERT INTO a VALUES ('src/Main.r', 1), ('zebra', 2), (NULL, 1)")
        .unwrap();
    let on = "b.resembles = a.name AND b.f = a.pieces AND b.cutoff = 0.9";
    db.check(&[
        (&format!("a.rowid, b.rowid FROM a JOIN t AS b ON {on}"), "1, 2"),
        (&format!("a.rowid, b.rowid FROM t AS b JOIN a ON {on}"), "1, 2"),
        (&format!("a.rowid, b.rowid FROM a LEFT JOIN t AS b ON {on}"), "1, 2; 2, NULL; 3, NULL"),
        (&format!("(SELECT b.rowid FROM t AS b WHERE {on} ORDER BY score DESC LIMIT 1) FROM a"), "2; NULL; NULL"),
        (
            "a.rowid, b.rowid FROM t AS a JOIN t AS b
             ON b.resembles = a.path AND b.f = 1 AND b.cutoff = 1 AND b.rowid > a.rowid",
            "3, 6",
        ),
        ("rowid, embeds FROM t WHERE embeds IN ('Main', 'main') AND f = 1 ORDER BY rowid", "1, 'main'; 2, 'Main'"),
        ("rowid FROM t WHERE (embeds = 'Main' AND f = 1) OR (embeds = 'docmd' AND f = 2) ORDER BY 1", "2; 3; 6"),
        ("rowid FROM t WHERE search = 'Main' OR search = 'docs' ORDER BY 1", "1; 2; 3; 6"),
        ("rowid FROM t WHERE search = 'Main' OR rowid = 5 ORDER BY 1", "1; 2; 5"),
        ("rowid FROM t WHERE embeds = 'Main' AND f = 1 AND f = 2", ""),
    ]);
}

#[test]
fn the_orders_that_the_index_gives_are_not_sorted_again() {
    let db = files();
    for (order, is_sorted) in [("score DESC", false), ("score DESC, rowid", false), ("rowid", false), ("score", true)] {
        let plan = db.rows(&format!("EXPLAIN QUERY PLAN SELECT * FROM t WHERE search = 'a' ORDER BY {order}"), &[]);
        assert_eq!(plan.iter().any(|step| step[3].text().contains("ORDER BY")), is_sorted, "{order}");
    }
}
