//! An in-place, unstable sort that can be interrupted.

use super::{Budget, Error};

/// Steps for each item of a sort: up to 18 rounds of comparing and moving it.
const ITEM_STEPS: u64 = 30;

/// Steps for each item of a partition at the median, which compares it only a few times.
const PARTITION_STEPS: u64 = 3;

/// The most items that are sorted in one call, which takes about 10 ms. Unit tests use a lower limit, so that their
/// small lists exercise the partitioning.
const SORTED_AT_ONCE: usize = if cfg!(all(test, debug_assertions)) { 500 } else { 1 << 18 };

/// Sorts `items` by `key`. The standard library's sort cannot be interrupted, so a long list is first partitioned at
/// its median, and each half is sorted in the same way.
pub(crate) fn by_key<T, K: Ord>(
    items: &mut [T],
    key: impl Fn(&T) -> K + Copy,
    budget: &mut Budget,
) -> Result<(), Error> {
    if items.len() <= SORTED_AT_ONCE {
        items.sort_unstable_by_key(key);
        return budget.spend(ITEM_STEPS * items.len() as u64);
    }
    budget.spend(PARTITION_STEPS * items.len() as u64)?;
    let (lower, _, upper) = items.select_nth_unstable_by_key(items.len() / 2, key);
    by_key(lower, key, budget)?;
    by_key(upper, key, budget)
}
