//! Short pairs, such as names: a whole anti-diagonal of the table in one vector, and nothing on the heap.
//!
//! The recurrence is that of `grid::stripes`, with one row to a lane.

use fearless_simd::{dispatch, prelude::*, u8x16, u8x32, u8x64};

use super::problem::blocks_at_most;
use crate::algo::embed::{RowKind, RowMatcher, RowVerdict};
use crate::algo::simd::Row;
use crate::algo::{Budget, Error};

const MAX_SHORTER: usize = 64;
const MAX_LONGER: usize = 192;
const MAX_DIAGONALS: usize = MAX_SHORTER + MAX_LONGER;

/// Levels that run together. They fill the time that each waits for its own last diagonal.
const GROUP: usize = 4;

/// Steps for one anti-diagonal of a group of levels.
const DIAGONAL_STEPS: usize = 2;

pub(in crate::algo) fn fits(a: &[u8], b: &[u8]) -> bool {
    a.len() <= MAX_SHORTER && b.len() <= MAX_LONGER
}

/// The answer if it is at least `least`, and else some number below `least`. `a` is the shorter, and not empty.
pub(in crate::algo) fn solve(a: &[u8], b: &[u8], f: usize, least: usize, budget: &mut Budget) -> Result<usize, Error> {
    budget.spend((DIAGONAL_STEPS * (a.len() + b.len()) * f.div_ceil(GROUP)) as u64)?;
    Ok(dispatch!(budget.level, simd => solve_with(simd, a, b, f, least)))
}

#[inline(always)]
fn solve_with<S: Simd>(simd: S, a: &[u8], b: &[u8], f: usize, least: usize) -> usize {
    let row = Row::<S, 1>::load(simd, a);
    // The plain LCS, bit-parallel, is an upper bound that most pairs of a join already fail.
    let mut flat = u64::MAX;
    for &symbol in b {
        let equal = row.positions(symbol).low_word();
        flat = flat.wrapping_add(flat & equal) | (flat & !equal);
    }
    let mut plain = flat.count_zeros() as usize;
    if plain < least || blocks_at_most(a.len(), b.len(), plain) <= f {
        return plain;
    }
    if plain == a.len() {
        match RowMatcher::once(simd.level(), a, RowKind::Bytes).verdict(b, f) {
            RowVerdict::Segments(_) => return plain,
            RowVerdict::NoMatch => plain -= 1,
            RowVerdict::Undecided => {}
        }
        if plain < least || plain <= f {
            return plain;
        }
    }
    let mut absent = u8::MAX;
    while !row.positions(absent).is_empty() {
        absent -= 1;
    }
    let mut padded = [absent; MAX_DIAGONALS + MAX_SHORTER];
    padded[a.len() - 1..][..b.len()].copy_from_slice(b);
    let diagonals = a.len() + b.len() - 1;
    match a.len() {
        0..=16 => table::<S, u8x16<S>>(simd, a, &padded, diagonals, f, plain),
        17..=32 => table::<S, u8x32<S>>(simd, a, &padded, diagonals, f, plain),
        _ => table::<S, u8x64<S>>(simd, a, &padded, diagonals, f, plain),
    }
}

#[inline(always)]
fn table<S: Simd, V: SimdInt<S, Element = u8>>(
    simd: S,
    a: &[u8],
    padded: &[u8],
    diagonals: usize,
    f: usize,
    plain: usize,
) -> usize {
    let zero = V::splat(simd, 0);
    // Lane 0 is the last row. Lanes above the first row gain nothing, and so stay zero.
    let (mut rows, mut gain) = (zero, zero);
    for (lane, &symbol) in a.iter().rev().enumerate() {
        (rows[lane], gain[lane]) = (symbol, 1);
    }
    let cols = &padded[..diagonals + V::LEN - 1];
    if f <= GROUP {
        return usize::from(group(rows, gain, cols, None)[f - 1]);
    }
    let mut handed = [zero; MAX_DIAGONALS];
    let mut left = f;
    loop {
        let lengths = group(rows, gain, cols, Some(&mut handed));
        let len = usize::from(lengths[left.min(GROUP) - 1]);
        if left <= GROUP || len == plain {
            return len;
        }
        left -= GROUP;
    }
}

/// Runs `GROUP` levels above the one whose `closed` is in `handed`, leaves the top one's there, and returns each
/// level's answer.
#[inline(always)]
fn group<S: Simd, V: SimdInt<S, Element = u8>>(
    rows: V,
    gain: V,
    cols: &[u8],
    mut handed: Option<&mut [V; MAX_DIAGONALS]>,
) -> [u8; GROUP] {
    let zero = V::splat(rows.token(), 0);
    let (mut closed, mut open, mut corner) = ([zero; GROUP], [zero; GROUP], [zero; GROUP]);
    for (diagonal, cols) in cols.windows(V::LEN).enumerate() {
        let equal = rows.simd_eq(V::from_slice(rows.token(), cols));
        let mut below = handed.as_ref().map_or(zero, |handed| handed[diagonal]);
        for level in 0..GROUP {
            let run = equal.select(corner[level] + gain, zero);
            corner[level] = open[level].slide::<1>(zero);
            open[level] = run.max(below);
            closed[level] = closed[level].slide::<1>(zero).max(closed[level].max(run));
            below = closed[level];
        }
        if let Some(handed) = &mut handed {
            handed[diagonal] = below;
        }
    }
    closed.map(|level| level[0])
}
