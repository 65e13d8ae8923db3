//! Answers for short rows straight from their bytes, with no decoding.

use super::letters::Letters;
use super::options::{Mode, Unit};
use super::source::{Source, Value};
use crate::algo::{Budget, Error, RowKind, RowMatcher};

/// No row that a [`RowMatcher`] takes could hold a longer pattern.
const MAX_PATTERN: usize = 256;

/// A pattern compiled for the rows of one type.
pub(crate) struct Screen {
    matcher: RowMatcher,
    takes_blobs: bool,
}

impl Screen {
    /// `None` if no row can be answered this way.
    pub(super) fn new(
        pat: Value,
        mode: Mode,
        letters: &mut Letters,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Error> {
        let matcher = match mode.unit {
            Unit::Bytes => RowMatcher::new(pat.bytes, RowKind::Bytes),
            Unit::Chars => {
                let source = Source::new(pat);
                letters.restart(source.start);
                let (mut bytes, mut len) = ([0; MAX_PATTERN], 0);
                while let Some(letter) = letters.next(&source, mode, budget)? {
                    let Some(byte) = bytes.get_mut(len) else { return Ok(None) };
                    // Any other letter matches nothing in an ASCII row.
                    *byte = if letter.ch.is_ascii() { letter.ch as u8 } else { 0x80 };
                    len += 1;
                }
                let kind = match mode {
                    Mode { nocase: true, .. } => RowKind::AsciiFolded,
                    // No byte of a longer character is ASCII, and the size of a gap does not change the count.
                    Mode { nfc: false, .. } if bytes.is_ascii() => RowKind::Bytes,
                    _ => RowKind::Ascii,
                };
                RowMatcher::new(&bytes[..len], kind)
            }
            Unit::Words | Unit::Lines | Unit::Json => None,
        };
        Ok(matcher.map(|matcher| Self { matcher, takes_blobs: mode.unit == Unit::Bytes }))
    }

    /// Whether the rows it answers are BLOBs rather than TEXT.
    #[inline]
    pub(crate) fn takes_blobs(&self) -> bool {
        self.takes_blobs
    }

    /// `None` if the row has to be decoded after all; else the fewest segments, if at most `f`.
    #[inline(always)]
    pub(crate) fn min_segments(&self, row: &[u8], f: usize) -> Option<Option<usize>> {
        self.matcher.min_segments(row, f)
    }
}
