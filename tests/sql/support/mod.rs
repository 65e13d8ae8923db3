//! Hosts for the library, and inputs to give it.

mod catalogue;
mod db;
mod inputs;
mod long_calls;
mod process;
mod shell;
mod value;

pub use catalogue::{FUNCTIONS, Function};
pub use db::{Db, Failure, check, library, load};
pub use inputs::{HUGE, dna, random_text, rounds, utf16};
pub use long_calls::{LONG_CALLS, LongCall};
pub use process::{repository, run_tests};
pub use shell::{SIMD_LEVELS, Shell, Transcript, quote};
pub use value::{Row, Value, render};

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use {process::in_own_process, shell::smallest_cap};
