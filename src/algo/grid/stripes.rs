//! The vector kernel of the layered table and of the penalised table, with a score in each cell.
//!
//! The recurrence is that of alignment with affine penalties. `closed[i][j]` is the best score of a solution within the
//! first `i` rows and `j` columns. `open[i][j]` is the best score of one whose last block ends exactly there and so can
//! be extended. That block may still be empty. Each symbol of a block earns `gain`.
//!
//! ```text
//! run          = rows[i] == cols[j] ? open[i-1][j-1] + gain : 0
//! closed[i][j] = max(closed[i-1][j], closed[i][j-1], run)
//! open[i][j]   = max(run, the score with which a new block starts at i, j)
//! ```
//!
//! The two tables differ only in the score with which a new block starts: see [`Scoring`]. The header of
//! [`grid`](super) defines stripe, wavefront and chunk. A wavefront depends only on the one before it, so the kernel
//! works in registers, and only the last row of each stripe is stored.

use fearless_simd::{dispatch, prelude::*};

use super::band::Band;
use crate::algo::simd::{self, Lane};
use crate::algo::{Budget, Error, memory};

/// The rows in each lane. More rows share the cost of shifting values between lanes, but need more registers.
const DEPTH: usize = 4;

/// The wavefronts that one layer computes before the next layer does the same ones. The scores that it hands over then
/// take 16 kB, which fits in the L1 cache.
const CHUNK: usize = 64;

/// Steps for one wavefront of one layer: about 30 vector instructions, at two in a cycle.
const WAVEFRONT_STEPS: u64 = 5;

/// Steps to allocate a table, however small.
const SETUP_STEPS: u128 = 300;

/// Which table to compute.
#[derive(Clone, Copy)]
pub(super) enum Scoring {
    /// The layered table, with this many layers. A new block starts from `closed` in the layer below.
    Layers(usize),
    /// The penalised table. A new block starts from `closed` in the same layer, less `charge`. All scores are stored
    /// with `charge` added, so that none is negative.
    Penalised { gain: u64, charge: u64 },
}

impl Scoring {
    fn layers(self) -> usize {
        if let Self::Layers(layers) = self { layers } else { 1 }
    }
}

/// The last row of each layer. Only the columns within the band are valid.
pub(super) struct Edge<L> {
    /// `closed` and `open` for each column, layer after layer. Each layer has a vector's length of padding on both
    /// sides.
    cells: Vec<[L; 2]>,
    stride: usize,
}

impl<L: Lane> Edge<L> {
    /// `closed` at column `col`. Layers count from 0 here, so layer `h` allows `h + 1` blocks.
    pub fn closed(&self, layer: usize, col: usize) -> u64 {
        self.cells[layer * self.stride + col + L::LANES - 1][0].into()
    }

    pub fn open(&self, layer: usize, col: usize) -> u64 {
        self.cells[layer * self.stride + col + L::LANES - 1][1].into()
    }
}

/// The steps to compute `layers` layers in the band for `min_len`, with `lanes` lanes in a vector.
pub(super) fn cost(rows: usize, cols: usize, min_len: usize, lanes: usize, layers: usize) -> u64 {
    let (height, min_len) = ((lanes * DEPTH) as u128, min_len.min(rows).min(cols) as u128);
    let (rows, cols) = (rows.max(1) as u128, cols as u128);
    let width = cols.min(cols - min_len * min_len / rows + height) + lanes as u128;
    let columns = (rows.div_ceil(height) * width).saturating_mul(u128::from(WAVEFRONT_STEPS));
    u64::try_from((columns + cols / 2).saturating_mul(layers as u128) + SETUP_STEPS).unwrap_or(u64::MAX)
}

/// Computes the table within `band`, and returns its last row. The two largest values of `L` are used as padding, so no
/// symbol may have either.
pub(super) fn bottom_edge<L: Lane>(
    rows: &[L],
    cols: &[L],
    band: Band,
    scoring: Scoring,
    budget: &mut Budget,
) -> Result<Edge<L>, Error> {
    let stride = cols.len() + 2 * L::LANES;
    let cells = stride.saturating_mul(scoring.layers());
    // Recovering the blocks holds two such rows at once, so there must be room for both.
    memory::require(cells.saturating_mul(2 * size_of::<[L; 2]>()))?;
    let mut padded = memory::filled(stride, L::truncated(L::LARGEST - 1), budget)?;
    padded[L::LANES..][..cols.len()].copy_from_slice(cols);
    let (gain, charge) = if let Scoring::Penalised { gain, charge } = scoring { (gain, charge) } else { (1, 0) };
    let (gain, charge) = (L::truncated(gain), L::truncated(charge));
    let mut edge = Edge { cells: memory::filled(cells, [charge, L::default()], budget)?, stride };
    let grid = Grid { rows, padded: &padded, band, gain, charge };
    let simd_level = simd::level_for_maxima(budget.level, size_of::<L>());
    match scoring {
        Scoring::Layers(_) => dispatch!(simd_level, simd => grid.run::<_, true>(simd, &mut edge, budget))?,
        Scoring::Penalised { .. } => dispatch!(simd_level, simd => grid.run::<_, false>(simd, &mut edge, budget))?,
    }
    Ok(edge)
}

struct Grid<'a, L> {
    rows: &'a [L],
    /// The symbols of the columns, with padding that matches nothing on both sides.
    padded: &'a [L],
    band: Band,
    gain: L,
    charge: L,
}

/// The latest wavefront of one layer.
#[derive(Clone, Copy)]
struct Wavefront<V> {
    closed: [V; DEPTH],
    open: [V; DEPTH],
    /// `open` in the row just above each lane's first row.
    corner: V,
}

impl<L: Lane> Grid<'_, L> {
    #[inline(always)]
    fn run<S: Simd, const LAYERS: bool>(&self, simd: S, edge: &mut Edge<L>, budget: &mut Budget) -> Result<(), Error> {
        let zero = L::Vector::splat(simd, L::default());
        let start =
            Wavefront { closed: [L::Vector::splat(simd, self.charge); DEPTH], open: [zero; DEPTH], corner: zero };
        let mut wavefronts = memory::filled(edge.cells.len() / edge.stride, start, budget)?;
        let mut handed = memory::filled(if LAYERS { CHUNK } else { 0 }, [zero; DEPTH], budget)?;
        let (height, cols) = (L::LANES * DEPTH, edge.stride - 2 * L::LANES);
        // If the rows do not fill a whole number of stripes, the first stripe is padded from above. The last stripe
        // then ends exactly on the last row.
        let mut top = 0;
        for stripe in self.rows.rchunks(height).rev() {
            let mut symbols = [L::Vector::splat(simd, L::truncated(L::LARGEST)); DEPTH];
            for (from_bottom, &symbol) in stripe.iter().rev().enumerate() {
                symbols[DEPTH - 1 - from_bottom % DEPTH][from_bottom / DEPTH] = symbol;
            }
            let first = (*self.band.crossing(top, cols).start()).max(1);
            top += stripe.len();
            let end = self.band.crossing(top, cols).end() + L::LANES;
            wavefronts.fill(start);
            for from in (first..end).step_by(CHUNK) {
                let count = CHUNK.min(end - from);
                budget.spend((count * wavefronts.len()) as u64 * WAVEFRONT_STEPS)?;
                handed.fill([zero; DEPTH]);
                let window = from..from + count + L::LANES - 1;
                for (wavefront, cells) in wavefronts.iter_mut().zip(edge.cells.chunks_exact_mut(edge.stride)) {
                    let (cols, cells) = (&self.padded[window.clone()], &mut cells[window.clone()]);
                    *wavefront = self.chunk::<S, LAYERS>(simd, symbols, cols, cells, *wavefront, &mut handed);
                }
            }
        }
        Ok(())
    }

    /// Advances one layer across a chunk, and returns its last wavefront.
    ///
    /// `cells` is the edge. The top lane reads the stripe above from it, and lane 0 overwrites it with this stripe's
    /// last row, `LANES - 1` columns behind. `handed` brings in `closed` from the layer below, and takes out this
    /// layer's.
    #[inline(always)]
    fn chunk<S: Simd, const LAYERS: bool>(
        &self,
        simd: S,
        symbols: [L::Vector<S>; DEPTH],
        cols: &[L],
        cells: &mut [[L; 2]],
        mut wavefront: Wavefront<L::Vector<S>>,
        handed: &mut [[L::Vector<S>; DEPTH]],
    ) -> Wavefront<L::Vector<S>> {
        let zero = L::Vector::splat(simd, L::default());
        let (gain, charge) = (L::Vector::splat(simd, self.gain), L::Vector::splat(simd, self.charge));
        for (column, cols) in cols.windows(L::LANES).enumerate() {
            let cols = L::Vector::from_slice(simd, cols);
            let [closed_above, open_above] = cells[column + L::LANES - 1];
            let mut above = wavefront.closed[DEPTH - 1].slide::<1>(closed_above);
            let mut corner = std::mem::replace(&mut wavefront.corner, wavefront.open[DEPTH - 1].slide::<1>(open_above));
            for row in 0..DEPTH {
                let run = symbols[row].simd_eq(cols).select(corner + gain, zero);
                corner = wavefront.open[row];
                above = above.max(wavefront.closed[row].max(run));
                wavefront.closed[row] = above;
                let fresh = if LAYERS { std::mem::replace(&mut handed[column][row], above) } else { above - charge };
                wavefront.open[row] = run.max(fresh);
            }
            cells[column] = [above[0], wavefront.open[DEPTH - 1][0]];
        }
        wavefront
    }
}
