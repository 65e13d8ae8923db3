//! The table with a level for each number of blocks, as a bidder.

use super::auction::{BidContext, Method};
use super::problem::{Bounds, Problem, Solution};
use crate::algo::grid::levels;
use crate::algo::{Budget, Error, Symbol};

pub(in crate::algo) struct Table;

impl<T: Symbol> Method<T> for Table {
    fn name(&self) -> &'static str {
        "table"
    }

    fn bid(&self, Problem { a, b, f, .. }: Problem<T>, context: BidContext) -> Option<u64> {
        let cost = levels::cost(a.len(), b.len(), f.min(context.bounds.upper).max(1), context.bounds.floor());
        // It bids low because it cannot fail.
        (cost <= context.remaining).then_some(cost / 2)
    }

    fn advance(
        &mut self,
        problem: Problem<T>,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error> {
        let Problem { a, b, f, with_blocks, .. } = problem;
        let (len, blocks) = levels::solve((a, b), f.min(bounds.upper).max(1), bounds.floor(), with_blocks, budget)?;
        Ok(Some(Solution { len, blocks }))
    }
}
