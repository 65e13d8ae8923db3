//! The short pieces, or *grams*, that `seg_overlap` cuts a name into, and what each of them weighs.
//!
//! A *word* is a run of letters and digits. With a space at each end, it gives every three characters that lie side by
//! side, and one more gram for its initial: `Ada` gives `␣␣a`, `␣ad`, `ada` and `da␣`. No gram reaches from one word
//! into the next, which is why the order of words does not count.
//!
//! Chinese, Japanese, Thai and their like do not show where a word ends, and Korean does not show it reliably. A run
//! of such letters gives each single character and each two side by side.
//!
//! One list writes `VQT-60AV` where another writes `VQT 60AV` or `VQT60AV`. So a name is read in two ways: with its
//! words *parted* at punctuation, and with them *joined* across it.
//!
//! `seg_index` stores these grams and their total weight. Before changing either, read `src/index/overlaps.rs`.

use icu_properties::props::GeneralCategory;

use crate::algo::{Budget, Error};
use crate::text::buffers::CHUNK;
use crate::text::unicode::{self, WordClass};

/// What a gram weighs in the parted and in the joined reading. It is 0 in a reading that lacks the gram.
pub(crate) type Weights = [u8; 2];

/// A gram without a digit, and an initial.
const PLAIN: u8 = 1;

/// A gram of a word that is all digits. A year, a size or a house number tells more rows apart than a syllable does.
const NUMBER: u8 = 3;

/// A gram with a digit, in a word that also has letters. Such a word is usually a model number or a postcode, which
/// few other rows have.
const CODE: u8 = 6;

/// Words are joined only within a stretch between spaces of at most this many characters. A longer one is a path or a
/// URL, which nobody writes without its punctuation.
const LONGEST_JOINED: usize = 32;

/// The steps to find the part that a character plays, which outside ASCII takes Unicode's tables.
const CLASS_STEPS: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gram {
    /// Of a script without spaces.
    One(char),
    Two([char; 2]),
    /// Of a word between spaces, which may be among the three.
    Three([char; 3]),
}

/// A character of a name: a byte of a value that is all ASCII, or a `char` as `nocase loose` reads it.
pub(crate) trait Character: Copy {
    fn folded(self) -> char;
    fn role(self) -> Role;
}

/// The part that a character plays in a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Space,
    Punctuation,
    /// It belongs to the character before it. The few invisible characters that `loose` keeps count as marks too, so
    /// that a word is always an unbroken run.
    Mark,
    /// A letter or a digit of a script with spaces.
    Spaced,
    /// A letter of a script without spaces, or a Korean syllable.
    Unspaced,
}

impl Role {
    #[inline(always)]
    fn starts_word(self) -> bool {
        matches!(self, Self::Spaced | Self::Unspaced)
    }
}

const ASCII_ROLES: [Role; 128] = {
    let (mut roles, mut byte) = ([Role::Punctuation; 128], 0u8);
    while byte.is_ascii() {
        if byte.is_ascii_alphanumeric() {
            roles[byte as usize] = Role::Spaced;
        } else if (byte as char).is_whitespace() {
            roles[byte as usize] = Role::Space;
        }
        byte += 1;
    }
    roles
};

impl Character for u8 {
    #[inline(always)]
    fn folded(self) -> char {
        debug_assert!(self.is_ascii());
        // The mask lets the compiler leave out all that concerns other characters.
        char::from(self.to_ascii_lowercase() & 0x7F)
    }

    #[inline(always)]
    fn role(self) -> Role {
        ASCII_ROLES[usize::from(self & 0x7F)]
    }
}

impl Character for char {
    #[inline(always)]
    fn folded(self) -> char {
        self
    }

    #[inline(always)]
    fn role(self) -> Role {
        if self.is_ascii() {
            return (self as u8).role();
        }
        match unicode::word_class(self) {
            WordClass::Spaced if !matches!(self, '가'..='힣') => Role::Spaced,
            WordClass::Spaced | WordClass::Unspaced => Role::Unspaced,
            WordClass::Mark | WordClass::Ignored => Role::Mark,
            WordClass::Separator if self.is_whitespace() => Role::Space,
            WordClass::Separator => Role::Punctuation,
        }
    }
}

/// Takes each gram of a name, as often as it occurs.
pub(crate) trait GramVisitor: FnMut(Gram, Weights, &mut Budget) -> Result<(), Error> {}
impl<F: FnMut(Gram, Weights, &mut Budget) -> Result<(), Error>> GramVisitor for F {}

/// Calls `visit` with the grams of both readings of `name`.
#[inline]
pub(crate) fn each_gram(
    mut name: &[impl Character],
    budget: &mut Budget,
    mut visit: impl GramVisitor,
) -> Result<(), Error> {
    while !name.is_empty() {
        let mut stretch = take_while(&mut name, |ch| ch.role() != Role::Space, budget)?;
        name = name.get(1..).unwrap_or_default();
        let is_short = stretch.len() <= LONGEST_JOINED;
        let mut word = take_word(&mut stretch, budget)?;
        let has_two_readings = is_short && stretch.iter().any(|ch| ch.role().starts_word());
        let (mut joined, mut joined_len) = (['\0'; LONGEST_JOINED], 0);
        while !word.is_empty() {
            grams_of_word(word, [true, !has_two_readings], budget, &mut visit)?;
            if has_two_readings {
                joined[joined_len..].iter_mut().zip(word).for_each(|(place, ch)| *place = ch.folded());
                joined_len += word.len();
            }
            word = take_word(&mut stretch, budget)?;
        }
        // What is joined may still be several words, if the script changes within it.
        let mut joined = &joined[..joined_len];
        while !joined.is_empty() {
            grams_of_word(take_word(&mut joined, budget)?, [false, true], budget, &mut visit)?;
        }
    }
    Ok(())
}

/// `readings` says whether the parted and the joined reading have this word, which is not empty.
#[inline]
fn grams_of_word(
    word: &[impl Character],
    readings: [bool; 2],
    budget: &mut Budget,
    visit: &mut impl GramVisitor,
) -> Result<(), Error> {
    let weights = |weight: u8| readings.map(|has_word| u8::from(has_word) * weight);
    let first = word[0].folded();
    if word[0].role() == Role::Unspaced {
        visit(Gram::One(first), weights(PLAIN), budget)?;
        for pair in word.windows(2) {
            visit(Gram::One(pair[1].folded()), weights(PLAIN), budget)?;
            visit(Gram::Two([pair[0].folded(), pair[1].folded()]), weights(PLAIN), budget)?;
        }
        return Ok(());
    }
    let is_number = take_while(&mut &*word, |ch| is_digit(ch.folded()), budget)?.len() == word.len();
    let (plain, with_digit) = (weights(PLAIN), weights(if is_number { NUMBER } else { CODE }));
    let mut three = [' ', ' ', first];
    visit(Gram::Three(three), plain, budget)?;
    // A bit for each of the three that is a digit.
    let mut digits = u8::from(is_digit(first));
    for at in 1..=word.len() {
        let next = word.get(at).map_or(' ', |ch| ch.folded());
        three = [three[1], three[2], next];
        digits = (digits << 1 | u8::from(is_digit(next))) & 0b111;
        visit(Gram::Three(three), if digits == 0 { plain } else { with_digit }, budget)?;
    }
    Ok(())
}

/// Takes the next word off `rest`, with all that comes before it. The word is empty if there is none.
#[inline(always)]
fn take_word<'a, C: Character>(rest: &mut &'a [C], budget: &mut Budget) -> Result<&'a [C], Error> {
    take_while(rest, |ch| !ch.role().starts_word(), budget)?;
    let Some(first) = rest.first() else { return Ok(&[]) };
    let own = first.role();
    take_while(rest, |ch| ch.role() == own || ch.role() == Role::Mark, budget)
}

/// Takes characters off the front of `rest` while `holds` is true of them.
#[inline(always)]
fn take_while<'a, C: Character>(
    rest: &mut &'a [C],
    holds: impl Fn(C) -> bool,
    budget: &mut Budget,
) -> Result<&'a [C], Error> {
    let mut len = 0;
    for chunk in rest.chunks(CHUNK) {
        let held = chunk.iter().take_while(|&&ch| holds(ch)).count();
        len += held;
        budget.spend(CLASS_STEPS * (held as u64 + 1))?;
        if held < chunk.len() {
            break;
        }
    }
    let taken;
    (taken, *rest) = rest.split_at(len);
    Ok(taken)
}

#[inline(always)]
fn is_digit(ch: char) -> bool {
    if ch.is_ascii() { ch.is_ascii_digit() } else { unicode::category(ch) == GeneralCategory::DecimalNumber }
}
