//! The one-vector table: SegLCS for strings as small as names, in `O(f (n1 + n2))` vector operations.
//!
//! It computes the recurrence of `grid/stripes.rs`, with one *layer* of the table for each
//! number of blocks up to `f`. The shorter string `a`, of `n1` bytes, has one byte in each lane of a vector. The longer
//! string `b`, of `n2` bytes, slides past it, so one vector holds a whole anti-diagonal of a layer. Nothing is
//! allocated.

use fearless_simd::{dispatch, prelude::*, u8x16, u8x32, u8x64};

use super::problem::blocks_at_most;
use crate::algo::embed::{RowKind, RowMatcher, RowVerdict};
use crate::algo::simd::Row;
use crate::algo::{Budget, Error};

/// The longest `a`, which is the number of byte lanes in a vector.
const MAX_SHORTER: usize = 64;
/// The longest `b`. With it, the anti-diagonals that one layer hands to the next take at most 16 kB of the stack.
const MAX_LONGER: usize = 192;
const MAX_ANTI_DIAGONALS: usize = MAX_SHORTER + MAX_LONGER;

/// The layers that are computed in one loop. Each anti-diagonal has to wait for the one before it, and the CPU fills
/// that wait with the other layers.
const GROUP: usize = 4;

/// Steps for one anti-diagonal of a group of layers.
const ANTI_DIAGONAL_STEPS: usize = 2;

pub(in crate::algo) fn fits(a: &[u8], b: &[u8]) -> bool {
    a.len() <= MAX_SHORTER && b.len() <= MAX_LONGER
}

/// The answer if it is at least `cutoff`, and otherwise some number below `cutoff`. `a` is the shorter string, and is
/// not empty.
pub(in crate::algo) fn solve(a: &[u8], b: &[u8], f: usize, cutoff: usize, budget: &mut Budget) -> Result<usize, Error> {
    budget.spend((ANTI_DIAGONAL_STEPS * (a.len() + b.len()) * f.div_ceil(GROUP)) as u64)?;
    Ok(dispatch!(budget.level, simd => solve_with(simd, a, b, f, cutoff)))
}

#[inline(always)]
fn solve_with<S: Simd>(simd: S, a: &[u8], b: &[u8], f: usize, cutoff: usize) -> usize {
    let row = Row::<S, 1>::load(simd, a);
    // The plain LCS is an upper bound, computed as in `plain.rs`. Most pairs in a join already fall below the cutoff
    // here.
    let mut flat = u64::MAX;
    for &symbol in b {
        let equal = row.positions(symbol).low_word();
        flat = flat.wrapping_add(flat & equal) | (flat & !equal);
    }
    let mut plain = flat.count_zeros() as usize;
    if plain < cutoff || blocks_at_most(a.len(), b.len(), plain) <= f {
        return plain;
    }
    // If `a` is a subsequence of `b`, the row matcher tells cheaply whether all of it fits in `f` blocks.
    if plain == a.len() {
        match RowMatcher::once(simd.level(), a, RowKind::Bytes).verdict(b, f) {
            RowVerdict::Segments(_) => return plain,
            RowVerdict::NoMatch => plain -= 1,
            RowVerdict::Undecided => {}
        }
        if plain < cutoff || plain <= f {
            return plain;
        }
    }
    // `b` is padded on both sides with a byte that `a` does not contain.
    let mut absent = u8::MAX;
    while !row.positions(absent).is_empty() {
        absent -= 1;
    }
    let mut padded = [absent; MAX_ANTI_DIAGONALS + MAX_SHORTER];
    padded[a.len() - 1..][..b.len()].copy_from_slice(b);
    let anti_diagonals = a.len() + b.len() - 1;
    match a.len() {
        0..=16 => table::<S, u8x16<S>>(simd, a, &padded, anti_diagonals, f, plain),
        17..=32 => table::<S, u8x32<S>>(simd, a, &padded, anti_diagonals, f, plain),
        _ => table::<S, u8x64<S>>(simd, a, &padded, anti_diagonals, f, plain),
    }
}

#[inline(always)]
fn table<S: Simd, V: SimdInt<S, Element = u8>>(
    simd: S,
    a: &[u8],
    padded: &[u8],
    anti_diagonals: usize,
    f: usize,
    plain: usize,
) -> usize {
    let zero = V::splat(simd, 0);
    // Lane 0 holds the last symbol of `a`. The lanes beyond its first symbol have a gain of 0, and so stay 0.
    let (mut rows, mut gain) = (zero, zero);
    for (lane, &symbol) in a.iter().rev().enumerate() {
        (rows[lane], gain[lane]) = (symbol, 1);
    }
    let cols = &padded[..anti_diagonals + V::LEN - 1];
    if f <= GROUP {
        return usize::from(group(rows, gain, cols, None)[f - 1]);
    }
    let mut handed = [zero; MAX_ANTI_DIAGONALS];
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

/// Computes the next `GROUP` layers, and returns the answer of each.
///
/// On entry `handed` holds `closed` for every anti-diagonal of the layer below the group, and on return it holds the
/// same for the group's top layer. `None` stands for the layer of no blocks, which is all 0.
#[inline(always)]
fn group<S: Simd, V: SimdInt<S, Element = u8>>(
    rows: V,
    gain: V,
    cols: &[u8],
    mut handed: Option<&mut [V; MAX_ANTI_DIAGONALS]>,
) -> [u8; GROUP] {
    let zero = V::splat(rows.token(), 0);
    let (mut closed, mut open, mut corner) = ([zero; GROUP], [zero; GROUP], [zero; GROUP]);
    for (anti_diagonal, cols) in cols.windows(V::LEN).enumerate() {
        let equal = rows.simd_eq(V::from_slice(rows.token(), cols));
        let mut below = handed.as_ref().map_or(zero, |handed| handed[anti_diagonal]);
        for layer in 0..GROUP {
            let run = equal.select(corner[layer] + gain, zero);
            corner[layer] = open[layer].slide::<1>(zero);
            open[layer] = run.max(below);
            closed[layer] = closed[layer].slide::<1>(zero).max(closed[layer].max(run));
            below = closed[layer];
        }
        if let Some(handed) = &mut handed {
            handed[anti_diagonal] = below;
        }
    }
    closed.map(|layer| layer[0])
}
