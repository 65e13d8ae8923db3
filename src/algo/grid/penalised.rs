//! The penalised table with a score in each cell: the solution with the best net, in `O(n1 n2)` time for any number of
//! blocks.
//!
//! It maximises `length - penalty * blocks`, and breaks ties by the number of blocks. Under a penalty of 0 it therefore
//! finds the plain LCS in the fewest blocks. Scores grow with the strings and need 32-bit or 64-bit lanes, so the
//! corridor method uses the faster [`differences`](super::differences) instead.

use super::band::Band;
use super::codes::{self, Coded};
use super::halves::{CROSSING_STEPS, Halves, Part, only_cell};
use super::penalty::{Penalty, Tally};
use super::stripes::{self, Scoring};
use crate::algo::simd::Lane;
use crate::algo::{Block, Budget, Error, Symbol, memory};

/// Which solution wins among those with the best net.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::algo) enum Tie {
    /// The one with the fewest blocks.
    Fewest,
    /// The one with the most blocks. This needs a penalty above 0.
    Most,
}

/// The scores that make the table compare nets first and numbers of blocks second.
///
/// A score is `unit * net`, with 1 subtracted or added for each block according to the [`Tie`]. `unit` exceeds the
/// number of blocks, so the blocks can never outweigh a difference in net.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Weights {
    unit: u64,
    gain: u64,
    charge: u64,
    penalty: Penalty,
    tie: Tie,
    /// An upper bound on every score, which decides the width of the lanes.
    highest: u128,
}

impl Weights {
    /// The weights for a grid whose best solution has at most `blocks` blocks, and whose shorter string has `shorter`
    /// symbols.
    pub fn new(penalty: Penalty, tie: Tie, blocks: usize, shorter: usize) -> Self {
        let unit = blocks as u64 + 1;
        let (gain, charge) = (unit.saturating_mul(penalty.blocks as u64), unit.saturating_mul(penalty.symbols as u64));
        let charge = if tie == Tie::Fewest { charge.saturating_add(1) } else { charge - 1 };
        Self {
            unit,
            gain,
            charge,
            penalty,
            tie,
            highest: u128::from(gain) * (shorter as u128 + 3) + u128::from(charge),
        }
    }

    /// The weights that find the plain LCS in the fewest blocks.
    pub fn plain(blocks: usize, shorter: usize) -> Self {
        Self::new(Penalty::whole(0), Tie::Fewest, blocks, shorter)
    }

    /// Whether the scores need 64-bit lanes. It is an error if even those could overflow when two scores are added.
    fn is_wide(self) -> Result<bool, Error> {
        if self.highest > 1 << 62 { Err(Error::MemoryLimit) } else { Ok(self.highest > u128::from(u32::MAX)) }
    }

    /// The length and the number of blocks of a solution that has `score`.
    fn tally(self, score: u64) -> Tally {
        let (net, blocks) = match self.tie {
            Tie::Fewest => (score.div_ceil(self.unit), score.next_multiple_of(self.unit) - score),
            Tie::Most => (score / self.unit, score % self.unit),
        };
        let len = (net + self.penalty.symbols as u64 * blocks) / self.penalty.blocks as u64;
        Tally { len: len as usize, blocks: blocks as usize }
    }

    fn scoring(self) -> Scoring {
        Scoring::Penalised { gain: self.gain, charge: self.charge }
    }
}

/// The steps of one pass over the band for `min_len`. [`blocks`] takes two or three times as many.
pub(in crate::algo) fn cost(rows: usize, cols: usize, min_len: usize, weights: Weights) -> u64 {
    let lanes = if weights.is_wide() == Ok(false) { u32::LANES } else { u64::LANES };
    stripes::cost(rows, cols, min_len, lanes, 1).saturating_add(codes::cost(rows + cols))
}

/// The length and blocks of a solution that scores at least as well as every solution of `min_len` symbols or more. `a`
/// is not longer than `b`.
pub(in crate::algo) fn best<T: Symbol>(
    a: &[T],
    b: &[T],
    min_len: usize,
    weights: Weights,
    budget: &mut Budget,
) -> Result<Tally, Error> {
    budget.require(cost(b.len(), a.len(), min_len, weights))?;
    if weights.is_wide()? {
        last_cell::<u64>(&codes::encode(a, b, budget)?, min_len, weights, budget)
    } else {
        last_cell::<u32>(&codes::encode(a, b, budget)?, min_len, weights, budget)
    }
}

fn last_cell<L: Lane>(
    Coded { a, b, .. }: &Coded<L>,
    min_len: usize,
    weights: Weights,
    budget: &mut Budget,
) -> Result<Tally, Error> {
    let edge = stripes::bottom_edge(b, a, Band::holding(min_len, b.len(), a.len()), weights.scoring(), budget)?;
    Ok(weights.tally(edge.closed(0, a.len()) - weights.charge))
}

/// Like [`best`], but it returns the blocks themselves.
pub(in crate::algo) fn blocks<T: Symbol>(
    a: &[T],
    b: &[T],
    min_len: usize,
    weights: Weights,
    budget: &mut Budget,
) -> Result<Vec<Block>, Error> {
    budget.require(cost(a.len().max(b.len()), a.len().min(b.len()), min_len, weights))?;
    let (mut blocks, whole) = (Vec::new(), Part { a: 0..a.len(), b: 0..b.len() });
    if weights.is_wide()? {
        collect::<u64>(&codes::encode(a, b, budget)?, whole, min_len, weights, &mut blocks, budget)?;
    } else {
        collect::<u32>(&codes::encode(a, b, budget)?, whole, min_len, weights, &mut blocks, budget)?;
    }
    Ok(blocks)
}

/// Appends the blocks of a best solution within `part`, which is known to have at least `min_len` symbols.
fn collect<L: Lane>(
    coded: &Coded<L>,
    part: Part,
    min_len: usize,
    weights: Weights,
    blocks: &mut Vec<Block>,
    budget: &mut Budget,
) -> Result<(), Error> {
    if part.a.is_empty() || part.b.is_empty() {
        return Ok(());
    }
    if let Some(block) = only_cell(&part) {
        let pays = coded.a[block.a] == coded.b[block.b] && weights.gain > weights.charge;
        return if pays { memory::push(blocks, block) } else { Ok(()) };
    }
    let halves = Halves::new((&coded.a, &coded.b), part, min_len, weights.scoring(), budget)?;
    let (Halves { before, after, .. }, cols, charge) = (&halves, halves.cols.len(), weights.charge);
    // A block that lies across the cut has been charged in both halves, so one charge is given back.
    let (mut best, mut col, mut across) = (0, 0, false);
    for at in halves.crossings() {
        budget.spend(CROSSING_STEPS)?;
        let closed = before.closed(0, at) + after.closed(0, cols - at);
        let open = before.open(0, at) + after.open(0, cols - at) + charge;
        if closed.max(open) > best {
            (best, col, across) = (closed.max(open), at, open > closed);
        }
    }
    let (scores, (back, on)) = if across {
        ((before.open(0, col), after.open(0, cols - col)), halves.match_through(col))
    } else {
        ((before.closed(0, col) - charge, after.closed(0, cols - col) - charge), (0, 0))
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
