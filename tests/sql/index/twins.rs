//! An index `idx` beside a table `plain` with the same rows, and random rows and queries for both. The index either
//! owns a copy of the rows, or has `plain` as its source.

use std::path::Path;

use fastrand::Rng;
use rusqlite::Connection;

use crate::support::{Db, HUGE, Value, render, utf16};

pub const CREATE: &str = "CREATE VIRTUAL TABLE idx USING seg_index(value);
    CREATE TABLE plain(id INTEGER PRIMARY KEY, value);";

pub const CREATE_ON_SOURCE: &str = "CREATE TABLE plain(id INTEGER PRIMARY KEY, value);
    CREATE VIRTUAL TABLE idx USING seg_index(value, source = plain);";

/// No test looks at these keys, so they need no seed.
pub const CREATE_ON_TEXT_KEYS: &str = "CREATE TABLE plain(id TEXT PRIMARY KEY DEFAULT (hex(randomblob(9))), value);
    CREATE VIRTUAL TABLE idx USING seg_index(value, source = plain);";

/// The ways to make the twins.
pub const FORMS: [&str; 3] = [CREATE, CREATE_ON_SOURCE, CREATE_ON_TEXT_KEYS];

pub const CATCH_UP: &str = "INSERT INTO idx(idx) VALUES ('catch-up')";

pub const REBUILD: &str = "INSERT INTO idx(idx) VALUES ('rebuild')";

pub const CHECK: &str = "INSERT INTO idx(idx) VALUES ('integrity-check')";

const WORDS: &str = "harbour ice map main list store config loader test Test tests HTTPServer readMe index a e x \
    ab aab aaaa 2024 v2 utf8 strength rhythm queue audio Straße STRASSE ﬁle file Łódź lodz Müller Mu\u{308}ller ΟΔΟΣ \
    οδός İzmir ısı \u{212A}elvin æon ｗｉｄｅ har\u{AD}bour it’s it's 東京 京都 が か\u{3099} 한글 \u{1112}\u{1161}\u{11AB} \
    كَتَبَ क़ \u{301}x ½ 🙂 a\0b \u{1}c";

const SEPARATORS: [&str; 16] = ["/", "/", "/", "_", "_", "-", ".", " ", "", "", "\\", "__", "/.", "\t", "\n", "\u{A0}"];

pub fn open(path: &Path) -> Db {
    let db = Db::on(Connection::open(path).unwrap());
    db.execute_batch("PRAGMA synchronous = OFF").unwrap();
    db
}

/// The parts of the root of `idx`, which is its page -1.
pub struct Root {
    pub unicode: Vec<u8>,
    pub manifest: Vec<u8>,
}

impl Root {
    pub fn read(db: &Db) -> Self {
        let page = db.value("SELECT page FROM idx_pages WHERE id = -1", &[]);
        let (unicode, manifest) = page.bytes()[10..].split_at(page.bytes()[9].into());
        Self { unicode: unicode.into(), manifest: manifest.into() }
    }

    /// Stores it with a new stamp.
    pub fn write(&self, db: &Db) {
        let stamp = db.value("SELECT randomblob(8)", &[]);
        let page = [&[2], stamp.bytes(), &[self.unicode.len() as u8], &self.unicode, &self.manifest].concat();
        db.rows("UPDATE idx_pages SET page = ? WHERE id = -1", &[Value::Blob(page)]);
    }
}

/// Words and separators. Most are ASCII, so that both the quick and the full way of reading a row are tried.
pub fn text(rng: &mut Rng) -> String {
    let words: Vec<&str> = WORDS.split(' ').collect();
    let ascii = words.iter().take_while(|word| word.is_ascii()).count();
    let (words, separators) = if rng.u8(..3) == 0 { (words.len(), 16) } else { (ascii, 13) };
    let word = |rng: &mut Rng| WORDS.split(' ').nth(rng.usize(..words)).unwrap();
    let mut text = String::new();
    for _ in 0..rng.usize(..7) {
        text = text + word(rng) + SEPARATORS[rng.usize(..separators)];
    }
    if rng.u8(..8) == 0 { text } else { text + word(rng) }
}

pub fn value(rng: &mut Rng) -> Value {
    match rng.u16(..600) {
        0..10 => Value::Null,
        10..20 => Value::Integer(rng.i64(-3000..3000)),
        20..25 => Value::Real(f64::from(rng.i32(-3000..3000)) / 7.0),
        25..45 => Value::Blob(text(rng).into()),
        45..55 => Value::Blob(utf16(&text(rng), u16::to_le_bytes)),
        55..65 => Value::Text([text(rng).as_bytes(), b"caf\xE9\xFF"].concat()),
        65..68 => (0..rng.usize(10..80)).map(|_| text(rng)).collect::<String>().into(),
        68 => ("-".repeat(rng.usize(32_700..32_800)) + &text(rng)).into(),
        _ => text(rng).into(),
    }
}

/// What a person might type for a row: some of its letters, perhaps with a slip or a space.
fn typed(rng: &mut Rng, row: &str) -> String {
    let from = rng.usize(..=row.chars().count()) * rng.usize(..2);
    let keep = [10, 10, 9, 7, 4][rng.usize(..5)];
    let kept = row.chars().skip(from).filter(|_| rng.u8(..10) < keep).collect::<Vec<_>>();
    let mut letters: Vec<char> = kept.into_iter().take([1, 2, 3, 5, 7, 9, 14, 70, 2000][rng.usize(..9)]).collect();
    if letters.len() > 1 {
        let at = rng.usize(1..letters.len());
        match rng.u8(..10) {
            0 => letters.swap(at - 1, at),
            1 => letters[at - rng.usize(..2)] = 'q',
            2 => letters.insert(at + 1 - rng.usize(..3), 'z'),
            3 => letters.insert(at, ' '),
            4 => letters.retain(|letter| letter.is_alphanumeric()),
            5 => letters.retain(|letter| !"aeiou_-".contains(*letter)),
            _ => {}
        }
    }
    let typed = String::from_iter(letters);
    if rng.bool() { typed.to_lowercase() } else { typed }
}

fn schema_has(db: &Db, words: &str) -> bool {
    db.value("SELECT count(*) FROM sqlite_master WHERE instr(sql, ?)", &[words.into()]).count() > 0
}

/// Runs a write on both tables. `TABLE` stands for each. They must succeed or fail alike.
///
/// An index with a source is not written to. It catches up when one that owns its rows would index them.
#[track_caller]
pub fn write(db: &Db, sql: &str, params: &[Value]) {
    if schema_has(db, "source = plain") {
        db.rows(&sql.replace("TABLE", "plain"), params);
        db.rows("INSERT INTO idx(idx) SELECT 'catch-up' WHERE (SELECT count(*) FROM idx_pending) >= 256", &[]);
        return;
    }
    let [index, plain] = ["idx", "plain"].map(|table| {
        let outcome = db.try_rows(&sql.replace("TABLE", table), params);
        outcome.map(|_| db.changes()).map_err(|failure| failure.code)
    });
    assert_eq!(index, plain, "{sql}");
}

/// Adds rows to both tables, in one statement each.
pub fn fill(db: &Db, rng: &mut Rng, rows: usize, rowid: fn(&mut Rng) -> Value) {
    db.execute_batch("SAVEPOINT fill; CREATE TEMP TABLE IF NOT EXISTS new(id, value); DELETE FROM new").unwrap();
    for _ in 0..rows {
        db.rows("INSERT INTO new VALUES (?, ?)", &[rowid(rng), value(rng)]);
    }
    write(db, "INSERT OR REPLACE INTO TABLE(rowid, value) SELECT id, value FROM new", &[]);
    db.execute_batch("RELEASE fill").unwrap();
}

pub fn next_rowid(_: &mut Rng) -> Value {
    Value::Null
}

/// Twins of one of the [`FORMS`] in a file, with a batch or more and a few logged rows.
pub fn filled(form: &str, path: &Path, rng: &mut Rng) -> Db {
    let db = open(path);
    db.execute_batch(form).unwrap();
    fill(&db, rng, 600, next_rowid);
    fill(&db, rng, 5, next_rowid);
    db
}

/// A query on the index, and one on the plain table that must give the same.
pub struct Question {
    pub of_index: String,
    pub of_plain: String,
    pub params: [Value; 4],
}

impl Question {
    /// Most are made from a row of the table, so that they have answers.
    pub fn random(db: &Db, rng: &mut Rng) -> Self {
        let pick = "SELECT CAST(value AS TEXT) FROM plain WHERE length(value) < 9000
            LIMIT 1 OFFSET ? % max(1, (SELECT count(*) FROM plain))";
        let row = db.rows(pick, &[rng.usize(..1 << 30).into()]).pop();
        let row = row.map_or_else(|| text(rng), |row| String::from_utf8_lossy(row[0].bytes()).into_owned());
        let kind = rng.usize(..3);
        let probe = match rng.u8(..10) {
            0..7 if kind == 2 => row.chars().filter(|_| rng.u8(..15) > 0).collect(),
            _ => typed(rng, &row),
        };
        let probe = if rng.u8(..12) == 0 { Value::Blob(probe.into()) } else { probe.into() };
        let usual = ["", "", "nocase", "nfc", "noaccent", "nocase noaccent", "loose", "nocase loose"];
        let others: &[&str] = [
            &["smartcase", "smartcase loose", "words", "lines", "nospace", "maxgap=3", "mismatches=1", "unlimited"][..],
            &["", "", "", "nocase", "notypos", "f=2"],
            &["sortwords", "sortwords nocase loose", "words nocase", "lines", "nospace"],
        ][kind];
        let choices = if kind == 1 || rng.u8(..3) == 0 { others } else { &usual };
        let options = choices[rng.usize(..choices.len())];
        let f = [1, 2, 3, 3, 4, 7, 20, HUGE][rng.usize(..8)];
        let cutoff = [0.0, 0.3, 0.5, 0.6, 0.75, 0.8, 0.9, 1.0][rng.usize(..8)];
        let cutoff = if kind == 1 && rng.bool() { 0.0 } else { cutoff };

        let (constraints, output, answer, condition) = [
            ("embeds = ?1 AND f = ?2", "segments", "min_segments(value, ?1, ?3)", "seg_embed(value, ?1, ?2, ?3)"),
            ("search = ?1 AND cutoff = ?4", "score", "seg_score(value, ?1, ?3)", "answer > 0 AND answer >= ?4"),
            (
                "resembles = ?1 AND f = ?2 AND cutoff = ?4",
                "score",
                "seg_similarity(value, ?1, ?2, ?3, ?4)",
                "answer > 0",
            ),
        ][kind];
        let range = ["", "", "", "", " AND rowid > 100", " AND rowid BETWEEN -5 AND 300.5"][rng.usize(..6)];
        let (order, limit) = match rng.u8(..4) {
            0 => ("rowid", ""),
            1 => ("answer DESC", ""),
            _ => ("answer DESC", [" LIMIT 1", " LIMIT 20", " LIMIT 5 OFFSET 40"][rng.usize(..3)]),
        };
        // Only where the key is the rowid do rows with equal scores come in its order.
        let ties = if kind == 0 || schema_has(db, "id TEXT PRIMARY KEY") { ", rowid" } else { "" };
        Self {
            of_index: format!(
                "SELECT rowid, {output} AS answer, length(value) FROM idx WHERE {constraints} AND options = ?3{range}
                 ORDER BY {order}{ties}{limit}"
            ),
            of_plain: format!(
                "SELECT rowid, {answer} AS answer, length(value) FROM plain WHERE {condition}{range}
                 ORDER BY {order}, rowid{limit}"
            ),
            params: [probe, f.into(), options.into(), Value::Real(cutoff)],
        }
    }

    /// Returns the number of rows.
    #[track_caller]
    pub fn assert_same(&self, db: &Db) -> usize {
        let [index, plain] = [&self.of_index, &self.of_plain].map(|sql| db.rows(sql, &self.params));
        if let Some(at) = (0..index.len().max(plain.len())).find(|&at| index.get(at) != plain.get(at)) {
            let shown = |rows: &[Vec<Value>]| render(&rows[at.min(rows.len())..(at + 3).min(rows.len())]);
            let row = plain.get(at).map(|row| db.rows("SELECT substr(value, -200) FROM plain WHERE rowid = ?", row));
            let (got, wanted) = (shown(&index), shown(&plain));
            panic!("{} with {:?}\nfrom row {at}, got {got}, expected {wanted}: {row:?}", self.of_index, self.params);
        }
        plain.len()
    }
}

/// Asserts that the twins have the same rows, and answer so many questions alike. Returns how many had an answer.
#[track_caller]
pub fn assert_alike(db: &Db, rng: &mut Rng, questions: usize) -> usize {
    let [index, plain] = ["idx", "plain"].map(|table| db.rows(&format!("SELECT rowid, value FROM {table}"), &[]));
    assert!(index == plain, "the index has {} rows and the table {}, or they differ", index.len(), plain.len());
    (0..questions).filter(|_| Question::random(db, rng).assert_same(db) > 0).count()
}

#[track_caller]
pub fn assert_sound(db: &Db, rng: &mut Rng) {
    db.rows(CHECK, &[]);
    assert_alike(db, rng, 10);
}

/// SQL that gives `count` distinct paths, as `n` from 1 and `path`.
pub fn paths(count: usize) -> String {
    format!(
        "(WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT {count})
          SELECT n, printf('dir%d/%s_%x.txt', n % 97, substr('harbour ice map list store', 1 + n % 19, 7), n * 7919)
          AS path FROM c)"
    )
}
