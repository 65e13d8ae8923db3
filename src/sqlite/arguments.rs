//! The one place where arguments are read and checked.

use anyhow::anyhow;

use super::raw::{Argument, Datum, Failure};
use super::signature::{Param, Signature};
use crate::text::{Options, Value, quoted};

impl<'a> From<Value<'a>> for Datum<'a> {
    #[inline]
    fn from(Value { bytes, blob }: Value<'a>) -> Self {
        if blob { Self::Blob(bytes) } else { Self::Text(bytes) }
    }
}

/// The string, or an empty one for any other type.
impl<'a> From<Datum<'a>> for Value<'a> {
    #[inline]
    fn from(datum: Datum<'a>) -> Self {
        match datum {
            Datum::Text(bytes) => Self { bytes, blob: false },
            Datum::Blob(bytes) => Self { bytes, blob: true },
            _ => Self::default(),
        }
    }
}

/// The arguments of a call that are not strings.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    /// `f`, or `fa` and `fb`. No bound is `usize::MAX`.
    pub bounds: [usize; 2],
    pub options: Options,
    pub cutoff: f64,
    pub least: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { bounds: [usize::MAX; 2], options: Options::default(), cutoff: 0.0, least: 1 }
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
        request.settings.options = Options::implied_by(signature.scope);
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
            match argument.string()? {
                Datum::Null => return Ok(None),
                string => *input = string.into(),
            }
        }
        Ok(Some(request))
    }

    #[inline]
    fn set(&mut self, signature: &Signature, index: usize, datum: Datum<'a>) -> anyhow::Result<()> {
        let value = Value::from(datum);
        match signature.params[index] {
            param @ (Param::F | Param::Fa) => self.settings.bounds[0] = count(param, datum)?,
            Param::Fb => self.settings.bounds[1] = count(Param::Fb, datum)?,
            Param::Least => self.settings.least = count(Param::Least, datum)?,
            Param::Open => self.markers[0] = value,
            Param::Close => self.markers[1] = value,
            Param::Options => self.settings.options = Options::parse(value.bytes, signature.scope)?,
            Param::Cutoff => {
                let cutoff = real(datum).filter(|cutoff| (0.0..=1.0).contains(cutoff));
                self.settings.cutoff = cutoff.ok_or_else(|| expected(Param::Cutoff, "a number from 0 to 1", datum))?;
            }
            _ => self.inputs[index] = value,
        }
        Ok(())
    }
}

/// Web forms bind numbers as text.
fn parse<T: std::str::FromStr>(datum: Datum) -> Option<T> {
    let Datum::Text(bytes) = datum else { return None };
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
fn count(param: Param, datum: Datum) -> anyhow::Result<usize> {
    positive_whole(datum).ok_or_else(|| expected(param, "a whole number of at least 1", datum))
}

#[inline]
fn positive_whole(datum: Datum) -> Option<usize> {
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
    let too_large = param != Param::Cutoff && real(got).is_some_and(|number| number >= 2f64.powi(63));
    let ceiling = if too_large { format!(" and at most {}", i64::MAX) } else { String::new() };
    let got = match got {
        Datum::Null => "NULL".to_owned(),
        Datum::Integer(number) => number.to_string(),
        Datum::Real(number) => format!("{number:?}"),
        Datum::Blob(_) => "a BLOB".to_owned(),
        Datum::Text(bytes) => quoted(bytes),
    };
    anyhow!("{param} must be {what}{ceiling}, got {got}")
}
