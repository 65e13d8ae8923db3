//! Writes to an index that owns its rows, and when they are indexed.
//!
//! Nothing waits in memory: a write goes to the log and then to the rows at once. So every rollback is SQLite's alone,
//! and a write that fails halfway leaves at worst an entry for a row that is not there.

use std::cell::Cell;

use super::errors::{SQLITE_CONSTRAINT_ROWID, SQLITE_ERROR, SQLITE_MISMATCH, coded};
use super::shadow::{Shadows, Sql};
use super::storage::{BAD_LOG, Storage};
use crate::index::{self, Change, Error, LONG_LOG, MOST_COLUMNS, Result, SHORT_LOG, Store};
use crate::sqlite::raw::Binding::{self, Integer};
use crate::sqlite::raw::{Argument, Datum, Write};

/// Indexing at a commit overwrites the value of `changes()`, and restoring it takes one dummy write for each change
/// that it counted. Indexing one row costs about as much as this many dummy writes. If restoring would cost more than
/// the indexing, the rows are left for the next transaction.
const CHANGES_PER_ROW: i64 = 16;

/// What is known about this transaction's writes. A rollback can make any of it out of date, which costs time but never
/// gives a wrong result.
#[derive(Default)]
pub(super) struct Writer {
    is_format_checked: Cell<bool>,
    is_utf16: Cell<bool>,
    /// The length of the log after the last write.
    log_len: Cell<i64>,
    /// Whether the commit is a statement of its own, which will not set `changes()` after us.
    is_explicit: Cell<bool>,
    /// Whether the last commit left its rows to this transaction.
    is_overdue: Cell<bool>,
}

impl Writer {
    pub fn begin(&self, storage: &Storage) {
        self.is_format_checked.set(false);
        let is_overdue = self.is_overdue.take();
        storage.is_log_in_demand.set(is_overdue);
        self.log_len.set(if is_overdue { SHORT_LOG } else { 0 });
    }

    /// Returns the rowid of a new row.
    pub fn write(&self, storage: &Storage, write: Write) -> Result<Option<i64>> {
        let (shadows, old) = (&*storage.shadows, write.old_rowid.integer());
        if !self.is_format_checked.get() {
            shadows.check_format()?;
            self.is_utf16.set(storage.row_table()?.is_utf16);
            self.is_format_checked.set(true);
        }
        self.is_explicit.set(shadows.connection.is_in_transaction());
        self.flush_from(if storage.is_log_in_demand.get() { SHORT_LOG } else { LONG_LOG }, storage)?;

        let [rowid, columns @ ..] = write.new else {
            self.log(shadows, Change { rowid: None, growth: -1 })?;
            return delete(shadows, old).map(|()| None);
        };
        let (rowid, is_taken) = match rowid.datum()? {
            Datum::Null if old.is_none() => (free_rowid(shadows)?, false),
            given => {
                let rowid = whole(given).ok_or_else(|| coded(SQLITE_MISMATCH, "a rowid must be an integer".into()))?;
                (rowid, Some(rowid) != old && has_row(shadows, rowid)?)
            }
        };
        if is_taken && !write.replaces {
            return Err(coded(SQLITE_CONSTRAINT_ROWID, format!("UNIQUE constraint failed: {}.rowid", shadows.name())));
        }
        let growth = i64::from(old.is_none()) - i64::from(is_taken);
        self.log(shadows, Change { rowid: Some(rowid), growth })?;
        self.put_row(shadows, rowid, &columns[..storage.columns()])?;
        delete(shadows, old.filter(|&old| old != rowid))?;
        Ok(Some(rowid))
    }

    fn log(&self, shadows: &Shadows, Change { rowid, growth }: Change) -> Result<()> {
        let entry = [rowid.map_or(Binding::Null, Integer), Integer(growth), Integer(shadows.connection.random())];
        shadows.run(Sql::AppendEntry, &entry)?;
        self.log_len.set(shadows.connection.last_insert_rowid());
        Ok(())
    }

    fn put_row(&self, shadows: &Shadows, rowid: i64, values: &[Argument]) -> Result<()> {
        let mut texts: [Vec<u8>; MOST_COLUMNS] = Default::default();
        let mut row = [Integer(rowid); 1 + MOST_COLUMNS];
        for ((binding, &value), text) in row[1..].iter_mut().zip(values).zip(&mut texts) {
            let is_utf16 = self.is_utf16.get() && value.append_marked_utf16(text)?;
            *binding = if is_utf16 { Binding::MarkedUtf16(text) } else { Binding::Argument(value) };
        }
        shadows.run(Sql::PutRow, &row[..=values.len()])
    }

    pub fn before_commit(&self, storage: &Storage) -> Result<()> {
        let indexed = self.flush_keeping_changes(storage);
        self.log_len.set(0);
        match indexed {
            // The rows are safe without it, and queries report damage. The tables may also have been renamed or dropped
            // by now, since SQLite keeps this object to the end of the transaction and connects another.
            Err(Error::Damaged(_) | Error::Store { code: SQLITE_ERROR, .. }) => Ok(()),
            done => done,
        }
    }

    fn flush_keeping_changes(&self, storage: &Storage) -> Result<()> {
        let (shadows, log_len) = (&storage.shadows, self.log_len.get());
        let changes = shadows.connection.changes();
        if self.is_explicit.get() && !(0..=CHANGES_PER_ROW * log_len.min(2 * LONG_LOG)).contains(&changes) {
            self.is_overdue.set(log_len >= SHORT_LOG);
            return Ok(());
        }
        self.flush_from(SHORT_LOG, storage)?;
        if self.is_explicit.get() && shadows.connection.changes() != changes {
            // SQLite has no call that sets `changes()`, so one entry that says nothing is written so many times over.
            let number = storage.log_len()?.checked_add(1).ok_or(BAD_LOG)?;
            shadows.run(Sql::RepeatEntry, &[Integer(number), Integer(storage.random()), Integer(changes)])?;
        }
        Ok(())
    }

    /// Indexes the logged rows if the log has `len` entries.
    fn flush_from(&self, len: i64, storage: &Storage) -> Result<()> {
        if self.log_len.get() >= len && storage.log_len()? >= len {
            storage.shadows.unlimited(|budget| index::flush(storage, budget))?;
            storage.is_log_in_demand.set(false);
            self.log_len.set(0);
        }
        Ok(())
    }
}

fn has_row(shadows: &Shadows, rowid: i64) -> Result<bool> {
    Ok(shadows.first(Sql::HasRow, &[Integer(rowid)], |_| Ok(()))?.is_some())
}

fn delete(shadows: &Shadows, rowid: Option<i64>) -> Result<()> {
    rowid.map_or(Ok(()), |rowid| shadows.run(Sql::DeleteRow, &[Integer(rowid)]))
}

/// As SQLite picks one: the next after the highest, and past the end a random positive one.
fn free_rowid(shadows: &Shadows) -> Result<i64> {
    let highest = shadows.first(Sql::LastRowid, &[], |row| Ok(row.column(0).integer()))?.flatten();
    if let Some(next) = highest.unwrap_or(0).checked_add(1) {
        return Ok(next);
    }
    loop {
        let rowid = (shadows.connection.random() & i64::MAX).max(1);
        if !has_row(shadows, rowid)? {
            return Ok(rowid);
        }
    }
}

/// The integer that a value stands for, as a rowid.
pub(super) fn whole(value: Datum) -> Option<i64> {
    let of_real = |real: f64| (real.fract() == 0.0 && real.abs() < 2f64.powi(63)).then_some(real as i64);
    match value {
        Datum::Integer(number) => Some(number),
        Datum::Real(real) => of_real(real),
        Datum::Text(text) => {
            let text = str::from_utf8(text.trim_ascii()).ok()?;
            text.parse().ok().or_else(|| of_real(text.parse().ok()?))
        }
        _ => None,
    }
}
