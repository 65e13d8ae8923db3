//! Why a file has no text.

use std::collections::TryReserveError;

use crate::algo;

/// Places count bytes from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileError {
    /// A limit was reached, or the call was interrupted.
    Stopped(algo::Error),
    /// The text would be longer than the caller can take.
    TooLong,
    /// A known kind of file: what it is, and what to do about it.
    NotText(&'static str),
    /// It is in no Unicode encoding, and no text in another has a zero byte.
    Binary {
        zero_at: usize,
    },
    Malformed {
        encoding: &'static str,
        at: usize,
    },
}

impl From<algo::Error> for FileError {
    fn from(error: algo::Error) -> Self {
        Self::Stopped(error)
    }
}

impl From<TryReserveError> for FileError {
    fn from(error: TryReserveError) -> Self {
        Self::Stopped(error.into())
    }
}
