//! Prepares a transcript for the tables: removes its poly-A tail, and sets what each base can earn.

use std::ops::Range;

use super::prices::{A, MATCH, MISMATCH, N, T, complement, covers};
use crate::algo::{Budget, Error, memory};

/// An end of the transcript counts as a tail if it has this many A, after `TAIL_ERROR` is subtracted for each other
/// base. Mistaking a true end for a tail does little harm, because the last exon is later extended over whatever
/// matches.
const SHORTEST_TAIL: i64 = 5;
/// How many A each other base in a tail cancels.
const TAIL_ERROR: i64 = 3;

/// A *simple repeat* has a unit of at most this many bases. Every genome has them, so matching one is no evidence.
const LONGEST_UNIT: usize = 3;
/// A simple repeat earns nothing from this length on. A shorter one earns too little to pay for an intron without
/// signals.
const SHORTEST_REPEAT: usize = 16;

/// The bases that are read between two reports to the budget.
const BATCH: usize = 1 << 16;

/// Steps to add one base to the running score of a tail.
const TAIL_STEPS: u64 = 1;

/// Steps to compare one base with the base one unit before it, and to update the length of the repeat.
const REPEAT_STEPS: u64 = 2;

/// A base of the transcript, and so a row of the tables.
#[derive(Clone, Copy)]
pub(super) struct Base {
    pub set: u8,
    /// What a match earns. It is 0 for an ambiguity code, and inside a simple repeat.
    pub reward: u8,
}

impl Base {
    #[inline(always)]
    pub const fn score(self, genome: u8) -> i32 {
        if covers(self.set, genome) { self.reward as i32 } else { -MISMATCH }
    }
}

/// The *body* of the transcript: what is left without a poly-A tail, a poly-T head, and any N at either end. A poly-T
/// head is the tail of a transcript that was read from the other end.
pub(super) fn body(transcript: &[u8], budget: &mut Budget) -> Result<Range<usize>, Error> {
    let start = tail_len(transcript.iter(), T, budget)?;
    let end = transcript.len() - tail_len(transcript.iter().rev(), A, budget)?;
    Ok(start..end.max(start))
}

fn tail_len<'a>(inward: impl Iterator<Item = &'a u8>, of: u8, budget: &mut Budget) -> Result<usize, Error> {
    let (mut sum, mut best, mut len) = (0, SHORTEST_TAIL - 1, 0);
    for (i, &base) in inward.enumerate() {
        budget.spend(TAIL_STEPS)?;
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
                budget.spend(REPEAT_STEPS * BATCH.min(body.len() - i) as u64)?;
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
