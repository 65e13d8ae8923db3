//! Every SegLCS method, alone and through the auction, against brute force and the textbook table.

use fastrand::Rng;

use super::{at_every_level, brute, checked_total, inputs};
use crate::algo::lcs::{one_vector, plain};
use crate::algo::{Block, Budget, Error, Symbol, alone, lcs, lcs_at_least, lcs_blocks};

/// Checks each method alone, and the public functions, against `lengths`, which holds the right answer for each `f`.
/// Returns whether the penalty search found a proof, since it is the one method that may fail to.
fn check<T: Symbol>(a: &[T], b: &[T], f: usize, lengths: &[usize]) -> bool {
    let (len, mut proved) = (lengths[f], true);
    let fewest = lengths.iter().position(|&shorter| shorter == len).unwrap();
    for method in
        alone::LCS_METHODS.into_iter().filter(|&method| method != "one vector" && (method != "longest" || f == 1))
    {
        let case = || format!("{method} {a:?} {b:?} {f}");
        match at_every_level(|budget| alone::lcs(method, (a, b), f, 0, true, budget)) {
            Err(Error::WorkLimit) if method == "penalty" => {
                proved = false;
                continue;
            }
            outcome => {
                let (found, blocks) = outcome.unwrap_or_else(|error| panic!("{error} {}", case()));
                assert_eq!((found, checked_total(&blocks, a, b), blocks.len()), (len, len, fewest), "{}", case());
            }
        }
        for least in [0, len.saturating_sub(1), len, len + 1].into_iter().filter(|&least| least <= a.len()) {
            match alone::lcs(method, (a, b), f, least, false, &mut Budget::default()) {
                Err(Error::WorkLimit) if method == "penalty" => {}
                outcome => assert_eq!(
                    Some(outcome.unwrap().0).filter(|&l| l >= least),
                    (len >= least).then_some(len),
                    "{}",
                    case()
                ),
            }
        }
    }
    assert_eq!(at_every_level(|budget| lcs(b, a, f, budget)), Ok(len));
    for least in [len.saturating_sub(1), len, len + 1] {
        assert_eq!(lcs_at_least(a, b, f, least, &mut Budget::default()), Ok((len >= least).then_some(len)));
    }
    let blocks = at_every_level(|budget| lcs_blocks(b, a, f, budget)).unwrap();
    assert_eq!((checked_total(&blocks, b, a), blocks.len()), (len, fewest));
    proved
}

#[test]
fn every_method_agrees_with_the_definition() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..400 {
        let (a, b) = inputs::pair(&mut rng, 9);
        let lengths: Vec<_> = (0..=a.len()).map(|f| if f == 0 { 0 } else { brute::lcs(&a, &b, f) }).collect();
        assert_eq!(brute::lcs_by_blocks(&a, &b, a.len()), lengths);
        (1..=a.len().min(5)).for_each(|f| _ = check(&a, &b, f, &lengths));
    }
}

#[test]
fn every_method_agrees_with_the_plain_table() {
    let (mut rng, mut proofs, mut cases) = (Rng::with_seed(7), 0, 0);
    for round in 0..240 {
        let (a, b) = inputs::pair(&mut rng, [40, 40, 130, 300][round % 4]);
        let lengths = brute::lcs_by_blocks(&a, &b, a.len().min(70));
        for f in [1, rng.usize(2..6), rng.usize(1..70)].map(|f| f.min(a.len())) {
            proofs += usize::from(check(&a, &b, f, &lengths));
            cases += 1;
        }
        if round % 5 == 0 {
            check(&inputs::widened(&a), &inputs::widened(&b), a.len().min(3), &lengths);
        }
    }
    assert!(proofs > cases * 3 / 4, "the penalty proved {proofs} of {cases}");
}

#[test]
fn the_methods_agree_with_each_other_on_long_strings() {
    let mut rng = Rng::with_seed(8);
    for round in 0..12 {
        let b = inputs::random(&mut rng, 2500, [4, 26][round % 2]);
        let mut a =
            if round % 3 == 0 { inputs::random(&mut rng, 2000, 4) } else { inputs::edited(&mut rng, &b, 4, true) };
        a.truncate(b.len());
        let f = [2, 8, 40, 150][round % 4];
        let by = |method, mut budget| alone::lcs(method, (&a, &b), f, 0, true, &mut budget);
        let (len, blocks) = by("table", Budget::default()).unwrap();
        assert_eq!(checked_total(&blocks, &a, &b), len);
        let chosen = lcs_blocks(&a, &b, f, &mut Budget::default());
        let others =
            ["reach", "certify", "penalty", "corridor"].map(|method| by(method, Budget::with_limit(200_000_000)));
        let answers: Vec<_> = others.into_iter().flatten().map(|(_, blocks)| blocks).chain([chosen.unwrap()]).collect();
        assert!(answers.len() > 1);
        for other in answers {
            assert_eq!((checked_total(&other, &a, &b), other.len()), (len, blocks.len()));
        }
    }
}

#[test]
fn the_penalty_proves_nearly_every_large_f_whole_slope_or_not() {
    let (mut rng, mut proofs, mut cases) = (Rng::with_seed(15), 0, 0);
    for alphabet in [2, 4, 4, 8, 20] {
        let (a, b) = (inputs::random(&mut rng, 400, alphabet), inputs::random(&mut rng, 450, alphabet));
        let lengths = brute::lcs_by_blocks(&a, &b, 130);
        for (f, &len) in lengths.iter().enumerate().skip(20) {
            cases += 1;
            if let Ok((found, blocks)) = alone::lcs("penalty", (&a, &b), f, 0, true, &mut Budget::default()) {
                assert_eq!((found, checked_total(&blocks, &a, &b)), (len, len));
                assert_eq!(lengths.iter().position(|&shorter| shorter == len), Some(blocks.len()));
                proofs += 1;
            }
        }
    }
    assert!(proofs > cases * 9 / 10, "{proofs} of {cases}");
}

#[test]
fn the_one_vector_table_is_right_at_every_width() {
    let mut rng = Rng::with_seed(9);
    for n1 in (1..=64).cycle().take(64 * 6) {
        let (alphabet, n2) = (rng.choice([2, 4, 30, 255]).unwrap(), rng.choice([n1, n1 + 7, 192]).unwrap());
        let (a, b) = (inputs::random(&mut rng, n1, alphabet), inputs::random(&mut rng, n2, alphabet));
        assert!(one_vector::fits(&a, &b));
        for (f, &len) in brute::lcs_by_blocks(&a, &b, n1.min(14)).iter().enumerate().skip(1) {
            assert_eq!(at_every_level(|budget| one_vector::solve(&a, &b, f, len, budget)), Ok(len), "{a:?} {b:?} {f}");
        }
    }
}

#[test]
fn the_one_vector_table_is_right_on_related_pairs_where_f_passes_their_skips() {
    let mut rng = Rng::with_seed(19);
    for _ in 0..400 {
        let (a, b) = inputs::pair(&mut rng, 64);
        for (f, &len) in brute::lcs_by_blocks(&a, &b, a.len().min(8)).iter().enumerate().skip(1) {
            assert_eq!(at_every_level(|budget| one_vector::solve(&a, &b, f, 0, budget)), Ok(len), "{a:?} {b:?} {f}");
        }
    }
}

#[test]
fn the_plain_lcs_is_exact_within_its_band_and_low_outside_it() {
    let mut rng = Rng::with_seed(10);
    for _ in 0..60 {
        let (a, b) = inputs::pair(&mut rng, 2200);
        let mut row = vec![0; b.len() + 1];
        for x in &a {
            let above = row.clone();
            (0..b.len()).for_each(|j| row[j + 1] = row[j].max(above[j + 1]).max(above[j] + usize::from(*x == b[j])));
        }
        let (len, mut budget) = (row[b.len()], Budget::default());
        assert_eq!(plain::length(&a, &b, 0, &mut budget), Ok(len));
        assert_eq!(plain::length(&inputs::widened(&a), &inputs::widened(&b), len, &mut budget), Ok(len));
        assert!(plain::length(&a, &b, a.len(), &mut budget).unwrap() <= len);
        assert_eq!(lcs(&a, &b, usize::MAX, &mut budget), Ok(len));
    }
}

#[test]
fn lanes_widen_before_they_overflow() {
    for len in [253, 254, 255, 256, 65_533, 65_534, 65_536] {
        let a: Vec<u32> = (0..len as u32).collect();
        let b = [&a[..100], &[u32::MAX], &a[100..]].concat();
        let blocks = vec![Block { a: 0, b: 0, len: 100 }, Block { a: 100, b: 101, len: len - 100 }];
        assert_eq!(at_every_level(|budget| alone::lcs("table", (&a, &b), 2, len - 5, true, budget)), Ok((len, blocks)));
    }
}

#[test]
fn the_tempting_shortcuts_are_not_taken() {
    let mut budget = Budget::default();
    assert_eq!(lcs(b"xabc", b"xyabc", 1, &mut budget), Ok(3));
    // The answer is not concave in `f`, so no method may read it off a penalty alone.
    for f in 1..=4 {
        check(b"bbbaccca", b"cacacbba", f, &[0, 3, 3, 4, 4]);
    }
}
