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
    /// Any other result code, with a message as that of `Other`.
    Coded(Box<(c_int, String)>),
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
    pub fn coded(code: c_int, message: String) -> Self {
        Self::Coded(Box::new((code, message)))
    }

    pub fn code(&self) -> c_int {
        match self {
            Self::Interrupted => SQLITE_INTERRUPT,
            Self::OutOfMemory => SQLITE_NOMEM,
            Self::TooBig => SQLITE_TOOBIG,
            Self::Coded(coded) => coded.0,
            Self::Other(_) => SQLITE_ERROR,
        }
    }

    /// `None` where SQLite's own words for the code are the ones that hosts expect.
    pub fn cause(&self) -> Option<String> {
        match self {
            Self::Interrupted | Self::OutOfMemory => None,
            Self::TooBig => Some("string or blob too big".to_owned()),
            Self::Coded(coded) => Some(coded.1.clone()),
            Self::Other(error) => Some(error.to_string()),
        }
    }

    pub(super) fn message(&self, function: &str) -> Option<String> {
        self.cause().map(|cause| format!("{function}: {cause}"))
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
