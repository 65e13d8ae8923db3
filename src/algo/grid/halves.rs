//! Hirschberg's divide and conquer, which recovers the blocks of a solution from tables that keep only their last row.
//!
//! The table is computed from the top left corner down to the middle row, and on the reversed strings from the bottom
//! right corner up to it. A best solution crosses that row at a column where the two scores have the best sum. That
//! leaves two smaller rectangles, which are solved in the same way. They have at most half the area, so the whole takes
//! about twice the time of one pass.

use std::ops::{Range, RangeInclusive};

use super::band::Band;
use super::stripes::{self, Edge, Scoring};
use crate::algo::simd::{self, Lane};
use crate::algo::{Block, Budget, Error, memory};

/// A rectangle of the grid whose blocks have still to be found.
#[derive(Clone)]
pub(super) struct Part {
    pub a: Range<usize>,
    pub b: Range<usize>,
}

/// A part that is cut across the middle of its longer side, with the table computed from both corners up to the cut.
pub(super) struct Halves<'a, L> {
    part: Part,
    /// Whether the rows are `b` and the columns `a`. The rows are always the longer side.
    transposed: bool,
    rows: &'a [L],
    pub cols: &'a [L],
    band: Band,
    /// The scores along the cut, from the first half.
    pub before: Edge<L>,
    /// The scores from the second half. It was computed on the reversed strings, so its columns count from the end.
    pub after: Edge<L>,
}

impl<'a, L: Lane> Halves<'a, L> {
    pub fn new(
        (a, b): (&'a [L], &'a [L]),
        part: Part,
        min_len: usize,
        scoring: Scoring,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let (a, b) = (&a[part.a.clone()], &b[part.b.clone()]);
        let transposed = a.len() < b.len();
        let (rows, cols) = if transposed { (b, a) } else { (a, b) };
        let (band, (upper, lower)) = (Band::holding(min_len, rows.len(), cols.len()), rows.split_at(rows.len() / 2));
        let before = stripes::bottom_edge(upper, cols, band, scoring, budget)?;
        let (lower, backwards) = (memory::reversed(lower, budget)?, memory::reversed(cols, budget)?);
        let after = stripes::bottom_edge(&lower, &backwards, band, scoring, budget)?;
        Ok(Self { part, transposed, rows, cols, band, before, after })
    }

    /// The columns at which a solution in the band can cross the cut.
    pub fn crossings(&self) -> RangeInclusive<usize> {
        self.band.crossing(self.rows.len() / 2, self.cols.len())
    }

    /// The number of symbols before the cut and after it in the match that crosses the cut at `col`.
    ///
    /// A block across the cut can always be extended to this whole match, because each symbol that it gains costs the
    /// neighbouring blocks at most one.
    pub fn match_through(&self, col: usize) -> (usize, usize) {
        let ((upper, lower), (left, right)) = (self.rows.split_at(self.rows.len() / 2), self.cols.split_at(col));
        (simd::common_suffix(upper, left), lower.iter().zip(right).take_while(|(x, y)| x == y).count())
    }

    /// Divides the part around a block that has `back` symbols before the cut at `col` and `on` symbols after it.
    /// Returns the part before the block, the block, and the part after it.
    pub fn divide(&self, col: usize, (back, on): (usize, usize)) -> (Part, Block, Part) {
        let (Part { a, b }, row) = (&self.part, self.rows.len() / 2);
        let (i, j) = if self.transposed { (a.start + col, b.start + row) } else { (a.start + row, b.start + col) };
        let block = Block { a: i - back, b: j - back, len: back + on };
        (Part { a: a.start..block.a, b: b.start..block.b }, block, Part { a: i + on..a.end, b: j + on..b.end })
    }
}

/// Steps to try one column of the cut: four sequential reads and two sums.
pub(super) const CROSSING_STEPS: u64 = 2;

/// If the part is a single cell, the block of one symbol that would lie there.
pub(super) fn only_cell(part: &Part) -> Option<Block> {
    (part.a.len() == 1 && part.b.len() == 1).then_some(Block { a: part.a.start, b: part.b.start, len: 1 })
}
