//! SQLite's failures on their way through the index, and the index's own in words for its user.

use super::definition::identifier;
use crate::algo;
use crate::index::Error;
use crate::sqlite::raw::Failure;

pub(super) const SQLITE_ERROR: i32 = 1;
pub(super) const SQLITE_MISMATCH: i32 = 20;
pub(super) const SQLITE_CONSTRAINT_ROWID: i32 = 19 | 10 << 8;
const SQLITE_CORRUPT_VTAB: i32 = 11 | 1 << 8;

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

/// No rebuild mends this.
pub(super) fn rows_damaged(how: &str) -> Error {
    Error::Store { code: SQLITE_CORRUPT_VTAB, message: format!("the shadow table that holds the rows {how}") }
}

#[cold]
pub(super) fn explain(error: Error, table: &str) -> Failure {
    match error {
        Error::Stopped(error) => error.into(),
        Error::Store { code, message } => Failure::coded(code, message),
        Error::Damaged(what) => {
            let table = identifier(table);
            let mend = format!("INSERT INTO {table}({table}) VALUES ('rebuild')");
            Failure::coded(SQLITE_CORRUPT_VTAB, format!("{table} is damaged ({what}); {mend} mends it"))
        }
    }
}
