//! From symbols back to the positions that SQL's `substr` takes.

use std::ops::Range;

use super::Error;
use super::buffers::{CHUNK, bulk_steps};
use super::options::{Mode, Unit};
use super::reader::Reader;
use super::source::{Source, Value, ascii_prefix};
use crate::algo::Budget;

/// Where a run of symbols lies in a value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    /// From 1: in elements for JSON, else in bytes for a BLOB, else in characters.
    pub pos: usize,
    pub len: usize,
    pub bytes: Range<usize>,
}

/// How `substr` divides TEXT that is not valid UTF-8 into characters.
#[derive(Clone, Copy, Default)]
pub(crate) enum Strays {
    /// Only a byte from 0xC0 up takes the continuation bytes after it.
    #[default]
    Apart,
    /// A stray continuation byte takes them too.
    Joined,
}

/// Places runs of symbols by reading the value again, once over for all the runs.
///
/// Runs may overlap, but from one to the next neither the start nor the end may fall.
#[derive(Default)]
pub(crate) struct Locator {
    mode: Mode,
    ahead: SymbolCursor,
    /// Finds the start of a run that `ahead` has passed.
    behind: SymbolCursor,
    first_char: CharCursor,
    last_char: CharCursor,
}

impl Locator {
    pub(super) fn restart(&mut self, value: Value, mode: Mode, strays: Strays) {
        self.mode = mode;
        for cursor in [&mut self.ahead, &mut self.behind] {
            cursor.reader.restart(&Source::new(value));
            cursor.count = 0;
        }
        [self.first_char, self.last_char] = [CharCursor { strays, ..CharCursor::default() }; 2];
    }

    /// Places the `len` symbols from index `start` on. `len` is at least 1.
    pub(crate) fn place(
        &mut self,
        value: Value,
        start: usize,
        len: usize,
        budget: &mut Budget,
    ) -> Result<Place, Error> {
        if self.mode.unit == Unit::Bytes {
            return Ok(Place { pos: start + 1, len, bytes: start..start + len });
        }
        let source = Source::new(value);
        let cursor = if start + 1 >= self.ahead.count { &mut self.ahead } else { &mut self.behind };
        let from = cursor.seek(start, &source, self.mode, budget)?.start;
        let to = self.ahead.seek(start + len - 1, &source, self.mode, budget)?.end;
        if self.mode.unit == Unit::Json {
            return Ok(Place { pos: start + 1, len, bytes: from..to });
        }
        if value.blob {
            return Ok(Place { pos: from + 1, len: to - from, bytes: from..to });
        }
        let first = self.first_char.seek(from, value.bytes, budget)?;
        if from == to {
            return Ok(Place { pos: first.count, len: 0, bytes: from..to });
        }
        if self.last_char.count < first.count {
            self.last_char = first;
        }
        let last = self.last_char.seek(to - 1, value.bytes, budget)?;
        Ok(Place { pos: first.count, len: last.count + 1 - first.count, bytes: first.start..last.end })
    }
}

/// Has read `count` symbols, of which the last came from `bytes`.
#[derive(Default)]
struct SymbolCursor {
    reader: Reader,
    count: usize,
    bytes: Range<usize>,
}

impl SymbolCursor {
    fn seek(&mut self, index: usize, source: &Source, mode: Mode, budget: &mut Budget) -> Result<Range<usize>, Error> {
        if index >= self.count {
            self.reader.skip(index - self.count, source, mode, budget)?;
            self.bytes = self.reader.next(source, mode, budget)?.expect("a run lies within the symbols of its value");
            self.count = index + 1;
        }
        Ok(self.bytes.clone())
    }
}

/// Has passed `count` characters, of which the last is `start..end`.
///
/// It counts as `substr` does, valid or not.
#[derive(Clone, Copy, Default)]
struct CharCursor {
    count: usize,
    start: usize,
    end: usize,
    strays: Strays,
}

impl CharCursor {
    /// Moves to the character that holds byte `target`.
    fn seek(&mut self, target: usize, bytes: &[u8], budget: &mut Budget) -> Result<Self, Error> {
        while self.end <= target {
            let first = bytes[self.end];
            if first.is_ascii() {
                let run = ascii_prefix(&bytes[self.end..=target.min(self.end + CHUNK)]);
                budget.spend(1 + bulk_steps(run) / 4)?;
                *self = Self { count: self.count + run, start: self.end + run - 1, end: self.end + run, ..*self };
                continue;
            }
            *self = Self { count: self.count + 1, start: self.end, end: self.end + 1, ..*self };
            budget.spend(1)?;
            let leads = first >= 0xC0 || matches!(self.strays, Strays::Joined);
            while leads && bytes.get(self.end).is_some_and(|next| next & 0xC0 == 0x80) {
                budget.spend(1)?;
                self.end += 1;
            }
        }
        Ok(*self)
    }
}
