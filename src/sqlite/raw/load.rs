//! Loading the extension into a connection. A load adds all of the functions, or else adds none and gives a message.

use std::ffi::{c_char, c_int, c_void};

use anyhow::anyhow;
use sqlite_loadable::{SQLITE_ERROR, SQLITE_OKAY};

use super::api::{Api, claim_slot};
use super::failure::{Failure, guarded};
use super::host::Host;
use super::registry::Registry;

/// SQLite 3.31.0 is the first version in which functions and tables can be flagged as innocuous.
const OLDEST_SQLITE: c_int = 3_031_000;

/// Runs `register` on the connection `db`, and returns SQLite's result code.
///
/// # Safety
/// The first three arguments are those of an entry point, as `sqlite3_segsub_init` describes them.
pub(in crate::sqlite) unsafe fn load(
    db: *mut c_void,
    error: *mut *mut c_char,
    api: *const c_void,
    register: fn(&mut Registry) -> Result<(), Failure>,
) -> c_int {
    // Without an `Api` there is no way to allocate a message, so the code is all that the caller gets.
    let Some(api) = Api::of_caller(api) else { return SQLITE_ERROR };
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
            // SQLite unmaps a library that fails to load, and a function left registered would then crash its caller.
            // So if a function cannot be removed, the load reports success and keeps those that were added.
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
