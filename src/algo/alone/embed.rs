//! Each method of embedding by name.

use crate::algo::embed::{Goal, Query, linear, reach, table};
use crate::algo::{Budget, Error, RowKind, RowMatcher};

pub(crate) const EMBED_METHODS: [&str; 4] = ["masks", "sweeps", "linear", "table"];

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
