//! IndSegLCS (Problem 6 of the paper) by a product of two automata, in the `O(g1 g2 n1 n2)` time of Theorem 6.
//!
//! The problem asks for the longest string that embeds in `a` with at most `fa` segments and in `b` with at most `fb`.
//! Unlike in SegLCS, the string may be cut at different points for the two. `n1 <= n2` are the lengths of `a` and `b`.
//! For a string of length `n` with the bound `f`, `g` is about `min(f, n/2 - f)`, and at least 1.
//!
//! Each string is read by an automaton of `O(g)` states, a [`Side`], which takes or skips each symbol and accepts if
//! the taken symbols form few enough segments. For each pair of prefixes and each pair of states, the table holds the
//! most symbols that both automata can have taken, if they take equal symbols together. The cells of an anti-diagonal
//! do not depend on each other, so they are computed in vectors. Three anti-diagonals are kept, in `O(g1 g2 n1)` space.

use fearless_simd::{dispatch, prelude::*};

use super::choose::{lcs, lcs_blocks};
use crate::algo::simd::Lane;
use crate::algo::{Block, Budget, Error, Symbol, memory};

/// SegLCS is tried first, with at most the steps of the table divided by this. It often answers for far less, and
/// wastes little if it does not.
const SHORTCUT_SHARE: u64 = 4;

/// The length of the longest string that [`embeds`](crate::embeds) in `a` with `fa` segments and in `b` with `fb`.
///
/// ```
/// # use segsub::{Budget, lcs, lcs_indep};
/// assert_eq!(lcs(b"abac", b"acbc", 2, &mut Budget::default()), Ok(2));
/// assert_eq!(lcs_indep(b"abac", b"acbc", 2, 2, &mut Budget::default()), Ok(3));
/// ```
pub fn lcs_indep<T: Symbol>(a: &[T], b: &[T], fa: usize, fb: usize, budget: &mut Budget) -> Result<usize, Error> {
    if a.len() > b.len() {
        return lcs_indep(b, a, fb, fa, budget);
    }
    if fa == 0 || fb == 0 || a.is_empty() {
        return Ok(0);
    }
    let sides = [Side::new(a.len(), fa, a.len()), Side::new(b.len(), fb, a.len())];
    if sides == [Side::Agreements(0); 2] {
        return lcs(a, b, usize::MAX, budget);
    }
    // Cutting the string wherever either side does makes at most `fa + fb - 1` blocks, so SegLCS with that many is an
    // upper bound. If its solution happens to keep within both limits, it is the answer.
    let cost = cost(a.len(), b.len(), sides);
    let feasible = cost <= budget.remaining() && memory::require(bytes(a.len(), sides)).is_ok();
    let allowance = if feasible { (cost / SHORTCUT_SHARE).min(budget.remaining() - cost) } else { u64::MAX };
    if let Some(blocks) = budget.within(allowance, |budget| lcs_blocks(a, b, fa.saturating_add(fb - 1), budget))?
        && pieces(&blocks, |block| block.a) <= fa
        && pieces(&blocks, |block| block.b) <= fb
    {
        return Ok(blocks.iter().map(|block| block.len).sum());
    }
    by_table(a, b, sides, budget)
}

/// The number of segments that `blocks` form in one of the strings. `start` gives a block's position in that string.
fn pieces(blocks: &[Block], start: impl Fn(&Block) -> usize) -> usize {
    1 + blocks.windows(2).filter(|pair| start(&pair[0]) + pair[0].len < start(&pair[1])).count()
}

/// An automaton that reads a choice of take or skip for each of `n` symbols, and accepts if that makes at most `f`
/// segments.
///
/// Add a skip before and after the choices, which makes `n + 1` pairs of neighbours. Two of those pairs differ for each
/// segment. So there are at most `f` segments if at most `2f` pairs differ, or equally if at least `n + 1 - 2f` pairs
/// agree. The automaton counts whichever of the two needs fewer states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::algo) enum Side {
    /// Counts the pairs that differ, for this `f`. The state is that count. It corresponds to the paper's count of
    /// segments.
    Changes(usize),
    /// Counts the pairs that agree, up to this `n + 1 - 2f`. States `2c` and `2c + 1` mean that at least `c` have
    /// agreed. It corresponds to the paper's score of a factorization.
    Agreements(usize),
}

impl Side {
    /// The smaller automaton for a string of `len` symbols. No common subsequence has more than `longest` symbols, so
    /// an `f` of that or more rules nothing out.
    fn new(len: usize, f: usize, longest: usize) -> Self {
        let needed = if f >= longest { 0 } else { (len + 1).saturating_sub(2 * f) };
        if needed < f { Self::Agreements(needed) } else { Self::Changes(f) }
    }

    /// The number of states. In both automata an odd state means that the last symbol was taken, and an even state that
    /// it was skipped. State 0 is the start.
    fn states(self) -> usize {
        match self {
            Self::Changes(f) => 2 * f + 1,
            Self::Agreements(needed) => 2 * needed + 2,
        }
    }

    /// The states from which one symbol leads to `state`.
    fn sources(self, state: usize) -> [usize; 2] {
        match self {
            Self::Changes(_) => [state, state.saturating_sub(1)],
            Self::Agreements(_) => [state ^ 1, state.checked_sub(2).unwrap_or(state)],
        }
    }

    /// Whether skipping `count` symbols from the start can end in `state`.
    fn skips_to(self, state: usize, count: usize) -> bool {
        state == 0 || (matches!(self, Self::Agreements(_)) && state.is_multiple_of(2) && state / 2 <= count)
    }

    fn accepts(self, state: usize) -> bool {
        match self {
            Self::Changes(_) => true,
            // A final skip adds one agreement, with the skip that is imagined after the end.
            Self::Agreements(needed) => state / 2 + usize::from(state.is_multiple_of(2)) >= needed,
        }
    }
}

/// The lanes of a vector, for the narrowest cells that will do. The top bit of a cell says that it can be reached, and
/// the other bits hold the number of symbols taken.
fn lanes(shorter: usize) -> usize {
    match shorter {
        0..127 => u8::LANES,
        127..32_767 => u16::LANES,
        _ => u32::LANES,
    }
}

fn bytes(n1: usize, [in_a, in_b]: [Side; 2]) -> usize {
    let lanes = lanes(n1);
    in_a.states().saturating_mul(in_b.states()).saturating_mul(n1 + 1 + lanes).saturating_mul(3 * (64 / lanes))
}

/// The steps for `len` cells of an anti-diagonal, for one pair of states.
fn cell_steps(len: usize, n1: usize, sides: [Side; 2]) -> u64 {
    /// Steps to find the sources of the two states, and to set the cells on the borders.
    const SETUP_STEPS: usize = 12;
    /// Steps for one vector, which takes up to five loads and a store. The second figure applies to a table of more
    /// than 16 MB, which no longer fits in the caches.
    const VECTOR_STEPS: [usize; 2] = [3, 10];
    (SETUP_STEPS + len.div_ceil(lanes(n1)) * VECTOR_STEPS[usize::from(bytes(n1, sides) > 1 << 24)]) as u64
}

fn cost(n1: usize, n2: usize, sides: [Side; 2]) -> u64 {
    let pairs = (sides[0].states() as u64).saturating_mul(sides[1].states() as u64) + 1;
    let mean = (n1 as u128 * n2 as u128 / (n1 + n2) as u128) as usize;
    pairs.saturating_mul((n1 + n2) as u64).saturating_mul(cell_steps(mean, n1, sides))
}

/// Fills the table, and returns the answer. `a` is not longer than `b`, and not empty.
pub(in crate::algo) fn by_table<T: Symbol>(
    a: &[T],
    b: &[T],
    sides: [Side; 2],
    budget: &mut Budget,
) -> Result<usize, Error> {
    budget.require(cost(a.len(), b.len(), sides))?;
    memory::require(bytes(a.len(), sides))?;
    budget.answered_by = "automata";
    let backwards = memory::reversed(b, budget)?;
    dispatch!(budget.level, simd => match lanes(a.len()) {
        u8::LANES => fill::<_, T, u8>(simd, a, &backwards, sides, budget),
        u16::LANES => fill::<_, T, u16>(simd, a, &backwards, sides, budget),
        _ => fill::<_, T, u32>(simd, a, &backwards, sides, budget),
    })
}

#[inline(always)]
fn fill<S: Simd, T: Symbol, L: Lane>(
    simd: S,
    a: &[T],
    b_backwards: &[T],
    sides @ [in_a, in_b]: [Side; 2],
    budget: &mut Budget,
) -> Result<usize, Error> {
    let (n1, n2, reached) = (a.len(), b_backwards.len(), L::LARGEST / 2 + 1);
    // Whole vectors are written, and what spills past the end of an anti-diagonal is never read as a cell.
    let stride = n1 + 1 + L::LANES;
    let place = |u: usize, v: usize| (u * in_b.states() + v) * stride;
    let mut table = || memory::filled(place(in_a.states(), 0), L::default(), budget);
    let (mut older, mut old, mut new) = (table()?, table()?, table()?);
    let mut equal = memory::filled(stride, L::default(), budget)?;
    for anti_diagonal in 0..=n1 + n2 {
        (older, old, new) = (old, new, older);
        // The cells are `(i, anti_diagonal - i)`. Those with `i` in `first..first + len` are not on a border of the
        // grid.
        let first = anti_diagonal.saturating_sub(n2).max(1);
        let len = (n1 + 1).min(anti_diagonal).saturating_sub(first);
        let pairs = a[first - 1..][..len].iter().zip(&b_backwards[(n2 + first - anti_diagonal).min(n2)..]);
        for (equal, (x, y)) in equal.iter_mut().zip(pairs) {
            *equal = L::truncated(if x == y { L::LARGEST } else { 0 });
        }
        let width = len.next_multiple_of(L::LANES);
        for u in 0..in_a.states() {
            budget.spend(in_b.states() as u64 * cell_steps(len, n1, sides))?;
            for v in 0..in_b.states() {
                let ([u1, u2], [v1, v2]) = (in_a.sources(u), in_b.sources(v));
                let cells = &mut new[place(u, v)..][..stride];
                let out = &mut cells[first..][..width];
                if u.is_multiple_of(2) {
                    skip(simd, out, [place(u1, v), place(u2, v)].map(|at| &old[at + first - 1..]));
                } else if v.is_multiple_of(2) {
                    skip(simd, out, [place(u, v1), place(u, v2)].map(|at| &old[at + first..]));
                } else {
                    let sources = [place(u1, v1), place(u1, v2), place(u2, v1), place(u2, v2)];
                    take(simd, out, sources.map(|at| &older[at + first - 1..]), &equal);
                }
                let border = |i, j| L::truncated(if in_a.skips_to(u, i) && in_b.skips_to(v, j) { reached } else { 0 });
                cells[0] = border(0, anti_diagonal);
                if anti_diagonal <= n1 {
                    cells[anti_diagonal] = border(anti_diagonal, 0);
                }
            }
        }
    }
    let ends = (0..in_a.states()).flat_map(|u| (0..in_b.states()).map(move |v| (u, v)));
    let best = ends.filter(|&(u, v)| in_a.accepts(u) && in_b.accepts(v)).map(|(u, v)| new[place(u, v) + n1]).max();
    Ok((best.map_or(reached, Into::into) - reached) as usize)
}

/// Fills the cells of a pair of states in which one automaton has just skipped a symbol, from their two sources.
#[inline(always)]
fn skip<S: Simd, L: Lane>(simd: S, out: &mut [L], [x, y]: [&[L]; 2]) {
    for ((out, x), y) in out.chunks_exact_mut(L::LANES).zip(x.chunks_exact(L::LANES)).zip(y.chunks_exact(L::LANES)) {
        L::Vector::from_slice(simd, x).max(L::Vector::from_slice(simd, y)).store_slice(out);
    }
}

/// Fills the cells of a pair of states in which both automata have just taken a symbol, from their four sources. A cell
/// that cannot be reached also counts up from 0, but it never gets as far as the top bit.
#[inline(always)]
fn take<S: Simd, L: Lane>(simd: S, out: &mut [L], sources: [&[L]; 4], equal: &[L]) {
    for (out, at) in out.chunks_exact_mut(L::LANES).zip((0..).step_by(L::LANES)) {
        let mut best = L::Vector::splat(simd, L::default());
        for source in sources {
            best = best.max(L::Vector::from_slice(simd, &source[at..at + L::LANES]));
        }
        ((best + L::truncated(1)) & L::Vector::from_slice(simd, &equal[at..at + L::LANES])).store_slice(out);
    }
}
