//! The *letters* of a source: its characters once the options have normalised and folded them, each with the bytes that
//! it came from. Here a digit, a space or a sign is a letter too. Most characters are read as they stand, and the rest
//! go through `cluster`.

use std::ops::Range;

use super::buffers::{CHUNK, ITEM_STEPS, append_ascii, bulk_steps, push_char};
pub(crate) use super::cluster::Letter;
use super::cluster::{Cluster, PLAIN_STEPS, begins_afresh};
use super::mode::Mode;
use super::source::{Encoding, Source, ascii_prefix};
use super::unicode;
use crate::algo::{Budget, Error};

/// A place in a source. It borrows nothing, so it can be kept between calls, along with its buffers.
#[derive(Default)]
pub(super) struct Letters {
    at: usize,
    /// The last cluster that needed Unicode's tables, of which the first `taken` letters have been handed out.
    cluster: Cluster,
    taken: usize,
}

impl Letters {
    #[inline]
    pub fn restart(&mut self, at: usize) {
        self.at = at;
        self.cluster.letters.clear();
        self.taken = 0;
    }

    /// How far the source has been read, in bytes.
    #[inline]
    pub fn offset(&self) -> usize {
        self.at
    }

    /// Whether every letter before the offset has been handed out.
    #[inline]
    pub fn is_between_clusters(&self) -> bool {
        self.taken >= self.cluster.letters.len()
    }

    /// Passes over ASCII letters in bulk, and returns them with their case unchanged. `measure` is given the bytes
    /// ahead, and says how many to take. Fewer are taken if a mark may follow, or if there are more than a [`CHUNK`].
    #[inline]
    pub fn ascii_run<'a>(
        &mut self,
        source: &Source<'a>,
        mode: Mode,
        budget: &mut Budget,
        measure: impl FnOnce(&[u8]) -> usize,
    ) -> Result<&'a [u8], Error> {
        let rest = &source.bytes[self.at..];
        if !rest.first().is_some_and(u8::is_ascii) || !self.is_between_clusters() || source.encoding != Encoding::Utf8 {
            return Ok(&[]);
        }
        let mut ahead = &rest[..rest.len().min(CHUNK)];
        if mode.nospace {
            let is_kept = |byte: &&u8| byte.is_ascii() && !char::from(**byte).is_whitespace();
            ahead = &ahead[..ahead.iter().take_while(is_kept).count()];
        }
        let mut len = measure(ahead);
        if mode.nfc && rest.get(len).is_some_and(|next| !next.is_ascii()) {
            // A mark may follow the last letter.
            len = len.saturating_sub(1);
        }
        budget.spend(bulk_steps(len))?;
        self.at += len;
        Ok(&rest[..len])
    }

    /// Passes over the next word and what comes before it, if all of that is ASCII, and returns the word's bytes.
    #[inline]
    pub fn ascii_word(&mut self, source: &Source, budget: &mut Budget) -> Result<Option<Range<usize>>, Error> {
        if !self.is_between_clusters() || source.encoding != Encoding::Utf8 {
            return Ok(None);
        }
        let ahead = &source.bytes[self.at..source.bytes.len().min(self.at + CHUNK)];
        let start = ahead.iter().take_while(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric()).count();
        let end = start + ahead[start..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        budget.spend(ITEM_STEPS * end as u64)?;
        // Any other character might be a letter or a mark of the same word.
        if !ahead.get(end).is_some_and(u8::is_ascii) {
            return Ok(None);
        }
        let word = self.at + start..self.at + end;
        self.at = word.end;
        Ok(Some(word))
    }

    /// Appends all the letters that are left to `out`, as UTF-8.
    #[inline]
    pub fn spell_rest(
        &mut self,
        source: &Source,
        mode: Mode,
        out: &mut Vec<u8>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        loop {
            append_ascii(out, self.ascii_run(source, mode, budget, ascii_prefix)?, mode.nocase)?;
            let Some(letter) = self.next(source, mode, budget)? else { return Ok(()) };
            push_char(out, letter.ch)?;
        }
    }

    #[inline(always)]
    pub fn next(&mut self, source: &Source, mode: Mode, budget: &mut Budget) -> Result<Option<Letter>, Error> {
        loop {
            match self.next_or_space(source, mode, budget)? {
                Some(letter) if mode.nospace && letter.ch.is_whitespace() => {}
                letter => return Ok(letter),
            }
        }
    }

    #[inline(always)]
    fn next_or_space(&mut self, source: &Source, mode: Mode, budget: &mut Budget) -> Result<Option<Letter>, Error> {
        budget.spend(PLAIN_STEPS)?;
        if self.is_between_clusters() {
            let Some((ch, end)) = source.char_at(self.at) else { return Ok(None) };
            let is_last = || source.char_at(end).is_none_or(|(next, _)| begins_afresh(next, mode));
            if !mode.nfc || (needs_no_table(ch, mode) && is_last()) {
                let start = std::mem::replace(&mut self.at, end);
                return Ok(Some(Letter::alone(if mode.nocase { unicode::fold(ch) } else { ch }, start, end)));
            }
            self.taken = 0;
            self.at = self.cluster.read(source, self.at, mode, budget)?;
        }
        self.taken += 1;
        Ok(self.cluster.letters.get(self.taken - 1).copied())
    }
}

/// True only of a character that, with no mark after it, is read as itself but for its case.
#[inline(always)]
fn needs_no_table(ch: char, mode: Mode) -> bool {
    match mode {
        // Latin-1 has compatibility forms, such as `²` and the no-break space.
        Mode { loose: true, .. } => unicode::is_bare(ch) && !matches!(ch, '\u{80}'..='\u{FF}'),
        Mode { noaccent: true, .. } => unicode::is_bare(ch),
        _ => unicode::is_settled(ch),
    }
}
