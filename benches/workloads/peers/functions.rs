//! The no-op, nucleo and frizbee as SQL functions.
//!
//! They are registered through the raw interface, as the extension's own are, so that none pays for a wrapper.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_int, c_void};
use std::hint::black_box;
use std::{ptr, slice, str};

use anyhow::{Result, ensure};
use nucleo_matcher::Utf32Str;
use nucleo_matcher::pattern::{Atom, AtomKind, CaseMatching, Normalization};
use rusqlite::Connection;
use rusqlite::ffi::{self, sqlite3_context, sqlite3_value};

type Function = unsafe extern "C" fn(*mut sqlite3_context, c_int, *mut *mut sqlite3_value);

/// Adds `noop(text, pattern, f)`, `nucleo(text, needle)` and `frizbee(text, needle)`.
///
/// # Safety
/// The matchers must be given only valid UTF-8: they are spared the cost of checking it.
pub unsafe fn register(db: &Connection) -> Result<()> {
    let functions: [(&CStr, c_int, Function); 3] =
        [(c"noop", 3, noop), (c"nucleo", 2, matches::<Nucleo>), (c"frizbee", 2, matches::<frizbee::Matcher>)];
    let flags = ffi::SQLITE_UTF8 | ffi::SQLITE_DETERMINISTIC | ffi::SQLITE_INNOCUOUS;
    for (name, arity, function) in functions {
        let (name, data, function) = (name.as_ptr(), ptr::null_mut(), Some(function));
        // SAFETY: the connection is open, the name is a C string, and there is no user data to outlive.
        let code = unsafe {
            ffi::sqlite3_create_function_v2(db.handle(), name, arity, flags, data, function, None, None, None)
        };
        ensure!(code == ffi::SQLITE_OK, "cannot register a peer function: SQLite error {code}");
    }
    Ok(())
}

/// Reads its first argument, the only one that varies, and returns 0: the floor for a filter.
unsafe extern "C" fn noop(context: *mut sqlite3_context, _: c_int, args: *mut *mut sqlite3_value) {
    // SAFETY: SQLite passes a live context and at least one live value.
    unsafe {
        black_box(text(*args));
        ffi::sqlite3_result_int(context, 0);
    }
}

/// A case-sensitive fuzzy matcher with its needle compiled.
trait Fuzzy {
    fn compile(needle: &str) -> Self;
    fn is_match(&mut self, haystack: &str) -> bool;
}

struct Nucleo {
    atom: Atom,
    matcher: nucleo_matcher::Matcher,
    decoded: Vec<char>,
}

impl Fuzzy for Nucleo {
    fn compile(needle: &str) -> Self {
        Self {
            atom: Atom::new(needle, CaseMatching::Respect, Normalization::Never, AtomKind::Fuzzy, false),
            matcher: nucleo_matcher::Matcher::new(nucleo_matcher::Config::DEFAULT.match_paths()),
            decoded: Vec::new(),
        }
    }

    fn is_match(&mut self, haystack: &str) -> bool {
        self.atom.score(Utf32Str::new(haystack, &mut self.decoded), &mut self.matcher).is_some()
    }
}

impl Fuzzy for frizbee::Matcher {
    fn compile(needle: &str) -> Self {
        Self::new(needle, &frizbee::Config { casing: frizbee::CaseMatching::Respect, ..Default::default() })
    }

    fn is_match(&mut self, haystack: &str) -> bool {
        self.match_one(haystack, 0).is_some()
    }
}

/// Keeps the matcher with the needle argument, so that it is compiled once for the statement.
unsafe extern "C" fn matches<M: Fuzzy>(context: *mut sqlite3_context, _: c_int, args: *mut *mut sqlite3_value) {
    // SAFETY: SQLite passes a live context and two live values, which `register`'s caller promised are UTF-8. The
    // auxiliary data of this call site is only ever a boxed `M`, and is not used after it is handed over.
    unsafe {
        let haystack = str::from_utf8_unchecked(text(*args));
        let found = if let Some(matcher) = ffi::sqlite3_get_auxdata(context, 1).cast::<M>().as_mut() {
            matcher.is_match(haystack)
        } else {
            let mut matcher = Box::new(M::compile(str::from_utf8_unchecked(text(*args.add(1)))));
            let found = matcher.is_match(haystack);
            ffi::sqlite3_set_auxdata(context, 1, Box::into_raw(matcher).cast(), Some(drop_boxed::<M>));
            found
        };
        ffi::sqlite3_result_int(context, found.into());
    }
}

unsafe extern "C" fn drop_boxed<M>(matcher: *mut c_void) {
    // SAFETY: SQLite gives back, once, the pointer that `matches` took from a box.
    drop(unsafe { Box::from_raw(matcher.cast::<M>()) });
}

/// # Safety
/// `value` is an argument of the running call, and the result is not kept past it.
unsafe fn text<'a>(value: *mut sqlite3_value) -> &'a [u8] {
    // SAFETY: the caller's promise; a pointer that is not null has the length that SQLite reports after it.
    unsafe {
        let start = ffi::sqlite3_value_text(value);
        if start.is_null() { &[] } else { slice::from_raw_parts(start, ffi::sqlite3_value_bytes(value) as usize) }
    }
}
