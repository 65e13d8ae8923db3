//! The vector loops over one plane. A higher cell is a better one, and 0 means that there is no embedding.
//!
//! Each loop covers `width` cells, which must be a whole number of vectors. A plane has a vector of zeros after them.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::algo::embed::compare::WORD;
use crate::algo::simd::Lane;
use crate::algo::{Budget, Error};

/// The cells between two reports to the budget. It must be a multiple of [`WORD`].
const BATCH: usize = 1 << 16;

/// Steps for one vector of [`best_from_here_on`]: up to five shuffles, each of which waits for the one before.
const SCAN_STEPS: u64 = 4;

/// Steps for one vector of one pass of [`best_within`]: four loads, most of which straddle two cache lines.
const WIDENING_STEPS: u64 = 3;

/// Steps for one vector of [`place_symbol`], which reads and writes up to three planes.
pub(super) const PLACE_STEPS: u64 = 2;

#[inline(always)]
fn load<S: Simd, L: Lane>(simd: S, cells: &[L], at: usize) -> L::Vector<S> {
    L::Vector::from_slice(simd, &cells[at..at + L::LANES])
}

#[inline(always)]
fn store<S: Simd, L: Lane>(vector: L::Vector<S>, cells: &mut [L], at: usize) {
    vector.store_slice(&mut cells[at..at + L::LANES]);
}

#[inline(always)]
pub(super) fn batches(width: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
    (0..width.div_ceil(BATCH)).map(move |batch| batch * BATCH..width.min((batch + 1) * BATCH))
}

/// The steps that [`best_after_gap`] takes for one vector.
pub(super) fn gap_steps(width: usize, max_gap: usize) -> u64 {
    if max_gap >= width { SCAN_STEPS } else { WIDENING_STEPS * u64::from(max_gap.ilog(4) + 1) }
}

/// Sets `best[d]` to the highest of `plane[d..=d + max_gap]`.
#[inline(always)]
pub(super) fn best_after_gap<S: Simd, L: Lane>(
    simd: S,
    plane: &[L],
    width: usize,
    max_gap: usize,
    best: &mut [L],
    budget: &mut Budget,
) -> Result<(), Error> {
    debug_assert!(max_gap > 0 && width.is_multiple_of(L::LANES));
    if max_gap >= width {
        best_from_here_on(simd, plane, width, best, budget)
    } else {
        best_within(simd, plane, width, max_gap + 1, best, budget)
    }
}

/// Sets `best[d]` to the highest of `plane[d..]`.
#[inline(always)]
fn best_from_here_on<S: Simd, L: Lane>(
    simd: S,
    plane: &[L],
    width: usize,
    best: &mut [L],
    budget: &mut Budget,
) -> Result<(), Error> {
    let zero = L::Vector::splat(simd, L::default());
    let mut later = zero;
    for batch in batches(width).rev() {
        budget.spend((batch.len() / L::LANES) as u64 * SCAN_STEPS)?;
        for vector in (batch.start / L::LANES..batch.end / L::LANES).rev() {
            let mut cells = load(simd, plane, vector * L::LANES);
            // On a long text, most vectors hold nothing better than the cells after them.
            if !cells.simd_gt(later).any_true() {
                store(later, best, vector * L::LANES);
                continue;
            }
            cells = cells.max(cells.slide::<1>(zero));
            cells = cells.max(cells.slide::<2>(zero));
            cells = cells.max(cells.slide::<4>(zero));
            cells = cells.max(cells.slide::<8>(zero));
            if L::LANES > 16 {
                cells = cells.max(cells.slide::<16>(zero));
            }
            store(cells.max(later), best, vector * L::LANES);
            later = later.max(L::Vector::splat(simd, cells[0]));
        }
    }
    Ok(())
}

/// Sets `best[d]` to the highest of `plane[d..d + cells]`. After each pass `best[d]` covers `covered` cells, and the
/// next pass makes that four times as many.
#[inline(always)]
fn best_within<S: Simd, L: Lane>(
    simd: S,
    plane: &[L],
    width: usize,
    cells: usize,
    best: &mut [L],
    budget: &mut Budget,
) -> Result<(), Error> {
    best[width..width + L::LANES].fill(L::default());
    let mut covered = 1;
    while covered < cells {
        let shifts = [1, 2, 3].map(|part| (part * covered).min(cells - covered));
        // The pass goes upwards, so that the cells which it reads still hold the values of the pass before.
        for batch in batches(width) {
            budget.spend((batch.len() / L::LANES) as u64 * WIDENING_STEPS)?;
            for at in batch.step_by(L::LANES) {
                let source = if covered == 1 { plane } else { &*best };
                let mut highest = load(simd, source, at);
                for shift in shifts {
                    highest = highest.max(load(simd, source, width.min(at + shift)));
                }
                store(highest, best, at);
            }
        }
        covered += shifts[2];
    }
    Ok(())
}

/// What [`place_symbol`] needs to add one symbol of the pattern to a plane. A price equal to the largest value of a
/// lane forbids the move.
pub(super) struct Placing<'a, L> {
    /// A bit for each cell: whether the symbol matches there.
    pub matches: &'a [u64],
    /// For each cell, the best cell that a gap after the symbol can lead to. A gap subtracts `gap_price` from it.
    pub after_gap: &'a [L],
    pub gap_price: L,
    /// What a mismatch subtracts from a cell, if there is no plane for one mismatch fewer.
    pub mismatch_price: L,
    /// On entry, what the plane for one mismatch fewer would hold if the symbol matched everywhere. On return, the same
    /// for this plane, if there is a plane above to read it.
    pub one_fewer: &'a mut [L],
    pub has_plane_below: bool,
    pub has_plane_above: bool,
}

/// Moves a plane from row `j + 1` to row `j`. Returns whether any embedding is left in it.
#[inline(always)]
pub(super) fn place_symbol<S: Simd, L: Lane>(
    simd: S,
    plane: &mut [L],
    width: usize,
    placing: Placing<L>,
    budget: &mut Budget,
) -> Result<bool, Error> {
    let gap_price = L::Vector::splat(simd, placing.gap_price);
    let mismatch_price = L::Vector::splat(simd, placing.mismatch_price);
    let mut any = L::Vector::splat(simd, L::default());
    for batch in batches(width) {
        budget.spend((batch.len() / L::LANES) as u64 * PLACE_STEPS)?;
        for at in batch.step_by(L::LANES) {
            let if_right = load(simd, plane, at).max(load(simd, placing.after_gap, at).saturating_sub(gap_price));
            let if_wrong = if placing.has_plane_below {
                load(simd, placing.one_fewer, at)
            } else {
                if_right.saturating_sub(mismatch_price)
            };
            if placing.has_plane_above {
                store(if_right, placing.one_fewer, at);
            }
            let bits = placing.matches[at / WORD] >> (at % WORD);
            let cells = <L::Vector<S> as SimdBase<S>>::Mask::from_bitmask(simd, bits).select(if_right, if_wrong);
            store(cells, plane, at);
            any |= cells;
        }
    }
    Ok(any.simd_gt(L::default()).any_true())
}
