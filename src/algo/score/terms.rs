//! Splits a query into its terms.
//!
//! White space splits the query into *typed terms*. Each has up to four *readings*, of which a row must match one. The
//! first is the term as it was typed. Another drops its punctuation, which may leave several terms or none. Each of
//! those two has a twin in which Korean letters that the keyboard joined are taken apart.

use std::ops::Range;

use super::keyboard;
use super::letter::Letter;
use super::moves::{of_end, of_start};
use super::prices::DROPPED_PUNCTUATION;
use super::term::{Rules, Term};
use super::words::{mark_words, name_len};
use crate::algo::{Budget, Error, memory};

/// The steps to make a term ready, and for each of its letters.
const TERM_STEPS: u64 = 200;
const LETTER_STEPS: u64 = 30;

/// One way to read a typed term.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    /// The indexes in [`Terms::all`] of its terms, all of which must match.
    pub terms: Range<usize>,
    /// What reading it so costs.
    pub points: u32,
    /// False if what was dropped is part of a name, as in `c++` and `c#`.
    pub may_be_close: bool,
}

pub(crate) struct Terms {
    /// The terms of every reading, in the order of the query.
    pub all: Vec<Term>,
    readings: Vec<Reading>,
    /// For each typed term, where it lies in `letters`, and where its readings lie in `readings`.
    typed: Vec<(Range<usize>, Range<usize>)>,
    /// The query without white space at its ends, with its words marked as if it were a row.
    pub(super) letters: Vec<Letter>,
}

impl Terms {
    /// The most letters in a query: few enough to be made ready between two looks at the interrupt, and for the ticks
    /// of a term to fit 32 bits.
    pub const LONGEST: usize = 1 << 16;

    /// `is_punctuation` tells the separators that a row may lack from the others, such as emoji.
    pub fn new(
        mut letters: Vec<Letter>,
        rules: Rules,
        is_punctuation: fn(Letter) -> bool,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        debug_assert!(letters.len() <= Self::LONGEST);
        letters.truncate(letters.iter().rposition(|letter| !letter.is_white_space()).map_or(0, |last| last + 1));
        letters.drain(..letters.iter().take_while(|letter| letter.is_white_space()).count());
        mark_words(&mut letters, 0, budget)?;
        // Without its punctuation, a query of nothing else would match every row.
        let may_drop =
            !rules.notypos && letters.iter().any(|&letter| !letter.is_white_space() && !is_punctuation(letter));

        let mut terms = Self { all: Vec::new(), readings: Vec::new(), typed: Vec::new(), letters: Vec::new() };
        let (mut start, mut taken_apart) = (0, Vec::new());
        for typed in letters.split(|letter| letter.is_white_space()) {
            let (place, first_reading) = (start..start + typed.len(), terms.readings.len());
            start = place.end + 1;
            if typed.is_empty() {
                continue;
            }
            take_apart(typed, &mut taken_apart)?;
            let has_twin = !rules.notypos && taken_apart.len() > typed.len();
            for spelling in [typed, &taken_apart].into_iter().take(1 + usize::from(has_twin)) {
                terms.add_reading(spelling, None, rules, budget)?;
                if may_drop && spelling.iter().any(|&letter| is_punctuation(letter)) {
                    terms.add_reading(spelling, Some(is_punctuation), rules, budget)?;
                }
            }
            memory::push(&mut terms.typed, (place, first_reading..terms.readings.len()))?;
        }
        Ok(Self { letters, ..terms })
    }

    /// Adds one reading of `spelling`. The letters for which `drops` is true are removed, and split it into terms.
    fn add_reading(
        &mut self,
        spelling: &[Letter],
        drops: Option<fn(Letter) -> bool>,
        rules: Rules,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let first = self.all.len();
        let mut parts = spelling.split(|&letter| drops.is_some_and(|drops| drops(letter))).peekable();
        while let Some(part) = parts.next() {
            if !part.is_empty() {
                budget.spend(TERM_STEPS + LETTER_STEPS * part.len() as u64)?;
                memory::push(&mut self.all, Term::new(part, parts.peek().is_none(), rules)?)?;
            }
        }
        let terms = first..self.all.len();
        let is_name = !terms.is_empty() && spelling.last().is_some_and(|last| last.is('+') || last.is('#'));
        let (points, may_be_close) = if drops.is_some() { (DROPPED_PUNCTUATION, !is_name) } else { (0, true) };
        memory::push(&mut self.readings, Reading { terms, points, may_be_close })
    }

    /// The readings of each typed term.
    #[inline]
    pub fn typed(&self) -> impl ExactSizeIterator<Item = &[Reading]> + Clone {
        self.typed.iter().map(|(_, readings)| &self.readings[readings.clone()])
    }

    /// Where each typed term lies in a row that equals the query.
    pub(super) fn places(&self) -> impl Iterator<Item = Range<usize>> {
        self.typed.iter().map(|(place, _)| place.clone())
    }

    /// What is known of a row that equals the query: the length of its name, its own length, and the points that each
    /// typed term would pay for lying on itself, added up.
    pub fn equal_row(&self) -> (usize, usize, u32) {
        let points = |place: Range<usize>| of_start(self.letters[place.start]) + of_end(self.letters[place.end - 1]);
        (name_len(&self.letters), self.letters.len(), self.places().map(points).sum())
    }
}

/// Fills `out` with the letters of a typed term, with each that a Korean keyboard may have joined taken apart.
fn take_apart(typed: &[Letter], out: &mut Vec<Letter>) -> Result<(), Error> {
    out.clear();
    out.try_reserve(2 * typed.len())?;
    for (at, &letter) in typed.iter().enumerate() {
        match keyboard::taken_apart(letter, at + 1 == typed.len()) {
            Some(two) => out.extend(two),
            None => out.push(letter),
        }
    }
    Ok(())
}
