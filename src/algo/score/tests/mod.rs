//! Prices, closeness and pieces against brute force. Where that is too slow, the sieve and the lanes against the table.

mod brute;
mod released;
mod text;

use std::ops::Range;

use fastrand::Rng;

use self::text::Text;
use super::lanes::Lanes;
use super::moves::Tariff;
use super::table::Table;
use super::{Class, Field, Letter, Query, Rules, Sifted, Terms, mark_words, misspelling, prices};
use crate::algo::tests::at_every_level;
use crate::algo::{Budget, Error};

fn unmarked(text: &str) -> Vec<Letter> {
    let letter = |ch: char| match ch {
        _ if ch.is_ascii() => Letter::ascii(ch as u8),
        _ if ch.is_numeric() => Letter::new(ch, Class::Digit, false),
        _ => Letter::new(ch, if text::is_unspaced(ch) { Class::Unspaced } else { Class::Lower }, false),
    };
    text.chars().map(letter).collect()
}

fn marked(text: &str, budget: &mut Budget) -> Vec<Letter> {
    let mut letters = unmarked(text);
    mark_words(&mut letters, 0, budget).unwrap();
    letters
}

fn query(typed: &str, rules: Rules, budget: &mut Budget) -> Query {
    let terms = Terms::new(unmarked(typed), rules, Letter::is_separator, budget).unwrap();
    Query::new(terms, rules, budget).unwrap()
}

/// A row as the layer above hands it over: the letters of all its fields, and the fields that the sieve leaves.
struct Row {
    letters: Vec<Letter>,
    fields: Vec<Field>,
}

impl Row {
    /// `None` if the sieve or the test for scattered letters turns the row away.
    fn new(query: &Query, texts: &[Option<String>], budget: &mut Budget) -> Option<Self> {
        let (mut row, mut together) = (Self { letters: Vec::new(), fields: Vec::new() }, Sifted::NO_MATCH);
        for (place, text) in texts.iter().enumerate().filter_map(|(place, text)| Some((place, text.as_ref()?))) {
            let sifted = if texts.len() == 1 { query.sift(text.as_bytes()) } else { query.sift_field(text.as_bytes()) };
            if sifted != Sifted::NO_MATCH {
                let start = row.letters.len();
                row.letters.extend(unmarked(text));
                mark_words(&mut row.letters, start, budget).unwrap();
                row.fields.push(Field { letters: start..row.letters.len(), place, sifted });
                together = together & sifted;
            }
        }
        let is_scattered = texts.len() > 1 || query.may_match(&row.letters, budget).unwrap();
        (query.may_match_fields(together) && is_scattered).then_some(row)
    }

    fn of_text(text: &str) -> Self {
        let letters = marked(text, &mut Budget::unlimited());
        Self { fields: vec![Field { letters: 0..letters.len(), place: 0, sifted: Sifted::UNSUITED }], letters }
    }
}

fn price(texts: &[Option<String>], typed: &str, rules: Rules, budget: &mut Budget) -> Option<u64> {
    let mut query = query(typed, rules, budget);
    let row = Row::new(&query, texts, budget)?;
    query.price(&row.letters, &row.fields, budget).unwrap()
}

/// The first has long words, the next three have many short ones, and the last has other keyboards.
const ALPHABETS: [&str; 6] = [
    "aaebbccdghklmnpqrst ",
    "aaebbccd_/",
    "aabbcAB12 ./\\+",
    "aeibcdfghklmnpqrstAB_/ ",
    "aaabbbbbbc-",
    "あアいاأ1١도도돗돠서ᄃᄉ𐐨a .",
];

fn random_text(rng: &mut Rng, alphabet: &str, len: usize) -> String {
    let alphabet: Vec<char> = alphabet.chars().collect();
    (0..len).map(|_| *rng.choice(&alphabet).unwrap()).collect()
}

/// A word of `text`, or some of its letters in order, and then a few slips. So it is a near thing whether it matches.
fn random_term(rng: &mut Rng, alphabet: &str, text: &str, len: usize) -> String {
    let words: Vec<_> = text
        .split(|ch: char| !ch.is_alphabetic())
        .filter(|word| (3..len + 4).contains(&word.chars().count()))
        .collect();
    let chars: Vec<char> = text.chars().collect();
    let mut term: Vec<char> =
        rng.choice(words).filter(|_| rng.bool()).map_or(Vec::new(), |word| word.chars().collect());
    if term.is_empty() {
        let (mut at, leap) = (rng.usize(..=chars.len().saturating_sub(len)), rng.usize(1..=2 + chars.len() / len));
        while term.len() < len {
            term.push(chars.get(at).copied().unwrap_or('b'));
            at += if rng.usize(..len.max(3)) < 2 { rng.usize(1..=leap) } else { 1 };
        }
    }
    for _ in 0..rng.usize(..2 + term.len() / 3) {
        let (at, other) = (rng.usize(..term.len()), random_text(rng, alphabet, 1).remove(0));
        match rng.usize(..8) {
            0 => term[at] = other,
            1 => term.insert(at, other),
            2 => term.insert(at, term[at]),
            3 => term.swap(at, at.saturating_sub(1)),
            6 => term.swap(at, at.saturating_sub(2)),
            4 if term.len() > 1 => drop(term.remove(at)),
            5 => term[at] = term[at].to_ascii_uppercase(),
            _ => term.iter_mut().for_each(char::make_ascii_lowercase),
        }
    }
    String::from_iter(term).replace(' ', "b")
}

fn random_rules(rng: &mut Rng) -> Rules {
    Rules {
        nocase: rng.usize(..4) == 0,
        notypos: rng.usize(..5) == 0,
        f: (rng.usize(..4) == 0).then(|| rng.usize(1..5)),
    }
}

/// A row of up to `most_fields` and a query of up to `most_terms`, some of which may be typed twice.
fn random_case(rng: &mut Rng, most_fields: usize, most_terms: usize) -> (Vec<Option<String>>, String, Rules) {
    let (alphabet, fields) = (rng.choice(ALPHABETS).unwrap(), rng.usize(1..=most_fields));
    let text = |rng: &mut Rng| {
        let len = rng.usize(..22);
        (fields == 1 || rng.usize(..6) > 0).then(|| random_text(rng, alphabet, len))
    };
    let texts: Vec<_> = (0..fields).map(|_| text(rng)).collect();
    let (count, mut terms) = (rng.usize(1..=most_terms), Vec::<String>::new());
    while terms.len() < count {
        let (text, len) = (rng.choice(&texts).unwrap().clone().unwrap_or_default(), rng.usize(1..=9 / count + 1));
        let repeated = rng.choice(&terms).filter(|_| rng.usize(..4) == 0).cloned();
        terms.push(repeated.unwrap_or_else(|| random_term(rng, alphabet, &text, len)));
    }
    let whole = texts[0].as_ref().filter(|text| (1..10).contains(&text.trim().len()) && rng.usize(..8) == 0);
    (texts.clone(), whole.map_or(terms.join(" \t"), |text| text.to_lowercase()), random_rules(rng))
}

/// Holds random rows to brute force, and checks that each of the three outcomes was met often.
fn check_against_brute_force(seed: u64, rounds: usize, most_fields: usize, most_terms: usize) {
    let (rng, mut outcomes) = (&mut Rng::with_seed(seed), [0; 3]);
    for _ in 0..rounds {
        let (texts, typed, rules) = random_case(rng, most_fields, most_terms);
        let case = format!("{typed:?} in {texts:?}, {rules:?}");
        let expected =
            brute::price(&texts.iter().map(|text| text.as_deref().map(Text::new)).collect::<Vec<_>>(), &typed, rules);
        let found = at_every_level(|budget| price(&texts, &typed, rules, budget));
        assert_eq!(found, expected.as_ref().map(|expected| expected.price), "{case}");
        outcomes[found.map_or(0, |price| 1 + usize::from(price < prices::NOT_CLOSE))] += 1;
        let Some(expected) = expected else { continue };

        let budget = &mut Budget::default();
        let mut query = query(&typed, rules, budget);
        let row = Row::new(&query, &texts, budget).unwrap();
        let pieces = query.pieces(&row.letters, &row.fields, budget).unwrap().unwrap();
        let start_of = |place| row.fields.iter().find(|field| field.place == place).unwrap().letters.start;
        let terms: Vec<_> = expected.terms.iter().map(|(field, ties)| (start_of(*field), &ties[..])).collect();
        assert!(are_pieces_of(&pieces, &terms), "{case}: {pieces:?}, not {expected:?}");
    }
    assert!(outcomes.iter().all(|&count| count > rounds / 12), "{outcomes:?} tests one outcome too little");
}

type Ties = [Vec<Range<usize>>];

/// Whether `pieces` are those of one tying placement for each term in turn. Those of a term come from right to left.
fn are_pieces_of(pieces: &[Range<usize>], terms: &[(usize, &Ties)]) -> bool {
    let Some((&(start, ties), later)) = terms.split_first() else { return pieces.is_empty() };
    ties.iter().any(|tie| {
        let own: Vec<_> = tie.iter().rev().map(|piece| start + piece.start..start + piece.end).collect();
        pieces.strip_prefix(&own[..]).is_some_and(|rest| are_pieces_of(rest, later))
    })
}

#[test]
fn one_term_has_the_price_closeness_and_pieces_of_brute_force() {
    check_against_brute_force(11, 6000, 1, 1);
}

#[test]
fn so_have_several_terms_in_several_fields() {
    check_against_brute_force(13, 3000, 3, 4);
}

#[test]
fn every_match_of_the_release_is_kept_and_notypos_adds_none() {
    let (rng, mut kept, mut added) = (&mut Rng::with_seed(15), 0, 0);
    for _ in 0..5000 {
        let (texts, typed, rules) = random_case(rng, 1, 2);
        let before = released::matches(texts[0].as_ref().unwrap(), &typed, rules);
        let now = price(&texts, &typed, rules, &mut Budget::default()).is_some();
        assert!(if rules.notypos { now == before } else { now >= before }, "{typed:?} in {texts:?}, {rules:?}");
        (kept, added) = (kept + usize::from(before), added + usize::from(now && !before));
    }
    assert!(kept > 1000 && added > 300, "{kept} matches were kept, and {added} added");
}

#[test]
fn words_and_folders_are_found_across_vectors() {
    let rng = &mut Rng::with_seed(14);
    for len in (0..50).flat_map(|len| [len; 20]) {
        let (alphabet, separators) = (rng.choice(ALPHABETS).unwrap(), "_".repeat(rng.usize(..3) * rng.usize(..20)));
        let text = random_text(rng, alphabet, len) + &separators + &random_text(rng, alphabet, len);
        let brute = Text::new(&text);
        for (at, letter) in at_every_level(|budget| marked(&text, budget)).into_iter().enumerate() {
            let flags = [letter.starts_word(), letter.ends_word(), letter.in_name(), letter.is_head()];
            let expected = [brute.starts_word(at), brute.starts_word(at + 1), at >= brute.name, brute.is_head(at)];
            assert_eq!(flags, expected, "at {at} of {text}");
            assert_eq!(
                letter.starts_short_word(),
                brute.starts_word(at) && brute.word_len(at) <= 3,
                "at {at} of {text}"
            );
        }
    }
}

/// Holds the lanes and the sieve to the table, and to the plain search for a misspelt word, on one term.
fn check_fast_paths(text: &str, typed: &str, rules: Rules, in_order_from: usize) -> bool {
    let (case, budget) = (format!("{typed:?} in {text:?}, {rules:?}"), &mut Budget::default());
    let (letters, prepared) = (marked(text, budget), query(typed, rules, budget));
    let term = &prepared.terms().all[0];
    let [changes, in_pieces] = [Tariff::closeness(term), Tariff::ranking(term, in_order_from)].map(|tariff| {
        let expected = Table::default().cheapest::<false>(term, &letters, &tariff, budget).unwrap();
        if let Some(lanes) = Lanes::new(term) {
            assert_eq!(
                at_every_level(|budget| lanes.cheapest(term, &letters, &tariff, budget)),
                Ok(expected),
                "{case}"
            );
        }
        expected
    });
    let (is_close, in_pieces) =
        (changes.is_some_and(|found| found.ticks <= prices::TICKS * term.allowance()), in_pieces.is_some());
    let is_misspelt = misspelling::cheapest(term, &letters, &Tariff::ranking(term, 0), budget).unwrap().is_some();
    let sifted = at_every_level(|budget| query(typed, rules, budget).sift_field(text.as_bytes()));
    assert!(sifted.allows_pieces(0) >= in_pieces && sifted.allows_misspelling(0) >= is_misspelt, "{case}");
    assert!(sifted.allows_close_pieces(0) >= is_close, "{case}");
    let is_exact = !rules.notypos
        && rules.f.is_none()
        && typed.len() <= 30
        && text.len() <= 256
        && text.is_ascii()
        && typed.is_ascii();
    assert!(!is_exact || sifted.allows_pieces(0) == in_pieces, "{case}");
    in_pieces
}

#[test]
fn every_width_of_row_and_term_agrees_with_the_table() {
    let rng = &mut Rng::with_seed(12);
    for text_len in (0..300).step_by(2).chain([64, 128, 192, 256].repeat(10)) {
        for term_len in [3, 5, 8, 15, 30].map(|least| least + rng.usize(..4)) {
            let alphabet = rng.choice(ALPHABETS).unwrap();
            let text = random_text(rng, alphabet, text_len);
            let tail: String = text.chars().skip(rng.usize(..=text_len.saturating_sub(term_len))).collect();
            check_fast_paths(
                &text,
                &random_term(rng, alphabet, &tail, term_len),
                random_rules(rng),
                rng.usize(..=text_len),
            );
        }
    }
}

#[test]
fn a_typo_may_lie_at_the_end_of_a_row_that_fills_its_vectors() {
    for len in [63, 64, 65, 128, 256] {
        for typed in ["abcdz", "abdc", "abcx", "abc"] {
            let (text, rules) = ("-".repeat(len - 4) + "abcd", Rules::default());
            assert_eq!(check_fast_paths(&text, typed, rules, 0), typed.starts_with("abcd") || typed == "abc");
            assert!(price(&[Some(text)], typed, rules, &mut Budget::default()).is_some(), "{typed} in {len}");
        }
    }
}

#[test]
fn more_terms_than_the_sieve_takes_are_all_priced() {
    let text = "alpha beta gamma delta";
    for (last, matches) in [("delta.", true), ("dleta", true), ("omega.", false)] {
        for typed in (5..18).flat_map(|count| ["beta ", "a.b "].map(|term| term.repeat(count) + last)) {
            for texts in [vec![Some(text.to_owned())], text.split(' ').map(|word| Some(word.to_owned())).collect()] {
                let expected = brute::price(
                    &texts.iter().map(|text| text.as_deref().map(Text::new)).collect::<Vec<_>>(),
                    &typed,
                    Rules::default(),
                );
                let found = price(&texts, &typed, Rules::default(), &mut Budget::default());
                assert_eq!((found, found.is_some()), (expected.map(|expected| expected.price), matches), "{typed}");
            }
        }
    }
}

#[test]
fn the_pieces_in_a_long_text_are_found_wherever_they_lie() {
    for (first, second) in [(10, 20), (4090, 4100), (50_000, 50_010), (30_000, 59_000), (100, 59_990)] {
        let mut text = "xy ".repeat(20_000);
        text.replace_range(first..first + 7, " hello ");
        text.replace_range(second..second + 7, " world ");
        let (row, budget) = (Row::of_text(&text), &mut Budget::default());
        let pieces = query("helloworld", Rules::default(), budget).pieces(&row.letters, &row.fields, budget);
        assert_eq!(pieces, Ok(Some(vec![second + 1..second + 6, first + 1..first + 6])));
    }
}

#[test]
fn steps_grow_with_the_text_and_too_many_are_refused_at_once() {
    let steps = |len: usize| {
        let (row, budget) = (Row::of_text(&("ab ".repeat(len) + "needles")), &mut Budget::default());
        query("neddle ab", Rules::default(), budget).pieces(&row.letters, &row.fields, budget).unwrap().unwrap();
        budget.spent()
    };
    assert!(steps(100_000) < 10 * steps(10_000));

    let (row, budget) = (Row::of_text(&"ab ".repeat(400_000)), &mut Budget::default());
    for typed in ["ab".repeat(5000), "ab ".repeat(3333)] {
        assert_eq!(
            query(&typed, Rules::default(), budget).price(&row.letters, &row.fields, budget),
            Err(Error::WorkLimit)
        );
    }
    assert!(budget.spent() < 2_000_000);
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

#[test]
fn one_half_parts_close_rows_from_the_rest_at_any_price() {
    let scores = [0, 1, 1 << 20, prices::NOT_CLOSE - 1, prices::NOT_CLOSE, 2 * prices::NOT_CLOSE].map(prices::score);
    assert!(scores[0] == 1.0 && scores[3] > 0.5 && scores[4] < 0.5 && scores[5] > 0.0, "{scores:?}");
    assert!(scores.is_sorted_by(|a, b| a > b), "{scores:?}");
}
