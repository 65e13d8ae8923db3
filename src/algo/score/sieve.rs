//! Turns away short rows that cannot match, from their bytes and without pricing anything.
//!
//! It follows the rules of matching on sets of positions. In ASCII, only case and the bound on pieces are
//! left unchecked. A Chinese character passes for three separators, of which the last stands for it.

use fearless_simd::{Level, Simd, dispatch};

use super::letter::Letter;
use super::term::Term;
use crate::algo::simd::{Bits, Row};

/// The start of a term matches wherever the term does, and this much of it leaves next to no rows.
const LONGEST_TERM: usize = 30;

/// Further terms are left to the rows that pass these.
const MOST_TERMS: usize = 4;

/// The first bytes of U+4000 to U+9FFF: nearly all Chinese in use, which has no case, accents or other spellings.
const HAN_LEADS: [u8; 2] = [0xE4, 0xE9];

/// The byte that a sifted row has wherever it has `letter`.
fn byte_of(letter: Letter) -> u8 {
    match letter.folded() {
        ascii @ ..0x80 => ascii as u8,
        han @ 0x4000..=0x9FFF => 0x80 | han as u8 & 0x3F,
        _ => 0xFF,
    }
}

#[derive(Clone, Copy, Default)]
struct Bytes {
    folded: [u8; LONGEST_TERM],
    len: u8,
    typos: bool,
}

/// What the sieve found of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sifted {
    NoMatch,
    Likely,
    /// The row is long, or neither ASCII nor Chinese.
    Unsuited,
}

pub(super) struct Sieve {
    /// The longest terms, longest first, and then empty ones.
    terms: [Bytes; MOST_TERMS],
    has_slash: bool,
    level: Level,
}

impl Sieve {
    pub fn new<'a>(terms: impl Iterator<Item = Term<'a>>, level: Level) -> Self {
        let mut sieve = Self { terms: Default::default(), has_slash: false, level };
        for term in terms {
            let len = term.letters.len().min(LONGEST_TERM) as u8;
            let mut bytes = Bytes { len, typos: term.typos, ..Bytes::default() };
            for (byte, letter) in bytes.folded.iter_mut().zip(term.letters) {
                *byte = byte_of(*letter);
            }
            sieve.has_slash |= bytes.folded.contains(&b'/');
            if let Some(place) = sieve.terms.iter().position(|kept| kept.len < len) {
                sieve.terms[place..].rotate_right(1);
                sieve.terms[place] = bytes;
            }
        }
        sieve
    }

    #[inline(always)]
    pub fn sift(&self, row: &[u8]) -> Sifted {
        // A row takes a few nanoseconds, so the usual CPUs are spared the general dispatch's jump table and closure.
        match self.level {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(simd) => sift_with_avx512(simd, self, row),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(simd) => sift_with_avx2(simd, self, row),
            _ => self.sift_at_any_level(row),
        }
    }

    #[inline(never)]
    fn sift_at_any_level(&self, row: &[u8]) -> Sifted {
        dispatch!(self.level, simd => self.sift_by_width(simd, row))
    }

    #[inline(always)]
    fn sift_by_width<S: Simd>(&self, simd: S, row: &[u8]) -> Sifted {
        match row.len() {
            0..=64 => self.sift_vectors::<S, 1>(simd, row),
            65..=128 => self.sift_vectors::<S, 2>(simd, row),
            129..=192 => self.sift_vectors::<S, 3>(simd, row),
            193..=256 => self.sift_vectors::<S, 4>(simd, row),
            _ => Sifted::Unsuited,
        }
    }

    #[inline(always)]
    fn sift_vectors<S: Simd, const W: usize>(&self, simd: S, bytes: &[u8]) -> Sifted {
        let written = Row::<S, W>::load(simd, bytes);
        if !written.is_ascii() && !is_ascii_or_han(&written) {
            return Sifted::Unsuited;
        }
        let mut row = written;
        row.fold_case();
        if self.has_slash {
            row.replace(b'\\', b'/');
        }
        let inner = inside_words(&written);
        for term in self.terms.iter().take_while(|term| term.len > 0) {
            if !term.matches(&row, inner) {
                return Sifted::NoMatch;
            }
        }
        Sifted::Likely
    }
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn sift_with_avx512(simd: Avx512, sieve: &Sieve, row: &[u8]) -> Sifted {
        sieve.sift_by_width(simd, row)
    }
);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn sift_with_avx2(simd: Avx2, sieve: &Sieve, row: &[u8]) -> Sifted {
        sieve.sift_by_width(simd, row)
    }
);

#[inline(always)]
fn is_ascii_or_han<S: Simd, const W: usize>(row: &Row<S, W>) -> bool {
    let (leads, tails) = (row.between(HAN_LEADS[0], HAN_LEADS[1]), row.between(0x80, 0xBF));
    let whole = leads & (tails & tails.retreated()).retreated();
    (row.between(0x80, 0xFF) & !(whole | (whole | whole.advanced()).advanced())).is_empty()
}

/// The positions that start no word.
#[inline(always)]
fn inside_words<S: Simd, const W: usize>(row: &Row<S, W>) -> Bits<W> {
    let (lower, upper, digit) = (row.between(b'a', b'z'), row.between(b'A', b'Z'), row.between(b'0', b'9'));
    lower & (lower | upper).advanced() | upper & upper.advanced() & !lower.retreated() | digit & digit.advanced()
}

impl Bytes {
    /// Two swapped letters need no case of their own: the term also matches with one of them taken for extra.
    #[inline(always)]
    fn matches<S: Simd, const W: usize>(&self, row: &Row<S, W>, inner: Bits<W>) -> bool {
        let typos = if self.typos { Bits::ALL } else { Bits::NONE };
        // Where the next letter may lie: by the rules alone, and by the term's one liberty or after it.
        let (mut strict, mut free) = (!inner, Bits::ALL);
        let mut placed = Bits::NONE;
        for (index, &byte) in self.folded.iter().take(self.len.into()).enumerate() {
            let (equal, wrong) = (row.positions(byte), strict & typos);
            let freely = equal & free | wrong;
            if freely.is_empty() {
                // The last letter may be an extra one, past the end of the row.
                return index + 1 == usize::from(self.len) && !(placed & typos).is_empty();
            }
            placed = equal & strict;
            let later = placed.after_first();
            strict = later & !inner | placed.carried_through(inner);
            free = freely.after_first() & !inner | freely.carried_through(inner) | later | wrong;
        }
        true
    }
}
