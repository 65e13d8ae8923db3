//! `seg_text`. The detection of each language is tested in the library.

use encoding_rs::{GBK, KOI8_R, SHIFT_JIS, WINDOWS_1252};
use rusqlite::ErrorCode;
use rusqlite::limits::Limit;

use super::saved::every_way;
use crate::support::{Db, Value, check};

#[test]
fn a_file_gives_its_text_however_it_was_saved_and_in_any_database() {
    for database in ["UTF-8", "UTF-16le", "UTF-16be"] {
        let db = Db::with(&format!("PRAGMA encoding = '{database}'; CREATE TABLE t(x)"));
        for (text, legacy) in [
            ("Café crème\nnaïve “quotes” cost 5€\n", WINDOWS_1252),
            ("港口在一月的第二个星期结冰了，\n没有船能够离开。\n", GBK),
            ("港は一月の第二週に凍り、\n船は出られなくなった。\n", SHIFT_JIS),
            ("Гавань замёрзла во вторую неделю января,\nи ни один корабль не мог уйти.\n", KOI8_R),
        ] {
            for (right, file) in every_way(text, legacy) {
                assert_eq!(db.value("SELECT seg_text(?1)", &[Value::Blob(file)]), right.into(), "in {database}");
            }
        }
    }
}

#[test]
fn short_files_are_read_too() {
    check(&[
        ("seg_text(x'fffe68006100720062006f00750072002000690063006500')", "'harbour ice'"),
        ("seg_text(x'68006100720062006f00750072002000690063006500')", "'harbour ice'"),
        (
            "seg_text(x'b8dbbfdad4dad2bbd4c2b5c4b5dab6feb8f6d0c7c6dabde1b1f9c1cba3acc3bbd3d0b4acc4dcb9bbc0ebbfaaa1a3')",
            "'港口在一月的第二个星期结冰了，没有船能够离开。'",
        ),
        ("seg_text(x''), seg_text(x'efbbbf'), seg_text(x'fffe'), seg_text(x'a335')", "'', '', '', '£5'"),
    ]);
}

#[test]
fn text_comes_back_as_it_is_and_a_label_decides_for_a_blob() {
    check(&[
        (
            "seg_text(CAST(x'efbbbf61e9' AS TEXT)), seg_text('%PDF-', 'gbk'), seg_text(12)",
            "'\u{FEFF}a\\xE9', '%PDF-', '12'",
        ),
        ("seg_text(x'e9', 'latin1'), seg_text(x'e9', ' KOI8-R '), seg_text(x'e900', 'utf-16')", "'é', 'И', 'é'"),
        ("seg_text(x'636166e9', ''), seg_text(x'61', NULL), seg_text(NULL, 'nonsense')", "'café', NULL, NULL"),
    ]);
}

#[test]
fn what_is_not_text_is_an_error_that_names_the_cause() {
    let db = Db::open();
    for (arguments, cause) in [
        ("x'1f8b0800000000000003'", "value is a gzip file"),
        ("x'504b030414000600', 'utf-8'", "value is a zip file"),
        ("CAST('%PDF-1.7' AS BLOB)", "value is a PDF file"),
        ("x'89504e470d0a1a0a0000000d49484452'", "value is binary, since byte 9 is zero"),
        ("x'636166e9', 'utf-8'", "value is not valid UTF-8 at byte 4"),
        ("x'fffe610062'", "value is not valid UTF-16LE at byte 5"),
        ("'a', 'ebcdic'", "encoding must be a WHATWG label"),
    ] {
        db.failure(&format!("SELECT seg_text({arguments})"), &[]).assert_mentions(&["seg_text: ", cause]);
    }
}

#[test]
fn a_text_that_outgrows_the_length_limit_is_too_big() {
    let db = Db::open();
    db.set_limit(Limit::SQLITE_LIMIT_LENGTH, 1000).unwrap();
    let euros = |count| [Value::Blob(vec![0x80; count])];
    assert_eq!(db.value("SELECT length(seg_text(?1, 'cp1252'))", &euros(333)).count(), 333);
    assert_eq!(db.failure("SELECT seg_text(?1, 'cp1252')", &euros(334)).code, ErrorCode::TooBig);
}
