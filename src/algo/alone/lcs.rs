//! Runs one method of SegLCS, chosen by name.

use crate::algo::lcs::auction::{Method, auction};
use crate::algo::lcs::certify::Certify;
use crate::algo::lcs::corridor::Corridor;
use crate::algo::lcs::longest::Longest;
use crate::algo::lcs::one_vector;
use crate::algo::lcs::penalty::PenaltySearch;
use crate::algo::lcs::problem::Problem;
use crate::algo::lcs::reach::Reach;
use crate::algo::lcs::table::Table;
use crate::algo::{Block, Budget, Error, Symbol};

pub(crate) const LCS_METHODS: [&str; 7] = ["one vector", "table", "reach", "certify", "longest", "penalty", "corridor"];

/// The length, which is exact if it is at least `cutoff`, and the blocks if they are wanted. The arguments must satisfy
/// `1 <= f <= a.len() <= b.len()`.
///
/// A method that cannot answer the question, or finds no proof, fails with [`Error::WorkLimit`].
pub(crate) fn lcs<T: Symbol>(
    method: &str,
    (a, b): (&[T], &[T]),
    f: usize,
    cutoff: usize,
    with_blocks: bool,
    budget: &mut Budget,
) -> Result<(usize, Vec<Block>), Error> {
    let method: &mut dyn Method<T> = match (method, T::as_bytes(a).zip(T::as_bytes(b))) {
        ("one vector", Some((a, b))) if one_vector::fits(a, b) && !with_blocks => {
            return Ok((one_vector::solve(a, b, f, cutoff, budget)?, Vec::new()));
        }
        ("table", _) => &mut Table,
        ("reach", _) => &mut Reach::default(),
        ("certify", _) => &mut Certify::default(),
        ("longest", _) if f == 1 => &mut Longest,
        ("penalty", _) => &mut PenaltySearch::default(),
        ("corridor", _) => &mut Corridor::default(),
        _ => return Err(Error::WorkLimit),
    };
    auction(Problem::new((a, b), f, cutoff, with_blocks), [method], budget)
        .map(|solution| (solution.len, solution.blocks))
}
