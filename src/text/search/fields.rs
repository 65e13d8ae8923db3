//! The fields of a row under the option `json`: read from a JSON array, and written back as one.

use std::ops::Range;

use crate::algo::{Budget, memory};
use crate::text::buffers::{CHUNK, append, bulk_steps, push_char};
use crate::text::error::Error;
use crate::text::json::Elements;
use crate::text::options::Options;
use crate::text::source::{Source, Value};

/// The steps to unescape or to escape one character, and to note one field.
const CHAR_STEPS: u64 = 4;

/// The fields of the latest row. Its buffers are kept from row to row.
#[derive(Default)]
pub(super) struct JsonFields {
    /// Where each field's text lies, or `None` for a NULL.
    places: Vec<Option<Range<usize>>>,
    /// Whether those places are in `unescaped`. If not, they are in the array itself.
    is_copied: bool,
    unescaped: Vec<u8>,
    elements: Elements,
    respelled: Vec<u8>,
}

impl JsonFields {
    /// The text of each element of `array`. That of anything but a string or a null is the JSON that spells it.
    pub fn read<'a>(
        &'a mut self,
        array: Value<'a>,
        budget: &mut Budget,
    ) -> Result<impl Iterator<Item = Option<Value<'a>>> + Clone + use<'a>, Error> {
        self.is_copied = !self.split_plain(array, budget)?;
        if self.is_copied {
            self.split_any(array, budget)?;
        }
        let bytes = if self.is_copied { &self.unescaped } else { array.bytes };
        Ok(self.places.iter().map(|place| Some(Value { bytes: &bytes[place.clone()?], blob: false })))
    }

    /// Splits a short array of strings without escapes and of nulls, as `json_array` writes one. False for any other.
    fn split_plain(&mut self, array: Value, budget: &mut Budget) -> Result<bool, Error> {
        let bytes = array.bytes;
        if array.blob || bytes.len() > CHUNK || !matches!(bytes, [b'[', .., b']']) {
            return Ok(false);
        }
        budget.spend(bulk_steps(bytes.len()))?;
        if bytes.iter().fold(false, |found, &byte| found | (byte < b' ') | (byte == b'\\')) {
            return Ok(false);
        }
        self.places.clear();
        let mut at = 1;
        loop {
            let (place, end) = match &bytes[at..] {
                [b'n', b'u', b'l', b'l', ..] => (None, at + 4),
                [b'"', rest @ ..] => match memchr::memchr(b'"', rest) {
                    Some(len) => (Some(at + 1..at + 1 + len), at + len + 2),
                    None => return Ok(false),
                },
                _ => return Ok(false),
            };
            memory::push(&mut self.places, place)?;
            match &bytes[end..] {
                [b',', ..] => at = end + 1,
                rest => return Ok(rest == b"]"),
            }
        }
    }

    /// Has the parser check the array and find its elements, and copies the text of each.
    fn split_any(&mut self, array: Value, budget: &mut Budget) -> Result<(), Error> {
        let (source, mode) = (Source::new(array), Options::default().mode(false));
        self.places.clear();
        self.unescaped.clear();
        self.elements.restart(source.start);
        while let Some(element) = self.elements.next(&source, mode, &mut self.respelled, budget)? {
            self.respelled.clear();
            let mut chars =
                Source { bytes: &source.bytes[..element.end], ..source }.chars_from(element.start).peekable();
            let (start, is_null) = (self.unescaped.len(), chars.peek() == Some(&'n'));
            let is_string = chars.next_if_eq(&'"').is_some();
            // The first half of a surrogate pair, if the latest escape was one.
            let mut high = None;
            while let Some(ch) = chars.next().filter(|&ch| !is_string || ch != '"') {
                budget.spend(CHAR_STEPS)?;
                let code = if is_string && ch == '\\' { unescape(&mut chars) } else { ch.into() };
                let ch = match (high.replace(code).filter(|high| (0xD800..0xDC00).contains(high)), code) {
                    (Some(high), 0xDC00..0xE000) => {
                        // The first half alone was taken for a broken character.
                        self.unescaped.truncate(self.unescaped.len() - char::REPLACEMENT_CHARACTER.len_utf8());
                        char::from_u32(0x1_0000 + ((high - 0xD800) << 10) + (code - 0xDC00))
                    }
                    _ => char::from_u32(code),
                };
                push_char(&mut self.unescaped, ch.unwrap_or(char::REPLACEMENT_CHARACTER))?;
            }
            memory::require(self.places.len() * size_of::<Option<Range<usize>>>())?;
            memory::push(&mut self.places, (!is_null).then_some(start..self.unescaped.len()))?;
        }
        Ok(())
    }
}

/// The code of the escape that follows a backslash. The parser has checked it.
fn unescape(chars: &mut impl Iterator<Item = char>) -> u32 {
    match chars.next() {
        Some('b') => 0x08,
        Some('f') => 0x0C,
        Some('n') => 0x0A,
        Some('r') => 0x0D,
        Some('t') => 0x09,
        Some('u') => chars.take(4).filter_map(|digit| digit.to_digit(16)).fold(0, |code, digit| code << 4 | digit),
        itself => itself.map_or(0, u32::from),
    }
}

/// Appends `text` to `out` as a JSON string.
pub(super) fn append_string(out: &mut Vec<u8>, text: &[u8], budget: &mut Budget) -> Result<(), Error> {
    memory::push(out, b'"')?;
    for &byte in text {
        budget.spend(CHAR_STEPS)?;
        let hex = |digit: u8| b"0123456789abcdef"[usize::from(digit)];
        match byte {
            b'"' | b'\\' => append(out, &[b'\\', byte], budget)?,
            b'\n' => append(out, br"\n", budget)?,
            b'\r' => append(out, br"\r", budget)?,
            b'\t' => append(out, br"\t", budget)?,
            ..b' ' => append(out, &[b'\\', b'u', b'0', b'0', hex(byte >> 4), hex(byte & 0xF)], budget)?,
            _ => memory::push(out, byte)?,
        }
    }
    Ok(memory::push(out, b'"')?)
}
