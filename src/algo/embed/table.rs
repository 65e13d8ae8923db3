//! The paper's `O(mn)` table, for inputs on which the sweeps go slowly.
//!
//! A cell holds the segments left over from the largest value of its lane, so that 0 is "no embedding". Both
//! kinds of cell hold `pat[..=j]` and a segment that the next symbol can join. For `fresh[j]` it is a new one:
//!
//! ```text
//! open[j]  = pat[j] == text[i] ? max(fresh[j], the last open[j-1]) : fresh[j]
//! fresh[j] = max(fresh[j], open[j] - 1)
//! ```
//!
//! A column depends on the last one alone. The pattern is taken a stripe at a time, with `DEPTH` symbols to a lane and
//! lane 0 last, and only within the band where the rest of it still fits.

use fearless_simd::{dispatch, prelude::*};

use super::{Found, Goal, Query};
use crate::algo::grid::codes::{self, Coded};
use crate::algo::grid::penalised::{self, Weights};
use crate::algo::simd::Lane;
use crate::algo::{Block, Budget, Error, Symbol, memory};

const DEPTH: usize = 8;

/// Steps for one symbol of the text against one stripe.
const COLUMN_STEPS: u64 = 5;

/// Columns between two reports to the budget.
const BATCH: usize = 1 << 14;

/// Whether 16 bits hold every code, and every count that matters.
fn is_narrow<T: Symbol>(Query { pat, f, .. }: Query<T>) -> bool {
    (if T::as_bytes(pat).is_some() { f.min(pat.len()) } else { pat.len() }) < 65_534
}

/// The steps that [`solve`] takes.
pub(super) fn cost<T: Symbol>(query: Query<T>) -> u64 {
    let (n, m) = (query.text.len(), query.pat.len());
    let stripes = m.div_ceil(DEPTH * if is_narrow(query) { u16::LANES } else { u32::LANES }) as u64;
    (stripes * COLUMN_STEPS).saturating_mul((n - m) as u64).saturating_add(m as u64 * COLUMN_STEPS + codes::cost(n + m))
}

pub(in crate::algo) fn solve<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<Found>, Error> {
    budget.require(cost(query))?;
    if is_narrow(query) { in_lanes::<T, u16>(query, budget) } else { in_lanes::<T, u32>(query, budget) }
}

fn in_lanes<T: Symbol, L: Lane>(
    Query { text, pat, f, goal }: Query<T>,
    budget: &mut Budget,
) -> Result<Option<Found>, Error> {
    let Coded::<L> { a: pat, b: text, .. } = codes::encode(pat, text, budget)?;
    let (height, diagonals) = (DEPTH * L::LANES, text.len() - pat.len() + 1);
    // `open` at the end of the stripes so far, by the symbols of the text skipped, with a stripe's room on both sides.
    let mut edge = memory::filled(height + diagonals + height, L::truncated(L::LARGEST - 1), budget)?;
    edge[height + diagonals..].fill(L::default());
    let mut done = 0;
    for stripe in pat.rchunks(height).rev() {
        let (text, edge) = (&text[done..][..stripe.len() + diagonals - 1], &mut edge[height + 1 - stripe.len()..]);
        dispatch!(budget.level, simd => run_stripe(simd, stripe, text, edge, budget))?;
        done += stripe.len();
    }
    let (mut best, mut most) = (None, (f.min(pat.len()) as u64).min(L::LARGEST - 1));
    for (end, &left) in (pat.len()..).zip(&edge[height..][..diagonals]) {
        budget.spend(1)?;
        let segments = L::LARGEST - left.into();
        if segments <= most {
            (best, most) = (Some(Found { segments: segments as usize, end }), segments - 1);
            if goal == Goal::Earliest {
                break;
            }
        }
    }
    Ok(best)
}

/// Writes `edge` from its start, while it reads it `stripe.len() - 1` further on.
#[inline(always)]
fn run_stripe<S: Simd, L: Lane>(
    simd: S,
    stripe: &[L],
    text: &[L],
    edge: &mut [L],
    budget: &mut Budget,
) -> Result<(), Error> {
    let [one, all] = [1, L::LARGEST].map(|value| L::Vector::splat(simd, L::truncated(value)));
    // The rows above a short stripe stand for the empty prefix, which needs no segments.
    let (mut symbols, mut fresh, mut open) = ([all; DEPTH], [all - one; DEPTH], [all - one; DEPTH]);
    for (from_end, &symbol) in stripe.iter().rev().enumerate() {
        let (row, lane) = (DEPTH - 1 - from_end % DEPTH, from_end / DEPTH);
        (symbols[row][lane], fresh[row][lane], open[row][lane]) = (symbol, L::default(), L::default());
    }
    let edge = std::cell::Cell::from_mut(edge).as_slice_of_cells();
    for (text, from) in text.chunks(BATCH).zip((0..).step_by(BATCH)) {
        budget.spend(text.len() as u64 * COLUMN_STEPS)?;
        for ((&symbol, above), below) in text.iter().zip(&edge[from + stripe.len() - 1..]).zip(&edge[from..]) {
            let mut corner = open[DEPTH - 1].slide::<1>(above.get());
            for row in 0..DEPTH {
                let joined = symbols[row].simd_eq(symbol).select(fresh[row].max(corner), fresh[row]);
                corner = std::mem::replace(&mut open[row], joined);
                fresh[row] = fresh[row].max(joined.saturating_sub(one));
            }
            below.set(open[DEPTH - 1][0]);
        }
    }
    Ok(())
}

/// An embedding is a common subsequence as long as the pattern, so the penalised table recovers its segments.
fn weights(m: usize, f: usize) -> Weights {
    Weights::plain(f.min(m), m)
}

/// About the steps that [`blocks`] takes.
pub(super) fn blocks_cost(n: usize, m: usize, f: usize) -> u64 {
    penalised::cost(n, m, m, weights(m, f)).saturating_mul(3)
}

/// The segments of an embedding with the fewest, given that one exists with `f`.
pub(in crate::algo) fn blocks<T: Symbol>(
    text: &[T],
    pat: &[T],
    f: usize,
    budget: &mut Budget,
) -> Result<Vec<Block>, Error> {
    penalised::blocks(text, pat, pat.len(), weights(pat.len(), f), budget)
}
