//! The name and parameters of a function.

use std::fmt;

use crate::text::Scope;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Param {
    Text,
    Pat,
    A,
    B,
    X,
    Dna,
    Query,
    Value,
    Encoding,
    Data,
    Genome,
    Transcript,
    Least,
    F,
    Fa,
    Fb,
    Open,
    Close,
    Options,
    Cutoff,
}

impl Param {
    /// One of the strings to work on. They come first in every signature.
    const fn is_input(self) -> bool {
        !self.is_number() && !matches!(self, Self::Open | Self::Close | Self::Options)
    }

    /// A bound on the number of segments.
    pub const fn is_bound(self) -> bool {
        matches!(self, Self::F | Self::Fa | Self::Fb)
    }

    pub const fn is_number(self) -> bool {
        self.is_bound() || matches!(self, Self::Least | Self::Cutoff)
    }
}

impl fmt::Display for Param {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Signature {
    pub name: &'static str,
    pub params: &'static [Param],
    /// How many of the parameters cannot be left out.
    pub required: usize,
    /// How many of them are inputs.
    pub inputs: usize,
    /// The options that it takes.
    pub scope: Scope,
}

impl Signature {
    pub const fn new(name: &'static str, params: &'static [Param], required: usize, scope: Scope) -> Self {
        let mut inputs = 0;
        while inputs < params.len() && params[inputs].is_input() {
            inputs += 1;
        }
        Self { name, params, required, inputs, scope }
    }

    #[inline]
    pub fn has_markers(&self) -> bool {
        matches!(self.params, [_, _, Param::Open, ..])
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}(", self.name)?;
        for (i, param) in self.params.iter().enumerate() {
            let (bracket, comma) = (if i < self.required { "" } else { " [" }, if i == 0 { "" } else { ", " });
            write!(out, "{bracket}{comma}{param}")?;
        }
        write!(out, "{})", "]".repeat(self.params.len() - self.required))
    }
}
