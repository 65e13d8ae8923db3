//! Values and messages cross the C boundary whole. Under valgrind these also show that nothing is misread or leaked.

use rusqlite::ErrorCode;
use rusqlite::limits::Limit;

use crate::support::{Db, Function, Value, check};

#[test]
fn a_percent_sign_in_a_message_is_not_a_format() {
    let db = Db::open();
    for function in Function::taking("f") {
        for arg in ["f", "options"] {
            db.failure(&function.query(&[(arg, "'%s%s%n%d%%'")]), &[]).assert_mentions(&["%s%s%n%d%%"]);
        }
    }
}

#[test]
fn a_nul_or_a_stray_byte_does_not_lose_a_message() {
    let db = Db::open();
    for function in Function::taking("options") {
        for word in [&b"bad\0word"[..], b"\0", b"bad\xFF\xC3"] {
            let failure = db.failure(&function.query(&[("options", "?1")]), &[Value::Text(word.into())]);
            failure.assert_mentions(&[function.name, "unlimited"]);
        }
    }
}

#[test]
fn a_long_bad_value_is_not_copied_into_the_message() {
    let db = Db::open();
    for function in Function::taking("f") {
        for arg in ["f", "options"] {
            let failure = db.failure(&function.query(&[(arg, "?1")]), &[format!("x{}", "é".repeat(50_000)).into()]);
            failure.assert_mentions(&[function.name]);
            assert!(failure.message.len() < 1000, "{} echoes {arg}", function.name);
        }
    }
}

#[test]
fn results_may_hold_nuls_and_stray_bytes() {
    let text = "CAST(x'6100FF0062' AS TEXT)";
    check(&[
        (&format!("seg_highlight({text}, 'ab', '[', ']')"), "'[a]\0\\xFF\0[b]'"),
        (&format!("segment, arg_text FROM seg_segments({text}, {text})"), "'a\0\\xFF\0b', 'a\0\\xFF\0b'"),
        (&format!("excerpt FROM seg_matches({text}, 'ab', 2)"), "'a\0\\xFF\0b'"),
    ]);
}

#[test]
fn an_empty_blob_is_empty_in_every_argument() {
    let db = Db::open();
    for function in Function::taking("options") {
        for arg in ["first", "second", "open", "close", "options"] {
            let rows = |empty| db.rows(&function.query(&[(arg, empty), ("options", "'nfc'")]), &[]);
            let expected = match (function.name, arg) {
                ("seg_highlight", "first") => vec![vec![Value::Blob(Vec::new())]],
                _ => rows("''"),
            };
            assert_eq!(rows("x''"), expected, "{} {arg}", function.name);
            assert_eq!(rows("zeroblob(0)"), expected, "{} {arg}", function.name);
        }
    }
    db.check(&[(
        "seg_revcomp(x''), seg_length(zeroblob(1000)), min_segments(zeroblob(9), zeroblob(4))",
        "x'', 1000, 1",
    )]);
}

#[test]
fn reading_an_argument_does_not_change_its_type() {
    let rows = "FROM (VALUES (x'3132', '2'), (12, 2.0), ('12', 2))";
    check(&[
        (
            &format!("seg_embed(column1, '1', column2), typeof(column1), typeof(column2) {rows}"),
            "1, 'blob', 'text'; 1, 'integer', 'real'; 1, 'text', 'integer'",
        ),
        (&format!("seg_lcs(column1, column1, column2) {rows}"), "2; 2; 2"),
    ]);
}

#[test]
fn a_scan_outlives_the_values_it_was_given() {
    // SQLite may reuse the memory of an argument as soon as the scan has started.
    let db = Db::with("CREATE TABLE t(text); INSERT INTO t VALUES (replace(printf('%.3000c', 'x'), 'x', 'a_b '))");
    let mut statement =
        db.prepare("SELECT excerpt FROM seg_matches((SELECT text || '' FROM t), 'a' || 'b', 2)").unwrap();
    let mut windows = 0;
    for excerpt in statement.query_map([], |row| row.get::<_, String>(0)).unwrap() {
        assert_eq!(excerpt.unwrap(), "a_b");
        db.rows("UPDATE t SET text = printf('%.12000c', 'z')", &[]);
        windows += 1;
    }
    assert_eq!(windows, 3000);
}

#[test]
fn a_result_past_the_connections_length_limit_is_too_big() {
    let db = Db::open();
    db.set_limit(Limit::SQLITE_LIMIT_LENGTH, 1000).unwrap();
    let sql = "SELECT length(seg_highlight(?1, '&', ?2, '', ?3))";
    assert_eq!(db.value(sql, &["&".repeat(900).into(), "x".repeat(100).into(), "".into()]).count(), 1000);
    for (marker, options) in [(101, ""), (0, "html")] {
        let failure = db.failure(sql, &["&".repeat(900).into(), "x".repeat(marker).into(), options.into()]);
        assert_eq!(failure.code, ErrorCode::TooBig, "{failure:?}");
    }
}
