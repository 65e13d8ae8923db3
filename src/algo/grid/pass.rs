//! One pass of the penalised table in differences over a region, and the replay of any tile of it.
//!
//! A way back through the table needs the cells along it, and there is no room for them all. So the pass keeps coarse
//! checkpoints. From those, the few stripes around the way are run again with fine ones, and from those one tile.

use std::ops::Range;

use fearless_simd::Level;

use super::checkpoints::Checkpoints;
use super::codes::Coded;
use super::differences::{Beats, DEPTH, FRONT, RECORD};
use super::penalty::Penalty;
use super::region::Region;
use crate::algo::simd::Lane;
use crate::algo::{Budget, Error, memory};

/// Beats to a tile. Its record then fills 48 kB, about the first-level cache.
pub(super) const TILE: usize = 64;

/// Steps for one beat: about 40 vector instructions, at two a cycle.
const BEAT_STEPS: u64 = 9;

/// Steps for a beat that is recorded, with twelve stores more.
const RECORD_STEPS: u64 = 14;

/// Steps for each symbol of either string, to number it and to lay out the edges.
const SYMBOL_STEPS: u64 = 4;

/// Beats of a stripe that the way back is expected to replay, and the steps that each takes there and back.
const REPLAY_STEPS: u64 = 400 * 36;

/// Beats up to which a pass keeps fine checkpoints itself: 3 MB of them.
const FEW_BEATS: usize = if IS_TESTED { 1500 } else { 1 << 18 };

/// Beats to a stripe up to which it does so too. Running so narrow a region again would double the work.
const NARROW: usize = if IS_TESTED { 0 } else { 1024 };

/// Tests use coarse checkpoints even in cases that are small enough for brute force.
const IS_TESTED: bool = cfg!(all(any(test, fuzzing), debug_assertions));

/// The widths of lane that a pass can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::algo) enum Width {
    Bits8,
    Bits16,
    Bits32,
}

impl Width {
    /// The narrowest that holds `value`, with two values to spare for padding and for infinity.
    pub fn holding(value: usize) -> Self {
        match value {
            0..=254 => Self::Bits8,
            255..=65_534 => Self::Bits16,
            _ => Self::Bits32,
        }
    }

    /// The narrowest for strings of `alphabet` codes under `penalty`.
    pub fn for_pass(alphabet: usize, penalty: Penalty) -> Self {
        Self::holding(alphabet.max(penalty.symbols + penalty.blocks - 1))
    }

    fn lanes(self) -> usize {
        [u8::LANES, u16::LANES, u32::LANES][self as usize]
    }
}

fn beats_in(region: &Region, lanes: usize) -> usize {
    region.stripes(lanes * DEPTH).map(|cols| cols.end() - cols.start() + lanes).sum()
}

/// The steps of a pass over strings of `symbols` symbols together, and of a way back through it.
pub(in crate::algo) fn cost(region: &Region, symbols: usize, width: Width) -> u64 {
    let stripes = region.stripes(width.lanes() * DEPTH).len() as u64;
    beats_in(region, width.lanes()) as u64 * BEAT_STEPS + stripes * REPLAY_STEPS + symbols as u64 * SYMBOL_STEPS
}

/// The strings and the prices, laid out for the kernels.
pub(super) struct Grid<L> {
    level: Level,
    gain: L,
    cost: L,
    /// For each stripe, a vector for each row of a lane. Rows past the end of `a` match nothing.
    rows: Vec<L>,
    /// The columns, between paddings that match nothing.
    cols: Vec<L>,
    /// The first and last column of each stripe. A solution may enter at the first, but matches nothing there.
    pub spans: Vec<[usize; 2]>,
}

impl<L: Lane> Grid<L> {
    pub const HEIGHT: usize = L::LANES * DEPTH;
    const PADDING: u64 = L::LARGEST - 1;

    /// Hands `kernel` some beats of a stripe, with the columns up to its first hidden from the lanes that lag.
    pub fn with_beats(&mut self, stripe: usize, beats: Range<usize>, kernel: impl FnOnce(Beats<L>)) {
        let hidden = beats.start..beats.start.max(self.spans[stripe][0] + L::LANES);
        let mut saved = [L::default(); 64];
        saved[..hidden.len()].copy_from_slice(&self.cols[hidden.clone()]);
        self.cols[hidden.clone()].fill(L::truncated(Self::PADDING));
        let (rows, cols) = (&self.rows[stripe * Self::HEIGHT..], &self.cols[beats.start..beats.end + L::LANES - 1]);
        kernel(Beats { level: self.level, gain: self.gain, cost: self.cost, rows, cols });
        self.cols[hidden.clone()].copy_from_slice(&saved[..hidden.len()]);
    }

    /// Runs `beats` of the next stripe of `kept`, from `front`.
    fn run(
        &mut self,
        beats: Range<usize>,
        front: &mut [L],
        edge: &mut [Vec<L>; 2],
        kept: &mut Checkpoints<L>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let (stripe, mut beat) = (kept.stripes.end, beats.start);
        kept.begin_stripe(beats.clone(), edge)?;
        while beat < beats.end {
            let end = beats.end.min((beat + 1).next_multiple_of(kept.beats_apart));
            budget.spend((end - beat) as u64 * BEAT_STEPS)?;
            kept.keep_front(front)?;
            let edge = edge.each_mut().map(|half| &mut half[beat..]);
            self.with_beats(stripe, beat..end, |beats| beats.forward(front, edge, None));
            beat = end;
        }
        edge.iter_mut().for_each(|half| half[beats.end..][..L::LANES - 1].fill(L::default()));
        Ok(())
    }
}

pub(super) struct Pass<L> {
    pub grid: Grid<L>,
    /// The best net within the region, times the penalty's denominator.
    pub net: i64,
    coarse: Checkpoints<L>,
    /// Those of the stripes that were last run again, from the beat `fine_from` on.
    fine: Checkpoints<L>,
    fine_from: usize,
    edge: [Vec<L>; 2],
    front: Vec<L>,
    record: Vec<L>,
}

impl<L: Lane> Pass<L> {
    /// Runs the table over the cells of `region`, less some that no solution with a net of `least_net` can visit.
    pub fn new(
        Coded { a, b, alphabet }: &Coded<u32>,
        region: &Region,
        penalty: Penalty,
        least_net: i64,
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
        let (gain, cost) = (L::truncated(penalty.blocks as u64), L::truncated(penalty.symbols as u64));
        let spans = memory::with_capacity(a.len().div_ceil(height))?;
        let mut zeros = |len| memory::filled(len, L::default(), budget);
        let mut pass = Self {
            grid: Grid { level: Level::fallback(), gain, cost, rows, cols, spans },
            net: 0,
            coarse: Self::checkpoints_for(region)?,
            fine: Checkpoints::new(1, TILE),
            fine_from: 0,
            edge: [zeros(padded)?, zeros(padded)?],
            front: zeros(FRONT * L::LANES)?,
            record: zeros((TILE * RECORD + 1) * L::LANES)?,
        };
        pass.grid.level = budget.level;
        pass.run(region, [a.len(), b.len()], least_net, budget)?;
        Ok(pass)
    }

    /// Spaced by the square root of the area, they take about 300 bytes for each unit of that root, and running the
    /// way back again takes a few hundredths of the pass.
    fn checkpoints_for(region: &Region) -> Result<Checkpoints<L>, Error> {
        let (beats, height) = (beats_in(region, L::LANES), Grid::<L>::HEIGHT);
        let (stripes, apart) = (region.stripes(height).len(), (beats.isqrt() / 4).next_power_of_two().max(2 * height));
        let is_small = beats <= FEW_BEATS.max(NARROW * stripes);
        let mut kept = if is_small { Checkpoints::new(1, TILE) } else { Checkpoints::new(apart / height, apart) };
        kept.reserve(stripes, beats)?;
        Ok(kept)
    }

    fn run(&mut self, region: &Region, [n1, n2]: [usize; 2], least_net: i64, budget: &mut Budget) -> Result<(), Error> {
        let (height, gain) = (Grid::<L>::HEIGHT, self.grid.gain.into() as i64);
        // The columns of the last stripe, and the net at the first of them. That at the last is `self.net`.
        let (mut first, mut last, mut first_net) = (0, 0, 0);
        for (stripe, cols) in region.stripes(height).enumerate() {
            let across = |col: usize| self.edge[0][col + L::LANES - 1].into() as i64;
            // At best, every symbol that is left in either string is matched.
            let is_hopeless = |net: i64, left: usize| net + gain * (left as i64) < least_net;
            let (mut hopeful, mut net) = (last, self.net);
            while hopeful > first && is_hopeless(net, n2 - hopeful) {
                (hopeful, net) = (hopeful - 1, net - across(hopeful));
            }
            if hopeful == last {
                hopeful = n2.saturating_sub(((least_net - net).max(0) / gain) as usize).max(last);
            }
            // A stripe adds at most one match for each row, so hope moves right by at most its height.
            last = last.max((*cols.end()).min(hopeful + height)).max(*cols.start());
            while first < *cols.start() || (first < last && is_hopeless(first_net, n1 - stripe * height)) {
                first += 1;
                first_net += across(first);
            }
            self.grid.spans.push([first, last]);
            self.front.fill(L::default());
            self.grid.run(first..last + L::LANES, &mut self.front, &mut self.edge, &mut self.coarse, budget)?;
            self.net = first_net + sum(&self.edge[0][first + L::LANES..last + L::LANES]);
        }
        Ok(())
    }

    /// Records the tile of `stripe` that holds `beat`, up to that beat, and returns those beats.
    ///
    /// From one call to the next, neither the stripe nor `rightmost`, the last beat of interest in it, may rise.
    pub fn replay(
        &mut self,
        stripe: usize,
        beat: usize,
        rightmost: usize,
        budget: &mut Budget,
    ) -> Result<Range<usize>, Error> {
        let beats = (beat - beat % TILE).max(self.grid.spans[stripe][0])..beat + 1;
        let has_two_levels = self.coarse.beats_apart > TILE;
        if has_two_levels && !(self.fine.stripes.contains(&stripe) && self.fine_from <= beats.start) {
            self.refine(stripe, beats.start, rightmost, budget)?;
        }
        budget.spend(beats.len() as u64 * RECORD_STEPS)?;
        let kept = if has_two_levels { &self.fine } else { &self.coarse };
        kept.restore_row(stripe, beats.start..beats.end + L::LANES - 1, &mut self.edge);
        self.front.copy_from_slice(kept.front(stripe, beats.start));
        let (edge, start) = (self.edge.each_mut().map(|half| &mut half[beats.start..]), aligned_start(&self.record));
        let (front, record) = (&mut self.front, &mut self.record[start..]);
        self.grid.with_beats(stripe, beats.clone(), |beats| beats.forward(front, edge, Some(record)));
        Ok(beats)
    }

    /// The last tile that was replayed, and the grid to run it with.
    pub fn recorded(&mut self) -> (&mut Grid<L>, &[L]) {
        (&mut self.grid, &self.record[aligned_start(&self.record)..])
    }

    /// Runs the stripes from the last kept row down to `stripe` again, with fine checkpoints.
    fn refine(&mut self, stripe: usize, beat: usize, rightmost: usize, budget: &mut Budget) -> Result<(), Error> {
        let top = stripe - stripe % self.coarse.stripes_apart;
        // Room for a way that climbs along a diagonal. Each time that it strays further left, the room doubles.
        let room = (stripe + 2 - top) * Grid::<L>::HEIGHT + (rightmost - beat);
        let from = beat.saturating_sub(room) / self.coarse.beats_apart * self.coarse.beats_apart;
        self.fine_from = from;
        self.fine.restart(top);
        self.coarse.restore_row(top, from..rightmost + L::LANES, &mut self.edge);
        for stripe in top..=stripe {
            let [first, last] = self.grid.spans[stripe];
            let start = from.max(first);
            let beats = start..(last + L::LANES).min(rightmost + 1).max(start);
            if !beats.is_empty() {
                self.front.copy_from_slice(self.coarse.front(stripe, start));
            }
            self.grid.run(beats, &mut self.front, &mut self.edge, &mut self.fine, budget)?;
        }
        Ok(())
    }
}

/// The first index at which a vector lies within one line of the cache.
fn aligned_start<L: Lane>(cells: &[L]) -> usize {
    cells.as_ptr().align_offset(64).min(L::LANES)
}

/// Narrow sums fill the vectors better, and 256 values of up to 24 bits cannot overflow one.
fn sum<L: Lane>(values: &[L]) -> i64 {
    values.chunks(256).map(|chunk| i64::from(chunk.iter().map(|&value| value.into() as u32).sum::<u32>())).sum()
}
