//! The planes: embedding under any rules, by a table whose cost is known in advance.
//!
//! With `K` mismatches allowed and `D` diagonals, it computes `m D min(f, K + 1)` cells in vectors. A bound on gaps
//! multiplies that by its logarithm.
//!
//! The table is filled one row at a time, from the end of the pattern. Row `j` says, for each diagonal, what it takes
//! to embed `pat[j..]` with `pat[j]` on that diagonal. An embedding has two counts, its segments and its mismatches. A
//! cell stores the count that has the larger limit, and the row has one *plane* of cells for each value of the other.

mod kernels;
mod plane;
mod row;
mod trace;

use super::query::{Counts, Query};
use crate::algo::simd::Lane;
use crate::algo::{Block, Budget, Error, Symbol, memory};
pub(super) use row::Prices;
use row::{Cell, Row, Scratch};

/// Steps to allocate a copy of a row and to free it.
const KEPT_ROW_STEPS: u64 = 150;

/// Calls a function with the narrowest lanes that hold `$largest`.
macro_rules! in_lanes_for {
    ($largest:expr, $function:ident($($argument:expr),*)) => {
        if $largest as u64 <= u16::LARGEST {
            $function::<T, u16>($($argument),*)
        } else {
            $function::<T, u32>($($argument),*)
        }
    };
}

/// The most steps that filling the table once can take.
pub(super) fn cost<T: Symbol>(query: Query<T>) -> u64 {
    let cell = Cell::for_counts(query);
    let planes = if cell == Cell::SegmentsLeft { query.rules.mismatches + 1 } else { query.f };
    in_lanes_for!(cell.largest(query), cost_of_planes(query, planes))
}

/// A forecast of the steps that [`blocks`] takes, for the table and for the rows that it keeps. Some rows are filled
/// twice, but that is roughly offset by the diagonals that become empty and are dropped.
pub(super) fn blocks_cost<T: Symbol>(query: Query<T>) -> u64 {
    cost(query).saturating_add(KEPT_ROW_STEPS * query.pat.len() as u64)
}

/// The most steps that [`lowest_prices`] takes.
pub(super) fn lowest_prices_cost<T: Symbol>(query: Query<T>, prices: Prices) -> u64 {
    let table = in_lanes_for!(Cell::Priced(prices).largest(query), cost_of_planes(query, query.rules.mismatches + 1));
    table.saturating_add(query.diagonals() as u64)
}

fn cost_of_planes<T: Symbol, L: Lane>(query: Query<T>, planes: usize) -> u64 {
    row::advance_cost::<T, L>(query, planes).saturating_mul(query.pat.len() as u64 + 1)
}

/// The fewest segments, and with those the fewest mismatches.
pub(in crate::algo) fn fewest_counts<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<Counts>, Error> {
    fn with<T: Symbol, L: Lane>(query: Query<T>, budget: &mut Budget) -> Result<Option<Counts>, Error> {
        first_row::<T, L>(query, Cell::for_counts(query), budget)?.fewest_counts(budget)
    }
    in_lanes_for!(Cell::for_counts(query).largest(query), with(query, budget))
}

/// The length of the shortest prefix of the text that holds an embedding.
pub(in crate::algo) fn earliest_end<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<usize>, Error> {
    fn last_start<T: Symbol, L: Lane>(query: Query<T>, budget: &mut Budget) -> Result<Option<usize>, Error> {
        first_row::<T, L>(query, Cell::for_counts(query), budget)?.last_diagonal(query.allowance(), budget)
    }
    // The table finds starts, so it reads both strings backwards.
    let (text, pat) = (memory::reversed(query.text, budget)?, memory::reversed(query.pat, budget)?);
    let query = Query { text: &text, pat: &pat, ..query };
    let start = in_lanes_for!(Cell::for_counts(query).largest(query), last_start(query, budget))?;
    Ok(start.map(|start| text.len() - start))
}

/// For each start, the lowest price of an embedding from there with any number of segments, less the price of the
/// `f - 1` gaps that are allowed. It may be `i64::MAX` for a start that has no embedding of at most `f` segments.
pub(super) fn lowest_prices<T: Symbol>(
    query: Query<T>,
    prices: Prices,
    budget: &mut Budget,
) -> Result<Vec<i64>, Error> {
    fn with<T: Symbol, L: Lane>(query: Query<T>, prices: Prices, budget: &mut Budget) -> Result<Vec<i64>, Error> {
        first_row::<T, L>(query, Cell::Priced(prices), budget)?.lowest_prices(query.diagonals(), prices, budget)
    }
    memory::require(query.diagonals().saturating_mul(size_of::<i64>()))?;
    in_lanes_for!(Cell::Priced(prices).largest(query), with(query, prices, budget))
}

/// The segments that the tie rule picks. The text must be a minimal window, and the query must allow only the fewest
/// segments and mismatches.
pub(in crate::algo) fn blocks<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Vec<Block>, Error> {
    use trace::trace;
    let blocks = in_lanes_for!(Cell::for_counts(query).largest(query), trace(query, budget))?;
    budget.answered_by = "planes";
    Ok(blocks)
}

fn first_row<T: Symbol, L: Lane>(query: Query<T>, cell: Cell, budget: &mut Budget) -> Result<Row<L>, Error> {
    let mut row = Row::last(query, cell, budget)?;
    row.advance_to(0, query, &mut Scratch::new(query, budget)?, budget)?;
    budget.answered_by = "planes";
    Ok(row)
}
