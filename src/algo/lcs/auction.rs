//! Chooses among the SegLCS methods while they run, by an auction.
//!
//! No cheap test of two strings tells which method will be fastest. So each method works in *turns*, and before each
//! turn it *bids* an estimate of the steps that it needs. The lowest bidder takes the next turn. What it proves
//! tightens the [`Bounds`] that all the methods share, which can make the others cheaper. The table's cost is known in
//! advance, so its bid limits the work that the other methods can waste.
//!
//! The auction ends when a method returns the answer, or when the bounds meet and no blocks are wanted. If no method
//! bids, the call is refused.

use super::problem::{Bounds, Problem, Solution};
use crate::algo::{Budget, Error, Symbol};

/// Steps to collect the bids and to start the winner's turn.
const ROUND_STEPS: u64 = 100;

/// The steps that each method may spend even though it does not expect to finish within the budget: about a fifth of a
/// second. Its forecast may be wrong, so it gets a chance. With four methods doing so, a refusal takes about a second.
const SPECULATION_STEPS: u64 = 200_000_000;

/// What is added to that for each symbol of the input, so that very long strings can still be scanned a few times.
const SPECULATION_STEPS_PER_SYMBOL: u64 = 24;

/// A method that seldom or never fails bids its cost divided by this, so that it wins over a doubtful method with a
/// similar forecast.
const RELIABLE_DISCOUNT: u64 = 2;

/// What a method knows when it bids.
#[derive(Clone, Copy)]
pub(in crate::algo) struct BidContext {
    pub bounds: Bounds,
    /// The steps that this method has taken.
    pub spent: u64,
    /// The steps left in the budget.
    pub remaining: u64,
    /// The steps that it may spend in all while it does not expect to finish. See `SPECULATION_STEPS`.
    speculation_limit: u64,
}

impl BidContext {
    /// Whether a method may bid for a turn of `next` steps, if it expects to need `expected` more steps to finish.
    pub fn allows(self, next: u64, expected: u64) -> bool {
        next <= self.remaining
            && (expected <= self.remaining || self.spent.saturating_add(next) <= self.speculation_limit)
    }
}

/// The bid for work of `steps` steps that is nearly sure to give the answer.
pub(super) fn reliable(steps: u64) -> u64 {
    steps / RELIABLE_DISCOUNT
}

/// The bid for work of `steps` steps that gives the answer about once in `odds` tries.
pub(super) fn risk_adjusted(steps: u64, odds: u64) -> u64 {
    /// The first this many steps count only half. Forecasts are poorest on small inputs, and there a wrong one wastes
    /// only microseconds.
    const CHEAP: u64 = 30_000;
    (steps - steps.min(CHEAP) / 2).saturating_mul(odds)
}

/// A way to solve SegLCS that can work in turns.
pub(in crate::algo) trait Method<T> {
    /// The name that `Budget::answered_by` reports if this method takes the last turn.
    fn name(&self) -> &'static str;

    /// The method's bid for the next turn, in steps. `None` if it has nothing more to try within the budget.
    fn bid(&self, problem: Problem<T>, context: BidContext) -> Option<u64>;

    /// Takes one turn, and records what that proves in `bounds`. It returns a solution only if that is the answer, or
    /// if both the solution and the answer are below `problem.cutoff`.
    fn advance(
        &mut self,
        problem: Problem<T>,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error>;
}

/// Gives turns to the lowest bidder until the answer is known. A tie goes to the method that is listed first, and a
/// method that runs into the memory limit drops out.
pub(in crate::algo) fn auction<T: Symbol, const N: usize>(
    problem: Problem<T>,
    methods: [&mut dyn Method<T>; N],
    budget: &mut Budget,
) -> Result<Solution, Error> {
    let symbols = (problem.a.len() + problem.b.len()) as u64;
    let speculation_limit = SPECULATION_STEPS + SPECULATION_STEPS_PER_SYMBOL * symbols;
    let mut bounds = Bounds::new(problem);
    let mut bidders = methods.map(|method| Some((method, 0)));
    let mut refusal = Error::WorkLimit;
    while bounds.upper >= problem.cutoff.max(1) && (problem.with_blocks || bounds.lower < bounds.upper) {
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
