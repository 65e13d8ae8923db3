//! The terms of a scan, with the values that SQLite has handed over for them.
//!
//! A term with an `IN` list has several values. A *choice* picks one value for each term. Choices are numbered from 0,
//! and a scan without lists has just one.

use anyhow::{anyhow, ensure};

use super::columns::{Kind, Parameter};
use super::plan::{Comparison, Form, NO_QUERY, Role, Term, kind_of};
use super::writer::whole;
use crate::algo::memory;
use crate::index::Run;
use crate::sqlite::owned_value::SHORT_VALUE;
use crate::sqlite::raw::{Argument, Datum, Failure, Kept, Output};
use crate::text::Value;

struct Given {
    term: Term,
    /// One value, or those of a list. None are kept for a term that only bounds the rowid.
    values: Vec<Kept>,
    /// For how many choices in a row it keeps one value.
    stride: usize,
}

impl Given {
    fn value(&self, choice: usize) -> Option<Argument<'_>> {
        self.values.get((choice / self.stride).checked_rem(self.values.len())?).map(Kept::get)
    }
}

pub(super) struct Terms {
    /// The text of the plan that they were read from.
    text: Vec<u8>,
    given: Vec<Given>,
    /// A run that holds every rowid within the bounds. SQLite tests the rowids again, by its rules for other types.
    pub rowids: Run,
    /// The number of choices. It is 0 if a list is empty.
    pub choices: usize,
}

impl Default for Terms {
    fn default() -> Self {
        Self { text: Vec::new(), given: Vec::new(), rowids: Run::ALL, choices: 1 }
    }
}

impl Terms {
    /// Whether the values take so little memory that they may outlast their statement.
    pub fn is_small(&self) -> bool {
        let is_short =
            |value: &Kept| value.get().datum().is_ok_and(|datum| Value::from(datum).bytes.len() <= SHORT_VALUE);
        self.given.iter().all(|given| given.term.form != Form::List && given.values.iter().all(is_short))
    }

    pub fn is_for(&self, plan_text: &[u8]) -> bool {
        self.text == plan_text
    }

    /// Takes the values for a plan. Returns whether they ask for the same query as the last ones did, as they do when
    /// a join looks up row after row.
    pub fn set<'a>(&mut self, text: &[u8], values: impl Iterator<Item = Argument<'a>>) -> Result<bool, Failure> {
        let mut is_same = self.is_for(text);
        if !is_same {
            self.given = Term::parse_all(text).map(|term| Given { term, values: Vec::new(), stride: 1 }).collect();
            self.text = text.to_vec();
        }
        (self.rowids, self.choices) = (Run::ALL, 1);
        for (given, value) in self.given.iter_mut().zip(values) {
            if let Role::Rowid(comparison) = given.term.role {
                self.rowids = bounded(self.rowids, comparison, value.datum()?);
            } else if given.term.form == Form::List {
                given.values.clear();
                value.each_in_list(|value| Ok(memory::push(&mut given.values, value.keep()?)?))?;
                (is_same, given.stride) = (false, self.choices.max(1));
                self.choices = self.choices.checked_mul(given.values.len()).ok_or(Failure::TooBig)?;
            } else if given.term.role == Role::Key
                || given.value(0).map(Argument::datum).transpose()? != Some(value.datum()?)
            {
                is_same &= given.term.role == Role::Key;
                given.values.clear();
                given.values.push(value.keep()?);
            }
        }
        Ok(is_same)
    }

    /// The role and the value of each term, but for those that `IS NULL` leaves out.
    pub fn present(&self, choice: usize) -> impl Iterator<Item = (Role, Argument<'_>)> + Clone {
        self.given.iter().filter_map(move |given| {
            let value = given.value(choice)?;
            (given.term.form != Form::Optional || !is_null(value)).then_some((given.term.role, value))
        })
    }

    pub fn first(&self, role: Role, choice: usize) -> Option<Argument<'_>> {
        self.present(choice).find(|&(own, _)| own == role).map(|(_, value)| value)
    }

    pub fn has_query(&self) -> bool {
        self.given.iter().any(|given| given.term.role.kind().is_some())
    }

    pub fn has_text_probe(&self) -> bool {
        self.present(0).any(|(role, value)| role.kind().is_some() && value.unless_string().is_none())
    }

    pub fn kind(&self, choice: usize) -> anyhow::Result<Option<Kind>> {
        let kind = kind_of(self.present(choice).map(|(role, _)| role))?;
        // With `search IS ?` and NULL, a `DELETE` would otherwise take every row.
        ensure!(kind.is_some() || !self.has_query(), NO_QUERY);
        Ok(kind)
    }

    /// Whether all the terms on this parameter give it the same value.
    pub fn agree(&self, parameter: Parameter, choice: usize) -> Result<bool, Failure> {
        let mut values = self.values_of(parameter, choice);
        let Some(first) = values.next() else { return Ok(true) };
        for value in values {
            let is_equal = match (first.datum()?, value.datum()?) {
                (Datum::Integer(a), Datum::Real(b)) | (Datum::Real(b), Datum::Integer(a)) => a as f64 == b,
                (a, b) => a == b,
            };
            if !is_equal {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn values_of(&self, parameter: Parameter, choice: usize) -> impl Iterator<Item = Argument<'_>> {
        let on_it = self.given.iter().filter(move |given| given.term.role == Role::Parameter(parameter));
        on_it.filter_map(move |given| given.value(choice))
    }

    /// The least score that the inequalities on `cutoff` allow, and those on `score` too if `with_score` is true.
    pub fn least_score(&self, with_score: bool) -> Result<f64, Failure> {
        let mut least = 0.0f64;
        for (role, value) in self.present(0) {
            let bound = || Ok::<_, Failure>(if is_null(value) { Some(f64::INFINITY) } else { real(value.datum()?) });
            least = least.max(match role {
                // SQLite tests this term again, by its rules for other types.
                Role::Score if with_score => bound()?.unwrap_or(0.0),
                Role::Cutoff(comparison) => {
                    let bound = bound()?.ok_or_else(|| anyhow!("cutoff must be compared with a number"))?;
                    if comparison == Comparison::Above { bound.next_up() } else { bound }
                }
                _ => 0.0,
            });
        }
        Ok(least)
    }

    /// Gives the value of a parameter's column. Returns false if no term has set it.
    pub fn output(&self, parameter: Parameter, choice: usize, output: Output) -> Result<bool, Failure> {
        if !self.agree(parameter, choice)? {
            let name = parameter.name();
            return Err(anyhow!(
                "{name} has several values here, so it cannot be read or tested; put the words in one term"
            )
            .into());
        }
        match self.values_of(parameter, choice).next() {
            Some(value) => output.copy(value),
            None if self.given.iter().any(|given| given.term.role.parameter() == Some(parameter)) => {
                output.set(Datum::Real(self.least_score(false)?));
            }
            None => return Ok(false),
        }
        Ok(true)
    }
}

fn is_null(value: Argument) -> bool {
    value.unless_string() == Some(Datum::Null)
}

/// The number that a value is or spells. Web forms bind numbers as text.
fn real(value: Datum) -> Option<f64> {
    match value {
        Datum::Integer(number) => Some(number as f64),
        Datum::Real(number) => Some(number),
        Datum::Text(text) => str::from_utf8(text.trim_ascii()).ok()?.parse().ok().filter(|real: &f64| real.is_finite()),
        _ => None,
    }
}

/// A run that holds those of `rowids` which compare with `bound` in this way.
fn bounded(rowids: Run, comparison: Comparison, bound: Datum) -> Run {
    let (low, high) = match (bound, whole(bound)) {
        (Datum::Null, _) => return Run::NONE,
        (_, Some(number)) => (number.into(), number.into()),
        (Datum::Real(real), _) => (i128::from(real.floor() as i64), i128::from(real.ceil() as i64)),
        _ => return rowids,
    };
    // Only an exact bound can itself be left out.
    let strict = i128::from(matches!(bound, Datum::Integer(_)));
    let (first, last) = (i128::from(rowids.first), i128::from(rowids.last));
    let (first, last) = match comparison {
        Comparison::Equal => (first.max(low), last.min(high)),
        Comparison::Above => (first.max(low + strict), last),
        Comparison::From => (first.max(low), last),
        Comparison::Below => (first, last.min(high - strict)),
        Comparison::UpTo => (first, last.min(high)),
    };
    if first <= last { Run { first: first as i64, last: last as i64 } } else { Run::NONE }
}
