//! The virtual table `seg_index`: [`crate::index`] kept in shadow tables.
//!
//! | Job | Files |
//! | --- | --- |
//! | The table | `table`, `source`, `definition`, `errors` |
//! | Reading | `plan`, `query`, `cursor`, `ranked` |
//! | Writing | `writer` |
//! | The shadow tables | `shadow`, `rows`, `store` |

mod cursor;
mod definition;
mod errors;
mod plan;
mod query;
mod ranked;
mod rows;
mod shadow;
mod source;
mod store;
mod table;
mod writer;

use super::raw::{Failure, Registry};

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    registry.module::<table::Table>()
}
