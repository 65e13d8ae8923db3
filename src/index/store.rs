//! The interface through which the index reads and writes its storage. The index has no transactions of its own, and
//! relies on the store's.

use std::ops::RangeInclusive;

use super::candidates::Candidates;
use super::error::Result;
use crate::text::Value;

/// The value of a row in one column, as the index sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Row<'a> {
    /// It matches nothing.
    Null,
    Text(Value<'a>),
    /// A value whose text may differ between versions of SQLite, such as a floating-point number. It gets no grams, so
    /// every query reads it.
    Unstable,
}

/// The one record from which the rest is found.
pub(crate) struct Root {
    /// The format that the manifest is written in, from 1 to [`FORMAT`](super::FORMAT).
    pub format: i64,
    /// The version of Unicode that the batches were made with.
    pub unicode: Vec<u8>,
    pub manifest: Vec<u8>,
}

/// An entry in the log of writes that no batch holds yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    /// The row that now has a new value, if any.
    pub rowid: Option<i64>,
    /// By how many rows the table grew, or 0 if the store does not know.
    pub growth: i64,
}

/// Random numbers that change with the root and with the log, and that a rollback restores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamps {
    pub root: i64,
    pub log: Option<i64>,
}

/// Takes a number and what is stored under it.
pub(crate) type Visit<'a, T> = &'a mut dyn FnMut(i64, T) -> Result<()>;

/// Takes a rowid, and the row's value in each column.
pub(crate) type VisitRow<'a> = &'a mut dyn FnMut(i64, &[Row]) -> Result<()>;

pub(crate) trait Store {
    /// How many columns the table has, from 1 to [`MOST_COLUMNS`](super::keys::MOST_COLUMNS).
    fn columns(&self) -> usize;
    fn stamps(&self) -> Result<Stamps>;
    fn root(&self) -> Result<Root>;
    /// Visits the log in order. Entries are numbered from 1.
    fn log(&self, visit: Visit<Change>) -> Result<()>;
    /// Visits those of the sorted candidates that exist, in order.
    fn rows(&self, candidates: &Candidates, visit: VisitRow) -> Result<()>;
    /// How many rows there are. It takes time in proportion to them.
    fn count_rows(&self) -> Result<i64>;
    /// Visits the page with the highest id among `ids`, if there is one.
    fn last_page(&self, ids: RangeInclusive<i64>, visit: &mut dyn FnMut(i64, &[u8]) -> Result<()>) -> Result<()>;

    fn random(&self) -> i64;
    fn set_root(&self, root: &Root) -> Result<()>;
    fn clear_log(&self) -> Result<()>;
    fn put_page(&self, id: i64, page: &[u8]) -> Result<()>;
    fn delete_pages(&self, ids: RangeInclusive<i64>) -> Result<()>;
}
