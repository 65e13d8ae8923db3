//! An unstable sort in place that can be interrupted.

use super::{Budget, Error};

/// Steps for one item in a sort.
const ITEM_STEPS: u64 = 30;

/// Items that take about 10 ms to sort. Tests part even their small lists.
const SORTED_AT_ONCE: usize = if cfg!(all(test, debug_assertions)) { 500 } else { 1 << 18 };

/// The standard sort cannot be interrupted, so a long list is first parted at its median.
pub(crate) fn by_key<T, K: Ord>(
    items: &mut [T],
    key: impl Fn(&T) -> K + Copy,
    budget: &mut Budget,
) -> Result<(), Error> {
    if items.len() <= SORTED_AT_ONCE {
        items.sort_unstable_by_key(key);
        return budget.spend(ITEM_STEPS * items.len() as u64);
    }
    budget.spend(ITEM_STEPS / 8 * items.len() as u64)?;
    let (lower, _, upper) = items.select_nth_unstable_by_key(items.len() / 2, key);
    by_key(lower, key, budget)?;
    by_key(upper, key, budget)
}
