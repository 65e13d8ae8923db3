//! A text with markers around some of its parts, in the text's own encoding.

use std::ops::Range;

use super::buffers::{CHUNK, ITEM_STEPS, append};
use super::error::Error;
use super::mode::Unit;
use super::source::{Encoding, Source, Value};
use crate::algo::Budget;

/// Builds the marked text from left to right.
pub(crate) struct Highlighter<'a> {
    text: &'a [u8],
    encoding: Encoding,
    markers: [Value<'a>; 2],
    html: bool,
    max_len: usize,
    out: Vec<u8>,
    /// How much of the text is in `out`.
    copied: usize,
    /// The last part, held back in case the next one overlaps it.
    pending: Option<Range<usize>>,
}

fn entity(byte: u8) -> Option<&'static str> {
    match byte {
        b'&' => Some("&amp;"),
        b'<' => Some("&lt;"),
        b'>' => Some("&gt;"),
        b'"' => Some("&quot;"),
        b'\'' => Some("&#39;"),
        _ => None,
    }
}

impl<'a> Highlighter<'a> {
    /// `markers` open and close a part. A result of more than `max_len` bytes is an error.
    pub(crate) fn new(text: Value<'a>, unit: Unit, markers: [Value<'a>; 2], html: bool, max_len: usize) -> Self {
        let encoding = if unit.is_one_byte() { Encoding::Utf8 } else { Source::new(text).encoding };
        Self { text: text.bytes, encoding, markers, html, max_len, out: Vec::new(), copied: 0, pending: None }
    }

    /// Marks some bytes of the text. Two parts that were widened into the same character are marked as one.
    pub(crate) fn mark(&mut self, bytes: Range<usize>, budget: &mut Budget) -> Result<(), Error> {
        match &mut self.pending {
            Some(pending) if bytes.start < pending.end => pending.end = bytes.end,
            _ => {
                self.flush(budget)?;
                self.pending = Some(bytes);
            }
        }
        Ok(())
    }

    pub(crate) fn finish(mut self, budget: &mut Budget) -> Result<Vec<u8>, Error> {
        self.flush(budget)?;
        self.copy_until(self.text.len(), budget)?;
        Ok(self.out)
    }

    fn flush(&mut self, budget: &mut Budget) -> Result<(), Error> {
        let Some(part) = self.pending.take() else { return Ok(()) };
        for (at, marker) in [part.start, part.end].into_iter().zip(self.markers) {
            self.copy_until(at, budget)?;
            self.insert(marker, budget)?;
        }
        Ok(())
    }

    fn copy_until(&mut self, end: usize, budget: &mut Budget) -> Result<(), Error> {
        let part = &self.text[std::mem::replace(&mut self.copied, end)..end];
        if !self.html {
            return self.write(part, budget);
        }
        let width = if self.encoding == Encoding::Utf8 { 1 } else { 2 };
        for chunk in part.chunks(CHUNK) {
            budget.spend(ITEM_STEPS * chunk.len() as u64)?;
            let mut written = 0;
            for (i, unit) in chunk.chunks_exact(width).enumerate() {
                let ascii = match (self.encoding, unit) {
                    (Encoding::Utf8, &[byte]) | (Encoding::Utf16Le, &[byte, 0]) | (Encoding::Utf16Be, &[0, byte]) => {
                        byte
                    }
                    _ => continue,
                };
                if let Some(entity) = entity(ascii) {
                    self.write(&chunk[written..i * width], budget)?;
                    self.insert(Value { bytes: entity.as_bytes(), blob: false }, budget)?;
                    written = (i + 1) * width;
                }
            }
            self.write(&chunk[written..], budget)?;
        }
        Ok(())
    }

    /// Writes something that is not from the text.
    fn insert(&mut self, value: Value, budget: &mut Budget) -> Result<(), Error> {
        let to_bytes = match self.encoding {
            Encoding::Utf8 => return self.write(value.bytes, budget),
            Encoding::Utf16Le => u16::to_le_bytes,
            Encoding::Utf16Be => u16::to_be_bytes,
        };
        let source = Source::new(value);
        for ch in source.chars_from(source.start) {
            for &mut unit in ch.encode_utf16(&mut [0; 2]) {
                self.write(&to_bytes(unit), budget)?;
            }
        }
        Ok(())
    }

    fn write(&mut self, bytes: &[u8], budget: &mut Budget) -> Result<(), Error> {
        // The checks and the call of a copy cost this much, however few the bytes.
        const WRITE_STEPS: u64 = 5;
        if bytes.len() > self.max_len - self.out.len() {
            return Err(Error::TooLong);
        }
        budget.spend(WRITE_STEPS)?;
        Ok(append(&mut self.out, bytes, budget)?)
    }
}
