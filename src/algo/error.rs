//! Why a call gave no answer.

use std::collections::TryReserveError;
use std::fmt;

/// Why a call gave no answer. No error stands for an approximate one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The answer needs more steps than the [`Budget`](super::Budget) has.
    WorkLimit,
    /// The answer needs more than 1 GiB of scratch memory.
    MemoryLimit,
    /// The allocator refused a request.
    OutOfMemory,
    /// The budget's interrupt returned true.
    Interrupted,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::WorkLimit => "the exact answer needs more work than the limit allows",
            Self::MemoryLimit => "the exact answer needs more than 1 GiB of scratch memory",
            Self::OutOfMemory => "out of memory",
            Self::Interrupted => "interrupted",
        })
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}
