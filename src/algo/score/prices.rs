//! The price list of `docs/search.md`. The likelier a person is to type a row in some way, the less that way costs.
//!
//! The constants are in points. A row's price is finer, so that its length can settle what the points leave tied.

use super::letter::{Letter, SETTINGS};

/// One point, in the units of a row's price.
pub(crate) const POINT: u64 = 1 << 10;

/// A piece begins at a word of the name other than its first, which is free.
pub(crate) const IN_NAME: u32 = 4;
/// A piece begins at the first word of a folder.
pub(crate) const FOLDER_HEAD: u32 = 5;
/// A piece begins at a later word of a folder.
pub(crate) const IN_FOLDER: u32 = 7;

/// A term begins in the middle of a word. This comes on top of [`IN_NAME`] or [`IN_FOLDER`].
pub(crate) const MIDDLE: u32 = 7;
/// The same for a later piece, which is rarer: people type the tail of a word, but seldom jump to one.
pub(crate) const LATER_MIDDLE: u32 = 14;

/// A later piece begins at the very next word. It pays nothing else.
pub(crate) const NEXT_WORD: u32 = 2;
/// A later piece passes over whole words. It also pays for where it begins.
pub(crate) const FAR: u32 = 5;
/// A later piece stays in the word, and only vowels are left out, as in `bld` for `build`.
pub(crate) const SKIPPED_VOWELS: u32 = 3;
/// A later piece stays in the word, and other letters are left out, as in `cfg` for `config`.
pub(crate) const SKIPPED_LETTERS: u32 = 12;

/// A wrong, extra or swapped letter.
pub(crate) const TYPO: u32 = 18;

/// A term ends before its word does. It is small, since every word is unfinished while it is being typed.
pub(crate) const UNFINISHED: u32 = 2;
/// A term ends in a folder: people mostly look for a name.
pub(crate) const ENDS_IN_FOLDER: u32 = 4;

/// Each doubling of the name's length, of which the query then explains less.
const NAME_DOUBLING: u64 = 3 * POINT;
/// Each doubling of the whole text's length.
const TEXT_DOUBLING: u64 = POINT;
/// Lengths are counted from here, so that the first few letters do not count as several doublings.
const LENGTH_OFFSET: u64 = 8;

/// The price at which the score is one half.
const HALF_SCORE: u64 = 50 * POINT;

// The index bounds prices from below, and relies on these.
const _: () = assert!(FOLDER_HEAD <= IN_FOLDER && SKIPPED_VOWELS <= SKIPPED_LETTERS && NEXT_WORD <= FAR);

/// What a row pays once, whatever the terms. It is a sum of two parts, neither of which falls as its length grows.
pub(crate) fn of_lengths(name_len: usize, len: usize) -> u64 {
    per_doubling(NAME_DOUBLING, name_len) + per_doubling(TEXT_DOUBLING, len)
}

/// A logarithm drawn straight between powers of two, so that it is the same on every machine.
fn per_doubling(price: u64, len: usize) -> u64 {
    let len = len as u64 + LENGTH_OFFSET;
    let doublings = len.ilog2();
    price * u64::from(doublings - LENGTH_OFFSET.ilog2()) + ((price * (len - (1 << doublings))) >> doublings)
}

/// In (0, 1], and lower for a higher price.
pub(crate) fn score(price: u64) -> f64 {
    HALF_SCORE as f64 / (HALF_SCORE + price) as f64
}

/// The price of a move that is not allowed.
pub(super) const NEVER: u16 = u16::MAX;

/// Points, or [`NEVER`], repeated so that a vector of them takes only a load.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub(super) struct Price(pub [u16; 8]);

impl Price {
    pub const fn only_if(is_allowed: bool, points: u32) -> Self {
        Self([if is_allowed { points as u16 } else { NEVER }; 8])
    }
}

/// The price of each way to put a letter of a term on one letter of the text, and to pass over that letter.
#[derive(Clone, Copy)]
pub(super) struct Moves {
    /// As the term's first letter, by the rules or by entering the word in its middle.
    pub first: Price,
    pub first_in_middle: Price,
    /// After a letter of this word, with only vowels between.
    pub over_vowels: Price,
    /// After a letter of the latest word that is no separator, or of the separators since.
    pub from_near: Price,
    /// After any letter, by the rules or by entering the word in its middle.
    pub from_far: Price,
    pub into_middle: Price,
    /// As the term's last letter, on top of one of the above.
    pub last: Price,
    /// 0 if an earlier letter can still go on by `over_vowels`, or by `from_near`, once this one is passed.
    pub keeps_vowels: Price,
    pub keeps_near: Price,
}

impl Moves {
    #[inline(always)]
    pub fn onto(letter: Letter) -> &'static Self {
        static ALL: [Moves; SETTINGS] = {
            let mut all = [Moves::new(Letter(0)); SETTINGS];
            let mut setting = 0;
            while setting < SETTINGS {
                all[setting] = Moves::new(Letter(setting as u32));
                setting += 1;
            }
            all
        };
        &ALL[letter.setting()]
    }

    const fn new(letter: Letter) -> Self {
        let starts = letter.starts_word();
        let place = match (letter.in_name(), letter.is_head()) {
            (true, true) => 0,
            (true, false) => IN_NAME,
            (false, true) => FOLDER_HEAD,
            (false, false) => IN_FOLDER,
        };
        let unfinished = if letter.ends_word() { 0 } else { UNFINISHED };
        Self {
            first: Price::only_if(starts, place),
            first_in_middle: Price::only_if(!starts, MIDDLE + place),
            over_vowels: Price::only_if(!starts, SKIPPED_VOWELS),
            from_near: Price::only_if(true, if starts { NEXT_WORD } else { SKIPPED_LETTERS }),
            from_far: Price::only_if(starts, FAR + place),
            into_middle: Price::only_if(!starts, FAR + LATER_MIDDLE + place),
            last: Price::only_if(true, unfinished + if letter.in_name() { 0 } else { ENDS_IN_FOLDER }),
            keeps_vowels: Price::only_if(!starts && letter.is_vowel(), 0),
            keeps_near: Price::only_if(!starts || letter.is_separator(), 0),
        }
    }
}
