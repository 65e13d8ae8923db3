//! The greedy walk: the ordinary test for a subsequence, in `O(n)` time.
//!
//! It lays each symbol of the pattern on its first occurrence after the symbol before. That finds an embedding if there
//! is any, and the one that ends first, but not always the one with the fewest segments.

use fearless_simd::{Simd, dispatch};

use super::query::Found;
use crate::algo::{Budget, Error, Symbol, simd};

/// Steps for one segment: setting up the search for its first symbol, and the mispredicted branch at its end.
const SEGMENT_STEPS: u64 = 14;

/// The embedding that ends first when any number of segments is allowed, or `None` if `pat` is not a subsequence.
///
/// The text after that end is not read. The number of segments is an upper bound on the fewest.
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
