//! What each option means.

use unicode_segmentation::UnicodeSegmentation;

use crate::support::{Db, Function, Value, check, rounds};

/// Asserts which pairs are the same symbols under `options`, and which are not.
#[track_caller]
fn check_equality(options: &str, equal: &[(&str, &str)], different: &[(&str, &str)]) {
    let db = Db::open();
    let sql = "SELECT seg_similarity(?1, ?2, 1, ?3) = 1, seg_embed(?1, ?2, 1, ?3) AND seg_embed(?2, ?1, 1, ?3)";
    let mut wrong = Vec::new();
    for (pairs, right) in [(equal, true), (different, false)] {
        let holds =
            |a: &str, b: &str| db.row(sql, &[a.into(), b.into(), options.into()]) == [right.into(), right.into()];
        wrong.extend(pairs.iter().filter(|(a, b)| !holds(a, b)).map(|pair| (pair, right)));
    }
    assert!(wrong.is_empty(), "under {options:?}, equality should be: {wrong:?}");
}

#[test]
fn options_are_words_in_any_case_between_spaces_or_commas() {
    let db = Db::open();
    for options in ["nocase noaccent", "NoAccent,NOCASE", " nocase ,, noaccent, ", "nfc nocase noaccent unlimited"] {
        db.check(&[(&format!("seg_embed('É', 'e', 1, '{options}')"), "1")]);
    }
    db.check(&[("seg_embed('E', 'e', 1, ''), seg_embed('E', 'e', 1, ' , ')", "0, 0")]);
}

#[test]
fn nfc_makes_canonical_spellings_equal() {
    let equal = [
        ("ü", "u\u{308}"),
        ("\u{212B}\u{2126}", "ÅΩ"),
        ("q\u{307}\u{323}", "q\u{323}\u{307}"),
        ("ệ", "e\u{302}\u{323}"),
        ("한글", "\u{1112}\u{1161}\u{11AB}\u{1100}\u{1173}\u{11AF}"),
        ("が", "か\u{3099}"),
        ("\u{958}", "\u{915}\u{93C}"),
        ("\u{F900}", "\u{8C48}"),
    ];
    check_equality("nfc", &equal, &[("ü", "u"), ("a", "A"), ("ﬁ", "fi"), ("²", "2"), ("Ａ", "A")]);
    check_equality("", &[], &equal);
}

#[test]
fn every_other_text_option_implies_nfc() {
    for options in ["nocase", "noaccent", "words", "lines", "json"] {
        check_equality(options, &[("[\"üが\"]", "[\"u\u{308}か\u{3099}\"]")], &[]);
    }
    check(&[("seg_embed('Üa', 'U\u{308}a', 1, 'smartcase'), seg_embed('u\u{308}', 'ü', 1, 'smartcase')", "1, 1")]);
    check_equality("unlimited", &[], &[("ü", "u\u{308}")]);
}

#[test]
fn nocase_is_simple_folding_and_dotted_i() {
    let equal = [
        ("ABCXYZ", "abcxyz"),
        ("ÉЖΣΣ", "éжσς"),
        ("İ", "i"),
        ("I\u{307}", "i"),
        ("ß", "ẞ"),
        ("\u{212A}ſµ", "ksμ"),
        ("ǅ", "ǆ"),
        ("𐐀", "𐐨"),
    ];
    let different =
        [("ß", "ss"), ("ı", "i"), ("ﬁ", "fi"), ("é", "e"), ("@", "`"), ("[", "{"), ("_", "\x7F"), ("1", "\x11")];
    check_equality("nocase", &equal, &different);
    check(&[("seg_length('ßİŉ', 'nocase')", "3")]);
}

#[test]
fn smartcase_is_nocase_until_the_pattern_has_a_capital() {
    check(&[
        ("seg_embed('README', 'read', 1, 'smartcase'), seg_embed('README', 'Read', 1, 'smartcase')", "1, 0"),
        ("seg_embed('ReadMe', 'Read', 1, 'smartcase'), seg_embed('readme', 'Read', 1, 'smartcase')", "1, 0"),
        ("seg_embed('ÉTÉ', 'été', 1, 'smartcase'), seg_embed('été', 'Été', 1, 'smartcase')", "1, 0"),
        ("seg_embed('A_1東', 'a_1東', 1, 'smartcase'), seg_embed('été', x'C974E9', 1, 'smartcase')", "1, 0"),
        ("seg_embed('Été', 'Ete', 1, 'smartcase noaccent'), seg_embed('été', 'Ete', 1, 'smartcase noaccent')", "1, 0"),
        ("seg_highlight('ReadMe', 'me', '[', ']', 'smartcase')", "'Read[Me]'"),
        ("text_pos FROM seg_matches('ab Ab AB', 'Ab', 1, 'smartcase words')", "4"),
    ]);
}

#[test]
fn noaccent_ignores_diacritics_of_latin_greek_and_cyrillic_alone() {
    let equal = [
        ("éèêëçñåệ", "eeeecnae"),
        ("øłđØŁĐħ", "oldOLDh"),
        ("άϊῶ", "αιω"),
        ("ёй", "еи"),
        ("q\u{307}\u{323}x\u{301}", "qx"),
    ];
    let different = [("が", "か"), ("か\u{3099}", "か"), ("कु", "क"), ("กิ", "ก"), ("한", "하"), ("É", "e"), ("≠", "=")];
    check_equality("noaccent", &equal, &different);
}

#[test]
fn a_mark_belongs_to_its_letters_segment() {
    check(&[
        ("text_pos, text_len, symbols FROM seg_segments('cafe\u{301}s', 'cafe', 1, 'noaccent')", "1, 5, 4"),
        ("seg_highlight('q\u{323}\u{307}x', 'q', '[', ']', 'noaccent')", "'[q\u{323}\u{307}]x'"),
        ("seg_highlight('q\u{323}\u{307}x', 'x', '[', ']', 'noaccent')", "'q\u{323}\u{307}[x]'"),
    ]);
}

#[test]
fn a_word_is_a_run_of_letters_digits_and_marks() {
    check(&[
        ("seg_length('one, two--three_4 x5', 'words'), seg_length(' .,! ', 'words')", "5, 0"),
        ("seg_length('naïve q\u{307}q привет हिन्दी 한국어', 'words'), seg_length('a😀b', 'words')", "5, 2"),
        (
            "seg_length('東京タワーへ', 'words'), seg_length('abc東京def', 'words'), seg_length('ไทย', 'words')",
            "6, 4, 3",
        ),
        ("seg_embed('the cathedral', 'cat', 9, 'words'), seg_embed('The cat', 'the', 1, 'words')", "0, 0"),
        ("* FROM seg_segments('(one,  two) three!', ' one two.', 1, 'words')", "1, 2, 9, 2, 7, 2, 'one,  two'"),
        ("seg_span('a long way round', 'a round', 2, 'words')", "4"),
    ]);
}

#[test]
fn under_punctuation_each_other_grapheme_but_white_space_is_a_symbol() {
    let db = Db::open();
    for symbols in [
        &["it", "'", "s", "_", "5", ".", "00", "€", ".", ".", "."][..],
        &["九", "点", "，", "é", "。", "\0", "x"],
        &["👨\u{200D}👩\u{200D}👧", "👍🏽", "❤\u{FE0F}", "#\u{FE0F}\u{20E3}", "7\u{20E3}", "a"],
        &["🇫🇷", "🇩🇪", "🇺", "-\u{301}", "+\u{200D}", "😀"],
    ] {
        for between in ["", " ", "\t\u{A0}\u{200E}\r\n"] {
            // A word between each two symbols of the second input makes each of them a block of its own.
            let text = symbols.join(between);
            let sql = "SELECT segment FROM seg_lcs_segments(?, ?, 99, 'words punctuation')";
            let found = db.rows(sql, &[text.as_str().into(), symbols.join(" other ").into()]);
            assert_eq!(found.iter().map(|row| row[0].text()).collect::<Vec<_>>(), symbols, "{text:?}");
            assert_eq!(db.value("SELECT seg_length(?, 'words punctuation')", &[text.into()]).count(), symbols.len());
        }
    }
    let equal = [("a+b", " a + b\n"), ("har\u{AD}bour!", "harbour !"), ("≠", "=\u{338}")];
    check_equality("words punctuation", &equal, &[("a+b", "a-b"), ("a, b", "a b"), ("👍", "👍🏽"), ("“a”", "\"a\"")]);
    check_equality("words punctuation loose nocase", &[("“Wait…”", "\"wait...\"")], &[]);
    db.check(&[("seg_similarity('b, a', ',a b', 1, 'words punctuation sortwords')", "1.0")]);
    for options in ["punctuation", "lines punctuation", "dna punctuation"] {
        db.failure("SELECT seg_length('a', ?)", &[options.into()]).assert_mentions(&["'punctuation' needs 'words'"]);
    }
}

#[test]
fn punctuation_is_divided_as_an_independent_segmenter_divides_it() {
    let (db, mut rng) = (Db::open(), fastrand::Rng::with_seed(5));
    let is_visible = |ch: char| !ch.is_whitespace() && ch != '\u{200D}';
    for _ in 0..rounds(3000) {
        let text = crate::support::random_text(
            &mut rng,
            ".#， \n\0🇫🇷👩🚀❤🏽\u{200D}\u{200D}\u{FE0F}\u{20E3}\u{301}\u{93E}",
            10,
        );
        let right = text.graphemes(true).filter(|grapheme| grapheme.chars().any(is_visible)).count();
        let symbols = db.value("SELECT seg_length(?, 'words punctuation')", &[text.as_str().into()]);
        assert_eq!(symbols.count(), right, "{}", text.escape_unicode());
    }
}

#[test]
fn a_line_ends_at_lf_crlf_or_cr() {
    let equal = [("a\nb", "a\r\nb"), ("a\nb", "a\rb"), ("a\nb", "a\nb\n"), ("a\n\nb\r", "a\r\r\nb\r\n")];
    let different = [("a\nb", "a\n\nb"), ("a\n", "a\n\n"), ("a", "a "), ("a\n\rb", "a\nb"), ("a\u{2028}b", "a\nb")];
    check_equality("lines", &equal, &different);
    check_equality("lines nocase noaccent", &[("Été\nB", "ete\r\nb")], &[]);
    check(&[
        ("seg_length('', 'lines'), seg_length('\n', 'lines'), seg_length('\r\n\r\n', 'lines')", "0, 1, 2"),
        ("text_pos, symbols FROM seg_segments('x\r\na\r\nb\r\ny', 'a\nb', 1, 'lines')", "4, 2"),
    ]);
}

#[test]
fn json_elements_are_compared_by_value() {
    let equal = [
        ("[1, 100, 0.5]", "[1.0,1e2,5e-1]"),
        (r#"["a/é😀"]"#, r#"["\u0061\/\u00e9\ud83d\ude00"]"#),
        (r#"[{"a":1,"b":[2.0]}]"#, r#" [ { "b" : [2], "a" : 1 } ] "#),
    ];
    let different = [
        ("[1]", r#"["1"]"#),
        ("[1]", "[true]"),
        ("[null]", r#"["null"]"#),
        ("[[]]", "[{}]"),
        ("[[1,2]]", "[[2,1]]"),
        ("[[1,2]]", "[[12]]"),
        (r#"[["a","b"]]"#, r#"[["a\",\"b"]]"#),
        (r#"["a"]"#, r#"["A"]"#),
        ("[9007199254740993]", "[9007199254740992]"),
    ];
    check_equality("json", &equal, &different);
    check_equality("json nocase noaccent", &[(r#"["Été"]"#, r#"["ete"]"#)], &[]);
}

#[test]
fn json_positions_are_element_numbers_and_segments_are_arrays() {
    check(&[
        (
            r#"text_pos, text_len, pat_pos, pat_len, json(segment) FROM seg_segments('["é", [2], 3, null]', '[[2],3]', 1, 'json')"#,
            "2, 2, 1, 2, '[[2],3]'",
        ),
        (
            "text_pos, text_len, json(excerpt) FROM seg_matches('[0, 10, 20, 30]', '[10,30]', 2, 'json')",
            "2, 3, '[10,20,30]'",
        ),
        (
            "min_segments(json_group_array(column1), json_array('a', 'c'), 'json') FROM (VALUES ('a'), ('b'), ('c'))",
            "2",
        ),
        ("seg_length(CAST('[1,[2,3]]' AS BLOB), 'json'), seg_length('[]', 'json')", "2, 0"),
    ]);
}

#[test]
fn html_escapes_the_text_and_leaves_the_markers() {
    let db = Db::open();
    let sql = "SELECT seg_highlight(?1, ?2, '<a b=\"&\">', '</a>', 'html nocase')";
    let marked = db.value(sql, &["&<>\"'É&<>\"'".into(), "é&<>\"'".into()]);
    let escaped = "&amp;&lt;&gt;&quot;&#39;";
    assert_eq!(marked.text().replace("&#x27;", "&#39;"), format!("{escaped}<a b=\"&\">É{escaped}</a>"));
    db.check(&[("seg_highlight('<a>', 'a', '<b>', '</b>')", "'<<b>a</b>>'")]);
}

#[test]
fn unlimited_changes_no_answer() {
    let db = Db::open();
    for function in Function::taking("options") {
        assert_eq!(db.rows(&function.query(&[("options", "'unlimited'")]), &[]), db.rows(&function.query(&[]), &[]));
    }
}

/// No symbol of the second input is in the first but for its last three, so any collision would show.
fn check_alphabet_of(size: usize) {
    let db = Db::open();
    for (options, separator) in [("words", " "), ("lines", "\n"), ("json", ",")] {
        let [a, b] = [0..size, size - 3..2 * size].map(|numbers| {
            let list = numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(separator);
            Value::from(if options == "json" { format!("[{list}]") } else { list })
        });
        let row = db.row(
            "SELECT seg_length(?1, ?3), seg_lcs(?1, ?2, 5, ?3), min_segments(?1, ?1, ?3)",
            &[a, b, options.into()],
        );
        assert_eq!(row, [size.into(), 3.into(), 1.into()], "{size} {options}");
    }
}

#[test]
fn symbols_stay_distinct_where_the_alphabet_outgrows_a_byte_or_two() {
    [127, 128, 129, 254, 255, 256, 257, rounds(66_000)].into_iter().for_each(check_alphabet_of);
}

#[test]
#[ignore = "heavy"]
fn millions_of_symbols_stay_distinct() {
    check_alphabet_of(2_000_000);
}

#[test]
fn characters_stay_distinct_where_the_alphabet_outgrows_a_byte() {
    let db = Db::open();
    for size in [254, 255, 256, 257, 600] {
        let [pat, other] = ['一', '怀'].map(|first| (first..).take(size).collect::<String>());
        let text = format!("{other}{}{other}{}", &pat[..300], &pat[300..]);
        let sql = "SELECT min_segments(?1, ?2), seg_lcs(?1, ?2, 2), seg_lcs(?2, ?3, 9), seg_embed(?3, ?2, 999)";
        assert_eq!(db.row(sql, &[text.into(), pat.into(), other.into()]), [2, size, 0, 0].map(Value::from));
    }
}

#[test]
fn invisible_characters_do_not_split_words_and_a_keycap_is_none() {
    check(&[
        ("seg_length('har' || char(173) || 'bour', 'words')", "1"),
        ("seg_similarity('har' || char(173) || 'bour', 'harbour', 1, 'words')", "1.0"),
        ("seg_length('of' || char(8204) || 'fice', 'words'), seg_length('1' || char(65039, 8419), 'words')", "1, 0"),
    ]);
}

#[test]
fn a_letter_whose_capital_has_no_composed_form_equals_that_capital() {
    check_equality("nocase", &[("ǰ", "J\u{30C}"), ("ẖ", "H\u{331}"), ("ΐ", "Ι\u{308}\u{301}")], &[("ǰ", "J")]);
}

#[test]
fn loose_hides_typography_but_not_case() {
    let equal = [
        ("Don’t “go”", "Don't \"go\""),
        ("the ﬁnal oﬀer", "the final offer"),
        ("Diyarbakır", "Diyarbakir"),
        ("Ａ１ ｶﾞ", "A1 ガ"),
        ("a–b—c−d\u{A0}e", "a-b-c-d e"),
        ("co\u{AD}op\u{200B}", "coop"),
        ("Æsop œuvre Straße café", "AEsop oeuvre Strasse cafe"),
        ("كَتَبَ שָׁלוֹם", "كتب שלום"),
    ];
    check_equality("loose", &equal, &[("a", "A"), ("が", "か"), ("a b", "ab")]);
    check_equality("noaccent", &[], &equal);
    check(&[
        ("seg_embed('Don’t Look', 'don''t look', 1, 'loose nocase')", "1"),
        ("seg_embed('Diyarbakır', 'diyarbakir', 1, 'loose nocase')", "1"),
    ]);
}

#[test]
fn loose_keeps_positions_where_a_character_becomes_several_symbols_or_none() {
    check(&[
        (
            "text_pos, text_len, symbols, segment FROM seg_segments('a ﬁ\u{AD}ne', 'fine', 1, 'loose')",
            "3, 4, 4, 'ﬁ\u{AD}ne'",
        ),
        ("text_pos, text_len, symbols FROM seg_segments('oﬃce', 'fic', 1, 'loose')", "2, 2, 3"),
        ("seg_highlight('Straße', 'ase', '[', ']', 'loose')", "'Str[aß][e]'"),
    ]);
}

#[test]
fn nospace_skips_white_space_and_under_lines_only_within_a_line() {
    check_equality("nospace", &[(" a\tb\r\n\u{A0}c", "abc")], &[("a-b", "ab")]);
    check_equality(
        "lines nospace",
        &[("  a + b ", "a+b"), ("a\n \nb", "a\n\nb")],
        &[("a + b", "a - b"), ("a\nb", "ab")],
    );
    check(&[("text_pos, segment FROM seg_segments(' a b  c', 'bc', 1, 'nospace')", "4, 'b  c'")]);
}

#[test]
fn sortwords_compares_the_sorted_words_joined_by_spaces() {
    check(&[("seg_similarity('Ferrante, Ilaria', 'ilaria ferrante', 1, 'sortwords nocase')", "1.0")]);
    let (db, mut rng) = (Db::open(), fastrand::Rng::with_seed(4));
    let sorted = |text: &str| {
        let plain = text.to_lowercase().replace('é', "e").replace('ß', "ss").replace('\u{AD}', "");
        let mut words: Vec<_> = plain.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        words.sort_unstable();
        Value::from(words.join(" "))
    };
    for _ in 0..rounds(500) {
        let [a, b] = [0; 2].map(|_| crate::support::random_text(&mut rng, "abeAÉß\u{AD}  ,", 14));
        let sql = "SELECT seg_similarity(?1, ?2, 2, 'sortwords nocase loose') = seg_similarity(?3, ?4, 2)";
        assert_eq!(db.value(sql, &[a.as_str().into(), b.as_str().into(), sorted(&a), sorted(&b)]), 1.into(), "{a} {b}");
    }
}
