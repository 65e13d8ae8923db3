//! Stands in for the `sqlite3ext-sys` of crates.io, whose build script needs libclang and compiles a SQLite that is
//! never used. It holds only what `sqlite-loadable` and segsub name; the `regenerate` script writes `bindings.rs`.

#![no_std]
#![allow(non_camel_case_types, non_snake_case, clippy::all)]

use core::ffi;

// The API table mentions these only in functions that are never called, so any type of the right size will do.
type __va_list_tag = ffi::c_void;
type sqlite3_backup = ffi::c_void;
type sqlite3_blob = ffi::c_void;
type sqlite3_callback = *const ffi::c_void;
type sqlite3_file = ffi::c_void;
type sqlite3_mutex = ffi::c_void;
type sqlite3_str = ffi::c_void;
type sqlite3_vfs = ffi::c_void;

include!("bindings.rs");
