//! Work is counted in steps, so bounds on it can be tested without a clock.

use std::cell::Cell;

use super::inputs::dna;
use crate::algo::lcs::indep;
use crate::algo::{Budget, Error, alone, embeds, lcs, lcs_at_least, lcs_indep, memory, windows};

pub(super) fn steps<R>(call: impl FnOnce(&mut Budget) -> Result<R, Error>) -> u64 {
    let mut budget = Budget::default();
    call(&mut budget).unwrap();
    budget.spent()
}

/// Checks that `call` stops when it is told to, and is not long about it.
pub(super) fn assert_stops<R>(name: &str, call: impl FnOnce(&mut Budget) -> Result<R, Error>) {
    let polls = Cell::new(0);
    let third_time = || polls.replace(polls.get() + 1) == 2;
    let mut budget = Budget::unlimited().interrupt_when(&third_time);
    assert_eq!(call(&mut budget).err(), Some(Error::Interrupted), "{name}");
    assert!(budget.spent() < 5_000_000, "{name} took {} steps", budget.spent());
}

#[test]
fn an_interrupt_stops_every_method() {
    let (a, b) = (&dna(1, 500_000)[..], &dna(2, 4_000_000)[..]);
    let sides = [indep::Side::Changes(5); 2];
    assert_stops("indep", |budget| indep::by_table(&a[..3000], &b[..3000], sides, budget));
    let long_calls = [
        ("table", 20_000, 20),
        ("reach", 20_000, 20),
        ("certify", 50_000, 500),
        ("longest", 500_000, 1),
        ("penalty", 100_000, 100_000),
        ("penalty", 10_000, 1000),
        ("corridor", 500_000, 100),
        ("corridor", 20_000, 3000),
    ];
    for (method, len, f) in long_calls {
        assert_stops(method, |budget| alone::lcs(method, (&a[..len], &b[..len]), f, 0, false, budget));
    }
}

#[test]
fn a_short_call_never_asks_about_interrupts() {
    let never = || panic!("asked");
    assert_eq!(lcs(&dna(1, 300), &dna(1, 200), 4, &mut Budget::default().interrupt_when(&never)), Ok(200));
}

#[test]
fn new_memory_is_filled_only_a_little_between_two_looks_at_the_interrupt() {
    const MEGABYTES: usize = 16;
    let (polls, words) = (Cell::new(0), vec![0u64; MEGABYTES << 17]);
    let count = || polls.replace(polls.get() + 1) == usize::MAX;
    let budget = &mut Budget::default().interrupt_when(&count);
    memory::filled(words.len(), 0u64, budget).unwrap();
    assert!(polls.take() >= MEGABYTES / 2 && budget.spent() < 1_100_000);
    memory::mapped(&words, |word| word, budget).unwrap();
    assert!(polls.take() >= MEGABYTES / 2);
    memory::reversed(&words, budget).unwrap();
    assert!(polls.take() >= MEGABYTES / 2);
}

#[test]
fn a_hopeless_call_is_refused_before_it_has_spent_much() {
    let (a, b) = (dna(1, 1_000_000), dna(2, 1_000_000));
    let mut budget = Budget::default();
    assert_eq!(lcs(&a, &b, 50_000, &mut budget), Err(Error::WorkLimit));
    assert!(budget.spent() < 1_500_000_000, "{budget:?}");
}

#[test]
fn a_table_past_the_memory_limit_is_refused_even_with_no_work_limit() {
    assert_eq!(lcs_indep(&dna(1, 3000), &dna(2, 3000), 150, 150, &mut Budget::unlimited()), Err(Error::MemoryLimit));
}

#[test]
fn two_segments_take_linear_work_on_repetitive_text() {
    let work = |scale: usize| {
        let run = [vec![b'a'; 100 * scale], vec![b'b']].concat();
        let pat = [&run[1..], &run[2..], &run[3..], &run[1..]].concat();
        steps(|budget| embeds(&run.repeat(40), &pat, 2, budget))
            + steps(|budget| embeds(&b"ab".repeat(2000 * scale), &b"aab".repeat(scale), 2, budget))
    };
    assert!(work(100) < 15 * work(10));
}

#[test]
fn one_block_takes_near_linear_work_on_repetitive_text() {
    let work = |len: usize| {
        let thue_morse = |from: usize| (from..from + len).map(|i| (i.count_ones() % 2) as u8).collect::<Vec<_>>();
        let runs = |run: usize| (0..len).map(|i| u8::from(i % run == 0)).collect::<Vec<_>>();
        steps(|budget| lcs(&thue_morse(0), &thue_morse(len * 7 / 3), 1, budget))
            + steps(|budget| lcs(&runs(len / 7), &runs(len / 11), 1, budget))
    };
    assert!(work(90_000) < 25 * work(9000));
}

#[test]
fn each_kind_of_pair_goes_to_the_method_that_suits_it() {
    let (a, unrelated) = (dna(1, 20_000), dna(2, 20_000));
    let copy = [&a[..9000], &a[9010..]].concat();
    let cases = [
        (&a[..40], &unrelated[..50], 3, "one vector"),
        (&a, &copy, 2, "reach"),
        (&a, &unrelated, 1, "longest"),
        (&a, &unrelated, 8, "certify"),
        (&a, &unrelated, 2000, "corridor"),
        (&a, &unrelated, 20_000, "penalty"),
    ];
    for (a, b, f, method) in cases {
        let mut budget = Budget::default();
        lcs(a, b, f, &mut budget).unwrap();
        assert_eq!(budget.answered_by, method);
    }
}

#[test]
fn a_sweep_takes_linear_work_on_repetitive_text() {
    // Nearly every place of `b` starts a longer match than the last, and all of them are long.
    let work = |run: usize| {
        let a = [vec![0; run], vec![1], vec![0; run], vec![2], vec![0; run]].concat();
        let b = [vec![0; 2 * run], vec![1], vec![0; 2 * run], vec![2], vec![0; 2 * run]].concat();
        let tandem = |unit: &[u8], defects| [unit.repeat(run / unit.len()), vec![9]].concat().repeat(defects);
        let (c, d) = ([dna(4, 50).repeat(run / 25), vec![9]].concat(), tandem(&dna(4, 50), 3));
        steps(|budget| {
            alone::lcs::<u8>("reach", (&a, &b), 2, 0, false, budget)
                .map(|(len, _)| assert_eq!(len, 2 * run + 1 + run + 1))
        }) + steps(|budget| alone::lcs::<u8>("reach", (&c, &d), 3, 0, false, budget))
    };
    assert!(work(200_000) < 15 * work(20_000));
}

#[test]
fn one_difference_visits_two_diagonals_however_long_the_strings() {
    let a = dna(3, 100_000);
    let mut b = a.clone();
    b[60_000] = b'x';
    assert!(steps(|budget| lcs(&a, &b, 2, budget)) < 20_000);
}

#[test]
fn a_cutoff_skips_work_and_a_huge_f_adds_none() {
    let (a, b) = (dna(1, 5000), dna(2, 5000));
    assert!(10 * steps(|budget| lcs_at_least(&a, &b, 300, 4500, budget)) < steps(|budget| lcs(&a, &b, 300, budget)));
    assert_eq!(steps(|budget| lcs(&a, &b, usize::MAX, budget)), steps(|budget| lcs(&a, &b, 5000, budget)));
}

#[test]
fn the_first_window_costs_the_same_however_much_text_follows() {
    let text = [&b"xxa_b_abxc"[..], &[b'x'; 1_000_000]].concat();
    let first = |len: usize| steps(|budget| windows(&text[..len], b"abc", 2, budget).next().unwrap());
    assert_eq!(first(10_000), first(1_000_000));
}
