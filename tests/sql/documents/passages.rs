//! `seg_passages` against its definition.

use std::ops::Range;

use fastrand::Rng;

use super::ALPHABETS;
use crate::support::{Db, Value, check, dna, rounds};

/// Each passage's symbols in `a`, and its first place in `b`.
fn by_definition(a: &[u8], b: &[u8], least: usize) -> Vec<[Range<usize>; 2]> {
    let stretches = (0..a.len()).flat_map(|start| (start + least..=a.len()).map(move |end| start..end));
    let placed = |run: Range<usize>| {
        let at = b.windows(run.len()).position(|window| *window == a[run.clone()])?;
        Some([run.clone(), at..at + run.len()])
    };
    let found: Vec<_> = stretches.filter_map(placed).collect();
    let lies_inside = |x: &Range<usize>, y: &Range<usize>| x != y && y.start <= x.start && x.end <= y.end;
    found.iter().filter(|[run, _]| !found.iter().any(|[other, _]| lies_inside(run, other))).cloned().collect()
}

#[test]
fn every_column_meets_the_definition_under_every_unit() {
    let (db, rng) = (Db::open(), &mut Rng::with_seed(1));
    for alphabet in ALPHABETS {
        for _ in 0..rounds(150) {
            let (lens, least) = ([rng.usize(..24), rng.usize(..24)], rng.usize(1..6));
            let [a, b] = alphabet.pair(rng, lens);
            let params = [a.value.clone(), b.value.clone(), least.into(), alphabet.options.into()];
            let rows =
                db.rows("SELECT *, segment IS substr(?1, a_pos, a_len) FROM seg_passages(?1, ?2, ?3, ?4)", &params);
            let got: Vec<_> =
                rows.iter().map(|row| [a.covered(&row[1], &row[2]), b.covered(&row[3], &row[4])]).collect();
            assert_eq!(got, by_definition(&a.symbols, &b.symbols, least), "{params:?}");
            for (index, (row, [run, _])) in rows.iter().zip(&got).enumerate() {
                let new =
                    run.clone().filter(|at| !got[..index].iter().any(|[earlier, _]| earlier.contains(at))).count();
                assert_eq!(
                    [0, 5, 6, 8].map(|column| row[column].count()),
                    [index + 1, run.len(), new, 1],
                    "{params:?}"
                );
            }
        }
    }
}

#[test]
fn passages_may_change_places_overlap_and_repeat() {
    check(&[
        (
            "segment FROM seg_passages('one two three. four five six.', 'four five six. one two three.', 3, 'words')",
            "'one two three'; 'four five six'",
        ),
        ("a_pos, symbols, new_symbols FROM seg_passages('abcde', 'abcd_bcde', 3)", "1, 4, 4; 2, 4, 1"),
        ("a_pos, b_pos FROM seg_passages('ab-ab', '_ab_ab', 2)", "1, 2; 4, 2"),
        (
            "a_pos, b_pos, segment FROM seg_passages('[1, 2, 3]', '[3, 1.0, 2]', 1, 'json')",
            "1, 2, '[1, 2]'; 3, 1, '[3]'",
        ),
        ("count(*) FROM seg_passages('abc', 'abc', 9223372036854775807)", "0"),
    ]);
    Db::open().failure("SELECT * FROM seg_passages('a', 'a', 0)", &[]).assert_mentions(&["least", "at least 1"]);
}

/// Which input is numbered first depends on which one stays from row to row, and large alphabets are numbered twice.
#[test]
fn a_join_gives_the_rows_of_single_calls() {
    let rng = &mut Rng::with_seed(2);
    let db = Db::with("CREATE TABLE t(text)");
    for (words, len) in [(600, 900), (5, 40), (600, 30), (300, 700)] {
        let text: String = (0..len).map(|_| format!("w{} ", rng.usize(..words))).collect();
        db.rows("INSERT INTO t VALUES (?1)", &[text.into()]);
    }
    let joined = db.rows("SELECT p.* FROM t x CROSS JOIN t y, seg_passages(x.text, y.text, 1, 'words') p", &[]);
    let single = |pair: &Vec<Value>| Db::open().rows("SELECT * FROM seg_passages(?1, ?2, 1, 'words')", pair);
    let pairs = db.rows("SELECT x.text, y.text FROM t x CROSS JOIN t y", &[]);
    assert!(joined.len() > 1000 && joined == pairs.iter().flat_map(single).collect::<Vec<_>>());
}

#[test]
#[ignore = "heavy"]
fn two_texts_of_10_mb_fit_the_limits_however_they_repeat() {
    const LEN: usize = 10_000_000;
    let (db, genome) = (Db::open(), dna(1, LEN));
    let swapped = format!("{}{}", &genome[LEN / 3..], &genome[..LEN / 3]);
    // Every stretch of 8 bases occurs in so much random DNA.
    for (a, b, least) in
        [(genome.clone(), swapped, 20), ("ab".repeat(LEN / 2), "ba".repeat(LEN / 2), 20), (genome, dna(2, LEN), 8)]
    {
        let copied =
            db.value("SELECT sum(new_symbols) FROM seg_passages(?1, ?2, ?3)", &[a.into(), b.into(), least.into()]);
        assert_eq!(copied.count(), LEN);
    }
}

#[test]
#[ignore = "needs Debian's common licences"]
fn much_of_the_lgpl_is_copied_from_the_gpl() {
    let files = ["LGPL-2.1", "GPL-2"]
        .map(|name| std::fs::read_to_string(format!("/usr/share/common-licenses/{name}")).unwrap());
    let [a, b] = files.each_ref().map(|text| {
        let words = text.split(|ch: char| !ch.is_alphanumeric()).filter(|word| !word.is_empty());
        words.map(str::to_lowercase).collect::<Vec<_>>()
    });
    let in_b: std::collections::HashSet<_> = b.windows(12).collect();
    let mut is_copied = vec![false; a.len()];
    for (start, _) in a.windows(12).enumerate().filter(|(_, run)| in_b.contains(run)) {
        is_copied[start..start + 12].fill(true);
    }
    let right = is_copied.iter().filter(|&&is_copied| is_copied).count();
    let sql = "SELECT sum(new_symbols) FROM seg_passages(?1, ?2, 12, 'words nocase')";
    assert_eq!(Db::open().value(sql, &files.map(Value::from)).count(), right);
    assert_eq!((100.0 * right as f64 / a.len() as f64).round(), 44.0);
}
