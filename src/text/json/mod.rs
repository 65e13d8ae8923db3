//! The elements of a JSON array, each respelled so that equal values have equal bytes.
//!
//! A general JSON parser would round big numbers, abort when memory runs out, and need the whole array as valid UTF-8.
//! In the respelling a number is its significant digits and exponent, a string is its normalised letters between two
//! bytes that UTF-8 never uses, and an object's members are sorted.

mod members;

use std::ops::Range;

use super::buffers::{append, append_sorted, push_char, sort};
use super::error::Error;
use super::letters::Letters;
use super::mode::Mode;
use super::source::{Source, Value};
use crate::algo::memory::push;
use crate::algo::{self, Budget};
pub(super) use members::{Member, read_members};

/// The deepest nesting, the outer array included. Parsing recurses, and a host's thread may have a small stack.
pub(crate) const MAX_JSON_DEPTH: usize = 128;
const TOO_DEEP: &str = "nesting is deeper than 128 levels";

/// Bytes that UTF-8 never uses, so that no letter of a string can be taken for one of them.
const STRING_START: u8 = 0xF8;
const STRING_END: u8 = 0xF9;
const LONE_SURROGATE: u8 = 0xFA;

/// The steps to decode one character of the source and act on it.
const CHAR_STEPS: u64 = 4;

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Before,
    Inside,
    After,
}

/// A place in a JSON array, and the buffers for reading it.
#[derive(Default)]
pub(super) struct Elements {
    at: usize,
    stage: Stage,
    /// A string without its escapes, or an object being sorted.
    scratch: Vec<u8>,
    letters: Letters,
    /// Where each member of each open object starts and ends in the output.
    members: Vec<(usize, usize)>,
    spare_members: Vec<(usize, usize)>,
}

impl Elements {
    #[inline]
    pub fn restart(&mut self, at: usize) {
        self.at = at;
        self.stage = Stage::Before;
        self.members.clear();
    }

    /// Goes to the end of an element.
    pub fn resume(&mut self, at: usize) {
        self.restart(at);
        self.stage = Stage::Inside;
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.at
    }

    /// Respells the next element into `out`, and returns the bytes it came from.
    pub fn next(
        &mut self,
        source: &Source,
        mode: Mode,
        out: &mut Vec<u8>,
        budget: &mut Budget,
    ) -> Result<Option<Range<usize>>, Error> {
        Parser { state: self, source, mode, out, budget }.element()
    }
}

struct Parser<'a, 'b> {
    state: &'a mut Elements,
    source: &'a Source<'a>,
    mode: Mode,
    out: &'a mut Vec<u8>,
    budget: &'a mut Budget<'b>,
}

impl Parser<'_, '_> {
    fn fail<T>(&self, problem: &'static str) -> Result<T, Error> {
        if is_jsonb(self.source) {
            return Err(Error::invalid(0, "is JSONB; wrap it in json() to have it read as JSON"));
        }
        Err(Error::Json { input: 0, problem, at: self.state.at })
    }

    #[inline]
    fn take_if(&mut self, wanted: impl FnOnce(char) -> bool) -> Result<Option<char>, Error> {
        let Some((ch, end)) = self.source.char_at(self.state.at).filter(|&(ch, _)| wanted(ch)) else { return Ok(None) };
        self.budget.spend(CHAR_STEPS)?;
        self.state.at = end;
        Ok(Some(ch))
    }

    fn take(&mut self, wanted: char) -> Result<bool, Error> {
        Ok(self.take_if(|ch| ch == wanted)?.is_some())
    }

    fn skip_space(&mut self) -> Result<(), Error> {
        while self.take_if(|ch| matches!(ch, ' ' | '\t' | '\n' | '\r'))?.is_some() {}
        Ok(())
    }

    /// Moves to the next item of an array or object and returns true, or past `close` and returns false.
    fn has_item(&mut self, first: bool, close: char) -> Result<bool, Error> {
        self.skip_space()?;
        if self.take(close)? {
            return Ok(false);
        }
        if !first && !self.take(',')? {
            return self.fail(if close == ']' { "expected ',' or ']'" } else { "expected ',' or '}'" });
        }
        self.skip_space()?;
        Ok(true)
    }

    /// Passes the bracket with which the whole source must start.
    fn open(&mut self, bracket: char, otherwise: &'static str) -> Result<(), Error> {
        // A file that was cast to TEXT still has its byte-order mark.
        self.take('\u{FEFF}')?;
        self.skip_space()?;
        if self.take(bracket)? { Ok(()) } else { self.fail(otherwise) }
    }

    /// Checks that nothing but white space is left of the source.
    fn finish(&mut self, otherwise: &'static str) -> Result<(), Error> {
        self.skip_space()?;
        if self.state.at == self.source.bytes.len() { Ok(()) } else { self.fail(otherwise) }
    }

    /// Moves from the name of an object's member to its value.
    fn colon(&mut self) -> Result<(), Error> {
        self.skip_space()?;
        if self.take(':')? { self.skip_space() } else { self.fail("expected ':'") }
    }

    fn element(&mut self) -> Result<Option<Range<usize>>, Error> {
        let stage = std::mem::replace(&mut self.state.stage, Stage::After);
        if stage == Stage::After {
            return Ok(None);
        }
        if stage == Stage::Before {
            self.open('[', "expected '['")?;
        }
        if !self.has_item(stage == Stage::Before, ']')? {
            return self.finish("text follows the array").map(|()| None);
        }
        let start = self.state.at;
        self.value(1)?;
        self.state.stage = Stage::Inside;
        Ok(Some(start..self.state.at))
    }

    /// `depth` arrays and objects are open around the value.
    fn value(&mut self, depth: usize) -> Result<(), Error> {
        match self.source.char_at(self.state.at).map(|(ch, _)| ch) {
            Some('[' | '{') if depth == MAX_JSON_DEPTH => self.fail(TOO_DEEP),
            Some('[') => self.array(depth + 1),
            Some('{') => self.object(depth + 1),
            Some('"') => self.string(),
            Some('-' | '0'..='9') => self.number(),
            Some('t') => self.literal("true"),
            Some('f') => self.literal("false"),
            Some('n') => self.literal("null"),
            _ => self.fail("expected a value"),
        }
    }

    fn literal(&mut self, word: &str) -> Result<(), Error> {
        for ch in word.chars() {
            if !self.take(ch)? {
                return self.fail("expected true, false or null");
            }
        }
        Ok(push(self.out, word.as_bytes()[0])?)
    }

    fn array(&mut self, depth: usize) -> Result<(), Error> {
        self.take('[')?;
        push(self.out, b'[')?;
        let start = self.out.len();
        while self.has_item(self.out.len() == start, ']')? {
            self.value(depth)?;
        }
        Ok(push(self.out, b']')?)
    }

    fn object(&mut self, depth: usize) -> Result<(), Error> {
        self.take('{')?;
        push(self.out, b'{')?;
        let (start, outer_members) = (self.out.len(), self.state.members.len());
        while self.has_item(self.out.len() == start, '}')? {
            let member = self.out.len();
            self.string()?;
            self.colon()?;
            self.value(depth)?;
            push(&mut self.state.members, (member, self.out.len()))?;
        }
        let Elements { members, spare_members, scratch, .. } = self.state;
        if let own @ [_, _, ..] = &mut members[outer_members..] {
            let out = &*self.out;
            sort(own, spare_members, self.budget, &|a, b| out[a.0..a.1] < out[b.0..b.1])?;
            scratch.clear();
            for &mut (from, to) in own {
                append_sorted(scratch, &out[from..to], self.budget)?;
            }
            self.out.truncate(start);
            append(self.out, scratch, self.budget)?;
        }
        members.truncate(outer_members);
        Ok(push(self.out, b'}')?)
    }

    /// Copies a run of at least one digit to the output, and returns its length.
    fn digits(&mut self) -> Result<usize, Error> {
        let start = self.out.len();
        while let Some(digit) = self.take_if(|ch| ch.is_ascii_digit())? {
            push(self.out, digit as u8)?;
        }
        if self.out.len() == start { self.fail("expected a digit") } else { Ok(self.out.len() - start) }
    }

    fn number(&mut self) -> Result<(), Error> {
        let sign = if self.take('-')? { b'-' } else { b'+' };
        push(self.out, sign)?;
        let start = self.out.len();
        if !self.take('0')? {
            self.digits()?;
        }
        let decimals = if self.take('.')? { self.digits()? } else { 0 };
        let written = if self.take_if(|ch| matches!(ch, 'e' | 'E'))?.is_some() { self.exponent()? } else { 0 };

        let digits = &self.out[start..];
        let leading = digits.iter().take_while(|&&digit| digit == b'0').count();
        if leading == digits.len() {
            self.out.truncate(start - 1);
            return Ok(push(self.out, b'0')?);
        }
        let trailing = digits.iter().rev().take_while(|&&digit| digit == b'0').count();
        self.out.truncate(self.out.len() - trailing);
        self.out.drain(start..start + leading);
        // The exponent is in decimal, lowest digit first.
        let exponent = i128::from(written) + trailing as i128 - decimals as i128;
        push(self.out, if exponent < 0 { b'/' } else { b'*' })?;
        let mut rest = exponent.unsigned_abs();
        while rest > 0 {
            push(self.out, b'0' + (rest % 10) as u8)?;
            rest /= 10;
        }
        Ok(push(self.out, b';')?)
    }

    fn exponent(&mut self) -> Result<i64, Error> {
        let negative = self.take_if(|ch| matches!(ch, '+' | '-'))? == Some('-');
        let start = self.out.len();
        self.digits()?;
        let add_digit = |sum: i64, digit: u8| sum.checked_mul(10)?.checked_add(i64::from(digit - b'0'));
        let size = self.out.drain(start..).try_fold(0, add_digit);
        size.map_or_else(|| self.fail("an exponent exceeds 64 bits"), |size| Ok(if negative { -size } else { size }))
    }

    fn string(&mut self) -> Result<(), Error> {
        if !self.take('"')? {
            return self.fail("expected a string");
        }
        push(self.out, STRING_START)?;
        self.state.scratch.clear();
        while let Some(code) = self.next_in_string()? {
            if let Some(ch) = char::from_u32(code) {
                push_char(&mut self.state.scratch, ch)?;
            } else {
                self.flush_letters()?;
                let spelling = [LONE_SURROGATE, 0x80 | (code >> 6 & 0x3F) as u8, 0x80 | (code & 0x3F) as u8];
                append(self.out, &spelling, self.budget)?;
            }
        }
        self.flush_letters()?;
        Ok(push(self.out, STRING_END)?)
    }

    /// The next character of a string, or half a surrogate pair. `None` if the closing quote comes next, and is passed.
    #[inline]
    fn next_in_string(&mut self) -> Result<Option<u32>, Error> {
        match self.take_if(|ch| ch >= ' ')? {
            Some('"') => Ok(None),
            Some('\\') => self.escape().map(Some),
            Some(ch) => Ok(Some(ch.into())),
            None if self.state.at == self.source.bytes.len() => self.fail("a string is not closed"),
            None => self.fail("a control character is not escaped"),
        }
    }

    /// Moves the unescaped characters to the output, normalised and folded.
    fn flush_letters(&mut self) -> Result<(), Error> {
        let Elements { scratch, letters, .. } = self.state;
        let source = Source::new(Value { bytes: scratch, blob: false });
        letters.restart(0);
        letters.spell_rest(&source, self.mode, self.out, self.budget)?;
        scratch.clear();
        Ok(())
    }

    /// What follows a backslash: a character, or half a surrogate pair.
    fn escape(&mut self) -> Result<u32, Error> {
        Ok(match self.take_if(|ch| "\"\\/bfnrtu".contains(ch))? {
            Some('b') => 0x08,
            Some('f') => 0x0C,
            Some('n') => 0x0A,
            Some('r') => 0x0D,
            Some('t') => 0x09,
            Some('u') => {
                let high = self.hex()?;
                let after_high = self.state.at;
                if (0xD800..0xDC00).contains(&high)
                    && self.take('\\')?
                    && self.take('u')?
                    && let low @ 0xDC00..0xE000 = self.hex()?
                {
                    return Ok(0x1_0000 + ((high - 0xD800) << 10) + (low - 0xDC00));
                }
                self.state.at = after_high;
                high
            }
            Some(itself) => u32::from(itself),
            None => return self.fail("an escape is not valid"),
        })
    }

    fn hex(&mut self) -> Result<u32, Error> {
        (0..4).try_fold(0, |code, _| match self.take_if(|ch| ch.is_ascii_hexdigit())?.and_then(|ch| ch.to_digit(16)) {
            Some(digit) => Ok(code << 4 | digit),
            None => self.fail("expected four hexadecimal digits"),
        })
    }
}

/// Whether the source has the header of an array or object in SQLite's binary JSON, and the size that it gives.
fn is_jsonb(source: &Source) -> bool {
    const ARRAY: u8 = 11;
    const OBJECT: u8 = 12;
    let Some((&header, rest)) = source.bytes.split_first().filter(|_| source.blob) else { return false };
    // The high half is the size itself, or says that 1, 2, 4 or 8 bytes of size follow.
    let has_its_size = match header >> 4 {
        size @ 0..12 => usize::from(size) == rest.len(),
        code => rest.split_at_checked(1 << (code - 12)).is_some_and(|(size, payload)| {
            size.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte)) == payload.len() as u64
        }),
    };
    // By chance, `[` and `{` are such headers too.
    let is_bracketed = matches!(source.bytes, [b'[', .., b']'] | [b'{', .., b'}']);
    matches!(header & 0x0F, ARRAY | OBJECT) && has_its_size && !is_bracketed
}

/// The elements that lie in `bytes` of a JSON array, as an array of their own in UTF-8.
pub(crate) fn json_array(value: Value, bytes: Range<usize>, budget: &mut Budget) -> Result<Vec<u8>, algo::Error> {
    let source = Source { bytes: &value.bytes[..bytes.end], ..Source::new(value) };
    let mut out = Vec::new();
    out.try_reserve(bytes.len() + 2)?;
    for ch in std::iter::once('[').chain(source.chars_from(bytes.start)).chain([']']) {
        budget.spend(CHAR_STEPS)?;
        push_char(&mut out, ch)?;
    }
    Ok(out)
}
