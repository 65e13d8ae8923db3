//! The matches that have been found but not yet given, best first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::index::{Ranking, Result};

/// The bits of a score, and a row's handle. The better is the greater: a score is never negative, so its bits sort as
/// it does.
type Rank = (u64, Reverse<i64>);

fn rank(score: f64, handle: i64) -> Rank {
    debug_assert!(score.is_sign_positive());
    (score.to_bits(), Reverse(handle))
}

pub(super) struct Match {
    pub score: f64,
    pub handle: i64,
    /// That of the row when it was scored.
    pub fingerprint: u64,
}

#[derive(Default)]
pub(super) struct Ranked {
    found: BinaryHeap<(Rank, u64)>,
    last_given: Option<Rank>,
    /// Hands out the rows that are still to be looked at, if any are.
    pub ranking: Option<Ranking>,
}

impl Ranked {
    pub fn add(&mut self, Match { score, handle, fingerprint }: Match) -> Result<()> {
        // The ranking may hand out a row again.
        if self.last_given.is_none_or(|last| rank(score, handle) < last) {
            self.found.try_reserve(1)?;
            self.found.push((rank(score, handle), fingerprint));
        }
        Ok(())
    }

    /// The best match not yet given, unless a row that has not been looked at may be better.
    pub fn take_best(&mut self) -> Option<Match> {
        let bound = self.ranking.as_ref().and_then(Ranking::best_left).map(|(score, handle)| rank(score, handle));
        while Some(self.found.peek()?.0) >= bound {
            let (best @ (score, Reverse(handle)), fingerprint) = self.found.pop()?;
            if self.last_given.replace(best) != Some(best) {
                return Some(Match { score: f64::from_bits(score), handle, fingerprint });
            }
        }
        None
    }
}
