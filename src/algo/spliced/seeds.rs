//! The first ceilings, by the seed heuristic of A\*PA.
//!
//! A *seed* is a substring of the transcript with 6 to 15 bases. If the rest of the genome does not contain a seed, a
//! placement must have a wrong base, an indel or an intron within it, or must end early, and so loses at least
//! [`LOSS`]. The ceiling of a row is what the rest of the transcript would earn if it all matched, less `LOSS` for as
//! many such seeds as fit in it without overlapping.

use super::prices::{C, END_BONUS, G, INTRON, MATCH, MISMATCH, T, indel};
use super::transcript::Base;
use crate::algo::{Budget, Error, memory};

/// A placement loses at least this in a seed that it does not match. An intron is the cheapest way, as asserted below.
const LOSS: i32 = INTRON;
const _: () =
    assert!(LOSS <= MATCH + MISMATCH && 2 * LOSS <= indel(2) + 2 * MATCH && LOSS <= indel(1) && LOSS <= END_BONUS);

/// The shortest and longest length of a seed. At two bits for each base, no seed's code can then equal `VACANT`.
const LENGTHS: (u32, u32) = (6, 15);
const VACANT: u32 = u32::MAX;

/// The slots of the hash table for each seed. A seed whose slot is taken is ignored, which can only raise the ceiling.
const SLOTS_PER_SEED: usize = 8;
const MOST_SLOTS: usize = 1 << 22;

/// The bases that are read between two reports to the budget.
const BATCH: usize = 1 << 16;

/// Steps to enter one seed in the hash table: updating its code, a multiplication, a read and two stores.
const SEED_STEPS: u64 = 4;

/// The seeds of one strand of the transcript, each of `len` bases.
pub(super) struct Seeds {
    len: usize,
    /// For the seed that starts at each row, the first column from which on the genome does not contain it.
    lacking_from: Vec<u32>,
}

/// The latest bases that were read, at two bits each. An ambiguity code is read as some single base. That may make a
/// seed seem to occur where it does not, which can only raise the ceiling.
#[derive(Clone, Copy)]
struct Kmer {
    bits: u32,
    mask: u32,
}

impl Kmer {
    #[inline(always)]
    fn push(&mut self, base: u8) -> u32 {
        const DIGITS: u32 = 1 << (2 * C) | 2 << (2 * G) | 3 << (2 * T);
        self.bits = self.bits << 2 | DIGITS.wrapping_shr(2 * u32::from(base)) & 3;
        self.bits & self.mask
    }
}

impl Seeds {
    /// Reads the genome once for both strands.
    pub fn find(genome: &[u8], strands: &[Vec<Base>; 2], budget: &mut Budget) -> Result<[Self; 2], Error> {
        // There are several times more possible seeds of this length than positions, so the genome lacks most of them.
        let len = ((genome.len().max(1).ilog2() + 4) / 2).clamp(LENGTHS.0, LENGTHS.1) as usize;
        let empty = Kmer { bits: 0, mask: (1 << (2 * len)) - 1 };
        let slots = (2 * strands[0].len() * SLOTS_PER_SEED).next_power_of_two().clamp(2, MOST_SLOTS);
        let shift = u32::BITS - slots.ilog2();
        let slot = |code: u32| (code.wrapping_mul(0x9e37_79b1) >> shift) as usize;

        let mut codes = memory::filled(slots, VACANT, budget)?;
        let mut enter = |bases: &[Base], budget: &mut Budget| {
            let (mut slots, mut kmer, mut run) = (memory::filled(bases.len(), VACANT, budget)?, empty, 0);
            for (row, base) in bases.iter().enumerate() {
                budget.spend(SEED_STEPS)?;
                let code = kmer.push(base.set);
                run = if base.reward > 0 { run + 1 } else { 0 };
                if run >= len && [VACANT, code].contains(&codes[slot(code)]) {
                    (codes[slot(code)], slots[row + 1 - len]) = (code, slot(code) as u32);
                }
            }
            Ok::<_, Error>(slots)
        };
        let entered = [enter(&strands[0], budget)?, enter(&strands[1], budget)?];

        let (mut lacking_from, mut kmer) = (memory::filled(slots, 0, budget)?, empty);
        for (batch, bases) in genome.chunks(BATCH).enumerate() {
            budget.spend(bases.len() as u64)?;
            for (i, &base) in bases.iter().enumerate() {
                let code = kmer.push(base);
                if codes[slot(code)] == code {
                    lacking_from[slot(code)] = (batch * BATCH + i + 2).saturating_sub(len) as u32;
                }
            }
        }
        let mut seeds = |slots: &[u32]| {
            let column = |slot: u32| lacking_from.get(slot as usize).copied().unwrap_or(u32::MAX);
            Ok::<_, Error>(Self { len, lacking_from: memory::mapped(slots, column, budget)? })
        };
        Ok([seeds(&entered[0])?, seeds(&entered[1])?])
    }

    /// Sets each `ceiling[row]` to an upper bound on what `bases[row..]` can earn in the genome from `column` on.
    pub fn fill(&self, bases: &[Base], column: usize, ceiling: &mut [i32], budget: &mut Budget) -> Result<(), Error> {
        let mut most = END_BONUS;
        ceiling[bases.len()] = most;
        for first in (0..bases.len()).step_by(BATCH).rev() {
            let rows = first..bases.len().min(first + BATCH);
            budget.spend(rows.len() as u64)?;
            for row in rows.rev() {
                most += i32::from(bases[row].reward);
                if self.lacking_from[row] as usize <= column {
                    most = most.min(ceiling[row + self.len] + MATCH * self.len as i32 - LOSS);
                }
                ceiling[row] = most;
            }
        }
        Ok(())
    }
}
