//! A table-valued function as a virtual table: its columns, and what its cursors share.

use std::cell::Cell;
use std::rc::Rc;

use super::cursor::Scan;
use super::plan::plan;
use super::rowids::Rowids;
use super::rows::Rows;
use crate::sqlite::raw::{Eponymous, Failure, Plan, PlanRequest, Registry, VirtualTable};

impl Registry<'_> {
    pub(in crate::sqlite) fn table_function<R: Rows>(&mut self) -> Result<(), Failure> {
        self.table::<TableFunction<R>>()
    }
}

#[derive(Default)]
struct TableFunction<R: Rows> {
    rowids: Rc<Rowids>,
    open_cursors: Cell<usize>,
    /// The last cursor to close. A correlated subquery opens one for each outer row, and can use what it decoded.
    spare: Cell<Option<Box<Scan<R>>>>,
}

impl<R: Rows> VirtualTable for TableFunction<R> {
    type Cursor = Scan<R>;
    const NAME: &str = R::SIGNATURE.name;

    fn plan(&self, request: &PlanRequest) -> Option<Plan> {
        plan::<R>(request)
    }

    fn open(&self) -> Box<Scan<R>> {
        let cursor = self.spare.take().unwrap_or_else(|| Box::new(Scan::new(Rc::clone(&self.rowids))));
        self.open_cursors.set(self.open_cursors.get() + 1);
        cursor
    }

    /// SQLite opens a subquery's next cursor before it closes the last, so some cursor is open until the statement
    /// ends. Only then are large buffers freed.
    fn close(&self, cursor: Box<Scan<R>>) {
        self.open_cursors.set(self.open_cursors.get() - 1);
        let is_last = self.open_cursors.get() == 0;
        if is_last {
            self.rowids.clear();
        }
        self.spare.set(Some(cursor).filter(|cursor| !(is_last && cursor.is_large())));
    }
}

impl<R: Rows> Eponymous for TableFunction<R> {
    fn schema() -> String {
        // A column whose only type is HIDDEN would have numeric affinity.
        let hidden: String = R::SIGNATURE.params.iter().map(|param| format!(", arg_{param} BLOB HIDDEN")).collect();
        format!("CREATE TABLE x(ordinal INTEGER, {}{hidden})", R::COLUMNS.join(", "))
    }
}
