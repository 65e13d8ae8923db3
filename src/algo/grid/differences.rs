//! The kernels of the penalised table in differences, which fit 8-bit lanes however long the strings are.
//!
//! With `closed` and `open` as in [`stripes`](super::stripes), a cell holds three small numbers (the idea is Suzuki
//! and Kasahara's):
//!
//! ```text
//! across = closed[i][j] - closed[i][j-1]        0 to gain, since one more symbol adds one match at most
//! down   = closed[i][j] - closed[i-1][j]        0 to gain
//! credit = open[i][j] - (closed[i][j] - cost)   0 to cost: how much of its penalty the open block has earned
//! ```
//!
//! Taking `closed[i-1][j-1]` from both sides of that table's recurrence gives
//!
//! ```text
//! run    = rows[i] == cols[j] ? credit[i-1][j-1] + gain : 0
//! rise   = max(across[i-1][j], down[i][j-1], run - cost)
//! across = rise - down[i][j-1]      down = rise - across[i-1][j]      credit = max(run - rise, 0)
//! ```
//!
//! The same numbers say what each move loses against the best way to its cell. Summed from the last cell backwards
//! they give a cell's *slack*: how far the best solution through it falls short of the best of all.
//!
//! ```text
//! open   = taken[i+1][j+1]
//! closed = min(closed[i+1][j] + down[i+1][j], closed[i][j+1] + across[i][j+1], open + credit[i][j])
//! taken  = rows[i] == cols[j] ? min(open, closed + cost - credit[i][j]) : infinite
//! ```
//!
//! Each lane owns `DEPTH` rows of a stripe, and lane 0 is the bottom. At *beat* `t` the top lane is at column `t`,
//! and each lane is one column behind the lane above. Column `j` has the index `j + LANES - 1` in every array, so a
//! beat's columns are the vector at index `t`.

use fearless_simd::{Level, dispatch, prelude::*};

use crate::algo::simd::Lane;

/// Rows to a lane: enough to hide the cost of passing values between lanes, and few enough for the registers.
pub(super) const DEPTH: usize = 4;

/// Vectors that one beat hands to the next, in either direction. They are called a *front*.
pub(super) const FRONT: usize = 2 * DEPTH + 2;

/// Vectors that a beat records: `across`, `down` and `credit` for each row of a lane.
pub(super) const RECORD: usize = 3 * DEPTH;

/// Some consecutive beats of one stripe.
pub(super) struct Beats<'a, L> {
    pub level: Level,
    pub gain: L,
    pub cost: L,
    /// The symbols of the stripe: a vector for each row of a lane.
    pub rows: &'a [L],
    /// The symbols from the index of the first beat, one for each beat and `LANES - 1` more.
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

impl<L: Lane> Beats<'_, L> {
    /// Runs the table. `edge` is `across` and `credit`, indexed as `cols` is: the row above goes in, and, unless
    /// there is a record, the stripe's last row comes out, a vector behind. What lies between the two is junk: storing
    /// a whole vector is cheaper than taking one lane out of it.
    pub fn forward(&self, front: &mut [L], edge: [&mut [L]; 2], record: Option<&mut [L]>) {
        dispatch!(self.level, simd => self.forward_with(simd, front, edge, record));
    }

    #[inline(always)]
    fn forward_with<S: Simd>(
        &self,
        simd: S,
        front: &mut [L],
        [edge_across, edge_credit]: [&mut [L]; 2],
        mut record: Option<&mut [L]>,
    ) {
        let [zero, gain, cost] = [L::default(), self.gain, self.cost];
        let (zero, gain, cost) =
            (L::Vector::splat(simd, zero), L::Vector::splat(simd, gain), L::Vector::splat(simd, cost));
        let rows = load::<S, L, DEPTH>(simd, self.rows);
        let mut down = load::<S, L, DEPTH>(simd, front);
        let mut credit = load::<S, L, DEPTH>(simd, &front[DEPTH * L::LANES..]);
        let [mut across, mut corner] = load::<S, L, 2>(simd, &front[2 * DEPTH * L::LANES..]);
        let (edge_across, edge_credit) = (&mut edge_across[..self.cols.len()], &mut edge_credit[..self.cols.len()]);
        for (beat, cols) in self.cols.windows(L::LANES).enumerate() {
            let cols = L::Vector::from_slice(simd, cols);
            across = across.slide::<1>(edge_across[beat + L::LANES - 1]);
            let above = credit[DEPTH - 1].slide::<1>(edge_credit[beat + L::LANES - 1]);
            let mut diagonal = std::mem::replace(&mut corner, above);
            let mut acrosses = [zero; DEPTH];
            for row in 0..DEPTH {
                let run = rows[row].simd_eq(cols).select(diagonal + gain, zero);
                let rise = run.saturating_sub(cost).max(down[row]).max(across);
                (across, down[row]) = (rise - down[row], rise - across);
                diagonal = std::mem::replace(&mut credit[row], run.saturating_sub(rise));
                acrosses[row] = across;
            }
            if let Some(record) = &mut record {
                let record = &mut record[beat * RECORD * L::LANES..][..RECORD * L::LANES];
                for row in 0..DEPTH {
                    store::<S, L, 3>([acrosses[row], down[row], credit[row]], &mut record[3 * row * L::LANES..]);
                }
            } else {
                across.store_slice(&mut edge_across[beat..][..L::LANES]);
                credit[DEPTH - 1].store_slice(&mut edge_credit[beat..][..L::LANES]);
            }
        }
        store::<S, L, DEPTH>(down, front);
        store::<S, L, DEPTH>(credit, &mut front[DEPTH * L::LANES..]);
        store::<S, L, 2>([across, corner], &mut front[2 * DEPTH * L::LANES..]);
    }

    /// Runs the slacks back over recorded beats. `edge` is `closed + down` and `taken`: the row below goes in, and
    /// the stripe's first row comes out, with junk between them. Sums saturate, and the largest value stands for infinity.
    ///
    /// Each cell whose `taken` is within `limit`, while that of the next on its diagonal is not, goes to `ends` as
    /// its row in the stripe, its index in `cols` and its slack. `ends` must have room for every cell.
    pub fn backward(&self, front: &mut [L], edge: [&mut [L]; 2], record: &[L], limit: L, ends: &mut Vec<[u32; 3]>) {
        dispatch!(self.level, simd => self.backward_with(simd, front, edge, record, limit, ends));
    }

    #[inline(always)]
    fn backward_with<S: Simd>(
        &self,
        simd: S,
        front: &mut [L],
        [edge_below, edge_taken]: [&mut [L]; 2],
        record: &[L],
        limit: L,
        ends: &mut Vec<[u32; 3]>,
    ) {
        let (cost, limit) = (L::Vector::splat(simd, self.cost), L::Vector::splat(simd, limit));
        let infinite = L::Vector::splat(simd, L::truncated(L::LARGEST));
        let rows = load::<S, L, DEPTH>(simd, self.rows);
        let mut right = load::<S, L, DEPTH>(simd, front);
        let mut taken = load::<S, L, DEPTH>(simd, &front[DEPTH * L::LANES..]);
        let [mut below, mut corner] = load::<S, L, 2>(simd, &front[2 * DEPTH * L::LANES..]);
        let (edge_below, edge_taken) = (&mut edge_below[..self.cols.len()], &mut edge_taken[..self.cols.len()]);
        for (beat, cols) in self.cols.windows(L::LANES).enumerate().rev() {
            let cols = L::Vector::from_slice(simd, cols);
            let record = &record[beat * RECORD * L::LANES..][..RECORD * L::LANES];
            below = L::shifted_up::<S>(below, edge_below[beat]);
            let mut diagonal = std::mem::replace(&mut corner, L::shifted_up::<S>(taken[0], edge_taken[beat]));
            let mut ending = [0; DEPTH];
            for row in (0..DEPTH).rev() {
                let [across, down, credit] = load::<S, L, 3>(simd, &record[3 * row * L::LANES..]);
                let open = std::mem::replace(&mut diagonal, taken[row]);
                let closed = open.saturating_add(credit).min(right[row]).min(below);
                taken[row] = rows[row].simd_eq(cols).select(open.min(closed.saturating_add(cost - credit)), infinite);
                (right[row], below) = (closed.saturating_add(across), closed.saturating_add(down));
                ending[row] = (taken[row].simd_le(limit) & open.simd_gt(limit)).to_bitmask();
            }
            below.store_slice(&mut edge_below[beat..][..L::LANES]);
            taken[0].store_slice(&mut edge_taken[beat..][..L::LANES]);
            if ending.iter().fold(0, |any, lanes| any | lanes) != 0 {
                // The front's memory is free until the end, and a lane is read more cheaply from there.
                store::<S, L, DEPTH>(taken, front);
                note_ends(ending, front, beat, ends);
            }
        }
        store::<S, L, DEPTH>(right, front);
        store::<S, L, DEPTH>(taken, &mut front[DEPTH * L::LANES..]);
        store::<S, L, 2>([below, corner], &mut front[2 * DEPTH * L::LANES..]);
    }
}

#[inline(always)]
fn note_ends<L: Lane>(ending: [u64; DEPTH], taken: &[L], beat: usize, ends: &mut Vec<[u32; 3]>) {
    for (row, mut lanes) in ending.into_iter().enumerate() {
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            let slack: u64 = taken[row * L::LANES + lane].into();
            debug_assert!(ends.len() < ends.capacity());
            ends.push([((L::LANES - 1 - lane) * DEPTH + row) as u32, (beat + lane) as u32, slack as u32]);
            lanes &= lanes - 1;
        }
    }
}
