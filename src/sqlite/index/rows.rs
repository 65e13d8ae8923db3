//! Reads rows from the table that holds them: those that a set of candidates names, the one with a key, or all.
//!
//! A row goes by a *handle*. That is its rowid, unless the primary key is something else. Then it is the key's number,
//! which is what the batches hold, but a query that does not use them may still go by the rowid if the table has one.

use std::hash::{BuildHasher, Hasher};
use std::rc::Rc;

use foldhash::quality::FixedState;

use super::errors::rows_damaged;
use super::numbers::Numbers;
use super::row_table::{RowTable, Walk};
use super::shadow::Shadows;
use crate::index::{Candidates, Result};
use crate::sqlite::raw::{Argument, Binding, Datum, Statement};

/// A rowid this near is reached sooner by stepping than by starting the statement again.
const NEAR_ROWIDS: u64 = 8;

/// The same for numbers. Each step to the next number looks up a key, which costs nearly as much as starting again.
const NEAR_NUMBERS: u64 = 1;

pub(super) struct Rows {
    pub table: Rc<RowTable>,
    shadows: Rc<Shadows>,
    numbers: Rc<Numbers>,
    /// Whether the handles are numbers, and not rowids.
    pub by_number: bool,
    /// The statement that stands on the current row, with its walk. The others wait in `table`.
    statement: Option<(Walk, Statement)>,
    /// Whether that statement itself chooses the rows, in place of a set of candidates.
    is_choosing: bool,
    /// The handle of the current row, if it has been needed.
    at: Option<i64>,
    /// The first run of the candidates that may have rows left, and the lowest handle left.
    run: usize,
    from: i64,
    key_buffer: Vec<u8>,
}

impl Rows {
    pub fn new(table: Rc<RowTable>, shadows: Rc<Shadows>, numbers: Rc<Numbers>) -> Self {
        let (by_number, key_buffer) = (table.other_key.is_some(), Vec::new());
        let (statement, is_choosing, at) = (None, false, None);
        Self { table, shadows, numbers, by_number, statement, is_choosing, at, run: 0, from: i64::MIN, key_buffer }
    }

    /// Gets ready for another set of candidates.
    pub fn rewind(&mut self) {
        (self.is_choosing, self.at, self.run, self.from) = (false, None, 0, i64::MIN);
    }

    /// Has [`Self::next`] give every row, in the order that is quickest.
    pub fn choose_all(&mut self) -> Result<()> {
        self.is_choosing = true;
        self.start(Walk::All, &[])
    }

    /// Has [`Self::next`] give every row whose key SQLite may find equal to `key`, and perhaps others.
    pub fn choose_key(&mut self, key: Argument) -> Result<()> {
        self.is_choosing = true;
        // If the number comes from a numeric column, SQLite finds it equal to a key such as '007'.
        let is_number = key.unless_string().is_some_and(|key| key != Datum::Null);
        let may_be_text = is_number && self.table.other_key.as_ref().is_some_and(|key| !key.is_numeric);
        let mut utf16 = Vec::new();
        let is_utf16 = self.table.is_utf16 && key.append_marked_utf16(&mut utf16)?;
        let key = if is_utf16 { Binding::MarkedUtf16(&utf16) } else { Binding::Argument(key) };
        self.start(if may_be_text { Walk::EqualOrTextKey } else { Walk::EqualKey }, &[key])
    }

    pub fn has_null_key(&mut self) -> Result<bool> {
        self.start(Walk::NullKey, &[])?;
        self.step()
    }

    /// Moves to the next chosen row, or else to the next of the sorted candidates that exists. Returns whether there
    /// is one.
    #[inline]
    pub fn next(&mut self, candidates: &Candidates) -> Result<bool> {
        if self.is_choosing {
            self.at = None;
            if self.step()? {
                return Ok(true);
            }
            (self.is_choosing, self.run) = (false, usize::MAX);
        }
        while let Some(run) = candidates.runs().get(self.run) {
            if self.from <= run.last {
                let Some(handle) = self.seek(self.from.max(run.first))? else { break };
                if handle <= run.last {
                    self.from = handle.saturating_add(1);
                    self.run += usize::from(handle == run.last);
                    return Ok(true);
                }
                self.from = handle;
            }
            self.run += 1;
        }
        self.run = usize::MAX;
        Ok(false)
    }

    /// Moves to one row, and returns whether it exists. Rewind before the next set of candidates.
    pub fn find(&mut self, handle: i64) -> Result<bool> {
        (self.is_choosing, self.at, self.run) = (false, None, usize::MAX);
        Ok(self.seek(handle)? == Some(handle))
    }

    #[inline]
    pub fn handle(&mut self) -> Result<i64> {
        if let Some(handle) = self.at {
            return Ok(handle);
        }
        let Some((_, row)) = &self.statement else { unreachable!("there is a current row") };
        let handle = match self.by_number {
            true => self.numbers.of(row.column(self.table.key_place()), self.table.is_utf16, &mut self.key_buffer)?,
            false => row.integer(0),
        };
        Ok(*self.at.insert(handle))
    }

    /// The rowid of the virtual table's row: that of the table, or the key's number if the table has none.
    pub fn rowid(&mut self) -> Result<i64> {
        if self.by_number && self.table.has_rowid() {
            Ok(self.row().integer(self.table.rowid_place()))
        } else {
            self.handle()
        }
    }

    pub fn key(&self) -> Argument<'_> {
        self.row().column(self.table.key_place())
    }

    /// The value of an indexed column, to be compared.
    #[inline]
    pub fn value(&self, column: usize) -> Argument<'_> {
        self.row().column(1 + column)
    }

    /// The same, to be handed to the user.
    #[inline]
    pub fn output(&self, column: usize) -> Argument<'_> {
        self.row().column(self.table.output_place(column))
    }

    /// A hash of the row's values, which shows whether the row has changed when it is read again.
    pub fn fingerprint(&self) -> Result<u64> {
        let mut hasher = FixedState::default().build_hasher();
        for column in 0..self.table.columns.len() {
            let (kind, bytes) = match self.value(column).string()? {
                Datum::Text(bytes) => (1, bytes),
                Datum::Blob(bytes) => (2, bytes),
                _ => (0, &[][..]),
            };
            hasher.write_u64((bytes.len() as u64) << 2 | kind);
            hasher.write(bytes);
        }
        Ok(hasher.finish())
    }

    #[inline]
    fn row(&self) -> &Statement {
        &self.statement.as_ref().expect("there is a current row").1
    }

    #[inline]
    fn start(&mut self, walk: Walk, bindings: &[Binding]) -> Result<()> {
        self.at = None;
        if let Some((_, statement)) = self.statement.as_mut().filter(|(current, _)| *current == walk) {
            return Ok(statement.start(bindings)?);
        }
        self.put_back();
        Ok(self.statement.insert((walk, self.table.take(walk, &self.shadows)?)).1.start(bindings)?)
    }

    #[inline]
    fn step(&mut self) -> Result<bool> {
        Ok(self.statement.as_mut().expect("a walk has started").1.step()?)
    }

    fn put_back(&mut self) {
        if let Some((walk, statement)) = self.statement.take() {
            self.table.put_back(walk, statement);
        }
    }

    /// Moves forward to the first row whose handle is `from` or more.
    #[inline]
    fn seek(&mut self, from: i64) -> Result<Option<i64>> {
        if self.by_number { self.seek_number(from) } else { self.seek_in_order(Walk::ByRowid, NEAR_ROWIDS, from) }
    }

    #[inline(always)]
    fn seek_in_order(&mut self, walk: Walk, near: u64, from: i64) -> Result<Option<i64>> {
        if self.at.is_none_or(|at| at < from && from.abs_diff(at) > near) {
            self.start(walk, &[Binding::Integer(from)])?;
        }
        while self.at < Some(from) {
            let before = self.at.take();
            if !self.step()? {
                break;
            }
            self.at = Some(self.row().integer(0));
            if self.at <= before {
                return Err(rows_damaged("is out of order"));
            }
        }
        Ok(self.at)
    }

    fn seek_number(&mut self, from: i64) -> Result<Option<i64>> {
        let provisional = self.numbers.provisional();
        if self.at >= Some(from) {
            return Ok(self.at);
        }
        if from < provisional.start {
            // The statement of a provisional number has no next row to step to.
            self.at = self.at.filter(|_| matches!(self.statement, Some((Walk::ByNumber, _))));
            let stored = self.seek_in_order(Walk::ByNumber, NEAR_NUMBERS, from)?;
            if stored.is_some_and(|number| number < provisional.start) {
                return Ok(stored);
            }
        }
        for number in from.max(provisional.start)..provisional.end {
            let mut buffer = std::mem::take(&mut self.key_buffer);
            let key = self.numbers.key_of(number, &mut buffer)?;
            self.start(Walk::SameKey, &[key])?;
            self.key_buffer = buffer;
            if self.step()? {
                return Ok(Some(*self.at.insert(number)));
            }
        }
        self.at = None;
        Ok(None)
    }
}

impl Drop for Rows {
    fn drop(&mut self) {
        self.put_back();
    }
}
