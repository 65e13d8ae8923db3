//! What is worked out once for a pattern that stays the same from row to row.

use super::error::Error;
use super::mode::{Mode, Unit};
use super::options::Options;
use super::reader::Reader;
use super::source::{Source, Value};
use crate::algo::embed::RowVerdict;
use crate::algo::{self, Budget, RowKind, RowMatcher};

/// The most letters in a pattern that is compiled. A [`RowMatcher`] takes no row that could hold a longer one.
const MAX_PATTERN: usize = 256;

/// What is known of a pattern under one set of options. The caller keeps both, and passes them to each method.
#[derive(Default)]
pub(super) struct PreparedPattern {
    has_upper_case: Option<bool>,
    is_compiled: bool,
    matcher: Option<ShortRowMatcher>,
    reader: Reader,
}

impl PreparedPattern {
    #[inline]
    pub fn forget(&mut self) {
        (self.has_upper_case, self.is_compiled) = (None, false);
    }

    /// How to read the inputs, with `smartcase` settled.
    #[inline(always)]
    pub fn mode(&mut self, pat: Value, options: Options, all_blobs: bool, budget: &mut Budget) -> Result<Mode, Error> {
        let mut mode = options.mode(all_blobs);
        if options.smartcase() {
            if self.has_upper_case.is_none() {
                let found = self.reader.finds_upper_case(&Source::new(pat), mode, budget);
                self.has_upper_case = Some(found.map_err(|error| error.in_input(1))?);
            }
            mode.nocase = self.has_upper_case == Some(false);
        }
        Ok(mode)
    }

    /// What [`Self::compile`] made.
    #[inline]
    pub fn matcher(&self) -> Option<&ShortRowMatcher> {
        self.matcher.as_ref().filter(|_| self.is_compiled)
    }

    #[inline]
    pub fn compile(&mut self, pat: Value, options: Options, budget: &mut Budget) -> Result<(), Error> {
        if !self.is_compiled {
            self.matcher = None;
            if options.is_plain_embedding() {
                let mode = self.mode(pat, options, pat.blob, budget)?;
                self.matcher = ShortRowMatcher::new(pat, mode, &mut self.reader, budget)?;
            }
            self.is_compiled = true;
        }
        Ok(())
    }
}

/// A pattern compiled to answer short rows of one type straight from their bytes, with no decoding.
pub(crate) struct ShortRowMatcher {
    matcher: RowMatcher,
    takes_blobs: bool,
}

impl ShortRowMatcher {
    /// `None` if no row can be answered this way.
    fn new(pat: Value, mode: Mode, reader: &mut Reader, budget: &mut Budget) -> Result<Option<Self>, algo::Error> {
        if mode.unit == Unit::Bytes {
            return Ok(RowMatcher::new(pat.bytes, RowKind::Bytes).map(|matcher| Self { matcher, takes_blobs: true }));
        }
        if !mode.keeps_ascii_in_place() {
            return Ok(None);
        }
        let source = Source::new(pat);
        reader.restart(&source);
        let (mut bytes, mut len) = ([0; MAX_PATTERN], 0);
        while let Some(letter) = reader.letters.next(&source, mode, budget)? {
            let Some(byte) = bytes.get_mut(len) else { return Ok(None) };
            // Any other letter matches nothing in an ASCII row.
            *byte = if letter.ch.is_ascii() { letter.ch as u8 } else { 0x80 };
            len += 1;
        }
        let kind = match mode {
            Mode { nocase: true, .. } => RowKind::AsciiFolded,
            // An ASCII pattern matches no byte of a longer character, and the length of a gap does not change the
            // number of segments. So any row can be read as bytes.
            Mode { nfc: false, .. } if bytes.is_ascii() => RowKind::Bytes,
            _ => RowKind::Ascii,
        };
        Ok(RowMatcher::new(&bytes[..len], kind).map(|matcher| Self { matcher, takes_blobs: false }))
    }

    /// Whether the rows it answers are BLOBs rather than TEXT.
    #[inline]
    pub(crate) fn takes_blobs(&self) -> bool {
        self.takes_blobs
    }

    /// The fewest segments, if at most `f`, unless the row has to be decoded after all.
    #[inline(always)]
    pub(crate) fn verdict(&self, row: &[u8], f: usize) -> RowVerdict {
        self.matcher.verdict(row, f)
    }
}
