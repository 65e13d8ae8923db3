//! The functions and tables that one load has added to a connection.

use std::ffi::{CStr, CString, c_int};
use std::ptr::{null, null_mut};

use anyhow::anyhow;
use sqlite_loadable::{FunctionFlags, SQLITE_OKAY};

use super::api::{SQLITE_BUSY, SQLITE_NOMEM, sqlite};
use super::failure::Failure;
use super::host::Host;

/// What a name has been added as.
#[derive(Clone, Copy)]
pub(super) enum Added {
    /// A function of so many arguments.
    Function(c_int),
    Module,
    Collation,
}

/// Adds functions to a connection, and remembers which.
pub(in crate::sqlite) struct Registry<'a> {
    pub(super) host: Host<'a>,
    pub(super) slot: usize,
    added: Vec<(CString, Added)>,
    /// The very first function was there already, and a running statement has kept it in place.
    pub(super) is_reload: bool,
}

impl<'a> Registry<'a> {
    pub(super) fn new(host: Host<'a>, slot: usize) -> Self {
        Self { host, slot, added: Vec::new(), is_reload: false }
    }

    /// Takes note of how adding a function went.
    pub(super) fn record(&mut self, code: c_int, name: &CStr, kind: Added) -> Result<(), Failure> {
        match code & 0xFF {
            SQLITE_OKAY => self.added.push((name.to_owned(), kind)),
            // No function can be replaced while a statement runs, as in a second `SELECT load_extension(...)`.
            SQLITE_BUSY => self.is_reload |= self.added.is_empty(),
            SQLITE_NOMEM => return Err(Failure::OutOfMemory),
            _ => return Err(anyhow!("could not add {} (SQLite error {code})", name.to_string_lossy()).into()),
        }
        Ok(())
    }

    /// Takes back all that was added, and returns whether that worked.
    pub(super) fn undo(&self) -> bool {
        let (Host { api, db, .. }, utf8) = (self.host, FunctionFlags::UTF8.bits());
        let remove = |(name, kind): &(CString, Added)| {
            let name = name.as_ptr();
            // SAFETY: the connection is live, and null callbacks remove a function, a module or a collation.
            unsafe {
                match *kind {
                    Added::Function(n) => {
                        sqlite!(api, create_function_v2(db, name, n, utf8, null_mut(), None, None, None, None))
                    }
                    Added::Module => sqlite!(api, create_module_v2(db, name, null(), null_mut(), None)),
                    Added::Collation => sqlite!(api, create_collation_v2(db, name, utf8, null_mut(), None, None)),
                }
            }
        };
        self.added.iter().map(remove).filter(|&code| code != SQLITE_OKAY).count() == 0
    }
}
