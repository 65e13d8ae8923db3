//! The masks: embedding under any rules, by a bit-parallel algorithm with one bit for each diagonal.
//!
//! With `K` mismatches allowed, it takes at most `m f (K + 1)` word operations for every 64 diagonals. The text is
//! taken one *word* of 64 diagonals at a time, and the whole pattern is run through each word.
//!
//! Let `E[h][k]` be the diagonals on which the symbols of the pattern so far can end with at most `h` segments and `k`
//! mismatches. A pair `(h, k)` is a *state*, and the states of one `h` are a *layer*. Let `M` be the diagonals on which
//! the next symbol matches. That symbol can lie on the diagonals `S`, which gives the new sets `E'`:
//!
//! ```text
//! S[h][k]  = E[h][k] | the diagonals 1 to max_gap after one of E[h-1][k]
//! E'[h][k] = S[h][k] & M | S[h][k-1]
//! ```
//!
//! A segment stays on its diagonal, so only a gap can lead from one word into a later one. For each symbol and state,
//! one number records how far such gaps reach. The method leaves a word as soon as all its sets are empty and no gap
//! from an earlier word arrives at a later symbol. On unrelated text that happens after a few symbols, however long the
//! pattern is.

use std::hint::select_unpredictable;

use fearless_simd::{Simd, dispatch};

use super::compare::{Comparer, WORD};
use super::query::{Counts, Goal, Query};
use crate::algo::{Budget, Error, Symbol, memory};

/// Up to this many words of state are kept on the stack, so that filtering a table of names allocates nothing.
const STACK_WORDS: usize = 128;

/// The numbers of values of `k` for which [`Scan::without_gaps`] is compiled. The first covers the three mismatches
/// that a primer is usually allowed, and the second is as many as fit in registers.
const FEW_PLANES: usize = 4;
const MANY_PLANES: usize = 8;

/// A large state is allocated only if the budget has the steps to run this many words of the text through all of it.
const TRIAL_WORDS: usize = 8;

/// Steps to start on a word, and for the mispredicted branch that leaves it.
const WORD_STEPS: u64 = 8;

/// Steps for one state and one symbol: a load, three operations and a store.
const STATE_STEPS: u64 = 1;

/// The steps that a gap adds for each state, to read its reach from earlier words and to write its reach into later
/// ones. The shifts that spread it within the word are counted separately, at two in a step.
const GAP_STEPS: u64 = 3;

/// The length of the shortest prefix of the text that holds an embedding.
pub(in crate::algo) fn earliest_end<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<usize>, Error> {
    let bound = (query.f == 1 || query.f < query.most_segments()).then_some(query.f);
    Ok(scan(query, bound, Goal::Earliest, budget)?.map(|(_, end)| end))
}

/// The fewest segments, and with those the fewest mismatches.
pub(in crate::algo) fn fewest_counts<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<Counts>, Error> {
    let f = query.f.min(query.most_segments());
    // Most rows of a table hold no embedding with any number of segments, and a single layer can show that.
    if f > 2 && scan(query, None, Goal::Earliest, budget)?.is_none() {
        return Ok(None);
    }
    // The bound is doubled until it is enough, so that the cost depends on the answer and not on `f`.
    let mut bound = f.min(2);
    loop {
        let best = scan(query, Some(bound), Goal::Fewest, budget)?;
        if best.is_some() || bound == f {
            return Ok(best.map(|(counts, _)| counts));
        }
        bound = f.min(2 * bound);
    }
}

/// The counts and the end of an embedding with at most `bound` segments, or with any number if `bound` is `None`. The
/// counts are meaningful only for [`Goal::Fewest`].
fn scan<T: Symbol>(
    query: Query<T>,
    bound: Option<usize>,
    goal: Goal,
    budget: &mut Budget,
) -> Result<Option<(Counts, usize)>, Error> {
    debug_assert!(bound.is_some() || goal == Goal::Earliest);
    let (layers, planes) = (bound.unwrap_or(1), query.rules.mismatches + 1);
    let states = layers.saturating_mul(planes);
    let gaps_cross_words = bound != Some(1) && query.diagonals() > WORD;
    let words = states.saturating_mul(if gaps_cross_words { query.pat.len() + 1 } else { 1 });
    let (mut on_stack, mut on_heap);
    let state = if words <= STACK_WORDS {
        on_stack = [0; STACK_WORDS];
        &mut on_stack[..words]
    } else {
        memory::require(words.saturating_mul(size_of::<u64>()))?;
        budget.require(
            words as u64 * (STATE_STEPS + GAP_STEPS) * query.diagonals().div_ceil(WORD).min(TRIAL_WORDS) as u64,
        )?;
        on_heap = memory::filled(words, 0, budget)?;
        &mut on_heap[..]
    };
    let (ends, gap_reach) = state.split_at_mut(states);
    let padded = &mut [T::default(); WORD];
    let mut scan = Scan {
        query,
        comparer: Comparer::new(query, padded),
        counts_segments: bound.is_some(),
        layers,
        planes,
        ends,
        gap_reach,
        last_awaited: 0,
    };
    let best = dispatch!(budget.level, simd => scan.run(simd, goal, budget))?;
    budget.answered_by = "masks";
    Ok(best)
}

struct Scan<'a, T> {
    query: Query<'a, T>,
    comparer: Comparer<'a, T>,
    /// Whether segments are counted. If they are not, there is one layer, and a gap leads from that layer to itself.
    counts_segments: bool,
    /// The number of values of `h` that could still improve the result.
    layers: usize,
    /// The number of values of `k`.
    planes: usize,
    /// `E` for the current word, one layer after another.
    ends: &'a mut [u64],
    /// For each symbol and state, the first diagonal that the gaps from earlier words do not reach. It is empty if no
    /// gap can cross from one word to another.
    gap_reach: &'a mut [u64],
    /// The last symbol of the pattern at which a gap from an earlier word arrives in the current one, or 0.
    last_awaited: usize,
}

impl<T: Symbol> Scan<'_, T> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, goal: Goal, budget: &mut Budget) -> Result<Option<(Counts, usize)>, Error> {
        let (diagonals, planes) = (self.query.diagonals(), self.planes);
        let mut best: Option<(Counts, usize)> = None;
        for first in (0..diagonals).step_by(WORD) {
            budget.spend(WORD_STEPS)?;
            let in_text = low_bits((diagonals - first) as u64);
            let is_alive = match (self.counts_segments && self.layers == 1, planes) {
                (true, ..=FEW_PLANES) => self.without_gaps::<S, FEW_PLANES>(simd, first, in_text, budget)?,
                (true, ..=MANY_PLANES) => self.without_gaps::<S, MANY_PLANES>(simd, first, in_text, budget)?,
                _ => self.with_gaps(simd, first, in_text, budget)?,
            };
            if !is_alive {
                continue;
            }
            // The last state contains all the others, and the first state that is not empty has the best counts.
            let last = self.layers * planes - 1;
            let state =
                if goal == Goal::Fewest { self.ends.iter().take_while(|&&ends| ends == 0).count() } else { last };
            let counts = Counts { segments: state / planes + 1, mismatches: state % planes };
            if best.is_none_or(|(fewest, _)| counts < fewest) {
                best = Some((counts, first + self.ends[state].trailing_zeros() as usize + self.query.pat.len()));
                self.layers = counts.segments;
            }
            if goal == Goal::Earliest || state == 0 {
                break;
            }
        }
        Ok(best)
    }

    /// Runs the pattern through the word that starts at the diagonal `first`. Returns whether an embedding ends in that
    /// word, and if so leaves the diagonals in `ends`.
    #[inline(always)]
    fn with_gaps<S: Simd>(&mut self, simd: S, first: usize, in_text: u64, budget: &mut Budget) -> Result<bool, Error> {
        let (planes, states, max_gap) = (self.planes, self.ends.len(), self.query.rules.max_gap as u64);
        let (ends, next_word) = (&mut self.ends[..self.layers * planes], (first + WORD) as u64);
        // A gap leads into each state from the one `gap_stride` before it. No gap leads into the first `gap_stride`
        // states.
        let gap_stride = if self.counts_segments { planes } else { 0 };
        let shifts = if max_gap < WORD as u64 { u64::BITS - max_gap.leading_zeros() } else { 0 };
        let gap_steps = (ends.len() - gap_stride) as u64 * (GAP_STEPS + u64::from(shifts / 2));
        let symbol_steps = Comparer::<T>::STEPS + ends.len() as u64 * STATE_STEPS + gap_steps;
        let last_awaited = std::mem::take(&mut self.last_awaited);
        ends.fill(in_text);
        for j in 0..self.query.pat.len() {
            budget.spend(symbol_steps)?;
            // This turns `E` into `S`. It goes downwards, so that each state reads its source before that is updated.
            // The first symbol needs no gap, since it can already lie anywhere.
            if j > 0 && self.gap_reach.is_empty() {
                for state in (gap_stride..ends.len()).rev() {
                    ends[state] |= after_gap(ends[state - gap_stride], max_gap) & in_text;
                }
            } else if j > 0 {
                let reaches = &mut self.gap_reach[j * states..][..ends.len()];
                for state in (gap_stride..ends.len()).rev() {
                    let (from, reach) = (ends[state - gap_stride], reaches[state]);
                    ends[state] |= (after_gap(from, max_gap) | low_bits(reach.saturating_sub(first as u64))) & in_text;
                    let from_here = (next_word - u64::from(from.leading_zeros())).saturating_add(max_gap);
                    reaches[state] = select_unpredictable(from != 0, from_here, reach);
                }
                self.last_awaited = select_unpredictable(reaches[ends.len() - 1] > next_word, j, self.last_awaited);
            }
            let matches = self.comparer.matches(simd, j, first);
            let (mut k, mut with_one_to_spare) = (0, 0);
            for state in ends.iter_mut() {
                let places = *state;
                *state = places & matches | with_one_to_spare;
                (k, with_one_to_spare) = if k + 1 < planes { (k + 1, places) } else { (0, 0) };
            }
            if ends[ends.len() - 1] == 0 && j >= last_awaited {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Like `with_gaps`, for one segment and fewer than `PLANES` mismatches, with all the state in registers.
    #[inline(always)]
    fn without_gaps<S: Simd, const PLANES: usize>(
        &mut self,
        simd: S,
        first: usize,
        in_text: u64,
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        // Only the last entries are used. The ones before them stand for a negative `k`, and stay empty.
        let unused = PLANES - self.planes;
        let mut ends: [u64; PLANES] = std::array::from_fn(|plane| if plane < unused { 0 } else { in_text });
        for j in 0..self.query.pat.len() {
            budget.spend(Comparer::<T>::STEPS * (PLANES / FEW_PLANES) as u64)?;
            let matches = self.comparer.matches(simd, j, first);
            ends = std::array::from_fn(|plane| ends[plane] & matches | if plane > 0 { ends[plane - 1] } else { 0 });
            if ends[PLANES - 1] == 0 {
                return Ok(false);
            }
        }
        for (plane, ends) in ends.into_iter().enumerate().skip(unused) {
            self.ends[plane - unused] = ends;
        }
        Ok(true)
    }
}

/// The lowest `count` bits, or all of them.
#[inline(always)]
fn low_bits(count: u64) -> u64 {
    !u64::MAX.unbounded_shl(count.min(WORD as u64) as u32)
}

/// The diagonals of a word that lie 1 to `max_gap` after one of `ends`.
#[inline(always)]
fn after_gap(ends: u64, max_gap: u64) -> u64 {
    debug_assert!(max_gap > 0);
    if max_gap >= WORD as u64 {
        return ends ^ ends.wrapping_neg();
    }
    // `landings` covers the gaps from 1 to `covered`, and each shift doubles that.
    let (mut landings, mut covered) = (ends << 1, 1);
    while covered < max_gap {
        let shift = covered.min(max_gap - covered);
        landings |= landings << shift;
        covered += shift;
    }
    landings
}
