//! The limits of one call: work, memory and interruption.

use super::Error;

/// Steps allowed by default. A step is weighted to take about a nanosecond on a current x86-64 core.
pub(crate) const WORK_LIMIT: u64 = 20_000_000_000;

/// Scratch bytes a method may hold beyond a small multiple of its inputs.
pub(crate) const MEMORY_LIMIT: usize = 1 << 30;

/// Steps between two looks at the interrupt: about a millisecond, so a CPU 20 times slower still stops promptly.
const POLL_EVERY: u64 = 1_000_000;

/// How much work a call may do, and how to stop it early.
///
/// Work is counted in steps that depend on the input alone, so a call is answered or refused alike on every machine.
/// Calls that share a budget share its steps.
pub struct Budget<'a> {
    spent: u64,
    limit: u64,
    /// The value of `spent` at which the limit and the interrupt are next looked at.
    checkpoint: u64,
    interrupted: Option<&'a dyn Fn() -> bool>,
}

impl Default for Budget<'_> {
    #[inline]
    fn default() -> Self {
        Self::with_limit(WORK_LIMIT)
    }
}

impl std::fmt::Debug for Budget<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Budget").field("spent", &self.spent).field("limit", &self.limit).finish_non_exhaustive()
    }
}

impl<'a> Budget<'a> {
    /// A budget with no work limit. The memory limit still holds.
    #[inline]
    pub fn unlimited() -> Self {
        Self::with_limit(u64::MAX)
    }

    /// Asks `interrupted` about once a millisecond of work, and ends the call when it returns true.
    #[inline]
    #[must_use]
    pub fn interrupt_when(mut self, interrupted: &'a dyn Fn() -> bool) -> Self {
        self.interrupted = Some(interrupted);
        self
    }

    #[inline]
    pub(crate) fn with_limit(limit: u64) -> Self {
        Self { spent: 0, limit, checkpoint: POLL_EVERY.min(limit), interrupted: None }
    }

    /// The steps counted so far.
    #[inline]
    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    /// Counts work. Callers report at least once a millisecond or so, since the interrupt is only seen here.
    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), Error> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > self.checkpoint { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Error> {
        if self.spent > self.limit {
            return Err(Error::WorkLimit);
        }
        self.checkpoint = self.spent.saturating_add(POLL_EVERY).min(self.limit);
        match self.interrupted {
            Some(interrupted) if interrupted() => Err(Error::Interrupted),
            _ => Ok(()),
        }
    }
}
