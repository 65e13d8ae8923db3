//! Gives work a budget that heeds the work limit and the connection's interrupt.

use super::raw::Host;
use crate::algo::{Budget, WORK_LIMIT};
use crate::text::Options;

/// Runs `work` on what `spent` leaves of the work limit, stops it when the connection is interrupted, and adds its
/// steps to `spent`.
#[inline]
pub(super) fn metered<T>(host: Host, options: Options, spent: &mut u64, work: impl FnOnce(&mut Budget) -> T) -> T {
    let watch = host.watch();
    let interrupted = || watch.is_interrupted();
    let limit = if options.unlimited() { u64::MAX } else { WORK_LIMIT.saturating_sub(*spent) };
    let mut budget = Budget::with_limit(limit).interrupt_when(&interrupted);
    let done = work(&mut budget);
    *spent = spent.saturating_add(budget.spent());
    done
}
