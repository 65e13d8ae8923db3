//! All that a connection holds for one index, and the place where [`crate::index`] is kept, for both forms.

use std::cell::{Cell, RefCell};
use std::ffi::c_int;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::definition::Definition;
use super::errors::explain;
use super::numbers::Numbers;
use super::root::{ROOT_PAGE, blob};
use super::row_table::RowTable;
use super::rows::Rows;
use super::shadow::{Shadows, Sql};
use super::source::Source;
use crate::algo::Budget;
use crate::index::{
    Candidates, Change, Error, LONG_LOG, MOST_COLUMNS, Result, Root, Row, Snapshot, Stamps, Store, Visit, VisitRow,
};
use crate::sqlite::raw::Binding::{Blob, Integer};
use crate::sqlite::raw::{Argument, Datum, Failure, Statement};

pub(super) const BAD_LOG: Error = Error::Damaged("the log is malformed");

/// A query gives numbers in memory to the pending keys of a source. Once those are over [`LONG_LOG`], and over one in
/// this many of the indexed ones, a full scan is quicker than looking each up, and needs less memory.
const PENDING_SHARE: i64 = 16;

pub(super) struct Storage {
    pub definition: Definition,
    pub shadows: Rc<Shadows>,
    pub numbers: Rc<Numbers>,
    /// Whether a query has had to read the log since the writer last cleared this.
    pub is_log_in_demand: Cell<bool>,
    snapshot: RefCell<Snapshot>,
    own_table: RefCell<Option<Rc<RowTable>>>,
    source: RefCell<Option<Rc<Source>>>,
    /// A statement that does nothing but make SQLite check the schema, and how often that had changed when `source`
    /// was inspected.
    schema_watch: Cell<Option<(Statement, c_int)>>,
}

impl Storage {
    pub fn new(definition: Definition, shadows: Shadows) -> Self {
        let shadows = Rc::new(shadows);
        let numbers = Rc::new(Numbers::new(Rc::clone(&shadows)));
        let (is_log_in_demand, snapshot, own_table, source, schema_watch) = Default::default();
        Self { definition, shadows, numbers, is_log_in_demand, snapshot, own_table, source, schema_watch }
    }

    pub fn has_source(&self) -> bool {
        self.definition.source.is_some()
    }

    /// The source as it is now, or `None` if the index owns its rows.
    pub fn source(&self) -> Result<Option<Rc<Source>>> {
        let Some(name) = &self.definition.source else { return Ok(None) };
        let (mut watch, seen) = match self.schema_watch.take() {
            Some((watch, seen)) => (watch, Some(seen)),
            None => {
                let sql = format!("SELECT 1 FROM {} WHERE 0", self.shadows.path("sqlite_master"));
                (self.shadows.connection.prepare(&sql)?, None)
            }
        };
        watch.step()?;
        watch.reset();
        let changes = watch.times_reprepared();
        if seen != Some(changes) {
            self.source.replace(Some(Rc::new(Source::inspect(&self.shadows, name, &self.definition.columns)?)));
        }
        self.schema_watch.set(Some((watch, changes)));
        Ok(self.last_seen_source())
    }

    /// The source as it was when it was last looked at. This does not read the database.
    pub fn last_seen_source(&self) -> Option<Rc<Source>> {
        self.source.borrow().clone()
    }

    pub fn row_table(&self) -> Result<Rc<RowTable>> {
        if let Some(source) = self.source()? {
            return Ok(Rc::clone(&source.table));
        }
        let known = self.own_table.borrow().clone();
        let table = known.map_or_else(|| RowTable::own(&self.shadows).map(Rc::new), Ok)?;
        self.own_table.replace(Some(Rc::clone(&table)));
        Ok(table)
    }

    pub fn reader(&self, table: Rc<RowTable>) -> Rows {
        Rows::new(table, Rc::clone(&self.shadows), Rc::clone(&self.numbers))
    }

    /// Drops the statements on tables that are about to be renamed or dropped.
    pub fn forget_tables(&self) {
        self.own_table.take();
        self.source.take();
        self.schema_watch.take();
    }

    /// Whether a query may rely on the batches and the log to name every row of `table` that matches. If not, it must
    /// read every row.
    pub fn covers(&self, table: &Rc<RowTable>) -> Result<bool> {
        let Some(source) = self.source()? else { return Ok(true) };
        if source.fault.is_some() || source.table.key != table.key {
            return Ok(false);
        }
        if table.other_key.is_none() {
            return Ok(true);
        }
        self.numbers.refresh(self.shadows.root_stamp()?)?;
        let most_pending = LONG_LOG.max(self.numbers.provisional().start / PENDING_SHARE);
        // SQLite lets several rows of a table with a rowid have NULL for a key, and no number can tell them apart.
        Ok(self.log_len()? <= most_pending && !self.reader(Rc::clone(table)).has_null_key()?)
    }

    /// Runs a query's work on the batches.
    pub fn consult<T>(&self, work: impl FnOnce(&mut Snapshot, &mut Budget) -> T) -> T {
        self.is_log_in_demand.set(true);
        self.shadows.unlimited(|budget| match self.snapshot.try_borrow_mut() {
            Ok(mut snapshot) => work(&mut snapshot, budget),
            // A progress handler has run a query in the middle of another.
            Err(_) => work(&mut Snapshot::default(), budget),
        })
    }

    #[inline]
    pub fn explained<T>(&self, outcome: Result<T>) -> std::result::Result<T, Failure> {
        outcome.map_err(|error| explain(error, &self.shadows.name()))
    }

    /// The place and the stamp of the log's last entry.
    fn last_entry(&self) -> Result<Option<(i64, i64)>> {
        let sql = if self.has_source() { Sql::LastPending } else { Sql::LastEntry };
        self.shadows.first(sql, &[], |row| row.column(0).integer().zip(row.column(1).integer()).ok_or(BAD_LOG))
    }

    pub fn log_len(&self) -> Result<i64> {
        Ok(self.last_entry()?.map_or(0, |(place, _)| place.max(1)))
    }

    /// The table of a source whose rows go by numbers. Whoever uses the store has just looked at the source.
    fn numbered_table(&self) -> Option<Rc<RowTable>> {
        self.last_seen_source().map(|source| Rc::clone(&source.table)).filter(|table| table.other_key.is_some())
    }

    fn own_log(&self, visit: Visit<Change>) -> Result<()> {
        self.shadows.query(Sql::Log, &[], |log| {
            while log.step()? {
                let rowid = match log.column(1).unless_string() {
                    Some(Datum::Null) => None,
                    Some(Datum::Integer(rowid)) => Some(rowid),
                    _ => return Err(BAD_LOG),
                };
                let (number, growth) = log.column(0).integer().zip(log.column(2).integer()).ok_or(BAD_LOG)?;
                visit(number, Change { rowid, growth })?;
            }
            Ok(())
        })
    }

    fn pending_keys(&self, visit: Visit<Change>) -> Result<()> {
        let (numbered, mut buffer, mut entries) = (self.numbered_table(), Vec::new(), 0);
        self.shadows.query(Sql::Pending, &[], |pending| {
            while pending.step()? {
                let key = pending.column(0);
                let rowid = match &numbered {
                    None => Some(key.integer().ok_or(BAD_LOG)?),
                    Some(_) if key.unless_string() == Some(Datum::Null) => None,
                    Some(table) => Some(self.numbers.of(key, table.is_utf16, &mut buffer)?),
                };
                entries += 1;
                visit(entries, Change { rowid, growth: 0 })?;
            }
            Ok(())
        })
    }
}

fn for_indexing(value: Argument<'_>) -> Result<Row<'_>> {
    Ok(match value.unless_string() {
        Some(Datum::Null) => Row::Null,
        Some(Datum::Real(_)) => Row::Unstable,
        _ => Row::Text(value.string()?.into()),
    })
}

impl Store for Storage {
    fn columns(&self) -> usize {
        self.definition.columns.len()
    }

    fn stamps(&self) -> Result<Stamps> {
        let root = self.shadows.root_stamp()?;
        // A log that was read under provisional numbers which have since been forgotten must be read again.
        let generation = if self.numbered_table().is_some() { self.numbers.refresh(root)? } else { 0 };
        Ok(Stamps { root, log: self.last_entry()?.map(|(_, stamp)| stamp.wrapping_add(generation)) })
    }

    fn root(&self) -> Result<Root> {
        self.shadows.root()
    }

    fn log(&self, visit: Visit<Change>) -> Result<()> {
        if self.has_source() { self.pending_keys(visit) } else { self.own_log(visit) }
    }

    fn rows(&self, candidates: &Candidates, visit: VisitRow) -> Result<()> {
        let mut rows = self.reader(self.row_table()?);
        while rows.next(candidates)? {
            let handle = rows.handle()?;
            let mut values = [Row::Null; MOST_COLUMNS];
            let values = &mut values[..self.columns()];
            for (column, value) in values.iter_mut().enumerate() {
                *value = for_indexing(rows.value(column))?;
            }
            visit(handle, values)?;
        }
        Ok(())
    }

    fn count_rows(&self) -> Result<i64> {
        self.shadows.integer_once(&format!("SELECT count(*) FROM {}", self.row_table()?.from()), &[])
    }

    fn last_page(&self, ids: RangeInclusive<i64>, visit: &mut dyn FnMut(i64, &[u8]) -> Result<()>) -> Result<()> {
        let read = |row: &Statement| match row.column(0).integer().filter(|id| ids.contains(id)) {
            Some(id) => visit(id, blob(row, 1)?),
            None => Err(Error::Damaged("the pages are out of order")),
        };
        self.shadows.first(Sql::LastPage, &[Integer(*ids.start()), Integer(*ids.end())], read).map(drop)
    }

    fn random(&self) -> i64 {
        self.shadows.connection.random()
    }

    fn set_root(&self, root: &Root) -> Result<()> {
        self.shadows.set_root(root)
    }

    fn clear_log(&self) -> Result<()> {
        self.shadows.run(if self.has_source() { Sql::ClearPending } else { Sql::ClearLog }, &[])
    }

    fn put_page(&self, id: i64, page: &[u8]) -> Result<()> {
        self.shadows.run(Sql::PutPage, &[Integer(id), Blob(page)])
    }

    fn delete_pages(&self, ids: RangeInclusive<i64>) -> Result<()> {
        self.shadows.run(Sql::DeletePages, &[Integer(*ids.start()), Integer(*ids.end()), Integer(ROOT_PAGE)])
    }
}
