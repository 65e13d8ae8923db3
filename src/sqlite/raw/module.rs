//! The further callbacks of a virtual table that is created by name, keeps its data in shadow tables, and takes writes.

use std::ffi::{CStr, c_char, c_int, c_void};

use anyhow::anyhow;
use smallvec::SmallVec;
use sqlite_loadable::SQLITE_OKAY;
use sqlite_loadable::ext::{sqlite3, sqlite3_module, sqlite3_value, sqlite3_vtab};

use super::api::{Api, c_slice, sqlite};
use super::failure::Failure;
use super::registry::Registry;
use super::statement::Connection;
use super::table::{Table, VirtualTable, attach, disconnect, method, reading};
use super::values::Argument;

const SQLITE_VTAB_CONSTRAINT_SUPPORT: c_int = 1;
const SQLITE_REPLACE: c_int = 5;

/// One row's part in an `INSERT`, `UPDATE` or `DELETE`.
pub(in crate::sqlite) struct Write<'a> {
    /// NULL for an insertion.
    pub old_rowid: Argument<'a>,
    /// The new rowid, and then each column. Empty for a deletion.
    pub new: &'a [Argument<'a>],
    /// Whether a row that has the new rowid is to give way.
    pub replaces: bool,
}

/// Whatever these methods insert, `last_insert_rowid()` shows only the user's own rows.
pub(in crate::sqlite) trait Module: VirtualTable + Sized {
    /// What follows the table's name and an underscore in the name of each shadow table.
    const SHADOWS: &[&str];

    /// The table, and a `CREATE TABLE` with its columns. If this fails, the table cannot even be dropped.
    fn connect(connection: Connection, schema: &str, name: &str, arguments: &[&str])
    -> Result<(Self, String), Failure>;
    fn create(&self) -> Result<(), Failure>;
    fn rename(&self, name: &str) -> Result<(), Failure>;
    fn destroy(&self) -> Result<(), Failure>;

    /// Comes before the first write of each transaction but the one that created the table.
    fn begin(&self);
    /// Returns the rowid of a new row. A constraint may fail only before anything has been written.
    fn write(&self, write: Write) -> Result<Option<i64>, Failure>;
    /// The last chance to write before a commit. It comes again if the commit has to be tried again.
    fn before_commit(&self) -> Result<(), Failure>;
}

impl Registry<'_> {
    pub fn module<M: Module>(&mut self) -> Result<(), Failure> {
        let module = const {
            &sqlite3_module {
                iVersion: 3,
                xCreate: Some(connect::<M, true>),
                xConnect: Some(connect::<M, false>),
                xDestroy: Some(destroy::<M>),
                xUpdate: Some(update::<M>),
                xBegin: Some(begin::<M>),
                xSync: Some(sync::<M>),
                xRename: Some(rename::<M>),
                xShadowName: Some(shadow_name::<M>),
                ..reading::<M>()
            }
        };
        self.add_module(M::NAME, module)
    }
}

/// # Safety
/// `table` came from `connect::<M>`, and SQLite is calling one of its methods.
unsafe fn writing<M: Module>(
    table: *mut sqlite3_vtab,
    body: impl FnOnce(&M, Connection) -> Result<(), Failure>,
) -> c_int {
    let own = table.cast::<Table<M>>();
    // SAFETY: the caller's promise.
    unsafe {
        let connection = (*own).connection;
        method::<M>(table, |_| connection.keeping_last_rowid(|| body(&(*own).own, connection)).map(|()| SQLITE_OKAY))
    }
}

/// # Safety
/// `word` is a C string that lasts for `'a`.
unsafe fn text<'a>(word: *const c_char) -> Result<&'a str, Failure> {
    // SAFETY: the caller's promise.
    Ok(unsafe { CStr::from_ptr(word) }.to_str().map_err(|_| anyhow!("a name is not valid UTF-8"))?)
}

unsafe extern "C" fn connect<M: Module, const IS_NEW: bool>(
    db: *mut sqlite3,
    api: *mut c_void,
    count: c_int,
    words: *const *const c_char,
    table: *mut *mut sqlite3_vtab,
    error: *mut *mut c_char,
) -> c_int {
    let connection = Connection { api: Api(api.cast()), db };
    // SAFETY: this is xConnect or xCreate. SQLite passes `count` C strings: the names of the module, the schema and the
    // table, and then the arguments.
    unsafe {
        attach(connection, table, error, || {
            let words = c_slice(words, count).iter().map(|&word| text(word)).collect::<Result<Vec<_>, _>>()?;
            let (module, schema) = M::connect(connection, words[1], words[2], &words[3..])?;
            connection.declare(schema)?;
            connection.check(sqlite!(connection.api, vtab_config(db, SQLITE_VTAB_CONSTRAINT_SUPPORT, 1 as c_int)))?;
            if IS_NEW {
                connection.keeping_last_rowid(|| module.create())?;
            }
            Ok(module)
        })
    }
}

unsafe extern "C" fn destroy<M: Module>(table: *mut sqlite3_vtab) -> c_int {
    // SAFETY: SQLite passes its table, and uses it again only if this fails.
    unsafe {
        match writing::<M>(table, |module, _| module.destroy()) {
            SQLITE_OKAY => disconnect::<M>(table),
            code => code,
        }
    }
}

unsafe extern "C" fn rename<M: Module>(table: *mut sqlite3_vtab, name: *const c_char) -> c_int {
    // SAFETY: SQLite passes its table and a C string.
    unsafe { writing::<M>(table, |module, _| module.rename(text(name)?)) }
}

unsafe extern "C" fn shadow_name<M: Module>(suffix: *const c_char) -> c_int {
    // SAFETY: SQLite passes a C string.
    let suffix = unsafe { CStr::from_ptr(suffix) }.to_bytes();
    M::SHADOWS.iter().any(|shadow| suffix.eq_ignore_ascii_case(shadow.as_bytes())).into()
}

unsafe extern "C" fn begin<M: Module>(table: *mut sqlite3_vtab) -> c_int {
    // SAFETY: SQLite passes its table.
    unsafe {
        writing::<M>(table, |module, _| {
            module.begin();
            Ok(())
        })
    }
}

unsafe extern "C" fn update<M: Module>(
    table: *mut sqlite3_vtab,
    count: c_int,
    values: *mut *mut sqlite3_value,
    rowid: *mut i64,
) -> c_int {
    /// Enough for the two rowids and the columns to stay on the stack.
    const USUAL_COUNT: usize = 24;
    // SAFETY: SQLite passes its table, at least one protected value, and a place for what is to become the last
    // inserted rowid. This is where the conflict mode may be asked for.
    unsafe {
        writing::<M>(table, |module, connection| {
            let values = c_slice(values, count).iter().map(|&value| Argument::new(connection.api, value));
            let values: SmallVec<[_; USUAL_COUNT]> = values.collect();
            let replaces = sqlite!(connection.api, vtab_on_conflict(connection.db)) == SQLITE_REPLACE;
            let last = connection.last_insert_rowid();
            *rowid = module.write(Write { old_rowid: values[0], new: &values[1..], replaces })?.unwrap_or(last);
            Ok(())
        })
    }
}

unsafe extern "C" fn sync<M: Module>(table: *mut sqlite3_vtab) -> c_int {
    // SAFETY: SQLite passes its table.
    unsafe { writing::<M>(table, |module, _| module.before_commit()) }
}
