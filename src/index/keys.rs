//! The key of each item of a batch. These numbers are stored: see `docs/index-format.md`.

pub(super) type Key = u32;

pub(super) const ROWIDS: Key = 0;

/// Columns, of a byte for each slot: the fewest symbols that the row has under any option, up to 65,535.
pub(super) const LENGTH_LOW: Key = 1;
pub(super) const LENGTH_HIGH: Key = 2;
/// The symbols in the name, up to 255.
pub(super) const NAME_LENGTH: Key = 3;
/// The fewest symbols that it has under `sortwords`, up to 255.
pub(super) const SORTED_LENGTH: Key = 4;
pub(super) const COLUMNS: [Key; 4] = [LENGTH_LOW, LENGTH_HIGH, NAME_LENGTH, SORTED_LENGTH];

/// All other items are sets of slots. These rows have no grams, and every query looks at them.
pub(super) const WITHOUT_GRAMS: Key = 5;
/// The rows whose grams depend on the tables of Unicode.
pub(super) const NOT_ASCII: Key = 6;
/// The rows whose grams say nothing of their words under `sortwords`.
pub(super) const WITH_MARKS: Key = 7;

const FIRST_GRAM: Key = 8;

/// A symbol as grams see it: one of a few classes if it is ASCII, and else its code point.
pub(super) type Code = u32;

pub(super) const CLASSES: Code = 42;

/// Letters without their case, digits, the five usual separators, and one class for all the rest.
pub(super) const ASCII_CODES: [u8; 128] = {
    let mut codes = [0; 128];
    let mut byte = 0;
    while byte < 128 {
        codes[byte as usize] = match byte {
            b'a'..=b'z' => byte - b'a',
            b'A'..=b'Z' => byte - b'A',
            b'0'..=b'9' => byte - b'0' + 26,
            b'/' | b'\\' => 36,
            b'.' => 37,
            b'_' => 38,
            b'-' => 39,
            b' ' => 40,
            _ => 41,
        };
        byte += 1;
    }
    codes
};

/// The code of a symbol whose case has been folded.
#[inline]
pub(super) fn code(symbol: impl Into<u32>) -> Code {
    let symbol = symbol.into();
    ASCII_CODES.get(symbol as usize).map_or(symbol, |&class| class.into())
}

/// One of 64 codes, so that a set of them fits a word. It stands for `code` in grams of symbols that lie apart.
#[inline(always)]
pub(super) fn coarse(code: Code) -> Code {
    if code < CLASSES { code } else { CLASSES + (code - CLASSES) % (u64::BITS - CLASSES) }
}

/// What a row has to have, to be in the set of a gram. Names, heads and words are those of `seg_score`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Symbol,
    NameSymbol,
    NameHead,
    NameWordStart,
    NameWordEnd,
    FolderHead,
    FolderWordStart,
    /// Two symbols side by side.
    Pair,
    /// The same, with the second in the name.
    NamePair,
    /// Two symbols of one word of the name, in order but not side by side.
    NameGap,
    FolderGap,
    NameVowelGap,
    FolderVowelGap,
    NameNext,
    FolderNext,
    Triple,
}

const FIRST_PAIR: Key = FIRST_GRAM + Kind::Pair as Key * CLASSES;
const FIRST_TRIPLE: Key = FIRST_PAIR + (Kind::Triple as Key - Kind::Pair as Key) * CLASSES.pow(2);

/// Grams of all kinds that have a symbol outside ASCII share the last keys, by a hash.
const FIRST_HASHED: Key = FIRST_TRIPLE + CLASSES.pow(3);
const HASH_BITS: u32 = 15;

pub(super) const KEYS: Key = FIRST_HASHED + (1 << HASH_BITS);

impl Kind {
    /// The grams of so many symbols side by side, anywhere in the row.
    pub fn of_length(symbols: usize) -> Self {
        [Self::Symbol, Self::Pair, Self::Triple][symbols - 1]
    }

    #[inline(always)]
    pub fn key(self, codes: &[Code]) -> Key {
        if codes.iter().all(|&code| code < CLASSES) {
            return self.ascii_key(codes);
        }
        let hash =
            codes.iter().fold(self as u32, |hash, &code| (hash.rotate_left(16) ^ code).wrapping_mul(0x9E37_79B1));
        FIRST_HASHED + (hash >> (32 - HASH_BITS))
    }

    #[inline(always)]
    fn ascii_key(self, codes: &[Code]) -> Key {
        let (kind, pair) = (self as Key, Self::Pair as Key);
        let (first, symbols) = match self {
            Self::Triple => (FIRST_TRIPLE, 3),
            _ if kind >= pair => (FIRST_PAIR + (kind - pair) * CLASSES.pow(2), 2),
            _ => (FIRST_GRAM + kind * CLASSES, 1),
        };
        debug_assert_eq!(codes.len(), symbols);
        first + codes.iter().fold(0, |number, &code| number * CLASSES + code)
    }
}
