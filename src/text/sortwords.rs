//! The option `sortwords`: a value's words, folded, sorted and joined by a space.

use super::buffers::{append, append_sorted, sort};
use super::error::Error;
use super::mode::{Mode, Unit};
use super::reader::Reader;
use super::source::{Source, Value};
use crate::algo::Budget;
use crate::algo::memory::push;

#[derive(Default)]
pub(super) struct SortedWords {
    joined: Vec<u8>,
    /// The words end to end as they came, and where each starts and ends.
    spellings: Vec<u8>,
    words: Vec<(u32, u32)>,
    spare: Vec<(u32, u32)>,
}

impl SortedWords {
    /// What the last [`Self::read`] made.
    pub fn value(&self) -> Value<'_> {
        Value { bytes: &self.joined, blob: false }
    }

    /// Sorts the words by their code points, which is also the order of their UTF-8.
    pub fn read(&mut self, value: Value, mode: Mode, reader: &mut Reader, budget: &mut Budget) -> Result<(), Error> {
        let Self { joined, spellings, words, spare } = self;
        let (source, mode) = (Source::new(value), Mode { unit: Unit::Words, ..mode });
        reader.restart(&source);
        spellings.clear();
        words.clear();
        while reader.next(&source, mode, budget)?.is_some() {
            let start = spellings.len();
            append(spellings, &reader.token, budget)?;
            // Folding may lengthen a value, and the result has to be one too.
            if spellings.len() + words.len() > i32::MAX as usize {
                return Err(Error::TooLong);
            }
            push(words, (start as u32, spellings.len() as u32))?;
        }
        let spelling = |&(start, end): &(u32, u32)| &spellings[start as usize..end as usize];
        sort(words, spare, budget, &|a, b| spelling(a) < spelling(b))?;
        joined.clear();
        for word in words.iter() {
            append_sorted(joined, spelling(word), budget)?;
            push(joined, b' ')?;
        }
        joined.pop();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn joining_words_of_one_letter_can_be_stopped() {
        let text = "b a ".repeat(100_000);
        let (value, mode) = (Value { bytes: text.as_bytes(), blob: false }, Mode::default());
        let read = |last_poll: usize| {
            let (polls, mut words) = (Cell::new(0), SortedWords::default());
            let is_last = || polls.replace(polls.get() + 1) + 1 == last_poll;
            let read = words.read(value, mode, &mut Reader::default(), &mut Budget::default().interrupt_when(&is_last));
            (read.is_ok(), polls.get(), words.joined.len())
        };
        let (finished, polls, whole) = read(usize::MAX);
        assert_eq!((finished, whole), (true, text.len() - 1));
        let (finished, _, joined) = read(polls);
        assert!(!finished && joined > whole / 2, "the last chance to stop came at {joined} of {whole} bytes");
    }
}
