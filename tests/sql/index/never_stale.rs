//! Whatever a connection without segsub writes to a source, queries give what a scan of it gives.

use fastrand::Rng;
use rusqlite::Connection;

use super::twins::{self, CATCH_UP, CHECK, REBUILD};
use crate::support::{Db, Value, rounds};

const WORDS: [&str; 12] =
    ["oak", "Oak", "desk", "lamp", "brass", "wool", "rug", "stool", "étagère", "chair", "mirror", "bench"];

/// There are few enough keys and unique codes for writes to conflict often.
const KEYS: usize = 500;

fn text(rng: &mut Rng) -> Value {
    match rng.u8(..30) {
        0 => Value::Null,
        1 => Value::Integer(7),
        2 => Value::Real(7.0),
        _ => (0..rng.usize(1..4)).map(|_| WORDS[rng.usize(..WORDS.len())]).collect::<Vec<_>>().join(" ").into(),
    }
}

fn integer_key(rng: &mut Rng) -> Value {
    Value::Integer(if rng.u8(..50) == 0 { i64::MIN + rng.i64(0..2) } else { rng.usize(..KEYS) as i64 - 20 })
}

/// Many differ only in case or in a space at the end.
fn text_key(rng: &mut Rng) -> Value {
    format!("{}{}{}", ["k", "K"][rng.usize(..2)], rng.usize(..KEYS / 3), ["", " "][rng.usize(..2)]).into()
}

/// Many differ only in type.
fn any_key(rng: &mut Rng) -> Value {
    let number = rng.usize(..KEYS / 4);
    match rng.u8(..5) {
        0 => number.into(),
        1 => Value::Real(number as f64),
        2 => Value::Real(number as f64 + 0.5),
        3 => number.to_string().into(),
        _ => Value::Blob(number.to_string().into()),
    }
}

fn key_or_null(rng: &mut Rng) -> Value {
    if rng.u8(..150) == 0 { Value::Null } else { text_key(rng) }
}

/// Any of these may fail on a constraint, halfway through its rows.
fn write(writer: &Db, rng: &mut Rng, key: fn(&mut Rng) -> Value, has_rowid: bool) {
    let conflict = ["ABORT", "REPLACE", "IGNORE", "FAIL", "ROLLBACK"][rng.usize(..5)];
    let params = [key(rng), text(rng), text(rng), rng.usize(..2 * KEYS).into(), key(rng), rng.usize(2..9).into()];
    let sql = match rng.u8(..12) {
        0 => "INSERT OR CONFLICT INTO item VALUES (?1, ?2, ?3, ?4)",
        1 => "INSERT OR CONFLICT INTO item VALUES (?1, ?2, ?3, NULL), (?5, ?3, ?2, ?4)",
        2 => "INSERT INTO item VALUES (?1, ?2, ?3, NULL) ON CONFLICT(id) DO UPDATE SET note = excluded.note",
        3 => "UPDATE OR CONFLICT item SET id = ?5 WHERE id = (SELECT id FROM item WHERE id >= ?1)",
        4 => "UPDATE OR CONFLICT item SET name = ?2, code = code + 1 WHERE code % ?6 = 0",
        5 => "UPDATE item SET note = upper(note) WHERE code % ?6 = 1",
        6 => "UPDATE item SET name = 7.0 WHERE name = 7",
        7 if has_rowid => "UPDATE OR CONFLICT item SET rowid = ?4 WHERE rowid = (SELECT max(rowid) FROM item)",
        7 | 8 => "UPDATE OR CONFLICT item SET id = upper(id) WHERE code % ?6 = 0 AND typeof(id) = 'text'",
        9 => "DELETE FROM item WHERE code % (2 * ?6) = 1",
        _ => return fill(writer, rng, key, 40),
    };
    if let Err(failure) = writer.try_rows(
        &sql.replace("CONFLICT item", &format!("{conflict} item"))
            .replace("CONFLICT INTO", &format!("{conflict} INTO")),
        &params,
    ) {
        assert!(failure.message.contains("constraint failed: item."), "{sql}: {failure:?}");
    }
}

fn fill(writer: &Db, rng: &mut Rng, key: fn(&mut Rng) -> Value, rows: usize) {
    writer.execute_batch("SAVEPOINT fill").unwrap();
    for _ in 0..rows {
        writer.rows(
            "REPLACE INTO item VALUES (?, ?, ?, ?)",
            &[key(rng), text(rng), text(rng), rng.usize(..2 * KEYS).into()],
        );
    }
    writer.execute_batch("RELEASE fill").unwrap();
}

/// Asks one question of the index and of the table, and returns the number of rows.
fn assert_same_as_scan(reader: &Db, rng: &mut Rng) -> usize {
    let word = WORDS[rng.usize(..WORDS.len())];
    let probe: Value = [word, &word.to_uppercase(), "7.0", &format!("{word} lamp")][rng.usize(..4)].into();
    let (terms, score) = [
        ("search = ?1", "seg_score(json_array(name, note), ?1, 'json')"),
        ("note MATCH ?1", "seg_score(note, ?1)"),
        ("overlaps = ?1 AND options = 'column=2'", "seg_overlap(note, ?1)"),
        ("resembles = ?1 AND f = 2 AND cutoff = 0.6", "seg_similarity(name, ?1, 2, '', 0.6)"),
    ][rng.usize(..4)];
    let shapes = [
        format!("SELECT score, key, name, note FROM idx WHERE {terms}"),
        format!("SELECT score, key, name, note FROM idx WHERE {terms} ORDER BY score DESC"),
        format!("SELECT (SELECT score FROM idx WHERE {terms} AND key = id) AS s, id, name, note FROM item WHERE s > 0"),
    ];
    let has_null_key = reader.value("SELECT count(*) FROM item WHERE id IS NULL", &[]).count() > 0;
    let shape = &shapes[rng.usize(..if has_null_key { 2 } else { 3 })];
    let scan = format!("SELECT {score} AS s, id, name, note FROM item WHERE s > 0");
    let [of_index, of_scan] = [shape, &scan].map(|sql| reader.rows(sql, std::slice::from_ref(&probe)));
    let is_better =
        |a: &Vec<Value>, b: &Vec<Value>| matches!((&a[0], &b[0]), (Value::Real(a), Value::Real(b)) if a >= b);
    assert!(!shape.ends_with("DESC") || of_index.is_sorted_by(is_better), "{shape}");
    let [of_index, of_scan] = [of_index, of_scan].map(|rows| {
        let mut rows: Vec<_> = rows.iter().map(|row| format!("{row:?}")).collect();
        rows.sort();
        rows
    });
    let differing = of_index.iter().zip(&of_scan).find(|(a, b)| a != b);
    assert!(
        of_index == of_scan,
        "{shape} with {probe:?}: {} rows for {}; {differing:?}",
        of_index.len(),
        of_scan.len()
    );
    of_scan.len()
}

/// `key_column` declares the column `id`, and `ending` is the rest of the `CREATE TABLE` after the last column.
fn assert_never_stale(key_column: &str, ending: &str, key: fn(&mut Rng) -> Value) {
    let mut rows_compared = 0;
    for seed in 0..rounds(2) as u64 {
        let (rng, folder) = (&mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let path = folder.path().join("db");
        let writer = Db(Connection::open(&path).unwrap());
        let encoding = ["UTF-8", "UTF-16le"][seed as usize % 2];
        let table = format!("item(id {key_column}, name COLLATE NOCASE, note, code UNIQUE{ending}");
        writer
            .execute_batch(&format!("PRAGMA synchronous = OFF; PRAGMA encoding = '{encoding}'; CREATE TABLE {table}"))
            .unwrap();
        fill(&writer, rng, key, 300);
        let reader = twins::open(&path);
        reader.execute_batch("CREATE VIRTUAL TABLE idx USING seg_index(name, note, source = item)").unwrap();
        writer.failure("SELECT * FROM idx", &[]).assert_mentions(&["no such module"]);
        for _ in 0..50 {
            writer.execute_batch(&format!("PRAGMA recursive_triggers = {}; BEGIN", rng.bool())).unwrap();
            (0..rng.usize(1..4)).for_each(|_| write(&writer, rng, key, !ending.ends_with("ROWID")));
            if !writer.is_autocommit() {
                writer.execute_batch(if rng.u8(..6) == 0 { "ROLLBACK" } else { "COMMIT" }).unwrap();
            }
            match rng.u8(..25) {
                0..3 => reader.execute_batch(CATCH_UP).unwrap(),
                3 => {
                    reader.execute_batch([REBUILD, "INSERT INTO idx(idx) VALUES ('optimize')"][rng.usize(..2)]).unwrap()
                }
                4 => writer.execute_batch("VACUUM").unwrap(),
                5..8 => {
                    reader.execute_batch("BEGIN").unwrap();
                    fill(&reader, rng, key, 5);
                    reader.execute_batch(if rng.bool() { CATCH_UP } else { "" }).unwrap();
                    assert_same_as_scan(&reader, rng);
                    reader.execute_batch("ROLLBACK").unwrap();
                }
                _ => {}
            }
            rows_compared += (0..2).map(|_| assert_same_as_scan(&reader, rng)).sum::<usize>();
        }
        // It also fails if the triggers are not in order, and the queries have only scanned.
        reader.execute_batch(CHECK).unwrap();
    }
    assert!(rows_compared > 1000, "only {rows_compared} rows were compared");
}

#[test]
fn with_the_rowid_as_its_key() {
    assert_never_stale("INTEGER PRIMARY KEY", ")", integer_key);
}

#[test]
fn with_integers_that_are_not_the_rowid() {
    assert_never_stale("INTEGER PRIMARY KEY DESC", ")", integer_key);
    assert_never_stale("INTEGER PRIMARY KEY ON CONFLICT REPLACE", ") WITHOUT ROWID", any_key);
}

#[test]
fn with_text_keys_of_which_some_are_null() {
    assert_never_stale("TEXT PRIMARY KEY", ")", key_or_null);
}

#[test]
fn with_keys_under_a_collation() {
    assert_never_stale("TEXT PRIMARY KEY COLLATE NOCASE", ") WITHOUT ROWID", text_key);
    assert_never_stale("TEXT", ", PRIMARY KEY(id COLLATE RTRIM))", text_key);
}

#[test]
fn with_keys_of_every_type() {
    assert_never_stale("PRIMARY KEY", ")", any_key);
    assert_never_stale("REAL PRIMARY KEY", ") WITHOUT ROWID", any_key);
}
