//! Each method by name, with the chooser out of the way, for the tests, the fuzzer and the sweep for cliffs.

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
