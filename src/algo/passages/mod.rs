//! *Passages*: the stretches of one string that occur anywhere in another, in any order.
//!
//! Two methods find the same passages. That of `seeds` is quick unless the strings repeat themselves a great deal. It
//! gets a linear allowance of steps, and past that `sorted` takes over, which is linear on any input. `copies` finds
//! the passages of many documents at once.

mod collection;
mod copies;
mod passage;
mod seeds;
mod sorted;
pub(super) mod suffix_array;
#[cfg(test)]
mod tests;

use super::{Budget, Error, Symbol};
pub(crate) use collection::Collection;
pub(crate) use copies::{CopiedPassage, copies};
pub(crate) use passage::Passage;

/// The steps that `seeds` may take for each symbol of the two strings: about half of what sorting them takes.
const SEED_ALLOWANCE: u64 = 60;

/// Each stretch of `a`, of `least` symbols or more, that occurs in `b` and lies inside no longer such stretch.
///
/// Each passage starts and ends later in `a` than the one before it. Symbols must be numbered without large gaps, since
/// they index a table.
pub(crate) fn passages<T: Symbol>(a: &[T], b: &[T], least: usize, budget: &mut Budget) -> Result<Vec<Passage>, Error> {
    debug_assert!(least >= 1);
    if least > a.len().min(b.len()) {
        return Ok(Vec::new());
    }
    if u32::try_from(a.len().max(b.len())).is_err() {
        return Err(Error::MemoryLimit);
    }
    budget.answered_by = "seeds";
    let symbols = a.len() + b.len();
    if !sorted::fits(symbols, budget) {
        return seeds::passages(a, b, least, budget);
    }
    if let Some(found) =
        budget.within(SEED_ALLOWANCE * symbols as u64, |budget| seeds::passages(a, b, least, budget))?
    {
        return Ok(found);
    }
    budget.answered_by = "suffix array";
    sorted::passages(a, b, least, budget)
}
