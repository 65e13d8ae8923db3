//! Embedding a pattern in a text in few segments: the paper's SegE and MinSegE, and the windows that hold them.

mod best;
pub(super) mod choose;
pub(super) mod greedy;
pub(super) mod linear;
pub(super) mod masks;
pub(super) mod reach;
pub(super) mod table;
mod windows;

use super::{Budget, Error, Symbol};
pub use best::segments;
#[cfg(test)]
pub(super) use best::tightest_by_table;
pub(crate) use masks::{RowKind, RowMatcher, RowVerdict};
pub(crate) use windows::WindowSearch;
pub use windows::{span, windows};

/// Which embedding of at most `f` segments a method looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// The fewest segments, then the earliest end.
    Fewest,
    /// The earliest end, then the fewest segments.
    Earliest,
}

/// An embedding of `segments` segments within the first `end` symbols of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Found {
    pub segments: usize,
    pub end: usize,
}

/// A question for the methods. The pattern is neither empty nor longer than the text, and `f` is at least 1.
#[derive(Clone, Copy)]
pub(super) struct Query<'a, T> {
    pub text: &'a [T],
    pub pat: &'a [T],
    pub f: usize,
    pub goal: Goal,
}

/// Whether `pat` can be cut into at most `f` pieces that occur in `text` in order, without overlapping.
///
/// An empty pattern counts as one piece, so nothing embeds with `f = 0`.
///
/// ```
/// # use segsub::{Budget, embeds};
/// assert!(embeds(b"src/stream/ring.rs", b"string", 2, &mut Budget::default())?);
/// assert!(!embeds(b"s_t_r_i_n_g", b"string", 2, &mut Budget::default())?);
/// # Ok::<(), segsub::Error>(())
/// ```
///
/// # Errors
/// Here and in every function of the crate: when the [`Budget`] or memory runs out, or the call is interrupted.
pub fn embeds<T: Symbol>(text: &[T], pat: &[T], f: usize, budget: &mut Budget) -> Result<bool, Error> {
    Ok(segments_within(text, pat, f, f, budget)?.is_some())
}

/// The least `f` with which `pat` [`embeds`] in `text`, or `None` if it is not a subsequence.
pub fn min_segments<T: Symbol>(text: &[T], pat: &[T], budget: &mut Budget) -> Result<Option<usize>, Error> {
    segments_within(text, pat, usize::MAX, 1, budget)
}

/// The fewest segments if they are at most `f`, except that any number up to `enough` may stand for them.
fn segments_within<T: Symbol>(
    text: &[T],
    pat: &[T],
    f: usize,
    enough: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Error> {
    if f == 0 || pat.is_empty() || pat.len() > text.len() {
        return Ok((f > 0 && pat.is_empty()).then_some(1));
    }
    if let (Some(text), Some(pat)) = (T::as_bytes(text), T::as_bytes(pat))
        && pat.len() <= masks::LONGEST_PATTERN
    {
        match RowMatcher::once(budget.level, pat, RowKind::Bytes).verdict(text, f) {
            RowVerdict::Undecided => {}
            RowVerdict::NoMatch => return Ok(None),
            RowVerdict::Segments(segments) => return Ok(Some(segments)),
        }
    }
    // The walk takes a few steps for each symbol of the pattern, and the sweeps may well take fewer.
    let query = Query { text, pat, f, goal: Goal::Fewest };
    if pat.len() > enough.max(masks::LONGEST_PATTERN)
        && let Some(found) =
            budget.within(6 * pat.len() as u64, |budget| reach::Sweeps::new(query, false).run(budget))?
    {
        return Ok(found.map(|found| found.segments));
    }
    let Some(greedy) = greedy::embed(text, pat, budget)? else { return Ok(None) };
    if greedy.segments <= enough {
        return Ok(Some(greedy.segments));
    }
    // Only a count below the greedy one is news.
    let query = Query { f: f.min(greedy.segments - 1), ..query };
    let fewer = choose::solve(query, budget)?.map(|found| found.segments);
    Ok(fewer.or((greedy.segments <= f).then_some(greedy.segments)))
}
