//! Finds the encoding of a file that has no byte-order mark.
//!
//! It tries ISO-2022-JP, then UTF-32 and UTF-16, then UTF-8, and last asks the *detector*, the crate `chardetng`, which
//! guesses a legacy encoding from how often letters follow each other. A *stray* is a byte that is not part of valid
//! UTF-8. `docs/algorithms/documents.md` lists the rules in order.

use std::ops::RangeInclusive;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{ISO_2022_JP, ISO_8859_2, WINDOWS_1250, WINDOWS_1252};
use memchr::{memchr, memchr_iter};

use super::decode::utf8_prefix;
use super::encoding::Encoding;
use super::error::FileError;
use super::wide;
use crate::algo::{Budget, Error};
use crate::text::buffers::{CHUNK, bulk_steps};

/// The detector is slow, and has long made up its mind after this many bytes.
const MOST_DETECTED: usize = 1 << 17;

/// The bytes that the detector is given at a time, and the steps that it takes for each byte.
const DETECTOR_PIECE: usize = 256;
const DETECTOR_STEPS: u64 = 150;

/// The steps to judge a byte of the sample as UTF-16, and to count one as UTF-8 or stray.
const WIDE_STEPS: u64 = 6;
const COUNT_STEPS: u64 = 3;

/// A file is UTF-8 if it has this many valid characters beyond ASCII for each stray. Text in another encoding has far
/// fewer, since it forms such a character by chance only about once in eight bytes.
const UTF8_CHARS_PER_STRAY: usize = 2;

/// English borrows a letter or two, as in `naïve`, and seldom. On so little the detector guesses wildly, while a
/// language with a code page of its own shows more letters than this within a sentence.
const MOST_BORROWED_LETTERS: usize = 2;
const BYTES_PER_BORROWED_LETTER: usize = 20;

/// These bytes are `ðýþ` in Windows-1252, but in a real file they are far more often the Turkish `ğış`.
const NEVER_BORROWED: [u8; 3] = [0xF0, 0xFD, 0xFE];

/// Curly quotes, the bullet and dashes, which are the same bytes in every Windows code page.
const SHARED_PUNCTUATION: RangeInclusive<u8> = 0x91..=0x97;

const ESCAPE: u8 = 0x1B;

pub(super) fn encoding_of(file: &[u8], budget: &mut Budget) -> Result<Encoding, FileError> {
    let is_utf8 = utf8_prefix(file, budget)? == file.len();
    if is_utf8 && is_iso_2022(file, budget)? {
        return Ok(Encoding::Standard(ISO_2022_JP));
    }
    budget.spend(WIDE_STEPS * file.len().min(wide::SAMPLE) as u64)?;
    if let Some(encoding) = wide::encoding_of(file, is_utf8) {
        return Ok(encoding);
    }
    if is_utf8 {
        return Ok(Encoding::Utf8WithStrays);
    }
    let counts = Utf8Counts::of(file, budget)?;
    if counts.chars >= counts.strays * if counts.has_western { 1 } else { UTF8_CHARS_PER_STRAY } {
        return Ok(Encoding::Utf8WithStrays);
    }
    let legacy = legacy_encoding(file, budget)?;
    Ok(if legacy == WINDOWS_1252 && counts.has_western { Encoding::Utf8WithStrays } else { Encoding::Standard(legacy) })
}

/// Whether the file is all ASCII, and has an escape sequence that switches to an Asian character set. Of these encodings
/// only ISO-2022-JP can be decoded. For a Korean or Chinese one, its decoder gives an error and so no wrong text.
fn is_iso_2022(file: &[u8], budget: &mut Budget) -> Result<bool, Error> {
    // After ESC, `$` picks a set of two-byte characters, and `(I` picks half-width katakana. Terminals use neither.
    let switches =
        |at: usize| matches!(file[at + 1..], [b'$', b'@' | b'A' | b'B' | b'(' | b')', ..] | [b'(', b'I', ..]);
    let mut has_switch = false;
    for (index, chunk) in file.chunks(CHUNK).enumerate() {
        budget.spend(bulk_steps(chunk.len()))?;
        if !chunk.is_ascii() {
            return Ok(false);
        }
        has_switch = has_switch || memchr_iter(ESCAPE, chunk).any(|offset| switches(index * CHUNK + offset));
    }
    Ok(has_switch)
}

/// How much of a file is UTF-8. Files that were joined, or edited by two programs, are so only in part.
#[derive(Default)]
struct Utf8Counts {
    /// Valid characters beyond ASCII.
    chars: usize,
    strays: usize,
    /// Whether one of the characters is a Western letter or punctuation, which Windows-1252 would show as `Ã©` or `â€™`.
    has_western: bool,
}

impl Utf8Counts {
    fn of(file: &[u8], budget: &mut Budget) -> Result<Self, FileError> {
        let mut counts = Self::default();
        // A character that is cut between two chunks counts as strays, which are too few to matter.
        for (index, chunk) in file.chunks(CHUNK).enumerate() {
            budget.spend(COUNT_STEPS * chunk.len() as u64)?;
            if let Some(offset) = memchr(0, chunk) {
                return Err(FileError::Binary { zero_at: index * CHUNK + offset });
            }
            for run in chunk.utf8_chunks() {
                counts.strays += run.invalid().len();
                for ch in run.valid().chars().filter(|ch| !ch.is_ascii()) {
                    counts.chars += 1;
                    counts.has_western |= matches!(ch, '\u{A0}'..='\u{FF}' | '\u{2010}'..='\u{2026}' | '€');
                }
            }
        }
        Ok(counts)
    }
}

/// The detector's guess. `telling` counts each byte that differs between the Windows code pages.
fn legacy_encoding(file: &[u8], budget: &mut Budget) -> Result<&'static encoding_rs::Encoding, Error> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let (mut fed, mut follows_ascii) = (0, true);
    let (mut telling, mut may_be_english) = ([0; 256], true);
    for (piece, start) in file.chunks(DETECTOR_PIECE).zip((0..).step_by(DETECTOR_PIECE)) {
        budget.spend(bulk_steps(piece.len()))?;
        // A piece of ASCII tells the detector nothing, unless it ends a character or a word of the piece before.
        if std::mem::replace(&mut follows_ascii, piece.is_ascii()) && follows_ascii {
            continue;
        }
        budget.spend(DETECTOR_STEPS * piece.len() as u64)?;
        let mut shown = [b' '; DETECTOR_PIECE];
        for (offset, &byte) in piece.iter().enumerate().filter(|&(offset, _)| !is_lone_sign(file, start + offset)) {
            shown[offset] = byte;
            if !byte.is_ascii() && !SHARED_PUNCTUATION.contains(&byte) {
                telling[usize::from(byte)] += 1;
                let is_doubled = file.get(start + offset + 1).is_some_and(|&next| next >= 0xA1);
                may_be_english &= !is_doubled && !NEVER_BORROWED.contains(&byte);
            }
        }
        // If the detector is told where the file ends, and the file was cut inside a character, it rules out the right
        // encoding. So it is told only for a file of one piece, whose last word is much of the evidence.
        detector.feed(&shown[..piece.len()], file.len() <= DETECTOR_PIECE);
        fed += piece.len();
        if fed >= MOST_DETECTED {
            break;
        }
    }
    may_be_english &= telling.iter().filter(|&&count| count > 0).count() <= MOST_BORROWED_LETTERS
        && telling.iter().sum::<usize>() * BYTES_PER_BORROWED_LETTER <= file.len();
    Ok(if may_be_english { WINDOWS_1252 } else { corrected(detector.guess(None, Utf8Detection::Deny), &telling) })
}

/// ISO-8859-2 has letters where Windows has signs, so the detector favours it. This overrules it in two cases, in
/// which the letters would fit no language.
fn corrected(guess: &'static encoding_rs::Encoding, counts: &[usize; 256]) -> &'static encoding_rs::Encoding {
    if guess != ISO_8859_2 {
        guess
    } else if counts[0xAB] > 0 && counts[0xAB] == counts[0xBB] {
        // As many `Ť` as `ť` are `«` and `»`.
        WINDOWS_1252
    } else if counts[0xB3] > 0 && counts[0xB9] > 0 && counts[0xB1] == 0 {
        // Beside the Polish `ł`, and with no `ą`, an `š` is the `ą` of Windows.
        WINDOWS_1250
    } else {
        guess
    }
}

/// Whether this byte is a sign in Windows-1252 and touches no letter, as in `£5`. The detector would rather read `Ł5`.
fn is_lone_sign(file: &[u8], at: usize) -> bool {
    // The second byte of an Asian character is `@` or above.
    let is_apart = |neighbour: usize| file.get(neighbour).is_none_or(|&byte| byte < b'@');
    matches!(file[at], 0xA0..=0xBF | 0xD7 | 0xF7) && is_apart(at.wrapping_sub(1)) && is_apart(at + 1)
}
