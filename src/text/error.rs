//! Why a value could not be read or written.

use std::collections::TryReserveError;

use crate::algo;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Error {
    /// A limit was reached, or the call was interrupted.
    Stopped(algo::Error),
    /// Input 0 or 1 is not a JSON array. `at` counts bytes from 0.
    Json { input: usize, problem: &'static str, at: usize },
    /// Input 0 or 1 cannot be used. The message is the argument's name, a space, and `problem`.
    Invalid { input: usize, problem: Box<str> },
    /// The result would be longer than the caller can take.
    TooLong,
}

impl Error {
    #[cold]
    pub(crate) fn invalid(input: usize, problem: impl Into<Box<str>>) -> Self {
        Self::Invalid { input, problem: problem.into() }
    }

    /// Says which input of a pair was being read.
    pub(super) fn in_input(self, input: usize) -> Self {
        match self {
            Self::Json { problem, at, .. } => Self::Json { input, problem, at },
            Self::Invalid { problem, .. } => Self::Invalid { input, problem },
            other => other,
        }
    }
}

impl From<algo::Error> for Error {
    fn from(error: algo::Error) -> Self {
        Self::Stopped(error)
    }
}

impl From<TryReserveError> for Error {
    fn from(error: TryReserveError) -> Self {
        Self::Stopped(error.into())
    }
}
