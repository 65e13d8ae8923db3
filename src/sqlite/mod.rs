//! The SQL functions. `raw` holds every call into SQLite and every raw pointer; the rest is safe code.

mod arguments;
mod failure;
mod held;
#[allow(unsafe_code)]
mod raw;
mod scalars;
mod site;
mod tables;

pub use raw::sqlite3_segsub_init;

/// Adds every function to a connection.
fn register(registry: &mut raw::Registry) -> Result<(), failure::Failure> {
    scalars::register(registry)?;
    tables::register(registry)
}
