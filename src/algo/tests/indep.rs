//! IndSegLCS with both kinds of automaton, against brute force and against each other.

use fastrand::Rng;

use super::{at_every_level, brute, inputs};
use crate::algo::lcs::indep::{Side, by_table};
use crate::algo::{Budget, lcs, lcs_indep};

fn forms(len: usize, f: usize) -> [Side; 2] {
    [Side::Changes(f), Side::Agreements((len + 1).saturating_sub(2 * f))]
}

#[test]
fn both_forms_agree_with_the_definition() {
    let mut rng = Rng::with_seed(11);
    for _ in 0..600 {
        let ((a, b), fa, fb) = (inputs::pair(&mut rng, 10), rng.usize(1..7), rng.usize(1..7));
        let right = Ok(brute::lcs_indep(&a, &b, fa, fb));
        assert_eq!(at_every_level(|budget| lcs_indep(&b, &a, fb, fa, budget)), right, "{a:?} {b:?} {fa} {fb}");
        for in_a in forms(a.len(), fa) {
            for in_b in forms(b.len(), fb) {
                assert_eq!(
                    at_every_level(|budget| by_table(&a, &b, [in_a, in_b], budget)),
                    right,
                    "{a:?} {b:?} {in_a:?} {in_b:?}"
                );
            }
        }
    }
}

#[test]
fn long_strings_lie_between_the_bounds_and_agree_with_the_shortcut() {
    let mut rng = Rng::with_seed(12);
    for _ in 0..60 {
        let ((a, b), fa, fb) = (inputs::pair(&mut rng, 300), rng.usize(1..5), rng.usize(1..5));
        let len = at_every_level(|budget| by_table(&a, &b, [Side::Changes(fa), Side::Changes(fb)], budget)).unwrap();
        let mut budget = Budget::default();
        assert!(
            lcs(&a, &b, fa.min(fb), &mut budget).unwrap() <= len
                && len <= lcs(&a, &b, fa + fb - 1, &mut budget).unwrap()
        );
        assert_eq!(lcs_indep(&inputs::widened(&a), &inputs::widened(&b), fa, fb, &mut budget), Ok(len));
    }
}

#[test]
fn the_forms_agree_where_nearly_every_other_symbol_is_taken() {
    let mut rng = Rng::with_seed(13);
    for len in [40, 126, 127, 140] {
        let a = inputs::random(&mut rng, len, 3);
        let b: Vec<u8> = a.iter().flat_map(|&symbol| [symbol, rng.u8(0..9)]).collect();
        for f in [len - 3, len - 1] {
            let [by_changes, by_slack] =
                forms(b.len(), f).map(|in_b| by_table(&a, &b, [Side::Changes(1), in_b], &mut Budget::default()));
            assert_eq!(by_changes, by_slack);
            assert_eq!(lcs_indep(&a, &b, 1, f, &mut Budget::default()), by_slack);
        }
    }
}
