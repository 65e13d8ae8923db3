//! Every method, at every SIMD level, against brute force from the definitions and against the plain tables.

pub(super) mod brute;
mod embed;
#[cfg(unix)]
mod guard_page;
mod indep;
pub(super) mod inputs;
mod lcs;
mod limits;

use super::{Block, Budget, alone};

/// Runs `check` at each level that this CPU has. The result and the steps that it took must be the same at all.
pub(crate) fn at_every_level<R: PartialEq + std::fmt::Debug>(check: impl Fn(&mut Budget) -> R) -> R {
    let mut outcomes = alone::every_level().map(|(name, mut budget)| (name, (check(&mut budget), budget.spent())));
    let (best, first) = outcomes.next().unwrap();
    for (name, outcome) in outcomes {
        assert_eq!(outcome, first, "{name} differs from {best}");
    }
    first.0
}

/// The total length of `blocks`, having checked that they are in order, disjoint, and equal in both strings.
pub(super) fn checked_total<T: PartialEq + std::fmt::Debug>(blocks: &[Block], a: &[T], b: &[T]) -> usize {
    let (mut end_a, mut end_b) = (0, 0);
    for block in blocks {
        assert!(block.len > 0 && block.a >= end_a && block.b >= end_b, "{blocks:?}");
        (end_a, end_b) = (block.a + block.len, block.b + block.len);
        assert_eq!(a[block.a..end_a], b[block.b..end_b]);
    }
    blocks.iter().map(|block| block.len).sum()
}
