//! Each method by name, with the chooser out of the way, for the tests, the fuzzer and the sweep for cliffs.

use super::embed::{Goal, Query, linear, reach, table};
use super::lcs::certify::Certify;
use super::lcs::choose::{Method, Table, auction};
use super::lcs::hull::Hull;
use super::lcs::longest::Longest;
use super::lcs::reach::Reach;
use super::lcs::{Problem, short};
use super::{Block, Budget, Error, RowKind, RowMatcher, Symbol, simd};

pub(crate) const EMBED_METHODS: [&str; 4] = ["masks", "sweeps", "linear", "table"];
pub(crate) const LCS_METHODS: [&str; 6] = ["short", "table", "reach", "certify", "longest", "hull"];

/// A default budget at each SIMD level that this CPU has, with the level's name.
pub(crate) fn every_level<'a>() -> impl Iterator<Item = (&'static str, Budget<'a>)> {
    simd::available(0).map(|(name, level)| {
        let mut budget = Budget::default();
        budget.level = level;
        (name, budget)
    })
}

/// The fewest segments, if at most `f`. `pat` is neither empty nor longer than `text`.
///
/// A method that cannot answer the question fails with [`Error::WorkLimit`].
pub(crate) fn embed(
    method: &str,
    text: &[u8],
    pat: &[u8],
    f: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Error> {
    let query = Query { text, pat, f, goal: Goal::Fewest };
    let found = match method {
        "masks" => {
            return RowMatcher::once(budget.level, pat, RowKind::Bytes).min_segments(text, f).ok_or(Error::WorkLimit);
        }
        "sweeps" => reach::Sweeps::new(query, false).run(budget)?,
        "linear" if f <= 2 => linear::solve(query, budget)?,
        "table" => table::solve(query, budget)?,
        _ => return Err(Error::WorkLimit),
    };
    Ok(found.map(|found| found.segments))
}

/// The length, exact if at least `least`, and the blocks if wanted. `1 <= f <= a.len() <= b.len()`.
///
/// A method that cannot answer the question, or has no proof, fails with [`Error::WorkLimit`].
pub(crate) fn lcs<T: Symbol>(
    method: &str,
    (a, b): (&[T], &[T]),
    f: usize,
    least: usize,
    with_blocks: bool,
    budget: &mut Budget,
) -> Result<(usize, Vec<Block>), Error> {
    let method: &mut dyn Method<T> = match (method, T::as_bytes(a).zip(T::as_bytes(b))) {
        ("short", Some((a, b))) if short::fits(a, b) && !with_blocks => {
            return Ok((short::solve(a, b, f, least, budget)?, Vec::new()));
        }
        ("table", _) => &mut Table,
        ("reach", _) => &mut Reach::default(),
        ("certify", _) => &mut Certify::default(),
        ("longest", _) if f == 1 => &mut Longest,
        ("hull", _) => &mut Hull::default(),
        _ => return Err(Error::WorkLimit),
    };
    auction(Problem { a, b, f, least, with_blocks }, [method], budget).map(|solution| (solution.len, solution.blocks))
}
