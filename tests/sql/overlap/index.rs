//! The term `overlaps` against the function, and how few rows it reads.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use rusqlite::Connection;

use super::plain::random_name;
use crate::support::{Db, Value, random_text, repository, rounds};

/// An index `idx`, and how to ask it for what `seg_overlap` gives on `plain(id, value)`.
struct Form {
    setup: &'static str,
    /// The table that takes the writes.
    written: &'static str,
    id: &'static str,
    more_terms: &'static str,
}

const FORMS: [Form; 3] = [
    Form {
        setup: "CREATE VIRTUAL TABLE idx USING seg_index(value); CREATE VIEW plain AS SELECT rowid AS id, value FROM idx",
        written: "idx",
        id: "rowid",
        more_terms: "",
    },
    Form {
        setup: "CREATE VIRTUAL TABLE idx USING seg_index(other, value);
                CREATE VIEW plain AS SELECT rowid AS id, value FROM idx",
        written: "idx",
        id: "rowid",
        more_terms: "AND options = 'column=2'",
    },
    Form {
        setup: "CREATE TABLE plain(id INTEGER PRIMARY KEY, other DEFAULT 'a b 17', value);
                CREATE VIRTUAL TABLE idx USING seg_index(other, value, source = plain)",
        written: "plain",
        id: "key",
        more_terms: "AND options = 'column=2'",
    },
];

impl Form {
    fn insert(&self, db: &Db, values: impl IntoIterator<Item = Value>) {
        db.execute_batch("BEGIN").unwrap();
        for value in values {
            db.rows(&format!("INSERT INTO {}(value) VALUES (?)", self.written), &[value]);
        }
        db.execute_batch("COMMIT").unwrap();
    }

    fn index_all(&self, db: &Db) {
        db.execute_batch("INSERT INTO idx(idx) VALUES ('optimize')").unwrap();
    }

    /// Holds the term against the function: unranked, ranked, and with limits. Returns the number of matches.
    #[track_caller]
    fn assert_exact(&self, db: &Db, probe: Value, rng: &mut Rng) -> usize {
        let Self { id, more_terms, .. } = self;
        let scored = "SELECT * FROM (SELECT id, seg_overlap(value, ?1) AS s FROM plain LIMIT -1) WHERE s > 0 ORDER BY s DESC, id";
        let all = db.rows(scored, std::slice::from_ref(&probe));
        // A cutoff that some row meets exactly is the likeliest to show a bound that is a little too low.
        let on_a_row = all.get(rng.usize(..=all.len() / 8)).map_or(Value::Real(1.0), |row| row[1].clone());
        for cutoff in [Value::Real(0.0), on_a_row] {
            let reaches = |row: &&Vec<Value>| matches!((&row[1], &cutoff), (Value::Real(s), Value::Real(c)) if s >= c);
            let expected: Vec<_> = all.iter().filter(reaches).cloned().collect();
            let terms = ["cutoff = ?2", "score >= ?2"][rng.usize(..2)];
            let ask = |order: &str| {
                let sql = format!(
                    "SELECT {id}, score FROM idx WHERE overlaps = ?1 AND {terms} {more_terms} ORDER BY {order}"
                );
                db.rows(&sql, &[probe.clone(), cutoff.clone()])
            };
            assert_eq!(ask(&format!("+score DESC, {id}")), expected, "{probe:?} from {cutoff:?}, unranked");
            for limit in [1, 2, 30, usize::from(u16::MAX)] {
                let best = ask(&format!("score DESC, rowid LIMIT {limit}"));
                assert_eq!(best, expected[..limit.min(expected.len())], "{probe:?} from {cutoff:?}, top {limit}");
            }
        }
        all.len()
    }
}

/// Mostly names, with some values that have no grams, or more weight than a byte holds.
fn random_value(rng: &mut Rng) -> Value {
    match rng.u8(..60) {
        0 => Value::Null,
        1 => Value::Integer(rng.i64(..200)),
        2 => Value::Real(f64::from(rng.u8(..)) / 10.0),
        3 => Value::Blob(random_name(rng, 20).into()),
        4 => random_name(rng, 400).into(),
        _ => random_name(rng, 24).into(),
    }
}

#[test]
fn the_best_row_needs_no_cutoff() {
    Db::with("CREATE VIRTUAL TABLE x USING seg_index(s); INSERT INTO x VALUES ('red kettle'), ('red rug'), ('kettle')")
        .check(&[
            (
                "s FROM x WHERE overlaps = 'kettle, red, 2 litres, stainless steel' ORDER BY score DESC LIMIT 1",
                "'red kettle'",
            ),
            ("count(*) FROM x WHERE overlaps = ' - '", "0"),
            ("count(*) FROM x WHERE overlaps = NULL", "0"),
        ]);
}

#[test]
fn it_gives_the_rows_of_the_function_in_every_form_and_after_writes() {
    for (seed, form) in (1..).zip(&FORMS) {
        let (db, rng, mut matches) = (Db::with(form.setup), &mut Rng::with_seed(seed), 0);
        // More than a tile of rows, and one that is too long to have grams.
        form.insert(&db, (0..600).map(|_| random_value(rng)).chain([("-".repeat(33_000) + "ab 17").into()]));
        form.index_all(&db);
        let rounds = rounds(20).max(4);
        for round in 0..rounds {
            if round == rounds / 2 {
                let table = form.written;
                db.execute_batch(&format!("DELETE FROM {table} WHERE rowid % 9 = 0")).unwrap();
                db.execute_batch(&format!("UPDATE {table} SET value = 'be ' || value WHERE rowid % 50 = 1")).unwrap();
                form.insert(&db, (0..20).map(|_| random_value(rng)));
            }
            matches += form.assert_exact(&db, random_value(rng), rng);
        }
        assert!(matches > 0);
        db.execute_batch("INSERT INTO idx(idx) VALUES ('integrity-check')").unwrap();
    }
}

/// Counts above 255 pass the test on bytes unseen, and a probe's grams past a weight of 1,023 are not looked up.
#[test]
fn heavy_names_are_bounded_too() {
    let (form, rng) = (&FORMS[0], &mut Rng::with_seed(4));
    let (db, text) = (Db::with(form.setup), random_text(rng, "abcdefgh12  -", 1500));
    let piece = |rng: &mut Rng, len: usize| Value::from(&text[rng.usize(..=text.len() - len)..][..len]);
    form.insert(&db, (1..60).map(|at| piece(rng, at * at * 4 / 10)));
    form.index_all(&db);
    for len in [40, 70, 150, 300, 400, 1500] {
        assert!(form.assert_exact(&db, piece(rng, len), rng) > 40);
    }
}

#[test]
fn batches_of_format_1_give_the_same_rows_alone_and_beside_new_ones() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("db");
    fs::write(&copy, fs::read(repository().join("tests/sql/index/format-1.db")).unwrap()).unwrap();
    let (db, form, rng) = (Db::on(Connection::open(copy).unwrap()), &FORMS[0], &mut Rng::with_seed(5));
    db.execute_batch("CREATE TEMP VIEW plain AS SELECT rowid AS id, value FROM idx").unwrap();
    let mut assert_exact = || {
        for probe in ["map ice", "lodz 地図", "HTTPLoader v2"] {
            assert!(form.assert_exact(&db, probe.into(), rng) > 0);
        }
    };
    assert_exact();
    form.insert(&db, (0..40).map(|at| format!("ice-map {at}").into()));
    db.execute_batch("INSERT INTO idx(idx) VALUES ('catch-up')").unwrap();
    db.check(&[("DISTINCT id >> 20 FROM idx_pages WHERE id >= 0", "0; 1; 2")]);
    assert_exact();
    form.index_all(&db);
    assert_exact();
}

/// The instructions that SQLite runs, which are a few for each row that the index reads.
fn instructions(db: &mut Db, sql: &str, probe: &str) -> usize {
    let count = Arc::new(AtomicUsize::new(0));
    let counter = count.clone();
    db.progress_handler(1, Some(move || counter.fetch_add(1, Ordering::Relaxed) == usize::MAX)).unwrap();
    assert!(!db.rows(sql, &[probe.into()]).is_empty());
    count.load(Ordering::Relaxed)
}

#[test]
fn the_best_rows_come_without_reading_the_rest() {
    const ROWS: usize = 3000;
    for form in &FORMS {
        let (mut db, rng) = (Db::with(form.setup), &mut Rng::with_seed(6));
        // Every row shares something with every probe, and a third of them tie.
        let name = |at| match at % 3 {
            0 => "red kettle, large".to_owned(),
            1 => format!("red {}", random_text(rng, "abcdefghij -1", 30)),
            _ => format!("red {}", random_text(rng, "東京大学病院山田太郎中央区立図書館", 8)),
        };
        form.insert(&db, (0..ROWS).map(name).map(Value::from));
        form.index_all(&db);
        let sql = format!("SELECT score FROM idx WHERE overlaps = ? {} ORDER BY score DESC LIMIT 2", form.more_terms);
        for probe in ["kettle red", "red badge-ice 11", "中央図書館 red"] {
            let least = (0..2).map(|_| instructions(&mut db, &sql, probe)).min().unwrap();
            assert!(least < ROWS / 10, "{probe} ran {least} instructions");
        }
    }
}

/// The paths fill more than one block of tiles, and some of them are Chinese.
#[test]
#[ignore = "needs SEGSUB_DATA"]
fn it_gives_the_rows_of_the_function_on_real_products_and_paths() {
    let folder = PathBuf::from(std::env::var_os("SEGSUB_DATA").expect("SEGSUB_DATA must name the outside data"));
    let (form, rng) = (&FORMS[0], &mut Rng::with_seed(7));
    for [probes, rows] in [["lists/abt-buy.a.csv", "lists/abt-buy.b.csv"], ["paths/doocs-leetcode.txt"; 2]] {
        let [probes, rows] = [probes, rows].map(|file| fs::read_to_string(folder.join(file)).unwrap());
        let db = Db::with(form.setup);
        form.insert(&db, rows.lines().map(Value::from));
        form.index_all(&db);
        let not_ascii = probes.lines().filter(|line| !line.is_ascii()).step_by(800);
        for probe in probes.lines().skip(1).step_by(probes.lines().count() / 4).chain(not_ascii) {
            assert!(form.assert_exact(&db, probe.into(), rng) > 0);
        }
    }
}
