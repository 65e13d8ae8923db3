//! The entry points, and the methods that each kind of question is put to.

use super::auction::auction;
use super::certify::Certify;
use super::corridor::Corridor;
use super::longest::Longest;
use super::penalty::PenaltySearch;
use super::problem::{Problem, Solution};
use super::reach::Reach;
use super::table::Table;
use super::{diff, short};
use crate::algo::{Block, Budget, Error, Symbol};

/// Blocks up to which a chain for each count of them costs no more than the search for a penalty does.
const FEW_BLOCKS: usize = 32;

/// With more, that chain seldom wins. It is still there for strings with too many ties for the corridor.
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
        budget.answered_by = "short";
        return Ok(Solution { len: short::solve(a, b, f, least, budget)?, blocks: Vec::new() });
    }
    let problem = Problem::new((a, b), f, least, with_blocks);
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
