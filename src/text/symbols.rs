//! The symbols of two inputs, as the algorithms take them.

use super::alphabet::Codes;

/// Two inputs in one alphabet. A symbol of one equals a symbol of the other exactly when their codes are equal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Symbols<'a> {
    Narrow(&'a [u8], &'a [u8]),
    Wide(&'a [u32], &'a [u32]),
}

/// Evaluates an expression that is generic over the width of [`Symbols`].
macro_rules! with_symbols {
    ($symbols:expr, |$a:ident, $b:ident| $body:expr) => {
        match $symbols {
            $crate::text::Symbols::Narrow($a, $b) => $body,
            $crate::text::Symbols::Wide($a, $b) => $body,
        }
    };
}
pub(crate) use with_symbols;

impl<'a> Symbols<'a> {
    /// Both codes have the same width.
    #[inline]
    pub(super) fn of([a, b]: [&'a Codes; 2]) -> Self {
        if a.is_wide { Self::Wide(&a.wide, &b.wide) } else { Self::Narrow(&a.narrow, &b.narrow) }
    }

    pub(crate) fn lens(self) -> [usize; 2] {
        with_symbols!(self, |a, b| [a.len(), b.len()])
    }
}
