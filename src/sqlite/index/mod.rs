//! The virtual table `seg_index`: [`crate::index`] kept in tables of the database.
//!
//! It has two forms. In one, the index *owns* its rows and keeps them in a shadow table. In the other, the rows lie in
//! a table of the user's, its *source*, and triggers note each write. Both forms share the code that reads rows and the
//! code that indexes them. Every row that a query gives has just been read and checked, so the index can never give a
//! wrong one. What it has to guard against is missing one.
//!
//! A *term* is one condition of a `WHERE` clause, and a *parameter* is a hidden column that a term gives a value to,
//! such as `f`. A *request* is one call of `xBestIndex`, and a *scan* is one run of a cursor, from `xFilter` to its last
//! row. A *full scan* reads every row. A *key* here is a row's primary key, not the number of an item in a batch.
//!
//! | Job | Files |
//! | --- | --- |
//! | The table and its columns | `table`, `definition`, `columns`, `errors` |
//! | From a statement to a query | `planner`, `plan`, `terms`, `clues`, `query` |
//! | Finding and giving the rows | `cursor`, `matches`, `ranked` |
//! | Reading rows | `row_table`, `rows`, `numbers` |
//! | Writing | `writer`, `commands` |
//! | What is stored | `storage`, `shadow`, `root`; `source` and `triggers` for a source |

mod clues;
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
    registry.traced_collation(columns::PARAMETER_COLLATION)?;
    registry.module::<table::Table>()
}
