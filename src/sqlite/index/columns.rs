//! The columns of the virtual table: the indexed ones, which are visible, and the hidden ones.

use std::ffi::CStr;

use anyhow::{Result, ensure};

use super::definition::{Definition, identifier};
use crate::text::quoted;

/// The collation of the parameters' columns, which compares as BINARY does.
///
/// Under BINARY itself, SQLite would conclude from `search = 'a' AND search = 'b'` that `'a' = 'b'`, and give no rows
/// without asking the index. `clues.rs` has two more uses for it.
pub(super) const PARAMETER_COLLATION: &CStr = c"segsub";

/// A kind of query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Search,
    Embeds,
    Resembles,
    Overlaps,
}

/// A hidden column to which a statement gives a value, by a term such as `f = 3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Parameter {
    /// What the rows are compared with.
    Probe(Kind),
    F,
    Cutoff,
    Options,
}

impl Parameter {
    pub const SEARCH: Self = Self::Probe(Kind::Search);

    pub fn name(self) -> &'static str {
        let named = HIDDEN.iter().find(|(_, column)| *column == Column::Parameter(self));
        named.expect("every parameter has a column").0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    /// An indexed column, counted from 0.
    Value(usize),
    Parameter(Parameter),
    Segments,
    Score,
    /// The primary key of the source's row.
    Key,
}

/// The hidden columns that both forms have. One more is named after the table, and a source adds `key`.
pub(super) const HIDDEN: [(&str, Column); 9] = [
    ("search", Column::Parameter(Parameter::SEARCH)),
    ("embeds", Column::Parameter(Parameter::Probe(Kind::Embeds))),
    ("resembles", Column::Parameter(Parameter::Probe(Kind::Resembles))),
    ("f", Column::Parameter(Parameter::F)),
    ("cutoff", Column::Parameter(Parameter::Cutoff)),
    ("options", Column::Parameter(Parameter::Options)),
    ("segments", Column::Segments),
    ("score", Column::Score),
    ("overlaps", Column::Parameter(Parameter::Probe(Kind::Overlaps))),
];

/// The hidden columns that give way to a column or a table of the same name, since segsub 0.2 allowed these names.
const YIELDING: [&str; 2] = ["overlaps", "key"];

/// Each column with its name, in the order in which SQLite numbers them.
pub(super) struct Columns(Vec<(String, Column)>);

impl Columns {
    pub fn new(definition: &Definition, table: &str) -> Result<Self> {
        let mut columns = Self(definition.columns.iter().cloned().zip((0..).map(Column::Value)).collect());
        ensure!(columns.named(table).is_none(), "the table and its column cannot have the same name");
        let key = definition.source.is_some().then_some(("key", Column::Key));
        let is_table = |name: &str| name.eq_ignore_ascii_case(table);
        ensure!(key.is_none() || !is_table("key"), "the table cannot be called 'key', as a hidden column is");
        for (name, column) in HIDDEN.into_iter().chain(key) {
            if !(YIELDING.contains(&name) && (is_table(name) || columns.named(name).is_some())) {
                columns.refuse(name)?;
                columns.0.push((name.to_owned(), column));
            }
        }
        columns.refuse("rowid")?;
        if columns.named(table).is_none() && !is_table("rowid") {
            columns.0.push((table.to_owned(), Column::Parameter(Parameter::SEARCH)));
        }
        Ok(columns)
    }

    fn refuse(&self, name: &str) -> Result<()> {
        let shown = |at: usize| quoted(self.name(at).as_bytes());
        let taken = self.named(name);
        ensure!(
            taken.is_none(),
            "the column cannot be called {}, as a hidden one is",
            taken.map_or_else(String::new, shown)
        );
        Ok(())
    }

    pub fn named(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|(own, _)| own.eq_ignore_ascii_case(name))
    }

    pub fn name(&self, at: usize) -> &str {
        &self.0[at].0
    }

    #[inline]
    pub fn at(&self, at: usize) -> Column {
        self.0[at].1
    }

    /// A bit for each column that passes the test, as SQLite lists the columns that a statement names.
    pub fn mask(&self, test: impl Fn(Column) -> bool) -> u32 {
        self.0.iter().enumerate().map(|(at, &(_, column))| u32::from(test(column)) << at).sum()
    }

    /// The statement that declares the columns to SQLite. `key` gets this type and this collation.
    pub fn declaration(&self, key_type: &str, key_collation: &str) -> String {
        let declare = |(name, column): &(String, Column)| {
            let kind = match column {
                Column::Value(_) => String::new(),
                // Without a type it would have numeric affinity, under which `'007'` equals `7`.
                Column::Parameter(_) => hidden("BLOB", &PARAMETER_COLLATION.to_string_lossy()),
                Column::Segments | Column::Score => "HIDDEN".to_owned(),
                Column::Key => hidden(key_type, key_collation),
            };
            format!("{} {kind}", identifier(name))
        };
        format!("CREATE TABLE x({})", self.0.iter().map(declare).collect::<Vec<_>>().join(", "))
    }
}

/// What follows the name of a hidden column that has this type and this collation.
///
/// Newer versions of SQLite keep a column's collation just after its type, and cut the word HIDDEN out of the type
/// without moving the collation up. They then take the last six letters of the old type for its name. So a name of six
/// letters is put there too. With any other they find no collation, and use that of the other side of a comparison.
fn hidden(type_name: &str, collation: &str) -> String {
    let has_six_letters =
        ["BINARY", "NOCASE", &PARAMETER_COLLATION.to_string_lossy()].map(|it| it.eq_ignore_ascii_case(collation));
    let ending = if has_six_letters.contains(&true) { collation } else { "" };
    format!("HIDDEN {type_name} {ending} COLLATE {}", identifier(collation))
}
