//! What a table and its cursors share.

use std::cell::RefCell;

use super::errors::explain;
use super::shadow::Shadows;
use super::writer::Writer;
use crate::algo::Budget;
use crate::index::{self, Snapshot};
use crate::sqlite::raw::Failure;

pub(super) struct Source {
    pub shadows: Shadows,
    pub writer: Writer,
    snapshot: RefCell<Snapshot>,
}

impl Source {
    pub fn new(shadows: Shadows) -> Self {
        Self { shadows, writer: Writer::default(), snapshot: RefCell::default() }
    }

    /// Runs a query's work on the index.
    pub fn consult<T>(&self, work: impl FnOnce(&mut Snapshot, &mut Budget) -> T) -> T {
        self.writer.note_query();
        self.shadows.unlimited(|budget| match self.snapshot.try_borrow_mut() {
            Ok(mut snapshot) => work(&mut snapshot, budget),
            // A progress handler has run a query in the middle of another.
            Err(_) => work(&mut Snapshot::default(), budget),
        })
    }

    #[inline]
    pub fn explained<T>(&self, outcome: index::Result<T>) -> Result<T, Failure> {
        outcome.map_err(|error| explain(error, &self.shadows.name()))
    }
}
