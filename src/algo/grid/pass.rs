//! One pass of the penalised table in [difference form](super::differences), of which any chunk can be computed again.
//!
//! The pass itself gives only the best net. To find the solutions with that net, a caller walks back from the last
//! cell, and needs the cells along its way. There is no memory for all the cells, so the pass saves
//! [checkpoints](super::checkpoints), and *replays* a chunk when the caller asks for it.
//!
//! A small pass saves a checkpoint for every chunk. A large one saves *coarse* checkpoints, far apart. When the walk
//! reaches a new area, that area is computed again from those with a *fine* checkpoint for every chunk.

use std::ops::Range;

use fearless_simd::Level;

use super::checkpoints::Checkpoints;
use super::codes::Coded;
use super::differences::{DEPTH, RECORD, STATE, Wavefronts};
use super::penalty::Penalty;
use super::region::Region;
use crate::algo::simd::Lane;
use crate::algo::{Budget, Error, memory};

/// The wavefronts in a chunk. The record of a chunk then takes 48 kB, which is about the size of the L1 cache.
pub(super) const CHUNK: usize = 64;

/// Steps for one wavefront: about 40 vector instructions, at two in a cycle.
const WAVEFRONT_STEPS: u64 = 9;

/// Steps for one wavefront that is also recorded, which takes twelve more stores.
const RECORD_STEPS: u64 = 14;

/// Steps for each symbol of either string, to give it a code and to lay it out for the kernel.
const SYMBOL_STEPS: u64 = 4;

/// The forecast of the steps to walk back through one stripe. The walk is expected to replay about 400 wavefronts: the
/// 256 rows of a stripe along a diagonal, the lag of the lanes, and a chunk of rounding. Each takes about 36 steps to
/// record and to read backwards.
const REPLAY_STEPS: u64 = 400 * 36;

/// A pass of at most this many wavefronts saves a checkpoint for every chunk, which takes about 3 MB.
const FEW_WAVEFRONTS: u64 = if IS_TESTED { 1500 } else { 1 << 18 };

/// So does a pass with at most this many wavefronts in an average stripe. The walk back would compute nearly all of so
/// narrow a region again, which would double the work.
const NARROW: u64 = if IS_TESTED { 0 } else { 1024 };

/// Unit tests and fuzzing lower both limits, so that inputs small enough for brute force exercise the coarse
/// checkpoints.
const IS_TESTED: bool = cfg!(all(any(test, fuzzing), debug_assertions));

/// The widths of lane that a pass can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::algo) enum Width {
    Bits8,
    Bits16,
    Bits32,
}

impl Width {
    /// The narrowest width whose largest value is above `value`. That largest value is reserved for padding and for
    /// infinity.
    pub fn holding(value: usize) -> Self {
        match value {
            0..=254 => Self::Bits8,
            255..=65_534 => Self::Bits16,
            _ => Self::Bits32,
        }
    }

    /// The narrowest width that holds `alphabet` codes, and the `gain + charge` of `penalty`.
    pub fn for_pass(alphabet: usize, penalty: Penalty) -> Self {
        Self::holding(alphabet.max(penalty.symbols + penalty.blocks - 1))
    }

    fn lanes(self) -> usize {
        [u8::LANES, u16::LANES, u32::LANES][self as usize]
    }
}

fn wavefronts_in(region: &Region, lanes: usize) -> u64 {
    region.stripes(lanes * DEPTH).map(|cols| (cols.end() - cols.start() + lanes) as u64).sum()
}

/// A forecast of the steps of a pass and of the walk back through it. `symbols` is the length of both strings together.
pub(in crate::algo) fn cost(region: &Region, symbols: usize, width: Width) -> u64 {
    let stripes = region.stripes(width.lanes() * DEPTH).len() as u64;
    wavefronts_in(region, width.lanes()) * WAVEFRONT_STEPS + stripes * REPLAY_STEPS + symbols as u64 * SYMBOL_STEPS
}

/// The strings and the penalty, laid out for the kernels.
pub(super) struct Grid<L> {
    level: Level,
    gain: L,
    charge: L,
    /// The symbols of `a`, as `DEPTH` vectors for each stripe. The rows past the end of `a` match nothing.
    rows: Vec<L>,
    /// The symbols of `b`, with padding that matches nothing on both sides.
    cols: Vec<L>,
    /// The first and last column of each stripe. A solution may enter the stripe at the first column, but the first
    /// symbol that it can match is the one after that.
    pub spans: Vec<[usize; 2]>,
}

impl<L: Lane> Grid<L> {
    pub const HEIGHT: usize = L::LANES * DEPTH;
    const PADDING: u64 = L::LARGEST - 1;

    /// Calls `kernel` with some wavefronts of a stripe.
    ///
    /// In a stripe's first wavefronts the lower lanes are still to the left of its first column. The symbols there are
    /// replaced by padding during the call, so that those lanes match nothing.
    pub fn with_wavefronts(&mut self, stripe: usize, wavefronts: Range<usize>, kernel: impl FnOnce(Wavefronts<L>)) {
        let hidden = wavefronts.start..wavefronts.start.max(self.spans[stripe][0] + L::LANES);
        let mut saved = [L::default(); 64];
        saved[..hidden.len()].copy_from_slice(&self.cols[hidden.clone()]);
        self.cols[hidden.clone()].fill(L::truncated(Self::PADDING));
        let (rows, cols) =
            (&self.rows[stripe * Self::HEIGHT..], &self.cols[wavefronts.start..wavefronts.end + L::LANES - 1]);
        kernel(Wavefronts { level: self.level, gain: self.gain, charge: self.charge, rows, cols });
        self.cols[hidden.clone()].copy_from_slice(&saved[..hidden.len()]);
    }

    /// Computes `wavefronts` of the next stripe, starting from `state`, and saves checkpoints in `kept`.
    fn run(
        &mut self,
        wavefronts: Range<usize>,
        state: &mut [L],
        edge: &mut [Vec<L>; 2],
        kept: &mut Checkpoints<L>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let (stripe, mut wavefront) = (kept.stripes.end, wavefronts.start);
        kept.begin_stripe(wavefronts.clone(), edge)?;
        while wavefront < wavefronts.end {
            let end = wavefronts.end.min((wavefront + 1).next_multiple_of(kept.wavefronts_apart));
            budget.spend((end - wavefront) as u64 * WAVEFRONT_STEPS)?;
            kept.keep_state(state)?;
            let edge = edge.each_mut().map(|half| &mut half[wavefront..]);
            self.with_wavefronts(stripe, wavefront..end, |wavefronts| wavefronts.forward(state, edge, None));
            wavefront = end;
        }
        edge.iter_mut().for_each(|half| half[wavefronts.end..][..L::LANES - 1].fill(L::default()));
        Ok(())
    }
}

pub(super) struct Pass<L> {
    pub grid: Grid<L>,
    /// The best net within the region, multiplied by the penalty's denominator.
    pub net: i64,
    coarse: Checkpoints<L>,
    /// The checkpoints of the area that was last computed again. It starts at the wavefront `fine_from`.
    fine: Checkpoints<L>,
    fine_from: usize,
    edge: [Vec<L>; 2],
    state: Vec<L>,
    record: Vec<L>,
}

impl<L: Lane> Pass<L> {
    /// Computes the table over `region`. Cells through which no solution can reach a net of `min_net` may be left out.
    pub fn new(
        Coded { a, b, alphabet }: &Coded<u32>,
        region: &Region,
        penalty: Penalty,
        min_net: i64,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        debug_assert!(
            *alphabet as u64 <= Grid::<L>::PADDING && (penalty.symbols + penalty.blocks) as u64 <= L::LARGEST
        );
        let (height, padded) = (Grid::<L>::HEIGHT, b.len() + 2 * L::LANES + 1);
        memory::require(padded.saturating_mul(6 * size_of::<L>()))?;
        let mut rows = memory::filled(a.len().next_multiple_of(height), L::truncated(L::LARGEST), budget)?;
        for (stripe, codes) in rows.chunks_mut(height).zip(a.chunks(height)) {
            budget.spend(height as u64)?;
            for (row, &code) in codes.iter().enumerate() {
                stripe[row % DEPTH * L::LANES + L::LANES - 1 - row / DEPTH] = L::truncated(code.into());
            }
        }
        let mut cols = memory::filled(padded, L::truncated(Grid::<L>::PADDING), budget)?;
        cols[L::LANES..].iter_mut().zip(b).for_each(|(col, &code)| *col = L::truncated(code.into()));
        let (gain, charge) = (L::truncated(penalty.blocks as u64), L::truncated(penalty.symbols as u64));
        let spans = memory::with_capacity(a.len().div_ceil(height))?;
        let mut zeros = |len| memory::filled(len, L::default(), budget);
        let mut pass = Self {
            grid: Grid { level: Level::fallback(), gain, charge, rows, cols, spans },
            net: 0,
            coarse: Self::checkpoints_for(region)?,
            fine: Checkpoints::new(1, CHUNK),
            fine_from: 0,
            edge: [zeros(padded)?, zeros(padded)?],
            state: zeros(STATE * L::LANES)?,
            record: zeros((CHUNK * RECORD + 1) * L::LANES)?,
        };
        pass.grid.level = budget.level;
        pass.run(region, [a.len(), b.len()], min_net, budget)?;
        Ok(pass)
    }

    /// Chooses the spacing of the checkpoints. In a large pass it grows with the square root of the number of cells, so
    /// that the checkpoints take about 300 bytes times that root and the walk back computes only a small part of the
    /// pass again.
    fn checkpoints_for(region: &Region) -> Result<Checkpoints<L>, Error> {
        let (wavefronts, height) = (wavefronts_in(region, L::LANES), Grid::<L>::HEIGHT);
        let (stripes, apart) =
            (region.stripes(height).len(), (wavefronts.isqrt() as usize / 4).next_power_of_two().max(2 * height));
        let is_small = wavefronts <= FEW_WAVEFRONTS.max(NARROW * stripes as u64);
        let mut kept = if is_small { Checkpoints::new(1, CHUNK) } else { Checkpoints::new(apart / height, apart) };
        kept.reserve(stripes, wavefronts)?;
        Ok(kept)
    }

    fn run(&mut self, region: &Region, [n1, n2]: [usize; 2], min_net: i64, budget: &mut Budget) -> Result<(), Error> {
        let (height, gain) = (Grid::<L>::HEIGHT, self.grid.gain.into() as i64);
        // These are the first and last column of the previous stripe, and the net in its last row at the first column.
        // The net at the last column is `self.net`.
        let (mut first, mut last, mut first_net) = (0, 0, 0);
        for (stripe, cols) in region.stripes(height).enumerate() {
            let across = |col: usize| self.edge[0][col + L::LANES - 1].into() as i64;
            // A cell is hopeless if its net stays below `min_net` even when all the `left` remaining symbols of a
            // string match. `hopeful` becomes the rightmost column above this stripe that is not hopeless.
            let is_hopeless = |net: i64, left: usize| net + gain * (left as i64) < min_net;
            let (mut hopeful, mut net) = (last, self.net);
            while hopeful > first && is_hopeless(net, n2 - hopeful) {
                (hopeful, net) = (hopeful - 1, net - across(hopeful));
            }
            if hopeful == last {
                hopeful = n2.saturating_sub(((min_net - net).max(0) / gain) as usize).max(last);
            }
            // Each row adds at most one symbol to a solution, so that column moves right by at most the stripe's
            // height.
            last = last.max((*cols.end()).min(hopeful + height)).max(*cols.start());
            while first < *cols.start() || (first < last && is_hopeless(first_net, n1 - stripe * height)) {
                first += 1;
                first_net += across(first);
            }
            self.grid.spans.push([first, last]);
            self.state.fill(L::default());
            self.grid.run(first..last + L::LANES, &mut self.state, &mut self.edge, &mut self.coarse, budget)?;
            self.net = first_net + sum(&self.edge[0][first + L::LANES..last + L::LANES]);
        }
        Ok(())
    }

    /// Computes and records the chunk of `stripe` that contains `wavefront`, as far as that wavefront. Returns the
    /// wavefronts that it recorded.
    ///
    /// `rightmost` is the last wavefront that the caller needs in this stripe. The caller must be walking back: neither
    /// `stripe` nor `rightmost` may increase from one call to the next.
    pub fn replay(
        &mut self,
        stripe: usize,
        wavefront: usize,
        rightmost: usize,
        budget: &mut Budget,
    ) -> Result<Range<usize>, Error> {
        let wavefronts = (wavefront - wavefront % CHUNK).max(self.grid.spans[stripe][0])..wavefront + 1;
        let is_coarse = self.coarse.wavefronts_apart > CHUNK;
        if is_coarse && !(self.fine.stripes.contains(&stripe) && self.fine_from <= wavefronts.start) {
            self.refine(stripe, wavefronts.start, rightmost, budget)?;
        }
        budget.spend(wavefronts.len() as u64 * RECORD_STEPS)?;
        let kept = if is_coarse { &self.fine } else { &self.coarse };
        kept.restore_row(stripe, wavefronts.start..wavefronts.end + L::LANES - 1, &mut self.edge);
        self.state.copy_from_slice(kept.state(stripe, wavefronts.start));
        let (edge, start) =
            (self.edge.each_mut().map(|half| &mut half[wavefronts.start..]), aligned_start(&self.record));
        let (state, record) = (&mut self.state, &mut self.record[start..]);
        self.grid
            .with_wavefronts(stripe, wavefronts.clone(), |wavefronts| wavefronts.forward(state, edge, Some(record)));
        Ok(wavefronts)
    }

    /// The grid, and the record of the last chunk that was replayed.
    pub fn recorded(&mut self) -> (&mut Grid<L>, &[L]) {
        (&mut self.grid, &self.record[aligned_start(&self.record)..])
    }

    /// Computes the area above and to the left of `wavefront` in `stripe` again, from the nearest saved row, and saves
    /// fine checkpoints for it.
    fn refine(&mut self, stripe: usize, wavefront: usize, rightmost: usize, budget: &mut Budget) -> Result<(), Error> {
        let top = stripe - stripe % self.coarse.stripes_apart;
        // The area is wide enough for a walk that goes up along a diagonal. The distance that the walk has already
        // moved left in this stripe is added, so the width about doubles each time that it leaves the area.
        let room = (stripe + 2 - top) * Grid::<L>::HEIGHT + (rightmost - wavefront);
        let from = wavefront.saturating_sub(room) / self.coarse.wavefronts_apart * self.coarse.wavefronts_apart;
        self.fine_from = from;
        self.fine.restart(top);
        self.coarse.restore_row(top, from..rightmost + L::LANES, &mut self.edge);
        for stripe in top..=stripe {
            let [first, last] = self.grid.spans[stripe];
            let start = from.max(first);
            let wavefronts = start..(last + L::LANES).min(rightmost + 1).max(start);
            if !wavefronts.is_empty() {
                self.state.copy_from_slice(self.coarse.state(stripe, start));
            }
            self.grid.run(wavefronts, &mut self.state, &mut self.edge, &mut self.fine, budget)?;
        }
        Ok(())
    }
}

/// The first index of `cells` that is aligned to 64 bytes, so that each vector from there lies in one cache line.
fn aligned_start<L: Lane>(cells: &[L]) -> usize {
    cells.as_ptr().align_offset(64).min(L::LANES)
}

/// Adds up differences. The partial sums are 32 bits wide, which vectorises better than 64, and 256 values of up to 24
/// bits cannot overflow them.
fn sum<L: Lane>(values: &[L]) -> i64 {
    values.chunks(256).map(|chunk| i64::from(chunk.iter().map(|&value| value.into() as u32).sum::<u32>())).sum()
}
