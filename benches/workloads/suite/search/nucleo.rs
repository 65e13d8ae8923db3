//! nucleo as a search box uses it, with several terms, smart case and accents ignored, as an SQL function.
//!
//! It is registered through the raw interface with its query compiled, so that it pays for no wrapper.
//! SQLite asks for a matching row's score twice, for `WHERE` and for `ORDER BY`. Like `seg_score`, it works it out once.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::slice;

use anyhow::{Result, ensure};
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};
use rusqlite::{Connection, ffi};

struct Search {
    pattern: Pattern,
    matcher: Matcher,
    decoded: Vec<char>,
    /// The latest row that matched, and its score until that has been asked for again.
    matched: Vec<u8>,
    known: Option<c_int>,
}

/// Adds or replaces `nucleo_score(text, ignored)`, which scores against `query`, with 0 for no match.
///
/// # Safety
/// The function must be given only valid UTF-8: it is spared the cost of checking it.
pub unsafe fn register(db: &Connection, query: &str) -> Result<()> {
    let pattern = Pattern::new(query, CaseMatching::Smart, Normalization::Smart, AtomKind::Fuzzy);
    let search = Box::new(Search {
        pattern,
        matcher: Matcher::new(Config::DEFAULT.match_paths()),
        decoded: Vec::new(),
        matched: Vec::new(),
        known: None,
    });
    let (name, data) = (c"nucleo_score".as_ptr(), Box::into_raw(search).cast());
    // SAFETY: the connection is open, the name is a C string, and SQLite hands the box to `release` once.
    let code = unsafe {
        ffi::sqlite3_create_function_v2(
            db.handle(),
            name,
            2,
            ffi::SQLITE_UTF8,
            data,
            Some(score),
            None,
            None,
            Some(release),
        )
    };
    ensure!(code == ffi::SQLITE_OK, "cannot register nucleo: SQLite error {code}");
    Ok(())
}

unsafe extern "C" fn score(context: *mut ffi::sqlite3_context, _: c_int, args: *mut *mut ffi::sqlite3_value) {
    // SAFETY: the context and the first value are live, the user data is the box from `register`, and its caller
    // promised UTF-8, which a NULL is not.
    unsafe {
        let Search { pattern, matcher, decoded, matched, known } = &mut *ffi::sqlite3_user_data(context).cast();
        let bytes = slice::from_raw_parts(ffi::sqlite3_value_text(*args), ffi::sqlite3_value_bytes(*args) as usize);
        if let Some(score) = known.take().filter(|_| matched == bytes) {
            return ffi::sqlite3_result_int(context, score);
        }
        let score = pattern.score(Utf32Str::new(str::from_utf8_unchecked(bytes), decoded), matcher);
        *known = score.map(|score| score as c_int + 1);
        if known.is_some() {
            bytes.clone_into(matched);
        }
        ffi::sqlite3_result_int(context, known.unwrap_or(0));
    }
}

unsafe extern "C" fn release(search: *mut c_void) {
    // SAFETY: this is the box that `register` gave away.
    drop(unsafe { Box::from_raw(search.cast::<Search>()) });
}
