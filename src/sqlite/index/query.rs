//! The four kinds of query: what the index can do to narrow each, and the scalar functions' own verdict on a row.
//!
//! A *probe* is what the rows are compared with, such as the `x` of `search = x`. A query with several probes gives the
//! rows that match all of them, each with the worst of its answers.

use std::ops::Range;

use anyhow::anyhow;

use super::columns::{Kind, Parameter};
use super::plan::Role;
use super::rows::Rows;
use super::terms::Terms;
use crate::algo::Budget;
use crate::algo::embed::RowVerdict;
use crate::index::{self, Embeds, Filter, MOST_COLUMNS, Overlaps, Ranker, Resembles, Search};
use crate::sqlite::arguments::{Request, Settings};
use crate::sqlite::comparison::similarity_of;
use crate::sqlite::embedding::fewest_segments;
use crate::sqlite::failure::Sizes;
use crate::sqlite::job::Job;
use crate::sqlite::meter::metered;
use crate::sqlite::owned_value::OwnedValue;
use crate::sqlite::raw::{Datum, Failure, Host};
use crate::sqlite::signature::{Param, Signature};
use crate::text::overlap::GramSet;
use crate::text::search::Searcher;
use crate::text::{self, Pair, Scope, Value};

/// The parameters of each kind, by the names that its scalar function has for them. The first is the row.
fn signature(kind: Kind) -> &'static Signature {
    use Param::{A, B, Cutoff, F, Options, Pat, Query, Text};
    match kind {
        Kind::Search => {
            const { &Signature::new("search", &[Text, Query, Options, Cutoff], 2, Scope::SEARCH.with_column()) }
        }
        Kind::Embeds => const { &Signature::new("embeds", &[Text, Pat, F, Options], 3, Scope::PATTERN.with_column()) },
        Kind::Resembles => {
            const { &Signature::new("resembles", &[A, B, F, Options, Cutoff], 3, Scope::SIMILARITY.with_column()) }
        }
        Kind::Overlaps => const { &Signature::new("overlaps", &[A, B, Options, Cutoff], 2, Scope::NONE.with_column()) },
    }
}

/// Why a row is in the result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Answer {
    /// There is no query.
    Row,
    Segments(usize),
    Score(f64),
}

impl Answer {
    /// A number that is greater for a better answer. A score is never negative, so its bits sort as it does.
    pub fn merit(self) -> u64 {
        match self {
            Self::Row => u64::MAX,
            Self::Segments(segments) => !(segments as u64),
            Self::Score(score) => score.to_bits(),
        }
    }
}

/// What the index can do for a query. The range is that of the columns to look in.
pub(super) enum Narrowing {
    None,
    /// It can rule nothing out, but all matching rows have the same score.
    AllAlike,
    /// It can rule rows out.
    Filter(Box<dyn Filter>, Range<usize>),
    /// It can also bound their scores, and so find the best rows first.
    Ranker(Box<dyn Ranker>, Range<usize>),
}

#[derive(Default)]
pub(super) struct Query {
    /// The first `len` are in use. The rest keep their buffers for the next query of a join.
    probes: Vec<Probe>,
    len: usize,
}

struct Probe {
    kind: Kind,
    text: OwnedValue,
    columns: Range<usize>,
    settings: Settings,
    searcher: Option<Searcher>,
    pair: Pair,
    /// Those of the probe and of the row, for `overlaps`.
    grams: [GramSet; 2],
}

impl Query {
    /// Takes one choice of the terms, for a table of `width` columns. Returns false if no row can match.
    pub fn set(&mut self, terms: &Terms, choice: usize, width: usize, host: Host) -> Result<bool, Failure> {
        self.len = 0;
        let Some(kind) = terms.kind(choice)? else { return Ok(true) };
        let (signature, least_score) = (signature(kind), terms.least_score(true)?);
        let parameter = |parameter| terms.first(Role::Parameter(parameter), choice);
        for (role, probe) in terms.present(choice).filter(|(role, _)| role.kind().is_some()) {
            let arguments = signature.params.iter().enumerate().map(|(at, param)| match param {
                Param::F => parameter(Parameter::F),
                Param::Options => parameter(Parameter::Options),
                Param::Cutoff => parameter(Parameter::Cutoff),
                _ => (at == 1).then_some(probe),
            });
            let Some(Request { inputs: [_, text], mut settings, .. }) = Request::read(signature, arguments)? else {
                return Ok(false);
            };
            settings.cutoff = settings.cutoff.max(least_score.min(1.0));
            if self.len == self.probes.len() {
                let (text, columns, searcher, pair, grams) = Default::default();
                self.probes.push(Probe { kind, text, columns, settings, searcher, pair, grams });
            }
            self.probes[self.len].set(kind, text, columns_of(role, settings, width)?, settings, host)?;
            self.len += 1;
        }
        if !terms.agree(Parameter::Options, choice)? && terms.choices == 1 {
            return Err(anyhow!("options is given twice; put all in one term, as in options = 'nocase loose'").into());
        }
        let mut is_possible = least_score <= 1.0;
        for parameter in [Parameter::F, Parameter::Cutoff, Parameter::Options] {
            is_possible &= terms.agree(parameter, choice)?;
        }
        Ok(is_possible)
    }

    /// The least score of a row in the result.
    pub fn cutoff(&self) -> f64 {
        self.probes[..self.len].first().map_or(0.0, |probe| probe.settings.cutoff)
    }

    /// The narrowing of the first probe that has one. It is valid for the whole query, since a row must match every
    /// probe and gets its worst score.
    pub fn narrowing(&self, host: Host) -> index::Result<Narrowing> {
        let mut fallback = Narrowing::AllAlike;
        for probe in &self.probes[..self.len] {
            match probe.narrowing(host)? {
                Narrowing::AllAlike => {}
                Narrowing::None => fallback = Narrowing::None,
                narrowing => return Ok(narrowing),
            }
        }
        Ok(fallback)
    }

    /// `None` if the row that `rows` stands on does not match.
    #[inline]
    pub fn answer(&mut self, rows: &Rows, host: Host) -> Result<Option<Answer>, Failure> {
        let mut worst = Answer::Row;
        for probe in &mut self.probes[..self.len] {
            let Some(answer) = probe.answer(rows, host)? else { return Ok(None) };
            if answer.merit() <= worst.merit() {
                worst = answer;
            }
        }
        Ok(Some(worst))
    }
}

/// The columns that a term with this role reads.
fn columns_of(role: Role, settings: Settings, width: usize) -> anyhow::Result<Range<usize>> {
    let columns = match (role, settings.options.column()) {
        (_, Some(asked)) if asked > width => anyhow::bail!("column={asked} is beyond the index's last column, {width}"),
        (Role::Match(column), Some(asked)) if asked != column + 1 => {
            anyhow::bail!("MATCH searches column {}, but the options say column={asked}", column + 1)
        }
        (Role::Match(column), _) => column..column + 1,
        (_, Some(asked)) => asked - 1..asked,
        (Role::Parameter(Parameter::SEARCH), None) => 0..width,
        _ => 0..1,
    };
    anyhow::ensure!(
        !(role.kind() == Some(Kind::Search) && settings.options.json() && columns.len() == 1),
        "the option 'json' does not apply to a search of one column; index each field as a column of its own"
    );
    Ok(columns)
}

impl Probe {
    fn set(
        &mut self,
        kind: Kind,
        text: Value,
        columns: Range<usize>,
        settings: Settings,
        host: Host,
    ) -> Result<(), Failure> {
        (self.kind, self.columns, self.settings) = (kind, columns, settings);
        self.pair.forget(1);
        let ready = metered(host, settings.options, &mut 0, |budget| {
            self.text.set(text, budget)?;
            match kind {
                Kind::Search => self.searcher = Some(Searcher::new(text, settings.options, budget)?),
                Kind::Overlaps => self.grams[0].read(text, budget)?,
                Kind::Embeds | Kind::Resembles => {}
            }
            Ok(())
        });
        ready.map_err(|error| explain(error, kind, [Value::default(), text]))
    }

    fn narrowing(&self, host: Host) -> index::Result<Narrowing> {
        let (probe, Settings { bounds: [f, _], options, cutoff, .. }) = (self.text.value(), self.settings);
        let columns = self.columns.clone();
        // Against a row that is a BLOB too, the symbols would be bytes.
        let is_text = !probe.blob || options.has_text_option();
        // A probe so long is as slow to read for the index as for the rows, and no row with grams comes near it.
        let is_short = probe.bytes.len() <= index::LONGEST_PROBE_BYTES;
        metered(host, options, &mut 0, |budget| {
            let characters = |budget: &mut Budget| {
                let mut characters = Vec::new();
                text::characters(probe, options, &mut characters, budget).map(|_| characters)
            };
            Ok(match (self.kind, &self.searcher) {
                (Kind::Search, Some(searcher)) => match Search::new(searcher.terms(), cutoff)? {
                    Some(search) => Narrowing::Ranker(Box::new(search), columns),
                    None => Narrowing::AllAlike,
                },
                (Kind::Overlaps, _) if is_short => {
                    Narrowing::Ranker(Box::new(Overlaps::new(&self.grams[0], cutoff, budget)?), columns)
                }
                (Kind::Embeds, _) if is_text && is_short && options.reads_characters() => {
                    let embeds = Embeds::new(&characters(budget)?, f, budget)?;
                    embeds.map_or(Narrowing::None, |embeds| Narrowing::Filter(Box::new(embeds), columns))
                }
                (Kind::Resembles, _) if is_text && is_short && options.without_sortwords().reads_characters() => {
                    let resembles = Resembles::new(&characters(budget)?, f, cutoff, options.sortwords(), budget)?;
                    Narrowing::Filter(Box::new(resembles), columns)
                }
                _ => Narrowing::None,
            })
        })
    }

    /// Each row has a work limit of its own, as each call of the scalar function has.
    #[inline]
    fn answer(&mut self, rows: &Rows, host: Host) -> Result<Option<Answer>, Failure> {
        let Settings { bounds: [f, _], options, cutoff, .. } = self.settings;
        let score = if let (Kind::Search, Some(searcher)) = (self.kind, &mut self.searcher) {
            let mut fields = [None; MOST_COLUMNS];
            let fields = &mut fields[..self.columns.len()];
            for (field, column) in fields.iter_mut().zip(self.columns.clone()) {
                *field = string(rows, column)?;
            }
            if let [None] = fields {
                return Ok(None);
            }
            metered(host, options, &mut 0, |budget| searcher.score_fields(fields, budget)).map_err(|error| {
                let longest = fields.iter().flatten().max_by_key(|field| field.bytes.len());
                explain(error, Kind::Search, [longest.copied().unwrap_or_default(), self.text.value()])
            })?
        } else {
            let Some(row) = string(rows, self.columns.start)? else { return Ok(None) };
            match self.kind {
                Kind::Embeds => {
                    let matcher = self.pair.short_row_matcher().filter(|matcher| matcher.takes_blobs() == row.blob);
                    let segments = match matcher.map_or(RowVerdict::Undecided, |it| it.verdict(row.bytes, f)) {
                        RowVerdict::NoMatch => None,
                        RowVerdict::Segments(segments) => Some(segments),
                        RowVerdict::Undecided => self.run(row, host, fewest_segments)?,
                    };
                    return Ok(segments.map(Answer::Segments));
                }
                Kind::Resembles => self.run(row, host, similarity_of)?,
                _ => self.overlap(row, host)?,
            }
        };
        Ok((score > 0.0 && score >= cutoff).then_some(Answer::Score(score)))
    }

    #[inline(never)]
    fn run<T>(
        &mut self,
        row: Value,
        host: Host,
        function: impl FnOnce(&mut Job) -> Result<T, text::Error>,
    ) -> Result<T, Failure> {
        self.pair.forget(0);
        metered(host, self.settings.options, &mut 0, |budget| {
            let mut job = Job::new(host, [row, self.text.value()], self.settings, &mut self.pair, budget);
            function(&mut job).map_err(|error| Failure::explain(error, signature(self.kind), &job.sizes))
        })
    }

    #[inline(never)]
    fn overlap(&mut self, row: Value, host: Host) -> Result<f64, Failure> {
        let [of_probe, of_row] = &mut self.grams;
        let overlap = metered(host, self.settings.options, &mut 0, |budget| {
            of_row.read(row, budget)?;
            of_probe.overlap(of_row, budget)
        });
        overlap.map_err(|error| explain(error, Kind::Overlaps, [row, self.text.value()]))
    }
}

/// The value of a column as a string, unless it is NULL.
#[inline]
fn string(rows: &Rows, column: usize) -> Result<Option<Value<'_>>, Failure> {
    Ok(match rows.value(column).string()? {
        Datum::Null => None,
        string => Some(string.into()),
    })
}

#[cold]
fn explain(error: text::Error, kind: Kind, inputs: [Value; 2]) -> Failure {
    Failure::explain(error, signature(kind), &Sizes::in_bytes(inputs, Settings::default()))
}
