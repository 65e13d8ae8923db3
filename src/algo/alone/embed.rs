//! Runs one method of embedding, chosen by name.

use crate::algo::embed::query::{Goal, Query};
use crate::algo::embed::{RowKind, RowMatcher, RowVerdict, masks, planes, sweeps, table, two_passes};
use crate::algo::{Budget, Error};

pub(crate) const EMBED_METHODS: [&str; 6] = ["row matcher", "sweeps", "two passes", "table", "masks", "planes"];

/// The fewest segments, if they are at most `f`. `pat` must be neither empty nor longer than `text`.
///
/// A method that cannot answer the question fails with [`Error::WorkLimit`].
pub(crate) fn embed(
    method: &str,
    text: &[u8],
    pat: &[u8],
    f: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Error> {
    let query = Query::plain(text, pat, f.min(pat.len()));
    Ok(match method {
        "row matcher" => match RowMatcher::once(budget.level, pat, RowKind::Bytes).verdict(text, f) {
            RowVerdict::Undecided => return Err(Error::WorkLimit),
            RowVerdict::NoMatch => None,
            RowVerdict::Segments(segments) => Some(segments),
        },
        "sweeps" => sweeps::Sweeps::new(query, Goal::Fewest).run(budget)?.map(|found| found.segments),
        "two passes" if f <= 2 => two_passes::solve(query, Goal::Fewest, budget)?.map(|found| found.segments),
        "table" => table::solve(query, Goal::Fewest, budget)?.map(|found| found.segments),
        "masks" => masks::fewest_counts(query, budget)?.map(|counts| counts.segments),
        "planes" => planes::fewest_counts(query, budget)?.map(|counts| counts.segments),
        _ => return Err(Error::WorkLimit),
    })
}
