//! Keeps the rows with the best bounds, out of all that one pass over the index offers.
//!
//! It collects rows until it has twice as many as it needs, and then drops the worse half. That takes constant time a
//! row on average, where a heap would take logarithmic time.

use super::candidates::Run;
use super::error::Result;
use crate::algo::{Budget, memory};

/// The steps for each row that is kept, to find the median of twice as many.
const HALVING_STEPS: u64 = 10;

/// A row, and the lowest price that it can have. Bounds sort as results do: by price, and then by rowid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Bound {
    pub price: u64,
    pub rowid: i64,
}

impl Bound {
    pub const LOWEST: Self = Self { price: 0, rowid: i64::MIN };
}

pub(crate) struct Shortlist {
    /// Every row offered whose bound is from `floor` on, and below `ceiling`, in no order.
    pub rows: Vec<Bound>,
    floor: Bound,
    pub ceiling: Bound,
    within: Run,
    len: usize,
}

impl Shortlist {
    /// The shortlist takes only rows `within` that range of rowids. By lowering its ceiling it keeps from `len` to
    /// twice as many of them, or all if fewer are offered.
    pub fn new(floor: Bound, ceiling: Bound, within: Run, len: usize) -> Self {
        Self { rows: Vec::new(), floor, ceiling, within, len }
    }

    /// A row with a higher price than this need not be offered.
    #[inline]
    pub fn highest_price(&self) -> u64 {
        self.ceiling.price
    }

    #[inline]
    pub fn offer(&mut self, bound: Bound, budget: &mut Budget) -> Result<()> {
        if (self.floor..self.ceiling).contains(&bound) && (self.within.first..=self.within.last).contains(&bound.rowid)
        {
            memory::push(&mut self.rows, bound)?;
            if self.rows.len() == 2 * self.len {
                self.halve(budget)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn halve(&mut self, budget: &mut Budget) -> Result<()> {
        self.ceiling = *self.rows.select_nth_unstable(self.len).1;
        self.rows.truncate(self.len);
        Ok(budget.spend(HALVING_STEPS * self.len as u64)?)
    }
}
