//! The sieve, the lanes and the table against brute force, and against each other where brute force is too slow.

mod brute;

use std::ops::Range;

use fastrand::Rng;

use super::table::Table;
use super::{Letter, Query, Rules, Sifted, mark_words, prices};
use crate::algo::tests::at_every_level;
use crate::algo::{Budget, Error};

fn unmarked(ascii: &[u8]) -> Vec<Letter> {
    ascii.iter().map(|&byte| Letter::ascii(byte)).collect()
}

fn marked(ascii: &[u8]) -> Vec<Letter> {
    at_every_level(|budget| {
        let mut letters = unmarked(ascii);
        mark_words(&mut letters, budget).unwrap();
        letters
    })
}

fn query(typed: &[u8], rules: Rules, budget: &mut Budget) -> Query {
    Query::new(unmarked(typed), rules, budget).unwrap()
}

fn random_text(rng: &mut Rng, len: usize) -> Vec<u8> {
    let alphabets: [&[u8]; 4] = [b"aaebbccd_/", b"aabbcAB12 ./\\", b"aeibcdfghklmnpqrstAB_/", b"aaabbbbbbc-"];
    let alphabet = rng.choice(alphabets).unwrap();
    (0..len).map(|_| *rng.choice(alphabet).unwrap()).collect()
}

/// Some letters of `text` in order, often with a slip or two, so that it is a near thing whether they match.
fn random_term(rng: &mut Rng, text: &[u8], len: usize) -> Vec<u8> {
    let (mut at, leap) = (rng.usize(..=text.len().saturating_sub(len)), rng.usize(1..=2 + text.len() / len));
    let mut term = Vec::new();
    while term.len() < len {
        term.push(text.get(at).copied().filter(|&byte| byte != b' ').unwrap_or(b'b'));
        at += if rng.usize(..len.max(3)) < 2 { rng.usize(1..=leap) } else { 1 };
    }
    for _ in 0..rng.usize(..3) {
        let at = rng.usize(..term.len());
        match rng.usize(..4) {
            0 => term[at] = b'z',
            1 => term.insert(at, b'c'),
            2 => term.swap(at, at.saturating_sub(1)),
            _ => term.make_ascii_lowercase(),
        }
    }
    term
}

fn random_rules(rng: &mut Rng) -> Rules {
    Rules { nocase: rng.bool(), notypos: rng.usize(..4) == 0, f: (rng.usize(..3) == 0).then(|| rng.usize(1..5)) }
}

fn shown(text: &[u8], term: &[u8], rules: Rules) -> String {
    format!("'{}' in '{}', {rules:?}", term.escape_ascii(), text.escape_ascii())
}

/// The points and pieces of one term, by the table alone.
fn by_table(text: &[Letter], term: &[u8], rules: Rules) -> Option<(u32, Vec<Range<usize>>)> {
    let (budget, mut table) = (&mut Budget::default(), Table::default());
    let query = query(term, rules, budget);
    let term = query.terms().next().unwrap();
    let untraced = table.cheapest::<false>(&term, text, budget).unwrap();
    assert_eq!(table.cheapest::<true>(&term, text, budget), Ok(untraced));
    let mut pieces: Vec<_> = table.pieces().collect();
    pieces.reverse();
    Some((untraced?, pieces))
}

/// Holds the sieve, the test for scattered letters and the lanes to the `points` of a term.
fn check_fast_paths(text: &[u8], term: &[u8], rules: Rules, points: Option<u32>) {
    let letters = marked(text);
    let (sifted, may_match, price) = at_every_level(|budget| {
        let mut query = query(term, rules, budget);
        (query.sift(text), query.may_match(&letters, budget).unwrap(), query.price(&letters, budget).unwrap())
    });
    let lengths = brute::Text::new(text).price_of_lengths();
    assert_eq!(price, points.map(|points| lengths + prices::POINT * u64::from(points)), "{}", shown(text, term, rules));
    assert!(points.is_none() || may_match && sifted != Sifted::NoMatch, "{}", shown(text, term, rules));
    let is_exact = rules.nocase && rules.f.is_none() && term.len() <= 30 && text.len() <= 256;
    assert!(points.is_some() || !is_exact || sifted == Sifted::NoMatch, "{}", shown(text, term, rules));
}

#[test]
fn matches_prices_and_pieces_are_those_of_brute_force() {
    let (mut rng, mut matched) = (Rng::with_seed(11), 0);
    const ROUNDS: usize = 10_000;
    for _ in 0..ROUNDS {
        let (text_len, term_len) = (rng.usize(..22), rng.usize(1..10));
        let text = random_text(&mut rng, text_len);
        let (term, rules) = (random_term(&mut rng, &text, term_len), random_rules(&mut rng));
        let expected = brute::Text::new(&text).cheapest(&term, rules);
        match (by_table(&marked(&text), &term, rules), &expected) {
            (None, None) => {}
            (Some((points, pieces)), Some((least, ties))) if points == *least && ties.contains(&pieces) => matched += 1,
            (found, _) => panic!("{}: {found:?}, not {expected:?}", shown(&text, &term, rules)),
        }
        check_fast_paths(&text, &term, rules, expected.map(|(points, _)| points));
    }
    assert!((ROUNDS / 4..ROUNDS * 3 / 4).contains(&matched), "{matched} matches test one side too little");
}

#[test]
fn words_and_folders_are_found_across_vectors() {
    let mut rng = Rng::with_seed(14);
    for len in (0..100).flat_map(|len| [len; 20]) {
        let mut text = random_text(&mut rng, len);
        text.splice(len / 2..len / 2, b"_".repeat(rng.usize(..3) * rng.usize(..20)));
        let brute = brute::Text::new(&text);
        for (at, letter) in marked(&text).into_iter().enumerate() {
            let flags = [letter.starts_word(), letter.ends_word(), letter.in_name(), letter.is_head()];
            let expected = [brute.starts_word(at), brute.starts_word(at + 1), at >= brute.name, brute.is_head(at)];
            assert_eq!(flags, expected, "at {at} of {}", text.escape_ascii());
        }
    }
}

#[test]
fn every_width_of_row_and_term_agrees_with_the_table() {
    let mut rng = Rng::with_seed(12);
    for text_len in (0..300).chain([64, 128, 192, 256].repeat(20)) {
        for term_len in [3, 5, 8, 15, 30].map(|least| least + rng.usize(..4)) {
            let text = random_text(&mut rng, text_len);
            let tail = &text[rng.usize(..=text_len.saturating_sub(term_len))..];
            let (term, rules) = (random_term(&mut rng, tail, term_len), random_rules(&mut rng));
            check_fast_paths(&text, &term, rules, by_table(&marked(&text), &term, rules).map(|(points, _)| points));
        }
    }
}

#[test]
fn a_last_letter_may_be_extra_where_the_row_fills_its_vectors() {
    for len in [63, 64, 65, 128, 256] {
        let text = [&b"-".repeat(len - 4)[..], b"abcd"].concat();
        check_fast_paths(&text, b"abcdz", Rules::default(), Some(prices::TYPO));
    }
}

#[test]
fn the_price_of_several_terms_is_the_sum_of_theirs() {
    let mut rng = Rng::with_seed(13);
    for _ in 0..2000 {
        let (text, rules) = (random_text(&mut rng, 16), random_rules(&mut rng));
        let lens: Vec<_> = (0..rng.usize(2..8)).map(|_| rng.usize(1..4)).collect();
        let terms: Vec<_> = lens.into_iter().map(|len| random_term(&mut rng, &text, len)).collect();
        let brute = brute::Text::new(&text);
        let points: Option<u32> = terms.iter().map(|term| Some(brute.cheapest(term, rules)?.0)).sum();
        let budget = &mut Budget::default();
        let mut query = query(&terms.join(&b" \t"[..]), rules, budget);
        let price = points.map(|points| brute.price_of_lengths() + prices::POINT * u64::from(points));
        assert_eq!(query.price(&marked(&text), budget), Ok(price));
        assert!(price.is_none() || query.sift(&text) == Sifted::Likely);
    }
}

#[test]
fn the_pieces_in_a_long_text_are_found_wherever_they_lie() {
    for (first, second) in [(10, 20), (4090, 4100), (50_000, 50_010), (30_000, 59_000), (100, 59_990)] {
        let mut text = b"xy ".repeat(20_000);
        text[first..][..7].copy_from_slice(b" hello ");
        text[second..][..7].copy_from_slice(b" world ");
        let budget = &mut Budget::default();
        let pieces = query(b"helloworld", Rules::default(), budget).pieces(&marked(&text), budget);
        assert_eq!(pieces, Ok(Some(vec![second + 1..second + 6, first + 1..first + 6])));
    }
}

#[test]
fn steps_grow_with_the_text_and_too_many_are_refused_at_once() {
    let steps = |len: usize| {
        let (text, budget) = ([&b"ab ".repeat(len)[..], b"needle"].concat(), &mut Budget::default());
        query(b"neddle ab", Rules::default(), budget).pieces(&marked(&text), budget).unwrap().unwrap();
        budget.spent()
    };
    assert!(steps(100_000) < 10 * steps(10_000));

    let (text, budget) = (marked(&b"ab ".repeat(400_000)), &mut Budget::default());
    for typed in [b"ab".repeat(5000), b"ab ".repeat(3333)] {
        assert_eq!(query(&typed, Rules::default(), budget).price(&text, budget), Err(Error::WorkLimit));
    }
    assert!(budget.spent() < 1_000_000);
}

#[test]
fn a_longer_name_or_text_never_costs_less() {
    for len in 0..5000 {
        let (own, is_short) = (prices::of_lengths(len, len), len < 500);
        for longer in [prices::of_lengths(len + 1, len), prices::of_lengths(len, len + 1)] {
            assert!(longer > own || longer == own && !is_short, "{len}");
        }
    }
}
