//! Lower bounds on the length of the windows that start at each position in a range of the text.
//!
//! The exact lengths would need a table for each number of segments. This file uses Lagrangian relaxation instead: it
//! drops the bound on segments, and charges a price for each gap. One table of [`planes`] then finds, for each start,
//! the lowest value of `skipped + price * gaps`, where `skipped` is the number of symbols in the gaps. An embedding
//! with at most `f - 1` gaps skips at least that value less `price * (f - 1)`.
//!
//! The bound is valid at any price. It is tightest when the price is near the number of symbols that one more segment
//! would save.

use std::ops::Range;

use super::planes::{self, Prices};
use super::query::Query;
use crate::algo::{Budget, Error, Symbol};

/// The price of one skipped symbol. Prices are whole numbers, so this lets a gap cost any multiple of a half or a third
/// of a symbol.
const SYMBOL_PRICE: usize = 6;

/// Steps to compare one bound with the lowest so far.
const COMPARE_STEPS: u64 = 1;

/// About how many tables [`best_gap_price`] computes: a few to get past the best price, and as many to close in on it.
pub(super) const TUNING_TABLES: u64 = 8;

/// The search for a price stops when its range is within the price divided by this. A more exact price would cost more
/// tables than it saves searches.
const PRICE_PRECISION: usize = 8;

#[derive(Default)]
pub(in crate::algo) struct WindowBounds {
    first: usize,
    /// For each start from `first` on, a lower bound on the symbols skipped, times `SYMBOL_PRICE`.
    bounds: Vec<i64>,
}

impl WindowBounds {
    /// The bounds for the windows that lie within `stretch` and start in its first `starts` positions.
    pub fn new<T: Symbol>(
        query: Query<T>,
        stretch: Range<usize>,
        starts: usize,
        gap_price: usize,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let (first, query) = (stretch.start, query.in_stretch(stretch));
        let mut bounds = planes::lowest_prices(query, prices(query, gap_price), budget)?;
        bounds.truncate(starts);
        Ok(Self { first, bounds })
    }

    /// The most steps that [`Self::new`] takes.
    pub fn cost<T: Symbol>(query: Query<T>, stretch: Range<usize>, gap_price: usize) -> u64 {
        let query = query.in_stretch(stretch);
        planes::lowest_prices_cost(query, prices(query, gap_price))
    }

    /// The starts that it covers.
    pub fn starts(&self) -> Range<usize> {
        self.first..self.first + self.bounds.len()
    }

    /// Whether the bound leaves it possible that a window from `start` skips at most `skipped` symbols.
    pub fn allows(&self, start: usize, skipped: usize) -> bool {
        self.bounds[start - self.first] <= (skipped * SYMBOL_PRICE) as i64
    }

    /// The lowest bound, and the first start that has it.
    pub fn lowest(&self, budget: &mut Budget) -> Result<(i64, usize), Error> {
        let mut lowest = (i64::MAX, self.first);
        for (start, &bound) in self.starts().zip(&self.bounds) {
            budget.spend(COMPARE_STEPS)?;
            lowest = lowest.min((bound, start));
        }
        Ok(lowest)
    }
}

fn prices<T: Symbol>(query: Query<T>, gap_price: usize) -> Prices {
    // The price is capped so that all the gaps together leave room in a 32-bit cell.
    Prices { skipped_symbol: SYMBOL_PRICE, gap: gap_price.min(i32::MAX as usize / query.f) }
}

/// Searches for the price of a gap that makes the lowest bound in `sample` as high as possible. `skipped` is the number
/// of symbols that the best window so far skips.
///
/// That bound is the minimum of some linear functions of the price, so it rises to one peak and then falls.
pub(super) fn best_gap_price<T: Symbol>(
    query: Query<T>,
    sample: Range<usize>,
    skipped: usize,
    budget: &mut Budget,
) -> Result<usize, Error> {
    let mut bound_at =
        |price| Ok::<_, Error>(WindowBounds::new(query, sample.clone(), usize::MAX, price, budget)?.lowest(budget)?.0);
    // No segment can save more than all the symbols that the sample has to skip.
    let highest = SYMBOL_PRICE * (sample.len() - query.pat.len() + 1);
    // The first guess is that one more segment saves as many symbols as an average gap has.
    let mut best = (SYMBOL_PRICE * skipped).div_ceil(query.f);
    // The peak is in `lowest..above`. Until prices on both sides of it have been tried, the price is halved or doubled.
    let (mut best_bound, mut lowest, mut above) = (bound_at(best)?, 0, highest.max(best) + 1);
    while best_bound < i64::MAX && above - lowest > 1 + best / PRICE_PRECISION {
        let price = match above - 1 - best > best - lowest {
            true => best.midpoint(above).min(2 * best + 1),
            false => lowest.midpoint(best),
        };
        let bound = bound_at(price)?;
        match (bound > best_bound, price > best) {
            (true, true) => (lowest, best, best_bound) = (best + 1, price, bound),
            (true, false) => (above, best, best_bound) = (best, price, bound),
            (false, true) => above = price,
            (false, false) => lowest = price + 1,
        }
    }
    Ok(best)
}
