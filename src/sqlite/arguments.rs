//! The parameters of each function, and the one place where arguments are read and checked.

use std::fmt;

use anyhow::anyhow;

use super::failure::Failure;
use super::raw::{Argument, Datum};
use crate::text::{Options, Scope, Value, quoted};

/// The most parameters of any function.
pub(super) const MAX_PARAMS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Param {
    Text,
    Pat,
    A,
    B,
    X,
    Dna,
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
        matches!(self, Self::Text | Self::Pat | Self::A | Self::B | Self::X | Self::Dna)
    }

    pub fn is_bound(self) -> bool {
        matches!(self, Self::F | Self::Fa | Self::Fb)
    }

    fn is_number(self) -> bool {
        self.is_bound() || self == Self::Cutoff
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
}

impl Signature {
    pub const fn new(name: &'static str, params: &'static [Param], required: usize) -> Self {
        let mut inputs = 0;
        while inputs < params.len() && params[inputs].is_input() {
            inputs += 1;
        }
        Self { name, params, required, inputs }
    }

    #[inline]
    pub fn has_markers(&self) -> bool {
        matches!(self.params, [_, _, Param::Open, ..])
    }

    fn scope(&self) -> Scope {
        match self.params {
            _ if self.has_markers() => Scope::Highlight,
            [_, Param::Pat, ..] => Scope::Pattern,
            _ => Scope::Any,
        }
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

/// The arguments of a call that are not strings.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    /// `f`, or `fa` and `fb`. No bound is `usize::MAX`.
    pub bounds: [usize; 2],
    pub options: Options,
    pub cutoff: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { bounds: [usize::MAX; 2], options: Options::default(), cutoff: 0.0 }
    }
}

/// The checked arguments of a call.
#[derive(Default)]
pub(super) struct Request<'a> {
    pub inputs: [Value<'a>; 2],
    pub markers: [Value<'a>; 2],
    pub settings: Settings,
}

impl<'a> Request<'a> {
    /// `None` if any argument is NULL, whatever the others are. An optional argument that is left out is `None`.
    #[inline]
    pub fn read(
        signature: &Signature,
        arguments: impl Iterator<Item = Option<Argument<'a>>>,
    ) -> Result<Option<Self>, Failure> {
        let mut request = Self::default();
        let mut checked = Ok(());
        for (i, (&param, argument)) in signature.params.iter().zip(arguments).enumerate() {
            let Some(argument) = argument else { continue };
            let datum = if param.is_number() { argument.datum()? } else { argument.string()? };
            if datum == Datum::Null {
                return Ok(None);
            }
            if checked.is_ok() {
                checked = request.set(signature, i, datum);
            }
        }
        checked?;
        Ok(Some(request))
    }

    /// The same when the arguments after the inputs are known from an earlier row.
    #[inline(always)]
    pub fn with_settings(
        settings: Settings,
        inputs: impl Iterator<Item = Argument<'a>>,
    ) -> Result<Option<Self>, Failure> {
        let mut request = Self { settings, ..Self::default() };
        for (input, argument) in request.inputs.iter_mut().zip(inputs) {
            let Datum::String(value) = argument.string()? else { return Ok(None) };
            *input = value;
        }
        Ok(Some(request))
    }

    #[inline]
    fn set(&mut self, signature: &Signature, index: usize, datum: Datum<'a>) -> anyhow::Result<()> {
        let value = datum.value();
        match signature.params[index] {
            Param::Text | Param::Pat | Param::A | Param::B | Param::X | Param::Dna => self.inputs[index] = value,
            param @ (Param::F | Param::Fa | Param::Fb) => {
                let bound = bound(datum).ok_or_else(|| expected(param, "a whole number of at least 1", datum))?;
                self.settings.bounds[usize::from(param == Param::Fb)] = bound;
            }
            Param::Open => self.markers[0] = value,
            Param::Close => self.markers[1] = value,
            Param::Options => self.settings.options = Options::parse(value.bytes, signature.scope())?,
            Param::Cutoff => {
                let cutoff = real(datum).filter(|cutoff| (0.0..=1.0).contains(cutoff));
                self.settings.cutoff = cutoff.ok_or_else(|| expected(Param::Cutoff, "a number from 0 to 1", datum))?;
            }
        }
        Ok(())
    }
}

/// Web forms bind numbers as text.
fn parse<T: std::str::FromStr>(datum: Datum) -> Option<T> {
    let Datum::String(Value { bytes, blob: false }) = datum else { return None };
    str::from_utf8(bytes.trim_ascii()).ok()?.parse().ok()
}

fn real(datum: Datum) -> Option<f64> {
    match datum {
        Datum::Integer(number) => Some(number as f64),
        Datum::Real(number) => Some(number),
        _ => parse(datum),
    }
}

#[inline]
fn bound(datum: Datum) -> Option<usize> {
    let whole = match datum {
        Datum::Integer(number) => number,
        // JavaScript binds every number as a REAL.
        _ => {
            parse(datum).or_else(|| real(datum).filter(|x| x.fract() == 0.0 && *x < 2f64.powi(63)).map(|x| x as i64))?
        }
    };
    (whole >= 1).then(|| usize::try_from(whole).unwrap_or(usize::MAX))
}

#[cold]
fn expected(param: Param, what: &str, got: Datum) -> anyhow::Error {
    let too_large = param.is_bound() && real(got).is_some_and(|number| number >= 2f64.powi(63));
    let ceiling = if too_large { format!(" and at most {}", i64::MAX) } else { String::new() };
    let got = match got {
        Datum::Null => "NULL".to_owned(),
        Datum::Integer(number) => number.to_string(),
        Datum::Real(number) => format!("{number:?}"),
        Datum::String(Value { blob: true, .. }) => "a BLOB".to_owned(),
        Datum::String(Value { bytes, .. }) => quoted(bytes),
    };
    anyhow!("{param} must be {what}{ceiling}, got {got}")
}
