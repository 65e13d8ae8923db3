//! An API table of our own, filled by the linker, for a SQLite that hands us none.
//!
//! A SQLite built with `SQLITE_OMIT_LOAD_EXTENSION`, as is usual on phones and in browsers, has no API table. Its
//! functions are still ordinary symbols, so the static library names those that it calls. The compiler checks each
//! declaration below against the type of the table's field.
//!
//! Each name must exist in the user's SQLite. The `vtab_in` functions came with 3.38, which is therefore the oldest that
//! links. The two that end in `16` are absent under `SQLITE_OMIT_UTF16`, and `bindings/c/segsub.h` then supplies them.

use std::ffi::{c_char, c_int, c_uchar, c_uint, c_void};

use sqlite_loadable::ext::{
    sqlite3, sqlite3_api_routines, sqlite3_context, sqlite3_index_info, sqlite3_module, sqlite3_stmt, sqlite3_value,
};

type Db = *mut sqlite3;
type Statement = *mut sqlite3_stmt;
type Context = *mut sqlite3_context;
type Value = *mut sqlite3_value;
type Text = *const c_char;
type Destructor = Option<unsafe extern "C" fn(*mut c_void)>;
type Callback = Option<unsafe extern "C" fn(Context, c_int, *mut Value)>;
type Comparison = Option<unsafe extern "C" fn(*mut c_void, c_int, *const c_void, c_int, *const c_void) -> c_int>;
type Finalizer = Option<unsafe extern "C" fn(Context)>;

#[repr(C)]
struct Table {
    routines: sqlite3_api_routines,
    /// The field that SQLite 3.41 added, which `Host` reads if the version is that or later. It stays empty, because
    /// naming the function would stop the library from linking with 3.38 to 3.40. `InterruptWatch` does without.
    is_interrupted: Option<unsafe extern "C" fn(Db) -> c_int>,
}

// SAFETY: the table holds only the addresses of functions, and never changes.
unsafe impl Sync for Table {}

/// The table of the SQLite that the program was linked with. The functions that we never call are null.
pub(super) fn table() -> *const sqlite3_api_routines {
    (&raw const TABLE).cast()
}

/// Declares each function under its name in C, which starts with `sqlite3_`, and puts it in `TABLE`.
macro_rules! linked {
    ($(fn $name:ident $parameters:tt $(-> $result:ty)?;)*) => {
        unsafe extern "C" {
            $(
                #[link_name = concat!("sqlite3_", stringify!($name))]
                pub(in crate::sqlite::raw) fn $name $parameters $(-> $result)?;
            )*
        }

        static TABLE: Table = Table {
            // SAFETY: every field is a pointer or an optional function, for which zero means none.
            routines: sqlite3_api_routines { $($name: Some($name),)* ..unsafe { std::mem::zeroed() } },
            is_interrupted: None,
        };
    };
}

linked! {
    fn bind_blob64(_: Statement, _: c_int, _: *const c_void, _: u64, _: Destructor) -> c_int;
    fn bind_double(_: Statement, _: c_int, _: f64) -> c_int;
    fn bind_int64(_: Statement, _: c_int, _: i64) -> c_int;
    fn bind_null(_: Statement, _: c_int) -> c_int;
    fn bind_text64(_: Statement, _: c_int, _: Text, _: u64, _: Destructor, _: c_uchar) -> c_int;
    fn bind_value(_: Statement, _: c_int, _: *const sqlite3_value) -> c_int;
    fn changes(_: Db) -> c_int;
    fn clear_bindings(_: Statement) -> c_int;
    fn column_int64(_: Statement, _: c_int) -> i64;
    fn column_value(_: Statement, _: c_int) -> Value;
    fn context_db_handle(_: Context) -> Db;
    fn create_collation_v2(_: Db, _: Text, _: c_int, _: *mut c_void, _: Comparison, _: Destructor) -> c_int;
    fn create_function_v2(
        _: Db, _: Text, _: c_int, _: c_int, _: *mut c_void, _: Callback, _: Callback, _: Finalizer, _: Destructor
    ) -> c_int;
    fn create_module_v2(_: Db, _: Text, _: *const sqlite3_module, _: *mut c_void, _: Destructor) -> c_int;
    fn declare_vtab(_: Db, _: Text) -> c_int;
    fn errmsg(_: Db) -> Text;
    fn extended_errcode(_: Db) -> c_int;
    fn finalize(_: Statement) -> c_int;
    fn free(_: *mut c_void);
    fn get_autocommit(_: Db) -> c_int;
    fn get_auxdata(_: Context, _: c_int) -> *mut c_void;
    fn last_insert_rowid(_: Db) -> i64;
    fn libversion_number() -> c_int;
    fn limit(_: Db, _: c_int, _: c_int) -> c_int;
    fn mprintf(_: Text, ...) -> *mut c_char;
    fn prepare_v2(_: Db, _: Text, _: c_int, _: *mut Statement, _: *mut Text) -> c_int;
    fn prepare_v3(_: Db, _: Text, _: c_int, _: c_uint, _: *mut Statement, _: *mut Text) -> c_int;
    fn randomness(_: c_int, _: *mut c_void);
    fn reset(_: Statement) -> c_int;
    fn result_blob64(_: Context, _: *const c_void, _: u64, _: Destructor);
    fn result_double(_: Context, _: f64);
    fn result_error(_: Context, _: Text, _: c_int);
    fn result_error_code(_: Context, _: c_int);
    fn result_error_nomem(_: Context);
    fn result_int64(_: Context, _: i64);
    fn result_null(_: Context);
    fn result_text64(_: Context, _: Text, _: u64, _: Destructor, _: c_uchar);
    fn result_value(_: Context, _: Value);
    fn set_auxdata(_: Context, _: c_int, _: *mut c_void, _: Destructor);
    fn set_last_insert_rowid(_: Db, _: i64);
    fn step(_: Statement) -> c_int;
    fn stmt_status(_: Statement, _: c_int, _: c_int) -> c_int;
    fn table_column_metadata(
        _: Db, _: Text, _: Text, _: Text, _: *mut Text, _: *mut Text, _: *mut c_int, _: *mut c_int, _: *mut c_int
    ) -> c_int;
    fn user_data(_: Context) -> *mut c_void;
    fn value_blob(_: Value) -> *const c_void;
    fn value_bytes(_: Value) -> c_int;
    fn value_bytes16(_: Value) -> c_int;
    fn value_double(_: Value) -> f64;
    fn value_dup(_: *const sqlite3_value) -> Value;
    fn value_free(_: Value);
    fn value_int64(_: Value) -> i64;
    fn value_nochange(_: Value) -> c_int;
    fn value_text(_: Value) -> *const c_uchar;
    fn value_text16(_: Value) -> *const c_void;
    fn value_type(_: Value) -> c_int;
    fn vtab_collation(_: *mut sqlite3_index_info, _: c_int) -> Text;
    fn vtab_config(_: Db, _: c_int, ...) -> c_int;
    fn vtab_in(_: *mut sqlite3_index_info, _: c_int, _: c_int) -> c_int;
    fn vtab_in_first(_: Value, _: *mut Value) -> c_int;
    fn vtab_in_next(_: Value, _: *mut Value) -> c_int;
    fn vtab_nochange(_: Context) -> c_int;
    fn vtab_on_conflict(_: Db) -> c_int;
}
