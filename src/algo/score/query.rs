//! A query made ready for many rows.

use std::ops::Range;

use super::lanes::Lanes;
use super::letter::{BATCH, Letter};
use super::prices;
use super::sieve::{Sieve, Sifted};
use super::table::Table;
use super::term::{Rules, Term};
use super::words::{name, name_len};
use crate::algo::{Budget, Error, memory};

/// The steps to make a term ready, and for each of its letters.
const TERM_STEPS: u64 = 50;
const LETTER_STEPS: u64 = 10;

pub(crate) struct Query {
    letters: Vec<Letter>,
    /// Where each term lies in `letters`, and its lanes unless it is too long for them.
    terms: Vec<(Range<usize>, Option<Lanes>)>,
    rules: Rules,
    sieve: Sieve,
    table: Table,
}

impl Query {
    /// The most letters in a query: few enough to be made ready between two looks at the interrupt, and for the points
    /// of a term to fit 32 bits.
    pub const LONGEST: usize = 1 << 16;

    /// Splits `letters` into terms at white space.
    pub fn new(letters: Vec<Letter>, rules: Rules, budget: &mut Budget) -> Result<Self, Error> {
        debug_assert!(letters.len() <= Self::LONGEST);
        let (mut terms, mut start) = (Vec::new(), 0);
        for term in letters.split(|letter| letter.is_white_space()) {
            if !term.is_empty() {
                budget.spend(TERM_STEPS + LETTER_STEPS * term.len() as u64)?;
                memory::push(&mut terms, (start..start + term.len(), Lanes::new(&Term::new(term, rules))))?;
            }
            start += term.len() + 1;
        }
        let sieve = Sieve::new(terms.iter().map(|(place, _)| Term::new(&letters[place.clone()], rules)), budget.level);
        Ok(Self { letters, terms, rules, sieve, table: Table::default() })
    }

    pub fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        self.terms.iter().map(|(place, _)| Term::new(&self.letters[place.clone()], self.rules))
    }

    pub fn is_blank(&self) -> bool {
        self.terms.is_empty()
    }

    /// What the bytes of a row say, before it is read. It never allocates.
    #[inline(always)]
    pub fn sift(&self, row: &[u8]) -> Sifted {
        self.sieve.sift(row)
    }

    /// False only of a text that does not match. Its words need not be marked.
    pub fn may_match(&self, text: &[Letter], budget: &mut Budget) -> Result<bool, Error> {
        for term in self.terms() {
            if !term.is_scattered_in(text, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The price of a text whose words are marked, or `None` if it does not match.
    pub fn price(&mut self, text: &[Letter], budget: &mut Budget) -> Result<Option<u64>, Error> {
        if self.is_blank() {
            return Ok(Some(0));
        }
        self.require_steps(text.len(), budget)?;
        let name = name(text);
        let mut price = prices::of_lengths(name_len(name), text.len());
        for (place, lanes) in &self.terms {
            let term = Term::new(&self.letters[place.clone()], self.rules);
            let points = match lanes {
                Some(lanes) => least_points(lanes, &term, text, name, budget)?,
                None => self.table.cheapest::<false>(&term, text, budget)?,
            };
            let Some(points) = points else { return Ok(None) };
            price += prices::POINT * u64::from(points);
        }
        Ok(Some(price))
    }

    /// Lowers the `points` of each term to those that it has in `field`, which `place` other fields come before.
    pub fn lower_points(
        &mut self,
        field: &[Letter],
        place: u32,
        points: &mut [Option<u32>],
        budget: &mut Budget,
    ) -> Result<(), Error> {
        for ((letters, _), least) in self.terms.iter().zip(points) {
            let term = Term::new(&self.letters[letters.clone()], self.rules);
            let own = self.table.cheapest::<false>(&term, field, budget)?.map(|points| points + place);
            *least = own.into_iter().chain(*least).min();
        }
        Ok(())
    }

    /// The pieces that have that price, term by term. Those of two terms may overlap.
    pub fn pieces(&mut self, text: &[Letter], budget: &mut Budget) -> Result<Option<Vec<Range<usize>>>, Error> {
        self.require_steps(text.len(), budget)?;
        let mut pieces = Vec::new();
        for (place, lanes) in &self.terms {
            let term = Term::new(&self.letters[place.clone()], self.rules);
            let window = match lanes {
                Some(lanes) => window_of_cheapest(lanes, &term, text, budget)?,
                None => Some(0..text.len()),
            };
            let Some(window) = window else { return Ok(None) };
            if self.table.cheapest::<true>(&term, &text[window.clone()], budget)?.is_none() {
                return Ok(None);
            }
            for piece in self.table.pieces() {
                memory::push(&mut pieces, window.start + piece.start..window.start + piece.end)?;
            }
        }
        Ok(Some(pieces))
    }

    /// Refuses at once a text too long for all the terms.
    fn require_steps(&self, text_len: usize, budget: &Budget) -> Result<(), Error> {
        if text_len <= BATCH {
            return Ok(());
        }
        let steps = self.terms().zip(&self.terms).map(|(term, (_, lanes))| match lanes {
            Some(_) => Lanes::steps(&term, text_len),
            None => Table::steps(&term, text_len),
        });
        budget.require(steps.fold(0, u64::saturating_add))
    }
}

/// Tries the name alone if the term begins as it does, which is how a file is most often typed.
#[inline]
fn least_points(
    lanes: &Lanes,
    term: &Term,
    text: &[Letter],
    name: &[Letter],
    budget: &mut Budget,
) -> Result<Option<u32>, Error> {
    const FIRST_LETTERS: usize = 2;
    let begins_alike = name.iter().zip(term.letters).take(FIRST_LETTERS).all(|(a, b)| a.folded() == b.folded());
    if begins_alike
        && name.len() < text.len().min(BATCH)
        && let Some(cheapest) = lanes.cheapest(term, name, budget)?
        // No placement that begins in a folder costs less.
        && cheapest.points <= prices::FOLDER_HEAD
    {
        return Ok(Some(cheapest.points));
    }
    Ok(lanes.cheapest(term, text, budget)?.map(|cheapest| cheapest.points))
}

/// A stretch of the text that holds a cheapest placement, so that the slower table need not read the rest.
fn window_of_cheapest(
    lanes: &Lanes,
    term: &Term,
    text: &[Letter],
    budget: &mut Budget,
) -> Result<Option<Range<usize>>, Error> {
    let Some(cheapest) = lanes.cheapest(term, text, budget)? else { return Ok(None) };
    let mut len = 2 * BATCH;
    loop {
        let window = cheapest.within.saturating_sub(len)..cheapest.within;
        if window.start == 0
            || lanes.cheapest(term, &text[window.clone()], budget)?.is_some_and(|found| found.points == cheapest.points)
        {
            return Ok(Some(window));
        }
        len *= 4;
    }
}
