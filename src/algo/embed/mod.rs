//! Embedding a pattern in a text in few segments: the paper's SegE and MinSegE, and the windows that hold them.
//!
//! A symbol `pat[j]` that lies on `text[j + d]` is on *diagonal* `d`. A segment keeps to one diagonal, and a gap of `g`
//! symbols moves `g` diagonals on. So an embedding uses only the `n - m + 1` diagonals from 0 to `n - m`.
//!
//! `count`, `windows`, `span` and `best` hold the questions, `choose` picks among the methods, and each other file is a
//! method. docs/algorithms/embedding.md explains them all.

pub(super) mod best;
pub(super) mod bounds;
pub(super) mod choose;
mod compare;
mod count;
pub(super) mod greedy;
pub(super) mod masks;
pub(super) mod planes;
pub(super) mod query;
mod row_matcher;
mod shortest;
mod span;
pub(super) mod sweeps;
pub(super) mod table;
pub(super) mod two_passes;
mod windows;

pub use best::segments;
pub use count::{embeds, min_segments};
pub(crate) use query::Rules;
pub(crate) use row_matcher::{RowKind, RowMatcher, RowVerdict};
pub use span::span;
pub(crate) use windows::WindowSearch;
pub use windows::windows;
