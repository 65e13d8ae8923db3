//! The methods for the paper's own rules, against its table.

use fastrand::Rng;

use crate::algo::embed::query::{Found, Goal, Query};
use crate::algo::embed::{RowKind, RowMatcher, RowVerdict, best, choose, greedy, planes, sweeps, table, two_passes};
use crate::algo::tests::{at_every_level, brute, checked_total, inputs};
use crate::algo::{Block, Budget, Symbol, Window, alone, embeds, min_segments, segments, span, windows};

fn expected<T: Symbol>(Query { text, pat, f, .. }: Query<T>, goal: Goal) -> Option<Found> {
    let ends = brute::fewest_by_prefix(text, pat).into_iter().enumerate();
    let found = ends.filter_map(|(end, fewest)| Some(Found { segments: fewest.filter(|&h| h <= f)?, end }));
    found.min_by_key(|found| (if goal == Goal::Fewest { found.segments } else { 0 }, found.end))
}

fn window_of(blocks: &[Block]) -> (usize, usize) {
    (blocks[0].a, blocks[blocks.len() - 1].a + blocks[blocks.len() - 1].len)
}

fn check_methods<T: Symbol>(text: &[T], pat: &[T]) {
    let fewest = brute::fewest_by_prefix(text, pat)[text.len()];
    assert_eq!(at_every_level(|budget| min_segments(text, pat, budget)), Ok(fewest), "{text:?} {pat:?}");
    let end = brute::fewest_by_prefix(text, pat).iter().position(Option::is_some);
    assert_eq!(at_every_level(|budget| greedy::embed(text, pat, budget)).unwrap().map(|found| found.end), end);
    let around = fewest.unwrap_or(3);
    for f in [1, 2, (around - 1).max(1), around, around + 1, usize::MAX] {
        assert_eq!(at_every_level(|budget| embeds(text, pat, f, budget)), Ok(fewest.is_some_and(|h| h <= f)));
        for goal in [Goal::Fewest, Goal::Earliest] {
            let query = Query::plain(text, pat, f);
            let (right, case) = (Ok(expected(query, goal)), || format!("{text:?} {pat:?} {f} {goal:?}"));
            assert_eq!(at_every_level(|budget| sweeps::Sweeps::new(query, goal).run(budget)), right, "{}", case());
            assert_eq!(at_every_level(|budget| table::solve(query, goal, budget)), right, "{}", case());
            assert_eq!(at_every_level(|budget| choose::solve(query, goal, budget)), right, "{}", case());
            if f <= 2 {
                assert_eq!(two_passes::solve(query, goal, &mut Budget::default()), right, "{}", case());
            }
        }
    }
}

#[test]
fn every_method_agrees_with_the_plain_table() {
    let mut rng = Rng::with_seed(1);
    for round in 0..450 {
        let (pat, text) = inputs::pair(&mut rng, [12, 140, 600][round % 3]);
        check_methods(&text, &pat);
        let right = brute::fewest_by_prefix(&text, &pat)[text.len()].filter(|&segments| segments <= 2);
        for method in alone::EMBED_METHODS
            .into_iter()
            .filter(|&method| method != "row matcher" || (text.len() <= 256 && pat.len() <= 32))
        {
            assert_eq!(alone::embed(method, &text, &pat, 2, &mut Budget::default()), Ok(right));
        }
        if round % 4 == 0 {
            check_methods(&inputs::widened(&text), &inputs::widened(&pat));
        }
    }
}

#[test]
fn windows_of_long_texts_agree_with_a_table_from_every_start() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..40 {
        let (alphabet, m, n) = (rng.u8(2..30), rng.usize(2..9), rng.usize(600..2500));
        let (text, pat) = (&inputs::random(&mut rng, n, alphabet)[..], &inputs::random(&mut rng, m, alphabet)[..]);
        let f = rng.usize(m.div_ceil(3)..=m);
        let mut right: Vec<Window> = Vec::new();
        for start in (0..=n - m).filter(|&start| text[start] == pat[0]) {
            if let Some(Found { segments, end }) = expected(Query::plain(&text[start..], pat, f), Goal::Earliest) {
                right.pop_if(|last| last.start + last.len == start + end);
                right.push(Window { start, len: end, segments });
            }
        }
        assert_eq!(
            at_every_level(|budget| span(text, pat, f, budget)),
            Ok(right.iter().map(|window| window.len).min())
        );
        assert_eq!(at_every_level(|budget| windows(text, pat, f, budget).collect::<Result<Vec<_>, _>>()), Ok(right));
    }
}

#[test]
fn every_way_to_the_best_embedding_agrees() {
    let (mut rng, mut compared) = (Rng::with_seed(4), 0);
    for _ in 0..600 {
        let (pat, text) = inputs::pair(&mut rng, 600);
        let Some(f) = brute::fewest_by_prefix(&text, &pat)[text.len()] else { continue };
        let mut budget = Budget::default();
        let best = windows(&text, &pat, f, &mut budget).map(Result::unwrap).min_by_key(|window| window.len).unwrap();
        assert_eq!(best::window_by_table(&text, &pat, &mut budget), Ok(best.start..best.start + best.len));
        let blocks = at_every_level(|budget| segments(&text, &pat, usize::MAX, budget)).unwrap().unwrap();
        assert_eq!((checked_total(&blocks, &text, &pat), blocks.len()), (pat.len(), f));
        assert_eq!(window_of(&blocks), (best.start, best.start + best.len));
        let window = Query::plain(&text[best.start..][..best.len], &pat, f);
        let within = blocks.iter().map(|&block| Block { a: block.a - best.start, ..block }).collect::<Vec<_>>();
        assert_eq!(at_every_level(|budget| planes::blocks(window, budget)).as_ref(), Ok(&within));
        for corners_kept in [0, 20, sweeps::CORNERS_KEPT] {
            assert_eq!(sweeps::blocks(window, corners_kept, &mut budget).as_ref(), Ok(&within));
        }
        let wide = segments(&inputs::widened(&text), &inputs::widened(&pat), usize::MAX, &mut budget);
        assert_eq!(wide, Ok(Some(blocks)), "ties fall the same way however the symbols are numbered");
        compared += 1;
    }
    assert!(compared > 200);
}

#[test]
fn the_row_matcher_is_right_at_every_row_length_and_for_every_kind_of_row() {
    let mut rng = Rng::with_seed(5);
    for len in (0..=257).cycle().take(258 * 12) {
        let letters = rng.choice([&b"aAbB"[..], b"@AZ[`az{\0", b"ab\xc1\xe1"]).unwrap();
        let (m, f) = (rng.usize(1..=[8, 40][len % 2]), rng.usize(1..15));
        let mut pick = |len| (0..len).map(|_| letters[rng.usize(0..letters.len())]).collect::<Vec<_>>();
        let (row, pat) = (pick(len), pick(m));
        for kind in [RowKind::Bytes, RowKind::Ascii, RowKind::AsciiFolded] {
            let read =
                |bytes: &[u8]| if kind == RowKind::AsciiFolded { bytes.to_ascii_lowercase() } else { bytes.to_vec() };
            let (pat, suited) = (read(&pat), len <= 256 && (kind == RowKind::Bytes || row.is_ascii()));
            let fewest = brute::fewest_by_prefix(&read(&row), &pat)[len];
            let matcher = |budget: &mut Budget| RowMatcher::once(budget.level, &pat, kind);
            let answer = at_every_level(|budget| matcher(budget).verdict(&row, f));
            let may_pass = m > 32 || (f > 12 && fewest.is_some_and(|h| h > 12));
            if answer != RowVerdict::Undecided || !may_pass {
                let right = fewest.filter(|&h| h <= f).map_or(RowVerdict::NoMatch, RowVerdict::Segments);
                assert_eq!(answer, if suited { right } else { RowVerdict::Undecided }, "{row:?} {pat:?} {kind:?}");
            }
            assert_eq!(at_every_level(|budget| matcher(budget).with_rare_pair().verdict(&row, f)), answer);
            assert_eq!(RowMatcher::new(&pat, kind).unwrap().verdict(&row, f), answer);
        }
    }
    assert!(RowMatcher::new(b"", RowKind::Bytes).is_none());
}

#[test]
fn the_table_widens_its_lanes_for_a_long_pattern() {
    let text: Vec<u8> = b"ab".repeat(70_000);
    let pat: Vec<u8> = [&b"a"[..], &text[..139_990]].concat();
    let (query, goal) = (Query::plain(&text, &pat, usize::MAX), Goal::Fewest);
    assert_eq!(
        at_every_level(|budget| table::solve(query, goal, budget)),
        Ok(Some(Found { segments: 2, end: 139_992 }))
    );
}
