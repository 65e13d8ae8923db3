//! Loading into a connection: all of the functions, or none and a message.

use std::ffi::{c_char, c_int, c_void};

use anyhow::anyhow;
use sqlite_loadable::{SQLITE_ERROR, SQLITE_OKAY};

use super::api::{Api, claim_slot};
use super::failure::{Failure, guarded};
use super::host::Host;
use super::registry::Registry;

/// The first version with innocuous functions and tables.
const OLDEST_SQLITE: c_int = 3_031_000;

/// # Safety
/// The first three arguments are those that SQLite passes to an entry point.
pub(in crate::sqlite) unsafe fn load(
    db: *mut c_void,
    error: *mut *mut c_char,
    api: *const c_void,
    register: fn(&mut Registry) -> Result<(), Failure>,
) -> c_int {
    if api.is_null() {
        // This SQLite was built without extension loading, so it cannot even be given a message.
        return SQLITE_ERROR;
    }
    let api = Api(api.cast());
    let loaded = guarded(|| {
        let version = api.version();
        if version < OLDEST_SQLITE {
            return Err(
                anyhow!("needs SQLite {} or later, but this is {}", dotted(OLDEST_SQLITE), dotted(version)).into()
            );
        }
        // SAFETY: the connection is ours until the entry point returns.
        let host = unsafe { Host::new(api, db.cast()) };
        let mut registry = Registry::new(host, claim_slot(api)?);
        match guarded(|| register(&mut registry)) {
            // SQLite unmaps a library that fails to load. If a function cannot be taken back, a part of the library
            // is better than a call into nothing.
            Err(failure) if registry.undo() => Err(failure),
            _ => Ok(()),
        }
    });
    let Err(failure) = loaded else { return SQLITE_OKAY };
    if !error.is_null() {
        let message = failure.message("segsub").unwrap_or_else(|| "segsub: out of memory".to_owned());
        // SAFETY: SQLite gave us this place for a message, which it frees.
        unsafe { *error = api.copy_message(&message) };
    }
    failure.code()
}

fn dotted(version: c_int) -> String {
    format!("{}.{}.{}", version / 1_000_000, version / 1000 % 1000, version % 1000)
}
