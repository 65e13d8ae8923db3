//! One term of a query: its letters, what each may lie on, and which liberties it may take.

use std::ops::Range;

use super::keyboard;
use super::letter::{BATCH, Letter};
use super::prices::{self, *};
use crate::algo::{Budget, Error, memory};

/// A shorter term in pieces would match nearly every row if it could hold a typo.
const SHORTEST_WITH_TYPO_IN_PIECES: usize = 5;

/// The shortest word that may be misspelt with one typo, with two, and with three. Each keeps more than half of its
/// letters. A term may be one letter shorter than that, but has at least three.
pub(super) const SHORTEST_WORDS: [usize; 3] = [3, 5, 8];

/// A term is an abbreviation if fewer than one in this many of its alphabetic letters after the first are vowels.
/// In ordinary words it is two in five.
const LETTERS_PER_VOWEL: usize = 5;

/// The options of a search.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rules {
    pub nocase: bool,
    pub notypos: bool,
    /// The most pieces in a term, at least 1.
    pub f: Option<usize>,
}

/// A letter of a term.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TypedLetter {
    pub letter: Letter,
    /// The ticks, or [`NEVER`], for lying on the same letter where that is small, and where it is a capital.
    pub(super) by_case: [u16; 2],
    /// The first and the last base of the other letters that it stands for: see `keyboard`.
    pub(super) bases: Option<[u32; 2]>,
}

impl TypedLetter {
    /// The ticks for lying on this letter of a text, or [`NEVER`].
    #[inline(always)]
    pub(super) fn on(&self, letter: Letter) -> u16 {
        match self.bases {
            _ if self.letter.folded() == letter.folded() => self.by_case[usize::from(letter.is_upper())],
            Some([first, last]) if (first..=last).contains(&keyboard::base(letter)) => OTHER_FORM as u16,
            _ => NEVER,
        }
    }

    /// The code point that an ASCII text must have for this letter, if it can have any, and else the letter's own.
    pub fn plainest(&self) -> u32 {
        self.bases.filter(|_| self.letter.is_digit()).map_or(self.letter.folded(), |[base, _]| base)
    }

    /// The code points other than [`Self::plainest`] that it may lie on, none of which is ASCII. `None` for a digit,
    /// which has a form in every script.
    pub fn other_forms(&self) -> Option<impl Iterator<Item = u32>> {
        let (own, bases) = (self.letter.folded(), self.bases.into_iter().flat_map(|[first, last]| first..=last));
        let forms = bases.flat_map(keyboard::forms).filter(move |&form| form != own);
        (self.bases.is_none() || !self.letter.is_digit()).then_some(forms)
    }
}

/// Some letters with no white space between them. There is at least one.
#[derive(Debug)]
pub(crate) struct Term {
    pub letters: Vec<TypedLetter>,
    /// Whether it may hold a typo when it lies in pieces.
    pub typo_in_pieces: bool,
    /// The most typos that it may have as a misspelt word. With 0, it is never read as one.
    pub most_typos: usize,
    /// False if it has a digit: one wrong digit makes another number, not a misspelling.
    pub typos_may_be_close: bool,
    is_abbreviation: bool,
    /// The bound on pieces, unless the term is too short to reach it.
    pub(super) f: Option<usize>,
}

impl Term {
    /// `may_grow` says that white space or the end of the query follows, so that the last letter may be half typed.
    pub(super) fn new(letters: &[Letter], may_grow: bool, rules: Rules) -> Result<Self, Error> {
        debug_assert!(!letters.is_empty() && rules.f != Some(0));
        let (len, forgives) = (letters.len(), !rules.notypos);
        let case_must_agree = !forgives && letters.iter().any(|letter| letter.is_upper());
        let mut typed = memory::with_capacity(len)?;
        typed.extend(letters.iter().enumerate().map(|(at, &letter)| {
            let wrong_case = match letter.is_upper() {
                _ if rules.nocase => 0,
                _ if case_must_agree => NEVER,
                true => CAPITAL_ON_SMALL as u16,
                false => SMALL_ON_CAPITAL as u16,
            };
            let by_case = if letter.is_upper() { [wrong_case, 0] } else { [0, wrong_case] };
            let bases = keyboard::bases(letter, may_grow && at + 1 == len).filter(|_| forgives);
            TypedLetter { letter, by_case, bases }
        }));
        let count = |is_one: fn(Letter) -> bool| letters[1..].iter().filter(|&&letter| is_one(letter)).count();
        let may_be_misspelt =
            forgives && len >= SHORTEST_WORDS[0] && !letters.iter().any(|letter| letter.is_separator());
        Ok(Self {
            letters: typed,
            typo_in_pieces: forgives && len >= SHORTEST_WITH_TYPO_IN_PIECES,
            most_typos: SHORTEST_WORDS.iter().filter(|&&word| may_be_misspelt && len + 1 >= word).count(),
            typos_may_be_close: !letters.iter().any(|letter| letter.is_digit()),
            is_abbreviation: LETTERS_PER_VOWEL * count(Letter::is_vowel) < count(Letter::is_alphabetic),
            f: rules.f.filter(|&f| f < len),
        })
    }

    /// The points for a piece that stays in its word: past only vowels, and past other letters.
    #[inline]
    pub fn skip_points(&self) -> [u32; 2] {
        if self.is_abbreviation { [ABBREVIATED_VOWELS, ABBREVIATED_LETTERS] } else { [SKIPPED_VOWELS, SKIPPED_LETTERS] }
    }

    /// The most points that its changes may cost, if it is to be close.
    #[inline]
    pub fn allowance(&self) -> u32 {
        prices::allowance(self.letters.len())
    }

    /// The points that beginning in the middle of a word counts for, as a change. They never exceed the allowance, so
    /// a term in one piece is always close.
    #[inline]
    pub fn middle_as_change(&self) -> u32 {
        self.allowance().min(TYPO)
    }

    /// The most points that a close placement can cost, apart from its order and the case and form of its letters.
    #[inline]
    pub fn dearest_close(&self, has_folders: bool) -> u32 {
        self.allowance().max(MIDDLE) + UNFINISHED + if has_folders { IN_FOLDER + ENDS_IN_FOLDER } else { IN_NAME }
    }

    /// The most ticks that the case and form of its letters can cost.
    pub(super) fn dearest_letters(&self) -> u32 {
        let dearest = |typed: &TypedLetter| match typed.bases {
            Some(_) => OTHER_FORM,
            None if typed.letter.is_upper() => CAPITAL_ON_SMALL,
            None => SMALL_ON_CAPITAL,
        };
        self.letters.iter().map(dearest).sum()
    }

    /// The stretch of `text` from the first place for the term's first letter to the last place for its last. Every
    /// placement without a typo lies within it.
    #[inline]
    pub(super) fn stretch_of(&self, text: &[Letter]) -> Range<usize> {
        let (first, last) = (&self.letters[0], &self.letters[self.letters.len() - 1]);
        let end = text.iter().rposition(|&letter| last.on(letter) != NEVER).map_or(0, |at| at + 1);
        text[..end].iter().position(|&letter| first.on(letter) != NEVER).unwrap_or(end)..end
    }

    /// Whether `text` ends with the term in one piece.
    #[inline]
    pub(super) fn ends(&self, text: &[Letter]) -> bool {
        text.len() >= self.letters.len()
            && self.letters.iter().rev().zip(text.iter().rev()).all(|(typed, &letter)| typed.on(letter) != NEVER)
    }

    /// Whether the text has the letters in order, but for one letter for each typo. Every match does.
    pub(super) fn is_scattered_in(&self, text: &[Letter], budget: &mut Budget) -> Result<bool, Error> {
        /// The steps to compare one letter of the text with one of the term.
        const COMPARISON_STEPS: u64 = 2;
        // For each number of letters left out, how many letters of the term are behind us.
        let mut passed = [0, 1, 2, 3];
        let passed = &mut passed[..=self.most_typos.max(self.typo_in_pieces.into())];
        for batch in text.chunks(BATCH) {
            budget.spend(COMPARISON_STEPS * (passed.len() * batch.len()) as u64)?;
            for &letter in batch {
                let mut by_leaving_out = 0;
                for count in passed.iter_mut() {
                    *count = (*count + usize::from(self.letters[*count].on(letter) != NEVER)).max(by_leaving_out);
                    by_leaving_out = *count + 1;
                }
                if by_leaving_out > self.letters.len() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
