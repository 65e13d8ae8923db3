//! Why an SQL function gave no answer, in words for its user.

use std::collections::TryReserveError;

use anyhow::anyhow;

use super::arguments::Signature;
use crate::algo;
use crate::text::{self, Unit, quoted};

/// The first three have result codes of their own, which hosts act on.
#[derive(Debug)]
pub(super) enum Failure {
    Interrupted,
    OutOfMemory,
    TooBig,
    /// The message leaves out the function's name, which is added on the way out.
    Other(anyhow::Error),
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        Self::Other(error)
    }
}

impl From<TryReserveError> for Failure {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

impl From<algo::Error> for Failure {
    fn from(error: algo::Error) -> Self {
        match error {
            algo::Error::Interrupted => Self::Interrupted,
            algo::Error::OutOfMemory => Self::OutOfMemory,
            algo::Error::WorkLimit | algo::Error::MemoryLimit => Self::Other(error.into()),
        }
    }
}

/// How large a call was, for the message that refuses it.
pub(super) struct Sizes {
    pub unit: Unit,
    pub lens: [usize; 2],
    pub bounds: [usize; 2],
}

impl Failure {
    #[cold]
    pub fn explain(error: text::Error, signature: &Signature, sizes: &Sizes) -> Self {
        Self::Other(match error {
            text::Error::Stopped(limit @ (algo::Error::WorkLimit | algo::Error::MemoryLimit)) => {
                refusal(limit, signature, sizes)
            }
            text::Error::Stopped(error) => return error.into(),
            text::Error::TooLong => return Self::TooBig,
            text::Error::Json { input, problem, at } => {
                anyhow!("{} must be a JSON array: {problem} at byte {}", signature.params[input], at + 1)
            }
            text::Error::NotDna { found, at } => {
                let found = quoted(found.to_string().as_bytes());
                anyhow!("dna must hold only IUPAC nucleotide codes, got {found} at position {}", at + 1)
            }
        })
    }
}

fn refusal(limit: algo::Error, signature: &Signature, Sizes { unit, lens, bounds }: &Sizes) -> anyhow::Error {
    let inputs = signature.params[..signature.inputs].iter().zip(lens);
    let mut sizes: Vec<_> = inputs.map(|(param, len)| format!("{param} has {len} {}", unit.plural())).collect();
    let mut ways_out = Vec::new();
    for (param, &bound) in signature.params.iter().filter(|param| param.is_bound()).zip(bounds) {
        if bound != usize::MAX {
            sizes.push(format!("{param} is {bound}"));
        }
        ways_out.push(format!("a smaller {param}"));
    }
    ways_out.push(match unit {
        Unit::Bytes | Unit::Chars => "the option 'words' or 'lines'".to_owned(),
        Unit::Words => "the option 'lines' in place of 'words'".to_owned(),
        Unit::Lines | Unit::Json => "shorter inputs".to_owned(),
    });
    let (sizes, ways_out) = (sizes.join(", "), ways_out.join(", or "));
    if limit == algo::Error::WorkLimit {
        anyhow!("over the work limit ({sizes}); try {ways_out}, or lift the limit with the option 'unlimited'")
    } else {
        anyhow!("over the memory limit of {} GiB ({sizes}); try {ways_out}", algo::MEMORY_LIMIT >> 30)
    }
}
