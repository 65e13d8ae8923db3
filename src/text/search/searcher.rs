//! One query against row after row.

use std::ops::Range;

use super::reader::TextReader;
use crate::algo::score::{Letter, Query, Rules, Sifted, Term, mark_words, prices};
use crate::algo::{Budget, memory};
use crate::text::buffers::sort;
use crate::text::error::Error;
use crate::text::options::Options;
use crate::text::source::Value;

/// A query made ready, and the buffers for its rows. Once those have grown, scoring a row allocates nothing.
pub(crate) struct Searcher {
    query: Query,
    reader: TextReader,
}

impl Searcher {
    /// In an error, the query is input 1.
    pub(crate) fn new(query: Value, options: Options, budget: &mut Budget) -> Result<Self, Error> {
        let mut reader = TextReader::default();
        reader.read_unmarked(query, Query::LONGEST, budget)?;
        if reader.letters.len() > Query::LONGEST {
            return Err(Error::invalid(1, format!("has more than {} characters", Query::LONGEST)));
        }
        let rules = Rules { nocase: options.nocase(), notypos: options.notypos(), f: options.f() };
        Ok(Self { query: Query::new(std::mem::take(&mut reader.letters), rules, budget)?, reader })
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        self.query.terms()
    }

    /// Turns away most rows that score 0. It takes a few nanoseconds, and so needs no budget.
    ///
    /// It takes no row with a byte-order mark, so it reads a BLOB as it does TEXT.
    #[inline(always)]
    pub(crate) fn sift(&self, row: &[u8]) -> Sifted {
        self.query.sift(row)
    }

    /// The value of `seg_score`, given what [`Self::sift`] found.
    pub(crate) fn score(&mut self, text: Value, sifted: Sifted, budget: &mut Budget) -> Result<f64, Error> {
        if self.query.is_blank() {
            return Ok(prices::score(0));
        }
        let Some(letters) = candidate(&self.query, &mut self.reader, text, sifted, budget)? else { return Ok(0.0) };
        Ok(self.query.price(letters, budget)?.map_or(0.0, prices::score))
    }

    /// The value of `seg_score` under `json` on an array of these fields, where `None` is NULL. With one field it is the
    /// plain score of that field.
    pub(crate) fn score_fields(&mut self, fields: &[Option<Value>], budget: &mut Budget) -> Result<f64, Error> {
        if self.query.is_blank() {
            return Ok(prices::score(0));
        }
        let mut points = memory::filled(self.query.terms().count(), None, budget)?;
        let mut lengths = None;
        for (place, field) in fields.iter().enumerate() {
            let Some(field) = field else { continue };
            let letters = self.reader.read(*field, budget)?;
            lengths.get_or_insert(prices::of_lengths(crate::algo::score::name_len(letters), letters.len()));
            self.query.lower_points(letters, place as u32, &mut points, budget)?;
        }
        let points: Option<u64> = points.into_iter().map(|points| points.map(u64::from)).sum();
        Ok(points.zip(lengths).map_or(0.0, |(points, lengths)| prices::score(prices::POINT * points + lengths)))
    }

    /// The bytes of the pieces that gave the score, from left to right, with those that touch made one. `None` if the
    /// text does not match.
    pub(crate) fn pieces(&mut self, text: Value, budget: &mut Budget) -> Result<Option<Vec<Range<usize>>>, Error> {
        if self.query.is_blank() {
            return Ok(Some(Vec::new()));
        }
        let sifted = self.sift(text.bytes);
        let Some(letters) = candidate(&self.query, &mut self.reader, text, sifted, budget)? else { return Ok(None) };
        let Some(mut pieces) = self.query.pieces(letters, budget)? else { return Ok(None) };
        let mut bounds = memory::with_capacity(pieces.len())?;
        bounds.extend(pieces.drain(..).map(|piece| (piece.start, piece.end)));
        sort(&mut bounds, &mut Vec::new(), budget, &|a, b| a < b)?;
        pieces.extend(bounds.into_iter().map(|(start, end)| start..end));
        join_touching(&mut pieces);
        self.reader.place(text, &mut pieces, budget)?;
        // Two pieces may lie in one character, such as a ligature.
        join_touching(&mut pieces);
        Ok(Some(pieces))
    }
}

/// The letters of `text` with their words marked, unless it is already clear that it does not match.
#[inline]
fn candidate<'a>(
    query: &Query,
    reader: &'a mut TextReader,
    text: Value,
    sifted: Sifted,
    budget: &mut Budget,
) -> Result<Option<&'a [Letter]>, Error> {
    match sifted {
        Sifted::NoMatch => Ok(None),
        Sifted::Likely => Ok(Some(reader.read(text, budget)?)),
        Sifted::Unsuited => {
            reader.read_unmarked(text, usize::MAX, budget)?;
            if !query.may_match(&reader.letters, budget)? {
                return Ok(None);
            }
            mark_words(&mut reader.letters, budget)?;
            Ok(Some(&reader.letters))
        }
    }
}

/// `runs` are in the order of their starts.
fn join_touching(runs: &mut Vec<Range<usize>>) {
    runs.dedup_by(|next, run| {
        let touches = next.start <= run.end;
        if touches {
            run.end = run.end.max(next.end);
        }
        touches
    });
}
