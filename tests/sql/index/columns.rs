//! An index of several columns, and the names that columns may have.

use fastrand::Rng;

use super::twins::{CHECK, text};
use crate::support::{Db, Value, rounds};

const NAMES: &str = "a, b, c, d, e, g, h, i";

#[test]
fn each_query_on_eight_columns_gives_what_its_function_gives_on_those_it_reads() {
    let rng = &mut Rng::with_seed(1);
    let db = Db::with(&format!("CREATE TABLE plain(id INTEGER PRIMARY KEY, {NAMES})"));
    for _ in 0..100 {
        let row = [(); 8].map(|()| match rng.u8(..10) {
            0..3 => Value::Null,
            3 => rng.usize(..3000).into(),
            // JSON has no way to pass a NUL on every SQLite.
            _ => text(rng).replace('\0', "").into(),
        });
        db.rows(&format!("INSERT INTO plain({NAMES}) VALUES (?, ?, ?, ?, ?, ?, ?, ?)"), &row);
    }
    db.execute_batch(&format!(
        "CREATE VIRTUAL TABLE idx USING seg_index({NAMES}); INSERT INTO idx(rowid, {NAMES}) SELECT * FROM plain;
         INSERT INTO idx(idx) VALUES ('catch-up'); CREATE VIRTUAL TABLE follower USING seg_index({NAMES}, source = plain);
         UPDATE plain SET i = a WHERE id % 9 = 0; UPDATE idx SET i = a WHERE rowid % 9 = 0; {CHECK}"
    ))
    .unwrap();
    let mut answered = 0;
    for _ in 0..rounds(200) {
        let place = rng.usize(1..=8);
        let column = NAMES.split(", ").nth(place - 1).unwrap();
        let (terms, answer) = match rng.u8(..7) {
            0 | 1 => ("search = ?1".into(), format!("seg_score(json_array({NAMES}), ?1, 'json')")),
            2 => (format!("{column} MATCH ?1"), format!("seg_score({column}, ?1)")),
            3 => (format!("search = ?1 AND options = 'column={place}'"), format!("seg_score({column}, ?1)")),
            4 => (format!("overlaps = ?1 AND options = 'column={place}'"), format!("seg_overlap({column}, ?1)")),
            5 => ("resembles = ?1 AND f = 3 AND cutoff = 0.1".into(), "seg_similarity(a, ?1, 3, '', 0.1)".into()),
            _ => (
                format!("embeds = ?1 AND f = 2 AND options = 'nocase column={place}'"),
                format!("seg_embed({column}, ?1, 2, 'nocase')"),
            ),
        };
        let probe: String = text(rng).replace(['/', '_'], " ").chars().take(rng.usize(2..12)).collect();
        let params = [format!("{probe}e").into(), Value::Real([0.0, 0.5][rng.usize(..2)])];
        let wanted = db
            .rows(&format!("SELECT id, {answer} AS s FROM plain WHERE s > 0 AND s >= ?2 ORDER BY s DESC, id"), &params);
        for table in ["idx", "follower"] {
            let sql = match terms.starts_with("embeds") {
                true => format!("SELECT rowid, 1 FROM {table} WHERE {terms}"),
                false => format!("SELECT rowid, score FROM {table} WHERE {terms} AND score >= ?2 ORDER BY score DESC"),
            };
            assert_eq!(db.rows(&sql, &params), wanted, "{sql} with {params:?}");
        }
        answered += usize::from(!wanted.is_empty());
    }
    assert!(4 * answered > rounds(200));
}

#[test]
fn a_column_that_a_query_cannot_read_is_an_error() {
    let db = Db::with("CREATE VIRTUAL TABLE t USING seg_index(name, note); INSERT INTO t VALUES ('oak', 'desk')");
    for (terms, cause) in [
        ("search = 'oak' AND options = 'column=3'", "column=3 is beyond"),
        ("embeds = 'oak' AND f = 1 AND options = 'column=0'", "column"),
        ("name MATCH 'oak' AND options = 'column=2'", "MATCH searches column 1"),
        ("name MATCH 'oak' AND options = 'json'", "'json' does not apply"),
        ("overlaps = 'oak' AND f = 1", "overlaps does not take f"),
    ] {
        db.failure(&format!("SELECT * FROM t WHERE {terms}"), &[]).assert_mentions(&[cause]);
    }
    db.check(&[
        ("* FROM t WHERE name MATCH 'oak' AND note MATCH 'desk'", "'oak', 'desk'"),
        ("* FROM t WHERE name MATCH 'oak' AND note MATCH 'oak'", ""),
    ]);
}

#[test]
fn a_column_or_an_index_may_have_a_name_that_the_release_allowed() {
    for name in ["source", "key", "overlaps"] {
        let db = Db::with(&format!(
            "CREATE VIRTUAL TABLE t USING seg_index({name}); INSERT INTO t({name}) VALUES ('oak'), ('oak desk')"
        ));
        db.check(&[
            (&format!("* FROM t WHERE {name} = 'oak'"), "'oak'"),
            (&format!("{name} FROM t WHERE {name} MATCH 'desk'"), "'oak desk'"),
        ]);
        let db = Db::with(&format!(
            "CREATE VIRTUAL TABLE {name} USING seg_index(path); INSERT INTO {name} VALUES ('oak desk');
             INSERT INTO {name}({name}) VALUES ('optimize')"
        ));
        let search = format!("score = seg_score(path, 'dsk') FROM {name} WHERE {name}");
        db.check(&[(&format!("{search} MATCH 'dsk'"), "1"), (&format!("{search} = 'dsk'"), "1")]);
    }
    // Only an index with a source has the hidden column `key`, so this name does not become ambiguous.
    let db = Db::with("CREATE VIRTUAL TABLE t USING seg_index(path); CREATE TABLE other(key)");
    db.check(&[("key FROM t JOIN other", "")]);
}
