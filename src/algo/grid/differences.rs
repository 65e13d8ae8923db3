//! The vector kernels of the penalised table in difference form, after Suzuki and Kasahara.
//!
//! A score grows with the strings, but the difference between neighbouring scores is bounded by the penalty. So
//! differences usually fit in 8-bit lanes, however long the strings are.
//!
//! # Forwards: the best net
//!
//! `closed` and `open` are the scores defined in [`stripes`](super::stripes). Each symbol earns `gain`, and each block
//! pays `charge`. A cell holds three small numbers:
//!
//! ```text
//! across = closed[i][j] - closed[i][j-1]          0 to gain, since one more column adds at most one symbol
//! down   = closed[i][j] - closed[i-1][j]          0 to gain
//! credit = open[i][j] - (closed[i][j] - charge)   0 to charge: what extending the open block saves over a new one
//! ```
//!
//! Subtracting `closed[i-1][j-1]` from both sides of the recurrence for the scores gives the following, in which `rise`
//! is `closed[i][j] - closed[i-1][j-1]`.
//!
//! ```text
//! run    = rows[i] == cols[j] ? credit[i-1][j-1] + gain : 0
//! rise   = max(across[i-1][j], down[i][j-1], run - charge)
//! across = rise - down[i][j-1]      down = rise - across[i-1][j]      credit = max(run - rise, 0)
//! ```
//!
//! # Backwards: the slack
//!
//! The *slack* of a cell is the amount by which the best solution through that cell falls short of the best net. The
//! three differences are also what a solution loses by entering a cell from the left, from above or by starting a new
//! block, compared with the best way there. So the slack is the smallest sum of such losses from the cell to the last
//! cell.
//!
//! In the next recurrence `closed` and `open` are slacks and not scores, and `taken` is the slack of the solutions that
//! have the cell's two symbols in a block.
//!
//! ```text
//! open   = taken[i+1][j+1]
//! closed = min(closed[i+1][j] + down[i+1][j], closed[i][j+1] + across[i][j+1], open + credit[i][j])
//! taken  = rows[i] == cols[j] ? min(open, closed + charge - credit[i][j]) : infinite
//! ```
//!
//! # Layout
//!
//! The header of [`grid`](super) defines stripe, wavefront and edge. In wavefront `t` the top lane is at column `t`,
//! and lane 0 is at column `t - (LANES - 1)`. Every array stores column `j` at the index `j + LANES - 1`, so the
//! columns of wavefront `t` are the vector that starts at index `t`.

use fearless_simd::{Level, dispatch, prelude::*};

use crate::algo::simd::Lane;

/// The rows in each lane. More rows share the cost of shifting values between lanes, but need more registers.
pub(super) const DEPTH: usize = 4;

/// The number of vectors in a kernel's *state*, which is all that one wavefront hands to the next in either direction:
/// two for each row of a lane, and two that pass between lanes.
pub(super) const STATE: usize = 2 * DEPTH + 2;

/// The number of vectors in the *record* of a wavefront, which the backward kernel reads: `across`, `down` and `credit`
/// for each row of a lane.
pub(super) const RECORD: usize = 3 * DEPTH;

/// Some consecutive wavefronts of one stripe, ready to be computed.
pub(super) struct Wavefronts<'a, L> {
    pub level: Level,
    pub gain: L,
    pub charge: L,
    /// The symbols of the stripe's rows, as `DEPTH` vectors.
    pub rows: &'a [L],
    /// The symbols of the columns that the wavefronts touch: one for each wavefront, and `LANES - 1` more.
    pub cols: &'a [L],
}

#[inline(always)]
fn load<S: Simd, L: Lane, const N: usize>(simd: S, from: &[L]) -> [L::Vector<S>; N] {
    let mut vectors = [L::Vector::splat(simd, L::default()); N];
    for (vector, lanes) in vectors.iter_mut().zip(from[..N * L::LANES].chunks_exact(L::LANES)) {
        *vector = L::Vector::from_slice(simd, lanes);
    }
    vectors
}

#[inline(always)]
fn store<S: Simd, L: Lane, const N: usize>(vectors: [L::Vector<S>; N], to: &mut [L]) {
    for (vector, lanes) in vectors.iter().zip(to[..N * L::LANES].chunks_exact_mut(L::LANES)) {
        vector.store_slice(lanes);
    }
}

impl<L: Lane> Wavefronts<'_, L> {
    /// Computes the differences, starting from `state` and leaving the new state there.
    ///
    /// `edge` holds `across` and `credit`, indexed like `cols`. On entry it is the row above the stripe. If `record` is
    /// given, every cell is written there and `edge` is left alone. Otherwise the stripe's last row is written to
    /// `edge`, `LANES - 1` columns behind the reading. The entries in between are overwritten with meaningless values,
    /// because storing a whole vector is cheaper than extracting one lane.
    pub fn forward(&self, state: &mut [L], edge: [&mut [L]; 2], record: Option<&mut [L]>) {
        dispatch!(self.level, simd => self.forward_with(simd, state, edge, record));
    }

    #[inline(always)]
    fn forward_with<S: Simd>(
        &self,
        simd: S,
        state: &mut [L],
        [edge_across, edge_credit]: [&mut [L]; 2],
        mut record: Option<&mut [L]>,
    ) {
        let [zero, gain, charge] = [L::default(), self.gain, self.charge];
        let (zero, gain, charge) =
            (L::Vector::splat(simd, zero), L::Vector::splat(simd, gain), L::Vector::splat(simd, charge));
        let rows = load::<S, L, DEPTH>(simd, self.rows);
        let mut down = load::<S, L, DEPTH>(simd, state);
        let mut credit = load::<S, L, DEPTH>(simd, &state[DEPTH * L::LANES..]);
        let [mut across, mut corner] = load::<S, L, 2>(simd, &state[2 * DEPTH * L::LANES..]);
        let (edge_across, edge_credit) = (&mut edge_across[..self.cols.len()], &mut edge_credit[..self.cols.len()]);
        for (wavefront, cols) in self.cols.windows(L::LANES).enumerate() {
            let cols = L::Vector::from_slice(simd, cols);
            across = across.slide::<1>(edge_across[wavefront + L::LANES - 1]);
            let above = credit[DEPTH - 1].slide::<1>(edge_credit[wavefront + L::LANES - 1]);
            let mut diagonal = std::mem::replace(&mut corner, above);
            let mut acrosses = [zero; DEPTH];
            for row in 0..DEPTH {
                let run = rows[row].simd_eq(cols).select(diagonal + gain, zero);
                let rise = run.saturating_sub(charge).max(down[row]).max(across);
                (across, down[row]) = (rise - down[row], rise - across);
                diagonal = std::mem::replace(&mut credit[row], run.saturating_sub(rise));
                acrosses[row] = across;
            }
            if let Some(record) = &mut record {
                let record = &mut record[wavefront * RECORD * L::LANES..][..RECORD * L::LANES];
                for row in 0..DEPTH {
                    store::<S, L, 3>([acrosses[row], down[row], credit[row]], &mut record[3 * row * L::LANES..]);
                }
            } else {
                across.store_slice(&mut edge_across[wavefront..][..L::LANES]);
                credit[DEPTH - 1].store_slice(&mut edge_credit[wavefront..][..L::LANES]);
            }
        }
        store::<S, L, DEPTH>(down, state);
        store::<S, L, DEPTH>(credit, &mut state[DEPTH * L::LANES..]);
        store::<S, L, 2>([across, corner], &mut state[2 * DEPTH * L::LANES..]);
    }

    /// Computes the slacks, from the last wavefront to the first, out of the `record` that `forward` made.
    ///
    /// `edge` holds `closed + down` and `taken`. The row below the stripe is read from it, and the stripe's first row
    /// is written to it, again with meaningless values in between. Sums saturate, and the largest value of a lane
    /// stands for infinity.
    ///
    /// A cell is the end of a match within `limit` if its `taken` is at most `limit` and that of the next cell on its
    /// diagonal is not. Each such cell is added to `ends` as its row in the stripe, its index in `cols` and its slack.
    /// `ends` must have the capacity for every cell.
    pub fn backward(&self, state: &mut [L], edge: [&mut [L]; 2], record: &[L], limit: L, ends: &mut Vec<[u32; 3]>) {
        dispatch!(self.level, simd => self.backward_with(simd, state, edge, record, limit, ends));
    }

    #[inline(always)]
    fn backward_with<S: Simd>(
        &self,
        simd: S,
        state: &mut [L],
        [edge_below, edge_taken]: [&mut [L]; 2],
        record: &[L],
        limit: L,
        ends: &mut Vec<[u32; 3]>,
    ) {
        let (charge, limit) = (L::Vector::splat(simd, self.charge), L::Vector::splat(simd, limit));
        let infinite = L::Vector::splat(simd, L::truncated(L::LARGEST));
        let rows = load::<S, L, DEPTH>(simd, self.rows);
        let mut right = load::<S, L, DEPTH>(simd, state);
        let mut taken = load::<S, L, DEPTH>(simd, &state[DEPTH * L::LANES..]);
        let [mut below, mut corner] = load::<S, L, 2>(simd, &state[2 * DEPTH * L::LANES..]);
        let (edge_below, edge_taken) = (&mut edge_below[..self.cols.len()], &mut edge_taken[..self.cols.len()]);
        for (wavefront, cols) in self.cols.windows(L::LANES).enumerate().rev() {
            let cols = L::Vector::from_slice(simd, cols);
            let record = &record[wavefront * RECORD * L::LANES..][..RECORD * L::LANES];
            below = L::shifted_up::<S>(below, edge_below[wavefront]);
            let mut diagonal = std::mem::replace(&mut corner, L::shifted_up::<S>(taken[0], edge_taken[wavefront]));
            let mut ending = [0; DEPTH];
            for row in (0..DEPTH).rev() {
                let [across, down, credit] = load::<S, L, 3>(simd, &record[3 * row * L::LANES..]);
                let open = std::mem::replace(&mut diagonal, taken[row]);
                let closed = open.saturating_add(credit).min(right[row]).min(below);
                taken[row] = rows[row].simd_eq(cols).select(open.min(closed.saturating_add(charge - credit)), infinite);
                (right[row], below) = (closed.saturating_add(across), closed.saturating_add(down));
                ending[row] = (taken[row].simd_le(limit) & open.simd_gt(limit)).to_bitmask();
            }
            below.store_slice(&mut edge_below[wavefront..][..L::LANES]);
            taken[0].store_slice(&mut edge_taken[wavefront..][..L::LANES]);
            if ending.iter().fold(0, |any, lanes| any | lanes) != 0 {
                // `state` is not needed again until the loop ends, and single lanes are cheaper to read from memory.
                store::<S, L, DEPTH>(taken, state);
                note_ends(ending, state, wavefront, ends);
            }
        }
        store::<S, L, DEPTH>(right, state);
        store::<S, L, DEPTH>(taken, &mut state[DEPTH * L::LANES..]);
        store::<S, L, 2>([below, corner], &mut state[2 * DEPTH * L::LANES..]);
    }
}

#[inline(always)]
fn note_ends<L: Lane>(ending: [u64; DEPTH], taken: &[L], wavefront: usize, ends: &mut Vec<[u32; 3]>) {
    for (row, mut lanes) in ending.into_iter().enumerate() {
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            let slack: u64 = taken[row * L::LANES + lane].into();
            debug_assert!(ends.len() < ends.capacity());
            ends.push([((L::LANES - 1 - lane) * DEPTH + row) as u32, (wavefront + lane) as u32, slack as u32]);
            lanes &= lanes - 1;
        }
    }
}
