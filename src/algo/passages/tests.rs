//! Both methods against the definition, and their steps on input made to be slow.

use std::cell::Cell;

use fastrand::Rng;

use super::{Collection, Passage, copies, passages, seeds, sorted, suffix_array};
use crate::algo::tests::inputs;
use crate::algo::{Budget, Error};

fn by_definition(a: &[u8], b: &[u8], least: usize) -> Vec<Passage> {
    let place = |start: usize, end: usize| b.windows(end - start).position(|window| window == &a[start..end]);
    let mut found = Vec::new();
    for start in 0..a.len() {
        for end in start + least..=a.len() {
            let Some(in_b) = place(start, end) else { break };
            let grows_left = start > 0 && place(start - 1, end).is_some();
            if !grows_left && (end == a.len() || place(start, end + 1).is_none()) {
                found.push(Passage { a: start as u32, b: in_b as u32, len: (end - start) as u32 });
            }
        }
    }
    found
}

fn assert_all_give(right: &[Passage], a: &[u8], b: &[u8], least: usize) {
    let budget = &mut Budget::default();
    let [wide_a, wide_b] = [a, b].map(|bytes| bytes.iter().map(|&byte| 3 * u32::from(byte)).collect::<Vec<_>>());
    let mut answers = vec![passages(a, b, least, budget), passages(&wide_a, &wide_b, least, budget)];
    if least <= a.len().min(b.len()) {
        answers.extend([seeds::passages(a, b, least, budget), sorted::passages(a, b, least, budget)]);
    }
    for (method, answer) in answers.into_iter().enumerate() {
        assert_eq!(answer.unwrap(), right, "method {method}: {a:?} in {b:?}, least {least}");
    }
}

/// Every string of two symbols up to `longest`.
fn binary_strings(longest: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..=longest).flat_map(|len| (0..1 << len).map(move |bits| (0..len).map(|at| (bits >> at & 1) as u8).collect()))
}

fn fibonacci_word(len: usize) -> Vec<u8> {
    let (mut word, mut previous_len) = (vec![0, 1], 1);
    while word.len() < len {
        let before = word.len();
        word.extend_from_within(..previous_len);
        previous_len = before;
    }
    word[..len].to_vec()
}

/// Its halves collide under every polynomial hash modulo 2^64.
fn thue_morse_word(len: usize) -> Vec<u8> {
    (0..len).map(|at| at.count_ones() as u8 & 1).collect()
}

#[test]
fn suffixes_come_out_sorted() {
    let rng = &mut Rng::with_seed(1);
    let random = (0..300).map(|_| inputs::pair(rng, 600).1);
    for bytes in binary_strings(11).chain(random).chain([fibonacci_word(3000), thue_morse_word(3000)]) {
        let text: Vec<u32> = bytes.iter().map(|&byte| byte.into()).collect();
        let (mut lent, mut order) = (text.clone(), vec![0; text.len()]);
        suffix_array::sort(&mut lent, 256, &mut order, &mut Budget::default()).unwrap();
        let mut right: Vec<u32> = (0..text.len() as u32).collect();
        right.sort_by_key(|&start| &bytes[start as usize..]);
        assert_eq!((order, lent), (right, text));
    }
}

#[test]
fn every_short_pair_meets_the_definition() {
    for a in binary_strings(6) {
        for b in binary_strings(6) {
            [1, 2, 5].into_iter().for_each(|least| assert_all_give(&by_definition(&a, &b, least), &a, &b, least));
        }
    }
}

#[test]
fn random_related_and_periodic_pairs_meet_the_definition() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..1500 {
        let (mut a, mut b) = inputs::pair(rng, 100);
        let turn = rng.usize(..a.len());
        a.rotate_left(turn);
        if rng.bool() {
            std::mem::swap(&mut a, &mut b);
        }
        let most = rng.choice([4, 12, 40]).unwrap();
        let least = rng.usize(1..=most);
        assert_all_give(&by_definition(&a, &b, least), &a, &b, least);
    }
}

#[test]
fn the_methods_agree_on_long_pairs() {
    let rng = &mut Rng::with_seed(3);
    let random: Vec<_> = (0..40).map(|_| inputs::pair(rng, 3000)).collect();
    let flipped = thue_morse_word(9000).iter().map(|bit| 1 - bit).collect();
    for (a, b) in random.into_iter().chain([(thue_morse_word(9000), flipped)]) {
        for least in [8, 33, 3500].into_iter().filter(|&least| least <= a.len()) {
            assert_all_give(&sorted::passages(&a, &b, least, &mut Budget::default()).unwrap(), &a, &b, least);
        }
    }
}

#[test]
fn steps_are_linear_on_repetitive_input() {
    const LEN: usize = 100_000;
    let rng = &mut Rng::with_seed(4);
    let periodic = |period: usize| (0..LEN).map(|at| u8::from(at % period == 0)).collect::<Vec<_>>();
    let strings = [
        periodic(1),
        periodic(2),
        periodic(1000),
        fibonacci_word(LEN),
        thue_morse_word(LEN),
        inputs::random(rng, LEN, 2),
    ];
    for (i, a) in strings.iter().enumerate() {
        for (b, least) in [(&a[1..LEN / 2], 20), (&strings[(i + 1) % strings.len()][..], 3)] {
            let budget = &mut Budget::default();
            passages(a, b, least, budget).unwrap();
            assert!(budget.spent() < 300 * (a.len() + b.len()) as u64, "string {i}: {} steps", budget.spent());
        }
    }
}

/// The steps for each symbol that it takes to find the copies of `documents` among themselves, and how many there are.
fn steps_and_copies(documents: &[Vec<u8>], name: fn(u32) -> u32, common: usize) -> (u64, usize) {
    let (budget, mut collection) = (&mut Budget::default(), Collection::default());
    for (number, document) in (0..).zip(documents) {
        collection.add(name(number), document, budget).unwrap();
    }
    let found = copies(collection, documents.len() as u32, 6, common, budget).unwrap();
    (budget.spent() / documents.iter().map(|document| document.len() as u64).sum::<u64>(), found.len())
}

#[test]
fn copies_take_linear_steps_however_many_documents_share_a_passage() {
    let rng = &mut Rng::with_seed(6);
    let passage = inputs::random(rng, 50, 200);
    for count in [100, 1000] {
        let sharing: Vec<_> = (0..count).map(|_| [&passage[..], &inputs::random(rng, 50, 200)].concat()).collect();
        for documents in [sharing, vec![passage.clone(); count], vec![vec![7; 100]; count]] {
            let own_names = steps_and_copies(&documents, |number| number, usize::MAX);
            let all_common = steps_and_copies(&documents, |number| number, count - 1);
            // The suffixes of one name wait longest for a source.
            let one_name = steps_and_copies(&documents, |_| 0, usize::MAX);
            assert_eq!([own_names.1, all_common.1, one_name.1], [count, 0, 0]);
            assert!([own_names, all_common, one_name].iter().all(|&(steps, _)| steps < 200), "{own_names:?}");
        }
    }
    let (steps, found) = steps_and_copies(&[vec![7; 50_000], vec![7; 10]], |number| number, usize::MAX);
    assert!(steps < 200 && found == 50_000 - 9 + 1, "{steps} steps, {found} copies");
}

#[test]
fn documents_that_share_nothing_are_hardly_sorted() {
    let rng = &mut Rng::with_seed(7);
    let documents: Vec<_> = (0..100).map(|_| inputs::random(rng, 1000, 200)).collect();
    let (steps, found) = steps_and_copies(&documents, |number| number, usize::MAX);
    assert!(steps < 25 && found == 0, "{steps} steps, {found} copies");
}

#[test]
fn ordinary_input_needs_no_sorting() {
    let rng = &mut Rng::with_seed(5);
    let a = inputs::random(rng, 100_000, 4);
    for b in [inputs::edited(rng, &a, 4, true), a[..50].repeat(2000)] {
        let budget = &mut Budget::default();
        assert!(!passages(&a, &b, 20, budget).unwrap().is_empty());
        assert_eq!(budget.answered_by, "seeds");
    }
    let budget = &mut Budget::default();
    assert_eq!(passages(&[7u8; 50_000], &[7; 50_000], 20, budget), Ok(vec![Passage { a: 0, b: 0, len: 50_000 }]));
    assert_eq!(budget.answered_by, "suffix array");
}

#[test]
fn an_interrupt_stops_every_stage() {
    let (a, b) = (fibonacci_word(13).repeat(5000), fibonacci_word(13).repeat(4000));
    for stop_at in 0.. {
        let polls = Cell::new(0);
        let is_time = || polls.replace(polls.get() + 1) == stop_at;
        let budget = &mut Budget::unlimited().interrupt_when(&is_time);
        let Err(error) = passages(&a, &b, 20, budget) else {
            assert!(stop_at > 10 && polls.get() == stop_at);
            break;
        };
        assert_eq!(error, Error::Interrupted);
        assert!(budget.spent() < (stop_at + 1) * 1_100_000);
    }
}
