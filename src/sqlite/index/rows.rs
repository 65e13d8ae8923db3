//! Reads the rows that a set of candidates names.

use super::errors::rows_damaged;
use super::shadow::{Shadows, Sql};
use crate::index::{Candidates, Result};
use crate::sqlite::raw::{Argument, Binding, Statement};

/// A row this near is reached sooner by stepping than by starting the statement again.
const NEAR: u64 = 8;

pub(super) struct Rows {
    statement: Statement,
    /// The row that the statement stands on.
    at: Option<i64>,
    /// The first run of the candidates that may have rows left, and the lowest rowid left.
    run: usize,
    from: i64,
}

impl Rows {
    pub fn new(shadows: &Shadows) -> Result<Self> {
        Ok(Self { statement: shadows.take(Sql::RowsFrom)?, at: None, run: 0, from: i64::MIN })
    }

    pub fn finish(self, shadows: &Shadows) {
        shadows.put_back(Sql::RowsFrom, self.statement);
    }

    /// Gets ready for another set of candidates.
    pub fn rewind(&mut self) {
        (self.at, self.run, self.from) = (None, 0, i64::MIN);
    }

    /// Moves to the next of the sorted candidates that exists, and returns its rowid.
    #[inline]
    pub fn next(&mut self, candidates: &Candidates) -> Result<Option<i64>> {
        while let Some(run) = candidates.runs().get(self.run) {
            if self.from <= run.last {
                let Some(rowid) = self.seek(self.from.max(run.first))? else { break };
                if rowid <= run.last {
                    self.from = rowid.saturating_add(1);
                    self.run += usize::from(rowid == run.last);
                    return Ok(Some(rowid));
                }
                self.from = rowid;
            }
            self.run += 1;
        }
        self.run = usize::MAX;
        Ok(None)
    }

    /// Moves to one row, and returns whether it exists. Rewind before the next set of candidates.
    pub fn find(&mut self, rowid: i64) -> Result<bool> {
        self.at = None;
        Ok(self.seek(rowid)? == Some(rowid))
    }

    #[inline]
    pub fn value(&self) -> Argument<'_> {
        self.statement.column(1)
    }

    /// Moves forward to the first row from `from` on.
    #[inline]
    fn seek(&mut self, from: i64) -> Result<Option<i64>> {
        if self.at.is_none_or(|at| at < from && from.abs_diff(at) > NEAR) {
            self.at = None;
            self.statement.start(&[Binding::Integer(from)])?;
        }
        while self.at < Some(from) {
            let before = self.at.take();
            if !self.statement.step()? {
                break;
            }
            self.at = Some(self.statement.integer(0));
            if self.at <= before {
                return Err(rows_damaged("is out of order"));
            }
        }
        Ok(self.at)
    }
}
