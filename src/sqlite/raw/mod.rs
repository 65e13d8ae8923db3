//! Every call into SQLite and every raw pointer, behind a safe interface. It imports nothing else of this crate.
//!
//! The types, flags and operators are `sqlite-loadable`'s. Its callbacks and accessors are not used: they reach SQLite
//! through one global, which a second copy of SQLite in the process overwrites; they let a panic cross into C; they
//! pass error text to `sqlite3_mprintf` as the format; they lose result codes; and they mishandle empty BLOBs, NUL and
//! invalid UTF-8.
//!
//! SQLite lets one thread at a time use a connection, and nothing but the API tables is shared between connections.
//! So `Rc` and `Cell` are enough, though the thread may change from one call to the next.

mod api;
mod collation;
mod encoding;
mod failure;
mod host;
mod load;
mod module;
mod registry;
mod scalar;
mod statement;
mod table;
mod values;

pub(super) use collation::Comparisons;
pub(super) use failure::Failure;
pub(super) use host::Host;
pub(super) use load::load;
pub(super) use module::{Module, Write};
pub(super) use registry::Registry;
pub(super) use scalar::{Body, Call, Function, MAX_ARGUMENTS, Pinned};
pub(super) use statement::{Binding, Connection, Statement};
pub(super) use table::{Constraint, Cursor, Eponymous, Plan, PlanRequest, VirtualTable};
pub(super) use values::{Argument, Datum, Kept, Output};
