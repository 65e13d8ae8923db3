//! One block: the longest common substring, by bisection on its length. `O(n log n)` however repetitive the input.

use super::auction::{BidContext, Method};
use super::matches::{self, Match};
use super::problem::{Bounds, Problem, Solution};
use crate::algo::{Budget, Error, Symbol, memory};

/// The first listing hopes for a match in this many symbols: seldom none, and cheap beside the scan.
const SYMBOLS_PER_MATCH: usize = 256;

pub(in crate::algo) struct Longest;

impl<T: Symbol> Method<T> for Longest {
    fn name(&self) -> &'static str {
        "longest"
    }

    fn bid(&self, problem: Problem<T>, context: BidContext) -> Option<u64> {
        let scan = matches::scan_cost(problem.a.len(), problem.b.len());
        (scan <= context.remaining).then_some(scan)
    }

    fn advance(
        &mut self,
        problem: Problem<T>,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error> {
        let Problem { a, b, .. } = problem;
        let mut listing_step_limit = 2 * matches::scan_cost(a.len(), b.len());
        let mut best = Match { a: 0, b: 0, len: 0 };
        // The answer, if it matters, is in `low..=high`.
        let (mut low, mut high) = (bounds.floor().max(1), bounds.upper);
        let mut k = matches::chance_length(a, b, (a.len() + b.len()) / SYMBOLS_PER_MATCH + 4);
        let mut hopeful = false;
        while low <= high {
            k = k.clamp(low, high);
            let listing = matches::list(problem, k, 0, listing_step_limit, budget)?;
            match (listing.matches.iter().max_by_key(|found| (found.len, !found.b)), listing.complete) {
                (Some(&found), complete) => {
                    (best, low) = (found, found.len as usize + 1);
                    high = if complete { 0 } else { high };
                }
                (None, true) => high = k - 1,
                (None, false) => listing_step_limit = listing_step_limit.saturating_mul(4),
            }
            // The longest match so far is often the answer, so every other round asks just for a longer one.
            hopeful = !hopeful && best.len > 0;
            k = if hopeful { low } else { low.midpoint(high).min(2 * low.max(k)) };
        }
        let blocks = memory::filled(usize::from(best.len > 0), best.block(), budget)?;
        Ok(Some(Solution { len: best.len as usize, blocks }))
    }
}
