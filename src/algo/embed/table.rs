//! The table: MinSegE by dynamic programming in `O(mn)` time, which is Theorem 3 of the paper.
//!
//! `n` and `m` are the lengths of `text` and `pat`. Only the `m (n - m + 1)` cells that an embedding can visit are
//! computed, in `O(n + m)` space. The cost does not depend on `f` or on the contents of the strings, so this is the
//! method for plain queries on which the sweeps are slow. By Theorem 2, no algorithm is polynomially faster in the
//! worst case unless the strong exponential-time hypothesis fails.
//!
//! # The recurrence
//!
//! The paper's tables `D` and `E` count gaps. `after_gap` and `next` below play the same parts, but count segments.
//!
//! After reading `text[i]`, there are two counts for each position `j` of the pattern. Both are the fewest segments for
//! `pat[..=j]` within `text[..=i]`, *including the segment that `pat[j+1]` will lie in*:
//!
//! - `after_gap[j]`, if `pat[j+1]` starts a segment, and so may lie anywhere later;
//! - `next[j]`, if `pat[j+1]` lies on `text[i+1]`, where it either starts a segment or joins one that ends on
//!   `text[i]`.
//!
//! Both counts are 1 for the empty prefix. A prime marks the values after `text[i-1]`.
//!
//! ```text
//! next[j]      = pat[j] == text[i] ? min(after_gap'[j], next'[j-1]) : after_gap'[j]
//! after_gap[j] = min(after_gap'[j], next[j] + 1)
//! ```
//!
//! `next'[j-1]` has already counted the segment in which `pat[j]` lies on `text[i]`, so joining it is free, and a gap
//! after it costs 1. Where `next[j]` is only `after_gap'[j]`, the second line changes nothing.
//!
//! So `next[m-1]` is either the fewest segments of an embedding that ends on `text[i]`, or one more than those of an
//! embedding that ended earlier. The final scan goes from left to right and accepts only improvements, so it never
//! accepts a value of the second kind.
//!
//! # In vectors
//!
//! A cell stores the largest value of its lane minus the count. That turns `min` into `max` and `+ 1` into a
//! subtraction that stops at 0, and lets 0 stand for "no embedding".
//!
//! The counts after one symbol of the text form a column, which depends only on the column before. So all its cells can
//! be computed at once. The pattern is taken one *stripe* at a time. A stripe fills `DEPTH` vectors, each lane holds
//! `DEPTH` consecutive symbols, and lane 0 holds the last ones. With 2 vectors of 3 lanes it looks like this:
//!
//! ```text
//!            lane 2   lane 1   lane 0
//! vector 0   pat[0]   pat[2]   pat[4]
//! vector 1   pat[1]   pat[3]   pat[5]
//! ```
//!
//! `next'[j-1]` is then in the same lane of the vector before. Only vector 0 needs a shuffle: it takes the last vector
//! shifted by one lane. Its top lane gets the last row of the previous stripe, which is stored as the `edge`.
//!
//! A stripe that starts at `pat[done]` reads the text from `text[done]` until its last symbol is on the last diagonal.
//! Nothing further left or right can be part of an embedding.

use fearless_simd::{dispatch, prelude::*};

use super::query::{Found, Goal, Query};
use crate::algo::grid::codes::{self, Coded};
use crate::algo::simd::Lane;
use crate::algo::{Budget, Error, Symbol, memory};

/// The vectors in a stripe. Its symbols and its two counts then fill 24 of the 32 registers of AVX-512.
const DEPTH: usize = 8;

/// Steps for one symbol of the text against one stripe: four operations for each vector, at several in a cycle.
const COLUMN_STEPS: u64 = 5;

/// Steps to read one cell of the last row and compare it with the best so far.
const RESULT_STEPS: u64 = 1;

/// The columns between two reports to the budget.
const BATCH: usize = 1 << 14;

/// Whether 16-bit lanes can hold every symbol's code and every count up to `f`, with two values to spare for padding
/// and for "no embedding".
fn is_narrow<T: Symbol>(Query { pat, f, .. }: Query<T>) -> bool {
    (if T::as_bytes(pat).is_some() { f.min(pat.len()) } else { pat.len() }) < usize::from(u16::MAX - 1)
}

/// The steps that [`solve`] takes.
pub(super) fn cost<T: Symbol>(query: Query<T>) -> u64 {
    let (n, m) = (query.text.len(), query.pat.len());
    let stripes = m.div_ceil(DEPTH * if is_narrow(query) { u16::LANES } else { u32::LANES }) as u64;
    (stripes * COLUMN_STEPS).saturating_mul((n - m) as u64).saturating_add(m as u64 * COLUMN_STEPS + codes::cost(n + m))
}

pub(in crate::algo) fn solve<T: Symbol>(
    query: Query<T>,
    goal: Goal,
    budget: &mut Budget,
) -> Result<Option<Found>, Error> {
    debug_assert!(query.is_plain());
    budget.require(cost(query))?;
    budget.answered_by = "table";
    if is_narrow(query) { in_lanes::<T, u16>(query, goal, budget) } else { in_lanes::<T, u32>(query, goal, budget) }
}

fn in_lanes<T: Symbol, L: Lane>(
    Query { text, pat, f, .. }: Query<T>,
    goal: Goal,
    budget: &mut Budget,
) -> Result<Option<Found>, Error> {
    let Coded::<L> { a: pat, b: text, .. } = codes::encode(pat, text, budget)?;
    let (height, diagonals) = (DEPTH * L::LANES, text.len() - pat.len() + 1);
    // `edge[height + d]` is `next` on diagonal `d` for the last symbol of the stripes so far, which at first is the
    // empty prefix. A stripe's first and last columns reach beyond the diagonals, so there is padding on both sides.
    let mut edge = memory::filled(height + diagonals + height, L::truncated(L::LARGEST - 1), budget)?;
    edge[height + diagonals..].fill(L::default());
    let mut done = 0;
    // Only the first stripe may be partly filled, because only there can the unused rows stand for the empty prefix.
    for stripe in pat.rchunks(height).rev() {
        let (text, edge) = (&text[done..][..stripe.len() + diagonals - 1], &mut edge[height + 1 - stripe.len()..]);
        dispatch!(budget.level, simd => run_stripe(simd, stripe, text, edge, budget))?;
        done += stripe.len();
    }
    let (mut best, mut most) = (None, (f.min(pat.len()) as u64).min(L::LARGEST - 1));
    for (end, &left) in (pat.len()..).zip(&edge[height..][..diagonals]) {
        budget.spend(RESULT_STEPS)?;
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

/// Computes one stripe, and replaces the last row of the previous stripe in `edge` by its own.
///
/// In column `c` the stripe's first symbol is on diagonal `c`, and its last symbol is `stripe.len() - 1` diagonals
/// before that. So `edge` is read that far ahead of where it is written, and no cell is overwritten before it is read.
#[inline(always)]
fn run_stripe<S: Simd, L: Lane>(
    simd: S,
    stripe: &[L],
    text: &[L],
    edge: &mut [L],
    budget: &mut Budget,
) -> Result<(), Error> {
    debug_assert!(stripe.len() <= DEPTH * L::LANES && edge.len() >= text.len() + stripe.len() - 1);
    let [one, all] = [1, L::LARGEST].map(|value| L::Vector::splat(simd, L::truncated(value)));
    // The unused rows of a partly filled stripe hold a symbol that matches nothing, so they keep the empty prefix's
    // count of 1.
    let (mut symbols, mut after_gap, mut next) = ([all; DEPTH], [all - one; DEPTH], [all - one; DEPTH]);
    for (from_end, &symbol) in stripe.iter().rev().enumerate() {
        let (row, lane) = (DEPTH - 1 - from_end % DEPTH, from_end / DEPTH);
        (symbols[row][lane], after_gap[row][lane], next[row][lane]) = (symbol, L::default(), L::default());
    }
    let edge = std::cell::Cell::from_mut(edge).as_slice_of_cells();
    for (text, from) in text.chunks(BATCH).zip((0..).step_by(BATCH)) {
        budget.spend(text.len() as u64 * COLUMN_STEPS)?;
        for ((&symbol, above), below) in text.iter().zip(&edge[from + stripe.len() - 1..]).zip(&edge[from..]) {
            let mut before = next[DEPTH - 1].slide::<1>(above.get());
            for row in 0..DEPTH {
                let placed = symbols[row].simd_eq(symbol).select(after_gap[row].max(before), after_gap[row]);
                before = std::mem::replace(&mut next[row], placed);
                after_gap[row] = after_gap[row].max(placed.saturating_sub(one));
            }
            below.set(next[DEPTH - 1][0]);
        }
    }
    Ok(())
}
