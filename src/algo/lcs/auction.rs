//! Picks the method by auction.
//!
//! No cheap look at two strings tells which method suits them, so each works a little at a time and bids the steps
//! that it expects to have taken by its end. The lowest bid goes next. What one learns narrows the bounds for all,
//! and the table, whose cost is known, puts a ceiling on what the others can waste.

use super::problem::{Bounds, Problem, Solution};
use crate::algo::{Budget, Error, Symbol};

/// Steps to collect the bids and to start the winner.
const ROUND_STEPS: u64 = 100;

/// A fifth of a second, and a few scans of the input. With four methods speculating, a refusal takes about a second.
fn speculation_limit(symbols: usize) -> u64 {
    200_000_000 + 24 * symbols as u64
}

/// What a method knows when it bids.
#[derive(Clone, Copy)]
pub(in crate::algo) struct BidContext {
    pub bounds: Bounds,
    /// The steps that this method has taken.
    pub spent: u64,
    /// The steps left in the budget.
    pub remaining: u64,
    /// The steps that it may spend on what it does not expect to finish. Its forecast could be wrong, but a call that
    /// is going to be refused should be refused soon.
    speculation_limit: u64,
}

impl BidContext {
    /// Whether to go on with a piece of work of `next` steps, expecting `expected` from here to the end.
    pub fn allows(self, next: u64, expected: u64) -> bool {
        next <= self.remaining
            && (expected <= self.remaining || self.spent.saturating_add(next) <= self.speculation_limit)
    }
}

/// The bid for `steps` that pay off once in `odds` tries.
///
/// The first of them count half. Forecasts are poorest on short input, and there a wrong one wastes only microseconds.
pub(super) fn risk_adjusted(steps: u64, odds: u64) -> u64 {
    const CHEAP: u64 = 30_000;
    (steps - steps.min(CHEAP) / 2).saturating_mul(odds)
}

pub(in crate::algo) trait Method<T> {
    /// What `Budget::answered_by` says if its work settles the answer.
    fn name(&self) -> &'static str;

    /// The steps that it expects to take in all, or `None` if it has nothing more to try.
    fn bid(&self, problem: Problem<T>, context: BidContext) -> Option<u64>;

    /// Does its next piece of work. It returns a solution only when that is the answer, or the answer is below
    /// `problem.least` and so is the solution.
    fn advance(
        &mut self,
        problem: Problem<T>,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error>;
}

pub(in crate::algo) fn auction<T: Symbol, const N: usize>(
    problem: Problem<T>,
    methods: [&mut dyn Method<T>; N],
    budget: &mut Budget,
) -> Result<Solution, Error> {
    let speculation_limit = speculation_limit(problem.a.len() + problem.b.len());
    let mut bounds = Bounds::new(problem);
    let mut bidders = methods.map(|method| Some((method, 0)));
    let mut refusal = Error::WorkLimit;
    while bounds.upper >= problem.least.max(1) && (problem.with_blocks || bounds.lower < bounds.upper) {
        let remaining = budget.remaining();
        let bids = bidders.iter().enumerate().filter_map(|(place, bidder)| {
            let &(ref method, spent) = bidder.as_ref()?;
            Some((method.bid(problem, BidContext { bounds, spent, remaining, speculation_limit })?, place))
        });
        let (_, winner) = bids.min().ok_or(refusal)?;
        let (method, spent) = bidders[winner].as_mut().expect("it has just bid");
        let before = budget.spent();
        budget.spend(ROUND_STEPS)?;
        budget.answered_by = method.name();
        match method.advance(problem, &mut bounds, budget) {
            Ok(Some(solution)) => {
                debug_assert!(solution.len <= bounds.upper && solution.blocks.len() <= problem.f);
                return Ok(solution);
            }
            Ok(None) => *spent += budget.spent() - before,
            Err(Error::MemoryLimit) => (bidders[winner], refusal) = (None, Error::MemoryLimit),
            Err(error) => return Err(error),
        }
    }
    Ok(Solution { len: bounds.lower, blocks: Vec::new() })
}
