//! Positions are what `substr` takes on the user's own value, whatever it holds and whatever the options.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{Db, HUGE, Value, check, rounds, utf16};

const OPTIONS: &[&str] =
    &["", "nfc", "nocase", "noaccent", "nocase noaccent", "words", "words nocase noaccent", "lines", "lines nocase"];

/// Composed and decomposed accents, lone marks, Hangul, Greek, Turkish, CJK, emoji and separators.
const CHARACTERS: &str = "aeE<é\u{301}\u{323}\u{344}ệ\u{212B}한\u{1112}\u{1161}\u{11AB}ΣςΐİıIß東がか\u{3099}\u{958}\
                          😀\u{200D}\u{FE0F}\u{FEFF} ,\r\n";

const STRAY_BYTES: &[&[u8]] = &[b"\xE9", b"\xA9", b"\x80", b"\x93", b"\xC3", b"\xE2\x82", b"\xF0\x9F", b"\xED\xA0\x80"];

fn piece() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![
        6 => select(CHARACTERS.chars().collect::<Vec<_>>()).prop_map(|character| character.to_string().into_bytes()),
        1 => select(STRAY_BYTES).prop_map(<[u8]>::to_vec),
    ]
}

fn stored(bytes: Vec<u8>, form: u8) -> Value {
    match form {
        0 => Value::Blob(bytes),
        1 => Value::Blob(utf16(&String::from_utf8_lossy(&bytes), u16::to_le_bytes)),
        2 => Value::Blob(utf16(&String::from_utf8_lossy(&bytes), u16::to_be_bytes)),
        _ => Value::Text(bytes),
    }
}

/// A text, and a pattern made of some of its pieces so that most pairs have rows.
fn pair() -> impl Strategy<Value = [Value; 2]> {
    let pieces = prop::collection::vec((piece(), prop::bool::weighted(0.7)), 0..14);
    (pieces, 0..8u8, 0..8u8).prop_map(|(pieces, text_form, pat_form)| {
        let text = pieces.iter().flat_map(|(piece, _)| piece.clone()).collect();
        let pat = pieces.iter().filter(|(_, kept)| *kept).flat_map(|(piece, _)| piece.clone()).collect();
        [stored(text, text_form), stored(pat, pat_form)]
    })
}

thread_local! {
    static DB: Db = Db::open();
}

proptest! {
    #![proptest_config(Config {
        cases: rounds(4000) as u32,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn substr_at_a_rows_position_is_its_segment([text, pat] in pair(), options in select(OPTIONS)) {
        let params = [text, pat, HUGE.into(), options.into()];
        for sql in [
            "SELECT substr(?1, text_pos, text_len), segment, text_len FROM seg_segments(?1, ?2, ?3, ?4)",
            "SELECT substr(?1, text_pos, text_len), excerpt, text_len FROM seg_matches(?1, ?2, ?3, ?4)",
            "SELECT substr(?1, a_pos, a_len), segment, a_len FROM seg_lcs_segments(?1, ?2, ?3, ?4)",
            "SELECT substr(?2, a_pos, a_len), segment, a_len FROM seg_lcs_segments(?2, ?1, 2, ?4)",
        ] {
            for row in DB.with(|db| db.rows(sql, &params)) {
                prop_assert_eq!(&row[0], &row[1], "{}", sql);
                prop_assert!(row[2].count() > 0 || options.contains("lines"), "only a line can be empty");
            }
        }
    }

    #[test]
    fn rows_add_up_to_the_scalars([text, pat] in pair(), options in select(OPTIONS), f in 1..5usize) {
        let params = [text, pat, f.into(), options.into()];
        for sql in [
            "SELECT seg_lcs(?1, ?2, ?3, ?4), ifnull(sum(symbols), 0) FROM seg_lcs_segments(?1, ?2, ?3, ?4)",
            "SELECT ifnull(min_segments(?1, ?2, ?4), 1), max(count(*), 1) FROM seg_segments(?1, ?2, 99, ?4)",
            "SELECT ifnull(seg_span(?1, ?2, ?3, ?4), 0) > 0, count(*) > 0 FROM seg_matches(?1, ?2, ?3, ?4)",
            "SELECT seg_embed(?1, ?2, ?3, ?4), ifnull(min_segments(?1, ?2, ?4) <= ?3, 0)",
        ] {
            let row = DB.with(|db| db.row(sql, &params));
            prop_assert_eq!(&row[0], &row[1], "{}", sql);
        }
    }

    #[test]
    fn highlighting_adds_markers_and_nothing_else([text, pat] in pair(), options in select(OPTIONS)) {
        let text = Value::Text(text.bytes().iter().copied().filter(|byte| !b"{}".contains(byte)).collect());
        let sql = "SELECT seg_highlight(?1, ?2, '{', '}', ?3)";
        let marked = DB.with(|db| db.value(sql, &[text.clone(), pat, options.into()]));
        let (markers, rest): (Vec<u8>, Vec<u8>) = marked.bytes().iter().partition(|byte| b"{}".contains(byte));
        prop_assert_eq!(Value::Text(rest), text);
        prop_assert_eq!(b"{}".repeat(markers.len() / 2), markers);
    }
}

#[test]
fn a_row_widens_to_the_stray_bytes_that_substr_counts_as_one() {
    // In Windows-1252 this is `é”x`. `substr` takes the first two bytes for one character.
    let text = "CAST(x'E99478' AS TEXT)";
    check(&[
        (&format!("text_pos, text_len, symbols, segment FROM seg_segments({text}, 'é')"), r"1, 1, 1, '\xE9\x94'"),
        (&format!("text_pos, text_len, symbols, segment FROM seg_segments({text}, '”x')"), r"1, 2, 2, '\xE9\x94x'"),
        (&format!("text_pos, text_len FROM seg_segments({text}, 'x')"), "2, 1"),
        (&format!("pat_pos, pat_len FROM seg_segments('é”_x', {text})"), "1, 1; 2, 1"),
    ]);
}

#[test]
fn positions_count_on_past_a_nul_as_instr_does() {
    let text = "'é' || char(0) || '東' || char(0) || 'x'";
    check(&[(&format!("text_pos, instr({text}, 'x') FROM seg_segments({text}, 'X', 1, 'nocase')"), "5, 5")]);
}
