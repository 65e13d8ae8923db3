//! The SQL contract, tested from outside: the built library is loaded as a user would load it.
//!
//! | Variable | Effect |
//! | --- | --- |
//! | `SEGSUB_LIB` | The library to load, in place of the one that `cargo test` built. |
//! | `SEGSUB_SQLITE3` | The shell to run, in place of `sqlite3`. |
//! | `SEGSUB_DATA` | The folder of outside data, for the ignored tests in `data`. |
//! | `SEGSUB_LAST_RELEASE` | The library of the last release, for the ignored tests in `release`. |
//! | `SEGSUB_FEW_ROUNDS` | Cuts the number of random cases, for valgrind. |
//! | `SEGSUB_HOST_VERSION` | The SQLite version that this binary must turn out to be linked with. |
#![cfg(feature = "extension")]

mod oracle;
mod support;

mod binding;
mod brute_force;
mod caching;
mod cases;
mod data;
mod documents;
mod errors;
mod files;
mod functions;
mod hosts;
mod index;
mod interruption;
mod limits;
mod manual;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod memory;
mod options;
mod overlap;
mod paper;
mod patterns;
mod planner;
mod positions;
mod promises;
mod real_pairs;
mod recipes;
mod release;
mod schema;
mod search;
mod sequences;
mod simd;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod two_sqlites;
mod values;
