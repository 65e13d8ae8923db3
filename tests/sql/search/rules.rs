//! Which rows match, what is marked in them, and how large the inputs may be.

use crate::support::{Db, Value, check, repository};

/// Asserts what is marked in each text for the query beside it, and that it scores exactly if something is.
#[track_caller]
pub fn check_marks(options: &str, cases: &[(&str, &str)]) {
    let db = Db::open();
    for &(query, marked) in cases {
        let text = marked.replace(['[', ']'], "");
        let row = db.row(
            "SELECT seg_score_highlight(?1, ?2, '[', ']', ?3), seg_score(?1, ?2, ?3) > 0",
            &[text.as_str().into(), query.into(), options.into()],
        );
        assert_eq!(row, [marked.into(), (marked != text).into()], "{query}");
    }
}

#[test]
fn every_term_must_match_in_any_order() {
    check(&[
        ("seg_score('net/queues.py', 'queue net') > 0", "1"),
        ("seg_score('net/queues.py', 'net ') = seg_score('net/queues.py', 'net')", "1"),
        (
            "seg_score('net/queues.py', 'net queue') = seg_score('net/queues.py', ' net' || char(9, 160) || 'queue')",
            "1",
        ),
        ("seg_score('net/queues.py', 'queue zebra')", "0.0"),
        ("seg_score('a b c d e f', 'a b c d e z'), seg_score('', 'a')", "0.0, 0.0"),
    ]);
    check_marks("", &[("decoder json", "[json]/[decoder].py"), ("deco coder", "[decoder].py"), ("json z", "json.py")]);
}

#[test]
fn with_no_terms_every_row_matches() {
    check(&[
        ("seg_score('a', ''), seg_score('a', ' '), seg_score('', ''), seg_score('é', char(173))", "1.0, 1.0, 1.0, 1.0"),
        ("seg_score_highlight('a<b', ' ', '[', ']', 'html')", "'a&lt;b'"),
    ]);
}

#[test]
fn a_piece_begins_at_a_word_or_in_one_already_entered() {
    check_marks(
        "",
        &[
            ("nls", "[n]ew_[l]ist_[s]tore"),
            ("cfgldr", "[c]on[f]i[g]_[l]oa[d]e[r]"),
            ("xpr2", "[X]ML[P]arser[R]ev[2]"),
            ("cat", "icon/sand/stub.rs"),
            ("ketio", "web/soc[ket]_[io].js"),
            ("cdtb", "icon/sand/stub.rs"),
        ],
    );
}

#[test]
fn a_word_may_be_misspelt_and_a_longer_term_in_pieces_may_hold_one_typo() {
    check_marks(
        "",
        &[
            ("harbuor", "[harbour].md"),
            ("harbpur", "[harbour].md"),
            ("harrbour", "[harbour].md"),
            ("garbour", "[harbour].md"),
            ("garbpur", "[harbour].md"),
            ("garbpux", "harbour.md"),
            ("nesessery", "[necessary]"),
            ("nesasery", "necessary"),
            ("nesesery", "[necessary]"),
            ("mesessery", "necessary"),
            ("hzrb", "harbour.md"),
            ("newxlist", "[new_list].c"),
            // The one liberty is spent on the middle of the word.
            ("bpurs", "harbours"),
        ],
    );
    check_marks("notypos", &[("harbuor", "harbour.md"), ("hrbr", "[h]a[rb]ou[r].md")]);
    check(&[("seg_score('harbour.md', 'harbuor') BETWEEN 1e-9 AND seg_score('harbuor.md', 'harbuor') - 1e-9", "1")]);
}

#[test]
fn under_notypos_a_capital_makes_case_count_in_its_own_term() {
    check_marks("notypos", &[("Read me", "read [Read] [ME]"), ("Read", "read"), ("Éco", "eco [Eco]"), ("Жук", "жук")]);
    for options in ["", "notypos nocase"] {
        check_marks(options, &[("Read", "[read]"), ("Жук", "[жук]")]);
    }
}

#[test]
fn f_bounds_the_pieces_of_each_term() {
    check_marks("f=1 notypos", &[("nls", "new_list_store"), ("new store", "[new]_list_[store]"), ("ab", "a_b/cr[ab]")]);
    check_marks("f=2", &[("nls", "new_list_store"), ("ab", "[a]_[b]_crab")]);
    check_marks("f=3", &[("nls", "[n]ew_[l]ist_[s]tore")]);
    Db::open().failure("SELECT seg_score('a', 'a', 'f=0')", &[]).assert_mentions(&["seg_score", "from 1 to"]);
    Db::open().failure("SELECT seg_score('a', 'a', 'words')", &[]).assert_mentions(&["'words'", "notypos"]);
}

#[test]
fn a_backslash_equals_a_slash() {
    check(&[
        (r"seg_score('net/queues.py', 'net\queues') = seg_score('net/queues.py', 'net/queues')", "1"),
        (r"seg_score('net\queues.py', 't/q') = seg_score('net/queues.py', 't/q')", "1"),
    ]);
    check_marks("", &[("net/q", r"[net\q]ueues.py")]);
}

#[test]
fn a_query_and_options_that_change_from_row_to_row_are_followed() {
    check(&[(
        "SELECT seg_score('harbour', column1, column2) > 0
         FROM (VALUES ('harbuor', ''), ('harbuor', 'notypos'), ('harb', 'notypos'), ('z', 'notypos'), ('harbuor', ''))",
        "1; 0; 1; 0; 1",
    )]);
}

#[test]
fn a_score_is_shared_only_between_calls_with_the_same_arguments() {
    let select = |list: &str| {
        let rows = "('a/harbour'), ('zzz'), ('harbuor'), ('harbuor'), (NULL), ('Harb')";
        Db::open().rows(&format!("WITH t(path) AS (VALUES {rows}) SELECT {list} FROM t"), &[])
    };
    let calls = ["path, 'harbour'", "path, 'harb'", "path, 'harbour', 'notypos'", "'a/' || path, 'harbour'"];
    let twice = [calls, calls].concat().iter().map(|call| format!("seg_score({call})")).collect::<Vec<_>>();
    let together = select(&twice.join(", "));
    for (index, call) in twice.iter().enumerate() {
        assert_eq!(together.iter().map(|row| vec![row[index].clone()]).collect::<Vec<_>>(), select(call), "{call}");
    }
}

#[test]
fn no_index_can_store_a_score() {
    let db = Db::with("CREATE TABLE t(path)");
    for call in ["seg_score(path, 'a')", "seg_score_highlight(path, 'a', '[', ']')"] {
        db.failure(&format!("CREATE INDEX i ON t({call})"), &[]).assert_mentions(&["non-deterministic"]);
    }
}

#[test]
fn a_score_is_what_the_manual_works_out() {
    let manual = std::fs::read_to_string(repository().join("docs/search.md")).unwrap();
    let price = |what: &str| -> f64 {
        let line = manual.lines().find(|line| line.starts_with(&format!("| {what}"))).expect(what);
        line.trim_end_matches([' ', '|']).rsplit(' ').next().unwrap().parse().unwrap()
    };
    // The name has 8 letters and the text 24, so that, counted from 8, they have doubled once and twice.
    let lengths = price("Each doubling of the name") + 2.0 * price("Each doubling of the text");
    let (later, close) = ("A later word of the name", true);
    let cases: [(&str, bool, &[&str]); 26] = [
        ("fox", close, &[]),
        ("fo", close, &["A term ends inside"]),
        ("jump", close, &[later]),
        ("quick", close, &["The first word of a folder", "A term ends in a folder"]),
        ("brown", close, &["A later word of a folder", "A term ends in a folder"]),
        ("ump", close, &["The middle of a word", later]),
        ("fxjp", close, &["In an abbreviation, past only", "At the very next word", "In an abbreviation, past other"]),
        ("foxjmp", close, &["At the very next word", "In the same word, past only"]),
        ("foxjup", !close, &["At the very next word", "In the same word, past other"]),
        ("foxerb", !close, &["Far off, at any", later]),
        ("foxmp", !close, &["Far off, at any", "Far off, in the middle", later]),
        ("foxjamp", !close, &["Any typo in a term in pieces", "At the very next word"]),
        ("foxx", close, &["In a misspelt word, an extra or missing"]),
        ("fxo", close, &["Two neighbours swapped"]),
        ("jup", close, &["Another missing letter", later]),
        ("foxa", close, &["An extra vowel"]),
        ("foxz", close, &["Another extra letter"]),
        ("fax", close, &["One vowel for another"]),
        ("fog", !close, &["Another wrong letter"]),
        ("box", !close, &["Another wrong letter", "On top, for"]),
        (
            "qukc",
            !close,
            &["A missing vowel", "Two neighbours", "The first word of a folder", "A term ends in a folder"],
        ),
        ("Fox", close, &["A typed capital"]),
        ("fox!", close, &["The punctuation of a term"]),
        ("jump fox", close, &[later, "A term begins before"]),
        ("fox fox", close, &["A term begins before", "A term of `n` characters repeats"]),
        ("bworn", close, &["Two letters exchanged", "A later word of a folder", "A term ends in a folder"]),
    ];
    let db = Db::open();
    let check = |call: &str, points: f64, is_close: bool| {
        let expected = f64::from(u8::from(is_close)) / 2.0 + 25.0 / (50.0 + lengths + points);
        assert_eq!(db.value(&format!("SELECT {call}"), &[]), Value::Real(expected), "{call}");
    };
    for (query, is_close, items) in cases {
        let points = items.iter().map(|item| price(item)).sum();
        check(&format!("seg_score('quick-brown/fox_jump.erb', '{query}')"), points, is_close);
    }
    check(
        "seg_score('quick-brown/fo_x_jum.erb', 'foj')",
        price("At the very next") + price("Each short") + price("A term ends inside"),
        close,
    );
    check("seg_score('quick-brown/Fox_jump.erb', 'fox')", price("A small letter"), close);
    check("seg_score('quick-brown/12x_jump.erb', '1۲')", price("A character lies on another"), close);
    let third_field = "seg_score(json_array('a', 'b', 'quick-brown/fox_jump.erb'), 'fox', 'json')";
    check(third_field, price("A term lies in the second") + price("Each field further"), close);
}

#[test]
fn a_long_query_is_answered_or_refused_with_its_cause() {
    let db = Db::open();
    let (long, many) = ("ab".repeat(5000), "ab ".repeat(3333));
    let score = "SELECT seg_score(?1, ?2) > 0";
    assert_eq!(db.value(score, &["ab/ab.rs".into(), long.as_str().into()]), false.into());
    assert_eq!(db.value(score, &["ab/ab.rs".into(), many.as_str().into()]), true.into());
    let marked = db.value("SELECT seg_score_highlight('x ' || ?1, ?1, '[', ']')", &[long[..200].into()]);
    assert_eq!(marked.text(), format!("x [{}]", &long[..200]));

    for query in [&long, &many] {
        let refusal = db.failure(score, &["ab ".repeat(300_000).into(), query.as_str().into()]);
        refusal.assert_mentions(&["over the work limit", "query has", "unlimited"]);
    }
    db.failure(score, &["a".into(), "a".repeat(65_537).into()]).assert_mentions(&["query has more than 65536"]);
}

#[test]
fn the_best_place_in_a_long_text_is_found() {
    let filler = "the noodle and the ladle. ".repeat(2000);
    let text = format!("{filler}é needle {filler}");
    let marked = Db::open().value("SELECT seg_score_highlight(?1, 'needle', '[', ']')", &[text.as_str().into()]);
    assert_eq!(marked.text(), text.replace("needle", "[needle]"));
}
