//! Hands out the candidates of a search, likeliest first, so that its best rows are known before the rest are read.
//!
//! It holds only rowids, never slots, so the table may be written to between two calls.

use std::ops::Range;

use super::candidates::{Candidates, Run};
use super::error::Result;
use super::reader::Ranker;
use super::shortlist::{Bound, Shortlist};
use super::snapshot::Snapshot;
use super::store::Store;
use crate::algo::Budget;

/// The rows handed out first: about a screenful. Each later portion is half as large again.
const FIRST_PORTION: usize = 32;

/// The first pass over the index keeps this many rows, which is enough for most queries with a `LIMIT`.
const FIRST_SHORTLIST: usize = 2048;

/// The second keeps one row in this many. Rows cost many times more out of order, so after that all the rest are read.
const SECOND_SHORTLIST_SHARE: usize = 48;

pub(crate) struct Ranking {
    ranker: Box<dyn Ranker>,
    columns: Range<usize>,
    within: Run,
    /// Rows with their bounds, of which the last is the least.
    queue: Vec<Bound>,
    /// The rows from this bound on have not been in the queue.
    horizon: Bound,
    /// The rows from this bound on are below the cutoff.
    end: Bound,
    passes: usize,
    portion: usize,
}

impl Ranking {
    pub fn new(ranker: Box<dyn Ranker>, columns: Range<usize>, cutoff: f64, within: Run) -> Self {
        let mut highest = 0;
        for bit in (0..48).rev() {
            highest |= u64::from(ranker.score(highest | 1 << bit) >= cutoff) << bit;
        }
        let end = Bound { price: highest + 1, ..Bound::LOWEST };
        Self {
            ranker,
            columns,
            within,
            queue: Vec::new(),
            horizon: Bound::LOWEST,
            end,
            passes: 0,
            portion: FIRST_PORTION,
        }
    }

    /// The best score and then the lowest rowid that a row not yet handed out can have. `None` if there are no more.
    pub fn best_left(&self) -> Option<(f64, i64)> {
        let bound = *self.queue.last().unwrap_or(&self.horizon);
        (bound < self.end).then(|| (self.ranker.score(bound.price), bound.rowid))
    }

    /// Some more rows, or none. A row may come more than once.
    pub fn more(&mut self, snapshot: &mut Snapshot, store: &dyn Store, budget: &mut Budget) -> Result<Candidates> {
        if self.queue.is_empty() {
            snapshot.refresh(store, budget)?;
            self.passes += 1;
            let len = match self.passes {
                1 => FIRST_SHORTLIST,
                2 if snapshot.slots() / SECOND_SHORTLIST_SHARE > FIRST_SHORTLIST => {
                    snapshot.slots() / SECOND_SHORTLIST_SHARE
                }
                _ => {
                    self.horizon = self.end;
                    return snapshot.candidates(store, &*self.ranker, self.columns.clone(), self.within, budget);
                }
            };
            let mut shortlist = Shortlist::new(self.horizon, self.end, self.within, len);
            let unbounded = snapshot.shortlist(store, &*self.ranker, self.columns.clone(), &mut shortlist, budget)?;
            (self.queue, self.horizon) = (shortlist.rows, shortlist.ceiling);
            self.put_best_last(budget)?;
            return unbounded.sorted(self.within, budget);
        }
        let mut rows = Candidates::default();
        let rest = self.queue.len().saturating_sub(self.portion);
        if rest > 0 {
            self.queue.select_nth_unstable_by(rest - 1, |a, b| b.cmp(a));
        }
        self.queue.drain(rest..).try_for_each(|bound| rows.push(bound.rowid))?;
        self.portion += self.portion / 2;
        self.put_best_last(budget)?;
        rows.sorted(self.within, budget)
    }

    fn put_best_last(&mut self, budget: &mut Budget) -> Result<()> {
        if let Some(best) = (0..self.queue.len()).min_by_key(|&at| self.queue[at]) {
            let last = self.queue.len() - 1;
            self.queue.swap(best, last);
        }
        Ok(budget.spend(5 * self.queue.len() as u64)?)
    }
}
