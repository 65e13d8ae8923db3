//! The text layer against a plain model, which is built on ICU's normaliser and keeps a string for each symbol.

mod characters;
mod json;
mod lines;
mod pairs;
mod positions;

use std::fmt::Write;

use icu_normalizer::ComposingNormalizer;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};

use super::unicode::{self, WordClass};
use super::{Options, Scope, Value, loose};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "a", "b", "A", "e", "i", "I", "k", "7", " ", "-", "\n", "\r", "\r\n", "\0", "plain ascii Text",
    "é", "e\u{301}", "É", "\u{301}", "\u{323}", "\u{307}", "\u{344}", "\u{34F}", "ệ", "ø", "ǿ", "ß", "ẞ", "\u{212A}",
    "İ", "ı", "Σ", "ς", "ά", "\u{345}", "ᾳ", "й", "Ж", "\u{483}",
    "한", "하", "\u{1112}", "\u{1161}", "\u{11AB}", "東", "か", "が", "\u{3099}", "ー", "\u{F900}",
    "\u{958}", "क", "\u{93C}", "\u{9C7}", "\u{9BE}", "ก", "\u{E34}", "\u{F73}", "\u{16D67}", "\u{16D68}",
    "😀", "❤\u{FE0F}", "\u{200D}", "\u{FEFF}", "\u{AD}", "\u{20E3}", "\u{FE0F}",
    "J\u{30C}", "ﬁ", "Ａ", "’", "–", "\u{A0}", "\t", "Æ", "½", "ｶ", "ﾞ", "\u{64E}", "\u{5D0}", "\u{5B8}",
];

const STRAY_BYTES: &[u8] = &[0x80, 0x81, 0xA9, 0xBF, 0xC0, 0xC3, 0xE9, 0xED, 0xF0, 0xFF];

#[rustfmt::skip]
const OPTIONS: &[&str] = &[
    "", "nfc", "nocase", "noaccent", "nocase noaccent", "loose", "loose nocase", "nospace", "nospace loose",
    "words", "words nocase noaccent", "words loose", "lines", "lines nocase", "lines nospace", "lines loose",
];

/// A value that owns its bytes.
#[derive(Clone, Debug)]
struct Input {
    bytes: Vec<u8>,
    blob: bool,
}

impl Input {
    fn value(&self) -> Value<'_> {
        Value { bytes: &self.bytes, blob: self.blob }
    }

    fn string(&self) -> String {
        let utf16 = |body: &[u8], unit: fn([u8; 2]) -> u16| {
            let units: Vec<_> = body.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
            String::from_utf16_lossy(&units) + if body.len() % 2 == 1 { "\u{FFFD}" } else { "" }
        };
        match &self.bytes[..] {
            [0xFF, 0xFE, body @ ..] if self.blob => utf16(body, u16::from_le_bytes),
            [0xFE, 0xFF, body @ ..] if self.blob => utf16(body, u16::from_be_bytes),
            [0xEF, 0xBB, 0xBF, body @ ..] if self.blob => mended(body),
            all => mended(all),
        }
    }
}

fn text(string: &str) -> Value<'_> {
    Value { bytes: string.as_bytes(), blob: false }
}

fn options(words: &str) -> Options {
    Options::parse(words.as_bytes(), Scope::HIGHLIGHT).unwrap()
}

/// UTF-8, with stray bytes read as Windows-1252.
fn mended(bytes: &[u8]) -> String {
    let stray = |bytes| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
    bytes.utf8_chunks().map(|chunk| chunk.valid().to_owned() + &stray(chunk.invalid())).collect()
}

fn strings() -> impl Strategy<Value = String> {
    prop::collection::vec(select(PIECES), 0..14).prop_map(|pieces| pieces.concat())
}

/// TEXT and BLOBs, valid or not, in each encoding.
fn inputs() -> impl Strategy<Value = Input> {
    let piece = prop_oneof![
        5 => select(PIECES).prop_map(|piece| piece.as_bytes().to_vec()),
        1 => select(STRAY_BYTES).prop_map(|byte| vec![byte]),
    ];
    let utf8 = prop::collection::vec(piece, 0..14).prop_map(|pieces| pieces.concat());
    let ascii = prop::collection::vec(select(&b"abAB \n"[..]), 0..14);
    let utf16 = (strings(), any::<bool>()).prop_map(|(string, big)| {
        let unit = if big { u16::to_be_bytes } else { u16::to_le_bytes };
        Input { bytes: format!("\u{FEFF}{string}").encode_utf16().flat_map(unit).collect(), blob: true }
    });
    let bytes = prop_oneof![3 => utf8, 1 => ascii];
    prop_oneof![5 => (bytes, prop::bool::weighted(0.3)).prop_map(|(bytes, blob)| Input { bytes, blob }), 1 => utf16]
}

/// Runs a check on the same cases every time, and shrinks any that fails.
fn for_all<S: Strategy>(strategy: S, check: impl Fn(S::Value)) {
    let config =
        ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    let checked = TestRunner::new(config).run(&strategy, |case| {
        check(case);
        Ok(())
    });
    checked.unwrap();
}

fn nfc(string: &str) -> String {
    ComposingNormalizer::new_nfc().normalize(string).into_owned()
}

fn model_letters(string: &str, words: &str) -> Vec<char> {
    if words.is_empty() {
        return string.chars().collect();
    }
    let mut spelled = String::new();
    for ch in string.chars() {
        let mut write = |ch| spelled.write_char(ch);
        if words.contains("loose") { loose::spell(ch, write) } else { write(ch) }.unwrap();
    }
    let (mut letters, mut on_bare_letter) = (String::new(), false);
    for mut ch in nfc(&spelled).chars() {
        if words.contains("noaccent") || words.contains("loose") {
            if on_bare_letter && unicode::is_diacritic(ch) {
                continue;
            }
            if unicode::combining_class(ch) == 0 {
                on_bare_letter = unicode::without_accents(ch).is_some();
                ch = unicode::without_accents(ch).unwrap_or(ch);
            }
        }
        letters.push(ch);
    }
    if words.contains("nocase") {
        letters = nfc(&String::from_iter(letters.chars().map(unicode::fold)));
    }
    letters.chars().filter(|ch| !(words.contains("nospace") && ch.is_whitespace())).collect()
}

fn model_symbols(string: &str, words: &str) -> Vec<String> {
    if words.contains("lines") {
        let string = string.replace("\r\n", "\n").replace('\r', "\n");
        return string.split_terminator('\n').map(|line| String::from_iter(model_letters(line, words))).collect();
    }
    let letters = model_letters(string, words);
    if !words.contains("words") {
        return letters.into_iter().map(String::from).collect();
    }
    let without_keycaps = string.replace("7\u{FE0F}\u{20E3}", " ").replace("7\u{20E3}", " ");
    let mut symbols: Vec<String> = Vec::new();
    // The class of the first letter of the word that is open.
    let mut open = None;
    for ch in model_letters(&without_keycaps, words) {
        match (open, unicode::word_class(ch)) {
            (_, WordClass::Ignored) => {}
            (_, WordClass::Separator) | (None, WordClass::Mark) => open = None,
            (Some(_), WordClass::Mark) | (Some(WordClass::Spaced), WordClass::Spaced) => {
                symbols.last_mut().unwrap().push(ch)
            }
            (_, class) => {
                open = Some(class);
                symbols.push(ch.into());
            }
        }
    }
    symbols
}
