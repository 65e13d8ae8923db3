//! The work that one call may do, and its interruption.
//!
//! Work is counted in *steps*, each about a nanosecond on a current x86-64 core. An algorithm reports its steps to a
//! [`Budget`] as it goes. The budget ends the call at the work limit, and every so often it *polls*: it asks the
//! caller's callback whether to stop.

use fearless_simd::Level;

use super::{Error, simd};

/// Steps allowed by default, which is about 20 seconds of work.
pub(crate) const WORK_LIMIT: u64 = 20_000_000_000;

/// Steps between two polls. That is about a millisecond, so a CPU 20 times slower still stops promptly.
const POLL_EVERY: u64 = 1_000_000;

/// How much work a call may do, and how to stop it early.
///
/// Work is counted in steps that depend on the input alone, so a call is answered or refused alike on every machine.
/// Calls that share a budget share its steps.
pub struct Budget<'a> {
    spent: u64,
    limit: u64,
    /// No greater than either `limit` or `next_poll`, so that `spend` usually needs only one comparison.
    checkpoint: u64,
    /// The value of `spent` past which the next poll is due.
    next_poll: u64,
    interrupted: Option<&'a dyn Fn() -> bool>,
    /// The instruction set that the steps run on. It never changes a result or a count.
    pub(crate) level: Level,
    /// The method that gave the last answer, for tests and benchmarks to read.
    pub(crate) answered_by: &'static str,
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
        Self {
            spent: 0,
            limit,
            checkpoint: POLL_EVERY.min(limit),
            next_poll: POLL_EVERY,
            interrupted: None,
            level: simd::level(),
            answered_by: "",
        }
    }

    /// The steps counted so far.
    #[inline]
    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    /// Counts work. Only this method polls, so an algorithm must call it about once a millisecond or more often.
    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), Error> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > self.checkpoint { self.check() } else { Ok(()) }
    }

    /// Brings the next poll forward by `steps`, without counting them against the work limit.
    #[inline]
    pub(crate) fn hasten(&mut self, steps: u64) {
        self.next_poll = self.next_poll.saturating_sub(steps);
        self.checkpoint = self.checkpoint.min(self.next_poll);
    }

    /// The steps left.
    pub(crate) fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// Fails if fewer than `steps` are left, so that a hopeless call is refused before it has used up its budget.
    pub(crate) fn require(&self, steps: u64) -> Result<(), Error> {
        if steps > self.remaining() { Err(Error::WorkLimit) } else { Ok(()) }
    }

    /// Runs `attempt` with at most `allowance` of the remaining steps. Returns `None` if it needs more than that, or more
    /// memory than the limit allows.
    pub(crate) fn within<T>(
        &mut self,
        allowance: u64,
        attempt: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let limit = self.limit;
        self.limit = limit.min(self.spent.saturating_add(allowance));
        self.checkpoint = self.checkpoint.min(self.limit);
        let outcome = attempt(self);
        self.limit = limit;
        match outcome {
            Err(Error::WorkLimit | Error::MemoryLimit) if self.spent <= limit => Ok(None),
            other => other.map(Some),
        }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Error> {
        if self.spent > self.limit {
            return Err(Error::WorkLimit);
        }
        if self.spent > self.next_poll {
            self.next_poll = self.spent.saturating_add(POLL_EVERY);
            if self.interrupted.is_some_and(|interrupted| interrupted()) {
                return Err(Error::Interrupted);
            }
        }
        self.checkpoint = self.next_poll.min(self.limit);
        Ok(())
    }
}
