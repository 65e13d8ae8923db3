//! Which terms of a statement the index answers, and in what order.

use std::ffi::c_int;

use anyhow::{Result, bail, ensure};
use sqlite_loadable::table::ConstraintOperator::{EQ, GE, GT, LE, LT, MATCH};

use super::definition::Column;
use crate::sqlite::raw::{self, Argument, Constraint, PlanRequest};

/// What a term can give to a plan. The values come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Input {
    Search,
    Embeds,
    Resembles,
    F,
    Cutoff,
    Options,
    /// A second term on the column of the query. SQLite makes one when it puts a constant in place of a column.
    Repeat,
    RowidIs,
    RowidAbove,
    RowidFrom,
    RowidBelow,
    RowidUpTo,
}

impl Input {
    pub const ALL: [Self; 12] = {
        use Input::*;
        [Search, Embeds, Resembles, F, Cutoff, Options, Repeat, RowidIs, RowidAbove, RowidFrom, RowidBelow, RowidUpTo]
    };

    /// How many of them, from the first, are the arguments of a query, which have columns.
    pub const ARGUMENTS: usize = Self::Repeat as usize;

    pub fn of_column(column: Column) -> Option<Self> {
        match column {
            Column::Table => Some(Self::Search),
            _ => Self::ALL[..Self::ARGUMENTS].get((column as usize).checked_sub(1)?).copied(),
        }
    }

    fn of_term(term: &Constraint) -> Option<Self> {
        match (term.column.map(|column| Column::ALL[column]), &term.operator) {
            (Some(Column::Value | Column::Search | Column::Table), MATCH) => Some(Self::Search),
            (Some(column), EQ) => Self::of_column(column),
            (None, EQ) => Some(Self::RowidIs),
            (None, GT) => Some(Self::RowidAbove),
            (None, GE) => Some(Self::RowidFrom),
            (None, LT) => Some(Self::RowidBelow),
            (None, LE) => Some(Self::RowidUpTo),
            _ => None,
        }
    }

    fn is_query(self) -> bool {
        matches!(self, Self::Search | Self::Embeds | Self::Resembles)
    }

    pub fn name(self) -> &'static str {
        Column::ALL[self as usize + 1].name()
    }
}

/// The value of each input that a plan has.
pub(super) type Inputs<'a> = [Option<Argument<'a>>; Input::ALL.len()];

pub(super) const ONLY_ONE: &str = "a query takes only one of embeds, search and resembles, and only once";
pub(super) const NO_QUERY: &str = "a hidden column has a value only in a query, which is a term of the form \
    column = value on embeds, search or resembles, joined to the rest by AND";

/// A bit for each input that is given, and then the flags.
#[derive(Clone, Copy, Default)]
pub(super) struct Plan(pub c_int);

const RANKED: c_int = 1 << Input::ALL.len();
const TESTS_ARGUMENTS: c_int = RANKED << 1;

/// SQLite takes a table of unknown size to have about so many rows, and a cost is about a number of rows read.
const ALL_ROWS: f64 = 1e6;
const QUERY_COST: f64 = 1e3;
const QUERY_ROWS: f64 = 20.0;
const SEEK_COST: f64 = 10.0;

/// A plan that ends in an error is the last resort. It cannot be refused, since that would not say why.
const FAULT_COST: f64 = 1e30;

impl Plan {
    pub fn has(self, input: Input) -> bool {
        self.0 >> input as usize & 1 == 1
    }

    /// Whether the rows are to come best first.
    pub fn is_ranked(self) -> bool {
        self.0 & RANKED != 0
    }

    /// Whether the statement names the column of an argument on purpose, and not as an `UPDATE` names all columns.
    pub fn tests_arguments(self) -> bool {
        self.0 & TESTS_ARGUMENTS != 0
    }

    /// The kind of query, if there is one and it has just the arguments that it can take.
    pub fn query(self) -> Result<Option<Input>> {
        let mut queries = Input::ALL.into_iter().filter(|&input| input.is_query() && self.has(input));
        let Some(query) = queries.next() else {
            ensure!(![Input::F, Input::Cutoff, Input::Options].iter().any(|&input| self.has(input)), NO_QUERY);
            return Ok(None);
        };
        ensure!(queries.next().is_none(), ONLY_ONE);
        let (needs, refuses): (&[_], _) = match query {
            Input::Search => (&[], Some((Input::F, "give it as an option, as in options = 'f=2'"))),
            Input::Embeds => (&[(Input::F, "3")], Some((Input::Cutoff, "it has no score"))),
            _ => (&[(Input::F, "3"), (Input::Cutoff, "0.8")], None),
        };
        if let Some((input, example)) = needs.iter().find(|&&(input, _)| !self.has(input)) {
            bail!("{} needs {name}, as in AND {name} = {example}", query.name(), name = input.name());
        }
        if let Some((input, reason)) = refuses.filter(|&(input, _)| self.has(input)) {
            bail!("{} does not take {}: {reason}", query.name(), input.name());
        }
        Ok(Some(query))
    }
}

/// `None` if an argument is not known yet at this place in the join order.
pub(super) fn choose(request: &PlanRequest) -> Option<raw::Plan> {
    let inputs = || request.constraints.iter().filter_map(|term| Some((Input::of_term(term)?, term)));
    let mut chosen = [None; Input::ALL.len()];
    for (input, term) in inputs().filter(|(_, term)| term.usable) {
        let input = if input.is_query() && chosen[input as usize].is_some() { Input::Repeat } else { input };
        chosen[input as usize].get_or_insert(term.index);
    }
    if inputs().any(|(input, _)| (input as usize) < Input::ARGUMENTS && chosen[input as usize].is_none()) {
        return None;
    }
    let mut plan = Plan(chosen.iter().enumerate().map(|(input, at)| c_int::from(at.is_some()) << input).sum());
    let names = |column: Column| request.columns >> column as usize & 1 == 1;
    if Column::ALL.into_iter().any(|column| names(column) && Input::of_column(column).is_some())
        && !Column::HIDDEN.iter().all(|&column| names(column))
    {
        plan.0 |= TESTS_ARGUMENTS;
    }

    const BY_ROWID: (Option<usize>, bool) = (None, false);
    const BY_SCORE: (Option<usize>, bool) = (Some(Column::Score as usize), true);
    if matches!(request.order[..], [BY_SCORE] | [BY_SCORE, BY_ROWID])
        && (plan.has(Input::Search) || plan.has(Input::Resembles))
    {
        plan.0 |= RANKED;
    }

    let ends = [[Input::RowidAbove, Input::RowidFrom], [Input::RowidBelow, Input::RowidUpTo]];
    let share = 0.5f64.powi(ends.iter().filter(|end| end.iter().any(|&input| plan.has(input))).count() as i32);
    let (cost, rows) = match plan.query() {
        Err(_) => (FAULT_COST, ALL_ROWS),
        Ok(_) if plan.has(Input::RowidIs) => (SEEK_COST, 1.0),
        Ok(Some(_)) => (QUERY_COST * share, QUERY_ROWS * share),
        Ok(None) if plan.tests_arguments() => (FAULT_COST, ALL_ROWS),
        Ok(None) => (ALL_ROWS * share, ALL_ROWS * share),
    };
    let is_sorted = plan.is_ranked() || request.order == [BY_ROWID];
    Some(raw::Plan {
        number: plan.0,
        terms: chosen.into_iter().flatten().collect(),
        is_sorted,
        cost,
        rows: rows as i64,
    })
}
