//! A symbol of a text, with its place among the words and folders around it.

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

pub(super) const STARTS_WORD: u32 = 1;
pub(super) const ENDS_WORD: u32 = 1 << 1;
pub(super) const HEAD: u32 = 1 << 2;
pub(super) const IN_NAME: u32 = 1 << 3;
pub(super) const SEPARATOR: u32 = 1 << 4;
const VOWEL: u32 = 1 << 5;

/// The flags above are all that a price depends on. This many settings are what they can spell.
pub(super) const SETTINGS: usize = 1 << 6;

pub(super) const LOWER: u32 = 1 << 6;
pub(super) const DIGIT: u32 = 1 << 7;
const UNSPACED: u32 = 1 << 8;
pub(super) const MARK: u32 = 1 << 9;
pub(super) const UPPER: u32 = 1 << 10;
pub(super) const SYMBOL_SHIFT: u32 = 11;

/// Letters handled between two reports to the budget.
pub(super) const BATCH: usize = 1 << 12;

/// A symbol with its case folded, and flags, some of which only `mark_words` sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Letter(pub(super) u32);

impl Letter {
    pub const fn new(folded: char, class: Class, is_vowel: bool) -> Self {
        let flags = match class {
            Class::Separator => SEPARATOR,
            Class::Lower => LOWER,
            Class::Upper => UPPER,
            Class::Digit => DIGIT,
            Class::Unspaced => UNSPACED,
            Class::Mark => MARK,
        };
        Self((folded as u32) << SYMBOL_SHIFT | flags | (is_vowel as u32 * VOWEL))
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
    pub(super) fn is(self, symbol: char) -> bool {
        self.folded() == u32::from(symbol)
    }
}
