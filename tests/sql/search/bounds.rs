//! The index never bounds a row below its score, and so gives the rows and scores of the scalar function.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;

use crate::support::{Db, Value, rounds};

const WORDS: &str = "of the a ice map with main list test occur letter queue config loader receive harbour separate \
    necessary accommodation Store HTTPServer readMe 12 2024 c++ かめら カメラ 도서관 돗자리 إذن اذن ۱۲ café 東京";

fn text(rng: &mut Rng, words: &[&str]) -> String {
    let part = |rng: &mut Rng| [*rng.choice(words).unwrap(), rng.choice([" ", " ", "/", "/", "_", ".", ""]).unwrap()];
    let mut parts: Vec<_> = (0..rng.usize(1..6)).flat_map(|_| part(rng)).collect();
    parts.pop();
    parts.concat()
}

/// One or two words, glued or apart, with up to three slips, or else a whole row.
fn typed(rng: &mut Rng, words: &[&str], rows: &[String]) -> String {
    let term = |rng: &mut Rng| {
        let mut letters: Vec<char> =
            (0..1 + rng.usize(..4) / 3).flat_map(|_| rng.choice(words).unwrap().chars()).collect();
        for _ in 0..rng.usize(..=3.min(letters.len() / 2)) {
            let (at, other) =
                (rng.usize(..letters.len()), rng.choice("aecsrt.Aㄷ돗".chars().collect::<Vec<_>>()).unwrap());
            match rng.usize(..7) {
                0 => letters[at] = other,
                1 => letters.insert(at, other),
                2 => letters.insert(at, letters[at]),
                3 => letters.swap(at, at.saturating_sub(1)),
                5 => letters.swap(at, at.saturating_sub(2)),
                4 => letters.truncate(at.max(2)),
                _ => drop(letters.remove(at)),
            }
        }
        String::from_iter(letters)
    };
    match rng.usize(..20) {
        0 => rng.choice(rows).unwrap().to_lowercase(),
        1 => [term(rng), "a.".into()].concat().repeat(9),
        count => Vec::from_iter((0..1 + count / 14).map(|_| term(rng))).join(" "),
    }
}

/// A cutoff that equals a row's score loses the row if its bound is at all too low. So the scores are the cutoffs.
fn check_bounds(columns: &str, scored: &str, options: &str, seed: u64) {
    let (rng, words) = (&mut Rng::with_seed(seed), Vec::from_iter(WORDS.split(' ')));
    let db = Db::with(&format!("CREATE TABLE plain(a, b, c); CREATE VIRTUAL TABLE idx USING seg_index({columns})"));
    let rows: Vec<String> =
        (0..3 * 300).map(|at| text(rng, &words[..if at % 4 == 0 { words.len() } else { 24 }])).collect();
    for row in rows.chunks(3) {
        let values = row.iter().map(|text| if rng.usize(..10) == 0 { Value::Null } else { text.as_str().into() });
        db.rows("INSERT INTO plain VALUES (?, ?, ?)", &values.collect::<Vec<_>>());
    }
    db.execute_batch(&format!("INSERT INTO idx(rowid, {columns}) SELECT rowid, {columns} FROM plain")).unwrap();
    let mut matched = 0;
    for _ in 0..rounds(200) {
        let more = rng.choice(["", "", "", "", "notypos", "f=2", "nocase"]).unwrap();
        let params: [Value; 2] = [typed(rng, &words, &rows).into(), more.into()];
        let expected = db.rows(
            &format!(
                "SELECT rowid, seg_score({scored}, ?1, '{options} ' || ?2) AS score FROM plain
                 WHERE score > 0 ORDER BY score DESC, rowid"
            ),
            &params,
        );
        let of_index = "SELECT rowid, score FROM idx WHERE search = ?1 AND options = ?2";
        assert_eq!(db.rows(&format!("{of_index} ORDER BY score DESC, rowid"), &params), expected, "{params:?}");
        matched += usize::from(!expected.is_empty());
        for at in [0, 3, 10, 30].map(|most| rng.usize(..=most)).into_iter().filter(|&at| at < expected.len()) {
            let params = [&params[..], &expected[at][1..]].concat();
            let len = at + expected[at..].iter().take_while(|row| row[1] == expected[at][1]).count();
            let sql = format!("{of_index} AND score >= ?3 ORDER BY +score DESC, rowid");
            assert_eq!(db.rows(&sql, &params), expected[..len], "{params:?}");
        }
    }
    assert!(matched > rounds(200) / 3);
}

#[test]
fn on_one_column() {
    check_bounds("a", "a", "", 1);
}

#[test]
fn on_several_columns() {
    check_bounds("a, b, c", "json_array(a, b, c)", "json", 2);
}

/// The progress handler counts the instructions that SQLite runs, which grow with the rows that the index reads.
#[test]
fn a_cutoff_and_a_limit_each_leave_few_rows_to_read() {
    let mut db = Db::with(
        "CREATE VIRTUAL TABLE idx USING seg_index(name, about);
         WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000)
         INSERT INTO idx SELECT 'tool' || i, CASE WHEN i % 100 THEN 'Rich tools that help with essays' ELSE 'Plays chess' END FROM n",
    );
    let count = Arc::new(AtomicUsize::new(0));
    let counter = count.clone();
    db.progress_handler(10, Some(move || counter.fetch_add(1, Ordering::Relaxed) == usize::MAX)).unwrap();
    let [all, close, best] = ["", "AND score >= 0.5", "ORDER BY score DESC LIMIT 20"].map(|rest| {
        let rows = db.value(&format!("SELECT count(*) FROM (SELECT 1 FROM idx WHERE search = 'chess' {rest})"), &[]);
        (rows.count(), count.swap(0, Ordering::Relaxed))
    });
    assert_eq!([all.0, close.0, best.0], [3000, 30, 20]);
    assert!(close.1 < all.1 / 10 && best.1 < all.1 / 10, "{all:?}, {close:?}, {best:?}");
}
