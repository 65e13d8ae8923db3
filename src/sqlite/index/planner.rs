//! Chooses which terms of a statement the index takes, in what order it gives its rows, and what that is to cost.
//!
//! SQLite offers only simple terms, such as `column = value` joined to the rest by `AND`. It tests any other term itself,
//! by reading the column. A parameter that was given no value has nothing to be read, so the cursor makes that an error,
//! where a NULL would drop rows in silence. That is enough for every parameter that can only narrow a query: the rows
//! that the statement means are among those that the cursor gives. `options` can also widen it, so that there may be no
//! row at all on which to notice the term. A statement that names `options` must therefore give it a value.

use std::cell::Cell;
use std::ffi::c_int;
use std::hash::BuildHasher;
use std::mem::discriminant;

use foldhash::quality::FixedState;
use sqlite_loadable::table::ConstraintOperator::{EQ, GE, GT, IS, ISNOTNULL, ISNULL, LE, LT, MATCH};

use super::columns::{Column, Columns, Kind, Parameter};
use super::plan::{Comparison, Flags, Form, Role, Term, kind_of};
use super::source::Source;
use crate::sqlite::raw::{Constraint, Plan, PlanRequest};

/// For an `UPDATE`, SQLite reports this as the mask of the columns in use, whichever columns the statement really
/// names.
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

/// Reading every row costs as much as this many queries, so that an `OR` of many queries is still preferred to it.
const QUERIES_PER_FULL_SCAN: f64 = 1000.0;

/// The cost of a plan whose scan will raise an error, so that SQLite picks it only if there is no other. Refusing the
/// plan outright would give a message that does not name the cause.
const FAULT_COST: f64 = 1e30;

/// Without statistics, SQLite expects any indexed `=` to keep ten rows, even if it keeps them all, and a unique one to
/// keep one. A figure between the two lets only a unique filter go first.
const LOOKUPS_WITHOUT_STATISTICS: f64 = 2.5;

/// A filter that keeps k of n rows needs k look-ups. Starting from the query instead reads about n / k rows for each of
/// the [`QUERY_ROWS`] that it gives, at a few times the cost of a look-up. The two are equal when k is about this many
/// times the square root of n.
const LOOKUPS_PER_ROOT_OF_ROWS: f64 = 10.0;

/// On a large table a query under a rare filter may bound or read most of its matches, which is counted as one look-up
/// for this many rows of the table.
const ROWS_PER_LOOKUP: f64 = 32.0;

/// How many look-ups cost as much as a query. In a join with a filter on the source, SQLite starts from the filter if
/// it expects that to keep fewer rows than this.
fn lookups_per_query(analyzed_rows: Option<i64>) -> f64 {
    let Some(rows) = analyzed_rows.map(|rows| rows.max(1) as f64) else { return LOOKUPS_WITHOUT_STATISTICS };
    (LOOKUPS_PER_ROOT_OF_ROWS * rows.sqrt()).max(rows / ROWS_PER_LOOKUP)
}

/// SQLite plans `a OR b` by asking first about the terms outside the `OR`, and then about each branch. It does not say
/// which requests belong to one statement, so this is what is remembered from the last request without a query.
#[derive(Clone, Copy, Default)]
struct Branches {
    /// The columns that the statement names, by which its further requests are known.
    named: u64,
    /// A hash of the terms outside the `OR`. A request with just these terms is not about a branch.
    outer_terms: u64,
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
        let offered = request.constraints.iter();
        let offered =
            offered.filter_map(|constraint| Some((constraint, term_of(constraint, request, columns, source)?)));
        let is_exact = |term: &Term| term.role.kind().is_some() || term.role.parameter().is_some();
        if offered.clone().any(|(constraint, term)| is_exact(&term) && !constraint.usable) {
            return None;
        }
        let taken: Vec<_> = offered.filter(|(constraint, _)| constraint.usable).collect();
        let indexes = |test: &dyn Fn(&Constraint, &Term) -> bool| {
            taken.iter().filter(|(constraint, term)| test(constraint, term)).map(|(it, _)| it.index).collect::<Vec<_>>()
        };
        let draft = Draft { request, columns, source, terms: taken.iter().map(|&(_, term)| term).collect() };
        let terms = indexes(&|_, _| true);
        let branches = self.note(request, draft.has_query(), draft.has(Role::Parameter(Parameter::Options)));
        let (is_sorted, order_flags) = draft.order();
        let flags = order_flags | draft.hidden_term_flags(branches) | draft.left_term_flags(&terms);
        let (cost, rows) = if flags & Flags::NO_ROWS != 0 { (1.0, 1.0) } else { draft.cost_and_rows() };
        Some(Plan {
            number: flags,
            text: draft.terms.iter().map(Term::to_string).collect::<Vec<_>>().join(" "),
            terms,
            rechecked: indexes(&|_, term| !is_exact(term)),
            lists: indexes(&|_, term| term.form == Form::List),
            is_sorted,
            cost,
            rows: rows as i64,
        })
    }

    /// Takes note of a request, and returns what is known of the `OR` if it is about a branch of one.
    fn note(&self, request: &PlanRequest, has_query: bool, has_options: bool) -> Option<Branches> {
        let terms: Vec<_> =
            request.constraints.iter().map(|term| (term.column, discriminant(&term.operator))).collect();
        let (named, terms) = (request.columns, FixedState::default().hash_one(terms));
        let known = self.branches.get().filter(|branches| branches.named == named);
        let mut branches =
            known.or((!has_query).then_some(Branches { named, outer_terms: terms, ..Branches::default() }));
        if let Some(branches) = &mut branches {
            branches.has_inner_options |= has_options && has_query;
            branches.has_outer_options |= has_options && !has_query;
        }
        self.branches.set(branches);
        branches.filter(|branches| branches.outer_terms != terms)
    }
}

/// A request, with the terms that the plan takes from it.
struct Draft<'a> {
    request: &'a PlanRequest,
    columns: &'a Columns,
    source: Option<&'a Source>,
    terms: Vec<Term>,
}

impl Draft<'_> {
    fn has(&self, role: Role) -> bool {
        self.terms.iter().any(|term| term.role == role)
    }

    fn has_query(&self) -> bool {
        self.terms.iter().any(|term| term.role.kind().is_some())
    }

    fn is_set(&self, parameter: Parameter) -> bool {
        self.terms.iter().any(|term| term.role.parameter() == Some(parameter))
    }

    /// A bit for each column that the statement is known to name, and whose parameter passes the test.
    fn named(&self, test: impl Fn(Parameter) -> bool) -> u32 {
        let named = if self.request.columns == NAMED_BY_UPDATE { 0 } else { self.request.columns as u32 };
        named & self.columns.mask(|column| matches!(column, Column::Parameter(parameter) if test(parameter)))
    }

    /// Whether the statement seems to select all the parameter columns, as a table browser does, and not to test them.
    /// No kind of query takes all five of these, so a statement that names them all is taken to be listing them.
    fn is_listing(&self) -> bool {
        [Parameter::SEARCH, Parameter::Probe(Kind::Embeds), Parameter::F, Parameter::Cutoff, Parameter::Options]
            .into_iter()
            .all(|telling| self.named(|parameter| parameter == telling) != 0)
    }

    /// The flags for parameters that the statement names, but that no term of the plan sets.
    fn hidden_term_flags(&self, branches: Option<Branches>) -> c_int {
        let Branches { has_inner_options, has_outer_options, .. } = branches.unwrap_or_default();
        let is_listing = self.is_listing();
        let names_options = self.named(|parameter| parameter == Parameter::Options && !self.is_set(parameter)) != 0;
        let hides_options =
            self.has_query() && names_options && (has_outer_options || !has_inner_options && !is_listing);
        let names_probe =
            self.named(|parameter| matches!(parameter, Parameter::Probe(_)) && !self.is_set(parameter)) != 0;
        let is_update = self.request.columns == NAMED_BY_UPDATE;
        let hides_query = branches.is_none() && (names_probe && !is_listing || is_update);
        let unset_columns = if is_update {
            // In SQLite 3.40 and others, `UPDATE ... FROM` selects every column without saying that it only hands it back.
            self.columns.mask(|column| matches!(column, Column::Parameter(parameter) if !self.is_set(parameter)))
        } else if is_listing {
            self.named(|parameter| !self.is_set(parameter))
        } else {
            0
        };
        unset_columns as c_int | flag_if(hides_options, Flags::HIDES_OPTIONS) | flag_if(hides_query, Flags::HIDES_QUERY)
    }

    /// The flags for terms on parameters that SQLite offers, but that the plan leaves to it.
    fn left_term_flags(&self, taken: &[usize]) -> c_int {
        let left = self.request.constraints.iter().filter(|constraint| !taken.contains(&constraint.index));
        let flag_of = |constraint: &Constraint| match constraint.column.map(|at| self.columns.at(at)) {
            Some(Column::Parameter(parameter)) if constraint.operator == ISNOTNULL => {
                flag_if(!self.is_set(parameter), Flags::NO_ROWS)
            }
            Some(Column::Parameter(parameter)) => {
                let list = Term { role: Role::Parameter(parameter), form: Form::List };
                flag_if(self.terms.contains(&list), Flags::SIFTS_LIST)
                    | flag_if(matches!(parameter, Parameter::Probe(_)), Flags::COMPARES_PROBE)
            }
            _ => 0,
        };
        let has_list_of_probes = self.terms.iter().any(|term| term.form == Form::List && term.role.kind().is_some());
        left.map(flag_of).fold(flag_if(has_list_of_probes, Flags::COMPARES_PROBE), |flags, flag| flags | flag)
    }

    /// Whether the rows will come in the order that is asked for, and the flags that this takes.
    fn order(&self) -> (bool, c_int) {
        let (order, column) = (&self.request.order[..], |at: Option<usize>| at.map(|at| self.columns.at(at)));
        let key_is_rowid = self.source.is_none_or(|source| source.table.other_key.is_none());
        let has_score = self.terms.iter().filter_map(|term| term.role.kind()).any(|kind| kind != Kind::Embeds);
        let (is_ranked, rest) = match order {
            [(first, true), rest @ ..] if has_score && column(*first) == Some(Column::Score) => (true, rest),
            _ => (false, order),
        };
        let by_rowid = key_is_rowid && matches!(rest, [(at, false)] if matches!(column(*at), None | Some(Column::Key)));
        let is_sorted = by_rowid || is_ranked && rest.is_empty();
        let bounds_rowid = key_is_rowid && self.terms.iter().any(|term| matches!(term.role, Role::Rowid(_)));
        (
            is_sorted,
            flag_if(is_sorted && is_ranked, Flags::RANKED) | flag_if(by_rowid || bounds_rowid, Flags::KEY_IS_ROWID),
        )
    }

    fn cost_and_rows(&self) -> (f64, f64) {
        let is_one_row = self.has(Role::Rowid(Comparison::Equal)) || self.has(Role::Key);
        // Each end of a range of rowids is taken to rule out half of the rows.
        let ends = [[Comparison::Above, Comparison::From], [Comparison::Below, Comparison::UpTo]];
        let share =
            0.5f64.powi(ends.iter().filter(|end| end.iter().any(|&end| self.has(Role::Rowid(end)))).count() as i32);
        let query_cost = LOOKUP_COST * lookups_per_query(self.source.and_then(|source| source.analyzed_rows));
        match kind_of(self.terms.iter().map(|term| term.role)) {
            Err(_) => (FAULT_COST, ALL_ROWS),
            Ok(Some(_)) if is_one_row => (LOOKUP_COST, 1.0),
            Ok(Some(_)) => (query_cost * share, QUERY_ROWS * share),
            Ok(None) if is_one_row => (SEEK_COST, 1.0),
            Ok(None) if self.named(|_| true) != 0 && !self.is_listing() => (FAULT_COST, ALL_ROWS),
            Ok(None) => (query_cost * QUERIES_PER_FULL_SCAN * share, ALL_ROWS * share),
        }
    }
}

fn flag_if(holds: bool, flag: c_int) -> c_int {
    if holds { flag } else { 0 }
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
