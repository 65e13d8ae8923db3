//! A passage, as every method gives it, and a way to list passages within the memory limit.

use crate::algo::{Error, memory};

/// `len` symbols at `a` in the first string, whose first place in the second is `b`. Places count from 0.
///
/// There can be one for nearly every symbol, so its fields have 32 bits, which makes it half the size of a `Block`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Passage {
    pub a: u32,
    pub b: u32,
    pub len: u32,
}

/// Adds to a list whose final length is not known in advance. Each time the list has to double, this checks that it
/// will still fit the memory limit together with the caller's tables, which take `other_bytes`.
#[inline]
pub(super) fn push_within_limit<T>(items: &mut Vec<T>, item: T, other_bytes: usize) -> Result<(), Error> {
    if items.len() == items.capacity() {
        memory::require(other_bytes.saturating_add(2 * size_of_val(&items[..])))?;
    }
    memory::push(items, item)
}
