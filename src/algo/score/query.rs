//! A query made ready for many rows: the tests that turn a row away, and the price and pieces of one that passes them.

use std::ops::Range;

use super::letter::Letter;
use super::placer::{Field, Placer, Row};
use super::prices::{self, NOT_CLOSE, POINT, TICKS};
use super::sieve::{Sieve, Sifted};
use super::term::Rules;
use super::terms::{Reading, Terms};
use super::words::name_len;
use crate::algo::{Budget, Error, memory};

pub(crate) struct Query {
    terms: Terms,
    sieve: Sieve,
    case_counts: bool,
    placer: Placer,
}

impl Query {
    pub fn new(terms: Terms, rules: Rules, budget: &mut Budget) -> Result<Self, Error> {
        let (sieve, placer) = (Sieve::new(&terms, budget.level), Placer::new(&terms, budget)?);
        Ok(Self { terms, sieve, case_counts: !rules.nocase, placer })
    }

    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    pub fn is_blank(&self) -> bool {
        self.terms.letters.is_empty()
    }

    /// What the bytes of a row of one field say, before it is read. It never allocates.
    #[inline(always)]
    pub fn sift(&self, row: &[u8]) -> Sifted {
        self.sieve.sift(row, true)
    }

    /// The same for one field of several, which need not hold all the terms.
    #[inline]
    pub fn sift_field(&self, field: &[u8]) -> Sifted {
        self.sieve.sift(field, false)
    }

    /// Returns false only if a row cannot match, given what [`Self::sift_field`] found of all its fields together.
    pub fn may_match_fields(&self, sifted: Sifted) -> bool {
        let may_match = |reading: &Reading| reading.terms.clone().all(|term| sifted.allows(term));
        self.terms.typed().all(|readings| readings.iter().any(may_match))
    }

    /// Returns false only if a row of one field cannot match. Its words need not be marked.
    pub fn may_match(&self, text: &[Letter], budget: &mut Budget) -> Result<bool, Error> {
        'typed: for readings in self.terms.typed() {
            'reading: for reading in readings {
                for term in &self.terms.all[reading.terms.clone()] {
                    if !term.is_scattered_in(text, budget)? {
                        continue 'reading;
                    }
                }
                continue 'typed;
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// The price of a row, or `None` if it does not match. The query is not blank.
    pub fn price(&mut self, letters: &[Letter], fields: &[Field], budget: &mut Budget) -> Result<Option<u64>, Error> {
        let Some(total) = self.placer.place_all(&self.terms, Row { letters, fields }, budget)? else { return Ok(None) };
        if let Some(text) = self.field_equal_to_query(letters, fields) {
            let differs = |(own, typed): (&Letter, &Letter)| own.is_upper() != typed.is_upper();
            return Ok(Some(u64::from(self.case_counts && text.iter().zip(&self.terms.letters).any(differs))));
        }
        let text = &letters[fields[total.first_field].letters.clone()];
        let price = total.ticks * (POINT / u64::from(TICKS)) + prices::of_lengths(name_len(text), text.len());
        Ok(Some(if total.is_close { price } else { NOT_CLOSE + price }))
    }

    /// The pieces that have that price, among the letters of the row, in no order. Those of two terms may overlap.
    pub fn pieces(
        &mut self,
        letters: &[Letter],
        fields: &[Field],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Range<usize>>>, Error> {
        if self.price(letters, fields, budget)?.is_none() {
            return Ok(None);
        }
        let mut pieces = Vec::new();
        if self.field_equal_to_query(letters, fields).is_some() {
            self.terms.places().try_for_each(|place| memory::push(&mut pieces, place))?;
            return Ok(Some(pieces));
        }
        self.placer.add_pieces(&self.terms, Row { letters, fields }, &mut pieces, budget)?;
        Ok(Some(pieces))
    }

    /// The first field, if it has the letters of the query and no others, in whatever case.
    #[inline]
    fn field_equal_to_query<'a>(&self, letters: &'a [Letter], fields: &[Field]) -> Option<&'a [Letter]> {
        let (text, typed) =
            (&letters[fields.first().filter(|first| first.place == 0)?.letters.clone()], &self.terms.letters);
        (text.len() == typed.len() && text.iter().zip(typed).all(|(a, b)| a.folded() == b.folded())).then_some(text)
    }
}
