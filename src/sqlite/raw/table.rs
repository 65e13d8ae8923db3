//! The callbacks that read a virtual table. They are all that a table-valued function needs.

use std::ffi::{CStr, CString, c_char, c_int, c_void};

use sqlite_loadable::ext::{
    sqlite3, sqlite3_context, sqlite3_index_info, sqlite3_module, sqlite3_value, sqlite3_vtab, sqlite3_vtab_cursor,
};
use sqlite_loadable::table::{ConstraintOperator, operator};
use sqlite_loadable::{SQLITE_CONSTRAINT, SQLITE_OKAY};

use super::api::{Api, c_slice, sqlite};
use super::failure::{Failure, guarded, quietly};
use super::host::Host;
use super::registry::{Added, Registry};
use super::statement::Connection;
use super::values::{Argument, Output};

const SQLITE_VTAB_INNOCUOUS: c_int = 2;

/// What a connection holds for a table. Its methods are called while its cursors are open, hence `&self`.
pub(in crate::sqlite) trait VirtualTable: 'static {
    type Cursor: Cursor;
    const NAME: &str;

    /// `None` if the table cannot be scanned at this place in the join order.
    fn plan(&self, request: &PlanRequest) -> Option<Plan>;

    fn open(&self) -> Box<Self::Cursor>;

    fn close(&self, cursor: Box<Self::Cursor>);
}

/// A table that is there under the name of its module, which is what SQLite makes a table-valued function from.
pub(in crate::sqlite) trait Eponymous: VirtualTable + Default {
    /// A `CREATE TABLE` statement that gives the columns.
    fn schema() -> String;
}

pub(in crate::sqlite) trait Cursor {
    /// Starts a scan by the plan that has this number and this text, with the values of its terms.
    fn start<'a>(
        &mut self,
        host: Host,
        plan: (c_int, &[u8]),
        values: impl Iterator<Item = Argument<'a>>,
    ) -> Result<(), Failure>;

    fn advance(&mut self, host: Host) -> Result<(), Failure>;

    /// SQLite takes no error from this one, so it must not panic.
    fn is_done(&self) -> bool;

    fn rowid(&mut self, host: Host) -> Result<i64, Failure>;

    fn column(&mut self, host: Host, column: usize, output: Output) -> Result<(), Failure>;
}

/// What the planner offers of a query.
pub(in crate::sqlite) struct PlanRequest {
    pub constraints: Vec<Constraint>,
    /// Each column to sort by, or `None` for the rowid, and whether it is to descend.
    pub order: Vec<(Option<usize>, bool)>,
    /// A bit for each column that the statement names.
    pub columns: u64,
}

impl PlanRequest {
    /// The column to sort by, if the query has one only, and ascending.
    pub fn sort_column(&self) -> Option<usize> {
        if let [(column, false)] = self.order[..] { column } else { None }
    }
}

/// A term such as `column = value`.
pub(in crate::sqlite) struct Constraint {
    /// Its place among all the terms that the planner offers.
    pub index: usize,
    /// `None` for the rowid.
    pub column: Option<usize>,
    pub operator: ConstraintOperator,
    /// False if the value comes from a table that this join order has not reached.
    pub usable: bool,
    /// The name of the collation that the term compares by.
    pub collation: String,
    /// Whether the term is `column IN (...)`. SQLite offers that as an equality, and tells them apart only from 3.38 on.
    pub is_list: bool,
}

impl Constraint {
    /// False under a collation such as NOCASE, where more than one value is equal.
    pub fn is_binary(&self) -> bool {
        self.collation.eq_ignore_ascii_case("BINARY")
    }

    pub fn is_equality_on(&self, column: usize) -> bool {
        self.column == Some(column) && self.operator == ConstraintOperator::EQ
    }
}

#[derive(Default)]
pub(in crate::sqlite) struct Plan {
    /// The number and the text are handed to [`Cursor::start`], and `EXPLAIN QUERY PLAN` shows them.
    pub number: c_int,
    pub text: String,
    /// The index of each term whose value the scan takes.
    pub terms: Vec<usize>,
    /// Those of the terms that only narrow the scan, so that SQLite must still test each row against them.
    pub rechecked: Vec<usize>,
    /// Those of the terms whose `IN` list the scan takes whole, for [`Argument::each_in_list`]. For any other list,
    /// SQLite starts a scan for each value.
    pub lists: Vec<usize>,
    pub is_sorted: bool,
    pub cost: f64,
    pub rows: i64,
}

#[repr(C)]
pub(super) struct Table<T> {
    /// SQLite writes to this part, so no reference covers it.
    base: sqlite3_vtab,
    pub connection: Connection,
    pub own: T,
}

#[repr(C)]
struct Scan<T: VirtualTable> {
    base: sqlite3_vtab_cursor,
    cursor: Box<T::Cursor>,
}

/// A module that only reads, and has no way yet to connect.
pub(super) const fn reading<T: VirtualTable>() -> sqlite3_module {
    sqlite3_module {
        iVersion: 1,
        xBestIndex: Some(best_index::<T>),
        xDisconnect: Some(disconnect::<T>),
        xOpen: Some(open::<T>),
        xClose: Some(close::<T>),
        xFilter: Some(filter::<T>),
        xNext: Some(next::<T>),
        xEof: Some(eof::<T>),
        xColumn: Some(column::<T>),
        xRowid: Some(rowid::<T>),
        // SAFETY: the other fields are optional callbacks, for which zero is none.
        ..unsafe { std::mem::zeroed() }
    }
}

impl Registry<'_> {
    pub fn table<T: Eponymous>(&mut self) -> Result<(), Failure> {
        self.add_module(T::NAME, const { &sqlite3_module { xConnect: Some(connect::<T>), ..reading::<T>() } })
    }

    pub(super) fn add_module(&mut self, name: &str, module: &'static sqlite3_module) -> Result<(), Failure> {
        if self.is_reload {
            return Ok(());
        }
        let Host { api, db, .. } = self.host;
        let name = CString::new(name).map_err(anyhow::Error::from)?;
        // SAFETY: the connection is live, SQLite copies the name, and the module and the API table outlast it.
        let code = unsafe { sqlite!(api, create_module_v2(db, name.as_ptr(), module, api.0.cast_mut().cast(), None)) };
        self.record(code, &name, Added::Module)
    }
}

/// Runs the body of a callback on a table, and leaves any message where SQLite looks for it.
///
/// # Safety
/// `table` came from `attach::<T>`, and SQLite is calling one of its methods.
pub(super) unsafe fn method<T: VirtualTable>(
    table: *mut sqlite3_vtab,
    body: impl FnOnce(Host) -> Result<c_int, Failure>,
) -> c_int {
    // SAFETY: the caller's promise. An earlier message came from SQLite's allocator, or is null.
    unsafe {
        let Connection { api, db } = (*table.cast::<Table<T>>()).connection;
        let host = Host::new(api, db);
        guarded(|| body(host)).unwrap_or_else(|failure| {
            if let Some(message) = failure.message(T::NAME) {
                sqlite!(host.api, free((*table).zErrMsg.cast()));
                (*table).zErrMsg = host.api.copy_message(&message);
            }
            failure.code()
        })
    }
}

/// # Safety
/// `scan` came from `open::<T>`, and SQLite is calling one of its methods, which it does one at a time.
unsafe fn cursor_of<'a, T: VirtualTable>(scan: *mut sqlite3_vtab_cursor) -> &'a mut T::Cursor {
    // SAFETY: the caller's promise.
    unsafe { &mut (*scan.cast::<Scan<T>>()).cursor }
}

impl Connection {
    /// # Safety
    /// SQLite is connecting a table.
    pub(super) unsafe fn declare(self, schema: String) -> Result<(), Failure> {
        let schema = CString::new(schema).map_err(anyhow::Error::from)?;
        // SAFETY: these are the calls that xConnect is to make.
        unsafe {
            self.check(sqlite!(self.api, declare_vtab(self.db, schema.as_ptr())))?;
            self.check(sqlite!(self.api, vtab_config(self.db, SQLITE_VTAB_INNOCUOUS)))
        }
    }
}

/// Hands SQLite the table that `make` gives, or its failure.
///
/// # Safety
/// `table` and `error` are the places that SQLite passed to xConnect or xCreate.
pub(super) unsafe fn attach<T: VirtualTable>(
    connection: Connection,
    table: *mut *mut sqlite3_vtab,
    error: *mut *mut c_char,
    make: impl FnOnce() -> Result<T, Failure>,
) -> c_int {
    // SAFETY: the caller's promise. SQLite frees the message.
    unsafe {
        match guarded(make) {
            Ok(own) => {
                *table = Box::into_raw(Box::new(Table { base: std::mem::zeroed(), connection, own })).cast();
                SQLITE_OKAY
            }
            Err(failure) => {
                if let Some(message) = failure.message(T::NAME) {
                    *error = connection.api.copy_message(&message);
                }
                failure.code()
            }
        }
    }
}

unsafe extern "C" fn connect<T: Eponymous>(
    db: *mut sqlite3,
    api: *mut c_void,
    _count: c_int,
    _words: *const *const c_char,
    table: *mut *mut sqlite3_vtab,
    error: *mut *mut c_char,
) -> c_int {
    let connection = Connection { api: Api(api.cast()), db };
    // SAFETY: this is xConnect.
    unsafe { attach(connection, table, error, || connection.declare(T::schema()).map(|()| T::default())) }
}

pub(super) unsafe extern "C" fn disconnect<T: VirtualTable>(table: *mut sqlite3_vtab) -> c_int {
    // SAFETY: this is the box that `attach` gave away. A message that SQLite has not taken is ours to free.
    let table = unsafe {
        let table = Box::from_raw(table.cast::<Table<T>>());
        sqlite!(table.connection.api, free(table.base.zErrMsg.cast()));
        table
    };
    quietly(move || drop(table));
    SQLITE_OKAY
}

unsafe extern "C" fn best_index<T: VirtualTable>(table: *mut sqlite3_vtab, info: *mut sqlite3_index_info) -> c_int {
    // SAFETY: SQLite passes its table, and a request whose arrays have the lengths it gives. Fields are reached one by
    // one, since the struct grows from version to version.
    unsafe {
        method::<T>(table, |host| {
            let offered = c_slice((*info).aConstraint, (*info).nConstraint).iter().enumerate();
            let constraints = offered.filter_map(|(index, term)| {
                let (column, operator) = (term.iColumn.try_into().ok(), operator(term.op)?);
                let collation = sqlite!(host.api, vtab_collation(info, index as c_int));
                let collation = if collation.is_null() { c"BINARY" } else { CStr::from_ptr(collation) };
                let collation = collation.to_string_lossy().into_owned();
                let is_list = host.has_lists() && sqlite!(host.api, vtab_in(info, index as c_int, -1)) != 0;
                Some(Constraint { index, column, operator, usable: term.usable != 0, collation, is_list })
            });
            let order = c_slice((*info).aOrderBy, (*info).nOrderBy).iter();
            let order = order.map(|key| (key.iColumn.try_into().ok(), key.desc != 0)).collect();
            let request = PlanRequest { constraints: constraints.collect(), order, columns: (*info).colUsed };
            let Some(plan) = (*table.cast::<Table<T>>()).own.plan(&request) else { return Ok(SQLITE_CONSTRAINT) };
            for (place, &term) in (1..).zip(&plan.terms) {
                assert!(term < (*info).nConstraint as usize, "a plan takes only terms that were offered");
                let usage = (*info).aConstraintUsage.add(term);
                ((*usage).argvIndex, (*usage).omit) = (place, (!plan.rechecked.contains(&term)).into());
                if plan.lists.contains(&term) {
                    sqlite!(host.api, vtab_in(info, term as c_int, 1));
                }
            }
            if !plan.text.is_empty() {
                ((*info).idxStr, (*info).needToFreeIdxStr) = (host.api.copy_message(&plan.text), 1);
                if (*info).idxStr.is_null() {
                    return Err(Failure::OutOfMemory);
                }
            }
            ((*info).idxNum, (*info).orderByConsumed) = (plan.number, plan.is_sorted.into());
            ((*info).estimatedCost, (*info).estimatedRows) = (plan.cost, plan.rows);
            Ok(SQLITE_OKAY)
        })
    }
}

unsafe extern "C" fn open<T: VirtualTable>(table: *mut sqlite3_vtab, scan: *mut *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: SQLite passes its table and a place for the result, whose base it fills in.
    unsafe {
        method::<T>(table, |_| {
            let cursor = (*table.cast::<Table<T>>()).own.open();
            *scan = Box::into_raw(Box::new(Scan::<T> { base: std::mem::zeroed(), cursor })).cast();
            Ok(SQLITE_OKAY)
        })
    }
}

unsafe extern "C" fn close<T: VirtualTable>(scan: *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: this is the box that `open` gave away, and its table outlasts it.
    let (scan, table) = unsafe {
        let scan = Box::from_raw(scan.cast::<Scan<T>>());
        let table = &(*scan.base.pVtab.cast::<Table<T>>()).own;
        (scan, table)
    };
    quietly(move || table.close(scan.cursor));
    SQLITE_OKAY
}

unsafe extern "C" fn filter<T: VirtualTable>(
    scan: *mut sqlite3_vtab_cursor,
    plan: c_int,
    plan_text: *const c_char,
    count: c_int,
    values: *mut *mut sqlite3_value,
) -> c_int {
    // SAFETY: SQLite passes its cursor, the plan's text or null, and `count` protected values that last until this returns.
    unsafe {
        method::<T>((*scan).pVtab, |host| {
            let values = c_slice(values, count).iter().map(|&value| Argument::new(host.api, value));
            let text = if plan_text.is_null() { c"" } else { CStr::from_ptr(plan_text) };
            cursor_of::<T>(scan).start(host, (plan, text.to_bytes()), values).map(|()| SQLITE_OKAY)
        })
    }
}

unsafe extern "C" fn next<T: VirtualTable>(scan: *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: SQLite passes its cursor.
    unsafe { method::<T>((*scan).pVtab, |host| cursor_of::<T>(scan).advance(host).map(|()| SQLITE_OKAY)) }
}

unsafe extern "C" fn eof<T: VirtualTable>(scan: *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: SQLite passes its cursor.
    unsafe { cursor_of::<T>(scan).is_done().into() }
}

unsafe extern "C" fn rowid<T: VirtualTable>(scan: *mut sqlite3_vtab_cursor, rowid: *mut i64) -> c_int {
    // SAFETY: SQLite passes its cursor and a place for the result.
    unsafe {
        method::<T>((*scan).pVtab, |host| {
            *rowid = cursor_of::<T>(scan).rowid(host)?;
            Ok(SQLITE_OKAY)
        })
    }
}

unsafe extern "C" fn column<T: VirtualTable>(
    scan: *mut sqlite3_vtab_cursor,
    context: *mut sqlite3_context,
    column: c_int,
) -> c_int {
    // SAFETY: SQLite passes its cursor, and a context that lasts until this returns.
    unsafe {
        method::<T>((*scan).pVtab, |host| {
            let output = Output::new(host.api, context);
            cursor_of::<T>(scan).column(host, column as usize, output).map(|()| SQLITE_OKAY)
        })
    }
}
