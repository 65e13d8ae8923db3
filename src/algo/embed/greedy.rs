//! The plain subsequence walk, which takes each symbol as early as it can.

use fearless_simd::{Simd, dispatch};

use super::query::Found;
use crate::algo::{Budget, Error, Symbol, simd};

/// One segment: setting up the search for its first symbol, and the branch that ends it.
const SEGMENT_STEPS: u64 = 14;

/// The embedding that ends first with no bound on segments, or `None` if `pat` is not a subsequence.
///
/// It reads no further than that end. Its segments are an upper bound on the fewest.
pub(in crate::algo) fn embed<T: Symbol>(text: &[T], pat: &[T], budget: &mut Budget) -> Result<Option<Found>, Error> {
    budget.answered_by = "greedy";
    dispatch!(budget.level, simd => walk(simd, text, pat, budget))
}

#[inline(always)]
fn walk<S: Simd, T: Symbol>(simd: S, text: &[T], mut pat: &[T], budget: &mut Budget) -> Result<Option<Found>, Error> {
    let mut found = Found { segments: 0, end: 0 };
    while let Some(&symbol) = pat.first() {
        budget.spend(SEGMENT_STEPS)?;
        let Some(start) = simd::find_symbol(simd, text, found.end, symbol, budget)? else { return Ok(None) };
        let len = simd::common_prefix(simd, pat, &text[start..], budget)?;
        found = Found { segments: found.segments + 1, end: start + len };
        pat = &pat[len..];
    }
    Ok(Some(found))
}
