//! Runs any one method by name, without the code that normally chooses among them.
//!
//! The tests, the fuzzer and `benches/cliffs` use this to check and to time each method on its own.

mod embed;
mod lcs;

use super::{Budget, simd};
pub(crate) use embed::*;
pub(crate) use lcs::*;

/// A default budget at each SIMD level that this CPU has, with the level's name.
pub(crate) fn every_level<'a>() -> impl Iterator<Item = (&'static str, Budget<'a>)> {
    simd::available(0).map(|(name, level)| {
        let mut budget = Budget::default();
        budget.level = level;
        (name, budget)
    })
}
