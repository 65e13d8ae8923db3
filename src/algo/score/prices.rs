//! The price list of `docs/search.md`. The likelier a person is to type a row in some way, the less that way costs.
//!
//! The constants are in *points*. A term is priced in *ticks*, 64 to a point, so that a capital can break a tie. A row
//! is priced more finely still, 1,024 to a point, so that each letter of its length counts.

/// One point, in the units of a row's price.
pub(crate) const POINT: u64 = 1 << 10;
/// One point, in ticks. A term of 32 letters then costs less than 2^16 ticks, which is what a vector lane holds.
pub(super) const TICKS: u32 = 64;

/// In ticks: the price of a move that is not allowed.
pub(super) const NEVER: u16 = u16::MAX;

/// A piece begins at a word of the name other than its first, which is free.
pub(crate) const IN_NAME: u32 = 4;
/// A piece begins at the first word of a folder.
pub(crate) const FOLDER_HEAD: u32 = 5;
/// A piece begins at a later word of a folder.
pub(crate) const IN_FOLDER: u32 = 7;

/// A term begins in the middle of a word. This comes on top of [`IN_NAME`] or [`IN_FOLDER`].
pub(crate) const MIDDLE: u32 = 6;
/// The same for a later piece, which is rarer: people type the tail of a word, but seldom jump to one.
pub(crate) const LATER_MIDDLE: u32 = 14;

/// A later piece begins at the very next word. It pays nothing for where it begins.
pub(crate) const NEXT_WORD: u32 = 1;
/// It may pass over short words on the way there, at this price for each, since acronyms leave out `of` and `the`.
pub(crate) const SHORT_WORD: u32 = 1;
/// A later piece passes over any other words. It also pays for where it begins.
pub(crate) const FAR: u32 = 3;

/// A later piece stays in the word, and only vowels are left out, as in `scheduld` for `scheduled_job`.
pub(crate) const SKIPPED_VOWELS: u32 = 6;
/// A later piece stays in the word, and other letters are left out. That is dear: it makes `same` of `sample`.
pub(crate) const SKIPPED_LETTERS: u32 = 17;
/// The same two in a term with few vowels, such as `bld` or `cfg`. Its typist leaves letters out on purpose.
pub(crate) const ABBREVIATED_VOWELS: u32 = 2;
pub(crate) const ABBREVIATED_LETTERS: u32 = 5;

/// A wrong, extra or swapped letter in a term that lies in pieces. It is dear, since so many rows match in that way.
pub(crate) const TYPO: u32 = 18;

/// The typos of a misspelt word. A letter is typed twice for once or once for twice, the commonest slip of all.
pub(crate) const DOUBLING: u32 = 5;
/// Two neighbours are swapped.
pub(crate) const SWAP: u32 = 6;
/// Two letters are exchanged across a third, as in `revelant`. That is one slip, though it counts as two typos.
pub(crate) const EXCHANGE: u32 = 10;
/// A letter is left out. Vowels are what a poor speller is unsure of, so this and the next two cost less on one.
pub(crate) const MISSING_VOWEL: u32 = 8;
pub(crate) const MISSING_LETTER: u32 = 9;
/// A letter is typed that the word lacks.
pub(crate) const EXTRA_VOWEL: u32 = 9;
pub(crate) const EXTRA_LETTER: u32 = 11;
/// One vowel is typed for another, or any letter for another.
pub(crate) const WRONG_VOWEL: u32 = 8;
pub(crate) const WRONG_LETTER: u32 = 12;
/// A typo other than a swap costs this much more at the first letter, which people seldom get wrong.
pub(crate) const AT_FIRST_LETTER: u32 = 4;

/// The lowest of these prices.
pub(crate) const CHEAPEST_TYPO: u32 = DOUBLING;

/// A term ends before its word does. It is small, since every word is unfinished while it is being typed.
pub(crate) const UNFINISHED: u32 = 2;
/// A term ends in a folder: people mostly look for a name.
pub(crate) const ENDS_IN_FOLDER: u32 = 4;

/// In ticks: a typed capital lies on a small letter. A phone or the caps lock may have put it there.
pub(super) const CAPITAL_ON_SMALL: u32 = TICKS / 2;
/// In ticks: a small letter lies on a capital. Most people type no capitals at all, so this only breaks a tie.
pub(super) const SMALL_ON_CAPITAL: u32 = 1;
/// In ticks: a typed letter lies on another that it stands for on some keyboard.
pub(super) const OTHER_FORM: u32 = TICKS / 2;

/// A term is read without its punctuation. This is above [`IN_NAME`], so that a lone `&` is cheaper found than dropped.
pub(crate) const DROPPED_PUNCTUATION: u32 = 6;
/// A term begins before the end of the term typed before it. This is above [`IN_NAME`], so that the typed order wins
/// even where the other order puts a term on the first word.
pub(crate) const OUT_OF_ORDER: u32 = 5;
/// A term that was typed twice lies on the same letters twice. This is above what a second copy in a folder costs.
pub(crate) const SAME_LETTERS: u32 = 12;

/// A term lies in the second field. This is above [`IN_NAME`] and [`UNFINISHED`] together, so that the start of any
/// word of a title beats the first word of its description.
const SECOND_FIELD: u32 = 8;
/// Each field after the second adds only this, since a person no longer tells them apart by much.
const FURTHER_FIELD: u32 = 1;

/// A term is close while its changes cost at most this, and [`CLOSE_PER_LETTER`] for each of its letters.
const CLOSE_BASE: u32 = 4;
const CLOSE_PER_LETTER: u32 = 2;

/// Each doubling of the name's length, of which the query then explains less.
const NAME_DOUBLING: u32 = 3;
/// Each doubling of the whole text's length.
const TEXT_DOUBLING: u32 = 1;
/// Lengths are counted from here, so that the first few letters do not count as several doublings.
const LENGTH_OFFSET: u64 = 8;

/// What a row pays if it is not close. No close row can cost as much, so all of those rank first.
pub(crate) const NOT_CLOSE: u64 = 1 << 40;
/// The points at which a score has fallen half way: from 1 to 0.75 if the row is close, and from 0.5 to 0.25 if not.
const HALF_WAY: u64 = 50;

// The index's lower bounds rely on these, and so do the shortcuts that tell whether a term is close.
const _: () = assert!(IN_NAME <= FOLDER_HEAD && FAR <= MIDDLE && FAR + IN_NAME <= TYPO);
const _: () = assert!(FOLDER_HEAD <= IN_FOLDER && NEXT_WORD <= FAR && MIDDLE <= TYPO);
const _: () = assert!(SKIPPED_VOWELS <= SKIPPED_LETTERS && ABBREVIATED_VOWELS <= ABBREVIATED_LETTERS);
const _: () = assert!(
    DOUBLING <= SWAP
        && SWAP <= EXCHANGE
        && DOUBLING <= MISSING_VOWEL
        && MISSING_VOWEL <= MISSING_LETTER
        && WRONG_VOWEL <= WRONG_LETTER
);

/// The points for a term that lies in the field with this many others before it.
pub(crate) fn of_field(place: usize) -> u64 {
    place.checked_sub(1).map_or(0, |further| u64::from(SECOND_FIELD) + u64::from(FURTHER_FIELD) * further as u64)
}

/// The most points that the changes to a term of `len` letters may cost, if it is to be close.
pub(crate) fn allowance(len: usize) -> u32 {
    CLOSE_BASE + CLOSE_PER_LETTER * len as u32
}

/// What a row pays once, whatever the terms. It is a sum of two parts, neither of which falls as its length grows.
pub(crate) fn of_lengths(name_len: usize, len: usize) -> u64 {
    per_doubling(NAME_DOUBLING, name_len) + per_doubling(TEXT_DOUBLING, len)
}

/// `points` for each doubling of `len`. The logarithm is interpolated linearly between powers of two, in integers, so
/// that it is the same on every machine.
fn per_doubling(points: u32, len: usize) -> u64 {
    let (price, len) = (POINT * u64::from(points), len as u64 + LENGTH_OFFSET);
    let doublings = len.ilog2();
    price * u64::from(doublings - LENGTH_OFFSET.ilog2()) + ((price * (len - (1 << doublings))) >> doublings)
}

/// The score of a row with this price. It is 1 for a price of 0, above 0.5 for any other close row, and between 0 and
/// 0.5 for the rest. It never rises with the price.
pub(crate) fn score(price: u64) -> f64 {
    // A row that is not close always pays for its length too, and so stays below 0.5. The index also asks about bounds.
    let (floor, price) = price.checked_sub(NOT_CLOSE).map_or((0.5, price), |rest| (0.0, rest.max(1)));
    floor + 0.5 * (HALF_WAY * POINT) as f64 / (HALF_WAY * POINT + price) as f64
}
