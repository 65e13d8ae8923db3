//! Hirschberg's divide and conquer, which recovers blocks from tables that keep only their last row.

use std::ops::{Range, RangeInclusive};

use super::band::Band;
use super::stripes::{self, Edge, Scoring};
use crate::algo::simd::{self, Lane};
use crate::algo::{Block, Budget, Error, memory};

/// A rectangle of the grid, in which divide and conquer still has to find blocks.
#[derive(Clone)]
pub(super) struct Part {
    pub a: Range<usize>,
    pub b: Range<usize>,
}

/// A part whose longer side is cut in the middle, with the table run from each corner to the cut.
pub(super) struct Halves<'a, L> {
    part: Part,
    /// The rows are `b`, and the columns `a`.
    transposed: bool,
    rows: &'a [L],
    pub cols: &'a [L],
    band: Band,
    pub before: Edge<L>,
    /// Run on the reversed strings, so its columns count from the end.
    pub after: Edge<L>,
}

impl<'a, L: Lane> Halves<'a, L> {
    pub fn new(
        (a, b): (&'a [L], &'a [L]),
        part: Part,
        least: usize,
        scoring: Scoring,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let (a, b) = (&a[part.a.clone()], &b[part.b.clone()]);
        let transposed = a.len() < b.len();
        let (rows, cols) = if transposed { (b, a) } else { (a, b) };
        let (band, (upper, lower)) = (Band::holding(least, rows.len(), cols.len()), rows.split_at(rows.len() / 2));
        let before = stripes::bottom_edge(upper, cols, band, scoring, budget)?;
        let (lower, backwards) = (memory::reversed(lower, budget)?, memory::reversed(cols, budget)?);
        let after = stripes::bottom_edge(&lower, &backwards, band, scoring, budget)?;
        Ok(Self { part, transposed, rows, cols, band, before, after })
    }

    /// The columns at which a solution in the band can cross the cut.
    pub fn crossings(&self) -> RangeInclusive<usize> {
        self.band.crossing(self.rows.len() / 2, self.cols.len())
    }

    /// How far the match through the cut at `col` runs back and on.
    ///
    /// A block can always be grown to the whole of its match: each symbol gained costs its neighbour one at most.
    pub fn match_through(&self, col: usize) -> (usize, usize) {
        let ((upper, lower), (left, right)) = (self.rows.split_at(self.rows.len() / 2), self.cols.split_at(col));
        (simd::common_suffix(upper, left), lower.iter().zip(right).take_while(|(x, y)| x == y).count())
    }

    /// The part before, the block and the part after, for a block that runs `back` and `on` from the cut at `col`.
    pub fn divide(&self, col: usize, (back, on): (usize, usize)) -> (Part, Block, Part) {
        let (Part { a, b }, row) = (&self.part, self.rows.len() / 2);
        let (i, j) = if self.transposed { (a.start + col, b.start + row) } else { (a.start + row, b.start + col) };
        let block = Block { a: i - back, b: j - back, len: back + on };
        (Part { a: a.start..block.a, b: b.start..block.b }, block, Part { a: i + on..a.end, b: j + on..b.end })
    }
}

/// Steps to try one column of the cut: four reads in order, and two sums.
pub(super) const CROSSING_STEPS: u64 = 2;

/// The block of a part in which neither side is longer than one symbol, and which is known to have one.
pub(super) fn only_cell(part: &Part) -> Option<Block> {
    (part.a.len() == 1 && part.b.len() == 1).then_some(Block { a: part.a.start, b: part.b.start, len: 1 })
}
