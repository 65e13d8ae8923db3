//! The algorithms: slices of symbols in, numbers and ranges out. Nothing here knows of SQLite or Unicode.

mod budget;
mod error;
mod tables;

pub use budget::Budget;
#[allow(unused_imports)]
pub(crate) use budget::{MEMORY_LIMIT, WORK_LIMIT};
pub use error::Error;
pub use tables::*;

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
