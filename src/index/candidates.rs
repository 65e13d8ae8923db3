//! Sets of rowids, as runs of consecutive ones.

use super::error::Result;
use crate::algo::{Budget, memory, sort};

/// The rowids from `first` to `last`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub first: i64,
    pub last: i64,
}

impl Run {
    pub const ALL: Self = Self { first: i64::MIN, last: i64::MAX };
    pub const NONE: Self = Self { first: i64::MAX, last: i64::MIN };
}

/// The rows to look at. Some may not exist.
#[derive(Debug, Default)]
pub(crate) struct Candidates {
    runs: Vec<Run>,
}

impl Candidates {
    pub fn only(run: Run) -> Result<Self> {
        let mut candidates = Self::default();
        if run.first <= run.last {
            memory::push(&mut candidates.runs, run)?;
        }
        Ok(candidates)
    }

    /// After [`Self::sorted`], the runs are in order, and no two of them overlap or touch.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    #[inline]
    pub(super) fn push(&mut self, rowid: i64) -> Result<()> {
        match self.runs.last_mut() {
            Some(run) if run.last.checked_add(1) == Some(rowid) => run.last = rowid,
            _ => memory::push(&mut self.runs, Run { first: rowid, last: rowid })?,
        }
        Ok(())
    }

    pub(super) fn extend(&mut self, other: &Self) -> Result<()> {
        self.runs.try_reserve(other.runs.len())?;
        self.runs.extend_from_slice(&other.runs);
        Ok(())
    }

    /// Puts the runs in order, joins those that touch, and drops what lies outside `within`.
    pub(super) fn sorted(mut self, within: Run, budget: &mut Budget) -> Result<Self> {
        budget.spend(self.runs.len() as u64)?;
        if !self.runs.is_sorted_by_key(|run| run.first) {
            sort::by_key(&mut self.runs, |run| run.first, budget)?;
        }
        self.runs.retain_mut(|run| {
            *run = Run { first: run.first.max(within.first), last: run.last.min(within.last) };
            run.first <= run.last
        });
        self.runs.dedup_by(|next, run| {
            let touches = next.first <= run.last.saturating_add(1);
            if touches {
                run.last = run.last.max(next.last);
            }
            touches
        });
        Ok(self)
    }

    /// The rowids that are not in this sorted set.
    pub(super) fn complement(&self) -> Result<Self> {
        let mut runs = memory::with_capacity(self.runs.len() + 1)?;
        let mut next = Some(i64::MIN);
        for run in &self.runs {
            runs.extend(next.filter(|&first| first < run.first).map(|first| Run { first, last: run.first - 1 }));
            next = run.last.checked_add(1);
        }
        runs.extend(next.map(|first| Run { first, last: i64::MAX }));
        Ok(Self { runs })
    }
}
