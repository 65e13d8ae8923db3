//! A question, its answer, and what is known of it on the way.

use crate::algo::{Block, Symbol};

/// A question for the methods: `a` is not longer than `b`, and `f` is between 1 and the length of `a`.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Problem<'a, T> {
    pub a: &'a [T],
    pub b: &'a [T],
    pub f: usize,
    /// An answer below this need not be exact.
    pub least: usize,
    pub with_blocks: bool,
    /// Short pairs keep to a fixed set of methods and step weights, which decide between equally good solutions.
    /// Users keep those in indexes, so a change there needs an upgrade note.
    pub is_short: bool,
}

/// Cells up to which a pair is short: 4,096 symbols each.
const SHORT_CELLS: usize = 1 << 24;

/// The same for a diff, where users expect the speed of a diff tool: 256 lines each.
const SHORT_DIFF_CELLS: usize = 1 << 16;

impl<'a, T: Symbol> Problem<'a, T> {
    pub fn new((a, b): (&'a [T], &'a [T]), f: usize, least: usize, with_blocks: bool) -> Self {
        debug_assert!((1..=a.len()).contains(&f) && a.len() <= b.len());
        let (problem, cells) = (Self { a, b, f, least, with_blocks, is_short: false }, a.len().saturating_mul(b.len()));
        Self { is_short: cells <= SHORT_DIFF_CELLS || (cells <= SHORT_CELLS && !problem.is_diff()), ..problem }
    }

    /// Whether it asks for the blocks of the plain LCS of what look like lines or words. Those are too many for a byte,
    /// or else a quarter of them are in one string only, which is never so of the letters of one language.
    pub fn is_diff(&self) -> bool {
        let has_many_unshared = |(a, b): (&[u8], &[u8])| {
            let mut in_b = [false; 256];
            b.iter().for_each(|&symbol| in_b[usize::from(symbol)] = true);
            4 * a.iter().filter(|&&symbol| !in_b[usize::from(symbol)]).count() >= a.len()
        };
        let bytes = T::as_bytes(self.a).zip(T::as_bytes(self.b));
        self.with_blocks && self.f == self.a.len() && bytes.is_none_or(has_many_unshared)
    }
}

impl<T> Problem<'_, T> {
    /// Whether `f` is at least the blocks that any solution needs.
    pub fn is_unbounded(&self) -> bool {
        self.f >= self.a.len().min((self.a.len() + self.b.len() + 1).div_ceil(3))
    }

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
    /// Whether `upper` is already at most the plain LCS.
    pub knows_plain: bool,
    /// Whether a proof from listed matches is likely to take more of them than can be chained.
    pub needs_too_many_matches: bool,
    cutoff: usize,
}

impl Bounds {
    pub fn new<T>(problem: Problem<T>) -> Self {
        Self {
            lower: 0,
            upper: problem.a.len(),
            knows_plain: false,
            needs_too_many_matches: false,
            cutoff: problem.least,
        }
    }

    /// Shorter solutions are of no interest, so the methods keep to the band that holds the others.
    pub fn floor(self) -> usize {
        self.lower.max(self.cutoff)
    }

    pub fn found(&mut self, len: usize) {
        self.lower = self.lower.max(len);
        debug_assert!(self.lower <= self.upper, "{self:?}");
    }

    /// Notes the plain LCS, as found within the band of [`floor`](Self::floor).
    pub fn limit_by_plain<T>(&mut self, problem: Problem<T>, plain: usize) {
        self.limit(plain);
        self.knows_plain = true;
        if problem.f >= problem.blocks_at_most(plain) {
            self.found(plain);
        }
    }

    /// Notes that no solution within the band of [`floor`](Self::floor) is longer than `len`.
    pub fn limit(&mut self, len: usize) {
        self.upper = self.upper.min(len.max(self.floor().saturating_sub(1)));
        debug_assert!(self.lower <= self.upper, "{self:?}");
    }
}
