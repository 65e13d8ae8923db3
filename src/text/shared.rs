//! A second numbering, of only those symbols that both inputs have.
//!
//! All the symbols that only the first input has share one code, and so do those that only the second has. This
//! numbering is the same whichever input the alphabet was made from, and it often fits in bytes when that alphabet does
//! not. It costs one look-up for each symbol, which is far less than decoding a constant input again would.

use super::alphabet::Codes;
use super::buffers::{CHUNK, ITEM_STEPS};
use crate::algo::{Budget, Error};

const NOT_IN_A: u32 = u32::MAX;
const ONLY_IN_A: u32 = 0;

#[derive(Default)]
pub(super) struct Shared {
    /// The new code for each old one.
    table: Vec<u32>,
    pub codes: [Codes; 2],
}

impl Shared {
    /// Renumbers two inputs whose codes are below `code_count`, by first appearance in the second.
    ///
    /// If the new codes do not fit bytes and `even_if_wide` is false, it gives up and returns false.
    pub fn renumber(
        &mut self,
        [a, b]: [&Codes; 2],
        code_count: usize,
        even_if_wide: bool,
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        let Self { table, codes } = self;
        table.clear();
        table.try_reserve(code_count)?;
        table.resize(code_count, NOT_IN_A);
        for_each(a, budget, |code| table[code] = ONLY_IN_A)?;

        let (mut last, mut only_in_b) = (ONLY_IN_A, None);
        let mut fresh = || {
            last += 1;
            last
        };
        for_each(b, budget, |code| match table[code] {
            ONLY_IN_A => table[code] = fresh(),
            NOT_IN_A => table[code] = *only_in_b.get_or_insert_with(&mut fresh),
            _ => {}
        })?;

        let is_wide = last > u32::from(u8::MAX);
        if is_wide && !even_if_wide {
            return Ok(false);
        }
        for (old, new) in [a, b].into_iter().zip(codes) {
            new.restart(is_wide);
            if is_wide {
                new.wide.try_reserve(old.len())?;
                for_each(old, budget, |code| new.wide.push(table[code]))?;
            } else {
                new.narrow.try_reserve(old.len())?;
                for_each(old, budget, |code| new.narrow.push(table[code] as u8))?;
            }
        }
        Ok(true)
    }
}

fn for_each(codes: &Codes, budget: &mut Budget, visit: impl FnMut(usize)) -> Result<(), Error> {
    fn in_chunks<T: Copy + Into<u32>>(
        codes: &[T],
        budget: &mut Budget,
        mut visit: impl FnMut(usize),
    ) -> Result<(), Error> {
        for chunk in codes.chunks(CHUNK) {
            budget.spend(ITEM_STEPS * chunk.len() as u64)?;
            chunk.iter().for_each(|&code| visit(code.into() as usize));
        }
        Ok(())
    }
    if codes.is_wide { in_chunks(&codes.wide, budget, visit) } else { in_chunks(&codes.narrow, budget, visit) }
}
