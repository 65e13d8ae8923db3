//! Reads the *log*: the list of the rows that have been written since the last batch was made. Every query reads them.

use super::candidates::{Candidates, Run};
use super::error::{Error, Result};
use super::store::{Change, Store};
use crate::algo::Budget;

#[derive(Default)]
pub(super) struct Log {
    /// The rows that were given a value, sorted.
    pub rowids: Candidates,
    /// How many times that happened.
    pub written: usize,
    /// By how many rows the table grew.
    pub growth: i64,
}

impl Log {
    pub fn read(store: &dyn Store, budget: &mut Budget) -> Result<Self> {
        let (mut log, mut entries) = (Self::default(), 0);
        store.log(&mut |number, Change { rowid, growth }| {
            entries += 1;
            if number != entries || !(-1..=1).contains(&growth) {
                return Err(Error::Damaged("the log is malformed"));
            }
            log.growth += growth;
            log.written += usize::from(rowid.is_some());
            rowid.map_or(Ok(()), |rowid| log.rowids.push(rowid))
        })?;
        Ok(Self { rowids: log.rowids.sorted(Run::ALL, budget)?, ..log })
    }
}
