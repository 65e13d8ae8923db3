//! Mismatches, bounded gaps, sets and the tie rule: every question and every method, against the oracles.

use fastrand::Rng;

use super::oracle::{Answers, Case};
use crate::algo::embed::bounds::WindowBounds;
use crate::algo::embed::query::Query;
use crate::algo::embed::{Rules, WindowSearch, masks, planes, sweeps};
use crate::algo::tests::{at_every_level, inputs};
use crate::algo::{Block, Budget, Symbol, Window, segments, span, windows};

/// Lists the windows as a cursor does, with the text arriving in `parts`.
fn listed<T: Symbol>(mut search: WindowSearch, text: &[T], pat: &[T], f: usize, parts: usize) -> Vec<Window> {
    let (mut windows, budget) = (Vec::new(), &mut Budget::default());
    for part in 1..=parts {
        windows.extend(std::iter::from_fn(|| search.next(&text[..text.len() * part / parts], pat, f, budget).unwrap()));
    }
    windows
}

fn check<T: Symbol>(text: &[T], pat: &[T], case: Case, right: &Answers) {
    let Case { f, rules, .. } = case;
    let (counts, blocks) = right.best.clone().unzip();
    let shortest = right.windows.iter().min_by_key(|window| window.len);
    let answers = at_every_level(|budget| {
        (
            rules.embeds(text, pat, f, budget).unwrap(),
            rules.min_segments(text, pat, f, budget).unwrap(),
            rules.span(text, pat, f, budget).unwrap(),
            rules.segments(text, pat, f, budget).unwrap(),
        )
    });
    let expected = (counts.is_some(), counts.map(|counts| counts.segments), shortest.map(|w| w.len), blocks.clone());
    assert_eq!(answers, expected, "{case:?}");

    let mut apart = right.windows.clone();
    apart.dedup_by(|next, kept| next.start < kept.start + kept.len);
    for parts in [1, 3] {
        assert_eq!(listed(WindowSearch::new(rules, false), text, pat, f, parts), right.windows, "{case:?}");
        assert_eq!(listed(WindowSearch::new(rules, true), text, pat, f, parts), apart, "{case:?}");
    }

    let Some(query) = Query::new(text, pat, f, rules, &mut Budget::default()).unwrap() else { return };
    let first_end = right.windows.first().map(|window| window.start + window.len);
    let by_masks = at_every_level(|budget| (masks::fewest_counts(query, budget), masks::earliest_end(query, budget)));
    let by_planes =
        at_every_level(|budget| (planes::fewest_counts(query, budget), planes::earliest_end(query, budget)));
    assert_eq!([by_masks, by_planes], [(Ok(counts), Ok(first_end)); 2], "{case:?}");
    for gap_price in [0, 9, 70_000] {
        let bounds = WindowBounds::new(query, 0..text.len(), usize::MAX, gap_price, &mut Budget::default()).unwrap();
        for &Window { start, len, .. } in &right.windows {
            assert!(bounds.allows(start, len - pat.len()), "{case:?} at {start}, price {gap_price}");
            let is_tight = len == pat.len() || !bounds.allows(start, len - pat.len() - 1);
            assert!(is_tight || gap_price > 0 || f < pat.len(), "{case:?} at {start}");
        }
    }

    let Some((counts, mut blocks)) = counts.zip(blocks) else { return };
    let (start, last) = (blocks[0].a, blocks[blocks.len() - 1]);
    blocks.iter_mut().for_each(|block| block.a -= start);
    let window = query.limited_to(counts).in_stretch(start..last.a + last.len);
    assert_eq!(at_every_level(|budget| planes::blocks(window, budget)).unwrap(), blocks, "{case:?}");
    if window.is_plain() {
        assert_eq!(at_every_level(|budget| sweeps::blocks(window, 2, budget)).unwrap(), blocks, "{case:?}");
    }
}

fn check_narrow_and_wide(case: Case, right: &Answers, also_wide: bool) {
    check(case.text, case.pat, case, right);
    if also_wide {
        check(&inputs::widened(case.text), &inputs::widened(case.pat), case, right);
    }
}

/// Single bases, and now and then a code for several.
fn as_sets(rng: &mut Rng, symbols: &mut [u8]) {
    symbols.iter_mut().for_each(|symbol| *symbol = if rng.u8(0..6) == 0 { rng.u8(1..16) } else { 1 << (*symbol % 4) });
}

fn random_rules(rng: &mut Rng, gaps: &[usize], text: &mut [u8], pat: &mut [u8]) -> Rules {
    let rules = Rules {
        mismatches: rng.choice([0, 0, 0, 1, 1, 2, 3, 4, 8]).unwrap(),
        max_gap: if rng.bool() { *rng.choice(gaps).unwrap() } else { usize::MAX },
        symbols_are_sets: rng.u8(0..4) == 0,
    };
    if rules.symbols_are_sets {
        as_sets(rng, text);
        as_sets(rng, pat);
    }
    rules
}

#[test]
fn small_cases_follow_the_definitions() {
    let (mut rng, mut scattered) = (Rng::with_seed(2), 0);
    for round in 0..6000 {
        let (n, m, alphabet) = (rng.usize(0..14), rng.usize(1..8), rng.u8(1..5));
        let (mut text, mut pat) = (inputs::random(&mut rng, n, alphabet), inputs::random(&mut rng, m, alphabet));
        let rules = random_rules(&mut rng, &[0, 1, 1, 2, 2, 3, 5], &mut text, &mut pat);
        let case = Case { text: &text, pat: &pat, f: if rng.bool() { rng.usize(0..=m) } else { usize::MAX }, rules };
        let right = case.by_listing();
        if m <= n {
            assert_eq!(case.by_table(), right, "the oracles differ on {case:?}");
        }
        check_narrow_and_wide(case, &right, round % 4 == 0);
        scattered += usize::from(right.best.is_some_and(|(counts, _)| counts.segments > 1));
    }
    assert!(scattered > 150, "{scattered}");
}

#[test]
fn texts_of_many_words_and_vectors_agree_with_the_plain_table() {
    let (mut rng, mut scattered) = (Rng::with_seed(6), 0);
    for round in 0..1200 {
        let (mut pat, mut text) = inputs::pair(&mut rng, [70, 200, 300][round % 3]);
        if rng.bool() {
            // Symbols from all over the text, so that gaps are long.
            pat = text.iter().copied().filter(|_| rng.usize(0..text.len()) < 8).chain([text[0]]).collect();
        }
        pat.truncate([24, 10, 7][round % 3].min(text.len()));
        let rules = random_rules(&mut rng, &[1, 2, 3, 7, 15, 16, 31, 32, 33, 62, 63, 64, 65, 130], &mut text, &mut pat);
        let case =
            Case { text: &text, pat: &pat, f: rng.choice([1, 2, 3, 4, 6, usize::MAX, usize::MAX]).unwrap(), rules };
        let right = case.by_table();
        check_narrow_and_wide(case, &right, round % 4 == 0);
        scattered += usize::from(right.best.is_some_and(|(counts, _)| counts.segments > 2));
    }
    assert!(scattered > 100, "{scattered}");
}

#[test]
fn ties_among_many_segments_follow_the_rule() {
    let (mut rng, mut many) = (Rng::with_seed(7), 0);
    for _ in 0..500 {
        let (m, alphabet) = (rng.usize(10..26), rng.u8(2..4));
        let (mut text, mut pat) = (inputs::random(&mut rng, 3 * m, alphabet), inputs::random(&mut rng, m, alphabet));
        let rules = if rng.bool() { Rules::PLAIN } else { random_rules(&mut rng, &[3, 6], &mut text, &mut pat) };
        let case = Case { text: &text, pat: &pat, f: 9, rules };
        let right = case.by_table();
        check(&text, &pat, case, &right);
        many += usize::from(right.best.is_some_and(|(counts, _)| counts.segments > 3));
    }
    assert!(many > 100, "{many}");
}

/// A long pattern with a large `max_gap` is first tried without that bound. The test compares the result with that for
/// a pattern that has a set with an extra member which the text lacks. That pattern has the same embeddings,
/// but the plain methods cannot be tried on it.
#[test]
fn trying_without_the_bound_on_gaps_changes_no_answer() {
    let (mut rng, mut outcomes) = (Rng::with_seed(10), [0; 3]);
    let singles = |rng: &mut Rng, len| (0..len).map(|_| 1 << rng.u8(0..7)).collect::<Vec<u8>>();
    for _ in 0..60 {
        let (pat, mut text) = (singles(&mut rng, 300), Vec::new());
        for piece in pat.chunks(100).cycle().take(rng.usize(2..9)) {
            let gap = rng.usize(700..1200);
            text.extend([&singles(&mut rng, gap), piece].concat());
        }
        let answers = |pat: &[u8], symbols_are_sets| {
            let (rules, budget) = (Rules { mismatches: 0, max_gap: 1000, symbols_are_sets }, &mut Budget::default());
            let (fewest, method) = (rules.min_segments(&text, pat, 4, budget).unwrap(), budget.answered_by);
            let windows = listed(WindowSearch::new(rules, false), &text, pat, 4, 2);
            let others = (rules.embeds(&text, pat, 4, budget), rules.span(&text, pat, 4, budget));
            ((fewest, windows, others, rules.segments(&text, pat, 4, budget)), method)
        };
        let (tried, method) = answers(&pat, false);
        assert_eq!(tried, answers(&[&[pat[0] | 128], &pat[1..]].concat(), true).0);
        outcomes[if method == "sweeps" { usize::from(tried.0.is_some()) } else { 2 }] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 3), "none, found and left open: {outcomes:?}");
}

#[test]
fn an_earlier_segment_takes_its_length_before_a_later_one() {
    // The other way has four segments in the same window: a, b, cde, f.
    let blocks = segments(b"a_b_cde_bc_d_ef", b"abcdef", 9, &mut Budget::default()).unwrap().unwrap();
    let places: Vec<_> = blocks.iter().map(|&Block { a, len, .. }| (a, len)).collect();
    assert_eq!(places, [(0, 1), (8, 2), (11, 1), (13, 2)]);
}

/// Periodic text with a few defects has crowded windows, and its shortest can be anywhere.
#[test]
fn the_shortest_of_crowded_windows_is_the_shortest_listed() {
    let (mut rng, mut methods) = (Rng::with_seed(8), Vec::new());
    for _ in 0..150 {
        let periods = [rng.usize(3..9), rng.usize(2..5)].map(|len| inputs::random(&mut rng, len, 3));
        let mut text: Vec<u8> = periods[0].iter().copied().cycle().take(rng.usize(200..10_000)).collect();
        let pat: Vec<u8> = periods[1].iter().copied().cycle().take(rng.usize(3..30)).collect();
        for _ in 0..rng.choice([0, 1, 3, 300]).unwrap() {
            let at = rng.usize(0..text.len());
            text[at] = inputs::random(&mut rng, 1, 3)[0];
        }
        let rules = Rules { mismatches: rng.usize(0..4) / 3, max_gap: rng.choice([4, 9999]).unwrap(), ..Rules::PLAIN };
        let budget = &mut Budget::default();
        let Some(fewest) = rules.min_segments(&text, &pat, usize::MAX, budget).unwrap() else { continue };
        let f = fewest + rng.choice([0, 1, 3, 100]).unwrap();
        let shortest = listed(WindowSearch::new(rules, false), &text, &pat, f, 1).iter().map(|window| window.len).min();
        assert_eq!(rules.span(&text, &pat, f, budget), Ok(shortest), "{periods:?} {rules:?} {f}");
        methods.push(budget.answered_by);
        if rules.mismatches == 0 {
            let all = listed(WindowSearch::new(rules, false), &text, &pat, fewest, 1);
            let blocks = rules.segments(&text, &pat, f, budget).unwrap().unwrap();
            assert_eq!(blocks[0].a, all.iter().min_by_key(|window| window.len).unwrap().start);
        }
    }
    for method in ["listing", "bounds"] {
        assert!(methods.iter().filter(|&&used| used == method).count() > 10, "{methods:?}");
    }
}

#[test]
fn the_planes_widen_their_lanes_and_span_many_batches() {
    let (budget, filler) = (&mut Budget::default(), vec![b'_'; 70_000]);
    let text = [&b"a"[..], &filler, b"a_", &filler, b"b", &filler, b"c"].concat();
    for (max_gap, end) in [(70_001, Some(text.len())), (70_000, None)] {
        let query = Query { rules: Rules { max_gap, ..Rules::PLAIN }, ..Query::plain(&text, b"abc", 3) };
        assert_eq!(at_every_level(|budget| planes::earliest_end(query, budget)), Ok(end));
        let bounds = WindowBounds::new(query, 0..text.len(), usize::MAX, 0, budget).unwrap();
        assert_eq!([140_000, 140_001].map(|skipped| bounds.allows(70_001, skipped)), [false, end.is_some()]);
        assert_eq!(masks::earliest_end(query, budget), Ok(end));
    }
    let rules = Rules { mismatches: 70_000, ..Rules::PLAIN };
    let query = Query { rules, ..Query::plain(&text[..70_003], &filler, 1) };
    assert_eq!(planes::fewest_counts(query, budget).unwrap().map(|counts| counts.mismatches), Some(0));
}

#[test]
fn an_empty_pattern_embeds_whole_and_has_no_windows() {
    let (rules, budget) = (Rules { mismatches: 1, max_gap: 0, symbols_are_sets: true }, &mut Budget::default());
    assert_eq!(rules.min_segments(b"\x01", b"", 1, budget), Ok(Some(1)));
    assert_eq!(rules.segments(b"\x01", b"", 1, budget), Ok(Some(Vec::new())));
    assert_eq!((rules.span(b"", b"", 1, budget), span(b"", b"", 0, budget)), (Ok(Some(0)), Ok(None)));
    assert_eq!(windows(b"a", b"", 1, budget).count(), 0);
}
