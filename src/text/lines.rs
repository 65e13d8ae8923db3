//! Where lines end. No option adds or removes a line end, so they are found in the bytes.

use std::ops::Range;

use super::buffers::{CHUNK, bulk_steps};
use super::source::{Encoding, Source};
use crate::algo::{Budget, Error};

/// The steps to decode and look at one character of UTF-16.
const UTF16_STEPS: u64 = 3;

/// The line that starts at byte `start`, and where the next one starts. `None` at the end of the source.
///
/// A line's bytes leave out its end, so that a block reads the same from an LF file and from a CRLF one.
#[inline]
pub(super) fn line_at(
    source: &Source,
    start: usize,
    budget: &mut Budget,
) -> Result<Option<(Range<usize>, usize)>, Error> {
    if start == source.bytes.len() {
        return Ok(None);
    }
    let end = line_end(source, start, budget)?;
    let next = match source.char_at(end) {
        Some(('\r', after)) => source.char_at(after).filter(|&(ch, _)| ch == '\n').map_or(after, |(_, after)| after),
        Some((_, after)) => after,
        None => end,
    };
    Ok(Some((start..end, next)))
}

#[inline]
fn line_end(source: &Source, mut at: usize, budget: &mut Budget) -> Result<usize, Error> {
    if source.encoding != Encoding::Utf8 {
        while let Some((_, end)) = source.char_at(at).filter(|(ch, _)| !matches!(ch, '\n' | '\r')) {
            budget.spend(UTF16_STEPS)?;
            at = end;
        }
        return Ok(at);
    }
    for chunk in source.bytes[at..].chunks(CHUNK) {
        let found = memchr::memchr2(b'\n', b'\r', chunk);
        let len = found.unwrap_or(chunk.len());
        budget.spend(bulk_steps(len))?;
        at += len;
        if found.is_some() {
            break;
        }
    }
    Ok(at)
}
