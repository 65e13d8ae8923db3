//! Which method answers, and in how many steps.

use fastrand::Rng;

use crate::algo::embed::bounds::WindowBounds;
use crate::algo::embed::query::{Goal, Query};
use crate::algo::embed::{Rules, best, greedy, masks, planes, sweeps, table, two_passes};
use crate::algo::tests::inputs::dna;
use crate::algo::tests::limits::{assert_stops, steps};
use crate::algo::{Budget, Error, min_segments, segments, span};

#[test]
fn each_kind_of_input_goes_to_its_method() {
    let method = |rules: Rules, text: &[u8], pat: &[u8], f| {
        let mut budget = Budget::default();
        rules.embeds(text, pat, f, &mut budget).unwrap();
        budget.answered_by
    };
    let (plain, genome) = (Rules::PLAIN, dna(1, 100_000));
    let transcript = [&genome[10_000..10_200], &genome[50_000..50_200], &genome[90_000..90_200]].concat();
    assert_eq!(method(plain, b"src/stream/ring.rs", b"string", 2), "row matcher");
    assert_eq!(method(plain, &genome, &transcript, usize::MAX), "greedy");
    assert_eq!(method(plain, &genome, &transcript, 3), "sweeps");
    assert_eq!(
        method(plain, &b"aab".repeat(3000), &dna(2, 900).iter().map(|base| b'a' + base % 2).collect::<Vec<_>>(), 400),
        "table"
    );
    assert_eq!(method(Rules { mismatches: 2, ..plain }, &genome, &dna(2, 20), 1), "masks");
    assert_eq!(method(Rules { mismatches: 300, ..plain }, &genome[..9000], &dna(2, 1000), 3), "planes");
    assert_eq!(method(Rules { max_gap: 45_000, ..plain }, &genome, &transcript, 3), "sweeps");
    // A rule that cannot change the answer is dropped.
    assert_eq!(method(Rules { max_gap: 100_000, ..plain }, &genome, &transcript, 3), "sweeps");
    assert_eq!(method(Rules { symbols_are_sets: true, ..plain }, &[1, 2, 15, 4], &[2, 4], 2), "row matcher");
}

#[test]
fn an_interrupt_stops_every_method() {
    let (pat, text) = (&dna(1, 500_000)[..], &dna(2, 4_000_000)[..]);
    let (query, goal) = (Query::plain(text, pat, usize::MAX), Goal::Fewest);
    let smaller = Query::plain(&text[..200_000], &pat[..9000], 9000);
    let relaxed = Query { rules: Rules { mismatches: 3, max_gap: 50, ..Rules::PLAIN }, ..smaller };
    assert_stops("greedy", |budget| greedy::embed(text, pat, budget));
    assert_stops("sweeps", |budget| sweeps::Sweeps::new(query, goal).run(budget));
    assert_stops("sweeps for blocks", |budget| sweeps::blocks(smaller, sweeps::CORNERS_KEPT, budget));
    assert_stops("two passes", |budget| two_passes::solve(query, goal, budget));
    assert_stops("table", |budget| table::solve(smaller, goal, budget));
    assert_stops("window table", |budget| best::window_by_table(text, pat, budget));
    assert_stops("masks", |budget| masks::fewest_counts(relaxed, budget));
    assert_stops("planes", |budget| planes::fewest_counts(relaxed, budget));
    assert_stops("planes for blocks", |budget| planes::blocks(relaxed, budget));
    assert_stops("bounds", |budget| WindowBounds::new(relaxed, 0..200_000, usize::MAX, 0, budget));
}

#[test]
fn planes_past_the_memory_limit_are_refused_before_they_are_made() {
    let (text, pat) = (dna(1, 1_000_000), dna(2, 2000));
    let query = Query { rules: Rules { mismatches: 1000, ..Rules::PLAIN }, ..Query::plain(&text, &pat, 2000) };
    let mut budget = Budget::unlimited();
    assert_eq!((planes::fewest_counts(query, &mut budget), budget.spent()), (Err(Error::MemoryLimit), 0));
}

#[test]
fn one_segment_with_mismatches_costs_the_same_however_long_the_pattern() {
    let (text, rules) = (dna(1, 500_000), Rules { mismatches: 2, ..Rules::PLAIN });
    let work = |len| steps(|budget| rules.embeds(&text, &dna(2, len), 1, budget));
    assert!(work(20) < text.len() as u64 && work(20_000) < text.len() as u64);
}

#[test]
fn span_takes_about_the_work_of_the_best_embedding_on_crowded_windows() {
    let (mut rng, mut slow) = (Rng::with_seed(9), String::new());
    let kinds: [(&[u8], &[u8]); 6] = [
        (b"aab", b"ab"),
        (b"aaab", b"ab"),
        (b"ab", b"aab"),
        (b"aaaaaaab", b"a"),
        (b"abcabxxabc_a_b_c", b"abc"),
        (b"TTAGGGTTAGGGC", b"TTAGGG"),
    ];
    for ((period, unit), defects) in kinds.into_iter().flat_map(|kind| [0, 3, 300].map(|defects| (kind, defects))) {
        let mut text: Vec<u8> = period.iter().copied().cycle().take(30_000).collect();
        (0..defects).for_each(|_| text[rng.usize(0..30_000)] = unit[rng.usize(0..unit.len())]);
        let pat = unit.repeat(600 / unit.len());
        let fewest = min_segments(&text, &pat, &mut Budget::default()).unwrap().unwrap();
        let best = steps(|budget| segments(&text, &pat, usize::MAX, budget));
        for f in [fewest, fewest + 1, fewest * 5 / 4, usize::MAX] {
            let work = steps(|budget| span(&text, &pat, f, budget));
            // Between the two ends, many defects leave many windows that the bounds are too loose to rule out.
            if work >= best * if f == fewest * 5 / 4 && defects > 3 { 30 } else { 10 } {
                slow += &format!("\n{} with {defects} defects, f = {f}: {work} for {best}", period.escape_ascii());
            }
        }
    }
    assert!(slow.is_empty(), "{slow}");
}
