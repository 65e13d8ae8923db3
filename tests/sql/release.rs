//! What worked in the last release works the same now, but for the corrections in the upgrade notes.
//!
//! `.ci/release` builds that release and names its library in `SEGSUB_LAST_RELEASE`.

use std::path::Path;

use fastrand::Rng;
use rusqlite::Connection;

use crate::support::{Db, Function, Row, Value, load, random_text, utf16};

/// A result that differs from the release's on purpose: under `option`, where an input holds one of `characters`.
struct Correction {
    option: &'static str,
    characters: &'static str,
}

const CORRECTIONS: [Correction; 5] = [
    // Soft hyphens and joiners no longer split a word, a keycap is no word, and nor is a mark on nothing.
    Correction { option: "words", characters: "\u{AD}\u{200C}\u{200D}" },
    Correction { option: "words", characters: "\u{20E3}" },
    Correction { option: "words", characters: "\u{30C}" },
    // A capital and its marks are composed again once folded.
    Correction { option: "nocase", characters: "\u{30C}" },
    Correction { option: "smartcase", characters: "\u{30C}" },
];

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "a", "b", "ab", "ba", "A", "B", "c", "7", " ", " ", "_", "/", "<", "'", "\n", "\r\n", "\0",
    "é", "e\u{301}", "É", "ß", "İ", "ı", "ς", "Σ", "ø", "й", "東", "が", "한", "😀", "ﬁ", "\u{958}",
];

const CORRECTED_PIECES: &[&str] =
    &["a\u{AD}b", "a\u{200C}b", "a\u{200D}b", " 7\u{FE0F}\u{20E3}", " \u{30C} ", "J\u{30C}", "ǰ"];

const ELEMENTS: &[&str] = &["1", "1.0", "2", "\"a\"", "\"A\"", "\"é\"", "null", "[1]", "{\"k\": 1}"];

fn with_the_release(connection: Connection) -> Db {
    let path = std::env::var_os("SEGSUB_LAST_RELEASE").expect("SEGSUB_LAST_RELEASE names the release's library");
    load(&connection, Path::new(&path), None).unwrap();
    let db = Db(connection);
    db.check(&[("seg_version()", "'0.1.0'")]);
    db
}

fn options(rng: &mut Rng, function: &Function) -> String {
    let case = if function.args.contains(&"pat") { &["", "", "nocase", "smartcase"][..] } else { &["", "", "nocase"] };
    let html = if function.name == "seg_highlight" { &["", "html"][..] } else { &[""] };
    let groups = [case, html, &["", "", "", "nfc", "noaccent", "unlimited"], &["", "", "", "words", "lines", "json"]];
    groups.map(|group| *rng.choice(group).unwrap()).join(" ")
}

/// Two strings, of which the second is mostly parts of the first. Long ones reach the other methods.
fn strings(rng: &mut Rng, is_json: bool) -> [String; 2] {
    let mut pool = if is_json { ELEMENTS } else { &PIECES[..*rng.choice(&[2, 10, PIECES.len()]).unwrap()] }.to_vec();
    if !is_json && rng.u8(..8) == 0 {
        pool.extend([*rng.choice(CORRECTED_PIECES).unwrap(); 3]);
    }
    let longest = if rng.u8(..20) == 0 { 700 } else { 40 };
    let first: Vec<_> = (0..rng.usize(..longest)).map(|_| *rng.choice(&pool).unwrap()).collect();
    let (mut second, mut is_kept, run) = (Vec::new(), false, rng.usize(2..longest / 3));
    for &piece in &first {
        is_kept ^= rng.usize(..run) == 0;
        if is_kept {
            second.push(if rng.u8(..50) == 0 { *rng.choice(&pool).unwrap() } else { piece });
        }
    }
    [first, second].map(|pieces| if is_json { format!("[{}]", pieces.join(", ")) } else { pieces.concat() })
}

fn saved(rng: &mut Rng, string: &str) -> Value {
    match rng.u8(..30) {
        0..3 => Value::Blob(string.into()),
        3 => Value::Blob(utf16(string, u16::to_le_bytes)),
        4 => Value::Text([string.as_bytes(), b"\xE9"].concat()),
        5 => rng.usize(..800).into(),
        6 => Value::Null,
        _ => string.into(),
    }
}

fn arguments(rng: &mut Rng, function: &Function, strings: &[String; 2], options: &str) -> Row {
    let value = |&arg: &&str| match arg {
        "text" | "a" | "x" => saved(rng, &strings[0]),
        "pat" | "b" => saved(rng, &strings[1]),
        "dna" => random_text(rng, "ACGTUacgtNRy-", strings[0].len()).into(),
        "f" | "fa" | "fb" => (*rng.choice(&[1, 2, 3, 5, 9, 30, 1000]).unwrap()).into(),
        "open" | "close" => random_text(rng, "<>«", 2).into(),
        "cutoff" => Value::Real(rng.f64()),
        "options" => options.into(),
        _ => unreachable!("{arg}"),
    };
    function.args.iter().map(value).collect()
}

/// Another correction: of equally good embeddings with four segments or more, another one may be shown.
fn is_other_tie(old: &Db, new: &Db, function: &Function, arguments: &[Value], options: &str) -> bool {
    let sql = "SELECT count(*), min(text_pos), max(text_pos + text_len) FROM seg_segments(?, ?, 9999, ?)";
    let window = |db: &Db| db.row(sql, &[&arguments[..2], &[options.replace("html", "").into()]].concat());
    ["seg_segments", "seg_highlight"].contains(&function.name)
        && window(old) == window(new)
        && window(new)[0].count() >= 4
}

/// And of equally good solutions for a long pair. An `f` of 1,000 bounds nothing here.
fn is_other_solution(db: &Db, function: &Function, arguments: &[Value], before: &[Row], now: &[Row]) -> bool {
    let shared = |rows: &[Row]| (rows.len(), rows.iter().map(|row| row[5].count()).sum::<usize>());
    function.name == "seg_lcs_segments"
        && shared(before) == shared(now)
        && db.value("SELECT ?3 = 1000 AND seg_length(?1) * seg_length(?2) > 256 * 256", arguments) == true.into()
}

#[test]
#[ignore = "needs the last release"]
fn seeded_queries_agree_but_for_the_listed_corrections() {
    let (old, new) = (with_the_release(Connection::open_in_memory().unwrap()), Db::open());
    let (mut rng, mut corrected) = (Rng::with_seed(1), [0; CORRECTIONS.len()]);
    for function in Function::of_the_paper().filter(|function| function.required > 0) {
        let mut answers = 0;
        for _ in 0..6000 {
            let count = rng.usize(function.required..function.args.len() + 3).min(function.args.len());
            let options =
                if function.args[..count].contains(&"options") { options(&mut rng, function) } else { String::new() };
            let strings = strings(&mut rng, options.contains("json"));
            let arguments = arguments(&mut rng, function, &strings, &options);
            let sql = function.select(&format!("{}({})", function.name, vec!["?"; count].join(", ")));
            let Ok(before) = old.try_rows(&sql, &arguments) else { continue };
            let now = new.rows(&sql, &arguments);
            answers += usize::from(before.first().is_some_and(|row| row[0] != Value::Null));
            if now != before
                && !is_other_solution(&new, function, &arguments, &before, &now)
                && !is_other_tie(&old, &new, function, &arguments, &options)
            {
                let applies = |correction: &Correction| {
                    options.contains(correction.option)
                        && correction.characters.chars().any(|character| strings.concat().contains(character))
                };
                assert!(CORRECTIONS.iter().any(applies), "{sql} with {arguments:?}\nwas {before:?}\nis  {now:?}");
                (0..CORRECTIONS.len()).for_each(|i| corrected[i] += usize::from(applies(&CORRECTIONS[i])));
            }
        }
        assert!(answers > 1000, "{} was hardly tested", function.name);
    }
    assert!(!corrected.contains(&0), "a listed correction changes nothing: {corrected:?}");
}

#[test]
#[ignore = "needs the last release"]
fn every_column_and_every_key_of_debug_is_still_there() {
    let (old, new) = (with_the_release(Connection::open_in_memory().unwrap()), Db::open());
    for table in Function::of_the_paper().filter(|function| function.is_table()) {
        let sql = format!("SELECT name, type, hidden FROM pragma_table_xinfo('{}')", table.name);
        assert_eq!(new.rows(&sql, &[]), old.rows(&sql, &[]));
    }
    let keys = "SELECT fullkey, type FROM json_tree(seg_debug())";
    assert!(old.rows(keys, &[]).iter().all(|key| new.rows(keys, &[]).contains(key)));
}

const STORED: [&str; 9] = [
    "seg_embed(a, b, 3, 'smartcase')",
    "min_segments(a, b, 'noaccent')",
    "seg_span(a, b, 4)",
    "iif(min_segments(a, b) < 4, seg_highlight(a, b, '[', ']'), '')",
    "seg_highlight(a, 'aba', '[', ']', 'nocase html')",
    "seg_lcs(a, b, 3, 'lines')",
    "seg_lcs_indep(a, b, 2, 3)",
    "seg_similarity(a, b, 3, 'words nocase', 0.3)",
    "seg_length(a, 'words')",
];

/// A database in which the release has stored each of [`STORED`] for these rows, in a column and in an index.
fn filled_by_the_release(path: &Path, rows: impl Iterator<Item = [String; 2]>) -> Db {
    let old = with_the_release(Connection::open(path).unwrap());
    let numbered = || STORED.iter().enumerate();
    let columns: String = numbered().map(|(i, call)| format!(", c{i} AS ({call}) STORED")).collect();
    let indexes: String = numbered().map(|(i, call)| format!("CREATE INDEX i{i} ON t({call});")).collect();
    old.execute_batch(&format!("BEGIN; CREATE TABLE t(a, b{columns}); {indexes}")).unwrap();
    rows.for_each(|row| drop(old.rows("INSERT INTO t(a, b) VALUES (?, ?)", &row.map(Value::from))));
    old.execute_batch("COMMIT").unwrap();
    Db::on(Connection::open(path).unwrap())
}

fn stale_columns(db: &Db) -> usize {
    let differences: Vec<_> = STORED.iter().enumerate().map(|(i, call)| format!("c{i} IS NOT {call}")).collect();
    db.value(&format!("SELECT count(*) FROM t WHERE {}", differences.join(" OR ")), &[]).count()
}

#[test]
#[ignore = "needs the last release"]
fn a_database_that_the_release_filled_is_intact() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(2));
    let is_untouched = |row: &[String; 2]| CORRECTED_PIECES.iter().all(|piece| !row.concat().contains(piece));
    let rows = std::iter::repeat_with(|| strings(&mut rng, false)).filter(is_untouched).take(2000);
    let db = filled_by_the_release(&folder.path().join("old.db"), rows);
    db.check(&[("PRAGMA integrity_check", "'ok'"), ("count(*) FROM t", "2000")]);
    assert_eq!(stale_columns(&db), 0);
}

#[test]
#[ignore = "needs the last release"]
fn the_upgrade_steps_mend_what_a_correction_left_stale() {
    let folder = tempfile::tempdir().unwrap();
    let rows = CORRECTED_PIECES.iter().map(|piece| [format!("x {piece}"), "x ab ǰ".to_owned()]);
    let db = filled_by_the_release(&folder.path().join("old.db"), rows);
    assert_ne!(db.rows("PRAGMA integrity_check", &[]), [["ok".into()]]);
    assert!(stale_columns(&db) > 0);
    db.execute_batch("REINDEX; UPDATE t SET a = a").unwrap();
    db.check(&[("PRAGMA integrity_check", "'ok'")]);
    assert_eq!(stale_columns(&db), 0);
}
