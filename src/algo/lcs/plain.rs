//! The length of the plain LCS by the bit-parallel algorithm, in `O(n1 n2 / 64)` word operations.
//!
//! In the textbook table, a cell exceeds the one above it by 0 or 1, so a column can be stored as one bit for each row.
//! The bit is clear where the column rises, and set where it is `flat`. One addition then turns a column into the next,
//! and the carry out of a row tells whether that row rises from the one column to the next.
//!
//! The rows, which are the symbols of `a`, are taken a *stripe* of 512 at a time, and each stripe visits only the
//! columns of the band. One carry for each column is passed down to the next stripe. The carries out of the last stripe
//! are the rises along the last row, so they add up to the length of the LCS.

use crate::algo::grid::codes::{self, Coded};
use crate::algo::{Budget, Error, Symbol, memory};

/// The 64-bit words in one column of a stripe. This many can stay in registers.
const WORDS: usize = 8;
const HEIGHT: usize = 64 * WORDS;

/// Steps for one column of one stripe: about four instructions for each word, chained by the carry.
const COLUMN_STEPS: u64 = 6;

/// Steps to set a row's bit in the mask of its symbol.
const ROW_STEPS: u64 = 2;

/// The columns between two reports to the budget.
const BATCH: usize = 1 << 16;

/// The steps that [`length`] takes. A band for `min_len` leaves out about `min_len²` cells of the grid.
pub(super) fn cost(shorter: usize, longer: usize, min_len: usize) -> u64 {
    let skipped = (min_len as u128 * min_len as u128 / shorter as u128) as usize;
    let width = longer.min(longer - skipped + HEIGHT) as u64;
    (shorter.div_ceil(HEIGHT) as u64).saturating_mul(width * COLUMN_STEPS) + 2 * codes::cost(shorter + longer)
}

/// The length of the plain LCS if it is at least `min_len`, and otherwise the length of some common subsequence. `a` is
/// not longer than `b`.
pub(in crate::algo) fn length<T: Symbol>(
    a: &[T],
    b: &[T],
    min_len: usize,
    budget: &mut Budget,
) -> Result<usize, Error> {
    let Coded::<u32> { a, b, alphabet } = codes::encode(a, b, budget)?;
    // The alphabet may be huge, but a stripe holds at most `HEIGHT` different symbols. Each of those gets a slot with a
    // mask of its rows. All other symbols share slot 0, whose mask is empty.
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
        let band = usize::saturating_sub(top, a.len() - min_len)..b.len().min(top + HEIGHT + b.len() - min_len);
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
