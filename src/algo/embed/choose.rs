//! Chooses the method for each question about embedding.
//!
//! The methods that are usually fastest have a poor worst case, and the tables have a cost that is known in advance. So
//! a fast method runs first, for a part of what the table would cost, and the table runs only if that was not enough.
//! [`race`] does this.
//!
//! Under the plain rules, the fewest segments are found by trying these in order.
//!
//! 1. The row matcher, if the text and the pattern are a few bytes long.
//! 2. The greedy walk, which rejects a pattern that is not a subsequence and gives an upper bound on the segments. A
//!    long pattern gets a brief try with the sweeps even before that.
//! 3. The sweeps. If the first two sweeps are slow, the linear method for two segments may run in between.
//! 4. The paper's table.
//!
//! Under other rules the masks run first, and the planes are the table.

use super::compare::WORD;
use super::query::{Counts, Found, Goal, Query, Rules};
use super::row_matcher::{self, RowKind, RowMatcher, RowVerdict};
use super::sweeps::{self, Sweeps};
use super::{greedy, masks, planes, table, two_passes};
use crate::algo::{Block, Budget, Error, Symbol};

/// Steps to set up one search for the earliest end: a few calls, and the dispatch to a vector kernel.
const SEARCH_SETUP_STEPS: u64 = 50;

/// If `f` is above 2, the method for two segments may leave the question open. It is then tried only if it is this many
/// times cheaper than the table.
const OPEN_QUESTION_RISK: u64 = 3;

/// Before that method runs, the first two sweeps get its cost divided by this. They need far less unless the text is
/// repetitive, and in that case little is wasted.
const SWEEPS_BEFORE_PASSES: u64 = 3;

/// The steps that are added to that allowance, which on a small text would not even cover starting two sweeps.
const TWO_SWEEPS_SETUP_STEPS: u64 = 100;

/// A plain query goes to the masks if they need at most this many word operations for the whole text. One sweep takes
/// about as long as 40 of those, and the masks stop at the first end that they find.
const SMALL_MASK_WORDS: usize = 256;

/// An attempt that ignores the bound on gaps may settle nothing, so it gets only the cost of the planes divided by
/// this.
const PLAIN_ATTEMPT_SHARE: u64 = 8;

/// With a long pattern, the sweeps get this many steps for each of its symbols before the greedy walk runs. That is
/// about half of what the walk takes when its segments are one or two symbols long, as they are in unrelated text.
const EARLY_SWEEP_STEPS: u64 = 6;

/// A race reserves the table's cost plus that cost divided by this, which covers the copies of the strings that the
/// table makes.
const RESERVE_MARGIN: u64 = 8;

/// In a race, the fast method gets this many thirds of the table's cost. More would help inputs that it nearly
/// finishes, and would waste more on those that it cannot.
const HOPEFUL_THIRDS: u64 = 2;

/// The fewest segments, if they are at most `f`.
#[inline]
pub(super) fn fewest_segments<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<usize>, Error> {
    if query.is_plain() {
        return plain_segments(query, 1, budget);
    }
    Ok(fewest_counts(query, budget)?.map(|counts| counts.segments))
}

/// Like [`fewest_segments`], for a plain query. If the fewest are at most `few_enough`, it may return any count that
/// works and is at most `few_enough`, which is quicker to find.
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
    // The greedy embedding is already known, so only one with fewer segments has to be sought.
    let fewer = solve(Query { f: f.min(greedy.segments - 1), ..query }, Goal::Fewest, budget)?;
    Ok(fewer.map(|found| found.segments).or((greedy.segments <= f).then_some(greedy.segments)))
}

/// Answers a plain query by the sweeps, the method for two segments, or the table.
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

/// Whether the masks can go through the whole of a plain query in about the time of a few sweeps.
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
pub(super) fn fewest_counts<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<Counts>, Error> {
    let by_planes = |budget: &mut Budget| planes::fewest_counts(query, budget);
    race(planes::cost(query), |budget| masks::fewest_counts(query, budget), by_planes, budget)
}

/// The segments that the tie rule picks. The text must be a minimal window, and the query must allow only the fewest
/// segments and mismatches.
pub(super) fn blocks<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Vec<Block>, Error> {
    let by_planes = |budget: &mut Budget| planes::blocks(query, budget);
    if !query.is_plain() {
        return by_planes(budget);
    }
    race(planes::blocks_cost(query), |budget| sweeps::blocks(query, sweeps::CORNERS_KEPT, budget), by_planes, budget)
}

/// Runs `attempt` on the query without its bound on gaps, so that the faster plain methods can be used. `None` if the
/// query has other rules, if the plain methods are unlikely to be faster, or if they ran out of steps.
///
/// The bound only removes embeddings. So the caller may use the result if there is no embedding at all, or if the gaps
/// of the one that was found are within the bound.
#[inline(always)]
pub(super) fn without_gap_bound<T: Symbol, R>(
    query: Query<T>,
    attempt: impl FnOnce(Query<T>, &mut Budget) -> Result<R, Error>,
    budget: &mut Budget,
) -> Result<Option<R>, Error> {
    let plain = Query { rules: Rules { max_gap: usize::MAX, ..query.rules }, ..query };
    // The masks are already fast if the pattern is small, or if gaps are so limited that few cross from one word to the
    // next.
    let is_hard = query.pat.len() > row_matcher::LONGEST_PATTERN && query.rules.max_gap >= WORD;
    if !is_hard || query.is_plain() || !plain.is_plain() {
        return Ok(None);
    }
    budget.within(planes::cost(query).min(budget.remaining()) / PLAIN_ATTEMPT_SHARE, |budget| attempt(plain, budget))
}

/// Runs `hopeful` for at most two thirds of `sure_cost`, and then runs `sure` if that was not enough.
///
/// The total is at most 5/3 of `sure_cost`, and at most 2.5 times the steps of the better of the two. If `sure` would
/// pass the limit on work or memory, `hopeful` gets all the remaining steps.
pub(super) fn race<R>(
    sure_cost: u64,
    mut hopeful: impl FnMut(&mut Budget) -> Result<R, Error>,
    sure: impl FnOnce(&mut Budget) -> Result<R, Error>,
    budget: &mut Budget,
) -> Result<R, Error> {
    let reserved = sure_cost.saturating_add(sure_cost / RESERVE_MARGIN);
    let Some(spare) = budget.remaining().checked_sub(reserved) else { return hopeful(budget) };
    if let Some(answer) = budget.within(spare.min(sure_cost / 3 * HOPEFUL_THIRDS), &mut hopeful)? {
        return Ok(answer);
    }
    match sure(budget) {
        Err(Error::MemoryLimit) => hopeful(budget),
        outcome => outcome,
    }
}
