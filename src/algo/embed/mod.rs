//! SegE and MinSegE (Problems 1 and 2 of the paper): whether a pattern embeds in a text in few segments, and where.
//!
//! The paper's `O(mn)` algorithm (Theorem 3) is in [`table`], and its linear algorithm for two segments (Theorem 4) is
//! in [`two_passes`]. The other methods give the same answers, and are faster on common inputs or allow more than the
//! paper's rules do. [`count`], [`windows`](mod@windows), [`span`](mod@span) and [`best`] hold the questions that
//! callers ask, and [`choose`] picks the method. docs/algorithms/embedding.md describes them all.
//!
//! # Terms used in this folder
//!
//! - `text` has `n` symbols, and the pattern `pat` has `m`.
//! - An *embedding* cuts the pattern into *segments*, and lays each on the text unbroken, in order and without overlap.
//!   `f` is the most segments that it may have.
//! - A *gap* is the text between one segment and the next.
//! - When `pat[j]` lies on `text[j + d]`, it is on *diagonal* `d`. A segment stays on one diagonal, and a gap of `g`
//!   symbols moves on by `g` diagonals. So an embedding can use only the `n - m + 1` diagonals from 0 to `n - m`.
//! - A *window* is a substring of the text that holds an embedding. It is *minimal* if no smaller window lies inside
//!   it.
//! - The *plain* [`Rules`] are the paper's: symbols must be equal, and gaps may have any length.
//! - The *tie rule* picks one embedding among equally good ones. [`best`] states it.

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
