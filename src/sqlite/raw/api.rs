//! The API table: the struct of function pointers that SQLite hands to an extension, through which we make every call.
//!
//! A process may hold several copies of SQLite, each with its own table. A scalar function's callback is not told which
//! copy called it, so each table is kept in a numbered *slot*, and each slot has its own set of callbacks.

#[cfg(feature = "static")]
pub(super) mod linked;

use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

use anyhow::anyhow;
use sqlite_loadable::ext::sqlite3_api_routines;

/// Calls a function of an [`Api`]. The table of an older SQLite is shorter than our struct, so this reads the one field
/// and makes no reference to the whole.
macro_rules! sqlite {
    ($api:expr, $function:ident($($argument:expr),*)) => {{
        // This fails to compile if the function is missing from the list in `api/linked.rs`.
        #[cfg(feature = "static")]
        let _ = $crate::sqlite::raw::api::linked::$function;
        (&raw const (*$api.0).$function).read().expect(concat!("this SQLite lacks sqlite3_", stringify!($function)))(
            $($argument),*
        )
    }};
}
pub(super) use sqlite;

pub(super) const SQLITE_BUSY: c_int = 5;
pub(super) const SQLITE_NOMEM: c_int = 7;
pub(super) const SQLITE_INTERRUPT: c_int = 9;
pub(super) const SQLITE_TOOBIG: c_int = 18;

/// The functions of one copy of SQLite, version 3.31 or later.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Api(pub *const sqlite3_api_routines);

impl Api {
    /// The functions of the SQLite that passed `table` to an entry point.
    ///
    /// A SQLite that was built without extension loading passes null. Only the static library can reach that one.
    pub fn of_caller(table: *const c_void) -> Option<Self> {
        #[cfg(feature = "static")]
        let table = if table.is_null() { linked::table().cast() } else { table };
        (!table.is_null()).then_some(Self(table.cast()))
    }

    pub fn version(self) -> c_int {
        // SAFETY: it takes no arguments, and every version has it.
        unsafe { sqlite!(self, libversion_number()) }
    }

    /// A copy of `message` for SQLite to free, or null if memory ran out.
    pub fn copy_message(self, message: &str) -> *mut c_char {
        let message = CString::new(message.replace('\0', "\\0")).unwrap_or_default();
        // SAFETY: the format is ours, and takes the one C string that follows it.
        unsafe { sqlite!(self, mprintf(c"%s".as_ptr(), message.as_ptr())) }
    }
}

/// How many copies of SQLite in one process can use one copy of this library. Python's `sqlite3` and `apsw` are two.
pub(super) const SLOTS: usize = 4;

/// The API table of each copy. A slot is filled once, and never changes.
static APIS: [AtomicPtr<sqlite3_api_routines>; SLOTS] = [const { AtomicPtr::new(null_mut()) }; SLOTS];

#[inline]
pub(super) fn api_in_slot(slot: usize) -> Api {
    Api(APIS[slot].load(Ordering::Acquire))
}

/// The slot that holds `api`, or the first free one.
pub(super) fn claim_slot(api: Api) -> anyhow::Result<usize> {
    claim_among(&APIS, api)
}

fn claim_among(slots: &[AtomicPtr<sqlite3_api_routines>], api: Api) -> anyhow::Result<usize> {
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

/// A C array, which may be null when it is empty.
///
/// # Safety
/// If `len` is positive, `start` points to that many items, which last for `'a`.
#[inline]
pub(super) unsafe fn c_slice<'a, T>(start: *const T, len: c_int) -> &'a [T] {
    // SAFETY: the caller's promise.
    if len > 0 { unsafe { std::slice::from_raw_parts(start, len as usize) } } else { &[] }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_copy_of_sqlite_keeps_its_slot_and_one_too_many_is_told_what_to_do() {
        let slots = [const { AtomicPtr::new(null_mut()) }; 2];
        let claim =
            |address| claim_among(&slots, Api(std::ptr::without_provenance(address))).map_err(|it| it.to_string());
        assert_eq!([claim(8), claim(16), claim(8), claim(16)], [Ok(0), Ok(1), Ok(0), Ok(1)]);
        assert!(claim(24).unwrap_err().ends_with("load a copy of the file"));
    }
}
