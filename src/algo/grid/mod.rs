//! Dynamic programming over the whole grid of two strings, in SIMD vectors.
//!
//! The header of [`lcs`](mod@super::lcs) defines block, solution, match, grid and band. Two tables are computed here.
//!
//! - The *layered table* ([`layers`]) has one *layer* for each number of blocks, and gives the exact answer for a given
//!   `f`.
//! - The *penalised table* has a single layer, in which each block pays a [`penalty`].
//!
//! There are two kernels. [`stripes`] stores the scores themselves and computes either table, and [`halves`] recovers
//! blocks from it. [`penalised`] uses those two for the penalised table. [`differences`] computes only the penalised
//! table, and stores the differences between neighbouring scores, which fit in much narrower lanes. [`pass`] runs that
//! kernel, and [`traceback`] and [`slack`] read the result.
//!
//! # Terms
//!
//! - A *pass* computes a table once, over the band or a part of it.
//! - A *lane* is one element of a 64-byte vector.
//! - A *stripe* is a run of rows that a kernel computes together, from left to right. Each lane holds `DEPTH`
//!   consecutive rows of the stripe, and lane 0 holds the lowest.
//! - A *wavefront* is the set of cells that one iteration of a kernel computes. Each lane is one column behind the lane
//!   above it, so that the cells which it needs from that lane are ready. A wavefront is therefore a slanted column of
//!   the stripe.
//! - A *chunk* is a run of up to 64 consecutive wavefronts of one stripe.
//! - The *edge* is the row of cells that one stripe hands to the stripe below it.

mod band;
mod checkpoints;
pub(super) mod codes;
mod differences;
mod halves;
pub(super) mod layers;
pub(super) mod pass;
pub(super) mod penalised;
pub(super) mod penalty;
pub(super) mod region;
pub(super) mod slack;
mod stripes;
pub(super) mod traceback;
