//! From symbols back to the positions that SQL's `substr` takes.
//!
//! Decoding keeps no positions, so the value is read again as far as the symbols that an answer needs. To *place* a run
//! of symbols is to find its position in that way. A *landmark* says at which byte a given number of symbols end.
//! Landmarks are noted on the way, so that a later run, in this row or the next, can be placed by reading from the
//! nearest one.

use std::ops::Range;

use super::buffers::{ITEM_STEPS, ascii_check_steps};
use super::error::Error;
use super::mode::{Mode, Unit};
use super::reader::Reader;
use super::source::{Source, Value, ascii_prefix};
use crate::algo::Budget;
use crate::algo::memory::push;

/// The characters between two landmarks, and the words, lines or elements. Reading so many takes a few microseconds,
/// and the landmarks add 1% to 6% to the size of the value. Tests set them closer, so that even small cases use them.
const CHARS_PER_LANDMARK: usize = if cfg!(test) { 3 } else { 1024 };
const TOKENS_PER_LANDMARK: usize = if cfg!(test) { 2 } else { 64 };

/// Where a run of symbols lies in a value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    /// From 1: in elements for JSON, else in bytes for a BLOB, else in characters.
    pub pos: usize,
    pub len: usize,
    pub bytes: Range<usize>,
}

/// How `substr` divides TEXT that is not valid UTF-8 into characters.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum InvalidUtf8Counting {
    /// Only a byte from 0xC0 up takes the continuation bytes after it.
    #[default]
    StraysApart,
    /// A stray continuation byte takes them too.
    StraysJoined,
}

/// The first `count` symbols or characters end at byte `offset`.
#[derive(Clone, Copy, Default)]
struct Landmark {
    count: u32,
    offset: u32,
}

/// Adds a landmark, unless it is less than `spacing` past the last one.
fn note(landmarks: &mut Vec<Landmark>, count: usize, offset: usize, spacing: usize) -> Result<(), Error> {
    if let Ok(small_count) = u32::try_from(count)
        && count >= landmarks.last().map_or(0, |last| last.count as usize) + spacing
    {
        push(landmarks, Landmark { count: small_count, offset: offset as u32 })?;
    }
    Ok(())
}

/// The last of the landmarks that `is_passed`, which come first.
fn last_passed(landmarks: &[Landmark], is_passed: impl FnMut(&Landmark) -> bool) -> Option<Landmark> {
    landmarks[..landmarks.partition_point(is_passed)].last().copied()
}

/// The landmarks of one value, under one way of reading it.
#[derive(Default)]
pub(super) struct Landmarks {
    of_symbols: Vec<Landmark>,
    of_chars: Vec<Landmark>,
}

/// Places runs of symbols in one value, in any order. Runs that go left to right read the value only once in all.
#[derive(Default)]
pub(super) struct Locator {
    /// How the value was read, if it has been.
    reading: Option<(Mode, InvalidUtf8Counting)>,
    landmarks: Landmarks,
    cursors: Cursors,
}

impl Locator {
    /// The value has changed.
    #[inline]
    pub fn forget(&mut self) {
        self.reading = None;
    }

    pub fn place(
        &mut self,
        value: Value,
        run: Range<usize>,
        mode: Mode,
        counting: InvalidUtf8Counting,
        budget: &mut Budget,
    ) -> Result<Place, Error> {
        // An error leaves a cursor in the middle of a symbol, so `reading` is only set again after success.
        if self.reading.take() != Some((mode, counting)) {
            self.landmarks.of_symbols.clear();
            self.landmarks.of_chars.clear();
            self.cursors.restart(value);
        }
        let place = self.cursors.place(value, &mut self.landmarks, run, mode, counting, budget)?;
        self.reading = Some((mode, counting));
        Ok(place)
    }
}

/// Where the last run was placed in a value. One set of cursors can serve many values in turn, each of which then keeps
/// only its own landmarks.
#[derive(Default)]
pub(super) struct Cursors {
    ahead: SymbolCursor,
    /// Finds the start of a run that `ahead` has passed.
    behind: SymbolCursor,
    first_char: CharCursor,
    last_char: CharCursor,
}

impl Cursors {
    /// Goes to the start of `value`.
    pub fn restart(&mut self, value: Value) {
        [&mut self.ahead, &mut self.behind].into_iter().for_each(|cursor| cursor.go_to(None, &Source::new(value)));
        [self.first_char, self.last_char] = [CharCursor::default(); 2];
    }

    /// `value` is that of the last [`Self::restart`], and `landmarks` are its own.
    #[inline]
    pub fn place(
        &mut self,
        value: Value,
        landmarks: &mut Landmarks,
        run: Range<usize>,
        mode: Mode,
        counting: InvalidUtf8Counting,
        budget: &mut Budget,
    ) -> Result<Place, Error> {
        debug_assert!(!run.is_empty() && !mode.sortwords);
        if mode.unit.is_one_byte() {
            return Ok(Place { pos: run.start + 1, len: run.len(), bytes: run });
        }
        let bytes = self.bytes_of(&mut landmarks.of_symbols, &Source::new(value), &run, mode, budget)?;
        Ok(match mode.unit {
            Unit::Json => Place { pos: run.start + 1, len: run.len(), bytes },
            _ if value.blob => Place { pos: bytes.start + 1, len: bytes.len(), bytes },
            _ => self.chars_of(&mut landmarks.of_chars, value.bytes, bytes, counting, budget)?,
        })
    }

    fn bytes_of(
        &mut self,
        landmarks: &mut Vec<Landmark>,
        source: &Source,
        run: &Range<usize>,
        mode: Mode,
        budget: &mut Budget,
    ) -> Result<Range<usize>, Error> {
        let cursor = if run.start + 1 >= self.ahead.count { &mut self.ahead } else { &mut self.behind };
        let from = cursor.seek(run.start, landmarks, source, mode, budget)?.start;
        Ok(from..self.ahead.seek(run.end - 1, landmarks, source, mode, budget)?.end)
    }

    /// The characters that hold `bytes` of `text`.
    fn chars_of(
        &mut self,
        landmarks: &mut Vec<Landmark>,
        text: &[u8],
        bytes: Range<usize>,
        counting: InvalidUtf8Counting,
        budget: &mut Budget,
    ) -> Result<Place, Error> {
        let first = self.first_char.seek(bytes.start, landmarks, text, counting, budget)?;
        if bytes.is_empty() {
            return Ok(Place { pos: first.count, len: 0, bytes });
        }
        if self.last_char.count < first.count || self.last_char.start >= bytes.end {
            self.last_char = first;
        }
        let last = self.last_char.seek(bytes.end - 1, landmarks, text, counting, budget)?;
        Ok(Place { pos: first.count, len: last.count + 1 - first.count, bytes: first.start..last.end })
    }
}

/// A place in a value, after `count` symbols, of which the last came from `bytes`.
#[derive(Default)]
struct SymbolCursor {
    reader: Reader,
    count: usize,
    bytes: Range<usize>,
}

impl SymbolCursor {
    /// Goes to a landmark, or to the start.
    fn go_to(&mut self, landmark: Option<Landmark>, source: &Source) {
        self.count = landmark.map_or(0, |landmark| landmark.count as usize);
        match landmark {
            Some(landmark) => self.reader.resume(landmark.offset as usize),
            None => self.reader.restart(source),
        }
    }

    /// The bytes of symbol `index`.
    fn seek(
        &mut self,
        index: usize,
        landmarks: &mut Vec<Landmark>,
        source: &Source,
        mode: Mode,
        budget: &mut Budget,
    ) -> Result<Range<usize>, Error> {
        if index + 1 == self.count {
            return Ok(self.bytes.clone());
        }
        let spacing = if mode.unit == Unit::Chars { CHARS_PER_LANDMARK } else { TOKENS_PER_LANDMARK };
        if !(self.count..self.count + spacing).contains(&index) {
            let nearest = last_passed(landmarks, |landmark| landmark.count as usize <= index);
            if index < self.count || nearest.is_some_and(|landmark| landmark.count as usize > self.count) {
                self.go_to(nearest, source);
            }
        }
        loop {
            if let Some(offset) = self.reader.resting_offset() {
                note(landmarks, self.count, offset, spacing)?;
            }
            let stride = spacing.min(index - self.count);
            if stride == 0 {
                break;
            }
            self.reader.skip(stride, source, mode, budget)?;
            self.count += stride;
        }
        self.bytes = self.reader.next(source, mode, budget)?.expect("a run lies within the symbols of its value");
        self.count += 1;
        Ok(self.bytes.clone())
    }
}

/// A place in a value, after `count` characters, of which the last has the bytes `start..end`.
///
/// It counts characters as `substr` does, also where they are not valid UTF-8.
#[derive(Clone, Copy, Default)]
struct CharCursor {
    count: usize,
    start: usize,
    end: usize,
}

impl CharCursor {
    /// Moves to the character that holds byte `target`.
    fn seek(
        &mut self,
        target: usize,
        landmarks: &mut Vec<Landmark>,
        text: &[u8],
        counting: InvalidUtf8Counting,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        if !(self.start..self.end + CHARS_PER_LANDMARK).contains(&target) {
            let nearest = last_passed(landmarks, |landmark| landmark.offset as usize <= target).unwrap_or_default();
            if target < self.start || nearest.offset as usize > self.end {
                let offset = nearest.offset as usize;
                *self = Self { count: nearest.count as usize, start: offset, end: offset };
            }
        }
        while self.end <= target {
            note(landmarks, self.count, self.end, CHARS_PER_LANDMARK)?;
            let first = text[self.end];
            if first.is_ascii() {
                let run = ascii_prefix(&text[self.end..=target.min(self.end + CHARS_PER_LANDMARK)]);
                budget.spend(ITEM_STEPS + ascii_check_steps(run))?;
                *self = Self { count: self.count + run, start: self.end + run - 1, end: self.end + run };
                continue;
            }
            *self = Self { count: self.count + 1, start: self.end, end: self.end + 1 };
            budget.spend(ITEM_STEPS)?;
            let leads = first >= 0xC0 || counting == InvalidUtf8Counting::StraysJoined;
            while leads && text.get(self.end).is_some_and(|next| next & 0xC0 == 0x80) {
                budget.spend(ITEM_STEPS)?;
                self.end += 1;
            }
        }
        Ok(*self)
    }
}
