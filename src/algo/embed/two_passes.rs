//! One or two segments in linear time and `O(m)` space, however repetitive the input.
//!
//! This is the paper's theorem for `f = 2`, with the Z algorithm in place of KMP. A forward pass finds where each
//! prefix of the pattern first ends. A backward pass finds the longest suffix of the pattern that ends at each place,
//! and asks whether the prefix that it leaves is over by then.

use super::query::{Found, Goal, Query};
use crate::algo::{Budget, Error, Symbol, memory};

/// One place of one pass: a look at an earlier answer, and a comparison or two whose outcome is hard to predict.
const STEPS_PER_SYMBOL: u64 = 3;

/// About the steps that [`solve`] takes.
pub(super) fn cost<T>(query: Query<T>) -> u64 {
    2 * STEPS_PER_SYMBOL * (query.text.len() + query.pat.len()) as u64
}

/// Answers `query` with its `f` cut down to 2.
pub(in crate::algo) fn solve<T: Symbol>(
    query: Query<T>,
    goal: Goal,
    budget: &mut Budget,
) -> Result<Option<Found>, Error> {
    debug_assert!(query.is_plain());
    budget.answered_by = "two passes";
    let Query { text, pat, f, .. } = query;
    let (n, m) = (text.len(), pat.len());
    memory::require(2 * size_of::<usize>() * m)?;
    // The first end of each prefix that occurs, by its length.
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

/// Calls `visit` with each start in the text, in order, and the length of the pattern's prefix that stands there.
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

/// The stretch that reaches furthest among those known to equal a prefix of the pattern.
#[derive(Default)]
struct FurthestMatch {
    start: usize,
    end: usize,
}

impl FurthestMatch {
    /// The length of the prefix at `start`. `self_overlaps` holds the same for the pattern against itself.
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
            budget.spend(1)?;
        }
        *self = Self { start, end: start + len };
        Ok(len)
    }
}
