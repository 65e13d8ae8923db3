//! One symbol of the pattern against 64 diagonals at once.

use fearless_simd::prelude::*;

use super::query::Query;
use crate::algo::Symbol;

/// The diagonals of one comparison: the bits of a word.
pub(super) const WORD: usize = u64::BITS as usize;

pub(super) struct Comparer<'a, T> {
    /// At least [`WORD`] symbols.
    text: &'a [T],
    pat: &'a [T],
    symbols_are_sets: bool,
}

impl<'a, T: Symbol> Comparer<'a, T> {
    /// The steps of one call of [`Self::matches`]: one for each vector, and one to put the bits in place.
    pub const STEPS: u64 = (WORD / T::LANES) as u64 + 1;

    /// A text too short to load whole vectors from is copied to `padded`.
    #[inline(always)]
    pub fn new(Query { mut text, pat, rules, .. }: Query<'a, T>, padded: &'a mut [T; WORD]) -> Self {
        if text.len() < WORD {
            padded[..text.len()].copy_from_slice(text);
            text = padded;
        }
        Self { text, pat, symbols_are_sets: rules.symbols_are_sets }
    }

    /// Bit `i` says whether `pat[j]` matches on the diagonal `first + i`. Bits past the end of the text mean nothing.
    #[inline(always)]
    pub fn matches<S: Simd>(&self, simd: S, j: usize, first: usize) -> u64 {
        // The last load steps back to stay inside the text.
        let from = (first + j).min(self.text.len() - WORD);
        let symbols = &self.text[from..from + WORD];
        // A symbol is a subset of the pattern's if adding the pattern's members to it leaves just the pattern's.
        let wanted = T::Vector::splat(simd, self.pat[j]);
        let added = T::Vector::splat(simd, if self.symbols_are_sets { self.pat[j] } else { T::default() });
        let mut bits = 0;
        for vector in 0..WORD / T::LANES {
            let found = T::Vector::from_slice(simd, &symbols[vector * T::LANES..][..T::LANES]);
            bits |= (found | added).simd_eq(wanted).to_bitmask() << (vector * T::LANES);
        }
        bits >> (first + j - from)
    }
}
