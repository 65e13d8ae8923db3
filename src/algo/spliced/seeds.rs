//! A ceiling on what the rest of a transcript can earn, from its short words that the rest of the genome lacks.
//!
//! A placement loses at least [`LOSS`] inside each such word. This is the seed heuristic of A*PA.

use super::prices::{C, END_BONUS, G, INTRON, MATCH, MISMATCH, T, gap};
use super::transcript::Base;
use crate::algo::{Budget, Error, memory};

/// The cheapest way not to match a word is an intron inside it.
const LOSS: i32 = INTRON;
const _: () =
    assert!(LOSS <= MATCH + MISMATCH && 2 * LOSS <= gap(2) + 2 * MATCH && LOSS <= gap(1) && LOSS <= END_BONUS);

/// The lengths of a word. The longest leaves a 32-bit code that no word has.
const LENGTHS: (u32, u32) = (6, 15);
const VACANT: u32 = u32::MAX;

/// Slots in the table for each word. A word that finds its slot taken is not used, which only raises the ceiling.
const SLOTS_PER_WORD: usize = 8;
const MOST_SLOTS: usize = 1 << 22;

/// Bases read between two reports to the budget.
const BATCH: usize = 1 << 16;

/// The words of one strand.
pub(super) struct Seeds {
    len: usize,
    /// For the word at each row, the first column from which on the genome lacks it.
    lacking_from: Vec<u32>,
}

/// The last bases read, two bits each. A code counts as some base, and a word found in error only raises the ceiling.
#[derive(Clone, Copy)]
struct Word {
    bits: u32,
    mask: u32,
}

impl Word {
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
        // Long enough that the genome lacks most words.
        let len = ((genome.len().max(1).ilog2() + 4) / 2).clamp(LENGTHS.0, LENGTHS.1) as usize;
        let empty = Word { bits: 0, mask: (1 << (2 * len)) - 1 };
        let slots = (2 * strands[0].len() * SLOTS_PER_WORD).next_power_of_two().clamp(2, MOST_SLOTS);
        let shift = u32::BITS - slots.ilog2();
        let slot = |code: u32| (code.wrapping_mul(0x9e37_79b1) >> shift) as usize;

        let mut codes = memory::filled(slots, VACANT, budget)?;
        let mut enter = |bases: &[Base], budget: &mut Budget| {
            let (mut slots, mut word, mut run) = (memory::filled(bases.len(), VACANT, budget)?, empty, 0);
            for (row, base) in bases.iter().enumerate() {
                budget.spend(4)?;
                let code = word.push(base.set);
                run = if base.reward > 0 { run + 1 } else { 0 };
                if run >= len && [VACANT, code].contains(&codes[slot(code)]) {
                    (codes[slot(code)], slots[row + 1 - len]) = (code, slot(code) as u32);
                }
            }
            Ok::<_, Error>(slots)
        };
        let entered = [enter(&strands[0], budget)?, enter(&strands[1], budget)?];

        let (mut lacking_from, mut word) = (memory::filled(slots, 0, budget)?, empty);
        for (batch, bases) in genome.chunks(BATCH).enumerate() {
            budget.spend(bases.len() as u64)?;
            for (i, &base) in bases.iter().enumerate() {
                let code = word.push(base);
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

    /// Sets `ceiling[row]` to no less than `bases[row..]` can earn from `column` on.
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
