//! What two strings share in few blocks: the paper's SegLCS and IndSegLCS.

pub(super) mod certify;
mod chain;
pub(super) mod choose;
pub(super) mod hull;
pub(super) mod indep;
pub(super) mod longest;
mod matches;
pub(super) mod plain;
pub(super) mod reach;
pub(super) mod short;
mod splice;

use super::{Block, Budget, Error, Symbol};
pub use indep::lcs_indep;

/// A question for the methods: `a` is not longer than `b`, and `f` is between 1 and the length of `a`.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a, T> {
    pub a: &'a [T],
    pub b: &'a [T],
    pub f: usize,
    /// An answer below this need not be exact.
    pub least: usize,
    pub with_blocks: bool,
}

impl<T> Problem<'_, T> {
    fn blocks_at_most(&self, len: usize) -> usize {
        blocks_at_most(self.a.len(), self.b.len(), len)
    }
}

/// The most blocks that a solution of `len` symbols needs: one for each symbol, or one more than its skips.
fn blocks_at_most(n1: usize, n2: usize, len: usize) -> usize {
    len.min(n1 + n2 - 2 * len + 1)
}

/// An answer, with a solution of the fewest blocks if the problem asked for one.
#[derive(Default)]
pub(super) struct Solution {
    pub len: usize,
    pub blocks: Vec<Block>,
}

/// The greatest total length of at most `f` blocks that occur, in order and without overlapping, in both strings.
///
/// ```
/// # use segsub::{Budget, lcs};
/// let lengths = [1, 2, 3].map(|f| lcs(b"abcabbac", b"bcbcbbca", f, &mut Budget::default()));
/// assert_eq!(lengths, [Ok(3), Ok(4), Ok(5)]);
/// ```
pub fn lcs<T: Symbol>(a: &[T], b: &[T], f: usize, budget: &mut Budget) -> Result<usize, Error> {
    Ok(solve(a, b, f, 0, false, budget)?.len)
}

/// [`lcs`] if it is at least `least`, and otherwise `None`. The higher `least` is, the less work there is to do.
pub fn lcs_at_least<T: Symbol>(
    a: &[T],
    b: &[T],
    f: usize,
    least: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Error> {
    Ok(Some(solve(a, b, f, least, false, budget)?.len).filter(|&len| len >= least))
}

/// The blocks of a solution as long as [`lcs`], and of those one with the fewest blocks.
pub fn lcs_blocks<T: Symbol>(a: &[T], b: &[T], f: usize, budget: &mut Budget) -> Result<Vec<Block>, Error> {
    let mut blocks = solve(a, b, f, 0, true, budget)?.blocks;
    if a.len() > b.len() {
        blocks.iter_mut().for_each(|block| *block = block.swapped());
    }
    Ok(blocks)
}

/// Solves with the shorter string first.
fn solve<T: Symbol>(
    a: &[T],
    b: &[T],
    f: usize,
    least: usize,
    with_blocks: bool,
    budget: &mut Budget,
) -> Result<Solution, Error> {
    let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let f = f.min(a.len());
    if f == 0 || least > a.len() {
        return Ok(Solution::default());
    }
    if let (false, Some(a), Some(b)) = (with_blocks, T::as_bytes(a), T::as_bytes(b))
        && short::fits(a, b)
    {
        return Ok(Solution { len: short::solve(a, b, f, least, budget)?, blocks: Vec::new() });
    }
    choose::solve(Problem { a, b, f, least, with_blocks }, budget)
}
