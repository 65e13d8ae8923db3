//! A question, its answer, and what is known of it on the way.

use crate::algo::Block;

/// A question for the methods: `a` is not longer than `b`, and `f` is between 1 and the length of `a`.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Problem<'a, T> {
    pub a: &'a [T],
    pub b: &'a [T],
    pub f: usize,
    /// An answer below this need not be exact.
    pub least: usize,
    pub with_blocks: bool,
}

impl<T> Problem<'_, T> {
    pub fn blocks_at_most(&self, len: usize) -> usize {
        blocks_at_most(self.a.len(), self.b.len(), len)
    }
}

/// The most blocks that a solution of `len` symbols needs: one for each symbol, or one more than its skips.
pub(super) fn blocks_at_most(n1: usize, n2: usize, len: usize) -> usize {
    len.min(n1 + n2 - 2 * len + 1)
}

/// An answer, with a solution of the fewest blocks if the problem asked for one.
#[derive(Default)]
pub(in crate::algo) struct Solution {
    pub len: usize,
    pub blocks: Vec<Block>,
}

/// What is known of the answer.
#[derive(Clone, Copy, Debug)]
pub(in crate::algo) struct Bounds {
    /// A solution this long exists.
    pub lower: usize,
    pub upper: usize,
    cutoff: usize,
}

impl Bounds {
    pub fn new<T>(problem: Problem<T>) -> Self {
        Self { lower: 0, upper: problem.a.len(), cutoff: problem.least }
    }

    /// Shorter solutions are of no interest, so the methods keep to the band that holds the others.
    pub fn floor(self) -> usize {
        self.lower.max(self.cutoff)
    }

    pub fn found(&mut self, len: usize) {
        self.lower = self.lower.max(len);
        debug_assert!(self.lower <= self.upper, "{self:?}");
    }

    /// Notes that no solution within the band of [`floor`](Self::floor) is longer than `len`.
    pub fn limit(&mut self, len: usize) {
        self.upper = self.upper.min(len.max(self.floor().saturating_sub(1)));
        debug_assert!(self.lower <= self.upper, "{self:?}");
    }
}
