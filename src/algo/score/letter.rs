//! A *letter* is any character of a text, a digit or a space too, with its place among the words and folders around it.

/// The kind of a letter. The classes of neighbouring letters decide where words start.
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

// These flags say where a letter stands. The method of `Letter` with the same name says what each means.
pub(super) const STARTS_WORD: u32 = 1;
pub(super) const ENDS_WORD: u32 = 1 << 1;
pub(super) const HEAD: u32 = 1 << 2;
pub(super) const IN_NAME: u32 = 1 << 3;
pub(super) const SEPARATOR: u32 = 1 << 4;
const VOWEL: u32 = 1 << 5;
pub(super) const STARTS_SHORT_WORD: u32 = 1 << 6;

/// The price of a move onto a letter depends only on the flags above. A *setting* is one combination of them.
pub(super) const SETTINGS: usize = 1 << 7;

// These flags, with `SEPARATOR`, give the letter's class. A letter that has none of them is `Class::Unspaced`.
pub(super) const LOWER: u32 = 1 << 7;
pub(super) const DIGIT: u32 = 1 << 8;
pub(super) const MARK: u32 = 1 << 9;
pub(super) const UPPER: u32 = 1 << 10;

/// The code point takes the 21 bits above the flags.
pub(super) const SYMBOL_SHIFT: u32 = 11;

/// How many letters of a text are handled between two reports to the budget.
pub(super) const BATCH: usize = 1 << 12;

/// A code point with its case folded, and its flags. Those that depend on its neighbours are set by `mark_words`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Letter(pub(super) u32);

impl Letter {
    pub const fn new(folded: char, class: Class, is_vowel: bool) -> Self {
        let flags = match class {
            Class::Separator => SEPARATOR,
            Class::Lower => LOWER,
            Class::Upper => UPPER,
            Class::Digit => DIGIT,
            Class::Unspaced => 0,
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

    pub fn is_white_space(self) -> bool {
        char::from_u32(self.folded()).is_some_and(char::is_whitespace)
    }

    pub const fn is_upper(self) -> bool {
        self.0 & UPPER != 0
    }

    pub const fn is_separator(self) -> bool {
        self.0 & SEPARATOR != 0
    }

    pub const fn is_digit(self) -> bool {
        self.0 & DIGIT != 0
    }

    /// Whether it is a letter in the everyday sense, of a script that is written with spaces.
    pub const fn is_alphabetic(self) -> bool {
        self.0 & (LOWER | UPPER) != 0
    }

    pub const fn is_vowel(self) -> bool {
        self.0 & VOWEL != 0
    }

    pub const fn starts_word(self) -> bool {
        self.0 & STARTS_WORD != 0
    }

    /// Whether it starts a word of at most three letters, such as `of` or `the`.
    pub const fn starts_short_word(self) -> bool {
        self.0 & STARTS_SHORT_WORD != 0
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
