//! Whether a pattern embeds, and in how few segments.

use super::query::{Goal, Query, Rules};
use super::row_matcher::{self, RowKind, RowMatcher, RowVerdict};
use super::sweeps::Sweeps;
use super::{choose, greedy};
use crate::algo::{Budget, Error, Symbol};

/// The steps that the sweeps may take, for each symbol of a long pattern, before the greedy walk has its turn. That is
/// about half of what the walk takes when its segments are a symbol or two long, as they are until it meets the match.
const EARLY_SWEEP_STEPS: u64 = 6;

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
    Rules::PLAIN.embeds(text, pat, f, budget)
}

/// The least `f` with which `pat` [`embeds`] in `text`, or `None` if it is not a subsequence.
pub fn min_segments<T: Symbol>(text: &[T], pat: &[T], budget: &mut Budget) -> Result<Option<usize>, Error> {
    Rules::PLAIN.min_segments(text, pat, usize::MAX, budget)
}

impl Rules {
    /// [`embeds`] under these rules.
    #[inline]
    pub(crate) fn embeds<T: Symbol>(self, text: &[T], pat: &[T], f: usize, budget: &mut Budget) -> Result<bool, Error> {
        match Query::new(text, pat, f, self, budget)? {
            None => Ok(f > 0 && pat.is_empty()),
            Some(query) if query.is_plain() => Ok(plain_segments(query, query.f, budget)?.is_some()),
            Some(query) => Ok(choose::earliest_end(query, budget)?.is_some()),
        }
    }

    /// [`min_segments`] under these rules, if that is at most `f`.
    #[inline]
    pub(crate) fn min_segments<T: Symbol>(
        self,
        text: &[T],
        pat: &[T],
        f: usize,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Error> {
        match Query::new(text, pat, f, self, budget)? {
            None => Ok((f > 0 && pat.is_empty()).then_some(1)),
            Some(query) => fewest_segments(query, budget),
        }
    }
}

/// The fewest segments, if they are at most `f`.
#[inline]
pub(super) fn fewest_segments<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<usize>, Error> {
    if query.is_plain() {
        return plain_segments(query, 1, budget);
    }
    Ok(choose::least_counts(query, budget)?.map(|counts| counts.segments))
}

/// The same for a plain query, except that any count up to `few_enough` may stand for a lower one.
fn plain_segments<T: Symbol>(query: Query<T>, few_enough: usize, budget: &mut Budget) -> Result<Option<usize>, Error> {
    let Query { text, pat, f, .. } = query;
    if let (Some(text), Some(pat)) = (T::as_bytes(text), T::as_bytes(pat))
        && pat.len() <= row_matcher::LONGEST_PATTERN
    {
        budget.answered_by = "row matcher";
        match RowMatcher::once(budget.level, pat, RowKind::Bytes).verdict(text, f) {
            RowVerdict::Undecided => {}
            RowVerdict::NoMatch => return Ok(None),
            RowVerdict::Segments(segments) => return Ok(Some(segments)),
        }
    }
    if pat.len() > few_enough.max(row_matcher::LONGEST_PATTERN)
        && let Some(found) = budget
            .within(EARLY_SWEEP_STEPS * pat.len() as u64, |budget| Sweeps::new(query, Goal::Fewest).run(budget))?
    {
        return Ok(found.map(|found| found.segments));
    }
    let Some(greedy) = greedy::embed(text, pat, budget)? else { return Ok(None) };
    if greedy.segments <= few_enough {
        return Ok(Some(greedy.segments));
    }
    // Only a count below the greedy one is news.
    let fewer = choose::solve(Query { f: f.min(greedy.segments - 1), ..query }, Goal::Fewest, budget)?;
    Ok(fewer.map(|found| found.segments).or((greedy.segments <= f).then_some(greedy.segments)))
}
