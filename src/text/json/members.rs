//! The members of a JSON object from names to texts, such as `json_group_object(name, body)` makes.
//!
//! Each name and each text comes out with the bytes that SQLite was given, valid UTF-8 or not, so that a position in it
//! is a position in the user's own value.

use std::ops::Range;

use super::{CHAR_STEPS, Elements, Parser};
use crate::algo::{Budget, memory};
use crate::text::buffers::{CHUNK, append, push_char};
use crate::text::error::Error;
use crate::text::mode::{Mode, Unit};
use crate::text::source::{Encoding, Source, Value, quoted};

/// Where a name and its text lie in the bytes that [`read_members`] wrote.
pub(in crate::text) struct Member {
    pub name: Range<usize>,
    pub text: Range<usize>,
}

/// Appends each name and each text of `object` to `bytes`, without their escapes, and lists them.
///
/// A number stands for its text, and so does an array if `mode` reads JSON. A member that is null is left out.
pub(in crate::text) fn read_members(
    object: Value,
    mode: Mode,
    bytes: &mut Vec<u8>,
    budget: &mut Budget,
) -> Result<Vec<Member>, Error> {
    let (source, mut state) = (Source::new(object), Elements::default());
    state.restart(source.start);
    bytes.try_reserve(object.bytes.len())?;
    let mut parser = Parser { state: &mut state, source: &source, mode, out: &mut Vec::new(), budget };
    parser.members(bytes).map_err(|error| match error {
        Error::Json { problem, at, .. } => {
            let expected = "a JSON object from names to texts, as from json_group_object(name, body)";
            Error::invalid(0, format!("must be {expected}: {problem} at byte {}", at + 1))
        }
        other => other,
    })
}

impl Parser<'_, '_> {
    fn members(&mut self, bytes: &mut Vec<u8>) -> Result<Vec<Member>, Error> {
        self.open('{', "expected '{'")?;
        let (mut members, mut is_first) = (Vec::new(), true);
        while self.has_item(std::mem::take(&mut is_first), '}')? {
            let name = self.unescape(bytes)?;
            self.colon()?;
            let text = match self.source.char_at(self.state.at).map(|(ch, _)| ch) {
                Some('"') => self.unescape(bytes)?,
                first => {
                    let start = self.state.at;
                    self.out.clear();
                    self.value(1)?;
                    match first {
                        Some('n') => continue,
                        Some('-' | '0'..='9') => {}
                        Some('[') if self.mode.unit == Unit::Json => {}
                        _ => {
                            return Err(Error::invalid(
                                0,
                                format!("holds {}, which is not text", quoted(&bytes[name])),
                            ));
                        }
                    }
                    self.copy_from(start, bytes)?
                }
            };
            memory::require(size_of_val(&members[..]).saturating_mul(2))?;
            memory::push(&mut members, Member { name, text })?;
        }
        self.finish("text follows the object")?;
        Ok(members)
    }

    /// Reads a string, appends what it stands for to `bytes`, and returns where that lies.
    fn unescape(&mut self, bytes: &mut Vec<u8>) -> Result<Range<usize>, Error> {
        if !self.take('"')? {
            return self.fail("expected a string");
        }
        let start = bytes.len();
        loop {
            if self.source.encoding == Encoding::Utf8 {
                for chunk in self.source.bytes[self.state.at..].chunks(CHUNK) {
                    let plain = plain_prefix(chunk);
                    append(bytes, &chunk[..plain], self.budget)?;
                    self.state.at += plain;
                    if plain < chunk.len() {
                        break;
                    }
                }
            }
            let Some(code) = self.next_in_string()? else { return Ok(start..bytes.len()) };
            match char::from_u32(code) {
                Some(ch) => push_char(bytes, ch)?,
                // SQLite too writes half a surrogate pair as if it were a character of three bytes.
                None => {
                    append(bytes, &[0xED, 0x80 | (code >> 6 & 0x3F) as u8, 0x80 | (code & 0x3F) as u8], self.budget)?
                }
            }
        }
    }

    /// Appends all that has been read since byte `from` to `bytes`, as UTF-8, and returns where that lies.
    fn copy_from(&mut self, from: usize, bytes: &mut Vec<u8>) -> Result<Range<usize>, Error> {
        let start = bytes.len();
        for ch in (Source { bytes: &self.source.bytes[..self.state.at], ..*self.source }).chars_from(from) {
            self.budget.spend(CHAR_STEPS)?;
            push_char(bytes, ch)?;
        }
        Ok(start..bytes.len())
    }
}

/// How many leading bytes of a string's body stand for themselves: all but a quote, a backslash and a control
/// character.
#[inline]
fn plain_prefix(bytes: &[u8]) -> usize {
    let bytes = &bytes[..memchr::memchr2(b'"', b'\\', bytes).unwrap_or(bytes.len())];
    // A minimum needs no branch, so the compiler makes vectors of it. A control character is an error, and so is rare.
    if bytes.iter().fold(u8::MAX, |least, &byte| least.min(byte)) >= b' ' {
        return bytes.len();
    }
    bytes.iter().take_while(|&&byte| byte >= b' ').count()
}
