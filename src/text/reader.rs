//! The symbols of a value, one at a time: characters, words, lines or JSON elements. The last three are *tokens*, and
//! are given a spelling in which equal symbols have equal bytes.

use std::ops::Range;

use super::buffers::{ITEM_STEPS, append_ascii, push_char};
use super::error::Error;
use super::json::Elements;
use super::letters::{Letter, Letters};
use super::lines::{ascii_lines, line_at};
use super::mode::{Mode, Unit};
use super::source::{Encoding, Source, ascii_prefix};
use super::unicode::{self, Grapheme, WordClass};
use crate::algo::{self, Budget};

/// The steps to start and finish a word, line or element, apart from reading its letters.
const TOKEN_STEPS: u64 = 15;

/// A place in a source. It borrows nothing, so it can be kept between calls, along with its buffers.
#[derive(Default)]
pub(super) struct Reader {
    pub letters: Letters,
    /// A letter that was read to find the end of the last token, and belongs to the next.
    ahead: Option<Letter>,
    elements: Elements,
    /// The last word, line or element, spelled so that equal symbols have equal bytes.
    pub token: Vec<u8>,
}

impl Reader {
    #[inline]
    pub fn restart(&mut self, source: &Source) {
        self.letters.restart(source.start);
        self.ahead = None;
        self.elements.restart(source.start);
    }

    /// How far the source has been read, in bytes.
    #[inline]
    pub fn offset(&self) -> usize {
        self.letters.offset().max(self.elements.offset())
    }

    /// A byte from which [`Self::resume`] would give the same symbols as this reader is about to. There is none in the
    /// middle of a character that stands for several letters.
    pub fn resting_offset(&self) -> Option<usize> {
        match self.ahead {
            Some(letter) => letter.is_first.then_some(letter.start as usize),
            None => self.letters.is_between_clusters().then(|| self.offset()),
        }
    }

    /// Goes to a byte that [`Self::resting_offset`] gave for the same source.
    pub fn resume(&mut self, offset: usize) {
        self.letters.restart(offset);
        self.ahead = None;
        self.elements.resume(offset);
    }

    /// Reads a symbol and returns the bytes it came from. A word or an element is left in `token`.
    pub fn next(&mut self, source: &Source, mode: Mode, budget: &mut Budget) -> Result<Option<Range<usize>>, Error> {
        self.token.clear();
        let read = match mode.unit {
            Unit::Bytes | Unit::Bases | Unit::Chars => {
                return Ok(self.letters.next(source, mode, budget)?.map(|it| it.start as usize..it.end as usize));
            }
            Unit::Words => self.word(source, Mode { nospace: false, ..mode }, budget)?,
            Unit::Lines => line_at(source, self.letters.offset(), budget)?.map(|(line, next)| {
                self.letters.restart(next);
                line
            }),
            Unit::Json => self.elements.next(source, mode, &mut self.token, budget)?,
        };
        budget.spend(TOKEN_STEPS)?;
        Ok(read)
    }

    /// Reads a word, line or element, and lends its spelling.
    #[inline]
    pub fn next_token(&mut self, source: &Source, mode: Mode, budget: &mut Budget) -> Result<Option<&[u8]>, Error> {
        if mode.unit != Unit::Lines {
            return Ok(self.next(source, mode, budget)?.map(|_| &self.token[..]));
        }
        budget.spend(TOKEN_STEPS)?;
        let Some((line, next)) = line_at(source, self.letters.offset(), budget)? else { return Ok(None) };
        self.token.clear();
        let up_to_its_end = Source { bytes: &source.bytes[..line.end], ..*source };
        self.letters.spell_rest(&up_to_its_end, mode, &mut self.token, budget)?;
        self.letters.restart(next);
        Ok(Some(&self.token))
    }

    /// Reads some of the lines ahead whose bytes are already their spelling, if there are any, and hands each to
    /// `visit`.
    #[inline]
    pub fn verbatim_lines(
        &mut self,
        source: &Source,
        mode: Mode,
        budget: &mut Budget,
        mut visit: impl FnMut(&[u8], &mut Budget) -> Result<(), algo::Error>,
    ) -> Result<(), algo::Error> {
        if mode.unit == Unit::Lines && !mode.nocase && !mode.nospace && source.encoding == Encoding::Utf8 {
            let next = ascii_lines(source.bytes, self.letters.offset(), budget, |line, budget| {
                budget.spend(TOKEN_STEPS)?;
                visit(line, budget)
            })?;
            self.letters.restart(next);
        }
        Ok(())
    }

    /// Passes over `count` symbols, or all that are left, and returns how many that was.
    pub fn skip(&mut self, count: usize, source: &Source, mode: Mode, budget: &mut Budget) -> Result<usize, Error> {
        let mut left = count;
        while left > 0 {
            if mode.unit == Unit::Chars {
                let measure = |ahead: &[u8]| ascii_prefix(&ahead[..ahead.len().min(left)]);
                left -= self.letters.ascii_run(source, mode, budget, measure)?.len();
            }
            if left == 0 || self.next(source, mode, budget)?.is_none() {
                break;
            }
            left -= 1;
        }
        Ok(count - left)
    }

    /// Whether any symbol of the source holds an upper-case letter.
    pub fn finds_upper_case(&mut self, source: &Source, mode: Mode, budget: &mut Budget) -> Result<bool, Error> {
        self.restart(source);
        if mode.unit == Unit::Json {
            // Only strings count, and only once unescaped: `1E3` and `\u00E9` have no upper-case letter.
            while self.next(source, mode, budget)?.is_some() {
                if self.token.utf8_chunks().any(|chunk| chunk.valid().chars().any(unicode::is_upper_case)) {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        while let Some(letter) = self.letters.next(source, mode, budget)? {
            if unicode::is_upper_case(letter.ch) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn letter(&mut self, source: &Source, mode: Mode, budget: &mut Budget) -> Result<Option<Letter>, algo::Error> {
        match self.ahead.take() {
            None => self.letters.next(source, mode, budget),
            ahead => Ok(ahead),
        }
    }

    /// Adds to the token the ASCII letters and digits ahead, and moves `end` past them.
    #[inline]
    fn take_ascii(
        &mut self,
        end: &mut usize,
        source: &Source,
        mode: Mode,
        budget: &mut Budget,
    ) -> Result<(), algo::Error> {
        let measure = |ahead: &[u8]| ahead.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        let run = self.letters.ascii_run(source, mode, budget, measure)?;
        if !run.is_empty() {
            *end = self.letters.offset();
            budget.spend(ITEM_STEPS * run.len() as u64)?;
            append_ascii(&mut self.token, run, mode.nocase)?;
        }
        Ok(())
    }

    /// Reads a symbol of the option `words`. Most are ASCII, and take the short way.
    #[inline]
    fn word(&mut self, source: &Source, mode: Mode, budget: &mut Budget) -> Result<Option<Range<usize>>, algo::Error> {
        if self.ahead.is_none()
            && !mode.punctuation
            && let Some(word) = self.letters.ascii_word(source, budget)?
        {
            append_ascii(&mut self.token, &source.bytes[word.clone()], mode.nocase)?;
            return Ok(Some(word));
        }
        self.word_by_letters(source, mode, budget)
    }

    fn word_by_letters(
        &mut self,
        source: &Source,
        mode: Mode,
        budget: &mut Budget,
    ) -> Result<Option<Range<usize>>, algo::Error> {
        let (first, takes_letters) = loop {
            let Some(letter) = self.letter(source, mode, budget)? else { return Ok(None) };
            match class_in(source, letter) {
                class @ (WordClass::Spaced | WordClass::Unspaced) => break (letter, class == WordClass::Spaced),
                _ if mode.punctuation && !unicode::is_invisible(letter.ch) => {
                    return self.grapheme(letter, source, mode, budget).map(Some);
                }
                WordClass::Separator | WordClass::Mark | WordClass::Ignored => {}
            }
        };
        push_char(&mut self.token, first.ch)?;
        let mut end = first.end as usize;
        loop {
            if takes_letters {
                self.take_ascii(&mut end, source, mode, budget)?;
            }
            let Some(letter) = self.letter(source, mode, budget)? else { break };
            match class_in(source, letter) {
                WordClass::Separator if !mode.punctuation => break,
                WordClass::Ignored => continue,
                WordClass::Mark => {}
                WordClass::Spaced if takes_letters => {}
                WordClass::Separator | WordClass::Spaced | WordClass::Unspaced => {
                    self.ahead = Some(letter);
                    break;
                }
            }
            push_char(&mut self.token, letter.ch)?;
            end = letter.end as usize;
        }
        Ok(Some(first.start as usize..end))
    }

    /// Reads the rest of the grapheme that `first` starts, which is a symbol under `punctuation`.
    fn grapheme(
        &mut self,
        first: Letter,
        source: &Source,
        mode: Mode,
        budget: &mut Budget,
    ) -> Result<Range<usize>, algo::Error> {
        let (mut grapheme, mut last) = (Grapheme::starting_with(first.ch), first);
        loop {
            push_char(&mut self.token, last.ch)?;
            self.ahead = self.letters.next(source, mode, budget)?;
            let Some(next) = self.ahead.take_if(|next| grapheme.takes(next.ch)) else {
                return Ok(first.start as usize..last.end as usize);
            };
            last = next;
        }
    }
}

/// The part that a letter of `source` plays in a word. The digit of a keycap is an emoji, and so only separates.
#[inline]
fn class_in(source: &Source, letter: Letter) -> WordClass {
    const EMOJI_STYLE: char = '\u{FE0F}';
    const KEYCAP: char = '\u{20E3}';
    if letter.ch.is_ascii_digit() {
        let mut after = source.chars_from(letter.end as usize).take(2);
        if after.find(|&ch| ch != EMOJI_STYLE) == Some(KEYCAP) {
            return WordClass::Separator;
        }
    }
    unicode::word_class(letter.ch)
}
