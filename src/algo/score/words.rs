//! Finds the words, the folders and the name of a text, sixteen letters at a time.

use fearless_simd::{dispatch, mask32x16, prelude::*, u32x16};

use super::letter::{
    DIGIT, ENDS_WORD, HEAD, IN_NAME, LOWER, Letter, MARK, SEPARATOR, STARTS_SHORT_WORD, STARTS_WORD, SYMBOL_SHIFT,
    UPPER,
};
use crate::algo::{Budget, Error};

const LANES: usize = 16;

/// The steps for each pass over one vector of letters.
const VECTOR_STEPS: u64 = 10;

/// The steps to look at one letter by itself.
const LETTER_STEPS: u64 = 1;

/// The room that [`mark_words`] needs past the last letter, so as not to allocate.
pub(crate) const PADDING: usize = 2 * LANES;

/// Sets the flags that depend on a letter's neighbours, in the text that takes up `letters` from `start` to its end.
pub(crate) fn mark_words(letters: &mut Vec<Letter>, start: usize, budget: &mut Budget) -> Result<(), Error> {
    let end = letters.len();
    letters.try_reserve_exact(PADDING)?;
    letters.extend_from_slice(&[Letter::ascii(b' '); PADDING]);
    let marked = dispatch!(budget.level, simd => mark_padded(simd, &mut letters[start..], end - start, budget));
    letters.truncate(end);
    marked
}

#[inline(always)]
fn load<S: Simd>(simd: S, letters: &[Letter; LANES]) -> u32x16<S> {
    let mut numbers = [0; LANES];
    for at in 0..LANES {
        numbers[at] = letters[at].0;
    }
    u32x16::from_slice(simd, &numbers)
}

#[inline(always)]
fn store<S: Simd>(vector: u32x16<S>, letters: &mut [Letter; LANES]) {
    let numbers = vector.as_slice();
    for at in 0..LANES {
        letters[at].0 = numbers[at];
    }
}

/// A bit for each letter that has one of `flags`.
#[inline(always)]
fn having<S: Simd>(letters: u32x16<S>, flags: u32) -> u64 {
    (letters & flags).simd_ne(0).to_bitmask()
}

#[inline(always)]
fn slashes<S: Simd>(letters: u32x16<S>) -> u64 {
    (letters >> SYMBOL_SHIFT).simd_eq(u32::from('/')).to_bitmask()
}

/// A bit for each of `own` that starts a word, given the sixteen letters on either side.
#[inline(always)]
fn word_starts<S: Simd>(before: u32x16<S>, own: u32x16<S>, after: u32x16<S>) -> u64 {
    let (previous, next) = (before.slide::<{ LANES - 1 }>(own), own.slide::<1>(after));
    let goes_on = having(own, LOWER) & having(previous, LOWER | UPPER | MARK)
        | having(own & previous, DIGIT)
        // A capital goes on with the capitals before it, unless it begins a small word, as the `P` of `XMLParser` does.
        | having(own & previous, UPPER) & !having(next, LOWER)
        | having(own, MARK) & !having(previous, SEPARATOR);
    !goes_on & ((1 << LANES) - 1)
}

/// `text` has `len` letters, and then [`PADDING`] spaces.
#[inline(always)]
fn mark_padded<S: Simd>(simd: S, text: &mut [Letter], len: usize, budget: &mut Budget) -> Result<(), Error> {
    let name = name_start(simd, text, len, budget)?;
    let vectors = text.as_chunks_mut::<LANES>().0;
    let blank = u32x16::splat(simd, SEPARATOR);
    let (mut own, mut after) = (load(simd, &vectors[0]), load(simd, &vectors[1]));
    let (mut starts, mut carried_head) = (word_starts(blank, own, after), 1);
    for index in 0..len.div_ceil(LANES) {
        budget.spend(VECTOR_STEPS)?;
        let beyond = match vectors.get(index + 2) {
            Some(letters) => load(simd, letters),
            None => blank,
        };
        let next_starts = word_starts(own, after, beyond);
        let in_name = u64::MAX << name.saturating_sub(LANES * index).min(LANES);
        // The heads of a folder run from its start to its first letter that is no separator. Adding the starts to the
        // separators sends a carry through any that lead the folder, and it lands on that letter.
        let (first, separators) = ((slashes(own) & !in_name) << 1 | carried_head, having(own, SEPARATOR));
        let heads = (separators + (first & separators)) ^ separators | first;

        let ends = (starts | next_starts << LANES) >> 1;
        let short = starts & (ends | ends >> 1 | ends >> 2);
        let flags =
            flagged(own, starts, STARTS_WORD) | flagged(own, ends, ENDS_WORD) | flagged(own, short, STARTS_SHORT_WORD);
        let marked = flags | flagged(own, heads, HEAD) | flagged(own, in_name, IN_NAME);
        store(marked, &mut vectors[index]);
        (own, after, starts, carried_head) = (after, beyond, next_starts, heads >> LANES);
    }
    Ok(())
}

/// Sets `flag` in each letter whose bit is set in `bits`.
#[inline(always)]
fn flagged<S: Simd>(letters: u32x16<S>, bits: u64, flag: u32) -> u32x16<S> {
    mask32x16::from_bitmask(letters.token(), bits).select(letters | flag, letters)
}

/// Where the name starts: after the last slash, not counting one that ends the text.
#[inline(always)]
fn name_start<S: Simd>(simd: S, padded: &[Letter], len: usize, budget: &mut Budget) -> Result<usize, Error> {
    let (mut start, end) = (0, len.saturating_sub(1));
    for index in (0..end.div_ceil(LANES)).rev() {
        budget.spend(VECTOR_STEPS)?;
        let before_end = !(u64::MAX << (end - LANES * index).min(LANES));
        if let Some(last) = (slashes(load(simd, &padded.as_chunks().0[index])) & before_end).checked_ilog2() {
            start = LANES * index + last as usize + 1;
            break;
        }
    }
    if start == 0 || extension_len(&padded[start..len]) > 0 {
        return Ok(start);
    }
    // A title or a command has no folders: `Tuning I/O`, `git diff origin/main`.
    for letter in padded.iter().take_while(|letter| !letter.is('/')) {
        if letter.is(' ') {
            return Ok(0);
        }
        budget.spend(LETTER_STEPS)?;
    }
    Ok(start)
}

/// The length of a last dot with the letters and digits after it, or 0.
fn extension_len(name: &[Letter]) -> usize {
    /// The longest extension in common use is `properties`.
    const LONGEST: usize = 10;
    match name.iter().rev().take(LONGEST + 1).position(|letter| letter.is_separator()) {
        Some(len @ 1..) if name[name.len() - len - 1].is('.') => len + 1,
        _ => 0,
    }
}

/// The name of a marked text.
#[inline]
pub(super) fn name(text: &[Letter]) -> &[Letter] {
    match text.first() {
        Some(first) if first.in_name() => text,
        _ => &text[text.partition_point(|letter| !letter.in_name())..],
    }
}

/// How many letters the name of a marked text has, without its extension. The index stores this number.
pub(crate) fn name_len(text: &[Letter]) -> usize {
    let name = name(text);
    match name.len() - extension_len(name) {
        // `.gitignore` is all name.
        0 => name.len(),
        len => len,
    }
}
