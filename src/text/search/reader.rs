//! From a value to the letters that a search compares, and from those back to bytes.

use std::ops::Range;

use icu_properties::props::{GeneralCategory, GeneralCategoryGroup};

use crate::algo::score::{Class, Letter, PADDING, mark_words};
use crate::algo::{Budget, Error, memory};
use crate::text::letters::Letters;
use crate::text::mode::{Mode, Unit};
use crate::text::source::{Source, Value, ascii_prefix};
use crate::text::unicode::{self, WordClass};

/// The option `loose`, with case kept.
const LOOSE: Mode = Mode {
    unit: Unit::Chars,
    nfc: true,
    nocase: false,
    noaccent: true,
    loose: true,
    nospace: false,
    sortwords: false,
    punctuation: false,
};

/// The steps to find the class and the folded form of a letter outside ASCII.
const CLASS_STEPS: u64 = 20;

/// Reads one value after another into the same buffer.
#[derive(Default)]
pub(crate) struct TextReader {
    source: Letters,
    pub(super) letters: Vec<Letter>,
}

impl TextReader {
    /// The letters of `value`, with their words marked.
    pub(crate) fn read(&mut self, value: Value, budget: &mut Budget) -> Result<&[Letter], Error> {
        self.letters.clear();
        self.append_unmarked(value, usize::MAX, budget)?;
        mark_words(&mut self.letters, 0, budget)?;
        Ok(&self.letters)
    }

    /// Adds the letters of `value` to those read before. It stops early once there are more than `most` in all.
    pub(super) fn append_unmarked(&mut self, value: Value, most: usize, budget: &mut Budget) -> Result<(), Error> {
        let source = Source::new(value);
        self.source.restart(source.start);
        while self.letters.len() <= most {
            let run = self.source.ascii_run(&source, LOOSE, budget, ascii_prefix)?;
            budget.spend(run.len() as u64)?;
            self.make_room(run.len() + 1 + PADDING)?;
            self.letters.extend(run.iter().map(|&byte| Letter::ascii(byte)));
            let Some(letter) = self.source.next(&source, LOOSE, budget)? else { break };
            self.letters.push(classified(letter.ch, budget)?);
        }
        Ok(())
    }

    #[inline]
    fn make_room(&mut self, more: usize) -> Result<(), Error> {
        let len = self.letters.len() + more;
        if len > self.letters.capacity() {
            memory::require(len.saturating_mul(size_of::<Letter>()))?;
            // Growing by a quarter keeps a huge text close to the memory that it needs.
            self.letters.try_reserve_exact(more + len / 4)?;
        }
        Ok(())
    }

    /// Turns runs of the letters of `value`, which are in order and apart, into the bytes that they came from.
    pub(super) fn place(&mut self, value: Value, runs: &mut [Range<usize>], budget: &mut Budget) -> Result<(), Error> {
        let source = Source::new(value);
        self.source.restart(source.start);
        let (mut passed, mut latest) = (0, 0..0);
        let mut bytes_of = |index: usize| {
            while passed <= index {
                let before = |ahead: &[u8]| ascii_prefix(&ahead[..ahead.len().min(index - passed)]);
                passed += self.source.ascii_run(&source, LOOSE, budget, before)?.len() + 1;
                let letter = self.source.next(&source, LOOSE, budget)?.expect("a run lies within its value's letters");
                latest = letter.start as usize..letter.end as usize;
            }
            Ok::<_, Error>(latest.clone())
        };
        for run in runs {
            *run = bytes_of(run.start)?.start..bytes_of(run.end - 1)?.end;
        }
        Ok(())
    }
}

#[inline]
fn classified(ch: char, budget: &mut Budget) -> Result<Letter, Error> {
    if ch.is_ascii() {
        return Ok(Letter::ascii(ch as u8));
    }
    budget.spend(CLASS_STEPS)?;
    let class = match unicode::word_class(ch) {
        WordClass::Unspaced => return Ok(Letter::new(ch, Class::Unspaced, false)),
        WordClass::Separator => Class::Separator,
        WordClass::Mark | WordClass::Ignored => Class::Mark,
        WordClass::Spaced if unicode::is_upper_case(ch) => Class::Upper,
        WordClass::Spaced if unicode::category(ch) == GeneralCategory::DecimalNumber => Class::Digit,
        WordClass::Spaced => Class::Lower,
    };
    let folded = unicode::fold(ch);
    Ok(Letter::new(folded, class, is_vowel(folded)))
}

/// Whether a typed letter is one that a row may lack: an ASCII sign, or what Unicode calls punctuation. Other
/// separators, such as emoji and most currency signs, are what the typist is looking for.
pub(super) fn is_punctuation(letter: Letter) -> bool {
    let is_one =
        |ch: char| ch.is_ascii_punctuation() || GeneralCategoryGroup::Punctuation.contains(unicode::category(ch));
    letter.is_separator() && char::from_u32(letter.folded()).is_some_and(is_one)
}

/// The vowels of Greek and Cyrillic. Those of Latin are ASCII, once their accents are gone.
fn is_vowel(folded: char) -> bool {
    matches!(folded, 'α' | 'ε' | 'η' | 'ι' | 'ο' | 'υ' | 'ω')
        || matches!(folded, 'а' | 'е' | 'и' | 'о' | 'у' | 'ы' | 'э' | 'ю' | 'я' | 'і' | 'є')
}
