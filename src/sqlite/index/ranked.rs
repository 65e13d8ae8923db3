//! The matches found so far, best first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::index::{Ranking, Result};

/// A score and a rowid, of which the better is the greater. A score is never negative, so its bits sort as it does.
type Key = (u64, Reverse<i64>);

fn key(score: f64, rowid: i64) -> Key {
    debug_assert!(score.is_sign_positive());
    (score.to_bits(), Reverse(rowid))
}

#[derive(Default)]
pub(super) struct Ranked {
    found: BinaryHeap<Key>,
    last_given: Option<Key>,
    /// Hands out the rows that are still to be looked at, if any are.
    pub ranking: Option<Ranking>,
}

impl Ranked {
    pub fn add(&mut self, score: f64, rowid: i64) -> Result<()> {
        // The ranking may hand out a row again.
        if self.last_given.is_none_or(|last| key(score, rowid) < last) {
            self.found.try_reserve(1)?;
            self.found.push(key(score, rowid));
        }
        Ok(())
    }

    /// The best match not yet given, unless a row that has not been looked at may be better.
    pub fn take_best(&mut self) -> Option<(f64, i64)> {
        let bound = self.ranking.as_ref().and_then(Ranking::best_left).map(|(score, rowid)| key(score, rowid));
        while Some(*self.found.peek()?) >= bound {
            let best @ (score, Reverse(rowid)) = self.found.pop()?;
            if self.last_given.replace(best) != Some(best) {
                return Some((f64::from_bits(score), rowid));
            }
        }
        None
    }
}
