//! Every call into SQLite and every raw pointer, behind a safe interface.
//!
//! The types, flags and operators are `sqlite-loadable`'s. Its callbacks and accessors are not used: they reach SQLite
//! through one global, which a second copy of SQLite in the process overwrites; they let a panic cross into C; they
//! pass error text to `sqlite3_mprintf` as the format; they lose result codes; and they mishandle empty BLOBs, NUL and
//! invalid UTF-8.
//!
//! SQLite lets one thread at a time use a connection, and nothing but the API tables is shared between connections.
//! So `Rc` and `Cell` are enough, though the thread may change from one call to the next.

/// Calls a function of an [`Api`]. The table of an older host is shorter than the struct, so this reads the one field
/// and makes no reference to the whole.
macro_rules! sqlite {
    ($api:expr, $function:ident($($argument:expr),*)) => {
        (&raw const (*$api.0).$function).read().expect(concat!("this SQLite lacks sqlite3_", stringify!($function)))(
            $($argument),*
        )
    };
}

mod host;
mod load;
mod scalar;
mod table;
#[cfg(test)]
mod tests;
mod values;

use std::ffi::{CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::anyhow;
use sqlite_loadable::SQLITE_ERROR;
use sqlite_loadable::ext::sqlite3_api_routines;

use super::failure::Failure;
pub(super) use host::Host;
pub(super) use load::Registry;
pub use load::sqlite3_segsub_init;
pub(super) use scalar::{Call, Function};
pub(super) use values::{Argument, Datum, Output};

const SQLITE_BUSY: c_int = 5;
const SQLITE_NOMEM: c_int = 7;
const SQLITE_INTERRUPT: c_int = 9;
const SQLITE_TOOBIG: c_int = 18;

/// The functions of one copy of SQLite, version 3.31 or later.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Api(*const sqlite3_api_routines);

impl Api {
    /// A copy of `message` for SQLite to free, or null if memory ran out.
    fn copy_message(self, message: &str) -> *mut c_char {
        let message = CString::new(message.replace('\0', "\\0")).unwrap_or_default();
        // SAFETY: the format is ours, and takes the one C string that follows it.
        unsafe { sqlite!(self, mprintf(c"%s".as_ptr(), message.as_ptr())) }
    }
}

/// Runs the body of a callback. A panic must not unwind into C, so it becomes a failure.
#[inline(always)]
fn guarded<T>(body: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(anyhow!("internal error: {}", text.unwrap_or("a panic")).into())
    })
}

/// Runs a destructor, which has no way to report a failure.
fn quietly(body: impl FnOnce()) {
    let _ = catch_unwind(AssertUnwindSafe(body));
}

impl Failure {
    fn code(&self) -> c_int {
        match self {
            Self::Interrupted => SQLITE_INTERRUPT,
            Self::OutOfMemory => SQLITE_NOMEM,
            Self::TooBig => SQLITE_TOOBIG,
            Self::Other(_) => SQLITE_ERROR,
        }
    }

    /// `None` where SQLite's own words for the code are the ones that hosts expect.
    fn message(&self, function: &str) -> Option<String> {
        match self {
            Self::Interrupted | Self::OutOfMemory => None,
            Self::TooBig => Some(format!("{function}: string or blob too big")),
            Self::Other(error) => Some(format!("{function}: {error}")),
        }
    }
}

/// A C array, which may be null when it is empty.
///
/// # Safety
/// If `len` is positive, `start` points to that many items, which last for `'a`.
#[inline]
unsafe fn c_slice<'a, T>(start: *const T, len: c_int) -> &'a [T] {
    // SAFETY: the caller's promise.
    if len > 0 { unsafe { std::slice::from_raw_parts(start, len as usize) } } else { &[] }
}
