//! Picks the method. One that is often quick runs first, for as long as it costs less than one with a sure bound would.

use super::compare::WORD;
use super::query::{Counts, Found, Goal, Query, Rules};
use super::row_matcher::{self, RowKind, RowMatcher, RowVerdict};
use super::sweeps::{self, Sweeps};
use super::{greedy, masks, planes, table, two_passes};
use crate::algo::{Block, Budget, Error, Symbol};

/// Setting up the search of one stretch: the calls, and the dispatch to a vector kernel.
const SEARCH_SETUP_STEPS: u64 = 50;

/// With `f` above 2 the two passes may leave the question open, so they must cost this many times less than the table.
const OPEN_QUESTION_RISK: u64 = 3;

/// The first two sweeps go before the two passes, on this fraction of their cost. On all but repetitive text they take
/// far less, and on that text little is lost.
const SWEEPS_BEFORE_PASSES: u64 = 3;

/// Added to that share, since on a short text it would not pay for starting two sweeps.
const TWO_SWEEPS_SETUP_STEPS: u64 = 100;

/// The words of a small query's masks, over all its symbols and segments. A sweep takes as long as about 40 of them,
/// and the masks stop at the first end.
const SMALL_MASK_WORDS: usize = 256;

/// An attempt without the bound on gaps may prove nothing, so it gets this fraction of the cost of the planes.
const PLAIN_ATTEMPT_SHARE: u64 = 8;

/// The steps that the sweeps may take, for each symbol of a long pattern, before the greedy walk has its turn. That is
/// about half of what the walk takes when its segments are a symbol or two long, as they are until it meets the match.
const EARLY_SWEEP_STEPS: u64 = 6;

/// The fewest segments, if they are at most `f`.
#[inline]
pub(super) fn fewest_segments<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<usize>, Error> {
    if query.is_plain() {
        return plain_segments(query, 1, budget);
    }
    Ok(least_counts(query, budget)?.map(|counts| counts.segments))
}

/// The same for a plain query, except that any count up to `few_enough` may stand for a lower one.
#[inline(always)]
pub(super) fn plain_segments<T: Symbol>(
    query: Query<T>,
    few_enough: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Error> {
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
    plain_segments_of_any_text(text, pat, f, few_enough, budget)
}

#[inline(never)]
fn plain_segments_of_any_text<T: Symbol>(
    text: &[T],
    pat: &[T],
    f: usize,
    few_enough: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Error> {
    let query = Query::plain(text, pat, f);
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
    let fewer = solve(Query { f: f.min(greedy.segments - 1), ..query }, Goal::Fewest, budget)?;
    Ok(fewer.map(|found| found.segments).or((greedy.segments <= f).then_some(greedy.segments)))
}

/// Answers a plain query.
pub(in crate::algo) fn solve<T: Symbol>(
    query: Query<T>,
    goal: Goal,
    budget: &mut Budget,
) -> Result<Option<Found>, Error> {
    debug_assert!(query.is_plain());
    let mut sweeps = Sweeps::new(query, goal);
    let (passes_cost, table_cost) = (two_passes::cost(query), table::cost(query));
    let passes_are_worth_it = match query.f {
        ..=2 => passes_cost < table_cost,
        _ => goal == Goal::Fewest && passes_cost.saturating_mul(OPEN_QUESTION_RISK) < table_cost,
    };
    let head_start = passes_cost / SWEEPS_BEFORE_PASSES + TWO_SWEEPS_SETUP_STEPS;
    if passes_are_worth_it
        && budget.within(head_start, |budget| sweeps.run_to(2, budget))?.is_none()
        && let Some(found) = budget.within(u64::MAX, |budget| two_passes::solve(query, goal, budget))?
        && (found.is_some() || query.f <= 2)
    {
        return Ok(found);
    }
    race(table_cost, |budget| sweeps.run(budget), |budget| table::solve(query, goal, budget), budget)
}

/// Whether the masks go through the whole of a plain query in the time that the sweeps take to get started.
fn is_small<T: Symbol>(query: Query<T>) -> bool {
    query.pat.len().saturating_mul(query.f).saturating_mul(query.diagonals().div_ceil(WORD)) <= SMALL_MASK_WORDS
}

/// The length of the shortest prefix of the text that holds an embedding, under any rules.
pub(super) fn earliest_end<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<usize>, Error> {
    budget.spend(SEARCH_SETUP_STEPS)?;
    if !query.is_plain() {
        let by_planes = |budget: &mut Budget| planes::earliest_end(query, budget);
        return race(planes::cost(query), |budget| masks::earliest_end(query, budget), by_planes, budget);
    }
    match greedy::embed(query.text, query.pat, budget)? {
        None => Ok(None),
        Some(greedy) if greedy.segments <= query.f => Ok(Some(greedy.end)),
        Some(_) if is_small(query) => masks::earliest_end(query, budget),
        Some(_) => Ok(solve(query, Goal::Earliest, budget)?.map(|found| found.end)),
    }
}

/// The fewest segments, and with those the fewest mismatches, under any rules.
pub(super) fn least_counts<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<Counts>, Error> {
    let by_planes = |budget: &mut Budget| planes::least_counts(query, budget);
    race(planes::cost(query), |budget| masks::least_counts(query, budget), by_planes, budget)
}

/// The segments that the tie rule picks. The text is a minimal window, and the query allows just the least counts.
pub(super) fn blocks<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Vec<Block>, Error> {
    let by_planes = |budget: &mut Budget| planes::blocks(query, budget);
    if !query.is_plain() {
        return by_planes(budget);
    }
    race(planes::blocks_cost(query), |budget| sweeps::blocks(query, sweeps::CORNERS_KEPT, budget), by_planes, budget)
}

/// Runs `attempt` on the query without its bound on gaps, if that is its only rule and the plain methods promise to be
/// far the quicker. `None` if not, or if they were not.
///
/// The bound only takes embeddings away, so an answer stands if there is no embedding, or if its own gaps are short.
#[inline(always)]
pub(super) fn without_gap_bound<T: Symbol, R>(
    query: Query<T>,
    attempt: impl FnOnce(Query<T>, &mut Budget) -> Result<R, Error>,
    budget: &mut Budget,
) -> Result<Option<R>, Error> {
    let plain = Query { rules: Rules { max_gap: usize::MAX, ..query.rules }, ..query };
    // The masks do well on a short pattern, and with short gaps they drop each word of the text early.
    let is_hard = query.pat.len() > row_matcher::LONGEST_PATTERN && query.rules.max_gap >= WORD;
    if !is_hard || query.is_plain() || !plain.is_plain() {
        return Ok(None);
    }
    budget.within(planes::cost(query).min(budget.remaining()) / PLAIN_ATTEMPT_SHARE, |budget| attempt(plain, budget))
}

/// Gives `hopeful` two thirds of the steps that `sure` is known to cost, and then runs `sure`. So it takes at most
/// 2.5 times the steps of the better one. If `sure` is past a limit, `hopeful` has all the steps there are.
pub(super) fn race<R>(
    sure_cost: u64,
    mut hopeful: impl FnMut(&mut Budget) -> Result<R, Error>,
    sure: impl FnOnce(&mut Budget) -> Result<R, Error>,
    budget: &mut Budget,
) -> Result<R, Error> {
    // An eighth more covers the copies that a table makes beside its cells.
    let reserved = sure_cost.saturating_add(sure_cost / 8);
    let Some(spare) = budget.remaining().checked_sub(reserved) else { return hopeful(budget) };
    if let Some(answer) = budget.within(spare.min(sure_cost / 3 * 2), &mut hopeful)? {
        return Ok(answer);
    }
    match sure(budget) {
        Err(Error::MemoryLimit) => hopeful(budget),
        outcome => outcome,
    }
}
