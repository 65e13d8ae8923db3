//! Why the index gave no answer.

use std::collections::TryReserveError;

use crate::{algo, text};

#[derive(Debug)]
pub(crate) enum Error {
    Stopped(algo::Error),
    /// What is stored breaks the format. The words name the part at fault.
    Damaged(&'static str),
    /// The store's own failure, which the index only hands back.
    Store {
        code: i32,
        message: String,
    },
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl From<algo::Error> for Error {
    fn from(error: algo::Error) -> Self {
        Self::Stopped(error)
    }
}

/// The index never reads a value as JSON or as DNA, and never reads a very long one, so the text errors about those
/// cannot arise here.
impl From<text::Error> for Error {
    fn from(error: text::Error) -> Self {
        Self::Stopped(if let text::Error::Stopped(error) = error { error } else { algo::Error::MemoryLimit })
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::Stopped(algo::Error::OutOfMemory)
    }
}

impl From<hashbrown::TryReserveError> for Error {
    fn from(_: hashbrown::TryReserveError) -> Self {
        Self::Stopped(algo::Error::OutOfMemory)
    }
}
