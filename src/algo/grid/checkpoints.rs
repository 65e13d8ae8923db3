//! The checkpoints from which a [pass](super::pass) can compute any part of its table again.
//!
//! To resume in the middle of the grid, the kernel needs the row above a stripe and its own state before some wavefront
//! of that stripe. Both are saved at regular intervals.

use std::ops::Range;

use super::differences::STATE;
use crate::algo::simd::Lane;
use crate::algo::{Error, memory};

pub(super) struct Checkpoints<L> {
    /// The stripes that have been computed since the last restart.
    pub stripes: Range<usize>,
    /// The row above a stripe is saved once in this many stripes.
    pub stripes_apart: usize,
    /// The kernel's state is saved before a stripe's first wavefront, and before each wavefront whose number is a
    /// multiple of this.
    pub wavefronts_apart: usize,
    /// For each saved row, the indices of the edge that were saved, and where they start in `row_cells`.
    rows: Vec<(Range<usize>, usize)>,
    row_cells: Vec<L>,
    /// For each stripe, its first wavefront, and where its saved states start in `state_cells`.
    states: Vec<(usize, usize)>,
    state_cells: Vec<L>,
}

impl<L: Lane> Checkpoints<L> {
    pub fn new(stripes_apart: usize, wavefronts_apart: usize) -> Self {
        let (rows, row_cells, states, state_cells) = Default::default();
        Self { stripes: 0..0, stripes_apart, wavefronts_apart, rows, row_cells, states, state_cells }
    }

    /// Reserves memory for a pass of about `stripes` stripes and `wavefronts` wavefronts in all.
    pub fn reserve(&mut self, stripes: usize, wavefronts: u64) -> Result<(), Error> {
        let (stripes, lanes) = (stripes as u64, L::LANES as u64);
        let rows = 2 * (wavefronts + stripes * lanes) / self.stripes_apart as u64;
        let states = (wavefronts / self.wavefronts_apart as u64 + 2 * stripes) * STATE as u64 * lanes;
        let bytes = (rows + states).saturating_mul(2 * size_of::<L>() as u64);
        memory::require(usize::try_from(bytes).unwrap_or(usize::MAX))?;
        self.row_cells.try_reserve_exact(rows as usize)?;
        Ok(self.state_cells.try_reserve_exact(states as usize)?)
    }

    /// Forgets all checkpoints, before a computation that starts at `stripe`.
    pub fn restart(&mut self, stripe: usize) {
        self.stripes = stripe..stripe;
        self.rows.clear();
        self.row_cells.clear();
        self.states.clear();
        self.state_cells.clear();
    }

    /// Starts the next stripe, which will compute `wavefronts`. `edge` is the row above it, and is saved if one is due.
    pub fn begin_stripe(&mut self, wavefronts: Range<usize>, edge: &[Vec<L>; 2]) -> Result<(), Error> {
        if self.stripes.len().is_multiple_of(self.stripes_apart) {
            let indices = wavefronts.start..wavefronts.end + L::LANES - 1;
            memory::push(&mut self.rows, (indices.clone(), self.row_cells.len()))?;
            edge.iter().try_for_each(|half| append(&mut self.row_cells, &half[indices.clone()]))?;
        }
        self.stripes.end += 1;
        memory::push(&mut self.states, (wavefronts.start, self.state_cells.len()))
    }

    pub fn keep_state(&mut self, state: &[L]) -> Result<(), Error> {
        append(&mut self.state_cells, state)
    }

    /// The state that was saved before `wavefront`, which must be the stripe's first or a multiple of
    /// `wavefronts_apart`.
    pub fn state(&self, stripe: usize, wavefront: usize) -> &[L] {
        let (first, start) = self.states[stripe - self.stripes.start];
        debug_assert!(wavefront == first || (wavefront > first && wavefront.is_multiple_of(self.wavefronts_apart)));
        let place = wavefront / self.wavefronts_apart - first / self.wavefronts_apart;
        &self.state_cells[start + place * STATE * L::LANES..][..STATE * L::LANES]
    }

    /// Copies the row above `stripe`, which must have been saved, into `indices` of `edge`.
    pub fn restore_row(&self, stripe: usize, indices: Range<usize>, edge: &mut [Vec<L>; 2]) {
        debug_assert!((stripe - self.stripes.start).is_multiple_of(self.stripes_apart));
        let (kept, start) = &self.rows[(stripe - self.stripes.start) / self.stripes_apart];
        let shared = kept.start.max(indices.start)..kept.end.min(indices.end);
        for (half, cells) in edge.iter_mut().zip(self.row_cells[*start..].chunks(kept.len())) {
            // No stripe had reached the columns to the right of the saved ones, so the differences there are 0.
            half[indices.clone()].fill(L::default());
            if !shared.is_empty() {
                half[shared.clone()].copy_from_slice(&cells[shared.start - kept.start..][..shared.len()]);
            }
        }
    }
}

fn append<L: Lane>(cells: &mut Vec<L>, more: &[L]) -> Result<(), Error> {
    // This list may double its capacity, and the other lists need room too.
    memory::require(3 * size_of_val(&cells[..]))?;
    cells.try_reserve(more.len())?;
    cells.extend_from_slice(more);
    Ok(())
}
