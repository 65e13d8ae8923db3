//! Picks the method for a long text: sweeps, for as long as they cost less than the method with a sure bound would.

use super::reach::{self, Sweeps};
use super::{Found, Goal, Query, linear, table};
use crate::algo::grid::codes;
use crate::algo::{Block, Budget, Error, Symbol};

pub(in crate::algo) fn solve<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<Found>, Error> {
    let mut sweeps = Sweeps::new(query, false);
    // The two passes may leave the question open, so they are tried only where they cost well below the table.
    let passes = if query.f <= 2 { linear::cost(query) } else { linear::cost(query).saturating_mul(3) };
    if (query.f <= 2 || query.goal == Goal::Fewest)
        && passes < table::cost(query)
        && budget.within(linear::cost(query) / 3 + 100, |budget| sweeps.run_to(2, budget))?.is_none()
        && let Some(found) = budget.within(u64::MAX, |budget| linear::solve(query, budget))?
        && (found.is_some() || query.f <= 2)
    {
        return Ok(found);
    }
    race(table::cost(query), |budget| sweeps.run(budget), |budget| table::solve(query, budget), budget)
}

/// The segments of an embedding with the fewest, given that one exists with `f`.
pub(super) fn blocks<T: Symbol>(text: &[T], pat: &[T], f: usize, budget: &mut Budget) -> Result<Vec<Block>, Error> {
    // The methods break ties differently, and wide symbols cost the sweeps more steps. So that the winner does not
    // depend on how the caller numbered its symbols, they are made narrow whenever they can be.
    if T::as_bytes(pat).is_none() && codes::encode::<T, u32>(pat, pat, budget)?.alphabet <= 256 {
        let narrow = codes::encode::<T, u8>(pat, text, budget)?;
        return blocks(&narrow.b, &narrow.a, f, budget);
    }
    let cost = table::blocks_cost(text.len(), pat.len(), f);
    race(cost, |budget| reach::blocks(text, pat, f, budget), |budget| table::blocks(text, pat, f, budget), budget)
}

/// Gives `hopeful` two thirds of the steps that `sure` is known to cost, and then runs `sure`. So it takes at most
/// 2.5 times the steps of the better one. If `sure` is past a limit, `hopeful` has all the steps there are.
pub(super) fn race<R>(
    cost: u64,
    mut hopeful: impl FnMut(&mut Budget) -> Result<R, Error>,
    sure: impl FnOnce(&mut Budget) -> Result<R, Error>,
    budget: &mut Budget,
) -> Result<R, Error> {
    // The margin covers the copies that a table makes beside its cells.
    let Some(spare) = budget.remaining().checked_sub(cost.saturating_add(cost / 8)) else { return hopeful(budget) };
    if let Some(answer) = budget.within(spare.min(cost / 3 * 2), &mut hopeful)? {
        return Ok(answer);
    }
    match sure(budget) {
        Err(Error::MemoryLimit) => hopeful(budget),
        outcome => outcome,
    }
}
