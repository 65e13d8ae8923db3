//! Lets the [layered table](crate::algo::grid::layers) bid in the auction.
//!
//! That table is the `O(f n1 n2)` dynamic program that the paper improves on. It answers any question in one turn at a
//! cost that is known in advance, so it is the method of last resort.

use super::auction::{BidContext, Method, reliable};
use super::problem::{Bounds, Problem, Solution};
use crate::algo::grid::layers;
use crate::algo::{Budget, Error, Symbol};

pub(in crate::algo) struct Table;

impl<T: Symbol> Method<T> for Table {
    fn name(&self) -> &'static str {
        "table"
    }

    fn bid(&self, Problem { a, b, f, .. }: Problem<T>, context: BidContext) -> Option<u64> {
        let cost = layers::cost(a.len(), b.len(), f.min(context.bounds.upper).max(1), context.bounds.min_len());
        (cost <= context.remaining).then_some(reliable(cost))
    }

    fn advance(
        &mut self,
        problem: Problem<T>,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error> {
        let Problem { a, b, f, with_blocks, .. } = problem;
        let (len, blocks) = layers::solve((a, b), f.min(bounds.upper).max(1), bounds.min_len(), with_blocks, budget)?;
        Ok(Some(Solution { len, blocks }))
    }
}
