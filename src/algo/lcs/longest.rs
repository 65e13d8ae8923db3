//! The longest common substring, which is SegLCS for `f = 1`, by bisection on its length.
//!
//! Each round asks [`matches::list`] for the matches of at least `k` symbols. A complete list that is not empty
//! contains the answer, and an empty one shows that `k` is too high. A list that is cut off still raises the lower
//! bound. A round takes linear time, so the whole takes `O(n log n)` for strings of `n` symbols, even if they are
//! repetitive.

use super::auction::{BidContext, Method};
use super::matches::{self, Match};
use super::problem::{Bounds, Problem, Solution};
use crate::algo::{Budget, Error, Symbol, memory};

/// The first `k` is the one at which chance would give a match for every this many symbols. That list is seldom empty,
/// and costs little more than scanning the strings.
const SYMBOLS_PER_MATCH: usize = 256;

/// The matches that are aimed for on top of that, so that a small input does not aim for none.
const EXTRA_MATCHES: usize = 4;

/// A listing may spend this many times the cost of its scan on candidates, which keeps each round linear.
const CANDIDATE_STEPS_PER_SCAN_STEP: u64 = 2;

/// If a listing is cut off before it finds any match, it has shown nothing, so its limit is multiplied by this.
const STEP_LIMIT_GROWTH: u64 = 4;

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
        let mut listing_step_limit = CANDIDATE_STEPS_PER_SCAN_STEP * matches::scan_cost(a.len(), b.len());
        let mut best = Match { a: 0, b: 0, len: 0 };
        // If a match is longer than `best` and long enough to matter, its length is in `low..=high`.
        let (mut low, mut high) = (bounds.min_len().max(1), bounds.upper);
        let mut k = matches::chance_length(a, b, (a.len() + b.len()) / SYMBOLS_PER_MATCH + EXTRA_MATCHES);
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
                (None, false) => listing_step_limit = listing_step_limit.saturating_mul(STEP_LIMIT_GROWTH),
            }
            // The longest match so far is often the answer, so every other round asks only whether a longer one exists.
            hopeful = !hopeful && best.len > 0;
            k = if hopeful { low } else { low.midpoint(high).min(2 * low.max(k)) };
        }
        let blocks = memory::filled(usize::from(best.len > 0), best.block(), budget)?;
        Ok(Some(Solution { len: best.len as usize, blocks }))
    }
}
