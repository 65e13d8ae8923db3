//! What cannot be seen or caused through SQL alone: panics, allocations, and hosts that are not at hand.

mod allocations;
mod panics;

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicPtr, Ordering};

use rusqlite::{Connection, ffi};
use sqlite_loadable::ext::sqlite3_api_routines;

use super::entry::register;
use super::raw::{Failure, Registry, load};

type Register = fn(&mut Registry) -> Result<(), Failure>;

/// The API table of the bundled SQLite, which only an entry point gets to see.
fn api() -> *const sqlite3_api_routines {
    static API: AtomicPtr<ffi::sqlite3_api_routines> = AtomicPtr::new(null_mut());
    extern "C" fn note(_: *mut ffi::sqlite3, _: *mut *mut c_char, api: *const ffi::sqlite3_api_routines) -> c_int {
        API.store(api.cast_mut(), Ordering::SeqCst);
        0
    }
    // SAFETY: `note` is an entry point.
    unsafe { ffi::sqlite3_auto_extension(Some(note)) };
    Connection::open_in_memory().unwrap();
    API.load(Ordering::SeqCst).cast()
}

fn load_into(db: &Connection, api: *const sqlite3_api_routines, register: Register) -> Result<(), String> {
    let mut error = null_mut();
    // SAFETY: these are an entry point's arguments, and a message is a C string from SQLite's allocator.
    unsafe {
        if load(db.handle().cast(), &raw mut error, api.cast(), register) == 0 {
            return Ok(());
        }
        let message = CStr::from_ptr(error).to_str().unwrap().to_owned();
        ffi::sqlite3_free(error.cast());
        Err(message)
    }
}

fn connect(register: Register) -> Connection {
    let db = Connection::open_in_memory().unwrap();
    load_into(&db, api(), register).unwrap();
    db
}

fn number(db: &Connection, sql: &str) -> rusqlite::Result<i64> {
    db.query_row(sql, [], |row| row.get(0))
}

#[test]
fn an_old_sqlite_is_refused_with_both_versions() {
    extern "C" fn old_version() -> c_int {
        3_030_001
    }
    // SAFETY: the bundled SQLite is newer than the bindings, so its table has every field.
    let old = sqlite3_api_routines { libversion_number: Some(old_version), ..unsafe { *api() } };
    let refusal = load_into(&Connection::open_in_memory().unwrap(), &raw const old, register).unwrap_err();
    assert_eq!(refusal, "segsub: needs SQLite 3.31.0 or later, but this is 3.30.1");
}

#[test]
fn only_the_static_library_loads_without_an_api_table() {
    let db = Connection::open_in_memory().unwrap();
    // SAFETY: this is what a SQLite built without extension loading passes to an automatic extension.
    let code = unsafe { load(db.handle().cast(), null_mut(), null::<c_void>(), register) };
    let outcome = (code, number(&db, "SELECT min_segments('a_b', 'ab')").ok());
    assert_eq!(outcome, if cfg!(feature = "static") { (ffi::SQLITE_OK, Some(2)) } else { (ffi::SQLITE_ERROR, None) });
}

#[test]
fn a_second_load_while_a_statement_runs_leaves_the_functions_working() {
    let db = connect(register);
    let mut statement = db.prepare("SELECT min_segments(excerpt, 'ab') FROM seg_matches('ab a_b', 'ab', 2)").unwrap();
    let mut rows = statement.query([]).unwrap();
    for expected in [1, 2] {
        assert_eq!(rows.next().unwrap().unwrap().get(0), Ok(expected));
        load_into(&db, api(), register).unwrap();
    }
}

#[test]
fn the_sides_of_an_or_may_bring_their_own_arguments() {
    let side = |text: &str| format!("(arg_text = '{text}' AND arg_pat = 'ab' AND arg_f = 1)");
    let count = |a, b| number(&connect(register), &format!("SELECT count(*) FROM seg_matches WHERE {a} OR {b}"));
    assert_eq!(count(side("abab"), side("ab ab ab")), Ok(5));
    assert_eq!(count(side("abab"), side("abab").replace("= 1", "= 1 AND ordinal = 2")), Ok(2));
}
