//! Many documents in one string, from which the parts that cannot be copies are cut out.
//!
//! A *piece* is a stretch of one document that is still there. The string holds the pieces in order, each followed by
//! a separator. A *run* is a stretch of `least` symbols within one piece.

use std::ops::Range;

use super::seeds::RollingHash;
use super::sorted::SEPARATOR;
use super::suffix_array::{SCAN_STEPS, jump_steps, pass};
use crate::algo::{Budget, Error, Symbol, memory};

/// The bytes for each symbol while the shared runs are found: the string, two filters and a flag.
const BYTES_PER_SYMBOL: usize = size_of::<u32>() + 2 * size_of::<u64>() / RUNS_PER_WORD + size_of::<bool>();

/// The runs that share one word of a filter, and the bits that each sets there. With these, about one run in 500 is
/// taken for a repeat by chance.
const RUNS_PER_WORD: usize = 4;
const BITS_PER_RUN: u32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// Where it starts in the string, and its length.
    pub start: u32,
    pub len: u32,
    /// The number of its document, the number of that document's name, and where the piece starts in the document.
    pub document: u32,
    pub name: u32,
    pub offset: u32,
}

impl Piece {
    pub fn places(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

#[derive(Default)]
pub(crate) struct Collection {
    /// Each symbol is one more than its code, so that none is the separator.
    pub(super) symbols: Vec<u32>,
    pub(super) pieces: Vec<Piece>,
    /// No symbol of the string is larger.
    pub(super) largest: u32,
}

impl Collection {
    /// Adds a document. Documents are numbered from 0 as they come, and two have the same name if `name` is equal.
    pub(crate) fn add<T: Symbol>(&mut self, name: u32, codes: &[T], budget: &mut Budget) -> Result<(), Error> {
        let start = self.symbols.len();
        memory::require((start + codes.len() + 1).saturating_mul(BYTES_PER_SYMBOL))?;
        self.symbols.try_reserve(codes.len() + 1)?;
        pass(0..codes.len(), SCAN_STEPS, budget, |at| {
            let symbol = Into::<u64>::into(codes[at]) as u32 + 1;
            self.largest = self.largest.max(symbol);
            self.symbols.push(symbol);
        })?;
        self.symbols.push(SEPARATOR);
        let document = self.pieces.len() as u32;
        memory::push(
            &mut self.pieces,
            Piece { start: start as u32, len: codes.len() as u32, document, name, offset: 0 },
        )
    }

    /// Keeps every run that occurs twice, and cuts out nearly all the rest.
    ///
    /// The hash of each run picks a word, and some bits in it, in each of two Bloom filters. The first filter holds the
    /// runs seen so far, and the second those that the first already had. A filter may hold a run that was never put
    /// in, but it never loses one, so chance can only leave too much of the string.
    pub(super) fn keep_repeats(&mut self, least: usize, budget: &mut Budget) -> Result<(), Error> {
        let mut filters = memory::filled(self.symbols.len() / RUNS_PER_WORD + 1, [0u64; 2], budget)?;
        let words = filters.len() as u64;
        let word_and_bits = |hash: u64| {
            // The high half of a hash picks the word. The bits come from the next best mixed, six for each.
            let bits = (1..=BITS_PER_RUN).fold(0u64, |bits, nth| bits | 1 << (hash >> (32 - 6 * nth) & 63));
            ((((hash >> 32) * words) >> 32) as usize, bits)
        };
        self.hash_runs(least, budget, |_, hash| {
            let (word, bits) = word_and_bits(hash);
            let [seen, seen_again] = &mut filters[word];
            *seen_again |= if *seen & bits == bits { bits } else { 0 };
            *seen |= bits;
        })?;
        let mut is_repeat = memory::filled(self.symbols.len(), false, budget)?;
        self.hash_runs(least, budget, |start, hash| {
            let (word, bits) = word_and_bits(hash);
            is_repeat[start] = filters[word][1] & bits == bits;
        })?;
        drop(filters);
        self.cut(&is_repeat, Keep::Inside, least, budget)
    }

    /// Hands `visit` the start and the hash of each run.
    #[inline]
    fn hash_runs(&self, least: usize, budget: &mut Budget, mut visit: impl FnMut(usize, u64)) -> Result<(), Error> {
        for piece in &self.pieces {
            budget.spend(SCAN_STEPS)?;
            let symbols = &self.symbols[piece.places()];
            if symbols.len() >= least {
                let mut rolling = RollingHash::new(symbols, least, budget)?;
                pass(0..symbols.len() - least + 1, jump_steps(self.symbols.len()), budget, |at| {
                    visit(piece.start as usize + at, rolling.next(symbols[at], symbols[at + least - 1]));
                })?;
            }
        }
        Ok(())
    }

    /// Keeps only the symbols inside the runs that start where `is_chosen`, or only those outside them. A piece that is
    /// left with fewer than `least` symbols can hold no copy, and goes too.
    pub(super) fn cut(
        &mut self,
        is_chosen: &[bool],
        keep: Keep,
        least: usize,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let mut len = 0;
        for piece in std::mem::take(&mut self.pieces) {
            let Range { start, end } = piece.places();
            let (mut kept_from, mut chosen_until) = (start, 0);
            // The separator takes part, as a symbol that is never kept.
            for (at, &starts_a_run) in (start..).zip(&is_chosen[start..=end]) {
                budget.spend(SCAN_STEPS)?;
                if starts_a_run {
                    chosen_until = at + least;
                }
                if at < end && (at < chosen_until) == (keep == Keep::Inside) {
                    continue;
                }
                let kept = at - kept_from;
                if kept >= least {
                    let offset = piece.offset + (kept_from - start) as u32;
                    memory::push(&mut self.pieces, Piece { start: len as u32, len: kept as u32, offset, ..piece })?;
                    pass(0..kept, SCAN_STEPS, budget, |nth| self.symbols[len + nth] = self.symbols[kept_from + nth])?;
                    self.symbols[len + kept] = SEPARATOR;
                    len += kept + 1;
                }
                kept_from = at + 1;
            }
        }
        self.symbols.truncate(len);
        Ok(())
    }
}

/// Which symbols [`Collection::cut`] keeps: those inside the chosen runs, or those outside them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    Inside,
    Outside,
}
