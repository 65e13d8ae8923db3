use proptest::prelude::*;
use proptest::sample::select;

use super::{Input, OPTIONS, for_all, inputs, model_symbols, options, text};
use crate::algo::embed::RowVerdict;
use crate::algo::{self, Budget};
use crate::text::{Error, Pair, Purpose, Symbols, Value, unicode, with_symbols};

fn model(inputs: &[Input; 2], words: &str) -> [Vec<String>; 2] {
    let has_upper_case = inputs[1].string().chars().any(unicode::is_upper_case);
    let words = words.replace("smartcase", if has_upper_case { "nfc" } else { "nocase" });
    let as_bytes = words.is_empty() && inputs.iter().all(|input| input.blob);
    inputs.each_ref().map(|input| match as_bytes {
        true => input.bytes.iter().map(u8::to_string).collect(),
        false => model_symbols(&input.string(), &words),
    })
}

/// For each symbol of `a`, the first place where `b` has it; and the same from `b` to `a`.
fn first_matches<T: Eq>(a: &[T], b: &[T]) -> [Vec<Option<usize>>; 2] {
    [(a, b), (b, a)].map(|(from, to)| from.iter().map(|x| to.iter().position(|y| x == y)).collect())
}

fn decoded<'a>(pair: &'a mut Pair, values: [Value<'a>; 2], purpose: Purpose) -> Symbols<'a> {
    let budget = &mut Budget::default();
    pair.decode(values, purpose, budget).unwrap();
    while pair.extend(values[0], budget).unwrap() {}
    pair.symbols(values)
}

fn fewest_segments(symbols: Symbols) -> Option<usize> {
    with_symbols!(symbols, |text, pat| algo::min_segments(text, pat, &mut Budget::default())).unwrap()
}

#[test]
fn codes_match_as_symbols_do_whatever_earlier_calls_have_left() {
    let purposes = &[Purpose::Search, Purpose::Stream, Purpose::Compare, Purpose::Align][..];
    let words = || select([OPTIONS, &["smartcase", "smartcase words"]].concat());
    let change = (prop::option::of((0..2usize, inputs())), prop::option::weighted(0.2, words()));
    let calls = prop::collection::vec(change, 1..6);
    for_all(([inputs(), inputs()], words(), select(purposes), calls), |(mut inputs, mut words, purpose, calls)| {
        let mut pair = Pair::default();
        for (new_input, new_words) in calls {
            if let Some((which, input)) = new_input {
                inputs[which] = input;
                pair.forget(which);
            }
            words = new_words.unwrap_or(words);
            pair.set_options(options(words));
            let [a, b] = model(&inputs, words);
            let symbols = decoded(&mut pair, inputs.each_ref().map(Input::value), purpose);
            assert_eq!(with_symbols!(symbols, |a, b| first_matches(a, b)), first_matches(&a, &b));
        }
    });
}

#[test]
fn the_shortcuts_for_counting_segments_change_no_count() {
    let patterns = (select(&["a", "ab", "Ab", "k", "e", "ia", "pt", "é", "\u{212A}"][..]), any::<bool>());
    let words = select(&["", "nfc", "nocase", "smartcase", "noaccent", "loose"][..]);
    let decided = std::cell::Cell::new(0);
    for_all((inputs(), patterns, words), |(row, (pat, blob), words)| {
        let values = [row.value(), Value { blob, ..text(pat) }];
        let mut pairs = [Pair::default(), Pair::default()];
        pairs.iter_mut().for_each(|pair| pair.set_options(options(words)));
        let expected = fewest_segments(decoded(&mut pairs[0], values, Purpose::Search));
        assert_eq!(fewest_segments(decoded(&mut pairs[1], values, Purpose::Count)), expected);
        let verdict = pairs[1].short_row_verdict(values, 9, &mut Budget::default()).unwrap();
        if verdict != RowVerdict::Undecided {
            assert_eq!(verdict, expected.map_or(RowVerdict::NoMatch, RowVerdict::Segments));
            decided.set(decided.get() + 1);
        }
    });
    assert!(decided.get() > 500);
}

#[test]
fn a_pattern_of_at_most_255_symbols_gets_bytes_whatever_the_text_holds() {
    let han = |count: usize| ('\u{4E00}'..).take(count).map(|ch| format!("{ch} ")).collect::<String>();
    let row = han(1000) + "xyz";
    for (words, besides) in [("", 2), ("words", 1)] {
        for distinct in [127, 128, 129, 130, 254, 255, 256, 257] {
            let pat = han(distinct - besides) + "y";
            let expected = first_matches(&model_symbols(&row, words), &model_symbols(&pat, words));
            for purpose in [Purpose::Search, Purpose::Stream, Purpose::Compare, Purpose::Align] {
                let mut pair = Pair::default();
                pair.set_options(options(words));
                // The second time, the text looks constant, and the alphabet is made from it.
                for _ in 0..2 {
                    pair.forget(1);
                    let symbols = decoded(&mut pair, [text(&row), text(&pat)], purpose);
                    assert_eq!(matches!(symbols, Symbols::Narrow(..)), distinct <= 255, "{distinct} {words}");
                    assert_eq!(with_symbols!(symbols, |a, b| first_matches(a, b)), expected);
                }
            }
        }
    }
}

#[test]
fn blocks_are_sought_in_the_same_codes_whichever_input_is_constant() {
    for_all(([inputs(), inputs()], select(OPTIONS)), |(inputs, words)| {
        let values = inputs.each_ref().map(Input::value);
        let codes = [0, 1].map(|varying| {
            let mut pair = Pair::default();
            pair.set_options(options(words));
            decoded(&mut pair, values, Purpose::Align);
            pair.forget(varying);
            format!("{:?}", decoded(&mut pair, values, Purpose::Align))
        });
        assert_eq!(codes[0], codes[1]);
    });
}

/// With 32 bits of hash to each, about ten pairs of these words collide.
#[test]
fn words_whose_hashes_collide_stay_apart() {
    let words: String = (0..300_000).map(|n| format!("w{n} ")).collect();
    let mut pair = Pair::default();
    pair.set_options(options("words"));
    let Symbols::Wide(a, b) = decoded(&mut pair, [text(&words); 2], Purpose::Compare) else { panic!("not wide") };
    assert!(a == b && a.iter().copied().eq(1..=300_000));
}

#[test]
fn a_constant_is_not_decoded_again_on_either_side() {
    let long = "Füße und Hände ".repeat(1000);
    for (constant, purpose) in
        [(0, Purpose::Search), (1, Purpose::Search), (0, Purpose::Compare), (1, Purpose::Compare)]
    {
        let mut pair = Pair::default();
        pair.set_options(options("words nocase"));
        let steps = ["a", "b", "und", "c"].map(|row| {
            let (mut values, mut budget) = ([text(row); 2], Budget::default());
            values[constant] = text(&long);
            pair.forget(1 - constant);
            pair.decode(values, purpose, &mut budget).unwrap();
            budget.spent()
        });
        assert!(steps[0] > 10_000 && steps[2] + steps[3] < 200, "{steps:?}");
    }
}

#[test]
fn a_streamed_text_is_decoded_in_growing_prefixes() {
    for (words, unit) in [("", "é"), ("nocase", "A"), ("words", "ab "), ("lines", "a\r\n"), ("json", "1,")] {
        let row = format!("[{}1]", unit.repeat(300_000));
        let (values, budget) = ([text(&row), text("[1]")], &mut Budget::default());
        let mut pair = Pair::default();
        pair.set_options(options(words));
        pair.decode(values, Purpose::Stream, budget).unwrap();
        let mut lens = vec![pair.symbols(values).lens()[0]];
        while pair.extend(values[0], budget).unwrap() {
            lens.push(pair.symbols(values).lens()[0]);
        }
        assert!(lens[0] < 70_000 && lens.len() < 8, "{words}: {lens:?}");
        assert_eq!(lens.last(), Some(&pair.length(values[0], budget).unwrap()));
    }
}

#[test]
fn decoding_can_be_interrupted_and_then_begun_again() {
    let marks = format!("a{}", "\u{301}\u{323}".repeat(100_000));
    let object = format!("[{{{}\"\":0}}]", "\"b\":1,\"a\":1,".repeat(50_000));
    for (words, row) in [("nocase", "A".repeat(5_000_000)), ("nfc", marks), ("json", object)] {
        let values = [text(&row), text("[]")];
        let mut pair = Pair::default();
        pair.set_options(options(words));
        let stopped = pair.decode(values, Purpose::Search, &mut Budget::default().interrupt_when(&|| true));
        assert_eq!(stopped, Err(Error::Stopped(algo::Error::Interrupted)));
        let len = decoded(&mut pair, values, Purpose::Search).lens()[0];
        assert_eq!(len, pair.length(values[0], &mut Budget::default()).unwrap());
    }
}
