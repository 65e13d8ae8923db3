//! Writes and commands, and when the log is emptied.
//!
//! Nothing waits in memory: a write goes to the log and then to the rows at once. So every rollback is SQLite's alone,
//! and a write that fails halfway leaves at worst an entry for a row that is not there.

use std::cell::Cell;

use anyhow::anyhow;

use super::definition::{Column, command_column};
use super::errors::{SQLITE_CONSTRAINT_ROWID, SQLITE_ERROR, SQLITE_MISMATCH};
use super::shadow::{Shadow, Shadows, Sql};
use crate::index::{self, Change, Error, LONG_LOG, Result, SHORT_LOG, Store};
use crate::sqlite::raw::Binding::{self, Integer};
use crate::sqlite::raw::{Argument, Datum, Write};
use crate::text::{Value, quoted};

/// What is known of the writes of this transaction. A rollback may put any of it wrong, at a price in time only.
#[derive(Default)]
pub(super) struct Writer {
    is_format_checked: Cell<bool>,
    /// After the last write.
    log_len: Cell<i64>,
    /// Whether a query has had to read the log since it was last emptied.
    is_log_in_demand: Cell<bool>,
    /// Whether the commit is a statement of its own, which will not set `changes()` after us.
    is_explicit: Cell<bool>,
    /// Counts the writes of all transactions, for open cursors to notice them.
    count: Cell<u64>,
}

impl Writer {
    pub fn begin(&self) {
        self.is_format_checked.set(false);
        self.is_log_in_demand.set(false);
        self.log_len.set(0);
    }

    pub fn note_query(&self) {
        self.is_log_in_demand.set(true);
    }

    pub fn count(&self) -> u64 {
        self.count.get()
    }

    /// Returns the rowid of a new row.
    pub fn write(&self, shadows: &Shadows, write: Write) -> Result<Option<i64>> {
        let old = write.old_rowid.integer();
        if let [_, columns @ ..] = write.new
            && let Some(command) = command(shadows, columns, old.is_some())?
        {
            return run(shadows, command).map(|()| None);
        }
        if !self.is_format_checked.get() {
            shadows.check_format()?;
            self.is_format_checked.set(true);
        }
        self.count.set(self.count.get() + 1);
        self.is_explicit.set(shadows.connection.is_in_transaction());
        self.flush_from(if self.is_log_in_demand.get() { SHORT_LOG } else { LONG_LOG }, shadows)?;

        let &[rowid, value, ..] = write.new else {
            self.log_len.set(shadows.append(Change { rowid: None, growth: -1 })?);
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
        self.log_len.set(shadows.append(Change { rowid: Some(rowid), growth })?);
        shadows.run(Sql::PutRow, &[Integer(rowid), Binding::Argument(value)])?;
        delete(shadows, old.filter(|&old| old != rowid))?;
        Ok(Some(rowid))
    }

    pub fn before_commit(&self, shadows: &Shadows) -> Result<()> {
        let changes = shadows.connection.changes();
        let flushed = self.flush_from(SHORT_LOG, shadows);
        self.log_len.set(0);
        let restored = flushed.and_then(|()| {
            let is_disturbed = self.is_explicit.get() && shadows.connection.changes() != changes;
            if is_disturbed { shadows.set_changes(changes) } else { Ok(()) }
        });
        match restored {
            // The rows are safe without it, and queries report damage. The tables may also have been renamed or dropped
            // by now, since SQLite keeps this object to the end of the transaction and connects another.
            Err(Error::Damaged(_) | Error::Store { code: SQLITE_ERROR, .. }) => Ok(()),
            done => done,
        }
    }

    /// Empties the log if it has `len` entries.
    fn flush_from(&self, len: i64, shadows: &Shadows) -> Result<()> {
        if self.log_len.get() >= len && shadows.log_len()? >= len {
            shadows.unlimited(|budget| index::flush(shadows, budget))?;
            self.is_log_in_demand.set(false);
            self.log_len.set(0);
        }
        Ok(())
    }
}

fn coded(code: i32, message: String) -> Error {
    Error::Store { code, message }
}

/// The command that a write gives, if it is one. Other hidden columns take no value.
fn command<'a>(shadows: &Shadows, columns: &[Argument<'a>], is_update: bool) -> Result<Option<&'a [u8]>> {
    let is_given = |at: &usize| columns[*at].unless_string() != Some(Datum::Null);
    let Some(at) = (1..columns.len()).find(is_given) else { return Ok(None) };
    // Where SQLite does not mark the columns that an update leaves alone, it hands back what the query gave for them.
    if is_update && !columns.iter().any(|column| column.is_unchanged()) {
        return Ok(None);
    }
    let (column, table) = (Column::ALL[at], shadows.name());
    if is_update || column != command_column(&table) {
        let name = if column == Column::Table { &table } else { column.name() };
        return Err(anyhow!("the hidden column {name} cannot be written").into());
    }
    if (0..columns.len()).filter(is_given).count() > 1 {
        return Err(anyhow!("a command takes no other value").into());
    }
    Ok(Some(Value::from(columns[at].string()?).bytes))
}

fn run(shadows: &Shadows, command: &[u8]) -> Result<()> {
    let is = |name: &str| command.eq_ignore_ascii_case(name.as_bytes());
    shadows.unlimited(|budget| {
        if is("rebuild") {
            shadows.check_format_unless_damaged()?;
            for shadow in [Shadow::Log, Shadow::Pages, Shadow::Root] {
                if !shadows.exists(shadow)? {
                    shadows.create_empty(&[shadow])?;
                }
            }
            index::rebuild(shadows, budget)
        } else if is("optimize") {
            shadows.check_format()?;
            index::optimize(shadows, budget)
        } else if is("integrity-check") {
            shadows.check_format()?;
            index::check(shadows, budget)
        } else {
            let known = "'rebuild', 'optimize' and 'integrity-check'";
            Err(anyhow!("unknown command {}; the commands are {known}", quoted(command)).into())
        }
    })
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
        let rowid = (shadows.random() & i64::MAX).max(1);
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
