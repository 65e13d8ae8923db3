//! A copy of an argument, which outlasts the call and shows whether the next call brings the same one.

use crate::algo::{Budget, Error};
use crate::text::{Value, append};

/// Buffers that have held a longer value than this are freed once their statement is done with them.
pub(super) const SHORT_VALUE: usize = 4096;

#[derive(Default)]
pub(super) struct OwnedValue {
    bytes: Vec<u8>,
    blob: bool,
    is_set: bool,
}

impl OwnedValue {
    #[inline]
    pub fn value(&self) -> Value<'_> {
        Value { bytes: &self.bytes, blob: self.blob }
    }

    #[inline]
    pub fn holds(&self, value: Value) -> bool {
        self.is_set && self.value() == value
    }

    #[inline]
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.is_set = false;
    }

    #[inline]
    pub fn set(&mut self, value: Value, budget: &mut Budget) -> Result<(), Error> {
        self.clear();
        append(&mut self.bytes, value.bytes, budget)?;
        (self.blob, self.is_set) = (value.blob, true);
        Ok(())
    }

    /// Whether it has ever held a long value.
    pub fn is_large(&self) -> bool {
        self.bytes.capacity() > 2 * SHORT_VALUE
    }
}
