//! The entry points of SegLCS (Problem 3 of the paper), and the choice of methods for each question.
//!
//! The first of these rules that applies is used.
//!
//! 1. If only the length is wanted and the strings are a few dozen bytes, [`one_vector`] answers at once. Setting up
//!    any other method would cost more than its whole table.
//! 2. A diff that is not a [short pair](Problem::is_short) goes to [`diff`], which drops the symbols that only one
//!    string has.
//! 3. Otherwise several methods compete in an [auction](super::auction). [`Reach`] always bids, since similar strings
//!    are common, and so does [`Table`], since its cost is known in advance. With `f = 1` they are joined by
//!    [`Longest`]. With a larger `f` they are joined by [`Certify`] and [`PenaltySearch`], and also by [`Corridor`]
//!    unless the pair is short or `f` is too large to rule anything out.

use super::auction::auction;
use super::certify::Certify;
use super::corridor::Corridor;
use super::longest::Longest;
use super::penalty::PenaltySearch;
use super::problem::{Problem, Solution};
use super::reach::Reach;
use super::table::Table;
use super::{diff, one_vector};
use crate::algo::{Block, Budget, Error, Symbol};

/// The largest `f` at which [`Certify`] bids on equal terms with [`Corridor`]. The first goes through its matches once
/// for each of the `f` blocks, and the second once for each penalty that it tries, so only the first gets dearer with
/// `f`.
const FEW_BLOCKS: usize = 32;

/// Above `FEW_BLOCKS`, [`Certify`] seldom finishes first, so its bids are multiplied by this. It stays in the auction
/// because it can still answer repetitive strings, whose equally good solutions use more matches than a pool holds.
const ODDS_AGAINST_CHAINING: u64 = 16;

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

/// Puts the shorter string first and applies the rules at the top of this file. In the blocks that it returns, `a` is a
/// position in the shorter string.
fn solve<T: Symbol>(
    a: &[T],
    b: &[T],
    f: usize,
    cutoff: usize,
    with_blocks: bool,
    budget: &mut Budget,
) -> Result<Solution, Error> {
    let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let f = f.min(a.len());
    if f == 0 || cutoff > a.len() {
        return Ok(Solution::default());
    }
    if let (false, Some(a), Some(b)) = (with_blocks, T::as_bytes(a), T::as_bytes(b))
        && one_vector::fits(a, b)
    {
        budget.answered_by = "one vector";
        return Ok(Solution { len: one_vector::solve(a, b, f, cutoff, budget)?, blocks: Vec::new() });
    }
    let problem = Problem::new((a, b), f, cutoff, with_blocks);
    if !problem.is_short && problem.is_diff() {
        diff::solve(a, b, by_auction, budget)
    } else {
        by_auction(problem, budget)
    }
}

pub(super) fn by_auction<T: Symbol>(problem: Problem<T>, budget: &mut Budget) -> Result<Solution, Error> {
    let f = problem.f;
    let (mut reach, mut penalty) = (Reach::default(), PenaltySearch::default());
    if f == 1 {
        auction(problem, [&mut reach, &mut Longest, &mut Table], budget)
    } else if problem.is_short || problem.is_unbounded() {
        auction(problem, [&mut reach, &mut Certify::default(), &mut penalty, &mut Table], budget)
    } else {
        let odds = if f <= FEW_BLOCKS { 1 } else { ODDS_AGAINST_CHAINING };
        let (mut certify, mut corridor) = (Certify::with_odds(odds), Corridor::default());
        auction(problem, [&mut reach, &mut certify, &mut corridor, &mut penalty, &mut Table], budget)
    }
}
