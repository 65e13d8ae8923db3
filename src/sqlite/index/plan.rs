//! A plan: what each value that SQLite hands to a scan stands for, and what the scan has promised in return.
//!
//! SQLite carries a plan from the planner to the cursor as a number and a text. The text has a word for each term, as
//! `EXPLAIN QUERY PLAN` shows: `search options? score>=` has three. The number holds the rest.

use std::ffi::c_int;
use std::fmt;

use anyhow::{Result, bail, ensure};

use super::columns::{Column, HIDDEN, Kind, Parameter};
use crate::index::MOST_COLUMNS;

pub(super) const NO_QUERY: &str = "a hidden column has a value only in a query, which is a term of the form \
    column = value on overlaps, embeds, search or resembles, joined to the rest by AND";

/// How a column compares with the value of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    Equal,
    Above,
    From,
    Below,
    UpTo,
}

/// What a term gives to the scan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Parameter(Parameter),
    /// `column MATCH x`, which searches this one of several columns.
    Match(usize),
    /// `score >= x` or `score > x`.
    Score,
    /// `cutoff >= x` or `cutoff > x`, which mean the same as they would on `score`.
    Cutoff(Comparison),
    Rowid(Comparison),
    /// `key = x`, where the key is not the rowid.
    Key,
}

impl Role {
    /// The kind of query that a term with this role asks for.
    pub fn kind(self) -> Option<Kind> {
        match self {
            Self::Parameter(Parameter::Probe(kind)) => Some(kind),
            Self::Match(_) => Some(Kind::Search),
            _ => None,
        }
    }

    /// The parameter that has a value if the scan takes such a term.
    pub fn parameter(self) -> Option<Parameter> {
        match self {
            Self::Parameter(parameter) => Some(parameter),
            Self::Cutoff(_) => Some(Parameter::Cutoff),
            _ => None,
        }
    }

    /// Each role, with its word in the text of a plan.
    fn words() -> impl Iterator<Item = (&'static str, Self)> {
        use Comparison::*;
        const MATCHES: [&str; MOST_COLUMNS] =
            ["match1", "match2", "match3", "match4", "match5", "match6", "match7", "match8"];
        const OTHERS: [(&str, Role); 9] = [
            ("score>=", Role::Score),
            ("rowid=", Role::Rowid(Equal)),
            ("rowid>", Role::Rowid(Above)),
            ("rowid>=", Role::Rowid(From)),
            ("rowid<", Role::Rowid(Below)),
            ("rowid<=", Role::Rowid(UpTo)),
            ("key=", Role::Key),
            ("cutoff>", Role::Cutoff(Above)),
            ("cutoff>=", Role::Cutoff(From)),
        ];
        let parameters = HIDDEN.into_iter().filter_map(|(name, column)| match column {
            Column::Parameter(parameter) => Some((name, Self::Parameter(parameter))),
            _ => None,
        });
        parameters.chain(OTHERS).chain(MATCHES.into_iter().zip((0..).map(Self::Match)))
    }
}

/// How a term gives its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// No row matches if the value is NULL.
    Plain,
    /// By `IS`, under which NULL leaves the parameter out. Its word ends in `?`.
    Optional,
    /// As the whole list of an `IN`. Its word ends in `*`.
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Term {
    pub role: Role,
    pub form: Form,
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (word, _) = Role::words().find(|&(_, role)| role == self.role).expect("every role has a word");
        let mark = match self.form {
            Form::Plain => "",
            Form::Optional => "?",
            Form::List => "*",
        };
        write!(out, "{word}{mark}")
    }
}

impl Term {
    /// The terms in the text of a plan.
    pub fn parse_all(text: &[u8]) -> impl Iterator<Item = Self> {
        text.split(|&byte| byte == b' ').filter(|word| !word.is_empty()).map(|word| {
            let (word, form) = match word {
                [word @ .., b'?'] => (word, Form::Optional),
                [word @ .., b'*'] => (word, Form::List),
                _ => (word, Form::Plain),
            };
            let (_, role) = Role::words().find(|(own, _)| own.as_bytes() == word).expect("the planner wrote this word");
            Self { role, form }
        })
    }
}

/// The number of a plan. Its low bits are those of [`Flags::unset_columns`].
#[derive(Clone, Copy, Default)]
pub(super) struct Flags(pub c_int);

impl Flags {
    /// Above the bit of any column.
    const FIRST: c_int = 1 << 24;
    /// The rows are to come best first.
    pub const RANKED: c_int = Self::FIRST;
    /// The plan holds only while the primary key is the rowid.
    pub const KEY_IS_ROWID: c_int = Self::FIRST << 1;
    /// A term says that a parameter without a value is not NULL.
    pub const NO_ROWS: c_int = Self::FIRST << 2;
    /// The statement may test `options` in a term that SQLite has not offered.
    pub const HIDES_OPTIONS: c_int = Self::FIRST << 3;
    /// A parameter has both a list of values and a term that would choose among them.
    pub const SIFTS_LIST: c_int = Self::FIRST << 4;
    /// The statement may test `score` or `segments` beside a query that SQLite has not offered.
    pub const HIDES_QUERY: c_int = Self::FIRST << 5;
    /// SQLite compares the column of a probe with other values for a known reason, such as `search != ''` or a list.
    pub const COMPARES_PROBE: c_int = Self::FIRST << 6;

    pub fn has(self, flag: c_int) -> bool {
        self.0 & flag != 0
    }

    /// If the statement may list the hidden columns, a bit for each parameter among them that no term gives a value.
    pub fn unset_columns(self) -> u32 {
        (self.0 & (Self::FIRST - 1)) as u32
    }
}

/// The kind of query that terms with these roles make, if they make one and it has just the parameters that it takes.
pub(super) fn kind_of(roles: impl Iterator<Item = Role> + Clone) -> Result<Option<Kind>> {
    let has = |role| roles.clone().any(|other| other == role);
    let names = |parameter| roles.clone().any(|role| role.parameter() == Some(parameter));
    let mut kinds = roles.clone().filter_map(Role::kind);
    let Some(kind) = kinds.next() else {
        ensure!(roles.clone().all(|role| role.parameter().is_none()), NO_QUERY);
        return Ok(None);
    };
    ensure!(kinds.all(|other| other == kind), "a query takes only one of overlaps, embeds, search and resembles");
    let name = || Parameter::Probe(kind).name();
    match (kind, names(Parameter::F)) {
        (Kind::Embeds | Kind::Resembles, false) => bail!("{} needs f, as in AND f = 3", name()),
        (Kind::Search, true) => bail!("search does not take f: give it as an option, as in options = 'f=2'"),
        (Kind::Overlaps, true) => bail!("overlaps does not take f: it counts no segments"),
        _ => {}
    }
    match kind {
        Kind::Embeds if names(Parameter::Cutoff) => bail!("embeds does not take cutoff: it has no score"),
        Kind::Resembles if !has(Role::Parameter(Parameter::Cutoff)) && !has(Role::Score) => {
            bail!("resembles needs cutoff, as in AND cutoff = 0.8")
        }
        _ => Ok(Some(kind)),
    }
}
