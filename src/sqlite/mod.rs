//! The SQL functions. `raw` holds every call into SQLite and every raw pointer; the rest is safe code.
//!
//! | Job | Files |
//! | --- | --- |
//! | A family of functions | `embedding`, `comparison`, `overlap`, `search`, `documents`, `sequences`, `index`, `utility` |
//! | Reading a call | `signature`, `arguments`, `owned_value` |
//! | Running it | `job`, `meter`, `failure`; `call_cache` for a scalar, `table_function` and `blocks` for rows |

mod arguments;
mod blocks;
mod call_cache;
mod comparison;
mod documents;
mod embedding;
#[allow(unsafe_code)]
mod entry;
mod failure;
mod index;
mod job;
mod meter;
mod overlap;
mod owned_value;
#[allow(unsafe_code)]
mod raw;
mod search;
mod sequences;
mod signature;
mod table_function;
#[cfg(test)]
#[allow(unsafe_code)]
mod tests;
mod utility;

pub use entry::sqlite3_segsub_init;
