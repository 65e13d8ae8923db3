//! SegLCS and IndSegLCS: how much two strings share when the number of pieces is bounded.
//!
//! The paper's main algorithm (Theorem 5) is in [`reach`], and its algorithm for IndSegLCS (Theorem 6) is in [`indep`].
//! No one method is fast on every input, so [`choose`] lets several compete. Every method is exact.
//! docs/algorithms/lcs.md describes them, and shows what each one saves.
//!
//! # Terms used in this folder and in `grid`
//!
//! - `a` and `b` are the two strings, and `n1 <= n2` are their lengths.
//! - A *block* is a substring of `a` paired with an equal substring of `b`.
//! - A *solution* is a list of blocks that are in the same order in both strings and do not overlap. Its *length* is
//!   the sum of the lengths of its blocks. It *skips* the symbols that are in no block.
//! - `f` is the most blocks that a solution may have. The *answer* `l` is the greatest length of such a solution.
//! - The *plain LCS* is the ordinary longest common subsequence, which is the answer if `f` is large enough.
//! - A *match* is a block that cannot be extended at either end, also known as a maximal exact match. A *chain* is a
//!   solution whose blocks are each a part of a match from a given list.
//! - The *grid* has a row for each symbol of one string and a column for each symbol of the other, so that a solution
//!   is a path through it. The *band* for `min_len` is the range of diagonals that holds every solution of at least
//!   `min_len` symbols.
//! - A *penalty* is a charge for each block, and a solution's *net* is its length less its penalties.
//!   [`grid::penalty`](super::grid::penalty) explains how the best net bounds the answer.
//! - A *step* is the unit of work that a [`Budget`](super::Budget) counts, meant to take about a nanosecond.
//!
//! Many constants here only steer the choice of method or the size of its next piece of work. They are heuristics. A
//! different value would change the count of steps, and perhaps which of several equally good solutions is returned,
//! but not the length of the answer.

pub(super) mod auction;
mod branch;
pub(super) mod certify;
mod chain;
mod choose;
pub(super) mod corridor;
mod diff;
mod incumbent;
pub(super) mod indep;
pub(super) mod longest;
mod matches;
mod mix;
mod net_chain;
pub(super) mod one_vector;
pub(super) mod penalty;
pub(super) mod plain;
mod planner;
mod pool;
mod positions;
pub(super) mod problem;
pub(super) mod reach;
pub(super) mod table;
#[cfg(test)]
mod tests;

pub use choose::{lcs, lcs_at_least, lcs_blocks};
pub use indep::lcs_indep;
