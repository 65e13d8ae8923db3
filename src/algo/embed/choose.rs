//! Picks the method. One that is often quick runs first, for as long as it costs less than one with a sure bound would.

use super::query::{Counts, Found, Goal, Query};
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
    race(planes::cost(query), |budget| sweeps::blocks(query, sweeps::CORNERS_KEPT, budget), by_planes, budget)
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
