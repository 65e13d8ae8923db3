//! The plain LCS, bit-parallel, within a band.
//!
//! A clear bit marks a row at which the table's column rises. The carry of the addition is the rise along a row, so
//! one byte for each column links a stripe of rows to the next, and the carries below the last stripe sum to the LCS.

use crate::algo::grid::codes::{self, Coded};
use crate::algo::{Budget, Error, Symbol, memory};

/// Words to a stripe: as many as stay in registers.
const WORDS: usize = 8;
const HEIGHT: usize = 64 * WORDS;

/// Steps for one column of one stripe: four instructions for each word, and a carry from one to the next.
const COLUMN_STEPS: u64 = 6;

/// Steps to enter a row in the masks.
const ROW_STEPS: u64 = 2;

/// Columns between two reports to the budget.
const BATCH: usize = 1 << 16;

pub(super) fn cost(shorter: usize, longer: usize, least: usize) -> u64 {
    let skipped = (least as u128 * least as u128 / shorter as u128) as usize;
    let width = longer.min(longer - skipped + HEIGHT) as u64;
    (shorter.div_ceil(HEIGHT) as u64).saturating_mul(width * COLUMN_STEPS) + 2 * codes::cost(shorter + longer)
}

/// The LCS if it is at least `least`, and else the length of some common subsequence. `a` is not longer than `b`.
pub(in crate::algo) fn length<T: Symbol>(a: &[T], b: &[T], least: usize, budget: &mut Budget) -> Result<usize, Error> {
    let Coded::<u32> { a, b, alphabet } = codes::encode(a, b, budget)?;
    // The alphabet may be huge, but a stripe holds few symbols. Slot 0 is for the rest.
    let mut slots = memory::filled(alphabet, 0u16, budget)?;
    let mut masks = memory::filled(alphabet.min(HEIGHT) + 1, [0u64; WORDS], budget)?;
    let mut carries = memory::filled(b.len(), false, budget)?;
    for (stripe, top) in a.chunks(HEIGHT).zip((0..).step_by(HEIGHT)) {
        let mut used = 0;
        for (row, &code) in stripe.iter().enumerate() {
            let slot = &mut slots[code as usize];
            if *slot == 0 {
                used += 1;
                (*slot, masks[usize::from(used)]) = (used, [0; WORDS]);
            }
            masks[usize::from(*slot)][row / 64] |= 1 << (row % 64);
        }
        let band = usize::saturating_sub(top, a.len() - least)..b.len().min(top + HEIGHT + b.len() - least);
        let mut flat = [u64::MAX; WORDS];
        budget.spend(ROW_STEPS * stripe.len() as u64)?;
        for (codes, carries) in b[band.clone()].chunks(BATCH).zip(carries[band].chunks_mut(BATCH)) {
            budget.spend(codes.len() as u64 * COLUMN_STEPS)?;
            for (&code, carry) in codes.iter().zip(carries) {
                *carry = advance(&mut flat, &masks[usize::from(slots[code as usize])], *carry);
            }
        }
        stripe.iter().for_each(|&code| slots[code as usize] = 0);
    }
    Ok(carries.iter().filter(|&&carry| carry).count())
}

#[inline(always)]
fn advance(flat: &mut [u64; WORDS], equal: &[u64; WORDS], mut carry: bool) -> bool {
    for (word, equal) in flat.iter_mut().zip(equal) {
        let (sum, first) = word.overflowing_add(*word & equal);
        let (sum, second) = sum.overflowing_add(u64::from(carry));
        (*word, carry) = (sum | (*word & !equal), first | second);
    }
    carry
}
