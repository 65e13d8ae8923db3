//! Hands out the candidates of a ranked query, likeliest first, so that its best rows are known before the rest are
//! read.
//!
//! A *pass* goes over the whole index and keeps a *shortlist* of the rows with the best bounds. These are handed out in
//! *portions*. If the caller uses them all up, the next pass keeps a longer shortlist of the rows that follow. The
//! caller may give out a scored row once [`Ranking::best_left`] cannot beat it, as in Fagin's threshold algorithm.
//!
//! A ranking holds only rowids, never slots, so the table may be written to between two calls.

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

/// The first pass keeps this many rows, which is enough for most searches with a `LIMIT`.
const FIRST_SHORTLIST: usize = 2048;

/// The same two for tight bounds. Those serve joins that want one or two rows for each probe, and a short shortlist
/// makes a pass quicker, since its worst bound soon rules out nearly every row.
const FIRST_TIGHT_PORTION: usize = 1;
const FIRST_TIGHT_SHORTLIST: usize = 4;

/// A shortlist below [`FIRST_SHORTLIST`] is followed by one this many times as long.
const SHORTLIST_GROWTH: usize = 16;

/// The last shortlist keeps one row in this many. A row costs many times more to read out of order, so after that all
/// the remaining candidates are read in order.
const LAST_SHORTLIST_SHARE: usize = 48;

/// The steps for each row of the queue, to pick a portion and find the best of the rest.
const QUEUE_STEPS: u64 = 5;

pub(crate) struct Ranking {
    ranker: Box<dyn Ranker>,
    columns: Range<usize>,
    within: Run,
    /// The rows of the last shortlist that have not been handed out. The one with the best bound is last.
    queue: Vec<Bound>,
    /// The rows from this bound on have not been in the queue.
    horizon: Bound,
    /// The rows from this bound on are below the cutoff.
    end: Bound,
    /// The length that the last pass asked of its shortlist, or 0 before the first pass.
    shortlist_len: usize,
    portion: usize,
}

impl Ranking {
    pub fn new(ranker: Box<dyn Ranker>, columns: Range<usize>, cutoff: f64, within: Run) -> Self {
        let end = Bound { price: ranker.highest_price(cutoff) + 1, ..Bound::LOWEST };
        let portion = if ranker.is_tight() { FIRST_TIGHT_PORTION } else { FIRST_PORTION };
        Self { ranker, columns, within, queue: Vec::new(), horizon: Bound::LOWEST, end, shortlist_len: 0, portion }
    }

    /// The best score and then the lowest rowid that a row not yet handed out can have. `None` if there are no more.
    pub fn best_left(&self) -> Option<(f64, i64)> {
        let bound = *self.queue.last().unwrap_or(&self.horizon);
        (bound < self.end).then(|| (self.ranker.score(bound.price), bound.rowid))
    }

    /// Some more rows, or none. A row may come more than once.
    pub fn more(&mut self, snapshot: &mut Snapshot, store: &dyn Store, budget: &mut Budget) -> Result<Candidates> {
        if self.queue.is_empty() {
            return self.next_pass(snapshot, store, budget);
        }
        let mut rows = Candidates::default();
        let rest = self.queue.len().saturating_sub(self.portion);
        if rest > 0 {
            self.queue.select_nth_unstable_by(rest - 1, |a, b| b.cmp(a));
        }
        self.queue.drain(rest..).try_for_each(|bound| rows.push(bound.rowid))?;
        self.portion += self.portion.div_ceil(2);
        self.put_best_last(budget)?;
        rows.sorted(self.within, budget)
    }

    /// Fills the queue and returns the rows that have no bound, or else returns all the candidates that are left.
    fn next_pass(&mut self, snapshot: &mut Snapshot, store: &dyn Store, budget: &mut Budget) -> Result<Candidates> {
        snapshot.refresh(store, budget)?;
        let (ranker, columns, last_len) =
            (&*self.ranker, self.columns.clone(), snapshot.slots() / LAST_SHORTLIST_SHARE);
        self.shortlist_len = match self.shortlist_len {
            0 if ranker.is_tight() => FIRST_TIGHT_SHORTLIST,
            0 => FIRST_SHORTLIST,
            len if len < FIRST_SHORTLIST => FIRST_SHORTLIST.min(len * SHORTLIST_GROWTH),
            FIRST_SHORTLIST if last_len > FIRST_SHORTLIST => last_len,
            _ => {
                self.horizon = self.end;
                return snapshot.candidates(store, ranker, columns, self.within, budget);
            }
        };
        let mut shortlist = Shortlist::new(self.horizon, self.end, self.within, self.shortlist_len);
        let unbounded = snapshot.shortlist(store, ranker, columns, &mut shortlist, budget)?;
        (self.queue, self.horizon) = (shortlist.rows, shortlist.ceiling);
        self.put_best_last(budget)?;
        unbounded.sorted(self.within, budget)
    }

    fn put_best_last(&mut self, budget: &mut Budget) -> Result<()> {
        if let Some(best) = (0..self.queue.len()).min_by_key(|&at| self.queue[at]) {
            let last = self.queue.len() - 1;
            self.queue.swap(best, last);
        }
        Ok(budget.spend(QUEUE_STEPS * self.queue.len() as u64)?)
    }
}
