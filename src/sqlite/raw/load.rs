//! The entry points, and the copies of SQLite that have come through them.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::rc::Rc;
use std::sync::atomic::{AtomicPtr, Ordering};

use anyhow::anyhow;
use sqlite_loadable::ext::sqlite3_api_routines;
use sqlite_loadable::{FunctionFlags, SQLITE_ERROR, SQLITE_OKAY};

use super::{Api, Host, SQLITE_BUSY, SQLITE_NOMEM, guarded};
use crate::algo;
use crate::sqlite::failure::Failure;
use crate::sqlite::site::Sites;

/// The first version with innocuous functions and tables.
const OLDEST_SQLITE: c_int = 3_031_000;

/// How many copies of SQLite in one process can use one copy of this library. Python's `sqlite3` and `apsw` are two.
pub(super) const SLOTS: usize = 4;

/// The API table of each copy. A slot is filled once, and never changes.
static APIS: [AtomicPtr<sqlite3_api_routines>; SLOTS] = [const { AtomicPtr::new(null_mut()) }; SLOTS];

#[inline]
pub(super) fn api_in_slot(slot: usize) -> Api {
    Api(APIS[slot].load(Ordering::Acquire))
}

/// The slot that holds `api`, or the first free one.
pub(super) fn claim_slot(slots: &[AtomicPtr<sqlite3_api_routines>], api: Api) -> anyhow::Result<usize> {
    let api = api.0.cast_mut();
    let claim = |slot: &AtomicPtr<_>| match slot.compare_exchange(null_mut(), api, Ordering::AcqRel, Ordering::Acquire)
    {
        Ok(_) => true,
        Err(holder) => holder == api,
    };
    slots.iter().position(claim).ok_or_else(|| {
        anyhow!("{} other copies of SQLite in this process use this library; load a copy of the file", slots.len())
    })
}

/// Adds functions to a connection, and remembers which.
pub(in crate::sqlite) struct Registry<'a> {
    pub(super) host: Host<'a>,
    pub(super) slot: usize,
    pub(super) sites: Rc<Sites>,
    /// Each name, with its number of arguments unless it is a table.
    added: Vec<(CString, Option<c_int>)>,
    /// The very first function was there already, and a running statement has kept it in place.
    pub(super) is_reload: bool,
}

impl Registry<'_> {
    /// Takes note of how adding a function went.
    pub(super) fn record(&mut self, code: c_int, name: &CStr, count: Option<c_int>) -> Result<(), Failure> {
        match code & 0xFF {
            SQLITE_OKAY => self.added.push((name.to_owned(), count)),
            // No function can be replaced while a statement runs, as in a second `SELECT load_extension(...)`.
            SQLITE_BUSY => self.is_reload |= self.added.is_empty(),
            SQLITE_NOMEM => return Err(Failure::OutOfMemory),
            _ => return Err(anyhow!("could not add {} (SQLite error {code})", name.to_string_lossy()).into()),
        }
        Ok(())
    }

    /// Takes back all that was added, and returns whether that worked.
    fn undo(&self) -> bool {
        let (Host { api, db, .. }, utf8) = (self.host, FunctionFlags::UTF8.bits());
        let remove = |(name, count): &(CString, Option<c_int>)| {
            let name = name.as_ptr();
            // SAFETY: the connection is live, and null callbacks remove a function or a module.
            unsafe {
                match *count {
                    Some(n) => sqlite!(api, create_function_v2(db, name, n, utf8, null_mut(), None, None, None, None)),
                    None => sqlite!(api, create_module_v2(db, name, null(), null_mut(), None)),
                }
            }
        };
        self.added.iter().map(remove).filter(|&code| code != SQLITE_OKAY).count() == 0
    }
}

/// # Safety
/// The first three arguments are those that SQLite passes to an entry point.
pub(super) unsafe fn load(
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
        // SAFETY: every version has this function, and `mprintf` for the message.
        let version = unsafe { sqlite!(api, libversion_number()) };
        if version < OLDEST_SQLITE {
            return Err(
                anyhow!("needs SQLite {} or later, but this is {}", dotted(OLDEST_SQLITE), dotted(version)).into()
            );
        }
        algo::check_simd_setting().map_err(anyhow::Error::msg)?;
        // SAFETY: the connection is ours until the entry point returns.
        let host = unsafe { Host::new(api, db.cast()) };
        let slot = claim_slot(&APIS, api)?;
        let mut registry = Registry { host, slot, sites: Rc::default(), added: Vec::new(), is_reload: false };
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

/// The extension's entry point, which adds the SQL functions to the connection `db`.
///
/// To use the functions without a shared object, hand this to `sqlite3_auto_extension`, as the
/// [crate's documentation](crate#in-sqlite) shows.
///
/// # Safety
///
/// Only SQLite may call it, with a connection, a place for an error message, and its table of API routines.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sqlite3_segsub_init(db: *mut c_void, error: *mut *mut c_char, api: *const c_void) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { load(db, error, api, crate::sqlite::register) }
}

/// The name that SQLite tries first, whatever the file is called.
#[unsafe(no_mangle)]
unsafe extern "C" fn sqlite3_extension_init(db: *mut c_void, error: *mut *mut c_char, api: *const c_void) -> c_int {
    // SAFETY: only SQLite calls this, as an entry point.
    unsafe { load(db, error, api, crate::sqlite::register) }
}
