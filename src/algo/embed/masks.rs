//! Short rows, by bit masks: the `WHERE` clause over a table of names.
//!
//! With `M[c]` the positions of `c` in the row, and `R[h][j]` those at which `pat[..=j]` can end in at most `h`
//! segments,
//!
//! ```text
//! R[h][j] = M[pat[j]] & (R[h][j-1] << 1 | the positions after the first of R[h-1][j-1])
//! ```

use fearless_simd::{Level, Simd, dispatch};

use crate::algo::simd::{self, Bits, Row};

/// The longest row: four vectors.
const WIDEST: usize = 256;

/// Values of `h` that fit in registers, and that most filters stay within.
const FEW: usize = 3;

/// Values of `h` beyond which furthest reach is the faster method.
const MANY: usize = 12;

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

/// A pattern compiled for short rows. It never allocates.
pub(crate) struct RowMatcher {
    pat: [u8; WIDEST],
    len: usize,
    kind: RowKind,
    level: Level,
}

impl RowMatcher {
    /// `None` if the pattern is empty or too long.
    pub(crate) fn new(pat: &[u8], kind: RowKind) -> Option<Self> {
        let mut matcher = Self { pat: [0; WIDEST], len: pat.len(), kind, level: simd::level() };
        matcher.pat.get_mut(..pat.len())?.copy_from_slice(pat);
        (!pat.is_empty()).then_some(matcher)
    }

    /// The fewest segments, if they are at most `f`. The outer `None` leaves the row to the general methods.
    #[inline]
    pub(crate) fn min_segments(&self, row: &[u8], f: usize) -> Option<Option<usize>> {
        segments_within(self.level, row, &self.pat[..self.len], self.kind, f, 1)
    }
}

/// The fewest segments if they are at most `f`, except that any number up to `enough` may stand for them.
///
/// `pat` is not empty. The outer `None` is for a row that is too long, of another kind, or needs very many segments.
#[inline]
pub(in crate::algo) fn segments_within(
    level: Level,
    row: &[u8],
    pat: &[u8],
    kind: RowKind,
    f: usize,
    enough: usize,
) -> Option<Option<usize>> {
    dispatch!(level, simd => match row.len() {
        0..=64 => in_words::<_, 1>(simd, row, pat, kind, f, enough),
        65..=128 => in_words::<_, 2>(simd, row, pat, kind, f, enough),
        129..=192 => in_words::<_, 3>(simd, row, pat, kind, f, enough),
        193..=WIDEST => in_words::<_, 4>(simd, row, pat, kind, f, enough),
        _ => None,
    })
}

#[inline(always)]
fn in_words<S: Simd, const W: usize>(
    simd: S,
    row: &[u8],
    pat: &[u8],
    kind: RowKind,
    f: usize,
    enough: usize,
) -> Option<Option<usize>> {
    let mut row = Row::<S, W>::load(simd, row);
    if kind != RowKind::Bytes && !row.is_ascii() {
        return None;
    }
    if kind == RowKind::AsciiFolded {
        row.fold_case();
    }
    // Most rows fail the plain subsequence walk, and soon.
    let mut free = Bits::ALL;
    for &byte in pat {
        let ends = row.positions(byte) & free;
        if ends.is_empty() {
            return Some(None);
        }
        free = ends.after_first();
    }
    if pat.len() <= enough {
        return Some(Some(pat.len()));
    }
    let mut fewest = fewest_up_to::<S, W, FEW>(&row, pat);
    if fewest.is_none() && f > FEW {
        fewest = fewest_up_to::<S, W, MANY>(&row, pat);
        if fewest.is_none() && f > MANY {
            return None;
        }
    }
    Some(fewest.filter(|&segments| segments <= f))
}

#[inline(always)]
fn fewest_up_to<S: Simd, const W: usize, const LEVELS: usize>(row: &Row<S, W>, pat: &[u8]) -> Option<usize> {
    let mut ends = [row.positions(pat[0]); LEVELS];
    for &byte in &pat[1..] {
        let positions = row.positions(byte);
        let mut after_gap = Bits::NONE;
        for level in &mut ends {
            let before = *level;
            *level = positions & (before.advanced() | after_gap);
            after_gap = before.after_first();
        }
    }
    // Each level holds the one below, so the empty ones come first.
    let failed = ends.iter().filter(|level| level.is_empty()).count();
    (failed < LEVELS).then_some(failed + 1)
}
