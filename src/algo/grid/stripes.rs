//! The kernel of the vector table.
//!
//! `closed` is the best score within a pair of prefixes, and `open` the best whose last block, perhaps still empty,
//! ends exactly there:
//!
//! ```text
//! run          = rows[i] == cols[j] ? open[i-1][j-1] + gain : 0
//! closed[i][j] = max(closed[i-1][j], closed[i][j-1], run)
//! open[i][j]   = max(run, the score from which a new block can start at i, j)
//! ```
//!
//! The rows are taken a stripe at a time. Each lane owns `DEPTH` rows of the stripe and runs one column behind the
//! lane above it, so each column depends on the last alone, and the state stays in registers. Lane 0 is the bottom.

use fearless_simd::{dispatch, prelude::*};

use super::band::Band;
use crate::algo::simd::{self, Lane};
use crate::algo::{Budget, Error, memory};

/// Rows to a lane: enough to hide the cost of passing values between lanes, and few enough for the registers.
const DEPTH: usize = 4;

/// Columns that one level runs before the next takes them up. What it hands over then fills 16 kB, inside L1.
const TILE: usize = 64;

/// Steps for one column of one stripe at one level: about 30 vector instructions, at two a cycle.
const COLUMN_STEPS: u64 = 5;

/// Steps to allocate a table, however small.
const SETUP_STEPS: u128 = 300;

/// Where a new block starts from.
#[derive(Clone, Copy)]
pub(super) enum Scoring {
    /// A table for each number of blocks up to this one. A block starts from the `closed` of the level below.
    Levels(usize),
    /// One table. A block starts from its own `closed`, less `cost`. Scores are stored `cost` too high, to stay
    /// unsigned.
    Penalised { gain: u64, cost: u64 },
}

impl Scoring {
    fn levels(self) -> usize {
        if let Self::Levels(levels) = self { levels } else { 1 }
    }
}

/// The last row of each level. Only the columns within the band mean anything.
pub(super) struct Edge<L> {
    /// `closed` and `open`, with a vector's length of padding on both sides of each level.
    cells: Vec<[L; 2]>,
    stride: usize,
}

impl<L: Lane> Edge<L> {
    /// Levels count from 0 here.
    pub fn closed(&self, level: usize, col: usize) -> u64 {
        self.cells[level * self.stride + col + L::LANES - 1][0].into()
    }

    pub fn open(&self, level: usize, col: usize) -> u64 {
        self.cells[level * self.stride + col + L::LANES - 1][1].into()
    }
}

/// The steps for a grid whose solutions have at least `least` symbols, with `lanes` lanes to a vector.
pub(super) fn cost(rows: usize, cols: usize, least: usize, lanes: usize, levels: usize) -> u64 {
    let (height, least) = ((lanes * DEPTH) as u128, least.min(rows).min(cols) as u128);
    let (rows, cols) = (rows.max(1) as u128, cols as u128);
    let width = cols.min(cols - least * least / rows + height) + lanes as u128;
    let columns = (rows.div_ceil(height) * width).saturating_mul(u128::from(COLUMN_STEPS));
    u64::try_from((columns + cols / 2).saturating_mul(levels as u128) + SETUP_STEPS).unwrap_or(u64::MAX)
}

/// Runs the table. No symbol may have either of the two largest values of `L`.
pub(super) fn bottom_edge<L: Lane>(
    rows: &[L],
    cols: &[L],
    band: Band,
    scoring: Scoring,
    budget: &mut Budget,
) -> Result<Edge<L>, Error> {
    let stride = cols.len() + 2 * L::LANES;
    let cells = stride.saturating_mul(scoring.levels());
    // Divide and conquer holds two edges at once.
    memory::require(cells.saturating_mul(2 * size_of::<[L; 2]>()))?;
    let mut padded = memory::filled(stride, L::truncated(L::LARGEST - 1), budget)?;
    padded[L::LANES..][..cols.len()].copy_from_slice(cols);
    let (gain, cost) = if let Scoring::Penalised { gain, cost } = scoring { (gain, cost) } else { (1, 0) };
    let (gain, cost) = (L::truncated(gain), L::truncated(cost));
    let mut edge = Edge { cells: memory::filled(cells, [cost, L::default()], budget)?, stride };
    let grid = Grid { rows, padded: &padded, band, gain, cost };
    let level = simd::level_for_maxima(budget.level, size_of::<L>());
    match scoring {
        Scoring::Levels(_) => dispatch!(level, simd => grid.run::<_, true>(simd, &mut edge, budget))?,
        Scoring::Penalised { .. } => dispatch!(level, simd => grid.run::<_, false>(simd, &mut edge, budget))?,
    }
    Ok(edge)
}

struct Grid<'a, L> {
    rows: &'a [L],
    /// The columns, between paddings that match nothing.
    padded: &'a [L],
    band: Band,
    gain: L,
    cost: L,
}

/// One level's last column in each lane.
#[derive(Clone, Copy)]
struct Front<V> {
    closed: [V; DEPTH],
    open: [V; DEPTH],
    /// `open` in the row above the lane's first.
    corner: V,
}

impl<L: Lane> Grid<'_, L> {
    #[inline(always)]
    fn run<S: Simd, const LEVELS: bool>(&self, simd: S, edge: &mut Edge<L>, budget: &mut Budget) -> Result<(), Error> {
        let zero = L::Vector::splat(simd, L::default());
        let start = Front { closed: [L::Vector::splat(simd, self.cost); DEPTH], open: [zero; DEPTH], corner: zero };
        let mut fronts = memory::filled(edge.cells.len() / edge.stride, start, budget)?;
        let mut handed = memory::filled(if LEVELS { TILE } else { 0 }, [zero; DEPTH], budget)?;
        let (height, cols) = (L::LANES * DEPTH, edge.stride - 2 * L::LANES);
        // The first stripe is the short one, padded from above, so that the last ends on the last row.
        let mut top = 0;
        for stripe in self.rows.rchunks(height).rev() {
            let mut symbols = [L::Vector::splat(simd, L::truncated(L::LARGEST)); DEPTH];
            for (from_bottom, &symbol) in stripe.iter().rev().enumerate() {
                symbols[DEPTH - 1 - from_bottom % DEPTH][from_bottom / DEPTH] = symbol;
            }
            let first = (*self.band.crossing(top, cols).start()).max(1);
            top += stripe.len();
            let end = self.band.crossing(top, cols).end() + L::LANES;
            fronts.fill(start);
            for from in (first..end).step_by(TILE) {
                let count = TILE.min(end - from);
                budget.spend((count * fronts.len()) as u64 * COLUMN_STEPS)?;
                handed.fill([zero; DEPTH]);
                let window = from..from + count + L::LANES - 1;
                for (front, cells) in fronts.iter_mut().zip(edge.cells.chunks_exact_mut(edge.stride)) {
                    let (cols, cells) = (&self.padded[window.clone()], &mut cells[window.clone()]);
                    *front = self.tile::<S, LEVELS>(simd, symbols, cols, cells, *front, &mut handed);
                }
            }
        }
        Ok(())
    }

    /// Moves one level's front across a tile. The top lane reads `cells` a vector ahead of where lane 0 writes them.
    #[inline(always)]
    fn tile<S: Simd, const LEVELS: bool>(
        &self,
        simd: S,
        symbols: [L::Vector<S>; DEPTH],
        cols: &[L],
        cells: &mut [[L; 2]],
        mut front: Front<L::Vector<S>>,
        handed: &mut [[L::Vector<S>; DEPTH]],
    ) -> Front<L::Vector<S>> {
        let zero = L::Vector::splat(simd, L::default());
        let (gain, cost) = (L::Vector::splat(simd, self.gain), L::Vector::splat(simd, self.cost));
        for (column, cols) in cols.windows(L::LANES).enumerate() {
            let cols = L::Vector::from_slice(simd, cols);
            let [closed_above, open_above] = cells[column + L::LANES - 1];
            let mut above = front.closed[DEPTH - 1].slide::<1>(closed_above);
            let mut corner = std::mem::replace(&mut front.corner, front.open[DEPTH - 1].slide::<1>(open_above));
            for row in 0..DEPTH {
                let run = symbols[row].simd_eq(cols).select(corner + gain, zero);
                corner = front.open[row];
                above = above.max(front.closed[row].max(run));
                front.closed[row] = above;
                let fresh = if LEVELS { std::mem::replace(&mut handed[column][row], above) } else { above - cost };
                front.open[row] = run.max(fresh);
            }
            cells[column] = [above[0], front.open[DEPTH - 1][0]];
        }
        front
    }
}
