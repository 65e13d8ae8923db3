//! The two passes: SegE for `f <= 2` in `O(n + m)` time and `O(m)` space, which is Theorem 4 of the paper.
//!
//! `n` and `m` are the lengths of the text and the pattern. The bound holds however repetitive they are.
//!
//! The second segment can always be extended to the longest suffix of the pattern that ends where it does, since that
//! only shortens the first. So a forward pass finds the earliest end of each prefix of the pattern. A backward pass
//! then finds, for each position of the text, the longest suffix of the pattern that ends there, and checks whether the
//! remaining prefix can end before that suffix starts.
//!
//! The paper finds prefixes and suffixes with the Knuth-Morris-Pratt automaton. This file uses the Z algorithm.

use super::query::{Found, Goal, Query};
use crate::algo::{Budget, Error, Symbol, memory};

/// Steps for one position in one pass: reading an earlier result, and a comparison or two that are hard to predict.
const STEPS_PER_SYMBOL: u64 = 3;

/// Steps to extend a match by one more symbol.
const EXTEND_STEPS: u64 = 1;

/// About the steps that [`solve`] takes.
pub(super) fn cost<T>(query: Query<T>) -> u64 {
    2 * STEPS_PER_SYMBOL * (query.text.len() + query.pat.len()) as u64
}

/// Answers `query` as if its `f` were at most 2.
pub(in crate::algo) fn solve<T: Symbol>(
    query: Query<T>,
    goal: Goal,
    budget: &mut Budget,
) -> Result<Option<Found>, Error> {
    debug_assert!(query.is_plain());
    budget.answered_by = "two passes";
    let Query { text, pat, f, .. } = query;
    let (n, m) = (text.len(), pat.len());
    memory::require(m.saturating_mul(2 * size_of::<usize>()))?;
    // `first_ends[len]` is the earliest end of the prefix of `len` symbols, for each prefix that occurs in the text.
    let mut first_ends = memory::with_capacity(m + 1)?;
    first_ends.push(0);
    let note_prefixes = |start, len| first_ends.extend((first_ends.len()..=len).map(|prefix| start + prefix));
    common_prefixes(m, |j| pat[j], n, |i| text[i], note_prefixes, budget)?;
    let whole = first_ends.get(m).map(|&end| Found { segments: 1, end });
    if f == 1 || (whole.is_some() && goal == Goal::Fewest) {
        return Ok(whole);
    }
    let mut best = whole;
    let note_suffix = |from_end, len| {
        let end = n - from_end;
        if first_ends.get(m - len).is_some_and(|&first| first + len <= end) && best.is_none_or(|best| end < best.end) {
            best = Some(Found { segments: 2, end });
        }
    };
    common_prefixes(m, |j| pat[m - 1 - j], n, |i| text[n - 1 - i], note_suffix, budget)?;
    Ok(best)
}

/// The Z algorithm. Calls `visit` with each position of the text in order, and with the length of the longest prefix of
/// the pattern that starts there.
fn common_prefixes<T: Symbol>(
    m: usize,
    pat: impl Fn(usize) -> T,
    n: usize,
    text: impl Fn(usize) -> T,
    mut visit: impl FnMut(usize, usize),
    budget: &mut Budget,
) -> Result<(), Error> {
    let mut self_overlaps = memory::filled(m, m, budget)?;
    let mut furthest = FurthestMatch::default();
    for start in 1..m {
        self_overlaps[start] = furthest.prefix_len(
            start,
            &self_overlaps,
            |len| start + len < m && pat(len) == pat(start + len),
            budget,
        )?;
    }
    let mut furthest = FurthestMatch::default();
    for start in 0..n {
        let equal = |len| len < m && start + len < n && pat(len) == text(start + len);
        visit(start, furthest.prefix_len(start, &self_overlaps, equal, budget)?);
    }
    Ok(())
}

/// Of the substrings seen so far that equal a prefix of the pattern, the one that ends last. It is also called the
/// Z-box.
#[derive(Default)]
struct FurthestMatch {
    start: usize,
    end: usize,
}

impl FurthestMatch {
    /// The length of the longest prefix of the pattern at `start`. `self_overlaps` holds those lengths for the
    /// positions of the pattern itself, and `equal(len)` says whether the match goes on after `len` symbols.
    #[inline(always)]
    fn prefix_len(
        &mut self,
        start: usize,
        self_overlaps: &[usize],
        equal: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Result<usize, Error> {
        budget.spend(STEPS_PER_SYMBOL)?;
        let mut len = self.end.saturating_sub(start);
        if len > 0 && self_overlaps[start - self.start] < len {
            return Ok(self_overlaps[start - self.start]);
        }
        while equal(len) {
            len += 1;
            budget.spend(EXTEND_STEPS)?;
        }
        *self = Self { start, end: start + len };
        Ok(len)
    }
}
