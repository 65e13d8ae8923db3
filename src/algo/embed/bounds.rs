//! For each start in a stretch of the text, a length that no window from there can be shorter than.
//!
//! The exact lengths would need a table for each number of segments. So the bound on segments is replaced by a price
//! for each gap, which is Lagrangian relaxation, and one table finds the least `skipped + price * gaps` from each
//! start. An embedding with at most `f - 1` gaps skips at least that, less `price * (f - 1)`. Any price gives a true
//! bound. A price near what one more segment saves in this text gives one that is nearly tight.

use std::ops::Range;

use super::planes::{self, Prices};
use super::query::Query;
use crate::algo::{Budget, Error, Symbol};

/// The price of a skipped symbol. A gap's price is a whole number too, so it can be any half or third of a symbol.
const SYMBOL_PRICE: usize = 6;

/// About the tables that [`best_gap_price`] fills: some to pass the best price, and as many to close in on it.
pub(super) const TUNING_TABLES: u64 = 8;

/// The search for a price ends within this fraction of it. Closer would take more tables than it saves windows.
const PRICE_PRECISION: usize = 8;

#[derive(Default)]
pub(in crate::algo) struct WindowBounds {
    first: usize,
    /// For each start from `first` on, the least price of the skipped symbols.
    least: Vec<i64>,
}

impl WindowBounds {
    /// Bounds for the windows that lie within `stretch` and start in its first `starts` places.
    pub fn new<T: Symbol>(
        query: Query<T>,
        stretch: Range<usize>,
        starts: usize,
        gap_price: usize,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let (first, query) = (stretch.start, query.in_stretch(stretch));
        let mut least = planes::least_prices(query, prices(query, gap_price), budget)?;
        least.truncate(starts);
        Ok(Self { first, least })
    }

    /// The most steps that [`Self::new`] takes.
    pub fn cost<T: Symbol>(query: Query<T>, stretch: Range<usize>, gap_price: usize) -> u64 {
        let query = query.in_stretch(stretch);
        planes::least_prices_cost(query, prices(query, gap_price))
    }

    /// The starts that it covers.
    pub fn starts(&self) -> Range<usize> {
        self.first..self.first + self.least.len()
    }

    /// Whether a window from `start` may have as few as `skipped` symbols in its gaps.
    pub fn allows(&self, start: usize, skipped: usize) -> bool {
        self.least[start - self.first] <= (skipped * SYMBOL_PRICE) as i64
    }

    /// The lowest bound, and the first start that has it.
    pub fn lowest(&self, budget: &mut Budget) -> Result<(i64, usize), Error> {
        let mut lowest = (i64::MAX, self.first);
        for (start, &least) in self.starts().zip(&self.least) {
            budget.spend(1)?;
            lowest = lowest.min((least, start));
        }
        Ok(lowest)
    }
}

fn prices<T: Symbol>(query: Query<T>, gap_price: usize) -> Prices {
    // All the gaps together have to leave room in a 32-bit cell.
    Prices { skipped_symbol: SYMBOL_PRICE, gap: gap_price.min(i32::MAX as usize / query.f) }
}

/// About the price of a gap that gives the highest bounds in `sample`, where the best window skips `skipped` symbols.
///
/// The lowest bound is the least of some linear functions of the price, so it rises and then falls.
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
    // The first guess is that a segment saves an average gap.
    let mut best = (SYMBOL_PRICE * skipped).div_ceil(query.f);
    // The peak lies from `lowest` to just below `above`. Until it is hemmed in, the price halves or doubles.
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
