//! The introns that are *open* in one row of a table, which means that they have a start and no end yet.

use super::prices::{self, INTRON, NONE};
use crate::algo::{Error, memory};

#[derive(Clone, Copy)]
pub(super) struct Intron<T> {
    pub start: usize,
    /// The score of the path up to the intron, less the price of the intron's start.
    pub score: i32,
    pub before: T,
}

/// Finds the best open intron to close at each column. The columns must be given in rising order.
pub(super) struct OpenIntrons<T> {
    /// The introns in order of their start. Their scores fall, because an intron that starts later with as high a score
    /// is better at every column, and replaces the earlier one.
    open: Vec<Intron<T>>,
    best: usize,
    best_score: i32,
    /// The first column at which `best` must be chosen again, because its price rises or a new intron may beat it.
    stale_from: usize,
}

impl<T> OpenIntrons<T> {
    pub const fn new() -> Self {
        Self { open: Vec::new(), best: 0, best_score: NONE, stale_from: usize::MAX }
    }

    pub fn clear(&mut self) {
        self.open.clear();
        (self.best_score, self.stale_from) = (NONE, usize::MAX);
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    #[inline(always)]
    pub fn push(&mut self, intron: Intron<T>) -> Result<(), Error> {
        debug_assert!(self.open.last().is_none_or(|last| last.start < intron.start));
        while self.open.last().is_some_and(|last| last.score <= intron.score) {
            self.open.pop();
        }
        if intron.score - INTRON >= self.best_score {
            self.stale_from = 0;
        }
        memory::push(&mut self.open, intron)
    }

    /// The best score of an intron that ends at `column`, before the price of that end is paid. Introns are dropped
    /// once they are longer than `longest` or score less than `min_score`.
    #[inline(always)]
    pub fn score_at(&mut self, column: usize, longest: usize, min_score: i32) -> i32 {
        if column >= self.stale_from {
            self.choose(column, longest, min_score);
        }
        self.best_score
    }

    /// The intron that gave the last result of `score_at`. If several tie, it is the shortest.
    pub fn best(&mut self) -> &mut Intron<T> {
        &mut self.open[self.best]
    }

    fn choose(&mut self, column: usize, longest: usize, min_score: i32) {
        (self.best_score, self.stale_from) = (NONE, usize::MAX);
        let mut kept = 0;
        self.open.retain(|intron| {
            let len = column - intron.start;
            let (price, same_up_to) = prices::intron(len);
            let (score, keep) = (intron.score - price, len <= longest && intron.score - price >= min_score);
            if keep && score >= self.best_score {
                (self.best, self.best_score) = (kept, score);
                self.stale_from = intron.start + same_up_to.min(longest) + 1;
            }
            kept += usize::from(keep);
            keep
        });
    }
}
