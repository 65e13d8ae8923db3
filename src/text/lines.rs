//! Where lines start and end. No option adds or removes a line end, so they are found in the bytes.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u8x64};

use super::buffers::{CHUNK, ITEM_STEPS, bulk_steps};
use super::source::{Encoding, Source};
use crate::algo::hunks::Indent;
use crate::algo::memory::push;
use crate::algo::{Budget, Error};

/// The steps to decode and look at one character, where bytes cannot be taken in bulk.
const CHAR_STEPS: u64 = 3;

/// The bytes whose line ends are found in one go. They are enough to make the choice of an instruction set cost little.
const BATCH: usize = 512;

/// The bytes of a typical line of prose or code.
pub(super) const LINE_BYTES: usize = 40;

/// A tab goes on to the next multiple of so many columns, as in a terminal.
const TAB_COLUMNS: u8 = 8;

/// An indent is measured up to this column, so that one line of nothing but spaces is not read over and over.
const DEEPEST_INDENT: u8 = 200;

/// What ends a line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LineEnds {
    /// LF, CRLF or CR, as under the option `lines`.
    Any,
    /// Only LF, as for `patch` and git. A CR is part of the line.
    OnlyLf,
}

/// The lines of a source by number, from 0.
pub(super) struct LineTable<'a> {
    source: Source<'a>,
    /// The byte at which each line starts, and then the length of the source.
    starts: Vec<u32>,
}

impl<'a> LineTable<'a> {
    /// Under [`LineEnds::OnlyLf`] the source must be read as UTF-8.
    pub fn new(source: Source<'a>, ends: LineEnds, budget: &mut Budget) -> Result<Self, Error> {
        let (bytes, mut starts) = (source.bytes, Vec::new());
        starts.try_reserve(bytes.len() / LINE_BYTES + 2)?;
        starts.push(source.start as u32);
        if source.encoding == Encoding::Utf8 {
            for from in (0..bytes.len()).step_by(CHUNK) {
                let (chunk, lines) = (from..bytes.len().min(from + CHUNK), starts.len());
                dispatch!(budget.level, simd => push_line_starts(simd, bytes, chunk.clone(), ends, &mut starts))?;
                budget.spend(bulk_steps(chunk.len()) + ITEM_STEPS * (starts.len() - lines) as u64)?;
            }
        }
        // UTF-8 has at most a last line without an end left, and UTF-16 all its lines.
        let mut start = starts[starts.len() - 1] as usize;
        while let Some((_, next)) = line_at(&source, start, budget)? {
            start = if ends == LineEnds::Any { next } else { bytes.len() };
            budget.spend(CHAR_STEPS)?;
            push(&mut starts, start as u32)?;
        }
        Ok(Self { source, starts })
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The bytes of a line, with its end.
    pub fn line(&self, line: usize) -> &'a [u8] {
        &self.source.bytes[self.starts[line] as usize..self.starts[line + 1] as usize]
    }

    pub fn indent(&self, line: usize, budget: &mut Budget) -> Result<Indent, Error> {
        let up_to_its_end = Source { bytes: &self.source.bytes[..self.starts[line + 1] as usize], ..self.source };
        let mut column = 0;
        for ch in up_to_its_end.chars_from(self.starts[line] as usize) {
            budget.spend(CHAR_STEPS)?;
            if !ch.is_whitespace() || column >= DEEPEST_INDENT {
                return Ok(Some(column));
            }
            column += if ch == '\t' { TAB_COLUMNS - column % TAB_COLUMNS } else { 1 };
        }
        Ok(None)
    }
}

/// Appends the byte that follows each line end within `chunk` of `bytes`.
#[inline(always)]
fn push_line_starts<S: Simd>(
    simd: S,
    bytes: &[u8],
    chunk: Range<usize>,
    ends: LineEnds,
    starts: &mut Vec<u32>,
) -> Result<(), Error> {
    let ((blocks, rest), mut padded) = (bytes[chunk.clone()].as_chunks::<64>(), [0; 64]);
    padded[..rest.len()].copy_from_slice(rest);
    for (block, offset) in blocks.iter().chain([&padded]).zip((chunk.start..).step_by(64)) {
        let block = u8x64::from_slice(simd, block);
        let (mut found, crs) = (block.simd_eq(b'\n').to_bitmask(), block.simd_eq(b'\r').to_bitmask());
        if crs != 0 && ends == LineEnds::Any {
            // A CR ends a line unless an LF follows it, which may be the first byte of the next block.
            found |= crs & !(found >> 1 | u64::from(bytes.get(offset + 64) == Some(&b'\n')) << 63);
        }
        while found != 0 {
            push(starts, offset as u32 + found.trailing_zeros() + 1)?;
            found &= found - 1;
        }
    }
    Ok(())
}

/// Hands `visit` the lines of UTF-8 from byte `start` on, and returns where the first that it left starts.
///
/// It stops at the first line that is not ASCII, and after about a [`CHUNK`] of bytes. Most lines are taken in this
/// way.
#[inline]
pub(super) fn ascii_lines(
    bytes: &[u8],
    mut start: usize,
    budget: &mut Budget,
    mut visit: impl FnMut(&[u8], &mut Budget) -> Result<(), Error>,
) -> Result<usize, Error> {
    for (batch, offset) in bytes[start..].chunks(BATCH).take(CHUNK / BATCH).zip((start..).step_by(BATCH)) {
        let stops = dispatch!(budget.level, simd => ends_and_high_bytes(simd, batch));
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

/// A bit for each byte of `batch`, which is set if the byte is CR, is LF, or is not ASCII.
#[inline(always)]
fn ends_and_high_bytes<S: Simd>(simd: S, batch: &[u8]) -> [u64; BATCH / 64] {
    let (mut stops, (blocks, rest), mut padded) = ([0; BATCH / 64], batch.as_chunks::<64>(), [0; 64]);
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
            budget.spend(CHAR_STEPS)?;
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
