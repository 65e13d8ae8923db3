//! The statements that a virtual table runs on its own connection.

use std::ffi::{CStr, CString, c_int, c_uint};
use std::ptr::null_mut;

use sqlite_loadable::ext::{sqlite3, sqlite3_stmt};
use sqlite_loadable::{SQLITE_DONE, SQLITE_ERROR, SQLITE_OKAY, SQLITE_ROW};

use super::api::{Api, SQLITE_INTERRUPT, SQLITE_NOMEM, sqlite};
use super::failure::Failure;
use super::host::Host;
use super::values::{Argument, SQLITE_UTF8, transient};

const SQLITE_PREPARE_PERSISTENT: c_uint = 1;
const SQLITE_PREPARE_NO_VTAB: c_uint = 4;
const SQLITE_STMTSTATUS_REPREPARE: c_int = 5;
const SQLITE_UTF16: u8 = 4;

/// The connection of a virtual table. Only that table and its cursors hold it or its statements, and SQLite drops them
/// before it closes the connection. It calls them with the connection's mutex held.
#[derive(Clone, Copy)]
pub(in crate::sqlite) struct Connection {
    pub(super) api: Api,
    pub(super) db: *mut sqlite3,
}

impl Connection {
    #[inline]
    pub fn host(&self) -> Host<'_> {
        // SAFETY: the connection is live.
        unsafe { Host::new(self.api, self.db) }
    }

    /// The statement cannot reach a virtual table, so no view or trigger leads it back to the one that runs it.
    pub fn prepare(self, sql: &str) -> Result<Statement, Failure> {
        let sql = CString::new(sql).map_err(anyhow::Error::from)?;
        let (flags, mut statement) = (SQLITE_PREPARE_PERSISTENT | SQLITE_PREPARE_NO_VTAB, null_mut());
        // SAFETY: the connection is live, and `sql` is a C string.
        self.check(unsafe {
            sqlite!(self.api, prepare_v3(self.db, sql.as_ptr(), -1, flags, &mut statement, null_mut()))
        })?;
        assert!(!statement.is_null(), "the SQL is not blank");
        Ok(Statement { connection: self, statement })
    }

    /// Whether an ordinary table has this column, and if so, whether that is part of its primary key.
    pub fn is_key(self, schema: &str, table: &str, column: &str) -> Result<Option<bool>, Failure> {
        let name = |name| CString::new(name).map_err(anyhow::Error::from);
        let (schema, table, column, mut is_key) = (name(schema)?, name(table)?, name(column)?, 0);
        let (schema, table, column) = (schema.as_ptr(), table.as_ptr(), column.as_ptr());
        let (text, flag) = (null_mut(), null_mut());
        // SAFETY: the connection is live, the names are C strings, and an output that is not wanted may be null.
        let code = unsafe {
            sqlite!(
                self.api,
                table_column_metadata(self.db, schema, table, column, text, text, flag, &mut is_key, flag)
            )
        };
        if code == SQLITE_ERROR { Ok(None) } else { self.check(code).map(|()| Some(is_key != 0)) }
    }

    /// The name of the collation that a column of an ordinary table is declared with.
    pub fn collation(self, schema: &str, table: &str, column: &str) -> Result<String, Failure> {
        let name = |name| CString::new(name).map_err(anyhow::Error::from);
        let (schema, table, column, mut found) = (name(schema)?, name(table)?, name(column)?, std::ptr::null());
        let (schema, table, column) = (schema.as_ptr(), table.as_ptr(), column.as_ptr());
        let (text, flag) = (null_mut(), null_mut());
        // SAFETY: as in `is_key`. On success the name is a C string, which is copied before the next call.
        unsafe {
            self.check(sqlite!(
                self.api,
                table_column_metadata(self.db, schema, table, column, text, &mut found, flag, flag, flag)
            ))?;
            Ok(CStr::from_ptr(found).to_string_lossy().into_owned())
        }
    }

    pub fn random(self) -> i64 {
        let mut bytes = [0; 8];
        // SAFETY: there is room for so many bytes.
        unsafe { sqlite!(self.api, randomness(bytes.len() as c_int, bytes.as_mut_ptr().cast())) };
        i64::from_le_bytes(bytes)
    }

    /// What `changes()` would give.
    pub fn changes(self) -> i64 {
        // SAFETY: the connection is live.
        unsafe { sqlite!(self.api, changes(self.db)) }.into()
    }

    pub fn is_in_transaction(self) -> bool {
        // SAFETY: the connection is live.
        unsafe { sqlite!(self.api, get_autocommit(self.db)) == 0 }
    }

    pub fn last_insert_rowid(self) -> i64 {
        // SAFETY: the connection is live.
        unsafe { sqlite!(self.api, last_insert_rowid(self.db)) }
    }

    /// Runs `writes`, and leaves `last_insert_rowid()` as it was.
    pub(super) fn keeping_last_rowid<T>(self, writes: impl FnOnce() -> T) -> T {
        let rowid = self.last_insert_rowid();
        let done = writes();
        // SAFETY: the connection is live.
        unsafe { sqlite!(self.api, set_last_insert_rowid(self.db, rowid)) };
        done
    }

    #[inline]
    pub(super) fn check(self, code: c_int) -> Result<(), Failure> {
        if code == SQLITE_OKAY { Ok(()) } else { Err(self.failure(code)) }
    }

    /// The failure of the last call, which returned `code`.
    #[cold]
    fn failure(self, code: c_int) -> Failure {
        match code & 0xFF {
            SQLITE_INTERRUPT => Failure::Interrupted,
            SQLITE_NOMEM => Failure::OutOfMemory,
            // SAFETY: the connection is live, and always has a message, which is copied before the next call.
            _ => unsafe {
                let message = CStr::from_ptr(sqlite!(self.api, errmsg(self.db))).to_string_lossy().into_owned();
                let extended = sqlite!(self.api, extended_errcode(self.db));
                Failure::coded(if extended & 0xFF == code & 0xFF { extended } else { code }, message)
            },
        }
    }
}

/// The value of a parameter.
#[derive(Clone, Copy)]
pub(in crate::sqlite) enum Binding<'a> {
    Null,
    Integer(i64),
    Real(f64),
    Text(&'a [u8]),
    /// What [`Argument::append_marked_utf16`] gives.
    MarkedUtf16(&'a [u8]),
    Blob(&'a [u8]),
    Argument(Argument<'a>),
}

pub(in crate::sqlite) struct Statement {
    connection: Connection,
    statement: *mut sqlite3_stmt,
}

impl Statement {
    /// Goes back to the start, with copies of these values as the first parameters.
    #[inline]
    pub fn start(&mut self, bindings: &[Binding]) -> Result<(), Failure> {
        self.reset();
        let Self { connection, statement } = *self;
        for (number, &binding) in (1..).zip(bindings) {
            // SAFETY: the statement is ours. The bytes are copied at once, and a slice's address is never null.
            connection.check(unsafe {
                match binding {
                    Binding::Null => sqlite!(connection.api, bind_null(statement, number)),
                    Binding::Integer(value) => sqlite!(connection.api, bind_int64(statement, number, value)),
                    Binding::Real(value) => sqlite!(connection.api, bind_double(statement, number, value)),
                    Binding::Text(bytes) | Binding::MarkedUtf16(bytes) => {
                        let (start, len) = (bytes.as_ptr().cast(), bytes.len() as u64);
                        let encoding = if matches!(binding, Binding::Text(_)) { SQLITE_UTF8 } else { SQLITE_UTF16 };
                        sqlite!(connection.api, bind_text64(statement, number, start, len, transient(), encoding))
                    }
                    Binding::Blob(bytes) => {
                        let (start, len) = (bytes.as_ptr().cast(), bytes.len() as u64);
                        sqlite!(connection.api, bind_blob64(statement, number, start, len, transient()))
                    }
                    Binding::Argument(value) => sqlite!(connection.api, bind_value(statement, number, value.value)),
                }
            })?;
        }
        Ok(())
    }

    /// Moves to the next row, and returns whether there is one.
    #[inline]
    pub fn step(&mut self) -> Result<bool, Failure> {
        // SAFETY: the statement is ours.
        match unsafe { sqlite!(self.connection.api, step(self.statement)) } {
            SQLITE_ROW => Ok(true),
            SQLITE_DONE => Ok(false),
            code => Err(self.connection.failure(code)),
        }
    }

    /// A value of the current row, or NULL if there is none.
    #[inline]
    pub fn column(&self, index: usize) -> Argument<'_> {
        let api = self.connection.api;
        // SAFETY: the value lasts until the next step or reset, and the connection's mutex, which is held, protects it.
        unsafe { Argument::new(api, sqlite!(api, column_value(self.statement, index as c_int))) }
    }

    /// The same as an integer, whatever its type.
    #[inline]
    pub fn integer(&self, index: usize) -> i64 {
        // SAFETY: the statement is ours.
        unsafe { sqlite!(self.connection.api, column_int64(self.statement, index as c_int)) }
    }

    /// How often SQLite has had to prepare the statement again, as it does after any change of the schema.
    pub fn times_reprepared(&self) -> c_int {
        // SAFETY: the statement is ours.
        unsafe { sqlite!(self.connection.api, stmt_status(self.statement, SQLITE_STMTSTATUS_REPREPARE, 0)) }
    }

    /// Lets go of the statement's locks.
    #[inline]
    pub fn reset(&mut self) {
        // SAFETY: the statement is ours. The result only repeats that of the last step.
        unsafe { sqlite!(self.connection.api, reset(self.statement)) };
    }

    /// Frees the copies that `start` made.
    pub fn clear_bindings(&mut self) {
        // SAFETY: the statement is ours.
        unsafe { sqlite!(self.connection.api, clear_bindings(self.statement)) };
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        // SAFETY: the statement is ours, and is not used again.
        unsafe { sqlite!(self.connection.api, finalize(self.statement)) };
    }
}
