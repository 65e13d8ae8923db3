//! Notices when an `IN` list gives a row twice, on a SQLite before 3.38.
//!
//! Those versions start a scan for each value of `search IN ('map', 'main')`, just as they do for each outer row of a
//! join, and do not say which it is. A join may give a row again, and a list must not. The two differ in one way: if
//! the plan has SQLite test its terms again, it reads the column once for an `=`, and twice for an `IN`. So it is an
//! error to read a parameter twice from a row that has already been given for other values.

use anyhow::{anyhow, ensure};
use foldhash::fast::FixedState;
use hashbrown::HashMap;

use super::terms::Terms;
use crate::index::Result;

const REPEATED: &str = "a row matches more than one value, and before SQLite 3.38 an IN list or an OR on one hidden column \
    would give it twice; write a UNION of one query for each value, or in a join, do not select the hidden column";

#[derive(Default)]
pub(super) struct Repeats {
    /// For each rowid that has been given, a hash of the values that it was first given for.
    given: HashMap<i64, u64, FixedState>,
    /// If the current row is a repeat, a bit for each column that has been read from it.
    read: Option<u32>,
}

impl Repeats {
    pub fn note_row(&mut self, rowid: i64, terms: &Terms) -> Result<()> {
        let values = terms.hash_of_parameters()?;
        self.given.try_reserve(1)?;
        self.read = (*self.given.entry(rowid).or_insert(values) != values).then_some(0);
        // SQLite cannot test again the terms on a column that has several values, so there would be no reads to go by.
        if self.read.is_some() && terms.has_several_probes() { Err(anyhow!(REPEATED).into()) } else { Ok(()) }
    }

    pub fn note_read(&mut self, column: usize) -> anyhow::Result<()> {
        if let Some(read) = &mut self.read {
            ensure!(*read >> column & 1 == 0, REPEATED);
            *read |= 1 << column;
        }
        Ok(())
    }
}
