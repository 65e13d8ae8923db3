//! The table with no levels, in which each block pays a penalty: `O(n1 n2)` cells for any number of blocks.
//!
//! It maximises `length - penalty * blocks`. With no penalty that is the plain LCS in the fewest blocks.

use super::codes::{self, Coded};
use super::stripes::{self, Scoring};
use super::{Band, Halves, Part, only_cell};
use crate::algo::simd::Lane;
use crate::algo::{Block, Budget, Error, Symbol, memory};

/// Which of the best solutions wins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::algo) enum Tie {
    /// The one with the fewest blocks.
    Fewest,
    /// The one with the most. It needs a penalty of at least 1.
    Most,
}

/// The length and the number of blocks of a solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::algo) struct Tally {
    pub len: usize,
    pub blocks: usize,
}

/// The objective and the tie in one number: a symbol gains more than all the blocks' shares in the tie add up to.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Weights {
    gain: u64,
    cost: u64,
    penalty: u64,
    tie: Tie,
    /// Scores need 64-bit lanes.
    wide: bool,
}

impl Weights {
    /// For a grid whose best solution has at most `blocks` blocks, and whose shorter side has `shorter` symbols.
    pub fn new(penalty: usize, tie: Tie, blocks: usize, shorter: usize) -> Self {
        let (gain, penalty) = (blocks as u64 + 1, penalty as u64);
        let cost = if tie == Tie::Fewest { penalty * gain + 1 } else { penalty * gain - 1 };
        let wide = gain * (shorter as u64 + 3) + cost > u32::LARGEST;
        Self { gain, cost, penalty, tie, wide }
    }

    /// The solution that has `score`.
    fn tally(self, score: u64) -> Tally {
        let (net, blocks) = match self.tie {
            Tie::Fewest => (score.div_ceil(self.gain), score.next_multiple_of(self.gain) - score),
            Tie::Most => (score / self.gain, score % self.gain),
        };
        Tally { len: (net + self.penalty * blocks) as usize, blocks: blocks as usize }
    }

    fn scoring(self) -> Scoring {
        Scoring::Penalised { gain: self.gain, cost: self.cost }
    }
}

/// The steps of one pass over the band that holds solutions of `least` symbols. [`blocks`] takes two or three.
pub(in crate::algo) fn cost(rows: usize, cols: usize, least: usize, weights: Weights) -> u64 {
    let lanes = if weights.wide { u64::LANES } else { u32::LANES };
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
    if weights.wide {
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
    if weights.wide {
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
        budget.spend(2)?;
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
