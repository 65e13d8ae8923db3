//! Compares one symbol of the pattern with the text on 64 diagonals at once, for the masks and the planes.

use fearless_simd::prelude::*;

use super::query::Query;
use crate::algo::Symbol;

/// The diagonals in one comparison, which is the number of bits in a word.
pub(super) const WORD: usize = u64::BITS as usize;

pub(super) struct Comparer<'a, T> {
    /// The text, padded if necessary to at least [`WORD`] symbols.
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
        // Near the end of the text the load starts earlier, so that it stays inside the text, and the bits are shifted.
        let from = (first + j).min(self.text.len() - WORD);
        let symbols = &self.text[from..from + WORD];
        // A set is a subset of the pattern's symbol exactly if the union of the two equals the pattern's symbol.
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
