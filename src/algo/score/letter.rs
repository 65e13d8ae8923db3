//! A symbol of a text, with its place among the words and folders around it.

use crate::algo::{Budget, Error};

/// What decides where words start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Neither a letter nor a digit. It is a word by itself.
    Separator,
    /// A letter in lower case, or one without case.
    Lower,
    Upper,
    Digit,
    /// A letter of a script written without spaces, where any letter may start a word.
    Unspaced,
    /// A combining mark.
    Mark,
}

impl Class {
    const ALL: [Self; 6] = [Self::Separator, Self::Lower, Self::Upper, Self::Digit, Self::Unspaced, Self::Mark];

    const fn starts_word(self, before: Self, after: Self) -> bool {
        match (before, self) {
            (Self::Separator, _) => true,
            (_, Self::Mark) | (Self::Digit, Self::Digit) => false,
            (Self::Unspaced | Self::Digit, _) | (_, Self::Separator | Self::Unspaced | Self::Digit) => true,
            // The `P` of `XMLParser`.
            (Self::Upper, Self::Upper) => matches!(after, Self::Lower),
            (_, Self::Upper) => true,
            (_, Self::Lower) => false,
        }
    }
}

const CLASS_BITS: u32 = 3;

/// Whether the middle one of three classes starts a word, with the first in the highest bits of the index.
const STARTS: [bool; 1 << (3 * CLASS_BITS)] = {
    let mut starts = [false; 1 << (3 * CLASS_BITS)];
    let (count, mut n) = (Class::ALL.len(), 0);
    while n < count * count * count {
        let (before, own, after) = (n / count / count, n / count % count, n % count);
        starts[(before << CLASS_BITS | own) << CLASS_BITS | after] =
            Class::ALL[own].starts_word(Class::ALL[before], Class::ALL[after]);
        n += 1;
    }
    starts
};

const STARTS_WORD: u32 = 1;
const ENDS_WORD: u32 = 1 << 1;
const HEAD: u32 = 1 << 2;
const IN_NAME: u32 = 1 << 3;
const SEPARATOR: u32 = 1 << 4;
const VOWEL: u32 = 1 << 5;

/// The flags above are all that a price depends on. This many settings are what they can spell.
pub(super) const SETTINGS: usize = 1 << 6;

const CLASS_SHIFT: u32 = SETTINGS.ilog2();
const UPPER: u32 = 1 << (CLASS_SHIFT + CLASS_BITS);
const SYMBOL_SHIFT: u32 = UPPER.ilog2() + 1;

/// A symbol with its case folded, and flags, some of which only [`mark_words`] sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Letter(u32);

impl Letter {
    pub const fn new(folded: char, class: Class, is_vowel: bool) -> Self {
        let flags = match class {
            Class::Separator => SEPARATOR,
            Class::Upper => UPPER,
            _ => 0,
        };
        Self((folded as u32) << SYMBOL_SHIFT | (class as u32) << CLASS_SHIFT | flags | (is_vowel as u32 * VOWEL))
    }

    /// The letter for an ASCII byte. A backslash is read as a slash.
    #[inline(always)]
    pub fn ascii(byte: u8) -> Self {
        const LETTERS: [Letter; 128] = {
            let mut letters = [Letter(0); 128];
            let mut byte = 0u8;
            while byte < 128 {
                let class = match byte {
                    b'a'..=b'z' => Class::Lower,
                    b'A'..=b'Z' => Class::Upper,
                    b'0'..=b'9' => Class::Digit,
                    _ => Class::Separator,
                };
                let folded = if byte == b'\\' { '/' } else { byte.to_ascii_lowercase() as char };
                letters[byte as usize] = Letter::new(folded, class, matches!(folded, 'a' | 'e' | 'i' | 'o' | 'u'));
                byte += 1;
            }
            letters
        };
        debug_assert!(byte.is_ascii());
        LETTERS[usize::from(byte & 0x7F)]
    }

    /// Some letter whose [`Self::setting`] is `setting`.
    pub(super) const fn in_setting(setting: usize) -> Self {
        Self(setting as u32)
    }

    #[inline(always)]
    pub(super) fn setting(self) -> usize {
        self.0 as usize % SETTINGS
    }

    /// The code point, with case folded.
    #[inline(always)]
    pub fn folded(self) -> u32 {
        self.0 >> SYMBOL_SHIFT
    }

    /// Equal for equal letters: twice the folded code point, and one more for a capital if case counts.
    #[inline(always)]
    pub(super) fn key(self, case_counts: bool) -> u32 {
        self.0 >> (SYMBOL_SHIFT - 1) & (!1 | u32::from(case_counts))
    }

    pub fn is_white_space(self) -> bool {
        char::from_u32(self.folded()).is_some_and(char::is_whitespace)
    }

    pub const fn is_upper(self) -> bool {
        self.0 & UPPER != 0
    }

    pub const fn is_separator(self) -> bool {
        self.0 & SEPARATOR != 0
    }

    pub const fn is_vowel(self) -> bool {
        self.0 & VOWEL != 0
    }

    pub const fn starts_word(self) -> bool {
        self.0 & STARTS_WORD != 0
    }

    pub const fn ends_word(self) -> bool {
        self.0 & ENDS_WORD != 0
    }

    /// Whether only separators come before it in its folder, or in the name. A head starts a word.
    pub const fn is_head(self) -> bool {
        self.0 & HEAD != 0
    }

    /// Whether it comes after all folders.
    pub const fn in_name(self) -> bool {
        self.0 & IN_NAME != 0
    }

    #[inline(always)]
    fn class(self) -> usize {
        (self.0 >> CLASS_SHIFT) as usize % (1 << CLASS_BITS)
    }

    #[inline(always)]
    fn is(self, symbol: char) -> bool {
        self.folded() == u32::from(symbol)
    }
}

/// Letters handled between two reports to the budget.
pub(super) const BATCH: usize = 1 << 12;

/// Sets the flags that depend on a letter's neighbours.
pub(crate) fn mark_words(text: &mut [Letter], budget: &mut Budget) -> Result<(), Error> {
    const MARK_STEPS: u64 = 2;
    let name = name_start(text, budget)?;
    let class_at = |text: &[Letter], at: usize| text.get(at).map_or(Class::Separator as usize, |letter| letter.class());
    // The classes of the letter in hand and of its neighbours, with separators beyond both ends of the text.
    let mut classes = class_at(text, 0) << CLASS_BITS | class_at(text, 1);
    let (mut starts, mut is_head) = (true, true);
    for from in (0..text.len()).step_by(BATCH) {
        let batch = from..text.len().min(from + BATCH);
        budget.spend(MARK_STEPS * batch.len() as u64)?;
        for at in batch {
            classes = (classes << CLASS_BITS | class_at(text, at + 2)) % STARTS.len();
            let (letter, ends) = (text[at], STARTS[classes]);
            text[at].0 |= (u32::from(starts) * STARTS_WORD)
                | (u32::from(ends) * ENDS_WORD)
                | (u32::from(is_head) * HEAD)
                | (u32::from(at >= name) * IN_NAME);
            (starts, is_head) = (ends, is_head & letter.is_separator() | letter.is('/') & (at < name));
        }
    }
    Ok(())
}

/// The name follows the last slash, not counting one that ends the text.
fn name_start(text: &[Letter], budget: &mut Budget) -> Result<usize, Error> {
    let mut start = text.len().saturating_sub(1);
    while start > 0 && !text[start - 1].is('/') {
        start -= 1;
        budget.spend(1)?;
    }
    if start == 0 || extension_len(&text[start..]) > 0 {
        return Ok(start);
    }
    // A title or a command has no folders: `Tuning I/O`, `git diff origin/main`.
    for letter in text.iter().take_while(|letter| !letter.is('/')) {
        if letter.is(' ') {
            return Ok(0);
        }
        budget.spend(1)?;
    }
    Ok(start)
}

/// The length of a last dot with the letters and digits after it, or 0.
fn extension_len(name: &[Letter]) -> usize {
    /// As in `properties`.
    const LONGEST: usize = 10;
    match name.iter().rev().take(LONGEST + 1).position(|letter| letter.is_separator()) {
        Some(len @ 1..) if name[name.len() - len - 1].is('.') => len + 1,
        _ => 0,
    }
}

/// The letters in the name of a marked text, without its extension.
pub(crate) fn name_len(text: &[Letter]) -> usize {
    let name = &text[text.partition_point(|letter| !letter.in_name())..];
    match name.len() - extension_len(name) {
        // `.gitignore` is all name.
        0 => name.len(),
        len => len,
    }
}
