use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{Input, OPTIONS, for_all, inputs, model_symbols, options, text};
use crate::algo::Budget;
use crate::text::source::Source;
use crate::text::{Error, Highlighter, InvalidUtf8Counting, Pair, Place, Unit, Value, json_array, reverse_complement};

/// SQLite's `substr`, except that it goes on past a NUL.
fn substr(value: Value, pos: usize, len: usize) -> Vec<u8> {
    let mut chars: Vec<Vec<u8>> = Vec::new();
    for &byte in value.bytes {
        match chars.last_mut() {
            Some(last) if !value.blob && last[0] >= 0xC0 && byte & 0xC0 == 0x80 => last.push(byte),
            _ => chars.push(vec![byte]),
        }
    }
    chars[pos - 1..][..len].concat()
}

/// Places `(start, len)` runs with one locator.
fn places(value: Value, words: &str, runs: &[(usize, usize)]) -> Vec<Place> {
    let (mut pair, budget) = (Pair::default(), &mut Budget::default());
    pair.set_options(options(words));
    pair.length(value, budget).unwrap();
    let counting = InvalidUtf8Counting::StraysApart;
    runs.iter().map(|&(start, len)| pair.place(0, value, start..start + len, counting, budget).unwrap()).collect()
}

fn spans(string: &[u8], words: &str, runs: &[(usize, usize)]) -> Vec<(usize, usize)> {
    places(Value { bytes: string, blob: false }, words, runs).iter().map(|place| (place.pos, place.len)).collect()
}

#[test]
fn substr_at_a_place_is_the_segment_and_holds_the_symbols() {
    let ends = prop::collection::vec(any::<(Index, Index)>(), 1..5);
    for_all((inputs(), select(OPTIONS), ends), |(input, words, ends)| {
        let words = if words.is_empty() && input.blob { "nfc" } else { words };
        let symbols = model_symbols(&input.string(), words);
        if symbols.is_empty() {
            return;
        }
        let pairs = ends.iter().map(|(i, j)| (i.index(symbols.len()), j.index(symbols.len())));
        let runs: Vec<_> = pairs.map(|(i, j)| (i.min(j), i.abs_diff(j) + 1)).collect();

        for (place, &(start, len)) in places(input.value(), words, &runs).into_iter().zip(&runs) {
            let segment = substr(input.value(), place.pos, place.len);
            assert_eq!(segment, input.bytes[place.bytes.clone()]);
            assert_eq!([place], places(input.value(), words, &[(start, len)])[..]);

            let mark = &input.bytes[..Source::new(input.value()).start];
            let alone = Input { bytes: [mark, &segment].concat(), blob: !mark.is_empty() }.string();
            let found = model_symbols(&(alone.clone() + if words.contains("lines") { "\r" } else { "" }), words);
            let wanted = &symbols[start..][..len];
            // Only a shared character can bring in more than was asked for.
            let may_widen = input.string().contains(['\u{958}', '\u{344}', '\u{F73}', '\u{16D68}'])
                || (words.contains("loose") && alone.contains(['ﬁ', 'Æ', 'ß', 'ẞ', '½']))
                || alone.chars().any(|ch| crate::text::unicode::combining_class(ch) != 0)
                || (!input.blob && str::from_utf8(&input.bytes).is_err());
            if may_widen {
                let letters = |symbols: &[String]| nfd(&symbols.concat());
                assert!(letters(wanted).chars().all(|ch| nfd(&alone).contains(ch) || letters(&found).contains(ch)));
            } else {
                assert_eq!(found, wanted);
            }
        }
    });
}

fn nfd(string: &str) -> String {
    icu_normalizer::DecomposingNormalizer::new_nfd().normalize(string).into_owned()
}

#[test]
fn a_place_takes_in_all_that_went_into_its_symbols() {
    let each = [(0, 1), (1, 1), (2, 1)];
    assert_eq!(spans("e\u{301}q\u{307}".as_bytes(), "nfc", &each), [(1, 2), (3, 1), (4, 1)]);
    assert_eq!(spans("e\u{301}q\u{307}\u{323}x".as_bytes(), "noaccent", &each), [(1, 2), (3, 3), (6, 1)]);
    assert_eq!(spans("\u{1112}\u{1161}\u{11AB}\u{958}".as_bytes(), "nfc", &each), [(1, 3), (4, 1), (4, 1)]);
    assert_eq!(spans("q\u{307}\u{323}".as_bytes(), "nfc", &each), [(1, 1), (2, 2), (2, 2)]);
    assert_eq!(spans("ﬁ\u{AD}\u{200B}x".as_bytes(), "loose", &each), [(1, 1), (1, 1), (4, 1)]);
    assert_eq!(spans(b" a\t\nb c", "nospace", &each), [(2, 1), (5, 1), (7, 1)]);
    assert_eq!(spans(b"\xE9\xA9x", "", &each), [(1, 1), (1, 1), (2, 1)]);
    assert_eq!(spans("é\r\n\nb".as_bytes(), "lines", &each), [(1, 1), (4, 0), (5, 1)]);
}

#[test]
fn json_is_placed_by_element() {
    let array = text(r#"[ 1, "é" ,[2, 3] , null ]"#);
    let Place { pos, len, bytes } = places(array, "json", &[(1, 2)]).remove(0);
    assert_eq!((pos, len), (2, 2));
    assert_eq!(json_array(array, bytes, &mut Budget::default()).unwrap(), r#"["é" ,[2, 3]]"#.as_bytes());
}

fn highlight(value: Value, parts: &[(usize, usize)], max_len: usize) -> Result<Vec<u8>, Error> {
    let mut marked = Highlighter::new(value, Unit::Chars, [text("<«"), text(">")], true, max_len);
    parts.iter().try_for_each(|&(from, to)| marked.mark(from..to, &mut Budget::default()))?;
    marked.finish(&mut Budget::default())
}

#[test]
fn a_highlight_joins_parts_that_overlap_and_keeps_within_its_limit() {
    let expected = "<«a&amp;b><«c>&#39;".as_bytes();
    let marked = |max_len| highlight(text("a&bc'"), &[(0, 2), (1, 3), (3, 4)], max_len);
    assert_eq!(marked(expected.len()).unwrap(), expected);
    assert_eq!(marked(expected.len() - 1), Err(Error::TooLong));
}

#[test]
fn a_highlight_of_utf16_is_utf16() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let encoded = |string: &str| string.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        let marked = highlight(Value { bytes: &encoded("\u{FEFF}\u{3C3C}&a"), blob: true }, &[(6, 8)], 99);
        assert_eq!(marked.unwrap(), encoded("\u{FEFF}\u{3C3C}&amp;<«a>"));
    }
}

#[test]
fn the_reverse_complement_keeps_case_and_names_a_bad_letter() {
    let reversed = |dna: &str| reverse_complement(dna.as_bytes(), &mut Budget::default());
    assert_eq!(reversed("ACGTUrykmbdhvswN-.").unwrap(), b".-NwsbdhvkmryAACGT");
    let problem = "must hold only IUPAC nucleotide codes, got 'é' at position 70001";
    assert_eq!(reversed(&("A".repeat(70_000) + "éx")), Err(Error::invalid(0, problem)));
}
