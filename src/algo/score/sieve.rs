//! Turns away short rows that cannot match, from their bytes and without pricing anything.
//!
//! A row is loaded into vector registers, and comparisons turn it into sets of positions, with a bit for each byte. The
//! rules of matching are then followed on those sets, a letter of the term at a time, as in the Shift-And algorithm.
//!
//! The sieve takes rows of ASCII and of Chinese. It does not decode a Chinese character, but treats its three bytes as
//! three separators, and looks for the last of them. That can only let more rows through.

use std::ops::BitAnd;

use fearless_simd::{Level, Simd, dispatch};

use super::prices::TYPO;
use super::term::{SHORTEST_WORDS, Term, TypedLetter};
use super::terms::Terms;
use crate::algo::simd::{Bits, Row};

/// Only this many letters of a term are sifted. A row that matches the term also matches its start, and a
/// start this long already rejects nearly every other row.
const LONGEST_TERM: usize = 30;

/// Only this many terms are sifted, so that [`Sifted`] has room for each. Further ones are left to the pricing.
const MOST_TERMS: usize = 16;

/// The first bytes of U+4000 to U+9FFF: nearly all Chinese in use, which has no case, accents or other spellings.
const HAN_LEADS: [u8; 2] = [0xE4, 0xE9];

/// The byte that a sifted row has wherever it has this letter. No such row has the byte 0xFF.
fn byte_of(typed: &TypedLetter) -> u8 {
    match typed.plainest() {
        ascii @ ..0x80 => ascii as u8,
        han @ 0x4000..=0x9FFF => 0x80 | han as u8 & 0x3F,
        _ => 0xFF,
    }
}

/// What the sieve has ruled out, with [`Self::BITS`] bits for each term. A term is named by its index in `Terms::all`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sifted(u64);

impl Sifted {
    /// Every term is ruled out.
    pub const NO_MATCH: Self = Self(u64::MAX);
    /// Nothing is ruled out, because the row is long, or is neither ASCII nor Chinese.
    pub const UNSUITED: Self = Self(0);
    /// The row has been sifted. This is the bit above those of the terms.
    const SUITED: u64 = 1 << (Self::BITS * MOST_TERMS);

    /// The term does not lie in pieces; it is no misspelt word; it has no placement in pieces that is close.
    const PIECES: u64 = 1;
    const MISSPELLING: u64 = 2;
    const CLOSE_PIECES: u64 = 4;
    const BITS: usize = 3;
    const WHOLE_TERM: u64 = (1 << Self::BITS) - 1;

    #[inline(always)]
    fn of(self, term: usize) -> u64 {
        if term < MOST_TERMS { self.0 >> (Self::BITS * term) & Self::WHOLE_TERM } else { 0 }
    }

    #[inline(always)]
    pub(super) fn allows_pieces(self, term: usize) -> bool {
        self.of(term) & Self::PIECES == 0
    }

    #[inline(always)]
    pub(super) fn allows_misspelling(self, term: usize) -> bool {
        self.of(term) & Self::MISSPELLING == 0
    }

    #[inline(always)]
    pub(super) fn allows_close_pieces(self, term: usize) -> bool {
        self.of(term) & Self::CLOSE_PIECES == 0
    }

    #[inline(always)]
    pub(super) fn allows(self, term: usize) -> bool {
        self.of(term) != Self::WHOLE_TERM
    }
}

/// What is ruled out in both of two fields.
impl BitAnd for Sifted {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// A term as the sieve sees it.
#[derive(Clone, Copy, Default)]
struct Bytes {
    folded: [u8; LONGEST_TERM],
    len: u8,
    is_whole: bool,
    typo_in_pieces: bool,
    most_typos: u8,
    /// Whether [`Self::may_be_close`] can tell anything of it.
    is_short_ascii: bool,
    /// Its index in `Terms::all`.
    index: u8,
    /// The bits of `Sifted` that are set once the row is known not to hold this term's reading.
    reading: u64,
    /// If those are all set, and these too, the row holds no reading of the typed term.
    other_readings: u64,
}

pub(super) struct Sieve {
    /// The first `len` are in the order in which they are tried. That puts long terms first, which fail most often.
    terms: [Bytes; MOST_TERMS],
    len: usize,
    /// The bits of `Sifted` that are set once all the terms of the query are ruled out.
    all_terms: u64,
    has_slash: bool,
    level: Level,
}

impl Sieve {
    pub fn new(terms: &Terms, level: Level) -> Self {
        /// This is used for the bits of a reading that is not sifted. Only `Sifted::NO_MATCH` has it, so such a reading
        /// is never taken to be ruled out.
        const UNSIFTED: u64 = 1 << 63;
        let bits = |terms: std::ops::Range<usize>| match terms.end {
            end if terms.is_empty() || end > MOST_TERMS => UNSIFTED,
            end => (1 << (Sifted::BITS * end)) - (1 << (Sifted::BITS * terms.start)),
        };
        let all_terms = bits(0..terms.all.len());
        let mut sieve = Self { terms: Default::default(), len: 0, all_terms, has_slash: false, level };
        for readings in terms.typed().take(MOST_TERMS) {
            let all_readings = readings.iter().fold(0, |all, reading| all | bits(reading.terms.clone()));
            for reading in readings.iter().filter(|reading| reading.terms.end <= MOST_TERMS) {
                for index in reading.terms.clone() {
                    let (own, term) = (bits(reading.terms.clone()), &terms.all[index]);
                    let bytes = Bytes { reading: own, other_readings: all_readings & !own, ..Bytes::new(term, index) };
                    sieve.has_slash |= bytes.folded.contains(&b'/');
                    sieve.terms[sieve.len] = bytes;
                    sieve.len += 1;
                }
            }
        }
        sieve.terms[..sieve.len].sort_unstable_by_key(|term| (term.other_readings != 0, !term.len, term.index));
        sieve
    }

    /// With `is_whole_row`, the bytes must hold every typed term. Otherwise they are one field, and must hold any term.
    #[inline(always)]
    pub fn sift(&self, row: &[u8], is_whole_row: bool) -> Sifted {
        // A row takes a few nanoseconds, so the usual CPUs are spared the general dispatch's jump table and closure.
        match self.level {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(simd) => sift_with_avx512(simd, self, row, is_whole_row),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(simd) => sift_with_avx2(simd, self, row, is_whole_row),
            _ => self.sift_at_any_level(row, is_whole_row),
        }
    }

    #[inline(never)]
    fn sift_at_any_level(&self, row: &[u8], is_whole_row: bool) -> Sifted {
        dispatch!(self.level, simd => self.sift_by_width(simd, row, is_whole_row))
    }

    #[inline(always)]
    fn sift_by_width<S: Simd>(&self, simd: S, row: &[u8], is_whole_row: bool) -> Sifted {
        match row.len() {
            0..=64 => self.sift_vectors::<S, 1>(simd, row, is_whole_row),
            65..=128 => self.sift_vectors::<S, 2>(simd, row, is_whole_row),
            129..=192 => self.sift_vectors::<S, 3>(simd, row, is_whole_row),
            193..=256 => self.sift_vectors::<S, 4>(simd, row, is_whole_row),
            _ => Sifted::UNSUITED,
        }
    }

    /// Sifts a row that takes `W` vectors of 64 bytes.
    #[inline(always)]
    fn sift_vectors<S: Simd, const W: usize>(&self, simd: S, bytes: &[u8], is_whole_row: bool) -> Sifted {
        let written = Row::<S, W>::load(simd, bytes);
        if !written.is_ascii() && !is_ascii_or_han(&written) {
            return Sifted::UNSUITED;
        }
        let mut row = written;
        row.fold_case();
        if self.has_slash {
            row.replace(b'\\', b'/');
        }
        let (inner, mut ruled_out) = (inside_words(&written), Sifted::SUITED);
        let terms = &self.terms[..self.len];
        for term in terms {
            if is_whole_row && ruled_out & term.reading == term.reading || term.lies_in_pieces(&row, inner) {
                continue;
            }
            let is_misspelt = term.is_misspelt(&row, inner);
            ruled_out |= term.bits(Sifted::WHOLE_TERM & !if is_misspelt { Sifted::MISSPELLING } else { 0 });
            if is_whole_row && !is_misspelt {
                if ruled_out & term.other_readings == term.other_readings {
                    return Sifted::NO_MATCH;
                }
                ruled_out |= term.reading;
            }
        }
        // The row will be priced. Whatever more is ruled out for a term that lies in pieces saves work there.
        for term in terms {
            if ruled_out & term.bits(Sifted::PIECES) == 0 {
                ruled_out |= if term.may_be_close(&row, inner) { 0 } else { term.bits(Sifted::CLOSE_PIECES) };
                ruled_out |= if term.is_misspelt(&row, inner) { 0 } else { term.bits(Sifted::MISSPELLING) };
            }
        }
        if !is_whole_row && ruled_out & self.all_terms == self.all_terms { Sifted::NO_MATCH } else { Sifted(ruled_out) }
    }
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn sift_with_avx512(simd: Avx512, sieve: &Sieve, row: &[u8], is_whole_row: bool) -> Sifted {
        sieve.sift_by_width(simd, row, is_whole_row)
    }
);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn sift_with_avx2(simd: Avx2, sieve: &Sieve, row: &[u8], is_whole_row: bool) -> Sifted {
        sieve.sift_by_width(simd, row, is_whole_row)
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
    fn new(term: &Term, index: usize) -> Self {
        let mut bytes = Self {
            len: term.letters.len().min(LONGEST_TERM) as u8,
            is_whole: term.letters.len() <= LONGEST_TERM,
            typo_in_pieces: term.typo_in_pieces,
            most_typos: term.most_typos as u8,
            is_short_ascii: term.allowance() < TYPO && term.letters.iter().all(|typed| byte_of(typed).is_ascii()),
            index: index as u8,
            ..Self::default()
        };
        bytes.folded.iter_mut().zip(&term.letters).for_each(|(byte, typed)| *byte = byte_of(typed));
        bytes
    }

    /// These bits of a term, moved to where [`Sifted`] has them for this one.
    #[inline(always)]
    fn bits(&self, bits: u64) -> u64 {
        bits << (Sifted::BITS * usize::from(self.index))
    }

    /// On ASCII this is exact, but for case and the bound on pieces. `inner` are the positions that start no word.
    ///
    /// Two swapped letters need no case of their own: the term also matches with one of them taken for extra.
    #[inline(always)]
    fn lies_in_pieces<S: Simd, const W: usize>(&self, row: &Row<S, W>, inner: Bits<W>) -> bool {
        let typos = if self.typo_in_pieces { Bits::ALL } else { Bits::NONE };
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

    /// Returns false only if the term has no close placement in pieces. That saves pricing most rows a second time.
    ///
    /// A short term cannot afford a typo, nor anything else after beginning in the middle of a word. So it must lie in
    /// one piece, or begin at a word and never jump far.
    #[inline(always)]
    fn may_be_close<S: Simd, const W: usize>(&self, row: &Row<S, W>, inner: Bits<W>) -> bool {
        if !self.is_short_ascii {
            return true;
        }
        let letters = &self.folded[..self.len.into()];
        let mut in_one_piece = row.positions(letters[0]);
        let mut placed = in_one_piece & !inner;
        // A jump may pass anything but the start of a word of four letters or more. It may also land on the name.
        let passable = inner | !followed_by(inner.retreated(), 1, 3);
        let slashes = (row.positions(b'/') | row.positions(b'\\')) & row.between(0, u8::MAX).retreated();
        let before_name = slashes.last();
        for &byte in &letters[1..] {
            let (equal, from) = (row.positions(byte), placed | placed.after_first() & before_name);
            let passed = from | from.carried_through(passable);
            placed = equal & (passed.advanced() & !inner | placed.carried_through(inner));
            in_one_piece = equal & in_one_piece.advanced();
        }
        !(placed | in_one_piece).is_empty()
    }

    /// Returns false only if the term is no misspelling of any word of the row.
    #[inline(always)]
    fn is_misspelt<S: Simd, const W: usize>(&self, row: &Row<S, W>, inner: Bits<W>) -> bool {
        let (len, typos) = (usize::from(self.len), usize::from(self.most_typos));
        if typos == 0 {
            return false;
        }
        // Most rows have no word of about the right length, and of the rest most have none with the right first letter.
        let shortest = (len - typos).max(SHORTEST_WORDS[0]);
        let long_enough = followed_by(inner.retreated(), 1, shortest - 1);
        let mut starts = long_enough & !inner;
        if starts.is_empty() {
            return false;
        }
        if self.is_whole {
            starts = starts & !followed_by(long_enough, shortest - 1, len + typos);
        }
        let eased = if typos == 3 { starts & row.positions(self.folded[0]) } else { Bits::NONE };
        match typos {
            _ if starts.is_empty() => false,
            1 => self.is_within::<S, W, 2>(row, inner, starts, starts),
            _ if eased.is_empty() => {
                self.may_have_two_typos(row, inner, starts) && self.is_within::<S, W, 3>(row, inner, starts, starts)
            }
            _ => self.is_within::<S, W, 4>(row, inner, starts, eased),
        }
    }

    /// A quick test that a word with two typos passes. It begins with the term's first two letters, or ends with the
    /// last two, or else has one typo at each end, and then holds the middle of the term unchanged.
    #[inline(always)]
    fn may_have_two_typos<S: Simd, const W: usize>(&self, row: &Row<S, W>, inner: Bits<W>, starts: Bits<W>) -> bool {
        /// A typo that touches two letters at an end may be a swap, which reaches a third.
        const END: usize = 3;
        let len = usize::from(self.len);
        if len < 2 * END + 2 || !self.is_whole {
            return true;
        }
        let mut middle = self.pair(row, END);
        if len > 2 * END + 2 {
            middle = middle & row.positions(self.folded[END + 2]).retreated_by(2);
        }
        !(self.pair(row, 0) & starts | self.pair(row, len - 2) & !inner.retreated_by(2) | middle).is_empty()
    }

    /// Where the row has the term's letter `at`, with the next letter after it.
    #[inline(always)]
    fn pair<S: Simd, const W: usize>(&self, row: &Row<S, W>, at: usize) -> Bits<W> {
        row.positions(self.folded[at]) & row.positions(self.folded[at + 1]).retreated()
    }

    /// Whether a word at one of `starts` is the term with at least one typo and fewer than `LAYERS`. Only the words at `eased` may have
    /// the most. This is Wu and Manber's automaton for edit distance, with bits for the positions of the text.
    #[inline(always)]
    fn is_within<S: Simd, const W: usize, const LAYERS: usize>(
        &self,
        row: &Row<S, W>,
        inner: Bits<W>,
        starts: Bits<W>,
        eased: Bits<W>,
    ) -> bool {
        // For each count of typos: where the letters so far can end, and where the next one would then lie. A word
        // that may not have the most typos begins as if it had one already.
        let (mut last, mut next) = ([Bits::NONE; LAYERS], [starts; LAYERS]);
        next[0] = eased;
        for typos in 1..LAYERS {
            last[typos] = next[typos - 1];
            next[typos] = starts | last[typos].advanced() & inner;
        }
        // Where the latest letter is, and for each count where it lies one place early, as after half a swap.
        let (mut before, mut earlier) = (Bits::NONE, [Bits::NONE; LAYERS]);
        for (index, &byte) in self.folded.iter().take(self.len.into()).enumerate() {
            let (equal, old_last, old_next) = (row.positions(byte), last, next);
            last[0] = old_next[0] & equal;
            next[0] = last[0].advanced() & inner;
            for typos in 1..LAYERS {
                let (wrong, extra, missing) = (old_next[typos - 1], old_last[typos - 1], next[typos - 1]);
                let swapped = (earlier[typos - 1] & equal).advanced() & before;
                last[typos] = old_next[typos] & equal | wrong | extra | missing | swapped;
                next[typos] = last[typos].advanced() & inner;
                if index < typos {
                    // All the letters so far may be extra ones.
                    next[typos] = next[typos] | if index + 1 == typos { eased } else { starts };
                }
            }
            if index + 1 >= LAYERS && last[LAYERS - 1].is_empty() {
                return false;
            }
            (before, earlier) = (equal, old_next);
        }
        !self.is_whole || !(last[LAYERS - 1] & !last[0] & !inner.retreated()).is_empty()
    }
}

/// Of the positions that `known` further letters of the same word follow, those that `wanted` do.
#[inline(always)]
fn followed_by<const W: usize>(mut positions: Bits<W>, mut known: usize, wanted: usize) -> Bits<W> {
    while known < wanted {
        let more = known.min(wanted - known);
        (positions, known) = (positions & positions.retreated_by(more as u32), known + more);
    }
    positions
}
