//! Puts the errors of the other layers in words for the user of an SQL function.

use anyhow::anyhow;

use super::arguments::Settings;
use super::raw::Failure;
use super::signature::Signature;
use crate::algo;
use crate::text::{self, Unit, Value};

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
    pub mismatches: usize,
}

impl Sizes {
    /// What is known of a call before its inputs are decoded.
    #[inline]
    pub fn in_bytes(inputs: [Value; 2], settings: Settings) -> Self {
        let (lens, mismatches) = (inputs.map(|input| input.bytes.len()), settings.options.mismatches());
        Self { unit: Unit::Bytes, lens, bounds: settings.bounds, mismatches }
    }
}

impl Failure {
    #[cold]
    pub(super) fn explain(error: text::Error, signature: &Signature, sizes: &Sizes) -> Self {
        Self::Other(match error {
            text::Error::Stopped(limit @ (algo::Error::WorkLimit | algo::Error::MemoryLimit)) => {
                refusal(limit, signature, sizes)
            }
            text::Error::Stopped(error) => return error.into(),
            text::Error::TooLong => return Self::TooBig,
            text::Error::Json { input, problem, at } => {
                anyhow!("{} must be a JSON array: {problem} at byte {}", signature.params[input], at + 1)
            }
            text::Error::Invalid { input, problem } => anyhow!("{} {problem}", signature.params[input]),
        })
    }
}

fn refusal(limit: algo::Error, signature: &Signature, sizes: &Sizes) -> anyhow::Error {
    let Sizes { unit, lens, bounds, mismatches } = sizes;
    let inputs = signature.params[..signature.inputs].iter().zip(lens);
    let mut sizes: Vec<_> = inputs.map(|(param, len)| format!("{param} has {len} {}", unit.plural())).collect();
    let mut ways_out = Vec::new();
    for (param, &bound) in signature.params.iter().filter(|param| param.is_bound()).zip(bounds) {
        if bound != usize::MAX {
            sizes.push(format!("{param} is {bound}"));
        }
        ways_out.push(format!("a smaller {param}"));
    }
    if *mismatches > 0 {
        sizes.push(format!("mismatches is {mismatches}"));
        ways_out.push("fewer mismatches".to_owned());
    }
    ways_out.push(match unit {
        _ if !signature.scope.has_larger_symbols() => "shorter inputs".to_owned(),
        Unit::Bytes | Unit::Chars => "the option 'words' or 'lines'".to_owned(),
        Unit::Words => "the option 'lines' in place of 'words'".to_owned(),
        Unit::Bases | Unit::Lines | Unit::Json => "shorter inputs".to_owned(),
    });
    let (sizes, ways_out) = (sizes.join(", "), ways_out.join(", or "));
    if limit == algo::Error::WorkLimit {
        let lift = if signature.scope.has_unlimited() { ", or lift the limit with the option 'unlimited'" } else { "" };
        anyhow!("over the work limit ({sizes}); try {ways_out}{lift}")
    } else {
        anyhow!("over the memory limit of {} GiB ({sizes}); try {ways_out}", algo::MEMORY_LIMIT >> 30)
    }
}
