use icu_casemap::CaseMapper;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use proptest::prelude::*;
use proptest::sample::select;

use super::{Input, OPTIONS, for_all, inputs, model_letters, options, text};
use crate::algo::Budget;
use crate::text::buffers::append_ascii;
use crate::text::letters::Letters;
use crate::text::reader::Reader;
use crate::text::source::{Source, ascii_prefix};
use crate::text::unicode::{self, Decomposed};
use crate::text::{Options, Scope, Value, quoted};

fn letters(value: Value, words: &str) -> String {
    let (source, mut letters, budget) = (Source::new(value), Letters::default(), &mut Budget::default());
    let mode = options(words).mode(false);
    letters.restart(source.start);
    std::iter::from_fn(|| letters.next(&source, mode, budget).unwrap()).map(|letter| letter.ch).collect()
}

fn tokens(string: &str, words: &str) -> Vec<String> {
    let (source, mut reader, budget) = (Source::new(text(string)), Reader::default(), &mut Budget::default());
    let mut next = || reader.next_token(&source, options(words).mode(false), budget).unwrap().map(Vec::from);
    std::iter::from_fn(&mut next).map(|token| String::from_utf8(token).unwrap()).collect()
}

#[test]
fn any_bytes_are_read_as_utf8_with_windows_1252_for_the_rest() {
    let edges = [0x41, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC2];
    for first in 0..=255 {
        for (second, rest) in edges.iter().flat_map(|&second| edges.map(|rest| (second, rest))) {
            let input = Input { bytes: vec![first, second, rest, rest], blob: false };
            assert_eq!(letters(input.value(), ""), input.string(), "{input:x?}");
        }
    }
}

#[test]
fn broken_utf16_is_read_as_replacement_characters() {
    let bytes = b"\xFE\xFF\xD8\x3D\x00a\xDE\x00\xD8\x3D\xDE\x00\x00";
    assert_eq!(letters(Value { bytes, blob: true }, ""), "\u{FFFD}a\u{FFFD}😀\u{FFFD}");
}

#[test]
fn the_ascii_prefix_ends_at_the_first_other_byte() {
    for len in 0..200 {
        for at in 0..=len {
            let bytes: Vec<u8> = (0..len).map(|i| if i == at { 0x80 } else { 0x7F }).collect();
            assert_eq!(ascii_prefix(&bytes), at);
        }
    }
}

#[test]
fn a_run_of_ascii_is_folded_as_each_byte_would_be() {
    let ascii = Vec::from_iter(0..128);
    for run in (1..40).flat_map(|len| ascii.windows(len)) {
        let mut folded = b"KEPT".to_vec();
        append_ascii(&mut folded, run, true).unwrap();
        assert_eq!(folded, [b"KEPT", &run.to_ascii_lowercase()[..]].concat());
    }
}

#[test]
fn letters_agree_with_the_model() {
    for_all((inputs(), select(OPTIONS)), |(input, words)| {
        assert_eq!(letters(input.value(), words), String::from_iter(model_letters(&input.string(), words)));
    });
}

#[test]
fn every_character_normalises_as_in_icu_whether_composed_or_not() {
    let composed: String = ('\0'..=char::MAX).collect();
    let decomposed = DecomposingNormalizer::new_nfd().normalize(&composed);
    let expected = ComposingNormalizer::new_nfc().normalize(&composed);
    assert!(letters(text(&composed), "nfc") == expected);
    assert!(letters(text(&decomposed), "nfc") == expected);
}

#[test]
fn a_long_run_of_marks_is_ordered_as_in_icu() {
    for_all(prop::collection::vec(select(&['a', '\u{301}', '\u{323}', '\u{327}', '\u{308}'][..]), 0..60), |chars| {
        let string = String::from_iter(chars);
        assert_eq!(letters(text(&string), "nfc"), ComposingNormalizer::new_nfc().normalize(&string));
    });
}

#[test]
fn the_shortcuts_agree_with_the_tables() {
    for ch in '\0'..=char::MAX {
        if let Decomposed::Expansion(first, second) = unicode::decompose(ch) {
            assert!(unicode::compose(first, second).is_none() || !unicode::is_settled(second), "{ch:?}");
        }
        if unicode::is_settled(ch) {
            assert_eq!(unicode::combining_class(unicode::base(ch)), 0, "{ch:?}");
            assert!(ComposingNormalizer::new_nfc().is_normalized(&ch.to_string()), "{ch:?}");
            assert!(!unicode::is_diacritic(ch), "{ch:?}");
        }
        if unicode::is_bare(ch) {
            assert!(unicode::is_settled(ch) && unicode::without_accents(ch).is_none_or(|bare| bare == ch), "{ch:?}");
        }
        assert!(ch == 'İ' || unicode::fold(ch) == CaseMapper::new().simple_fold(ch), "{ch:?}");
    }
}

#[test]
fn letters_that_are_equal_under_nocase_stay_so_under_noaccent() {
    for ch in ('\0'..=char::MAX).filter(|&ch| unicode::fold(ch) != ch && ch != '\u{345}') {
        let [upper, lower] = [ch, unicode::fold(ch)].map(|ch| letters(text(&ch.to_string()), "nocase noaccent"));
        assert_eq!(upper, lower, "{ch:?}");
    }
}

#[test]
fn under_nocase_a_letter_equals_its_capital_however_that_is_spelled() {
    let mut spelled_with_marks = 0;
    for ch in ('\0'..=char::MAX).filter(|ch| ch.is_lowercase() && *ch != 'ı') {
        let capital = ch.to_uppercase().to_string();
        // Simple folding does not turn one letter into two, as `ß` into `SS`.
        if capital.chars().skip(1).all(unicode::is_mark) {
            assert_eq!(letters(text(&capital), "nocase"), letters(text(&ch.to_string()), "nocase"), "{ch:?}");
            spelled_with_marks += usize::from(capital.chars().count() > 1);
        }
    }
    assert!(spelled_with_marks > 20);
}

#[test]
fn noaccent_bares_latin_greek_and_cyrillic_alone() {
    assert_eq!(letters(text("Łódź Đà Nẵng ǿ ħ Ἀθῆναι ёй ғ q\u{307}"), "noaccent"), "Lodz Da Nang o h Αθηναι еи г q");
    assert_eq!(letters(text("が कि שָׁ ≠ 1\u{301} ı ß æ"), "noaccent"), letters(text("が कि שָׁ ≠ 1\u{301} ı ß æ"), "nfc"));
}

#[test]
fn words_are_runs_except_in_scripts_without_spaces() {
    assert_eq!(tokens("It's x_2, née—한국어 ❤\u{FE0F}!", "words"), ["It", "s", "x", "2", "née", "한국어"]);
    assert_eq!(tokens("東京2020タワーＡＢ", "words"), ["東", "京", "2020", "タ", "ワ", "ー", "ＡＢ"]);
    assert_eq!(tokens("กินข้าว ๑๒ हिन्दी", "words"), ["กิ", "น", "ข้", "า", "ว", "๑๒", "हिन्दी"]);
}

#[test]
fn invisible_characters_neither_split_a_word_nor_make_one() {
    assert_eq!(tokens("co\u{AD}op\u{200D}er\u{200C}ate\u{2060} \u{AD} \u{301}", "words"), ["cooperate"]);
    assert_eq!(tokens("a\u{200B}b 1\u{FE0F}\u{20E3} 2\u{20E3} #\u{FE0F}\u{20E3} 3", "words"), ["a", "b", "3"]);
}

#[test]
fn a_bad_option_is_named_along_with_the_valid_ones() {
    let error = |words: &str, scope| Options::parse(words.as_bytes(), scope).unwrap_err().to_string();
    let valid =
        "valid options are nfc, nocase, noaccent, loose, nospace, words, punctuation, lines, json, dna, unlimited";
    assert_eq!(error("nfc,Word", Scope::SYMBOLS), format!("unknown option 'Word'; {valid}"));
    assert_eq!(error("json WORDS", Scope::SYMBOLS), format!("options 'json' and 'words' conflict; {valid}"));
    assert!(error("html", Scope::PATTERN).starts_with("option 'html' does not apply"));
    assert_eq!(options(" Words,,\twords "), options("words"));
}

#[test]
fn quoted_text_is_short_and_printable() {
    assert_eq!(quoted(b"a\0\xE9\n"), "'a\\0é\\n'");
    assert_eq!(quoted("é".repeat(41).as_bytes()), format!("'{}...'", "é".repeat(40)));
}
