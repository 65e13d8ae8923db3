//! The algorithms. They take slices of symbols and return numbers and ranges, and know nothing of SQLite or Unicode.
//!
//! "The paper" in these files is *Subsequence Matching and LCS with Segment Number Constraints* by Yonemoto, Mieno,
//! Inenaga, Yoshinaka and Shinohara. Its problems about one pattern and one text are in `embed`, and those about what
//! two strings share are in `lcs`. Its main algorithm is `lcs/reach.rs`. docs/algorithms.md maps each of its theorems
//! to a file and a test, and has a glossary.

#[cfg(any(test, fuzzing))]
#[cfg_attr(fuzzing, allow(dead_code, unused_imports))]
pub(crate) mod alone;
mod budget;
pub(crate) mod embed;
mod error;
mod grid;
pub(crate) mod hunks;
pub(crate) mod lcs;
pub(crate) mod memory;
pub(crate) mod passages;
pub(crate) mod score;
mod simd;
pub(crate) mod similarity;
pub(crate) mod sort;
pub(crate) mod spliced;
mod staircase;
#[cfg(test)]
pub(crate) mod tests;

pub use budget::Budget;
pub use embed::{embeds, min_segments, segments, span, windows};
pub use error::Error;
pub use lcs::{lcs, lcs_at_least, lcs_blocks, lcs_indep};
pub(crate) use {
    budget::WORK_LIMIT,
    embed::{RowKind, RowMatcher, WindowSearch},
    memory::MEMORY_LIMIT,
    simd::{check_simd_setting, simd_level_name},
};

/// What strings are made of: `u8` for bytes and small alphabets, `u32` for code points or any numbered tokens.
pub trait Symbol: Copy + Eq + simd::Lane {}
impl Symbol for u8 {}
impl Symbol for u32 {}

/// `len` symbols that stand at `a` in the first string (or the text) and at `b` in the second (or the pattern).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// Where the block starts in the first string, from 0.
    pub a: usize,
    /// Where the block starts in the second string, from 0.
    pub b: usize,
    /// The number of symbols in the block.
    pub len: usize,
}

impl Block {
    /// The same block with the strings exchanged.
    fn swapped(self) -> Self {
        Self { a: self.b, b: self.a, len: self.len }
    }
}

/// A stretch of the text in which the pattern embeds, and in no stretch inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// Where the window starts in the text, from 0.
    pub start: usize,
    /// The number of symbols in the window.
    pub len: usize,
    /// The fewest segments that the pattern needs within the window.
    pub segments: usize,
}
