//! Picks the method by auction.
//!
//! No cheap look at two strings tells which method suits them, so each works a little at a time and bids the steps
//! that it expects to have taken by its end. The lowest bid goes next. What one learns narrows the bounds for all,
//! and the table, whose cost is known, puts a ceiling on what the others can waste.

use super::certify::Certify;
use super::hull::Hull;
use super::longest::Longest;
use super::reach::Reach;
use super::{Problem, Solution};
use crate::algo::grid::levels;
use crate::algo::{Budget, Error, Symbol};

/// What is known of the answer.
#[derive(Clone, Copy, Debug)]
pub(in crate::algo) struct Bounds {
    /// A solution this long exists.
    pub lower: usize,
    pub upper: usize,
    least: usize,
}

impl Bounds {
    /// Shorter solutions are of no interest, so the methods keep to the band that holds the others.
    pub fn floor(self) -> usize {
        self.lower.max(self.least)
    }

    pub fn found(&mut self, len: usize) {
        self.lower = self.lower.max(len);
    }

    /// Notes that no solution within the band of [`floor`](Self::floor) is longer than `len`.
    pub fn limit(&mut self, len: usize) {
        self.upper = self.upper.min(len.max(self.floor().saturating_sub(1)));
    }
}

/// What a method knows when it bids.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Standing {
    pub bounds: Bounds,
    /// The steps that this method has taken.
    pub spent: u64,
    /// The steps left in the budget.
    pub remaining: u64,
    /// The steps that it may spend on what it does not expect to finish. Its forecast could be wrong, but a call that
    /// is going to be refused should be refused soon.
    stake: u64,
}

impl Standing {
    /// Whether to go on with a piece of work of `next` steps, expecting `expected` from here to the end.
    pub fn allows(self, next: u64, expected: u64) -> bool {
        next <= self.remaining && (expected <= self.remaining || self.spent.saturating_add(next) <= self.stake)
    }
}

/// The bid for `steps` that pay off once in `odds` tries.
///
/// The first of them count half. Forecasts are poorest on short input, and there a wrong one wastes only microseconds.
pub(super) fn doubted(steps: u64, odds: u64) -> u64 {
    const CHEAP: u64 = 30_000;
    (steps - steps.min(CHEAP) / 2).saturating_mul(odds)
}

pub(in crate::algo) trait Method<T> {
    /// The steps that it expects to take in all, or `None` if it has nothing more to try.
    fn bid(&self, problem: Problem<T>, standing: Standing) -> Option<u64>;

    /// Does its next piece of work. It returns a solution only when that is the answer, or the answer is below
    /// `problem.least` and so is the solution.
    fn step(
        &mut self,
        problem: Problem<T>,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error>;
}

/// The table with levels, as a bidder.
pub(in crate::algo) struct Table;

impl<T: Symbol> Method<T> for Table {
    fn bid(&self, Problem { a, b, f, .. }: Problem<T>, standing: Standing) -> Option<u64> {
        let cost = levels::cost(a.len(), b.len(), f.min(standing.bounds.upper).max(1), standing.bounds.floor());
        // It bids low because it cannot fail.
        (cost <= standing.remaining).then_some(cost / 2)
    }

    fn step(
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

pub(super) fn solve<T: Symbol>(problem: Problem<T>, budget: &mut Budget) -> Result<Solution, Error> {
    let (mut reach, mut hull) = (Reach::default(), Hull::default());
    if problem.f == 1 {
        auction(problem, [&mut reach, &mut Longest, &mut Table], budget)
    } else {
        auction(problem, [&mut reach, &mut Certify::default(), &mut hull, &mut Table], budget)
    }
}

pub(in crate::algo) fn auction<T: Symbol, const N: usize>(
    problem: Problem<T>,
    methods: [&mut dyn Method<T>; N],
    budget: &mut Budget,
) -> Result<Solution, Error> {
    let stake = 200_000_000 + 24 * (problem.a.len() + problem.b.len()) as u64;
    let mut bounds = Bounds { lower: 0, upper: problem.a.len(), least: problem.least };
    let mut bidders = methods.map(|method| Some((method, 0)));
    let mut refusal = Error::WorkLimit;
    while bounds.upper >= problem.least.max(1) && (problem.with_blocks || bounds.lower < bounds.upper) {
        let remaining = budget.remaining();
        let bids = bidders.iter().enumerate().filter_map(|(place, bidder)| {
            let &(ref method, spent) = bidder.as_ref()?;
            Some((method.bid(problem, Standing { bounds, spent, remaining, stake })?, place))
        });
        let (_, winner) = bids.min().ok_or(refusal)?;
        let (method, spent) = bidders[winner].as_mut().expect("it has just bid");
        let before = budget.spent();
        budget.spend(100)?;
        match method.step(problem, &mut bounds, budget) {
            Ok(Some(solution)) => return Ok(solution),
            Ok(None) => *spent += budget.spent() - before,
            Err(Error::MemoryLimit) => (bidders[winner], refusal) = (None, Error::MemoryLimit),
            Err(error) => return Err(error),
        }
    }
    Ok(Solution { len: bounds.lower, blocks: Vec::new() })
}
