//! `seg_diff` against `seg_lcs_segments`, and against the `diff` program.

use std::fs;
use std::process::Command;

use fastrand::Rng;

use super::ALPHABETS;
use crate::support::{Db, HUGE, Value, check, rounds, utf16};

#[test]
fn the_rows_are_the_blocks_and_all_that_lies_between() {
    let (db, rng) = (Db::open(), &mut Rng::with_seed(3));
    for alphabet in ALPHABETS {
        let can_slide = alphabet.options.starts_with("lines");
        for _ in 0..rounds(150) {
            let (lens, f) = ([rng.usize(..16), rng.usize(..16)], rng.choice([1, 2, 3, HUGE, HUGE]).unwrap());
            let inputs = alphabet.pair(rng, lens);
            let bound = if f == HUGE { String::new() } else { format!(" f={f}") };
            let [a, b] = inputs.each_ref().map(|input| input.value.clone());
            let params = [a, b, f.into(), alphabet.options.into(), format!("{}{bound}", alphabet.options).into()];
            let blocks = db.rows("SELECT a_pos, a_len, b_pos, b_len FROM seg_lcs_segments(?1, ?2, ?3, ?4)", &params);
            let mut blocks = blocks.iter().map(|row| [0, 1].map(|i| inputs[i].covered(&row[2 * i], &row[2 * i + 1])));

            let (mut ends, mut was_same, mut lacking) = ([0, 0], None, 0);
            for (index, row) in db.rows("SELECT * FROM seg_diff(?1, ?2, ?5)", &params).iter().enumerate() {
                let runs = [2, 4].map(|first| row[first].count() - 1..row[first].count() - 1 + row[first + 1].count());
                assert_eq!((row[0].count(), runs.each_ref().map(|run| run.start)), (index + 1, ends), "{params:?}");
                let is_same = row[1].text() == "same";
                assert_ne!(was_same.replace(is_same), Some(is_same), "{params:?}");
                match (row[1].text(), runs.each_ref().map(|run| run.is_empty())) {
                    ("same", _) => {
                        let [a, b] = [0, 1].map(|i| &inputs[i].symbols[runs[i].clone()]);
                        let block = blocks.next().unwrap_or_else(|| panic!("a row too many: {params:?}"));
                        assert!(a == b && !a.is_empty() && (can_slide || block == runs), "{params:?}");
                        // A hunk that slides keeps its size, so the two inputs stay out of step by the same amount.
                        assert_eq!(block[0].start + runs[1].start, block[1].start + runs[0].start, "{params:?}");
                        lacking += block[0].len() as isize - a.len() as isize;
                    }
                    ("removed", [false, true]) | ("added", [true, false]) | ("replaced", [false, false]) => {}
                    _ => panic!("{row:?} of {params:?}"),
                }
                for i in 0..2 {
                    let spans = &inputs[i].spans[runs[i].clone()];
                    let right = spans.first().zip(spans.last()).map_or("".into(), |(first, last)| {
                        let cut = [params[i].clone(), (first.start + 1).into(), (last.end - first.start).into()];
                        db.value("SELECT substr(?1, ?2, ?3)", &cut)
                    });
                    assert_eq!(row[6 + i], right, "{params:?}");
                }
                ends = runs.map(|run| run.end);
            }
            assert_eq!((ends, blocks.next(), lacking), (lens, None, 0), "{params:?}");
        }
    }
}

#[test]
fn lines_are_numbered_and_an_empty_side_names_its_next_line() {
    check(&[
        (
            "kind, a_first, a_count, b_first, b_count FROM seg_diff('a\nb\nc', 'a\nc\nd', 'lines')",
            "'same', 1, 1, 1, 1; 'removed', 2, 1, 2, 0; 'same', 3, 1, 2, 1; 'added', 4, 0, 3, 1",
        ),
        ("* FROM seg_diff('', 'a\n\n', 'lines')", "1, 'added', 1, 0, 1, 2, '', 'a\n'"),
        ("* FROM seg_diff('\n', '', 'lines')", "1, 'removed', 1, 1, 1, 0, '', ''"),
        ("* FROM seg_diff('', '')", ""),
        (
            "kind, a_text, b_text FROM seg_diff('[1, 2]', '[1.0]', 'json')",
            "'same', '[1]', '[1.0]'; 'removed', '[2]', ''",
        ),
    ]);
}

/// Each is a text in which `+` marks the lines that a person would call added. All could slide up or down.
const ADDED_BLOCKS: [&str; 6] = [
    "[|  {|    1|  },|+  {|+    2|+  },|  {|    3|  }|]|",
    "use a;||+#[test]|+fn new() {|+\tb();|+}|+|#[test]|fn old() {|\ta();|}",
    "class A {|    /**|     * One.|     */|    f() {}||+    /**|+     * Two.|+     */|+    g() {}|+|    /**|     * Three.|     */|}",
    "<ul>|+ <li>|+  é|+ </li>| <li>|  è| </li>|</ul>",
    "f() {|  if a {|    b|  }|+  if c {|+    b|+  }|}|f()",
    "Title||One.||+Two.|+|Three.",
];

#[test]
fn an_added_or_removed_block_is_shown_whole_however_the_text_is_saved() {
    let db = Db::open();
    let sql = "SELECT kind, a_first, b_first, a_count + b_count FROM seg_diff(?, ?, ?) WHERE kind != 'same'";
    for marked in ADDED_BLOCKS {
        let first = marked.split('|').position(|line| line.starts_with('+')).unwrap() + 1;
        let right = |kind: &str| [kind.into(), first.into(), first.into(), marked.matches('+').count().into()];
        for end in ["\n", "\r\n", "\r"] {
            let old = marked.split('|').filter(|line| !line.starts_with('+')).collect::<Vec<_>>().join(end);
            let new = marked.replace('+', "").replace('|', end);
            let with_mark = Value::Blob(format!("\u{FEFF}{new}").into());
            for new in [new.as_str().into(), with_mark, Value::Blob(utf16(&new, u16::to_be_bytes))] {
                for options in ["lines", "lines nospace nocase", "lines f=2"] {
                    assert_eq!(
                        db.row(sql, &[old.as_str().into(), new.clone(), options.into()]),
                        right("added"),
                        "{marked}"
                    );
                    assert_eq!(
                        db.row(sql, &[new.clone(), old.as_str().into(), options.into()]),
                        right("removed"),
                        "{marked}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_change_of_punctuation_or_of_one_chinese_character_is_a_row_of_its_own() {
    let changes =
        |a, b| format!("a_text, b_text FROM seg_diff('{a}', '{b}', 'words punctuation') WHERE kind != 'same'");
    check(&[
        (&changes("if x < y", "if x > y"), "'<', '>'"),
        (&changes("九点出发，周日停航。", "十点出发，周日停航。"), "'九', '十'"),
    ]);
}

#[test]
fn indentation_can_be_ignored_and_operators_still_count() {
    check(&[
        ("seg_similarity('  a + b ', 'a + b', 1, 'lines nospace')", "1.0"),
        ("seg_similarity('a + b', 'a - b', 1, 'lines nospace')", "0.0"),
        ("kind, a_text, b_text FROM seg_diff('  a + b ', 'a+b', 'lines nospace')", "'same', '  a + b ', 'a+b'"),
    ]);
}

/// Asserts that `seg_diff` removes and adds as many lines as `diff --minimal`, with and without white space.
fn check_against_the_program(db: &Db, texts: [String; 2]) {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a", "b"].map(|name| folder.path().join(name));
    paths.iter().zip(&texts).for_each(|(path, text)| fs::write(path, text).unwrap());
    let [a, b] = texts.map(Value::from);
    for (options, flags) in [("lines", &["--minimal"][..]), ("lines nospace", &["--minimal", "-w"])] {
        let listing =
            String::from_utf8(Command::new("diff").args(flags).args(&paths).output().unwrap().stdout).unwrap();
        let right = ['<', '>'].map(|sign| Value::from(listing.lines().filter(|line| line.starts_with(sign)).count()));
        let sql =
            "SELECT ifnull(sum(a_count), 0), ifnull(sum(b_count), 0) FROM seg_diff(?1, ?2, ?3) WHERE kind != 'same'";
        assert_eq!(db.row(sql, &[a.clone(), b.clone(), options.into()]), right, "{options}: {:.300}", a.text());
    }
}

#[test]
#[ignore = "needs GNU diff and Debian's common licences"]
fn as_few_lines_change_as_with_diff_minimal() {
    let (db, rng) = (Db::open(), &mut Rng::with_seed(4));
    for names in [["GPL-2", "GPL-3"], ["GPL-2", "LGPL-2.1"], ["GFDL-1.2", "GFDL-1.3"], ["MPL-1.1", "MPL-2.0"]] {
        let texts = names.map(|name| fs::read_to_string(format!("/usr/share/common-licenses/{name}")).unwrap());
        check_against_the_program(&db, texts);
    }
    let lines = ["}\n", "  }\n", "\n", " \t\n", "a + b\n", "a+b\n", "\ta - b\n", "\x0C\n"];
    for _ in 0..40 {
        check_against_the_program(
            &db,
            [0; 2].map(|_| (0..rng.usize(..80)).map(|_| rng.choice(lines).unwrap()).collect()),
        );
    }
}
