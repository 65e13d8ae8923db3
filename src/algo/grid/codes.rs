//! Symbols renumbered from zero, so that they fit the lanes of a table and leave the top values free for padding.

use std::collections::HashMap;

use crate::algo::simd::Lane;
use crate::algo::{Budget, Error, Symbol, memory};

/// Steps to allocate the table of codes and the two copies.
const SETUP_STEPS: u64 = 200;

/// Steps to number a symbol and to copy it, through a table.
const SYMBOL_STEPS: u64 = 2;

/// Steps to number a symbol through a hash map, where the values are too scattered for a table.
const HASH_STEPS: u64 = 20;

/// Two strings in new codes. Symbols that the shorter string lacks share the code 0.
pub(in crate::algo) struct Coded<L> {
    pub a: Vec<L>,
    pub b: Vec<L>,
    /// Every code is below this. It is at most one more than the shorter length.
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
            budget.spend(1)?;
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
