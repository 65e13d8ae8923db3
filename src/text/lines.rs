//! Where lines end. No option adds or removes a line end, so they are found in the bytes.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u8x64};

use super::buffers::{CHUNK, bulk_steps};
use super::source::{Encoding, Source};
use crate::algo::{Budget, Error};

/// The steps to decode and look at one character of UTF-16.
const UTF16_STEPS: u64 = 3;

/// The bytes whose line ends are found in one go: enough to repay the choice of an instruction set.
const WINDOW: usize = 512;

/// Hands `visit` the lines of UTF-8 from byte `start` on, and returns where the first that it left starts.
///
/// It takes only lines that are ASCII and end within about a [`CHUNK`]. Those are nearly all, and cost little each.
#[inline]
pub(super) fn ascii_lines(
    bytes: &[u8],
    mut start: usize,
    budget: &mut Budget,
    mut visit: impl FnMut(&[u8], &mut Budget) -> Result<(), Error>,
) -> Result<usize, Error> {
    for (window, offset) in bytes[start..].chunks(WINDOW).take(CHUNK / WINDOW).zip((start..).step_by(WINDOW)) {
        let stops = dispatch!(budget.level, simd => ends_and_high_bytes(simd, window));
        for (mut stops, offset) in stops.into_iter().zip((offset..).step_by(64)) {
            while stops != 0 {
                let end = offset + stops.trailing_zeros() as usize;
                stops &= stops - 1;
                if !bytes[end].is_ascii() {
                    return Ok(start);
                }
                // The LF of a CRLF has been passed already.
                if end >= start {
                    budget.spend(bulk_steps(end - start))?;
                    visit(&bytes[start..end], budget)?;
                    start = end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"));
                }
            }
        }
    }
    Ok(start)
}

/// A bit for each byte that is CR, LF or no ASCII.
#[inline(always)]
fn ends_and_high_bytes<S: Simd>(simd: S, window: &[u8]) -> [u64; WINDOW / 64] {
    let (mut stops, (blocks, rest), mut padded) = ([0; WINDOW / 64], window.as_chunks::<64>(), [0; 64]);
    if !rest.is_empty() {
        padded[..rest.len()].copy_from_slice(rest);
    }
    for (stops, block) in stops.iter_mut().zip(blocks.iter().chain([&padded])) {
        let block = u8x64::from_slice(simd, block);
        *stops = (block.simd_eq(b'\n') | block.simd_eq(b'\r') | block.simd_ge(0x80)).to_bitmask();
    }
    stops
}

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
