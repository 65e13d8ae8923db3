//! The connection that a callback runs on: its limits, and whether it wants a long call to stop.

use std::cell::Cell;
use std::ffi::{CStr, c_int};
use std::marker::PhantomData;
use std::ptr::null_mut;

use sqlite_loadable::ext::{sqlite3, sqlite3_stmt};

use super::{Api, SQLITE_INTERRUPT};
use crate::algo::{Budget, WORK_LIMIT};
use crate::text::{Options, Strays};

const SQLITE_LIMIT_LENGTH: c_int = 0;

/// The budget asks about once a millisecond. Running the probe that often would slow the call by a tenth.
const ASKS_PER_PROBE: u32 = 4;

/// A query of a few thousand instructions and no rows.
///
/// `sqlite3_is_interrupted` needs SQLite 3.41 and runs no progress handler, but a query on the same connection sees
/// both. This one has no table, function or recursion for an authorizer to object to.
const PROBE: &CStr = c"WITH segsub_probe(n) AS (VALUES (1), (2), (3), (4), (5), (6), (7), (8), (9)) \
    SELECT 1 FROM segsub_probe a, segsub_probe b, segsub_probe c WHERE a.n + b.n + c.n < 0";

/// The connection of the callback that is running, which ends after `'a`.
#[derive(Clone, Copy)]
pub(in crate::sqlite) struct Host<'a> {
    pub(super) api: Api,
    pub(super) db: *mut sqlite3,
    callback: PhantomData<&'a ()>,
}

impl Host<'_> {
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

    /// How this SQLite's `substr` counts stray bytes. It makes no promise about them, and changed in 3.54.
    pub fn strays(self) -> Strays {
        // SAFETY: it takes no arguments, and every version has it.
        if unsafe { sqlite!(self.api, libversion_number()) } >= 3_054_000 { Strays::Joined } else { Strays::Apart }
    }

    /// Runs `work` on what `spent` leaves of the work limit, stops it when the connection is interrupted, and adds its
    /// steps to `spent`.
    #[inline]
    pub fn metered<T>(self, options: Options, spent: &mut u64, work: impl FnOnce(&mut Budget) -> T) -> T {
        let watch = Watch { host: self, asks: Cell::new(0), probe: Cell::new(null_mut()), denied: Cell::new(false) };
        let interrupted = || watch.is_interrupted();
        let limit = if options.unlimited() { u64::MAX } else { WORK_LIMIT.saturating_sub(*spent) };
        let mut budget = Budget::with_limit(limit).interrupt_when(&interrupted);
        let done = work(&mut budget);
        *spent = spent.saturating_add(budget.spent());
        done
    }
}

struct Watch<'a> {
    host: Host<'a>,
    asks: Cell<u32>,
    /// Kept for the whole call, since SQLite counts the instructions up to a progress handler by statement.
    probe: Cell<*mut sqlite3_stmt>,
    denied: Cell<bool>,
}

impl Watch<'_> {
    fn is_interrupted(&self) -> bool {
        self.asks.set(self.asks.get().wrapping_add(1));
        if !self.asks.get().is_multiple_of(ASKS_PER_PROBE) {
            return false;
        }
        let Host { api, db, .. } = self.host;
        // SAFETY: the connection is live, SQLite allows a function to run queries on it, and the statement is ours.
        let code = unsafe {
            if self.probe.get().is_null() {
                // If the probe cannot be had, the tokenizer still looks for an interrupt, even in a blank.
                let sql = if self.denied.get() { c" " } else { PROBE };
                let code = sqlite!(api, prepare_v2(db, sql.as_ptr(), -1, self.probe.as_ptr(), null_mut()));
                if self.probe.get().is_null() {
                    self.denied.set(true);
                    return code & 0xFF == SQLITE_INTERRUPT;
                }
            }
            let code = sqlite!(api, step(self.probe.get()));
            sqlite!(api, reset(self.probe.get()));
            code
        };
        code & 0xFF == SQLITE_INTERRUPT
    }
}

impl Drop for Watch<'_> {
    #[inline]
    fn drop(&mut self) {
        if !self.probe.get().is_null() {
            // SAFETY: the statement is ours, and is not used again.
            unsafe { sqlite!(self.host.api, finalize(self.probe.get())) };
        }
    }
}
