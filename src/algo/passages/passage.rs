//! What both methods find, and how they keep it within the memory limit.

use crate::algo::{Error, memory};

/// `len` symbols at `a` in the first string, whose first place in the second is `b`. Places count from 0.
///
/// There can be one for nearly every symbol, so it is half the size of a `Block`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Passage {
    pub a: u32,
    pub b: u32,
    pub len: u32,
}

/// Adds to a list whose length only shows as it grows, beside tables of `other_bytes`.
#[inline]
pub(super) fn push_within_limit<T>(items: &mut Vec<T>, item: T, other_bytes: usize) -> Result<(), Error> {
    if items.len() == items.capacity() {
        memory::require(other_bytes.saturating_add(2 * size_of_val(&items[..])))?;
    }
    memory::push(items, item)
}
