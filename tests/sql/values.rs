//! What each kind of SQL value means as an argument.

use crate::support::{Db, FUNCTIONS, Function, Value, check, utf16};

#[test]
fn null_in_any_argument_gives_null_or_no_rows() {
    let db = Db::open();
    for function in FUNCTIONS {
        let nothing = if function.is_table() { vec![] } else { vec![vec![Value::Null]] };
        assert_ne!(db.rows(&function.query(&[]), &[]), nothing, "{}", function.name);
        for arg in function.args {
            let sql = function.query(&[(arg, "NULL")]);
            assert_eq!(db.rows(&sql, &[]), nothing, "{sql}");
        }
    }
}

#[test]
fn optional_arguments_may_be_left_out() {
    let db = Db::open();
    for function in FUNCTIONS {
        for count in function.required..function.args.len() {
            let sql = function.select(&function.call_with(count, &[]));
            assert_eq!(db.rows(&sql, &[]), db.rows(&function.query(&[]), &[]), "{sql}");
        }
    }
}

#[test]
fn a_symbol_of_text_is_a_code_point() {
    check(&[
        ("seg_length('aé東😀'), seg_length('e\u{301}'), seg_length('👨\u{200D}👩')", "4, 2, 3"),
        ("seg_embed('e\u{301}', 'e', 1), seg_embed('é', 'e', 1), seg_embed('A', 'a', 1)", "1, 0, 0"),
        // Code points that agree in their low byte, or in their low 16 bits.
        ("seg_lcs('a', char(0x161), 1), seg_lcs(char(0xF600), char(0x1F600), 1)", "0, 0"),
    ]);
}

#[test]
fn each_stray_byte_is_its_windows_1252_character() {
    let db = Db::open();
    let c1 = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ".chars();
    for (byte, character) in (0x80..=0xFF).zip(c1.chain('\u{A0}'..='ÿ')) {
        let params = [Value::Text(vec![b'<', byte, b'>']), format!("<{character}>").into()];
        let row = db.row("SELECT min_segments(?1, ?2), min_segments(?2, ?1), seg_lcs(?1, ?2, 1)", &params);
        assert_eq!(row, [1.into(), 1.into(), 3.into()], "{params:?}");
    }
}

#[test]
fn malformed_sequences_are_read_a_byte_at_a_time() {
    check(&[
        // Cut short, overlong, a surrogate, beyond U+10FFFF, and valid beside invalid.
        ("seg_length(CAST(x'E282' AS TEXT)), min_segments(CAST(x'E282' AS TEXT), 'â‚')", "2, 1"),
        ("seg_length(CAST(x'C0AF' AS TEXT)), seg_embed(CAST(x'C0AF' AS TEXT), '/', 1)", "2, 0"),
        ("seg_length(CAST(x'EDA080' AS TEXT)), seg_length(CAST(x'F4908080' AS TEXT))", "3, 4"),
        ("min_segments(CAST(x'C3A9E9C3A9' AS TEXT), 'ééé')", "1"),
        // A stray byte of the pattern does not match inside a whole character.
        ("seg_embed('é', CAST(x'A9' AS TEXT), 1), seg_embed('é', CAST(x'C3' AS TEXT), 1)", "0, 0"),
    ]);
}

#[test]
fn a_number_is_the_text_that_instr_sees() {
    let db = Db::open();
    for number in ["0", "-12", "9223372036854775807", "1.0", "0.1", "-2.5e-7", "1e100"] {
        let text = format!("CAST({number} AS TEXT)");
        for function in Function::taking("options") {
            for role in ["first", "second"] {
                let rows = |sql| db.rows(&function.query(&[(role, sql), ("first", &text), ("second", &text)]), &[]);
                assert_eq!(rows(number), rows(&text), "{} of {number}", function.name);
            }
        }
    }
}

#[test]
fn two_blobs_are_bytes() {
    check(&[
        ("seg_length(x'C3A9'), seg_length(x'EFBBBF61'), seg_length(x'FFFE6100')", "2, 4, 4"),
        ("seg_embed(x'E9', x'C3A9', 2), seg_embed(x'C3A9', x'A9', 1), seg_embed(x'FFFE6100', x'FE', 1)", "0, 1, 1"),
        ("* FROM seg_segments(x'00FF80C3A9', x'FFA9')", "1, 2, 1, 1, 1, 1, x'FF'; 2, 5, 1, 2, 1, 1, x'A9'"),
        ("seg_embed(x'C3A9', x'A9', 1, ''), seg_embed(x'C3A9', x'A9', 1, 'unlimited')", "1, 1"),
        ("seg_highlight(x'00FF', x'FF', '[', ']')", "x'005BFF5D'"),
    ]);
}

#[test]
fn a_blob_beside_text_or_with_a_text_option_is_text() {
    check(&[
        ("seg_lcs(x'C3A9', 'é', 1), seg_lcs('é', x'C3A9', 1), seg_lcs(x'E9', x'C3A9', 1, 'nfc')", "1, 1, 1"),
        ("seg_embed(x'C3A9', x'A9', 1, 'nfc'), seg_length(x'C3A9', 'nfc'), seg_embed(x'3132', 12, 1)", "0, 1, 1"),
        // Each side's positions are in its own unit.
        ("* FROM seg_segments(CAST('éé東' AS BLOB), 'é東')", "1, 3, 5, 1, 2, 2, x'C3A9E69DB1'"),
        ("* FROM seg_lcs_segments('éé東', CAST('_é東' AS BLOB), 1)", "1, 2, 2, 2, 5, 2, 'é東'"),
    ]);
}

#[test]
fn a_byte_order_mark_picks_the_encoding_and_is_not_a_symbol() {
    let db = Db::open();
    let files = [
        ("\u{FEFF}a😀é".into(), [5, 6]),
        (utf16("a😀é", u16::to_le_bytes), [5, 6]),
        (utf16("a😀é", u16::to_be_bytes), [5, 6]),
    ];
    for (bytes, place) in files {
        let file = [Value::Blob(bytes)];
        let row =
            db.row("SELECT seg_length(?1, 'nfc'), min_segments('a😀é', ?1), seg_similarity(?1, 'a😀é', 1)", &file);
        assert_eq!(row, [3.into(), 1.into(), Value::Real(1.0)], "{file:?}");
        assert_eq!(db.row("SELECT text_pos, text_len FROM seg_segments(?1, '😀é')", &file), place.map(Value::from));
    }
    db.check(&[
        ("seg_length(x'EFBBBF', 'nfc'), seg_length(x'FFFE', 'nfc'), seg_length(x'FEFF', 'lines')", "0, 0, 0"),
        // An odd last byte and a lone surrogate do not hide what is around them.
        ("min_segments(x'FFFE6100620063', 'ab'), min_segments(x'FFFE610000D86200', 'ab')", "1, 2"),
    ]);
}

#[test]
fn the_empty_pattern_embeds_everywhere_and_has_no_rows() {
    let db = Db::open();
    for (text, pat, options) in
        [("'abc'", "''", "''"), ("''", "''", "'nocase'"), ("x'00'", "x''", "''"), ("'a'", "' , '", "'words'")]
            .into_iter()
            .chain([("'a'", "''", "'lines'"), ("'[1]'", "'[]'", "'json'")])
    {
        db.check(&[
            (&format!("seg_embed({text}, {pat}, 1, {options}), min_segments({text}, {pat}, {options})"), "1, 1"),
            (&format!("seg_span({text}, {pat}, 1, {options})"), "0"),
            (&format!("seg_highlight({text}, {pat}, '[', ']', {options})"), text),
            (&format!("* FROM seg_segments({text}, {pat}, 1, {options})"), ""),
            (&format!("* FROM seg_matches({text}, {pat}, 1, {options})"), ""),
            (&format!("* FROM seg_lcs_segments({text}, {pat}, 1, {options})"), ""),
        ]);
    }
}

#[test]
fn a_whole_number_of_any_type_and_size_is_a_bound() {
    let db = Db::open();
    let large = ["4294967296", "4294967297", "9223372036854775807", "'9223372036854775807'", "1e18"];
    for function in ["f", "fa"].into_iter().flat_map(Function::taking) {
        let rows = |f| db.rows(&function.query(&[("first", "'a_b_c_d'"), ("bound", f)]), &[]);
        assert_ne!(rows("3"), rows("4"), "{}", function.name);
        for (spelling, plain) in [("3.0", "3"), ("'3'", "3"), ("4.0", "4"), ("'4'", "4")] {
            assert_eq!(rows(spelling), rows(plain), "{} at {spelling}", function.name);
        }
        for f in large {
            assert_eq!(rows(f), rows("4"), "{} at {f}", function.name);
        }
    }
}

#[test]
fn utf16_databases_give_the_same_answers() {
    let inputs = [
        ("'Amélie 😀 東京'", "'é😀京'", "''"),
        ("'ab' || char(0) || 'cd'", "'abcd'", "''"),
        ("20240517", "202417", "'unlimited'"),
        ("'Mu\u{308}ller, İzmir'", "'müller izmir'", "'words, NOCASE'"),
        ("x'C3A900FF'", "x'A9FF'", "''"),
        ("x'C3A962C3A9'", "'éé'", "''"),
        ("'ébé'", "x'FFFEE900E900'", "'nfc'"),
        ("'[\"é\",2,3]'", "'[\"é\",3]'", "'json'"),
    ];
    let utf8 = Db::open();
    for encoding in ["UTF-16le", "UTF-16be"] {
        let db = Db::with(&format!("PRAGMA encoding = '{encoding}'; CREATE TABLE t(x)"));
        db.check(&[("PRAGMA encoding", &format!("'{encoding}'")), ("seg_revcomp('aaCG')", "'CGtt'")]);
        for function in Function::taking("options") {
            for (first, second, options) in inputs {
                let sql =
                    function.query(&[("first", first), ("second", second), ("bound", "'3'"), ("options", options)]);
                assert_eq!(db.rows(&sql, &[]), utf8.rows(&sql, &[]), "{sql} in {encoding}");
            }
        }
    }
}
