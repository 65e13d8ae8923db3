//! The vector tables: every cell of the grid of two strings, within a band.

mod band;
pub(super) mod codes;
mod halves;
pub(super) mod levels;
pub(super) mod penalised;
mod stripes;
