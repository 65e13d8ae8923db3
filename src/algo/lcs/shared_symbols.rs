//! Two strings without the symbols that only one of them has. In a diff by lines, those are most of the changes.

use crate::algo::grid::codes::{self, Coded};
use crate::algo::{Budget, Error, Symbol, memory};

/// Steps for a symbol: a look-up, a branch and two stores.
const SYMBOL_STEPS: u64 = 2;

/// Symbols between two reports to the budget.
const BATCH: usize = 1 << 16;

/// A string in which each run of unshared symbols has become one that matches nothing, and so still parts blocks.
pub(super) struct Shrunk {
    pub symbols: Vec<u32>,
    /// Where each symbol stood.
    pub places: Vec<usize>,
}

pub(super) fn shrink<T: Symbol>(a: &[T], b: &[T], budget: &mut Budget) -> Result<[Shrunk; 2], Error> {
    debug_assert!(a.len() <= b.len());
    let Coded::<u32> { a, b, alphabet } = codes::encode(a, b, budget)?;
    let mut is_shared = memory::filled(alphabet, false, budget)?;
    b.iter().for_each(|&code| is_shared[code as usize] = code != 0);
    let mut shrunk = |codes: &[u32], filler: u32| {
        let (mut symbols, mut places) = (memory::with_capacity(codes.len())?, memory::with_capacity(codes.len())?);
        for (batch, start) in codes.chunks(BATCH).zip((0..).step_by(BATCH)) {
            budget.spend(SYMBOL_STEPS * batch.len() as u64)?;
            for (&code, place) in batch.iter().zip(start..) {
                if is_shared[code as usize] || symbols.last() != Some(&filler) {
                    symbols.push(if is_shared[code as usize] { code } else { filler });
                    places.push(place);
                }
            }
        }
        Ok::<_, Error>(Shrunk { symbols, places })
    };
    Ok([shrunk(&a, alphabet as u32)?, shrunk(&b, 0)?])
}
