//! Allocation that fails with an error rather than an abort, and that can be interrupted when it is large.

use super::{Budget, Error};

/// Scratch bytes a method may hold beyond a small multiple of its inputs.
pub(crate) const MEMORY_LIMIT: usize = 1 << 30;

/// The steps to read at a random place of a table that is too large for the caches.
pub(crate) const FAR_READ_STEPS: u64 = 15;

/// Items written between two reports to the budget, which takes well under a millisecond.
const BATCH: usize = 1 << 16;

/// The size from which an allocator is likely to ask the system for new pages, rather than reuse freed ones.
const FRESH_BYTES: usize = 1 << 16;

/// The steps to allocate a block and start a loop over it, however short it is.
const WRITE_SETUP_STEPS: usize = 16;

/// The bytes that a plain fill or copy writes in a step.
const BYTES_PER_STEP: usize = 16;

/// Refuses a method whose tables would take `bytes`, if that is past the limit.
///
/// Compute `bytes` with saturating arithmetic. On a 32-bit target, a `usize` holds only four times the limit.
pub(crate) fn require(bytes: usize) -> Result<(), Error> {
    if bytes > MEMORY_LIMIT { Err(Error::MemoryLimit) } else { Ok(()) }
}

pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
}

#[inline(always)]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), Error> {
    if items.len() == items.capacity() {
        items.try_reserve(1)?;
    }
    items.push(item);
    Ok(())
}

/// `len` copies of `value`.
pub(crate) fn filled<T: Copy>(len: usize, value: T, budget: &mut Budget) -> Result<Vec<T>, Error> {
    let mut items = with_capacity(len)?;
    while items.len() < len {
        let batch = BATCH.min(len - items.len());
        items.resize(items.len() + batch, value);
        spend_on_fresh::<T>(write_steps::<T>(batch), batch, budget)?;
    }
    Ok(items)
}

/// The result of `map` for each item, at one step an item.
pub(crate) fn mapped<T: Copy, U>(
    from: &[T],
    mut map: impl FnMut(T) -> U,
    budget: &mut Budget,
) -> Result<Vec<U>, Error> {
    let mut items = with_capacity(from.len())?;
    for batch in from.chunks(BATCH) {
        items.extend(batch.iter().map(|&item| map(item)));
        spend_on_fresh::<U>(batch.len() as u64, batch.len(), budget)?;
    }
    Ok(items)
}

pub(crate) fn reversed<T: Copy>(from: &[T], budget: &mut Budget) -> Result<Vec<T>, Error> {
    let mut items = with_capacity(from.len())?;
    for batch in from.rchunks(BATCH) {
        items.extend(batch.iter().rev());
        spend_on_fresh::<T>(write_steps::<T>(batch.len()), batch.len(), budget)?;
    }
    Ok(items)
}

/// Counts the `steps` that wrote `count` items to new memory.
///
/// Large blocks come fresh from the system, and a virtual machine may take 2 ns a byte to supply them. That time does
/// not count as work, but an interrupt must not wait for it, so it brings the next poll forward.
#[inline]
pub(crate) fn spend_on_fresh<T>(steps: u64, count: usize, budget: &mut Budget) -> Result<(), Error> {
    let bytes = count * size_of::<T>();
    if bytes >= FRESH_BYTES {
        budget.hasten(bytes as u64);
    }
    budget.spend(steps)
}

fn write_steps<T>(count: usize) -> u64 {
    (WRITE_SETUP_STEPS + count * size_of::<T>() / BYTES_PER_STEP) as u64
}
