//! The key of each item of a batch. These numbers are stored: see `docs/index-format.md`.
//!
//! The keys below are those of the table's first column. Each further column has the same items under the keys that
//! [`in_column`] gives, but for the rowids, which all columns share.

pub(super) type Key = u32;

pub(super) const ROWIDS: Key = 0;

/// The keys that are set aside for each column of the table: the power of two above [`FORMAT_1_KEYS`].
pub(super) const KEYS_PER_COLUMN: Key = 1 << 17;

/// The most columns that an index takes. The keys of so many fill the 20 bits that a page's id has for a key.
pub(crate) const MOST_COLUMNS: usize = 8;

/// The key of the same item, so many columns further on.
#[inline(always)]
pub(super) fn in_column(key: Key, column: usize) -> Key {
    if key == ROWIDS { ROWIDS } else { key + column as Key * KEYS_PER_COLUMN }
}

/// Whether the item is an array with a byte for each slot, in whichever column.
pub(super) fn is_byte_array(key: Key) -> bool {
    BYTE_ARRAYS.contains(&(key % KEYS_PER_COLUMN))
}

/// These items are arrays with a byte for each slot. The first two are the low and the high byte of the fewest symbols
/// that the row has under any option, up to 65,535.
pub(super) const LENGTH_LOW: Key = 1;
pub(super) const LENGTH_HIGH: Key = 2;
/// The symbols in the row's name, as `seg_score` finds it, up to 255.
pub(super) const NAME_LENGTH: Key = 3;
/// The fewest symbols that the row has under `sortwords`, up to 255.
pub(super) const SORTED_LENGTH: Key = 4;
/// The keys of all those arrays, in rising order.
pub(super) const BYTE_ARRAYS: [Key; 6] =
    [LENGTH_LOW, LENGTH_HIGH, NAME_LENGTH, SORTED_LENGTH, OVERLAP_WEIGHT_LOW, OVERLAP_WEIGHT_HIGH];

/// All other items are sets. This one has the rows without grams, which are candidates of every query.
pub(super) const WITHOUT_GRAMS: Key = 5;
/// The rows whose grams depend on the tables of Unicode.
pub(super) const NOT_ASCII: Key = 6;
/// The rows with a mark or an invisible character. `sortwords` may drop those, so their grams do not show its words.
pub(super) const WITH_MARKS: Key = 7;

const FIRST_GRAM: Key = 8;

/// What a gram holds of a character. An ASCII character is one of [`CLASSES`] classes, and any other is its code point.
pub(super) type Code = u32;

pub(super) const CLASSES: Code = 42;

/// Each letter has a class, whatever its case. So has each digit, and each of the five usual separators. All the other
/// ASCII characters share the last class.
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

/// Reduces a code to one of 64, so that the letters of a word so far fit in a `u64`. The grams of two letters that lie
/// apart use these.
#[inline(always)]
pub(super) fn coarse(code: Code) -> Code {
    if code < CLASSES { code } else { CLASSES + (code - CLASSES) % (u64::BITS - CLASSES) }
}

/// What a row has to have, to be in the set of a gram. Names, folders, heads and words are those of `seg_score`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Symbol,
    NameSymbol,
    NameHead,
    NameWordStart,
    NameWordEnd,
    FolderHead,
    FolderWordStart,
    /// Two symbols side by side, with the second in the name.
    NamePair,
    /// Any other two side by side.
    FolderPair,
    /// Two symbols of one word, in order but not side by side, by their [`coarse`] codes.
    NameGap,
    FolderGap,
    /// Three symbols side by side.
    Triple,
}

const FIRST_PAIR: Key = FIRST_GRAM + Kind::NamePair as Key * CLASSES;
const FIRST_TRIPLE: Key = FIRST_PAIR + (Kind::Triple as Key - Kind::NamePair as Key) * CLASSES.pow(2);

/// A gram of any kind that has a character outside ASCII gets a key from here on, by a hash. Grams that share a key
/// only add candidates.
const FIRST_HASHED: Key = FIRST_TRIPLE + CLASSES.pow(3);
const HASH_BITS: u32 = 15;

/// 2^32 over the golden ratio, for Knuth's multiplicative hash.
const HASH_FACTOR: u32 = 0x9E37_79B1;

/// A batch of format 1 has only the keys below this one.
pub(super) const FORMAT_1_KEYS: Key = FIRST_HASHED + (1 << HASH_BITS) + Kind::Triple as Key;
const _: () = assert!(FORMAT_1_KEYS <= KEYS_PER_COLUMN);

/// Arrays of a byte for each slot: a weight that the row's grams for `seg_overlap` have at least, up to 65,535.
pub(super) const OVERLAP_WEIGHT_LOW: Key = FORMAT_1_KEYS;
pub(super) const OVERLAP_WEIGHT_HIGH: Key = FORMAT_1_KEYS + 1;

/// The rest of a column's keys are *supplements*. They hold the grams of `seg_overlap` that are not runs of the row's
/// own characters, such as the space that it puts before the first word. Several grams share each supplement.
const FIRST_SUPPLEMENT: Key = FORMAT_1_KEYS + 2;

/// The largest prime that fits, so that ASCII grams that differ in one character never share a supplement.
const SUPPLEMENTS: Key = 16_843;
const _: () = assert!(FIRST_SUPPLEMENT + SUPPLEMENTS <= KEYS_PER_COLUMN);

/// On a key from [`of_run`], this asks for the rows of its supplement too. No such key is stored.
pub(super) const SUPPLEMENTED: Key = 1 << 30;

/// The supplement of a key from [`of_run`], in the same column.
#[inline(always)]
pub(super) fn supplement(run: Key) -> Key {
    let own = run % KEYS_PER_COLUMN;
    (run & !ANYWHERE) - own + FIRST_SUPPLEMENT + own % SUPPLEMENTS
}

/// On the key of a `NamePair`, this asks for the rows that have the pair anywhere. No such key is stored.
const ANYWHERE: Key = 1 << 31;

/// The key of the rows that have this *run*: one, two or three symbols side by side, anywhere in the row.
#[inline]
pub(super) fn of_run(codes: &[Code]) -> Key {
    match *codes {
        [a] => Kind::Symbol.key(&[a]),
        [a, b] => Kind::NamePair.key(&[a, b]) | ANYWHERE,
        _ => Kind::Triple.key(&codes[..3]),
    }
}

/// The two sets that `key` is the union of, if it is not a stored key.
#[inline]
pub(super) fn halves(key: Key) -> Option<[Key; 2]> {
    if key & SUPPLEMENTED != 0 {
        return Some([key ^ SUPPLEMENTED, supplement(key ^ SUPPLEMENTED)]);
    }
    let in_name = key.checked_sub(ANYWHERE)?;
    Some([in_name, in_name + if in_name % KEYS_PER_COLUMN < FIRST_HASHED { CLASSES.pow(2) } else { 1 }])
}

impl Kind {
    /// How many symbols a gram has.
    #[inline(always)]
    pub fn symbols(self) -> usize {
        1 + usize::from(self as u8 >= Self::NamePair as u8) + usize::from(self == Self::Triple)
    }

    #[inline(always)]
    pub fn key(self, codes: &[Code]) -> Key {
        debug_assert_eq!(codes.len(), self.symbols());
        if codes.iter().any(|&code| code >= CLASSES) {
            let hash = codes.iter().fold(1, |hash: u32, &code| (hash.rotate_left(16) ^ code).wrapping_mul(HASH_FACTOR));
            return FIRST_HASHED + (hash >> (u32::BITS - HASH_BITS)) + self as Key;
        }
        let first = match self.symbols() {
            1 => FIRST_GRAM + self as Key * CLASSES,
            2 => FIRST_PAIR + (self as Key - Self::NamePair as Key) * CLASSES.pow(2),
            _ => FIRST_TRIPLE,
        };
        first + codes.iter().fold(0, |number, &code| number * CLASSES + code)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each was worked out apart from this code, from `docs/index-format.md`.
    #[test]
    fn the_keys_are_those_of_the_format() {
        let key = |kind: Kind, gram: &str| kind.key(&gram.chars().map(code).collect::<Vec<_>>());
        assert_eq!([key(Kind::Symbol, "a"), key(Kind::FolderWordStart, "~"), key(Kind::NamePair, "b/")], [8, 301, 380]);
        assert_eq!([key(Kind::Triple, "a0_"), key(Kind::FolderPair, "東京"), FORMAT_1_KEYS], [8488, 106_412, 114_225]);
        assert_eq!([supplement(8488), supplement(in_column(106_412, 1))], [122_715, 250_653]);
        for pair in ["b/", "東京"] {
            let anywhere = of_run(&pair.chars().map(code).collect::<Vec<_>>());
            for column in 0..MOST_COLUMNS {
                let stored = [Kind::NamePair, Kind::FolderPair].map(|kind| in_column(key(kind, pair), column));
                assert_eq!(halves(in_column(anywhere, column)), Some(stored));
            }
        }
    }
}
