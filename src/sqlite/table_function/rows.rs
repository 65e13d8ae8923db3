//! What one table-valued function has to provide.

use crate::sqlite::job::{Job, Workspace};
use crate::sqlite::raw::{Datum, Output};
use crate::sqlite::signature::Signature;
use crate::text::Error;

/// A table-valued function. Its columns are `ordinal`, its own, and a hidden one for each argument.
pub(in crate::sqlite) trait Rows: Default + 'static {
    type Workspace: Workspace;
    const SIGNATURE: Signature;
    /// Its own columns, as in `CREATE TABLE`. They are numbered from 0.
    const COLUMNS: &[&str];
    /// Those of them that never fall from one row to the next.
    const SORTED_COLUMNS: &[usize];

    /// Makes ready for [`Self::next`], or returns false if there are no rows.
    fn start(&mut self, job: &mut Job<Self::Workspace>) -> Result<bool, Error>;

    /// Moves to the next row, the first included, or returns false if there is none.
    fn next(&mut self, job: &mut Job<Self::Workspace>) -> Result<bool, Error>;

    /// The value of a column that needs no job. Where rows are cheap, setting one up would cost as much as they do.
    fn ready_column(&self, _column: usize) -> Option<Datum<'static>> {
        None
    }

    /// Gives any other column.
    fn column(&mut self, job: &mut Job<Self::Workspace>, column: usize, output: Output) -> Result<(), Error>;

    /// Whether it holds buffers that should not outlive the statement, although its arguments were short.
    fn is_large(&self) -> bool {
        false
    }
}

pub(super) const fn first_argument_column<R: Rows>() -> usize {
    1 + R::COLUMNS.len()
}
