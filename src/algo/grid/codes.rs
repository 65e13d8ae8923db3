//! Renumbers the symbols of two strings with small consecutive *codes*.
//!
//! Codes fit in the narrow lanes of a table whatever the symbols were, and they leave the highest values of a lane free
//! to be used as padding that matches nothing.

use std::collections::HashMap;

use crate::algo::simd::Lane;
use crate::algo::{Budget, Error, Symbol, memory};

/// Steps to allocate the table of codes and the two copies.
const SETUP_STEPS: u64 = 200;

/// Steps to look a symbol up in an array of codes, and to give it a code if it has none.
const LOOKUP_STEPS: u64 = 1;

/// The steps that the forecast allows for each symbol: that look-up, and the copy.
const SYMBOL_STEPS: u64 = 2;

/// Steps to look a symbol up in a hash map. One is used if the symbols are too large to index an array.
const HASH_STEPS: u64 = 20;

/// Two strings as codes. The symbols of the shorter string are numbered from 1. All other symbols get the code 0, which
/// is safe because they can match nothing.
pub(in crate::algo) struct Coded<L> {
    pub a: Vec<L>,
    pub b: Vec<L>,
    /// Every code is below this. It is at most one more than the length of the shorter string.
    pub alphabet: usize,
}

/// The steps that [`encode`] takes for strings of `symbols` symbols together.
pub(in crate::algo) fn cost(symbols: usize) -> u64 {
    SETUP_STEPS + SYMBOL_STEPS * symbols as u64
}

pub(in crate::algo) fn encode<T: Symbol, L: Lane>(a: &[T], b: &[T], budget: &mut Budget) -> Result<Coded<L>, Error> {
    memory::require((a.len() + b.len()).saturating_mul(size_of::<L>()))?;
    let shorter = if a.len() <= b.len() { a } else { b };
    let number = |symbol: T| Into::<u64>::into(symbol) as usize;
    let largest = if T::LARGEST == 255 { 255 } else { shorter.iter().copied().max().map_or(0, number) };
    let mut alphabet = 1;
    let mut next_code = || {
        alphabet += 1;
        L::truncated(alphabet as u64 - 1)
    };
    let absent = L::default();
    let (a, b) = if largest < 256 + 2 * (a.len() + b.len()) {
        let mut codes = memory::filled(largest + 1, absent, budget)?;
        for &symbol in shorter {
            budget.spend(LOOKUP_STEPS)?;
            if codes[number(symbol)] == absent {
                codes[number(symbol)] = next_code();
            }
        }
        let code = |symbol| codes.get(number(symbol)).copied().unwrap_or(absent);
        (memory::mapped(a, code, budget)?, memory::mapped(b, code, budget)?)
    } else {
        let mut codes = HashMap::new();
        for &symbol in shorter {
            budget.spend(HASH_STEPS)?;
            codes.try_reserve(1)?;
            codes.entry(number(symbol)).or_insert_with(&mut next_code);
        }
        let code = |symbol| codes.get(&number(symbol)).copied().unwrap_or(absent);
        (memory::mapped(a, code, budget)?, memory::mapped(b, code, budget)?)
    };
    Ok(Coded { a, b, alphabet })
}
