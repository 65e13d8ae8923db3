//! The question that every SegLCS method is given, the form of its answer, and the bounds that the methods share.

use crate::algo::{Block, Symbol};

/// A question for the methods. `a` is not longer than `b`, and `f` is between 1 and the length of `a`.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Problem<'a, T> {
    pub a: &'a [T],
    pub b: &'a [T],
    pub f: usize,
    /// The caller has no use for an answer below this, so any length below it may be returned in place of one.
    pub cutoff: usize,
    /// Whether the caller wants the blocks too. They must then be the fewest blocks that reach the answer.
    pub with_blocks: bool,
    /// Whether this is a *short pair*: one whose grid has at most `SHORT_CELLS` cells, or `SHORT_DIFF_CELLS` for a
    /// diff.
    ///
    /// A short pair is always given to the same methods, with the same counts of steps. Those decide which of several
    /// equally good solutions is returned, and users may have stored that solution in an index, so a change to them
    /// needs an upgrade note.
    pub is_short: bool,
}

/// The most cells in the grid of a short pair: two strings of 4,096 symbols.
const SHORT_CELLS: usize = 1 << 24;

/// The same limit for a diff: two texts of 256 lines. It is lower because users expect the speed of a diff tool, which
/// only the methods for longer pairs reach.
const SHORT_DIFF_CELLS: usize = 1 << 16;

impl<'a, T: Symbol> Problem<'a, T> {
    pub fn new((a, b): (&'a [T], &'a [T]), f: usize, cutoff: usize, with_blocks: bool) -> Self {
        debug_assert!((1..=a.len()).contains(&f) && a.len() <= b.len());
        let (problem, cells) =
            (Self { a, b, f, cutoff, with_blocks, is_short: false }, a.len().saturating_mul(b.len()));
        Self { is_short: cells <= SHORT_DIFF_CELLS || (cells <= SHORT_CELLS && !problem.is_diff()), ..problem }
    }

    /// Whether the question is a diff: it asks for the blocks of the plain LCS, and the symbols look like lines or
    /// words.
    ///
    /// Symbols are taken for lines or words if they do not fit in bytes, or if at least a quarter of `a` does not occur
    /// in `b`. Two texts in one language share nearly all their letters, so letters seldom pass that test.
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
    /// Whether `f` is too large to rule out any length. `blocks_at_most` peaks at a third of `n1 + n2 + 1`.
    pub fn is_unbounded(&self) -> bool {
        self.f >= self.a.len().min((self.a.len() + self.b.len() + 1).div_ceil(3))
    }

    pub fn blocks_at_most(&self, len: usize) -> usize {
        blocks_at_most(self.a.len(), self.b.len(), len)
    }
}

/// The most blocks that a solution of `len` symbols has, once blocks that touch in both strings are joined.
///
/// Each block holds a symbol, and between two blocks lies at least one of the `n1 + n2 - 2 * len` skipped symbols.
pub(super) fn blocks_at_most(n1: usize, n2: usize, len: usize) -> usize {
    len.min(n1 + n2 - 2 * len + 1)
}

/// An answer. If the problem asked for blocks, `blocks` is a solution of that length with the fewest blocks.
#[derive(Default)]
pub(in crate::algo) struct Solution {
    pub len: usize,
    pub blocks: Vec<Block>,
}

/// What the methods have proved about the answer so far.
#[derive(Clone, Copy, Debug)]
pub(in crate::algo) struct Bounds {
    /// A solution of this length, with at most `f` blocks, is known to exist.
    pub lower: usize,
    /// No solution with at most `f` blocks is longer than this.
    pub upper: usize,
    /// Whether the plain LCS has been computed, so that computing it again could not lower `upper`.
    pub knows_plain: bool,
    /// Whether the corridor's planner expects that a proof by listing matches needs more matches than can be chained.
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
            cutoff: problem.cutoff,
        }
    }

    /// The length below which a solution cannot matter, because a longer one is known or because of the cutoff. The
    /// methods search only the band for this length.
    pub fn min_len(self) -> usize {
        self.lower.max(self.cutoff)
    }

    /// Records that a solution of `len` symbols and at most `f` blocks exists.
    pub fn found(&mut self, len: usize) {
        self.lower = self.lower.max(len);
        debug_assert!(self.lower <= self.upper, "{self:?}");
    }

    /// Records the length of the plain LCS, as computed within the band for [`min_len`](Self::min_len). It is always an
    /// upper bound, and it is also the answer if `f` blocks are sure to be enough for it.
    pub fn limit_by_plain<T>(&mut self, problem: Problem<T>, plain: usize) {
        self.limit(plain);
        self.knows_plain = true;
        if problem.f >= problem.blocks_at_most(plain) {
            self.found(plain);
        }
    }

    /// Records that no solution within the band for [`min_len`](Self::min_len) is longer than `len`. A solution that
    /// leaves the band is shorter than `min_len`, so the upper bound is the greater of the two.
    pub fn limit(&mut self, len: usize) {
        self.upper = self.upper.min(len.max(self.min_len().saturating_sub(1)));
        debug_assert!(self.lower <= self.upper, "{self:?}");
    }
}
