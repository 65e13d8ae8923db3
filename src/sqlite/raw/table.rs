//! The callbacks of a table-valued function, which SQLite sees as an eponymous virtual table.

use std::cell::Cell;
use std::ffi::{CString, c_char, c_int, c_void};

use anyhow::anyhow;
use sqlite_loadable::ext::{
    sqlite3, sqlite3_context, sqlite3_index_info, sqlite3_module, sqlite3_value, sqlite3_vtab, sqlite3_vtab_cursor,
};
use sqlite_loadable::table::{ConstraintOperator, operator};
use sqlite_loadable::{SQLITE_CONSTRAINT, SQLITE_OKAY};

use super::{Api, Argument, Host, Output, Registry, SQLITE_NOMEM, c_slice, guarded, quietly};
use crate::sqlite::failure::Failure;
use crate::sqlite::tables::{Constraint, Cursor, Plan, Rows, first_argument_column, plan};

const SQLITE_VTAB_INNOCUOUS: c_int = 2;

#[repr(C)]
struct Table<R> {
    /// SQLite writes to this part, so no reference covers it.
    base: sqlite3_vtab,
    api: Api,
    db: *mut sqlite3,
    /// The last cursor to close. A correlated subquery opens one for each outer row, and can use what it decoded.
    spare: Cell<Option<Box<Cursor<R>>>>,
}

#[repr(C)]
struct Scan<R> {
    base: sqlite3_vtab_cursor,
    cursor: Box<Cursor<R>>,
}

impl Registry<'_> {
    pub fn table<R: Rows>(&mut self) -> Result<(), Failure> {
        if self.is_reload {
            return Ok(());
        }
        let module: &'static sqlite3_module = const {
            &sqlite3_module {
                iVersion: 1,
                xConnect: Some(connect::<R>),
                xBestIndex: Some(best_index::<R>),
                xDisconnect: Some(disconnect::<R>),
                xOpen: Some(open::<R>),
                xClose: Some(close::<R>),
                xFilter: Some(filter::<R>),
                xNext: Some(next::<R>),
                xEof: Some(eof::<R>),
                xColumn: Some(column::<R>),
                xRowid: Some(rowid::<R>),
                // SAFETY: the other fields are optional callbacks, for which zero is none.
                ..unsafe { std::mem::zeroed() }
            }
        };
        let Host { api, db, .. } = self.host;
        let name = CString::new(R::SIGNATURE.name).map_err(anyhow::Error::from)?;
        // SAFETY: the connection is live, SQLite copies the name, and the module and the API table outlast it.
        let code = unsafe { sqlite!(api, create_module_v2(db, name.as_ptr(), module, api.0.cast_mut().cast(), None)) };
        self.record(code, &name, None)
    }
}

/// Runs the body of a callback on a table, and leaves any message where SQLite looks for it.
///
/// # Safety
/// `table` came from `connect::<R>`, and SQLite is calling one of its methods.
unsafe fn method<R: Rows>(table: *mut sqlite3_vtab, body: impl FnOnce(Host) -> Result<c_int, Failure>) -> c_int {
    // SAFETY: the caller's promise. An earlier message came from SQLite's allocator, or is null.
    unsafe {
        let own = table.cast::<Table<R>>();
        let host = Host::new((*own).api, (*own).db);
        guarded(|| body(host)).unwrap_or_else(|failure| {
            if let Some(message) = failure.message(R::SIGNATURE.name) {
                sqlite!(host.api, free((*table).zErrMsg.cast()));
                (*table).zErrMsg = host.api.copy_message(&message);
            }
            failure.code()
        })
    }
}

/// # Safety
/// `scan` came from `open::<R>`, and SQLite is calling one of its methods, which it does one at a time.
unsafe fn cursor_of<'a, R>(scan: *mut sqlite3_vtab_cursor) -> &'a mut Cursor<R> {
    // SAFETY: the caller's promise.
    unsafe { &mut (*scan.cast::<Scan<R>>()).cursor }
}

unsafe extern "C" fn connect<R: Rows>(
    db: *mut sqlite3,
    api: *mut c_void,
    _count: c_int,
    _words: *const *const c_char,
    table: *mut *mut sqlite3_vtab,
    error: *mut *mut c_char,
) -> c_int {
    let api = Api(api.cast());
    let connected = guarded(|| {
        let schema = CString::new(R::schema()).map_err(anyhow::Error::from)?;
        // SAFETY: these are the calls that xConnect is to make, and `table` is the place for its result.
        unsafe {
            match sqlite!(api, declare_vtab(db, schema.as_ptr())) {
                SQLITE_OKAY => sqlite!(api, vtab_config(db, SQLITE_VTAB_INNOCUOUS)),
                SQLITE_NOMEM => return Err(Failure::OutOfMemory),
                code => return Err(anyhow!("could not declare the columns (SQLite error {code})").into()),
            };
            *table = Box::into_raw(Box::new(Table::<R> { base: std::mem::zeroed(), api, db, spare: Cell::new(None) }))
                .cast();
        }
        Ok(())
    });
    let Err(failure) = connected else { return SQLITE_OKAY };
    if let Some(message) = failure.message(R::SIGNATURE.name) {
        // SAFETY: SQLite gave us this place for a message, which it frees.
        unsafe { *error = api.copy_message(&message) };
    }
    failure.code()
}

unsafe extern "C" fn disconnect<R: Rows>(table: *mut sqlite3_vtab) -> c_int {
    // SAFETY: this is the box that `connect` gave away. A message that SQLite has not taken is ours to free.
    let table = unsafe {
        let table = Box::from_raw(table.cast::<Table<R>>());
        sqlite!(table.api, free(table.base.zErrMsg.cast()));
        table
    };
    quietly(move || drop(table));
    SQLITE_OKAY
}

unsafe extern "C" fn best_index<R: Rows>(table: *mut sqlite3_vtab, info: *mut sqlite3_index_info) -> c_int {
    // SAFETY: SQLite passes its table, and a request whose arrays have the lengths it gives. Fields are reached one by
    // one, since the struct grows from version to version.
    unsafe {
        method::<R>(table, |_| {
            let offered = c_slice((*info).aConstraint, (*info).nConstraint).iter().enumerate();
            let constraints = offered.filter(|(_, term)| operator(term.op) == Some(ConstraintOperator::EQ)).filter_map(
                |(index, term)| {
                    Some(Constraint { index, column: term.iColumn.try_into().ok()?, usable: term.usable != 0 })
                },
            );
            let Some(Plan { terms, cost, rows }) = plan(&R::SIGNATURE, first_argument_column::<R>(), constraints)
            else {
                return Ok(SQLITE_CONSTRAINT);
            };
            // A bit for each parameter that `filter` will get.
            let mut given: c_int = 0;
            for (param, term) in terms.into_iter().enumerate() {
                let Some(term) = term else { continue };
                given |= 1 << param;
                let usage = (*info).aConstraintUsage.add(term);
                ((*usage).argvIndex, (*usage).omit) = (given.count_ones() as c_int, 1);
            }
            ((*info).idxNum, (*info).estimatedCost, (*info).estimatedRows) = (given, cost, rows);
            // Rows come in the order of `ordinal` and of the position after it.
            let order = c_slice((*info).aOrderBy, (*info).nOrderBy);
            (*info).orderByConsumed = matches!(order, [only] if only.desc == 0 && matches!(only.iColumn, 0 | 1)).into();
            Ok(SQLITE_OKAY)
        })
    }
}

unsafe extern "C" fn open<R: Rows>(table: *mut sqlite3_vtab, scan: *mut *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: SQLite passes its table and a place for the result, whose base it fills in.
    unsafe {
        method::<R>(table, |_| {
            let cursor = (*table.cast::<Table<R>>()).spare.take().unwrap_or_default();
            *scan = Box::into_raw(Box::new(Scan { base: std::mem::zeroed(), cursor })).cast();
            Ok(SQLITE_OKAY)
        })
    }
}

unsafe extern "C" fn close<R: Rows>(scan: *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: this is the box that `open` gave away, and its table outlasts it.
    let (scan, spare) = unsafe {
        let scan = Box::from_raw(scan.cast::<Scan<R>>());
        let spare = &(*scan.base.pVtab.cast::<Table<R>>()).spare;
        (scan, spare)
    };
    quietly(move || spare.set(Some(scan.cursor).filter(|cursor| cursor.is_small())));
    SQLITE_OKAY
}

unsafe extern "C" fn filter<R: Rows>(
    scan: *mut sqlite3_vtab_cursor,
    given: c_int,
    _plan: *const c_char,
    count: c_int,
    values: *mut *mut sqlite3_value,
) -> c_int {
    // SAFETY: SQLite passes its cursor, and `count` protected values that last until this returns.
    unsafe {
        method::<R>((*scan).pVtab, |host| {
            let mut values = c_slice(values, count).iter().map(|&value| Argument::new(host.api, value));
            let arguments = std::array::from_fn(|param| if given & 1 << param == 0 { None } else { values.next() });
            cursor_of::<R>(scan).start(host, arguments).map(|()| SQLITE_OKAY)
        })
    }
}

unsafe extern "C" fn next<R: Rows>(scan: *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: SQLite passes its cursor.
    unsafe { method::<R>((*scan).pVtab, |host| cursor_of::<R>(scan).advance(host).map(|()| SQLITE_OKAY)) }
}

/// This has no way to report an error. It only reads a field, so it cannot panic.
unsafe extern "C" fn eof<R: Rows>(scan: *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: SQLite passes its cursor.
    unsafe { cursor_of::<R>(scan).is_done().into() }
}

unsafe extern "C" fn rowid<R: Rows>(scan: *mut sqlite3_vtab_cursor, rowid: *mut i64) -> c_int {
    // SAFETY: SQLite passes its cursor and a place for the result.
    unsafe {
        method::<R>((*scan).pVtab, |_| {
            *rowid = cursor_of::<R>(scan).rowid();
            Ok(SQLITE_OKAY)
        })
    }
}

unsafe extern "C" fn column<R: Rows>(
    scan: *mut sqlite3_vtab_cursor,
    context: *mut sqlite3_context,
    column: c_int,
) -> c_int {
    // SAFETY: SQLite passes its cursor, and a context that lasts until this returns.
    unsafe {
        method::<R>((*scan).pVtab, |host| {
            let output = Output::new(host.api, context);
            cursor_of::<R>(scan).column(host, column as usize, output).map(|()| SQLITE_OKAY)
        })
    }
}
