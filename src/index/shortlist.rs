//! The rows with the lowest bounds, picked from a stream.

use super::candidates::Run;
use super::error::Result;
use crate::algo::{Budget, memory};

/// A row, and a price that it cannot beat. They sort as results do.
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
    /// It keeps from `len` to twice as many rows, or all if they are fewer, by lowering its ceiling.
    pub fn new(floor: Bound, ceiling: Bound, within: Run, len: usize) -> Self {
        Self { rows: Vec::new(), floor, ceiling, within, len }
    }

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
        Ok(budget.spend(10 * self.len as u64)?)
    }
}
