//! Any rules, by bit masks: a word holds 64 diagonals, and the text is taken a word at a time.
//!
//! Let `E[h][k]` be the diagonals on which the symbols of the pattern so far can end, with at most `h` segments and `k`
//! mismatches, and `M` those on which the next symbol matches. That symbol can lie on the diagonals `S`:
//!
//! ```text
//! S[h][k]  = E[h][k] | the diagonals 1 to max_gap after one of E[h-1][k]
//! E'[h][k] = S[h][k] & M | S[h][k-1]
//! ```
//!
//! A segment keeps to its diagonal, so only a gap crosses from one word to a later one, and one number for each
//! `(symbol, h, k)` says how far. A word is left as soon as nothing in it is alive and no such gap is to come. On
//! unrelated text that is after a few symbols, however long the pattern.

use fearless_simd::{Simd, dispatch};

use super::compare::{Comparer, WORD};
use super::query::{Counts, Goal, Query};
use crate::algo::{Budget, Error, Symbol, memory};

/// Words of state that fit on the stack, so that filtering short rows allocates nothing.
const STACK_WORDS: usize = 128;

/// Values of `k` that [`Scan::without_gaps`] keeps in registers: up to three mismatches, as primers are given.
const REGISTER_PLANES: usize = 4;

/// Starting on a word, and the mispredicted branch that leaves it.
const WORD_STEPS: u64 = 8;

/// One `(h, k)` for one symbol: a load, three operations and a store.
const STATE_STEPS: u64 = 1;

/// What a gap adds to that, beside a step for every two shifts: the reach from earlier words, and that into later ones.
const GAP_STEPS: u64 = 2;

/// The length of the shortest prefix of the text that holds an embedding.
pub(in crate::algo) fn earliest_end<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<usize>, Error> {
    let bound = (query.f == 1 || query.f < query.most_segments()).then_some(query.f);
    Ok(scan(query, bound, Goal::Earliest, budget)?.map(|(_, end)| end))
}

/// The fewest segments, and with those the fewest mismatches.
pub(in crate::algo) fn least_counts<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<Counts>, Error> {
    let f = query.f.min(query.most_segments());
    // Most rows of a table hold no embedding at all, and one level can tell.
    if f > 2 && scan(query, None, Goal::Earliest, budget)?.is_none() {
        return Ok(None);
    }
    // The bound doubles, so the cost follows the answer and not `f`.
    let mut bound = f.min(2);
    loop {
        let best = scan(query, Some(bound), Goal::Fewest, budget)?;
        if best.is_some() || bound == f {
            return Ok(best.map(|(counts, _)| counts));
        }
        bound = f.min(2 * bound);
    }
}

/// The counts and the end of an embedding with at most `bound` segments. The counts hold only for [`Goal::Fewest`].
fn scan<T: Symbol>(
    query: Query<T>,
    bound: Option<usize>,
    goal: Goal,
    budget: &mut Budget,
) -> Result<Option<(Counts, usize)>, Error> {
    debug_assert!(bound.is_some() || goal == Goal::Earliest);
    let (levels, planes) = (bound.unwrap_or(1), query.rules.mismatches + 1);
    let states = levels.saturating_mul(planes);
    let gaps_cross_words = bound != Some(1) && query.diagonals() > WORD;
    let words = states.saturating_mul(if gaps_cross_words { query.pat.len() + 1 } else { 1 });
    let (mut on_stack, mut on_heap);
    let state = if words <= STACK_WORDS {
        on_stack = [0; STACK_WORDS];
        &mut on_stack[..words]
    } else {
        memory::require(words.saturating_mul(size_of::<u64>()))?;
        on_heap = memory::filled(words, 0, budget)?;
        &mut on_heap[..]
    };
    let (ends, gap_reach) = state.split_at_mut(states);
    let padded = &mut [T::default(); WORD];
    let mut scan = Scan {
        query,
        comparer: Comparer::new(query, padded),
        counts_segments: bound.is_some(),
        levels,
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
    /// If not, there is one level, and a gap leads from it to itself.
    counts_segments: bool,
    /// The values of `h` that still matter.
    levels: usize,
    /// The values of `k`.
    planes: usize,
    /// `E` for the present word, level by level.
    ends: &'a mut [u64],
    /// For each symbol, laid out like `ends`: gaps from earlier words bring it to the diagonals below this one. Empty
    /// if no gap can cross words.
    gap_reach: &'a mut [u64],
    /// The last symbol that a gap from an earlier word can bring into the present one, or 0.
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
            let is_alive = if self.counts_segments && self.levels == 1 && planes <= REGISTER_PLANES {
                self.without_gaps(simd, first, in_text, budget)?
            } else {
                self.with_gaps(simd, first, in_text, budget)?
            };
            if !is_alive {
                continue;
            }
            // The last state holds all the others, and the first that is not empty has the least counts.
            let last = self.levels * planes - 1;
            let state =
                if goal == Goal::Fewest { self.ends.iter().take_while(|&&ends| ends == 0).count() } else { last };
            let counts = Counts { segments: state / planes + 1, mismatches: state % planes };
            if best.is_none_or(|(least, _)| counts < least) {
                best = Some((counts, first + self.ends[state].trailing_zeros() as usize + self.query.pat.len()));
                self.levels = counts.segments;
            }
            if goal == Goal::Earliest || state == 0 {
                break;
            }
        }
        Ok(best)
    }

    /// Takes the pattern through the word that starts at the diagonal `first`. Returns whether it ends there, and if so
    /// leaves where in `ends`.
    #[inline(always)]
    fn with_gaps<S: Simd>(&mut self, simd: S, first: usize, in_text: u64, budget: &mut Budget) -> Result<bool, Error> {
        let (planes, states, max_gap) = (self.planes, self.ends.len(), self.query.rules.max_gap as u64);
        let shifts = if max_gap < WORD as u64 { u64::BITS - max_gap.leading_zeros() } else { 0 };
        let level_steps = planes as u64 * (STATE_STEPS + GAP_STEPS + u64::from(shifts / 2));
        let (ends, next_word) = (&mut self.ends[..self.levels * planes], (first + WORD) as u64);
        let last_awaited = std::mem::take(&mut self.last_awaited);
        ends.fill(in_text);
        for j in 0..self.query.pat.len() {
            budget.spend(Comparer::<T>::STEPS + self.levels as u64 * level_steps)?;
            let matches = self.comparer.matches(simd, j, first);
            // Downwards, so that each level reads the one below it as the last symbol left it.
            for level in (0..self.levels).rev() {
                let before_gap =
                    if self.counts_segments { level.checked_sub(1) } else { Some(level) }.filter(|_| j > 0);
                let mut with_one_to_spare = 0;
                for k in 0..planes {
                    let state = level * planes + k;
                    let mut places = ends[state];
                    if let Some(source) = before_gap {
                        let from = ends[source * planes + k];
                        let mut landings = after_gap(from, max_gap);
                        if let Some(reach) = self.gap_reach.get_mut(j * states + state) {
                            landings |= low_bits(reach.saturating_sub(first as u64));
                            if from != 0 {
                                *reach = (next_word - u64::from(from.leading_zeros())).saturating_add(max_gap);
                            }
                            if *reach > next_word {
                                self.last_awaited = j;
                            }
                        }
                        places |= landings & in_text;
                    }
                    ends[state] = places & matches | with_one_to_spare;
                    with_one_to_spare = places;
                }
            }
            if ends[ends.len() - 1] == 0 && j >= last_awaited {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The same for one segment and few mismatches, with all the state in registers.
    #[inline(always)]
    fn without_gaps<S: Simd>(
        &mut self,
        simd: S,
        first: usize,
        in_text: u64,
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        // The planes in use are the last ones. Those before them stand for a negative `k`, and stay empty.
        let unused = REGISTER_PLANES - self.planes;
        let mut ends: [u64; REGISTER_PLANES] = std::array::from_fn(|plane| if plane < unused { 0 } else { in_text });
        for j in 0..self.query.pat.len() {
            budget.spend(Comparer::<T>::STEPS)?;
            let matches = self.comparer.matches(simd, j, first);
            ends = std::array::from_fn(|plane| ends[plane] & matches | if plane > 0 { ends[plane - 1] } else { 0 });
            if ends[REGISTER_PLANES - 1] == 0 {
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
    if count < WORD as u64 { (1 << count) - 1 } else { u64::MAX }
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
