//! Statements and situations in which segsub 0.2 gave wrong rows, each with others of its kind.

use rusqlite::backup::Backup;

use super::twins::{self, CHECK, CREATE, FORMS, paths};
use crate::support::{Db, Value};

fn files() -> Db {
    Db::with(
        "CREATE VIRTUAL TABLE t USING seg_index(path); CREATE TABLE a(q); INSERT INTO a VALUES ('MAP');
         INSERT INTO t VALUES ('src/main_map.rs'), ('src/Main.rs'), ('docs/map.md'), ('other'), ('')",
    )
}

/// Asserts that the statement gives these rows, or an error of the index that says how to write it.
#[track_caller]
fn assert_rows_or_advice(db: &Db, sql: &str, rows: &str) {
    match db.try_rows(sql, &[]) {
        Ok(got) => assert_eq!(crate::support::render(&got), rows, "{sql}"),
        Err(failure) => failure.assert_mentions(&["seg_index: ", "= value", "AND"]),
    }
}

#[test]
fn options_are_taken_by_is_and_left_out_by_null() {
    files().check(&[
        ("rowid FROM t WHERE embeds = 'MAP' AND f = 1 AND options IS 'nocase'", "1; 3"),
        ("rowid, options FROM t WHERE embeds = 'Main' AND f = 1 AND options IS nullif(1, 1)", "2, NULL"),
        ("rowid FROM t WHERE embeds IS 'Main' AND f IS 1 AND options IS NULL AND cutoff IS NULL", "2"),
        ("rowid FROM t WHERE (embeds = 'MAP' AND f = 1 OR embeds = 'OTER' AND f = 2) AND options = 'nocase' ORDER BY 1", "1; 3; 4"),
        ("rowid FROM t WHERE embeds = 'Main' AND f = 1 OR embeds = 'OTER' AND f = 2 AND options = 'nocase' ORDER BY 1", "2; 4"),
    ]);
    files().failure("DELETE FROM t WHERE search IS nullif(1, 1)", &[]).assert_mentions(&["only in a query"]);
}

#[test]
fn a_term_that_sqlite_does_not_offer_is_an_error_and_not_dropped() {
    let db = files();
    for (from, rows) in [
        ("t WHERE embeds = 'MAP' AND f = 1 AND ((SELECT 'nocase') IS NULL OR options = (SELECT 'nocase'))", "1; 3"),
        ("a LEFT JOIN t ON t.embeds = a.q AND t.f = 1 WHERE t.options = 'nocase'", "1; 3"),
        ("t WHERE (embeds = 'MAP' AND f = 1 OR embeds = 'OTER' AND f = 2) AND options = (SELECT 'nocase')", "1; 3; 4"),
        ("t WHERE embeds = 'MAP' AND f = 1 AND lower(options) = 'nocase'", "1; 3"),
        ("t WHERE search = 'docs' AND (path = '' OR cutoff = 0.1)", "3"),
        ("t WHERE search = 'docs' AND cutoff <= 0.9", "3"),
        ("t WHERE search = 'docs' AND ((SELECT 'map') IS NULL OR search = (SELECT 'map'))", "3"),
        ("t CROSS JOIN a ON search = lower(q) AND search = 'docs'", "3"),
        ("t WHERE search = 'docs' AND NOT search != 'map' AND options IN ('nocase', 'notypos')", "3"),
        ("t JOIN a ON t.rowid = a.rowid + 2 WHERE score > 0.1 AND search = (SELECT 'docs') OR t.rowid < 2", "3"),
        ("t WHERE score >= 0.5 AND search = 'docs' OR path = ''", "3; 5"),
        ("t CROSS JOIN a ON score >= 0.5 AND search = lower(q) AND t.rowid > 2", "3"),
        ("t WHERE search = 'docs' AND (path = '' OR embeds = 'map')", "3"),
    ] {
        assert_rows_or_advice(&db, &format!("SELECT t.rowid FROM {from} ORDER BY 1"), rows);
    }
    let twice = "SELECT * FROM t WHERE embeds = 'MAP' AND f = 1 AND options = 'nocase' AND options = 'loose'";
    db.failure(twice, &[]).assert_mentions(&["options is given twice"]);
}

#[test]
fn the_column_of_a_query_can_be_sorted_grouped_and_guarded() {
    let join = "FROM (VALUES ('map'), ('ma')) AS v JOIN t ON embeds = v.column1 AND f = 1";
    files().check(&[
        (&format!("DISTINCT embeds {join} ORDER BY embeds LIMIT 5"), "'ma'; 'map'"),
        (&format!("embeds, count(*) {join} GROUP BY embeds"), "'ma', 2; 'map', 2"),
        ("search FROM t WHERE search = 'map' UNION SELECT search FROM t WHERE search = 'docs'", "'docs'; 'map'"),
        ("rowid FROM t WHERE embeds = 'map' AND embeds != '' AND f = 1", "1; 3"),
        ("rowid, nullif(embeds, '') FROM t WHERE embeds = 'map' AND f = 1", "1, 'map'; 3, 'map'"),
        ("rowid FROM t WHERE search = 'docs' AND (search = '' OR score >= 0.5)", "3"),
    ]);
}

#[test]
fn an_update_refuses_what_a_select_refuses() {
    let db = files();
    let from = if rusqlite::version_number() >= 3_033_000 { "FROM a" } else { "" };
    for from in ["", from] {
        let update = format!("UPDATE t SET path = 'x' {from} WHERE search = 'map' OR path = ''");
        db.failure(&update, &[]).assert_mentions(&["only in a query"]);
    }
    db.check(&[("count(*) FROM t WHERE path = 'x'", "0")]);
}

#[test]
fn an_inequality_on_cutoff_or_score_bounds_the_score() {
    let db = files();
    let best = "(SELECT max(seg_score(path, 'map')) FROM t)";
    for column in ["cutoff", "score"] {
        let rows =
            |test: &str| format!("rowid FROM t WHERE search = 'map' AND options = 'notypos' AND {column} {test}");
        db.check(&[
            (&rows(">= 0.1"), "1; 3"),
            (&rows("> '0.1'"), "1; 3"),
            (&rows("BETWEEN -1 AND 1"), "1; 3"),
            (&rows(&format!(">= {best}")), "3"),
            (&rows(&format!("> {best}")), ""),
            (&rows(">= 2"), ""),
            (&rows(">= NULL"), ""),
        ]);
    }
    db.check(&[("rowid FROM t WHERE resembles = 'doc/map.md' AND f = 2 AND score >= 0.9", "3")]);
    let kept = "SELECT rowid FROM t WHERE search = 'map' AND options = 'notypos' AND cutoff >= 0.1";
    db.execute_batch(&format!("DELETE FROM t WHERE rowid NOT IN ({kept})")).unwrap();
    db.check(&[("rowid FROM t", "1; 3")]);
}

#[test]
fn several_probes_give_the_rows_that_match_all_with_the_worst_answer() {
    let least = "score = min(seg_score(path, 'map'), seg_score(path, 'main'))";
    files().check(&[
        (&format!("rowid, {least} FROM t WHERE search = 'map' AND search = 'main' AND options = 'notypos'"), "1, 1"),
        ("t.rowid FROM t, a WHERE search = 'map' AND search = 'main' AND options = 'notypos'", "1"),
        ("rowid FROM t WHERE t MATCH ' ' AND path MATCH 'docs' AND score >= 0.5 ORDER BY score DESC", "3"),
        ("rowid, segments FROM t WHERE embeds = 'map' AND embeds = 'srcrs' AND f = 2", "1, 2"),
    ]);
}

#[test]
fn a_row_that_several_values_of_a_list_match_is_given_once() {
    let db = files();
    let cases = [
        ("DISTINCT rowid FROM t WHERE (search = 'map' OR search = 'main') AND options = 'notypos'", "1; 2; 3"),
        ("rowid FROM t WHERE search IN ('map', 'main', NULL) AND options = 'notypos'", "1; 2; 3"),
        ("rowid, segments FROM t WHERE embeds = 'map' AND f IN (1, 2)", "1, 1; 3, 1"),
        ("rowid FROM t WHERE embeds = 'main' AND f = 1 AND options IN ('', 'nocase')", "1; 2"),
        (
            "rowid, search FROM t WHERE search IN ('dcs', 'docs/map.md', 'srcmn') AND score >= 0.5 ORDER BY score DESC LIMIT 1",
            "3, 'docs/map.md'",
        ),
    ];
    if rusqlite::version_number() >= 3_038_000 {
        db.check(&cases);
    } else {
        for (sql, _) in &cases[..4] {
            db.failure(&format!("SELECT {sql}"), &[]).assert_mentions(&["3.38", "UNION"]);
        }
    }
    // A join is no list: it gives a row for each pair.
    db.check(&[("t.rowid FROM (VALUES ('map'), ('ma')) AS v JOIN t ON embeds = v.column1 AND f = 1", "1; 3; 1; 3")]);
}

#[test]
fn a_browser_of_tables_can_list_and_summarise_the_hidden_columns() {
    let all = "SELECT rowid, path, search, embeds, resembles, f, cutoff, options, segments, score, overlaps, t FROM t";
    files().check(&[
        (
            &format!("{all} ORDER BY rowid LIMIT 1"),
            "1, 'src/main_map.rs', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL",
        ),
        (&format!("search AS value, count(*) FROM ({all}) WHERE value IS NOT NULL GROUP BY value"), ""),
        (&format!("options FROM ({all} WHERE search = 'map') WHERE options IS NOT NULL AND options != ''"), ""),
    ]);
    files().failure(&format!("{all} WHERE search = 'map' OR path = ''"), &[]).assert_mentions(&["only in a query"]);
}

/// SQLite's session extension carries the changes to each table that has a primary key, and applies them as statements,
/// which fire the copy's triggers. It is not built into every SQLite, so this does the same by hand.
#[test]
fn a_copy_that_gets_the_changes_of_the_tables_with_a_primary_key_finds_the_rows() {
    for form in FORMS {
        let folder = tempfile::tempdir().unwrap();
        let (original, mut copy) = (twins::open(&folder.path().join("db")), Db::open());
        original.execute_batch(form).unwrap();
        Backup::new(&original, &mut copy).unwrap().step(-1).unwrap();
        twins::write(&original, &format!("INSERT INTO TABLE(value) SELECT path FROM {}", paths(300)), &[]);
        copy.rows("ATTACH ? AS original", &[folder.path().join("db").to_str().unwrap().into()]);
        let keyed = "SELECT m.name FROM sqlite_master m, pragma_table_info(m.name) WHERE rootpage > 0 AND pk";
        for table in copy.rows(keyed, &[]) {
            copy.execute_batch(&format!("REPLACE INTO main.{0} SELECT * FROM original.{0}", table[0].text())).unwrap();
        }
        copy.check(&[("count(*) FROM idx WHERE embeds = 'txt' AND f = 1", "300")]);
        copy.execute_batch(CHECK).unwrap();
    }
}

#[test]
fn a_row_that_changes_under_a_ranked_cursor_comes_whole_and_once() {
    for (form, table) in FORMS.into_iter().zip(["idx", "plain", "plain"]) {
        let change = format!("UPDATE {table} SET value = 'the/long/way/to/' || value WHERE rowid % 2 = 0");
        for (before, during) in [
            (format!("SAVEPOINT s; {change}"), "ROLLBACK TO s".to_owned()),
            (String::new(), format!("ALTER TABLE other ADD COLUMN more; {change}")),
        ] {
            let db = Db::with(&format!(
                "{form} CREATE TABLE other(x); INSERT INTO {table}(value) SELECT path FROM {}; {before}",
                paths(40)
            ));
            let mut statement = db
                .prepare(
                    "SELECT rowid, score = seg_score(value, 'txt') FROM idx WHERE search = 'txt' ORDER BY score DESC",
                )
                .unwrap();
            let mut rows = statement.query_map([], |row| Ok((row.get::<_, i64>(0)?, row.get::<_, bool>(1)?))).unwrap();
            let mut seen = vec![rows.next().unwrap().unwrap()];
            db.execute_batch(&during).unwrap();
            seen.extend(rows.map(Result::unwrap));
            seen.sort();
            assert_eq!(seen, Vec::from_iter((1..=40).map(|rowid| (rowid, true))), "{during}");
        }
    }
}

#[test]
fn utf16_text_that_starts_like_a_byte_order_mark_is_kept_as_given() {
    for (encoding, texts) in
        [("le", ["FFFE6100", "FEFF6100", "610000D8"]), ("be", ["FEFF0061", "FFFE0061", "0061D800"])]
    {
        let db = Db::with(&format!(
            "PRAGMA encoding = 'UTF-16{encoding}'; CREATE TABLE item(id TEXT PRIMARY KEY, path) WITHOUT ROWID;
             CREATE VIRTUAL TABLE t USING seg_index(path); CREATE VIRTUAL TABLE idx USING seg_index(path, source = item);
             CREATE TABLE raw(bytes); INSERT INTO raw VALUES (x'{}');
             INSERT INTO item SELECT CAST(bytes AS TEXT), CAST(bytes AS TEXT) FROM raw; INSERT INTO t SELECT path FROM item;
             UPDATE t SET rowid = rowid + 10 WHERE embeds = 'a' AND f = 1",
            texts.join("'), (x'")
        ));
        let sorted = |from: &str| db.rows(&format!("SELECT hex({from} ORDER BY 1"), &[]);
        let given = sorted("bytes) FROM raw");
        assert_eq!(sorted("value) FROM t_rows"), given);
        for command in ["integrity-check", "catch-up"] {
            db.rows("INSERT INTO idx(idx) VALUES (?)", &[Value::from(command)]);
            for from in ["path) FROM t", "path) FROM idx", "key) FROM idx", "key) FROM item CROSS JOIN idx ON key = id"]
            {
                assert_eq!(sorted(&format!("{from} WHERE embeds = 'a' AND f = 1")), given, "{from}");
            }
        }
    }
}

#[test]
fn a_commit_after_a_large_write_elsewhere_does_work_in_proportion_to_its_own_rows() {
    let db = Db::with(&format!(
        "{CREATE} INSERT INTO plain SELECT * FROM {}; BEGIN; INSERT INTO idx SELECT path FROM {}; DELETE FROM plain",
        paths(50_000),
        paths(300)
    ));
    let before = db.value("SELECT total_changes()", &[]).count();
    db.execute_batch("COMMIT").unwrap();
    assert!(db.value("SELECT total_changes()", &[]).count() - before < 5000);
    db.check(&[("changes()", "50000"), ("count(*) FROM idx WHERE embeds = 'txt' AND f = 1", "300")]);
    db.execute_batch("INSERT INTO idx VALUES ('next')").unwrap();
    db.check(&[("count(*) FROM idx_log", "1")]);
}
