//! The transcript as the tables read it: without its tails, and with what each base can earn.

use std::ops::Range;

use super::prices::{A, MATCH, MISMATCH, N, T, complement, covers};
use crate::algo::{Budget, Error, memory};

/// A tail has this many more A than its other bases cancel. A true end that looks like one loses little, since the
/// last exon is extended over whatever of the tail matches.
const SHORTEST_TAIL: i64 = 5;
/// How many A another base in a tail cancels.
const TAIL_ERROR: i64 = 3;

/// Repeats of a unit this short are in every genome, so that matching one is no evidence.
const LONGEST_UNIT: usize = 3;
/// Shorter ones cannot pay for an intron without signals.
const SHORTEST_REPEAT: usize = 16;

/// Bases read between two reports to the budget.
const BATCH: usize = 1 << 16;

/// A base of the transcript, and so a row of the tables.
#[derive(Clone, Copy)]
pub(super) struct Base {
    pub set: u8,
    /// What a match earns: nothing for a code, or in a simple repeat.
    pub reward: u8,
}

impl Base {
    #[inline(always)]
    pub const fn score(self, genome: u8) -> i32 {
        if covers(self.set, genome) { self.reward as i32 } else { -MISMATCH }
    }
}

/// What is left without a poly-A tail, the poly-T head that the tail is on the other strand, and any N next to an end.
pub(super) fn body(transcript: &[u8], budget: &mut Budget) -> Result<Range<usize>, Error> {
    let start = tail_len(transcript.iter(), T, budget)?;
    let end = transcript.len() - tail_len(transcript.iter().rev(), A, budget)?;
    Ok(start..end.max(start))
}

fn tail_len<'a>(inward: impl Iterator<Item = &'a u8>, of: u8, budget: &mut Budget) -> Result<usize, Error> {
    let (mut sum, mut best, mut len) = (0, SHORTEST_TAIL - 1, 0);
    for (i, &base) in inward.enumerate() {
        budget.spend(1)?;
        sum += match base {
            N => 0,
            _ if base == of => 1,
            _ => -TAIL_ERROR,
        };
        if sum > best || (base == N && len == i) {
            (best, len) = (best.max(sum), i + 1);
        }
    }
    Ok(len)
}

/// The bases as given, and their reverse complement.
pub(super) fn strands(body: &[u8], budget: &mut Budget) -> Result<[Vec<Base>; 2], Error> {
    let base = |set: u8| Base { set, reward: if set.is_power_of_two() { MATCH as u8 } else { 0 } };
    let mut given = memory::mapped(body, base, budget)?;
    for unit in 1..=LONGEST_UNIT {
        let mut len = unit;
        for i in unit..body.len() {
            if i % BATCH == unit {
                budget.spend(2 * BATCH.min(body.len() - i) as u64)?;
            }
            len = if body[i] == body[i - unit] { len + 1 } else { unit };
            if len >= SHORTEST_REPEAT {
                given[i + 1 - SHORTEST_REPEAT..=i].iter_mut().for_each(|base| base.reward = 0);
            }
        }
    }
    let reversed = memory::reversed(&given, budget)?;
    Ok([given, memory::mapped(&reversed, |base| Base { set: complement(base.set), ..base }, budget)?])
}
