//! Chooses which terms of a statement the index takes, in what order it gives its rows, and what that is to cost.
//!
//! SQLite offers only simple terms, such as `column = value` joined to the rest by `AND`. It tests any other term itself,
//! by reading the column. A parameter that was given no value has nothing to be read, so the cursor makes that an error,
//! where a NULL would drop rows in silence. That is enough for every parameter that can only narrow a query: the rows
//! that the statement means are among those that the cursor gives. `options` can also widen it, so that there may be no
//! row at all on which to notice the term. A statement that names `options` must therefore give it a value.

use std::cell::Cell;

use sqlite_loadable::table::ConstraintOperator::{EQ, GE, GT, IS, ISNOTNULL, ISNULL, LE, LT, MATCH};

use super::columns::{Column, Columns, Kind, Parameter};
use super::plan::{Comparison, Flags, Form, Role, Term, kind_of};
use super::source::Source;
use crate::sqlite::raw::{Constraint, Plan, PlanRequest};

/// What SQLite gives as the columns that an `UPDATE` names, whichever it does.
const NAMED_BY_UPDATE: u64 = u64::MAX;

/// SQLite takes a table of unknown size to have about so many rows. A cost is about a number of rows read.
const ALL_ROWS: f64 = 1e6;

/// The rows that a query gives: a screenful.
const QUERY_ROWS: f64 = 20.0;

/// The cost of finding one row by its key, with no query.
const SEEK_COST: f64 = 10.0;

/// The cost of a *look-up*, which tests the one row with a given key against a query. It is well above what SQLite
/// charges to find and sort a row of the joined table, so that the choice between the two join orders rests on our
/// figures alone.
const LOOKUP_COST: f64 = 400.0;

/// A scan of all rows costs as much as this many queries, so that an `OR` of many queries is still preferred to it.
const QUERIES_PER_SCAN: f64 = 1000.0;

/// A plan that ends in an error is the last resort. It cannot be refused, since that would not say why.
const FAULT_COST: f64 = 1e30;

/// How many look-ups cost as much as a query. In a join with a filter on the source, SQLite starts from the filter if
/// it expects that to keep fewer rows than this.
fn lookups_per_query(analyzed_rows: Option<i64>) -> f64 {
    match analyzed_rows {
        // Without statistics SQLite expects any indexed `=` to keep ten rows, even if it keeps them all. So only a
        // filter on something unique is to go first.
        None => 2.5,
        // A filter that keeps k of n rows takes k look-ups. The query takes about n / k rows for each that it gives,
        // at a few times the price, and a pass over its bitmaps that grows with n.
        Some(rows) => (10.0 * (rows.max(1) as f64).sqrt()).max(rows as f64 / 32.0),
    }
}

/// SQLite plans `a OR b` by asking first about the terms outside the `OR`, and then about each branch. It does not say
/// which requests belong to one statement, so this is what is remembered from the last request without a query.
#[derive(Clone, Copy)]
struct Branches {
    /// The columns that the statement names, by which its further requests are known.
    named: u64,
    /// Whether there is a term on `options` outside the `OR`, which every branch must then be given.
    has_outer_options: bool,
    /// Whether some branch has such a term. That accounts for the statement naming the column.
    has_inner_options: bool,
}

#[derive(Default)]
pub(super) struct Planner {
    branches: Cell<Option<Branches>>,
}

impl Planner {
    /// Call it when a statement runs, which shows that planning is over.
    pub fn end_statement(&self) {
        self.branches.set(None);
    }

    /// `None` if a parameter's value is not known yet at this place in the join order.
    pub fn choose(&self, request: &PlanRequest, columns: &Columns, source: Option<&Source>) -> Option<Plan> {
        let (mut plan, mut terms) = (Plan::default(), Vec::new());
        for constraint in &request.constraints {
            let Some(term) = term_of(constraint, request, columns, source) else { continue };
            let is_exact = term.role.kind().is_some() || term.role.parameter().is_some();
            if constraint.usable {
                terms.push(term);
                plan.terms.push(constraint.index);
                plan.rechecked.extend((!is_exact).then_some(constraint.index));
                plan.lists.extend((term.form == Form::List).then_some(constraint.index));
            } else if is_exact {
                return None;
            }
        }
        let has = |role| terms.iter().any(|term| term.role == role);
        let kind = kind_of(terms.iter().map(|term| term.role));

        let is_unset = |column| match column {
            Column::Parameter(parameter) => !terms.iter().any(|term| term.role.parameter() == Some(parameter)),
            _ => false,
        };
        let named = if request.columns == NAMED_BY_UPDATE { 0 } else { request.columns as u32 };
        let unset = named & columns.mask(is_unset);
        let is_listing = is_listing(named, columns);
        let mut flags = if is_listing { unset as i32 } else { 0 };
        let has_query = terms.iter().any(|term| term.role.kind().is_some());
        let names_options = unset & columns.mask(|column| column == Column::Parameter(Parameter::Options)) != 0;
        let branches = self.note(request.columns, has_query, has(Role::Parameter(Parameter::Options)));
        let is_accounted_for = match branches {
            Some(branches) if branches.has_outer_options => false,
            Some(branches) => branches.has_inner_options || is_listing,
            None => is_listing,
        };
        if has_query && names_options && !is_accounted_for {
            flags |= Flags::HIDES_OPTIONS;
        }
        for constraint in request.constraints.iter().filter(|constraint| !plan.terms.contains(&constraint.index)) {
            let Some(column @ Column::Parameter(parameter)) = constraint.column.map(|at| columns.at(at)) else {
                continue;
            };
            if constraint.operator == ISNOTNULL {
                flags |= if is_unset(column) { Flags::NO_ROWS } else { 0 };
            } else if terms.contains(&Term { role: Role::Parameter(parameter), form: Form::List }) {
                flags |= Flags::SIFTS_LIST;
            }
        }

        let key_is_rowid = source.is_none_or(|source| source.table.other_key.is_none());
        let by_rowid = |&(column, descends): &(Option<usize>, bool)| {
            key_is_rowid && !descends && column.is_none_or(|at| columns.at(at) == Column::Key)
        };
        let by_score = |&(column, descends): &(Option<usize>, bool)| {
            descends && column.is_some_and(|at| columns.at(at) == Column::Score)
        };
        let has_score = kind.as_ref().is_ok_and(|kind| kind.is_some_and(|kind| kind != Kind::Embeds));
        let is_ranked = has_score && request.order.first().is_some_and(by_score);
        plan.is_sorted = match &request.order[usize::from(is_ranked)..] {
            [] => is_ranked,
            [next] => by_rowid(next),
            _ => false,
        };
        if plan.is_sorted && is_ranked {
            flags |= Flags::RANKED;
        }
        let has_rowid_term = terms.iter().any(|term| matches!(term.role, Role::Rowid(_)));
        if key_is_rowid && (has_rowid_term || plan.is_sorted && request.order.iter().any(by_rowid)) {
            flags |= Flags::KEY_IS_ROWID;
        }

        let is_one_row = has(Role::Rowid(Comparison::Equal)) || has(Role::Key);
        let ends = [[Comparison::Above, Comparison::From], [Comparison::Below, Comparison::UpTo]];
        let share = 0.5f64.powi(ends.iter().filter(|end| end.iter().any(|&end| has(Role::Rowid(end)))).count() as i32);
        let query_cost = LOOKUP_COST * lookups_per_query(source.and_then(|source| source.analyzed_rows));
        let (cost, rows) = match kind {
            _ if flags & Flags::NO_ROWS != 0 => (1.0, 1.0),
            Err(_) => (FAULT_COST, ALL_ROWS),
            Ok(Some(_)) if is_one_row => (LOOKUP_COST, 1.0),
            Ok(Some(_)) => (query_cost * share, QUERY_ROWS * share),
            Ok(None) if is_one_row => (SEEK_COST, 1.0),
            Ok(None) if unset != 0 && !is_listing => (FAULT_COST, ALL_ROWS),
            Ok(None) => (query_cost * QUERIES_PER_SCAN * share, ALL_ROWS * share),
        };
        let text = terms.iter().map(Term::to_string).collect::<Vec<_>>().join(" ");
        Some(Plan { number: flags, text, cost, rows: rows as i64, ..plan })
    }

    /// Takes note of a request, and returns what is known of the `OR` that it may be a branch of.
    fn note(&self, named: u64, has_query: bool, has_options: bool) -> Option<Branches> {
        let known = self.branches.get().filter(|branches| branches.named == named);
        self.branches.set(match known {
            None if has_query => None,
            None => Some(Branches { named, has_outer_options: has_options, has_inner_options: false }),
            Some(known) if has_query => {
                Some(Branches { has_inner_options: known.has_inner_options || has_options, ..known })
            }
            Some(known) => Some(Branches { has_outer_options: known.has_outer_options || has_options, ..known }),
        });
        self.branches.get()
    }
}

/// Whether a statement that names these columns is taken to list the parameters, as a browser of tables does, and not
/// to test them. No one query takes all of these.
fn is_listing(named: u32, columns: &Columns) -> bool {
    let telling =
        [Parameter::SEARCH, Parameter::Probe(Kind::Embeds), Parameter::F, Parameter::Cutoff, Parameter::Options];
    telling.into_iter().all(|parameter| named & columns.mask(|column| column == Column::Parameter(parameter)) != 0)
}

/// What the index would make of a term. `None` if it leaves the term to SQLite.
fn term_of(constraint: &Constraint, request: &PlanRequest, columns: &Columns, source: Option<&Source>) -> Option<Term> {
    let comparison = match constraint.operator {
        EQ | IS => Some(Comparison::Equal),
        GT => Some(Comparison::Above),
        GE => Some(Comparison::From),
        LT => Some(Comparison::Below),
        LE => Some(Comparison::UpTo),
        _ => None,
    };
    let other_key = source.and_then(|source| source.table.other_key.as_ref());
    let is_equality =
        |other: &Constraint| other.column == constraint.column && matches!(other.operator, EQ | IS | ISNULL);
    let role = match (constraint.column.map(|at| columns.at(at)), &constraint.operator) {
        (Some(Column::Parameter(parameter)), EQ | IS | ISNULL) => {
            let form = if constraint.is_list { Form::List } else { Form::Plain };
            let form = if constraint.operator == EQ { form } else { Form::Optional };
            return Some(Term { role: Role::Parameter(parameter), form });
        }
        (Some(Column::Value(column)), MATCH) if columns.mask(|it| it == Column::Value(1)) != 0 => Role::Match(column),
        (Some(Column::Value(_) | Column::Parameter(Parameter::SEARCH)), MATCH) => Role::Parameter(Parameter::SEARCH),
        (Some(Column::Parameter(Parameter::Cutoff)), GT | GE) if !request.constraints.iter().any(is_equality) => {
            Role::Cutoff(comparison?)
        }
        (Some(Column::Score), GT | GE) => Role::Score,
        (None | Some(Column::Key), _) if other_key.is_none() => Role::Rowid(comparison?),
        (None, _) if other_key?.rowid.is_some() => Role::Rowid(comparison?),
        // Under any other collation, keys may be equal that the key's index keeps apart.
        (Some(Column::Key), EQ)
            if constraint.is_binary() || constraint.collation.eq_ignore_ascii_case(&other_key?.collation) =>
        {
            Role::Key
        }
        _ => return None,
    };
    Some(Term { role, form: Form::Plain })
}
