//! The paper's examples, and its reduction from episode matching.

use fastrand::Rng;

use crate::oracle::definitions::Embeddings;
use crate::support::{Db, HUGE, Shell, Value, check, random_text, rounds};

#[test]
fn the_examples_have_the_papers_values() {
    check(&[
        ("seg_lcs('abcabbac', 'bcbcbbca', column1) FROM (VALUES (1), (2), (3))", "3; 4; 5"),
        ("min_segments('baacababbabcaacaabcba', 'abbabaca')", "2"),
        ("seg_lcs('abcxdexf', 'abycdef', 2)", "4"),
        ("seg_lcs_indep('abcxdexf', 'abycdef', 2, 2), seg_lcs_indep('abcxdexf', 'abycdef', 3, 2)", "5, 6"),
        ("seg_lcs('abac', 'acbc', 2), seg_lcs_indep('abac', 'acbc', 2, 2)", "2, 3"),
    ]);
}

#[test]
fn the_shell_gives_the_same_values() {
    let script = "SELECT seg_lcs('abcabbac', 'bcbcbbca', 3), min_segments('baacababbabcaacaabcba', 'abbabaca');
                  SELECT text_pos, segment FROM seg_segments('ab____ab_cd', 'abcd');";
    assert_eq!(Shell::new().run(script), "5|2\n7|ab\n10|cd\n");
}

#[test]
fn tempting_shortcuts_are_not_taken() {
    check(&[
        // The printed pseudocode gives 0 for equal strings.
        ("seg_lcs('abc', 'abc', 1), seg_lcs('a', 'a', 2)", "3, 1"),
        // Its condition for two segments has no position to test in a text of one symbol.
        ("seg_embed('a', 'a', 2), seg_embed('a', 'b', 2)", "1, 0"),
        // A common prefix cannot be stripped.
        ("seg_lcs('xabc', 'xyabc', 1)", "3"),
        // The answer is not concave in f, so a penalty per segment cannot find it.
        ("seg_lcs('bbbaccca', 'cacacbba', column1) FROM (VALUES (1), (2), (3), (4))", "3; 3; 4; 4"),
    ]);
}

fn reduce(text: &str, pat: &str) -> [Value; 2] {
    let n = text.len();
    let spread: String = text.chars().map(|bit| format!("{bit}$$")).collect();
    let padding = "$".repeat(2 * n);
    [
        format!("{}$${spread}{}", "$0".repeat(2 * n - 2), "0$".repeat(2 * n - 2)).into(),
        format!("{padding}{pat}{padding}").into(),
    ]
}

#[test]
fn the_example_of_the_reduction_needs_13_segments() {
    assert_eq!(Db::open().value("SELECT min_segments(?1, ?2)", &reduce("0101", "00")).count(), 13);
}

#[test]
fn the_shortest_episode_decides_the_segments_of_the_reduction() {
    let (db, mut rng) = (Db::open(), Rng::with_seed(2));
    for round in 0..rounds(300) {
        let n = if round % 4 == 0 { rng.usize(12..60) } else { rng.usize(2..12) };
        let m = rng.usize(1..=n / 2);
        let (text, pat) = (random_text(&mut rng, "01", n), random_text(&mut rng, "01", m));
        let episode =
            db.value("SELECT seg_span(?1, ?2, ?3)", &[text.as_str().into(), pat.as_str().into(), HUGE.into()]);
        if n < 12 {
            assert_eq!(episode, Embeddings::new(text.as_bytes(), pat.as_bytes()).span(HUGE).into(), "{text} {pat}");
        }
        let segments = (episode != Value::Null).then(|| 3 * n + m + episode.count() - 4);
        assert_eq!(db.value("SELECT min_segments(?1, ?2)", &reduce(&text, &pat)), segments.into(), "{text} {pat}");
    }
}
