//! The row matcher: embedding in a text of at most 256 bytes, by a bit-parallel algorithm in `O(f m)` word operations.
//!
//! It serves a `WHERE` clause over a table of names or paths, so the text is called a *row* here, and nothing is
//! allocated. A set of positions in the row is a bit mask. Let `M[c]` be the positions of the byte `c`, and `R[h][j]`
//! the positions at which `pat[..=j]` can end in at most `h` segments. Then `pat[j]` either continues a segment or
//! starts a new one after a gap:
//!
//! ```text
//! R[h][j] = M[pat[j]] & (R[h][j-1] << 1 | the positions after the first of R[h-1][j-1])
//! ```

use fearless_simd::{Level, Simd, dispatch};

use crate::algo::Symbol;
use crate::algo::simd::{self, Bits, Row};

/// The longest row, which fills four vectors.
const LONGEST_ROW: usize = 256;

/// The values of `h` that are tried first. Their masks fit in registers, and most queries allow no more segments.
const FEW_SEGMENTS: usize = 3;

/// The most segments and the longest pattern that the row matcher answers. Beyond them the sweeps are faster.
const MANY_SEGMENTS: usize = 12;
pub(super) const LONGEST_PATTERN: usize = 32;

/// The bytes that are common in names and paths, with the most common first. The order affects only the speed.
const COMMON: &[u8] = b"et/asoirnlc-.dupm_ 01hgfb2yvwkjxqz";

/// Which rows a [`RowMatcher`] answers, and how it reads them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowKind {
    /// Any bytes, as they are.
    Bytes,
    /// ASCII rows only, as they are.
    Ascii,
    /// ASCII rows only, with `A`-`Z` read as `a`-`z`.
    AsciiFolded,
}

/// What a [`RowMatcher`] finds out about a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RowVerdict {
    /// Another method must answer. The row is too long or not of the matcher's kind, or the pattern is too long and its
    /// start does embed, or more than `MANY_SEGMENTS` segments are needed.
    #[default]
    Undecided,
    /// The pattern does not embed with `f` segments.
    NoMatch,
    /// The fewest segments, which are at most `f`.
    Segments(usize),
}

/// Whether the strings are bytes, and short enough for a [`RowMatcher`].
pub(super) fn takes<T: Symbol>(text: &[T], pat: &[T]) -> bool {
    T::as_bytes(text).is_some() && text.len() <= LONGEST_ROW && pat.len() <= LONGEST_PATTERN
}

/// Calls a kernel with the number of vectors that the row fills, or returns the default value if the row is too long.
macro_rules! by_width {
    ($matcher:ident.$kernel:ident($simd:ident, $row:ident $(, $rest:ident)*)) => {
        match $row.len() {
            0..=64 => $matcher.$kernel::<_, 1>($simd, $row $(, $rest)*),
            65..=128 => $matcher.$kernel::<_, 2>($simd, $row $(, $rest)*),
            129..=192 => $matcher.$kernel::<_, 3>($simd, $row $(, $rest)*),
            193..=LONGEST_ROW => $matcher.$kernel::<_, 4>($simd, $row $(, $rest)*),
            _ => Default::default(),
        }
    };
}

/// A pattern that has been prepared for matching against rows.
pub(crate) struct RowMatcher {
    pat: [u8; LONGEST_PATTERN],
    len: usize,
    /// Whether `pat` holds only the start of a longer pattern. The matcher can then reject a row, but not accept one.
    is_truncated: bool,
    /// The pattern's two rarest bytes, in the pattern's order. Most rows are rejected for lacking them in that order.
    rare_pair: Option<[u8; 2]>,
    kind: RowKind,
    level: Level,
}

/// What the test for a subsequence found.
#[derive(Default)]
enum Walk {
    /// The row is too long, or of another kind.
    #[default]
    Unsuited,
    /// The pattern is not a subsequence of the row.
    Absent,
    /// It occurs in one piece.
    Whole,
    /// It needs two segments or more.
    Scattered,
}

impl RowMatcher {
    /// A matcher for many rows. `None` if the pattern is empty.
    pub(crate) fn new(pat: &[u8], kind: RowKind) -> Option<Self> {
        (!pat.is_empty()).then(|| Self::once(simd::level(), pat, kind).with_rare_pair())
    }

    /// A matcher for a single row, which does not spend time on finding the rarest bytes. `pat` must not be empty.
    #[inline]
    pub(in crate::algo) fn once(level: Level, pat: &[u8], kind: RowKind) -> Self {
        debug_assert!(!pat.is_empty());
        let len = pat.len().min(LONGEST_PATTERN);
        let mut matcher =
            Self { pat: [0; LONGEST_PATTERN], len, is_truncated: len < pat.len(), rare_pair: None, kind, level };
        matcher.pat[..len].copy_from_slice(&pat[..len]);
        matcher
    }

    pub(in crate::algo) fn with_rare_pair(self) -> Self {
        let rarity = |&at: &usize| COMMON.iter().position(|&byte| byte == self.pat[at]).unwrap_or(COMMON.len());
        let first = (0..self.len).max_by_key(rarity).unwrap_or(0);
        let second = (0..self.len).filter(|&at| at != first).max_by_key(rarity);
        Self { rare_pair: second.map(|second| [self.pat[first.min(second)], self.pat[first.max(second)]]), ..self }
    }

    /// Whether the pattern embeds in `row` with at most `f` segments, and if so with how few. `f` must be at least 1.
    #[inline(always)]
    pub(crate) fn verdict(&self, row: &[u8], f: usize) -> RowVerdict {
        debug_assert!(f > 0);
        // A row takes only a few nanoseconds, so the common instruction sets bypass the jump table and the closure of
        // the general dispatch.
        match self.level {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(simd) => answer_with_avx512(simd, self, row, f),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(simd) => answer_with_avx2(simd, self, row, f),
            _ => self.answer_at_any_level(row, f),
        }
    }

    #[inline(never)]
    fn answer_at_any_level(&self, row: &[u8], f: usize) -> RowVerdict {
        dispatch!(self.level, simd => self.answer(simd, row, f))
    }

    #[inline(always)]
    fn answer<S: Simd>(&self, simd: S, row: &[u8], f: usize) -> RowVerdict {
        // Nearly every row is settled by `walk`. Counting segments is a separate function, which keeps this code small.
        match by_width!(self.walk(simd, row)) {
            Walk::Absent => RowVerdict::NoMatch,
            Walk::Whole if !self.is_truncated => RowVerdict::Segments(1),
            Walk::Scattered => self.scattered(row, f),
            _ => RowVerdict::Undecided,
        }
    }

    /// Tests whether the pattern is a subsequence of the row, which most rows fail after a few bytes. The same loop
    /// finds out whether the pattern occurs in one piece.
    #[inline(always)]
    fn walk<S: Simd, const W: usize>(&self, simd: S, row: &[u8]) -> Walk {
        let mut row = Row::<S, W>::load(simd, row);
        if self.kind != RowKind::Bytes {
            if !row.is_ascii() {
                return Walk::Unsuited;
            }
            if self.kind == RowKind::AsciiFolded {
                row.fold_case();
            }
        }
        if let Some([first, second]) = self.rare_pair
            && (row.positions(first).after_first() & row.positions(second)).is_empty()
        {
            return Walk::Absent;
        }
        let (mut free, mut adjacent, mut whole) = (Bits::ALL, Bits::ALL, Bits::ALL);
        for &byte in self.pat.iter().take(self.len) {
            let ends = row.positions(byte) & free;
            if ends.is_empty() {
                return Walk::Absent;
            }
            whole = ends & adjacent;
            (free, adjacent) = (ends.after_first(), whole.advanced());
        }
        if whole.is_empty() { Walk::Scattered } else { Walk::Whole }
    }

    #[inline(never)]
    fn scattered(&self, row: &[u8], f: usize) -> RowVerdict {
        match f {
            1 => RowVerdict::NoMatch,
            _ if self.is_truncated => RowVerdict::Undecided,
            _ => dispatch!(self.level, simd => by_width!(self.count(simd, row, f))),
        }
    }

    #[inline(always)]
    fn count<S: Simd, const W: usize>(&self, simd: S, row: &[u8], f: usize) -> RowVerdict {
        let (mut row, pat) = (Row::<S, W>::load(simd, row), &self.pat[..self.len]);
        if self.kind == RowKind::AsciiFolded {
            row.fold_case();
        }
        let mut fewest = fewest_up_to::<S, W, FEW_SEGMENTS>(&row, pat);
        if fewest.is_none() && f > FEW_SEGMENTS {
            fewest = fewest_up_to::<S, W, MANY_SEGMENTS>(&row, pat);
        }
        match fewest {
            Some(segments) if segments <= f => RowVerdict::Segments(segments),
            None if f > MANY_SEGMENTS => RowVerdict::Undecided,
            _ => RowVerdict::NoMatch,
        }
    }
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn answer_with_avx512(simd: Avx512, matcher: &RowMatcher, row: &[u8], f: usize) -> RowVerdict {
        matcher.answer(simd, row, f)
    }
);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn answer_with_avx2(simd: Avx2, matcher: &RowMatcher, row: &[u8], f: usize) -> RowVerdict {
        matcher.answer(simd, row, f)
    }
);

/// The recurrence at the top of this file, for each `h` from 1 to `LAYERS`. Returns the lowest `h` that embeds `pat`.
#[inline(always)]
fn fewest_up_to<S: Simd, const W: usize, const LAYERS: usize>(row: &Row<S, W>, pat: &[u8]) -> Option<usize> {
    let mut ends = [row.positions(pat[0]); LAYERS];
    for &byte in &pat[1..] {
        let positions = row.positions(byte);
        let mut after_gap = Bits::NONE;
        for layer in &mut ends {
            let before = *layer;
            *layer = positions & (before.advanced() | after_gap);
            after_gap = before.after_first();
        }
        if ends[LAYERS - 1].is_empty() {
            return None;
        }
    }
    // Each layer contains the one before it, so the empty layers come first.
    let failed = ends.iter().filter(|layer| layer.is_empty()).count();
    (failed < LAYERS).then_some(failed + 1)
}
