//! From a known encoding to UTF-8, a piece at a time, so that it can be interrupted and can run out of memory.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, UTF_8};

use super::encoding::{Encoding, utf32_char};
use super::error::FileError;
use crate::algo::{Budget, Error};
use crate::text::buffers::{CHUNK, bulk_steps};
use crate::text::source::{Source, Value};

/// The steps for `encoding_rs` to decode a byte.
const DECODE_STEPS: u64 = 3;

/// The steps to decode and append one character by itself, which is about twice the work of a byte in bulk.
const CHARACTER_STEPS: u64 = 2 * DECODE_STEPS;

/// Validating UTF-8 beyond ASCII takes about as long as this many plain scans of the bytes.
const SCANS_TO_VALIDATE: u64 = 2;

/// The bytes that a decoder writes at a time.
const PIECE: usize = 1 << 12;

/// The most bytes in a character of UTF-8.
const LONGEST_CHAR: usize = 4;

/// UTF-8 that may not outgrow `max_len`.
struct Output {
    bytes: Vec<u8>,
    max_len: usize,
}

impl Output {
    fn append(&mut self, piece: &[u8]) -> Result<(), FileError> {
        if self.bytes.len() + piece.len() > self.max_len {
            return Err(FileError::TooLong);
        }
        self.bytes.try_reserve(piece.len())?;
        self.bytes.extend_from_slice(piece);
        Ok(())
    }

    fn push(&mut self, ch: char) -> Result<(), FileError> {
        self.append(ch.encode_utf8(&mut [0; LONGEST_CHAR]).as_bytes())
    }
}

/// Decodes `file` from byte `start` on.
pub(super) fn to_utf8<'a>(
    file: &'a [u8],
    start: usize,
    encoding: Encoding,
    max_len: usize,
    budget: &mut Budget,
) -> Result<Cow<'a, [u8]>, FileError> {
    let body = &file[start..];
    let is_utf8 = [Encoding::Utf8WithStrays, Encoding::Standard(UTF_8)].contains(&encoding);
    if is_utf8 && utf8_prefix(body, budget)? == body.len() {
        return if body.len() <= max_len { Ok(Cow::Borrowed(body)) } else { Err(FileError::TooLong) };
    }
    let mut out = Output { bytes: Vec::new(), max_len };
    match encoding {
        Encoding::Standard(encoding) => standard(file, start, encoding, &mut out, budget)?,
        Encoding::Utf8WithStrays => utf8_with_strays(body, &mut out, budget)?,
        Encoding::Utf32 { big_endian } => utf32(file, start, big_endian, &mut out, budget)?,
    }
    Ok(Cow::Owned(out.bytes))
}

/// How many leading bytes are valid UTF-8.
pub(super) fn utf8_prefix(bytes: &[u8], budget: &mut Budget) -> Result<usize, Error> {
    let mut len = 0;
    loop {
        // A chunk may end inside a character, so the UTF-8 has ended only if a chunk has no valid start at all.
        let valid = encoding_rs::Encoding::utf8_valid_up_to(&bytes[len..bytes.len().min(len + CHUNK)]);
        if valid == 0 {
            return Ok(len);
        }
        budget.spend(SCANS_TO_VALIDATE * bulk_steps(valid))?;
        len += valid;
    }
}

fn standard(
    file: &[u8],
    mut at: usize,
    encoding: &'static encoding_rs::Encoding,
    out: &mut Output,
    budget: &mut Budget,
) -> Result<(), FileError> {
    let (mut decoder, mut piece) = (encoding.new_decoder_without_bom_handling(), [0; PIECE]);
    loop {
        let (result, read, written) = decoder.decode_to_utf8_without_replacement(&file[at..], &mut piece, true);
        budget.spend(DECODE_STEPS * read as u64)?;
        out.append(&piece[..written])?;
        at += read;
        match result {
            DecoderResult::InputEmpty => return Ok(()),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(bad, read_after) => {
                let at = at.saturating_sub(usize::from(bad) + usize::from(read_after));
                return Err(FileError::Malformed { encoding: encoding.name(), at });
            }
        }
    }
}

fn utf8_with_strays(bytes: &[u8], out: &mut Output, budget: &mut Budget) -> Result<(), FileError> {
    for ch in Source::new(Value { bytes, blob: false }).chars_from(0) {
        budget.spend(CHARACTER_STEPS)?;
        out.push(ch)?;
    }
    Ok(())
}

fn utf32(file: &[u8], start: usize, big_endian: bool, out: &mut Output, budget: &mut Budget) -> Result<(), FileError> {
    for at in (start..file.len()).step_by(size_of::<u32>()) {
        budget.spend(CHARACTER_STEPS)?;
        let ch = file[at..].first_chunk().and_then(|&unit| utf32_char(unit, big_endian));
        out.push(ch.ok_or(FileError::Malformed { encoding: "UTF-32", at })?)?;
    }
    Ok(())
}
