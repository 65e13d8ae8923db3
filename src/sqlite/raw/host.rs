//! The connection that a callback runs on: its limits, and whether it wants a long call to stop.

use std::cell::Cell;
use std::ffi::{CStr, c_int};
use std::marker::PhantomData;
use std::ptr::null_mut;

use sqlite_loadable::ext::{sqlite3, sqlite3_api_routines, sqlite3_stmt};

use super::api::{Api, SQLITE_INTERRUPT, sqlite};

const SQLITE_LIMIT_LENGTH: c_int = 0;
const SQLITE_ROW: c_int = 100;

/// The budget asks about once a millisecond. Running the probe that often would slow the call by a tenth.
const ASKS_PER_PROBE: u32 = 4;

/// A query of a few thousand instructions and no rows.
///
/// `sqlite3_is_interrupted` needs SQLite 3.41 and runs no progress handler, but a query on the same connection sees
/// both. This one has no table, function or recursion for an authorizer to object to.
const PROBE: &CStr = c"WITH segsub_probe(n) AS (VALUES (1), (2), (3), (4), (5), (6), (7), (8), (9)) \
    SELECT 1 FROM segsub_probe a, segsub_probe b, segsub_probe c WHERE a.n + b.n + c.n < 0";

/// A statement that is held open on its one row.
///
/// SQLite forgets an interrupt when a statement is prepared or started while no other is running. That is so when its
/// planner evaluates a call to estimate a row count (STAT4), and each probe would erase what it came to look for.
const ANCHOR: &CStr = c"SELECT 1";

/// The first version with `sqlite3_is_interrupted`.
const FIRST_WITH_IS_INTERRUPTED: c_int = 3_041_000;

/// The first version with `sqlite3_vtab_in`.
const FIRST_WITH_LISTS: c_int = 3_038_000;

/// The connection of the callback that is running, which ends after `'a`.
#[derive(Clone, Copy)]
pub(in crate::sqlite) struct Host<'a> {
    pub(super) api: Api,
    pub(super) db: *mut sqlite3,
    callback: PhantomData<&'a ()>,
}

impl<'a> Host<'a> {
    /// # Safety
    /// `db` is a connection of the SQLite behind `api`, which is ours to use for as long as the result lasts.
    #[inline]
    pub(super) unsafe fn new(api: Api, db: *mut sqlite3) -> Self {
        Self { api, db, callback: PhantomData }
    }

    /// The most bytes in a string or BLOB.
    pub fn max_length(self) -> usize {
        // SAFETY: the connection is live, and a negative value only reads the limit.
        unsafe { sqlite!(self.api, limit(self.db, SQLITE_LIMIT_LENGTH, -1)) as usize }
    }

    /// As `sqlite3_libversion_number` gives it.
    pub fn version(self) -> c_int {
        self.api.version()
    }

    /// Whether SQLite tells a virtual table which terms are `IN` lists, and can hand it such a list whole.
    pub fn has_lists(self) -> bool {
        self.version() >= FIRST_WITH_LISTS
    }

    #[inline]
    pub fn watch(self) -> InterruptWatch<'a> {
        let (probe, anchor) = (Cell::new(null_mut()), Cell::new(null_mut()));
        InterruptWatch { host: self, asks: Cell::new(0), probe, anchor, denied: Cell::new(false) }
    }

    /// Whether `sqlite3_interrupt` has been called, where SQLite can tell that without running a statement.
    fn has_interrupt_flag(self) -> bool {
        // The bindings end with 3.40, and this is the first field that 3.41 added.
        const FIELD: usize = std::mem::offset_of!(sqlite3_api_routines, value_encoding) + size_of::<usize>();
        type IsInterrupted = Option<unsafe extern "C" fn(*mut sqlite3) -> c_int>;
        // SAFETY: the table of such a version has the field, and the connection is live.
        self.version() >= FIRST_WITH_IS_INTERRUPTED
            && unsafe { self.api.0.byte_add(FIELD).cast::<IsInterrupted>().read().is_some_and(|ask| ask(self.db) != 0) }
    }
}

/// Tells a long call whether the connection has been interrupted, or its progress handler wants a stop.
pub(in crate::sqlite) struct InterruptWatch<'a> {
    host: Host<'a>,
    asks: Cell<u32>,
    /// Kept for the whole call, since SQLite counts the instructions up to a progress handler by statement.
    probe: Cell<*mut sqlite3_stmt>,
    anchor: Cell<*mut sqlite3_stmt>,
    denied: Cell<bool>,
}

impl InterruptWatch<'_> {
    pub fn is_interrupted(&self) -> bool {
        self.asks.set(self.asks.get().wrapping_add(1));
        self.host.has_interrupt_flag()
            || self.asks.get().is_multiple_of(ASKS_PER_PROBE) && self.run_probe() & 0xFF == SQLITE_INTERRUPT
    }

    fn run_probe(&self) -> c_int {
        let Host { api, db, .. } = self.host;
        // SAFETY: the connection is live, SQLite allows a function to run queries on it, and the statements are ours.
        unsafe {
            let prepare = |sql: &CStr, statement: &Cell<_>| {
                sqlite!(api, prepare_v2(db, sql.as_ptr(), -1, statement.as_ptr(), null_mut()))
            };
            if self.denied.get() {
                // The tokenizer still looks for an interrupt, even in a blank.
                return prepare(c" ", &Cell::new(null_mut()));
            }
            if self.probe.get().is_null() {
                let mut code = prepare(ANCHOR, &self.anchor);
                if !self.anchor.get().is_null() {
                    code = sqlite!(api, step(self.anchor.get()));
                }
                if code == SQLITE_ROW {
                    code = prepare(PROBE, &self.probe);
                }
                if self.probe.get().is_null() {
                    self.denied.set(true);
                    return code;
                }
            }
            let code = sqlite!(api, step(self.probe.get()));
            sqlite!(api, reset(self.probe.get()));
            code
        }
    }
}

impl Drop for InterruptWatch<'_> {
    #[inline]
    fn drop(&mut self) {
        if !self.anchor.get().is_null() {
            // SAFETY: the statements are ours, and are not used again. To finalize a null one does nothing.
            unsafe {
                sqlite!(self.host.api, finalize(self.probe.get()));
                sqlite!(self.host.api, finalize(self.anchor.get()));
            }
        }
    }
}
