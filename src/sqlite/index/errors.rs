//! SQLite's failures on their way through the index, and the index's own in words for its user.

use super::definition::identifier;
use crate::algo;
use crate::index::Error;
use crate::sqlite::raw::Failure;

pub(super) const SQLITE_ERROR: i32 = 1;
pub(super) const SQLITE_MISMATCH: i32 = 20;
pub(super) const SQLITE_CONSTRAINT_ROWID: i32 = 19 | 10 << 8;
pub(super) const SQLITE_CORRUPT_VTAB: i32 = 11 | 1 << 8;

impl From<Failure> for Error {
    #[cold]
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Interrupted => Self::Stopped(algo::Error::Interrupted),
            Failure::OutOfMemory => Self::Stopped(algo::Error::OutOfMemory),
            other => Self::Store { code: other.code(), message: other.cause().unwrap_or_default() },
        }
    }
}

impl From<anyhow::Error> for Error {
    fn from(error: anyhow::Error) -> Self {
        Self::Store { code: SQLITE_ERROR, message: error.to_string() }
    }
}

pub(super) fn coded(code: i32, message: String) -> Error {
    Error::Store { code, message }
}

/// The error for damage to the table that holds the rows, which `'rebuild'` cannot repair.
pub(super) fn rows_damaged(how: &str) -> Error {
    coded(SQLITE_CORRUPT_VTAB, format!("the table that holds the rows {how}"))
}

/// The statement that gives a command to the index `table`.
pub(super) fn command(table: &str, command: &str) -> String {
    format!("INSERT INTO {0}({0}) VALUES ('{command}')", identifier(table))
}

#[cold]
pub(super) fn explain(error: Error, table: &str) -> Failure {
    match error {
        Error::Stopped(error) => error.into(),
        Error::Store { code, message } => Failure::coded(code, message),
        Error::Damaged(what) => {
            let (mend, table) = (command(table, "rebuild"), identifier(table));
            Failure::coded(SQLITE_CORRUPT_VTAB, format!("{table} is damaged ({what}); {mend} mends it"))
        }
    }
}
