//! Why a callback gave no answer, and the guards that keep a panic from unwinding into C.

use std::collections::TryReserveError;
use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::anyhow;
use sqlite_loadable::SQLITE_ERROR;

use super::api::{SQLITE_INTERRUPT, SQLITE_NOMEM, SQLITE_TOOBIG};

/// The first three have result codes of their own, which hosts act on.
#[derive(Debug)]
pub(in crate::sqlite) enum Failure {
    Interrupted,
    OutOfMemory,
    TooBig,
    /// The message leaves out the function's name, which is added on the way out.
    Other(anyhow::Error),
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        Self::Other(error)
    }
}

impl From<TryReserveError> for Failure {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

impl Failure {
    pub(super) fn code(&self) -> c_int {
        match self {
            Self::Interrupted => SQLITE_INTERRUPT,
            Self::OutOfMemory => SQLITE_NOMEM,
            Self::TooBig => SQLITE_TOOBIG,
            Self::Other(_) => SQLITE_ERROR,
        }
    }

    /// `None` where SQLite's own words for the code are the ones that hosts expect.
    pub(super) fn message(&self, function: &str) -> Option<String> {
        match self {
            Self::Interrupted | Self::OutOfMemory => None,
            Self::TooBig => Some(format!("{function}: string or blob too big")),
            Self::Other(error) => Some(format!("{function}: {error}")),
        }
    }
}

/// Runs the body of a callback. A panic must not unwind into C, so it becomes a failure.
#[inline(always)]
pub(super) fn guarded<T>(body: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(anyhow!("internal error: {}", text.unwrap_or("a panic")).into())
    })
}

/// Runs a destructor, which has no way to report a failure.
pub(super) fn quietly(body: impl FnOnce()) {
    let _ = catch_unwind(AssertUnwindSafe(body));
}
