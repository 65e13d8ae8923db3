//! The table with no levels, in which each block pays a penalty: `O(n1 n2)` cells for any number of blocks.
//!
//! It maximises `length - penalty * blocks`. With no penalty that is the plain LCS in the fewest blocks.

use super::band::Band;
use super::codes::{self, Coded};
use super::halves::{CROSSING_STEPS, Halves, Part, only_cell};
use super::penalty::{Penalty, Tally};
use super::stripes::{self, Scoring};
use crate::algo::simd::Lane;
use crate::algo::{Block, Budget, Error, Symbol, memory};

/// Which of the best solutions wins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::algo) enum Tie {
    /// The one with the fewest blocks.
    Fewest,
    /// The one with the most. It needs a penalty above 0.
    Most,
}

/// The objective and the tie in one number: a unit of the objective is worth more than all the blocks' shares in the
/// tie.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Weights {
    unit: u64,
    gain: u64,
    cost: u64,
    penalty: Penalty,
    tie: Tie,
    /// No cell holds more.
    highest: u128,
}

impl Weights {
    /// For a grid whose best solution has at most `blocks` blocks, and whose shorter side has `shorter` symbols.
    pub fn new(penalty: Penalty, tie: Tie, blocks: usize, shorter: usize) -> Self {
        let unit = blocks as u64 + 1;
        let (gain, cost) = (unit.saturating_mul(penalty.blocks as u64), unit.saturating_mul(penalty.symbols as u64));
        let cost = if tie == Tie::Fewest { cost.saturating_add(1) } else { cost - 1 };
        Self { unit, gain, cost, penalty, tie, highest: u128::from(gain) * (shorter as u128 + 3) + u128::from(cost) }
    }

    /// For the plain LCS in the fewest blocks.
    pub fn plain(blocks: usize, shorter: usize) -> Self {
        Self::new(Penalty::whole(0), Tie::Fewest, blocks, shorter)
    }

    /// Whether scores need 64-bit lanes. Scores that even those could not add up are past any limit.
    fn is_wide(self) -> Result<bool, Error> {
        if self.highest > 1 << 62 { Err(Error::MemoryLimit) } else { Ok(self.highest > u128::from(u32::MAX)) }
    }

    /// The solution that has `score`.
    fn tally(self, score: u64) -> Tally {
        let (net, blocks) = match self.tie {
            Tie::Fewest => (score.div_ceil(self.unit), score.next_multiple_of(self.unit) - score),
            Tie::Most => (score / self.unit, score % self.unit),
        };
        let len = (net + self.penalty.symbols as u64 * blocks) / self.penalty.blocks as u64;
        Tally { len: len as usize, blocks: blocks as usize }
    }

    fn scoring(self) -> Scoring {
        Scoring::Penalised { gain: self.gain, cost: self.cost }
    }
}

/// The steps of one pass over the band that holds solutions of `least` symbols. [`blocks`] takes two or three.
pub(in crate::algo) fn cost(rows: usize, cols: usize, least: usize, weights: Weights) -> u64 {
    let lanes = if weights.is_wide() == Ok(false) { u32::LANES } else { u64::LANES };
    stripes::cost(rows, cols, least, lanes, 1).saturating_add(codes::cost(rows + cols))
}

/// A solution that scores at least as well as any of `least` symbols or more. `a` is not longer than `b`.
pub(in crate::algo) fn best<T: Symbol>(
    a: &[T],
    b: &[T],
    least: usize,
    weights: Weights,
    budget: &mut Budget,
) -> Result<Tally, Error> {
    budget.require(cost(b.len(), a.len(), least, weights))?;
    if weights.is_wide()? {
        last_cell::<u64>(&codes::encode(a, b, budget)?, least, weights, budget)
    } else {
        last_cell::<u32>(&codes::encode(a, b, budget)?, least, weights, budget)
    }
}

fn last_cell<L: Lane>(
    Coded { a, b, .. }: &Coded<L>,
    least: usize,
    weights: Weights,
    budget: &mut Budget,
) -> Result<Tally, Error> {
    let edge = stripes::bottom_edge(b, a, Band::holding(least, b.len(), a.len()), weights.scoring(), budget)?;
    Ok(weights.tally(edge.closed(0, a.len()) - weights.cost))
}

/// The blocks of a solution that scores at least as well as any of `least` symbols or more.
pub(in crate::algo) fn blocks<T: Symbol>(
    a: &[T],
    b: &[T],
    least: usize,
    weights: Weights,
    budget: &mut Budget,
) -> Result<Vec<Block>, Error> {
    budget.require(cost(a.len().max(b.len()), a.len().min(b.len()), least, weights))?;
    let (mut blocks, whole) = (Vec::new(), Part { a: 0..a.len(), b: 0..b.len() });
    if weights.is_wide()? {
        collect::<u64>(&codes::encode(a, b, budget)?, whole, least, weights, &mut blocks, budget)?;
    } else {
        collect::<u32>(&codes::encode(a, b, budget)?, whole, least, weights, &mut blocks, budget)?;
    }
    Ok(blocks)
}

fn collect<L: Lane>(
    coded: &Coded<L>,
    part: Part,
    least: usize,
    weights: Weights,
    blocks: &mut Vec<Block>,
    budget: &mut Budget,
) -> Result<(), Error> {
    if part.a.is_empty() || part.b.is_empty() {
        return Ok(());
    }
    if let Some(block) = only_cell(&part) {
        let pays = coded.a[block.a] == coded.b[block.b] && weights.gain > weights.cost;
        return if pays { memory::push(blocks, block) } else { Ok(()) };
    }
    let halves = Halves::new((&coded.a, &coded.b), part, least, weights.scoring(), budget)?;
    let (Halves { before, after, .. }, cols, cost) = (&halves, halves.cols.len(), weights.cost);
    // Stored scores are `cost` too high. A block across the cut has paid on both sides, and gets one payment back.
    let (mut best, mut col, mut across) = (0, 0, false);
    for at in halves.crossings() {
        budget.spend(CROSSING_STEPS)?;
        let closed = before.closed(0, at) + after.closed(0, cols - at);
        let open = before.open(0, at) + after.open(0, cols - at) + cost;
        if closed.max(open) > best {
            (best, col, across) = (closed.max(open), at, open > closed);
        }
    }
    let (scores, (back, on)) = if across {
        ((before.open(0, col), after.open(0, cols - col)), halves.match_through(col))
    } else {
        ((before.closed(0, col) - cost, after.closed(0, cols - col) - cost), (0, 0))
    };
    let (part_before, block, part_after) = halves.divide(col, (back, on));
    drop(halves);
    let side = |part, score: u64, taken: usize, blocks: &mut Vec<Block>, budget: &mut Budget| match score
        .saturating_sub(weights.gain * taken as u64)
    {
        0 => Ok(()),
        rest => collect(coded, part, weights.tally(rest).len, weights, blocks, budget),
    };
    side(part_before, scores.0, back, blocks, budget)?;
    if across {
        memory::push(blocks, block)?;
    }
    side(part_after, scores.1, on, blocks, budget)
}
