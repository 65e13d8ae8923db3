//! The virtual table `seg_index`: [`crate::index`] kept in tables of the database.
//!
//! It has two forms. In one, the index *owns* its rows and keeps them in a shadow table. In the other, the rows lie in
//! a table of the user's, its *source*, and triggers note each write. Both forms share the code that reads rows and the
//! code that indexes them. Every row that a query gives has just been read and checked, so the index can never give a
//! wrong one. What it has to guard against is missing one.
//!
//! | Job | Files |
//! | --- | --- |
//! | The table and its columns | `table`, `definition`, `columns`, `errors` |
//! | From a statement to a query | `planner`, `plan`, `terms`, `query` |
//! | Finding and giving the rows | `cursor`, `matches`, `ranked`, `repeats` |
//! | Reading rows | `row_table`, `rows`, `numbers` |
//! | Writing | `writer`, `commands` |
//! | What is stored | `storage`, `shadow`, `root`; `source` and `triggers` for a source |

mod columns;
mod commands;
mod cursor;
mod definition;
mod errors;
mod matches;
mod numbers;
mod plan;
mod planner;
mod query;
mod ranked;
mod repeats;
mod root;
mod row_table;
mod rows;
mod shadow;
mod source;
mod storage;
mod table;
mod terms;
mod triggers;
mod writer;

use super::raw::{Failure, Registry};

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    registry.binary_collation(columns::PARAMETER_COLLATION)?;
    registry.module::<table::Table>()
}
