//! The price list in the form that `lanes` and `table` read: for each letter of a text, what each move onto it costs.
//!
//! A *move* puts the next letter of a term on a letter of the text. The same recurrence answers two questions, each
//! with a [`Tariff`] of its own: what the cheapest placement costs, and whether any placement is close.

use super::letter::{Letter, SETTINGS};
use super::prices::*;
use super::term::Term;

/// A price in ticks, or [`NEVER`]. It is stored several times in a row, so that one load fills a vector with it.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub(super) struct Price(pub [u16; 8]);

impl Price {
    pub const fn only_if(is_allowed: bool, points: u32) -> Self {
        Self([if is_allowed { (TICKS * points) as u16 } else { NEVER }; 8])
    }
}

/// The price of each way to put a letter of a term on one letter of the text, and to pass over that letter.
#[derive(Clone, Copy)]
pub(super) struct Moves {
    /// As the term's first letter, at the start of a word or in its middle.
    pub first: Price,
    pub first_in_middle: Price,
    /// As the start of the word that follows that of the term's last letter, with at most short words between.
    pub next_word: Price,
    /// After any earlier letter, at the start of a word or in its middle.
    pub far: Price,
    pub far_in_middle: Price,
    /// As the term's last letter, on top of one of the above.
    pub last: Price,
    /// 0 if the letter goes on with a word. A piece may then begin here after an earlier one in the same word.
    pub in_word: Price,
    /// 0 if it is also a vowel, so that it can be left out at the lower price.
    pub vowel_in_word: Price,
    /// What passing over the letter adds to a later move to the next word.
    pub on_way_to_next: Price,
}

impl Moves {
    const fn for_each_setting(changes_only: bool) -> [Self; SETTINGS] {
        let mut all = [Self::new(Letter(0), changes_only); SETTINGS];
        let mut setting = 0;
        while setting < SETTINGS {
            all[setting] = Self::new(Letter(setting as u32), changes_only);
            setting += 1;
        }
        all
    }

    /// With `changes_only`, where a term begins and ends is free. No piece may then lie far from the one before, except
    /// at the first word of the name: people type one folder of several and then the file.
    const fn new(letter: Letter, changes_only: bool) -> Self {
        let starts = letter.starts_word();
        let (place, middle, end) = if changes_only { (0, 0, 0) } else { (of_start(letter), MIDDLE, of_end(letter)) };
        let is_word = starts && !letter.is_separator();
        let may_pass = !is_word || letter.starts_short_word() && !letter.is_head();
        Self {
            first: Price::only_if(starts, place),
            first_in_middle: Price::only_if(!starts, middle + place),
            next_word: Price::only_if(starts, NEXT_WORD),
            far: Price::only_if(starts && (!changes_only || letter.in_name() && letter.is_head()), FAR + place),
            far_in_middle: Price::only_if(!starts && !changes_only, FAR + LATER_MIDDLE + place),
            last: Price::only_if(true, end),
            in_word: Price::only_if(!starts, 0),
            vowel_in_word: Price::only_if(!starts && letter.is_vowel(), 0),
            on_way_to_next: Price::only_if(may_pass, if is_word { SHORT_WORD } else { 0 }),
        }
    }
}

/// The points for a term that begins at the word of this letter.
pub(super) const fn of_start(letter: Letter) -> u32 {
    match (letter.in_name(), letter.is_head()) {
        (true, true) => 0,
        (true, false) => IN_NAME,
        (false, true) => FOLDER_HEAD,
        (false, false) => IN_FOLDER,
    }
}

/// The points for a term that ends on this letter.
pub(super) const fn of_end(letter: Letter) -> u32 {
    (if letter.ends_word() { 0 } else { UNFINISHED }) + if letter.in_name() { 0 } else { ENDS_IN_FOLDER }
}

/// The prices for one question about one term.
#[derive(Clone, Copy)]
pub(super) struct Tariff {
    moves: &'static [Moves; SETTINGS],
    /// Whether only changes to the term are paid for. A letter in another case or form is then free too.
    pub changes_only: bool,
    /// A placement that begins before this letter of the text is out of order.
    pub in_order_from: usize,
    /// In ticks, or [`NEVER`]. `middle` comes on top of [`Moves::first_in_middle`].
    pub middle: u32,
    pub typo: u16,
    pub skipped_vowels: u16,
    pub skipped_letters: u16,
}

impl Tariff {
    /// The full price list.
    #[inline]
    pub fn ranking(term: &Term, in_order_from: usize) -> Self {
        static MOVES: [Moves; SETTINGS] = Moves::for_each_setting(false);
        let [skipped_vowels, skipped_letters] = term.skip_points().map(|points| (TICKS * points) as u16);
        let typo = if term.typo_in_pieces { (TICKS * TYPO) as u16 } else { NEVER };
        Self { moves: &MOVES, changes_only: false, in_order_from, middle: 0, typo, skipped_vowels, skipped_letters }
    }

    /// The prices that decide whether a term is close: it is if they come to no more than its allowance.
    #[inline]
    pub fn closeness(term: &Term) -> Self {
        static MOVES: [Moves; SETTINGS] = Moves::for_each_setting(true);
        let ranking = Self::ranking(term, 0);
        let typo = if term.typos_may_be_close { ranking.typo } else { NEVER };
        Self { moves: &MOVES, changes_only: true, middle: TICKS * term.middle_as_change(), typo, ..ranking }
    }

    #[inline(always)]
    pub fn onto(&self, letter: Letter) -> &'static Moves {
        &self.moves[letter.setting()]
    }

    /// The ticks that a placement pays for its order if it begins at this letter of the text.
    #[inline(always)]
    pub fn of_order(&self, start: usize) -> u32 {
        if start < self.in_order_from { TICKS * OUT_OF_ORDER } else { 0 }
    }

    /// The same question about the text without its first `len` letters.
    #[inline]
    pub fn after(self, len: usize) -> Self {
        Self { in_order_from: self.in_order_from.saturating_sub(len), ..self }
    }
}

/// The cheapest placement of a term. The lesser of two is the cheaper, or else the one that ends first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cheapest {
    pub ticks: u32,
    /// One past its last letter in the text.
    pub end: usize,
}
