//! The entry points, and the list of all that they add to a connection.

use std::ffi::{c_char, c_int, c_void};

use super::raw::{Failure, Registry, load};
use super::{comparison, documents, embedding, index, overlap, search, sequences, utility};
use crate::algo;

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    algo::check_simd_setting().map_err(anyhow::Error::msg)?;
    utility::register(registry)?;
    embedding::register(registry)?;
    comparison::register(registry)?;
    overlap::register(registry)?;
    search::register(registry)?;
    documents::register(registry)?;
    sequences::register(registry)?;
    index::register(registry)
}

/// The extension's entry point, which adds the SQL functions to the connection `db`.
///
/// To use the functions without a shared object, hand this to `sqlite3_auto_extension`, as the
/// [crate's documentation](crate#in-sqlite) shows. With the feature `static`, a program may also call it directly, with
/// a null `api`.
///
/// # Safety
///
/// `db` is an open connection that no other thread is using. `error` is null, or a place for a message, which the
/// caller frees with `sqlite3_free`. `api` is the table of API routines that the connection's SQLite hands to an
/// extension, or null if that SQLite is the one that the program was linked with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sqlite3_segsub_init(db: *mut c_void, error: *mut *mut c_char, api: *const c_void) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { load(db, error, api, register) }
}

/// The entry point that SQLite tries first in a shared object, whatever the file is called. Other extensions define
/// the same name, so a static library that had it could not be linked beside them.
#[cfg(not(feature = "static"))]
#[unsafe(no_mangle)]
unsafe extern "C" fn sqlite3_extension_init(db: *mut c_void, error: *mut *mut c_char, api: *const c_void) -> c_int {
    // SAFETY: only SQLite calls this, as an entry point.
    unsafe { load(db, error, api, register) }
}
