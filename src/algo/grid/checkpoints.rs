//! What a pass keeps so that any part of it can be run again: some of its rows, and some fronts of each stripe.

use std::ops::Range;

use super::differences::FRONT;
use crate::algo::simd::Lane;
use crate::algo::{Error, memory};

pub(super) struct Checkpoints<L> {
    /// The stripes that have been run.
    pub stripes: Range<usize>,
    /// The row above a stripe is kept once in this many stripes.
    pub stripes_apart: usize,
    /// A front is kept before a stripe's first beat, and before each multiple of this.
    pub beats_apart: usize,
    /// For each kept row, its indices in an edge and where it starts in `row_cells`.
    rows: Vec<(Range<usize>, usize)>,
    row_cells: Vec<L>,
    /// For each stripe, its first beat and where its fronts start in `front_cells`.
    fronts: Vec<(usize, usize)>,
    front_cells: Vec<L>,
}

impl<L: Lane> Checkpoints<L> {
    pub fn new(stripes_apart: usize, beats_apart: usize) -> Self {
        let (rows, row_cells, fronts, front_cells) = Default::default();
        Self { stripes: 0..0, stripes_apart, beats_apart, rows, row_cells, fronts, front_cells }
    }

    /// Makes room for a run of about this size.
    pub fn reserve(&mut self, stripes: usize, beats: usize) -> Result<(), Error> {
        let rows = 2 * (beats + stripes * L::LANES) / self.stripes_apart;
        let fronts = (beats / self.beats_apart + 2 * stripes) * FRONT * L::LANES;
        memory::require((rows + fronts).saturating_mul(2 * size_of::<L>()))?;
        self.row_cells.try_reserve_exact(rows)?;
        Ok(self.front_cells.try_reserve_exact(fronts)?)
    }

    /// Forgets everything, before a run that starts at `stripe`.
    pub fn restart(&mut self, stripe: usize) {
        self.stripes = stripe..stripe;
        self.rows.clear();
        self.row_cells.clear();
        self.fronts.clear();
        self.front_cells.clear();
    }

    /// Begins the next stripe, which is to run `beats` under `edge`.
    pub fn begin_stripe(&mut self, beats: Range<usize>, edge: &[Vec<L>; 2]) -> Result<(), Error> {
        if self.stripes.len().is_multiple_of(self.stripes_apart) {
            let indices = beats.start..beats.end + L::LANES - 1;
            memory::push(&mut self.rows, (indices.clone(), self.row_cells.len()))?;
            edge.iter().try_for_each(|half| append(&mut self.row_cells, &half[indices.clone()]))?;
        }
        self.stripes.end += 1;
        memory::push(&mut self.fronts, (beats.start, self.front_cells.len()))
    }

    pub fn keep_front(&mut self, front: &[L]) -> Result<(), Error> {
        append(&mut self.front_cells, front)
    }

    /// The front before `beat`, which is the stripe's first or a multiple of `beats_apart`.
    pub fn front(&self, stripe: usize, beat: usize) -> &[L] {
        let (first, start) = self.fronts[stripe - self.stripes.start];
        debug_assert!(beat == first || (beat > first && beat.is_multiple_of(self.beats_apart)));
        let place = beat / self.beats_apart - first / self.beats_apart;
        &self.front_cells[start + place * FRONT * L::LANES..][..FRONT * L::LANES]
    }

    /// Writes the row above `stripe`, which must be a kept one, to `indices` of `edge`.
    pub fn restore_row(&self, stripe: usize, indices: Range<usize>, edge: &mut [Vec<L>; 2]) {
        debug_assert!((stripe - self.stripes.start).is_multiple_of(self.stripes_apart));
        let (kept, start) = &self.rows[(stripe - self.stripes.start) / self.stripes_apart];
        let shared = kept.start.max(indices.start)..kept.end.min(indices.end);
        for (half, cells) in edge.iter_mut().zip(self.row_cells[*start..].chunks(kept.len())) {
            // No stripe has been to the right of what was kept, so the table is level there.
            half[indices.clone()].fill(L::default());
            if !shared.is_empty() {
                half[shared.clone()].copy_from_slice(&cells[shared.start - kept.start..][..shared.len()]);
            }
        }
    }
}

fn append<L: Lane>(cells: &mut Vec<L>, more: &[L]) -> Result<(), Error> {
    // A list may double, and the others need room too.
    memory::require(3 * size_of_val(&cells[..]))?;
    cells.try_reserve(more.len())?;
    cells.extend_from_slice(more);
    Ok(())
}
