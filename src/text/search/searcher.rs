//! Scores and highlights row after row for one query.

use std::ops::Range;

use super::fields::{JsonFields, append_string};
use super::reader::{TextReader, is_punctuation};
use crate::algo::score::{Field, Query, Rules, Sifted, Terms, mark_words, prices};
use crate::algo::{Budget, memory};
use crate::text::buffers::{append, sort};
use crate::text::error::Error;
use crate::text::highlight::Highlighter;
use crate::text::mode::Unit;
use crate::text::options::Options;
use crate::text::source::Value;

/// The steps to sift one field of several.
const SIFT_STEPS: u64 = 50;

/// How a highlight marks its pieces.
#[derive(Clone, Copy)]
pub(crate) struct Marking<'a> {
    /// What opens a piece, and what closes it.
    pub markers: [Value<'a>; 2],
    pub html: bool,
    /// A result of more bytes is an error.
    pub max_len: usize,
}

/// A query made ready, and the buffers for its rows. Once those have grown, scoring a row allocates nothing.
pub(crate) struct Searcher {
    query: Query,
    row: Row,
    /// `Some` under the option `json`.
    json: Option<JsonFields>,
}

impl Searcher {
    /// In an error, the query is input 1.
    pub(crate) fn new(query: Value, options: Options, budget: &mut Budget) -> Result<Self, Error> {
        let mut reader = TextReader::default();
        reader.append_unmarked(query, Terms::LONGEST, budget)?;
        if reader.letters.len() > Terms::LONGEST {
            return Err(Error::invalid(1, format!("has more than {} characters", Terms::LONGEST)));
        }
        let rules = Rules { nocase: options.nocase(), notypos: options.notypos(), f: options.f() };
        let terms = Terms::new(std::mem::take(&mut reader.letters), rules, is_punctuation, budget)?;
        let (row, json) = (Row { reader, fields: Vec::new() }, options.json().then(JsonFields::default));
        Ok(Self { query: Query::new(terms, rules, budget)?, row, json })
    }

    pub(crate) fn terms(&self) -> &Terms {
        self.query.terms()
    }

    /// Turns away most rows that score 0. It takes a few nanoseconds, and so needs no budget.
    ///
    /// It takes no row with a byte-order mark, so it reads a BLOB as it does TEXT.
    #[inline(always)]
    pub(crate) fn sift(&self, row: &[u8]) -> Sifted {
        if self.json.is_some() { Sifted::UNSUITED } else { self.query.sift(row) }
    }

    /// The value of `seg_score`, given what [`Self::sift`] found.
    pub(crate) fn score(&mut self, text: Value, sifted: Sifted, budget: &mut Budget) -> Result<f64, Error> {
        let Self { query, row, json } = self;
        let may_match = match json {
            Some(json) => row.read_fields(query, json.read(text, budget)?, budget)?,
            None => row.read(query, text, sifted, budget)?,
        };
        self.score_read(may_match, budget)
    }

    /// The value of `seg_score` under `json` on an array of these fields, where `None` is NULL. With one field it is the
    /// plain score of that field.
    #[inline]
    pub(crate) fn score_fields(&mut self, fields: &[Option<Value>], budget: &mut Budget) -> Result<f64, Error> {
        let may_match = match *fields {
            [Some(text)] => self.row.read(&self.query, text, self.query.sift(text.bytes), budget)?,
            _ => self.row.read_fields(&self.query, fields.iter().copied(), budget)?,
        };
        self.score_read(may_match, budget)
    }

    #[inline]
    fn score_read(&mut self, may_match: bool, budget: &mut Budget) -> Result<f64, Error> {
        if !may_match {
            return Ok(if self.query.is_blank() { prices::score(0) } else { 0.0 });
        }
        Ok(self.query.price(&self.row.reader.letters, &self.row.fields, budget)?.map_or(0.0, prices::score))
    }

    /// The value of `seg_score_highlight`.
    pub(crate) fn highlight(&mut self, text: Value, marking: Marking, budget: &mut Budget) -> Result<Vec<u8>, Error> {
        let Self { query, row, json } = self;
        let Some(json) = json else {
            let may_match = row.read(query, text, query.sift(text.bytes), budget)?;
            let mut pieces = if may_match { row.pieces(query, budget)? } else { Vec::new() };
            return marked(&mut row.reader, text, &mut pieces, marking, budget);
        };
        let fields = json.read(text, budget)?;
        let may_match = row.read_fields(query, fields.clone(), budget)?;
        let mut pieces = if may_match { row.pieces(query, budget)? } else { Vec::new() };
        let (mut out, mut rest, mut read) = (Vec::new(), &mut pieces[..], row.fields.iter().peekable());
        append(&mut out, b"[", budget)?;
        for (place, field) in fields.enumerate() {
            append(&mut out, if place == 0 { b"" } else { b"," }, budget)?;
            let Some(field) = field else {
                append(&mut out, b"null", budget)?;
                continue;
            };
            let letters = read.next_if(|read| read.place == place).map_or(0..0, |read| read.letters.clone());
            let own;
            (own, rest) = rest.split_at_mut(rest.partition_point(|piece| piece.end <= letters.end));
            own.iter_mut().for_each(|piece| *piece = piece.start - letters.start..piece.end - letters.start);
            append_string(&mut out, &marked(&mut row.reader, field, own, marking, budget)?, budget)?;
            if out.len() >= marking.max_len {
                return Err(Error::TooLong);
            }
        }
        append(&mut out, b"]", budget)?;
        Ok(out)
    }
}

/// The latest row, as far as it had to be read.
struct Row {
    /// Holds the letters of all the fields, one after another.
    reader: TextReader,
    fields: Vec<Field>,
}

impl Row {
    /// Reads a row of one field. Returns false if there is nothing to price: it cannot match, or the query is blank.
    #[inline]
    fn read(&mut self, query: &Query, text: Value, sifted: Sifted, budget: &mut Budget) -> Result<bool, Error> {
        if sifted == Sifted::NO_MATCH || query.is_blank() {
            return Ok(false);
        }
        self.reader.letters.clear();
        self.reader.append_unmarked(text, usize::MAX, budget)?;
        if sifted == Sifted::UNSUITED && !query.may_match(&self.reader.letters, budget)? {
            return Ok(false);
        }
        mark_words(&mut self.reader.letters, 0, budget)?;
        self.fields.clear();
        memory::push(&mut self.fields, Field { letters: 0..self.reader.letters.len(), place: 0, sifted })?;
        Ok(true)
    }

    /// The same for a row of any number of fields. It leaves out those in which no term can lie.
    fn read_fields<'a>(
        &mut self,
        query: &Query,
        values: impl Iterator<Item = Option<Value<'a>>> + Clone,
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        self.fields.clear();
        let mut together = Sifted::NO_MATCH;
        for (place, value) in values.clone().enumerate() {
            budget.spend(SIFT_STEPS)?;
            let sifted = value.map_or(Sifted::NO_MATCH, |value| query.sift_field(value.bytes));
            if sifted != Sifted::NO_MATCH {
                memory::require(self.fields.len() * size_of::<Field>())?;
                memory::push(&mut self.fields, Field { letters: 0..0, place, sifted })?;
                together = together & sifted;
            }
        }
        if query.is_blank() || !query.may_match_fields(together) {
            return Ok(false);
        }
        self.reader.letters.clear();
        let mut kept = self.fields.iter_mut().peekable();
        for (place, value) in values.enumerate() {
            let Some((field, value)) = kept.next_if(|field| field.place == place).zip(value) else { continue };
            let start = self.reader.letters.len();
            self.reader.append_unmarked(value, usize::MAX, budget)?;
            mark_words(&mut self.reader.letters, start, budget)?;
            field.letters = start..self.reader.letters.len();
        }
        Ok(true)
    }

    /// The pieces that gave the score, in the order of their starts. There are none if the row does not match.
    fn pieces(&self, query: &mut Query, budget: &mut Budget) -> Result<Vec<Range<usize>>, Error> {
        let mut pieces = query.pieces(&self.reader.letters, &self.fields, budget)?.unwrap_or_default();
        let mut bounds = memory::with_capacity(pieces.len())?;
        bounds.extend(pieces.drain(..).map(|piece| (piece.start, piece.end)));
        sort(&mut bounds, &mut Vec::new(), budget, &|a, b| a < b)?;
        pieces.extend(bounds.into_iter().map(|(start, end)| start..end));
        Ok(pieces)
    }
}

/// `text` with markers around these runs of its letters, which are in the order of their starts.
fn marked(
    reader: &mut TextReader,
    text: Value,
    pieces: &mut [Range<usize>],
    Marking { markers, html, max_len }: Marking,
    budget: &mut Budget,
) -> Result<Vec<u8>, Error> {
    let pieces = join_touching(pieces);
    reader.place(text, pieces, budget)?;
    let mut marked = Highlighter::new(text, Unit::Chars, markers, html, max_len);
    // Two pieces that lie apart may still lie in one character, such as a ligature.
    for piece in join_touching(pieces) {
        marked.mark(piece.clone(), budget)?;
    }
    marked.finish(budget)
}

/// Makes one run of any that touch or overlap. `runs` are in the order of their starts.
fn join_touching(runs: &mut [Range<usize>]) -> &mut [Range<usize>] {
    let mut kept: usize = 0;
    for at in 0..runs.len() {
        match kept.checked_sub(1).filter(|&last| runs[at].start <= runs[last].end) {
            Some(last) => runs[last].end = runs[last].end.max(runs[at].end),
            None => (runs[kept], kept) = (runs[at].clone(), kept + 1),
        }
    }
    &mut runs[..kept]
}
