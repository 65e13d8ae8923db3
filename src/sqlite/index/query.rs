//! The three kinds of query: their arguments, their filters, and the scalar functions' own verdict on a row.

use anyhow::anyhow;

use super::plan::{Input, Inputs, ONLY_ONE};
use super::rows::Rows;
use crate::algo::Budget;
use crate::algo::embed::RowVerdict;
use crate::algo::score::Sifted;
use crate::index::{self, Embeds, Resembles, Search};
use crate::sqlite::arguments::{Request, Settings};
use crate::sqlite::comparison::similarity_of;
use crate::sqlite::embedding::fewest_segments;
use crate::sqlite::failure::Sizes;
use crate::sqlite::job::Job;
use crate::sqlite::meter::metered;
use crate::sqlite::owned_value::OwnedValue;
use crate::sqlite::raw::{Datum, Failure, Host};
use crate::sqlite::signature::{Param, Signature};
use crate::text::search::Searcher;
use crate::text::{self, Pair, Scope, Value};

/// The parameters of each kind, by the names that its scalar function has for them. The first is the row.
const SEARCH: Signature =
    Signature::new("search", &[Param::Text, Param::Query, Param::Options, Param::Cutoff], 2, Scope::SEARCH);
const EMBEDS: Signature =
    Signature::new("embeds", &[Param::Text, Param::Pat, Param::F, Param::Options], 3, Scope::PATTERN);
const RESEMBLES: Signature =
    Signature::new("resembles", &[Param::A, Param::B, Param::F, Param::Options, Param::Cutoff], 3, Scope::SIMILARITY);

/// Why a row is in the result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Answer {
    /// There is no query.
    Row,
    Segments(usize),
    Score(f64),
}

/// What the index can do for a query.
pub(super) enum Narrowing {
    None,
    /// Nothing, but all the rows that match have one score.
    AllAlike,
    Embeds(Embeds),
    Resembles(Resembles),
    Search(Box<Search>),
}

#[derive(Default)]
enum Kind {
    #[default]
    AllRows,
    Embeds,
    Resembles,
    Search(Box<Searcher>),
}

/// The value of an argument's column: its string, unless it is NULL or a number.
#[derive(Default)]
struct Given {
    other: Option<Datum<'static>>,
    string: OwnedValue,
}

#[derive(Default)]
pub(super) struct Query {
    kind: Kind,
    given: [Given; Input::ARGUMENTS],
    /// What the rows are compared with.
    probe: OwnedValue,
    settings: Settings,
    pair: Pair,
}

impl Query {
    /// Takes new arguments. Returns false if one is NULL, so that no row matches.
    pub fn set(&mut self, kind: Option<Input>, inputs: &Inputs, host: Host) -> Result<bool, Failure> {
        self.kind = Kind::AllRows;
        self.given.iter_mut().for_each(|given| given.other = Some(Datum::Null));
        let Some(kind) = kind else { return Ok(true) };
        let signature = match kind {
            Input::Search => &SEARCH,
            Input::Embeds => &EMBEDS,
            _ => &RESEMBLES,
        };
        let arguments = signature.params.iter().enumerate().map(|(at, param)| match param {
            Param::F => inputs[Input::F as usize],
            Param::Options => inputs[Input::Options as usize],
            Param::Cutoff => inputs[Input::Cutoff as usize],
            _ => inputs[kind as usize].filter(|_| at == 1),
        });
        let Some(Request { inputs: [_, probe], settings, .. }) = Request::read(signature, arguments)? else {
            return Ok(false);
        };
        match inputs[Input::Repeat as usize].map(|repeat| repeat.string()).transpose()? {
            Some(Datum::Null) => return Ok(false),
            Some(repeat) if Value::from(repeat) != probe => return Err(anyhow!(ONLY_ONE).into()),
            _ => {}
        }
        self.settings = settings;
        self.pair.forget(1);
        self.kind = metered(host, settings.options, &mut 0, |budget| {
            self.probe.set(probe, budget)?;
            for (given, argument) in self.given.iter_mut().zip(inputs) {
                let Some(argument) = argument else { continue };
                given.other = argument.unless_string();
                if given.other.is_none() {
                    given.string.set(argument.string()?.into(), budget)?;
                }
            }
            Ok::<_, Failure>(match kind {
                Input::Embeds => Kind::Embeds,
                Input::Resembles => Kind::Resembles,
                _ => match Searcher::new(probe, settings.options, budget) {
                    Ok(searcher) => Kind::Search(Box::new(searcher)),
                    Err(error) => return Err(explain_search(error, [Value::default(), probe])),
                },
            })
        })?;
        Ok(true)
    }

    pub fn argument(&self, input: Input) -> Datum<'_> {
        let given = &self.given[input as usize];
        given.other.unwrap_or_else(|| given.string.value().into())
    }

    pub fn cutoff(&self) -> f64 {
        self.settings.cutoff
    }

    pub fn narrowing(&self, host: Host) -> index::Result<Narrowing> {
        let (probe, Settings { bounds: [f, _], options, cutoff, .. }) = (self.probe.value(), self.settings);
        // Against a row that is a BLOB too, the symbols would be bytes.
        let is_text = !probe.blob || options.has_text_option();
        // A probe so long is as slow to read for the index as for the rows, and no row with grams comes near it.
        let is_short = probe.bytes.len() <= index::LONGEST_PROBE_BYTES;
        let with_characters = |make: &dyn Fn(&[char], &mut Budget) -> index::Result<Narrowing>| {
            metered(host, options, &mut 0, |budget| {
                let mut characters = Vec::new();
                text::characters(probe, options, &mut characters, budget)?;
                make(&characters, budget)
            })
        };
        match &self.kind {
            Kind::Search(searcher) => {
                Ok(Search::new(searcher.terms())?.map_or(Narrowing::AllAlike, |it| Narrowing::Search(Box::new(it))))
            }
            Kind::Embeds if is_text && is_short && options.reads_characters() => with_characters(&|pattern, budget| {
                Ok(Embeds::new(pattern, f, budget)?.map_or(Narrowing::None, Narrowing::Embeds))
            }),
            Kind::Resembles if is_text && is_short && options.without_sortwords().reads_characters() => {
                with_characters(&|probe, budget| {
                    Resembles::new(probe, f, cutoff, options.sortwords(), budget).map(Narrowing::Resembles)
                })
            }
            _ => Ok(Narrowing::None),
        }
    }

    /// `None` if the row that `rows` stands on does not match.
    #[inline]
    pub fn answer(&mut self, rows: &Rows, host: Host) -> Result<Option<Answer>, Failure> {
        if let Kind::AllRows = self.kind {
            return Ok(Some(Answer::Row));
        }
        let row = match rows.value().string()? {
            Datum::Null => return Ok(None),
            string => Value::from(string),
        };
        let (inputs, Settings { bounds: [f, _], options, cutoff, .. }) = ([row, self.probe.value()], self.settings);
        let score = match &mut self.kind {
            Kind::Search(searcher) => match searcher.sift(row.bytes) {
                Sifted::NoMatch => 0.0,
                sifted => metered(host, options, &mut 0, |budget| searcher.score(row, sifted, budget))
                    .map_err(|error| explain_search(error, inputs))?,
            },
            Kind::Resembles => run(&mut self.pair, &RESEMBLES, inputs, self.settings, host, similarity_of)?,
            _ => {
                let matcher = self.pair.short_row_matcher().filter(|matcher| matcher.takes_blobs() == row.blob);
                return Ok(match matcher.map_or(RowVerdict::Undecided, |matcher| matcher.verdict(row.bytes, f)) {
                    RowVerdict::NoMatch => None,
                    RowVerdict::Segments(segments) => Some(segments),
                    RowVerdict::Undecided => {
                        run(&mut self.pair, &EMBEDS, inputs, self.settings, host, fewest_segments)?
                    }
                }
                .map(Answer::Segments));
            }
        };
        Ok((score > 0.0 && score >= cutoff).then_some(Answer::Score(score)))
    }
}

/// Each row has a work limit of its own, as each call of the scalar function has.
#[inline(never)]
fn run<T>(
    pair: &mut Pair,
    signature: &Signature,
    inputs: [Value; 2],
    settings: Settings,
    host: Host,
    function: impl FnOnce(&mut Job) -> Result<T, text::Error>,
) -> Result<T, Failure> {
    pair.forget(0);
    metered(host, settings.options, &mut 0, |budget| {
        let mut job = Job::new(host, inputs, settings, pair, budget);
        function(&mut job).map_err(|error| Failure::explain(error, signature, &job.sizes))
    })
}

#[cold]
fn explain_search(error: text::Error, inputs: [Value; 2]) -> Failure {
    Failure::explain(error, &SEARCH, &Sizes::in_bytes(inputs, Settings::default()))
}
