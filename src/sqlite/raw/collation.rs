//! A collation that orders text as BINARY does, and that keeps a trace of its use.

use std::cell::Cell;
use std::ffi::{CStr, c_int, c_void};
use std::hash::BuildHasher;
use std::ptr::null_mut;

use foldhash::quality::FixedState;

use super::api::{c_slice, sqlite};
use super::failure::Failure;
use super::host::Host;
use super::registry::{Added, Registry};
use super::values::SQLITE_UTF8;

/// What the collation has compared on this thread since the last call of [`Comparisons::take`].
#[derive(Clone, Copy)]
pub(in crate::sqlite) struct Comparisons {
    pub any: bool,
    /// The hashes of the first two texts that differed.
    pub unequal: Option<[u64; 2]>,
}

const NONE: Comparisons = Comparisons { any: false, unequal: None };

thread_local! {
    static SEEN: Cell<Comparisons> = const { Cell::new(NONE) };
}

impl Comparisons {
    pub fn take() -> Self {
        SEEN.replace(NONE)
    }

    pub fn hash(text: &[u8]) -> u64 {
        FixedState::default().hash_one(text)
    }
}

impl Registry<'_> {
    pub fn traced_collation(&mut self, name: &CStr) -> Result<(), Failure> {
        if self.is_reload {
            return Ok(());
        }
        let Host { api, db, .. } = self.host;
        // SAFETY: the connection is live, and SQLite copies the name.
        let code = unsafe {
            sqlite!(api, create_collation_v2(db, name.as_ptr(), SQLITE_UTF8.into(), null_mut(), Some(compare), None))
        };
        self.record(code, name, Added::Collation)
    }
}

unsafe extern "C" fn compare(_: *mut c_void, a_len: c_int, a: *const c_void, b_len: c_int, b: *const c_void) -> c_int {
    // SAFETY: SQLite passes two strings with their lengths.
    let [a, b]: [&[u8]; 2] = unsafe { [c_slice(a.cast(), a_len), c_slice(b.cast(), b_len)] };
    let order = a.cmp(b);
    let unequal = SEEN.get().unequal.or_else(|| order.is_ne().then(|| [a, b].map(Comparisons::hash)));
    SEEN.set(Comparisons { any: true, unequal });
    order as c_int
}
