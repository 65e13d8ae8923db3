//! The vector tables: every cell of the grid of two strings, within a band.

mod band;
mod checkpoints;
pub(super) mod codes;
mod differences;
mod halves;
pub(super) mod levels;
pub(super) mod pass;
pub(super) mod penalised;
pub(super) mod penalty;
pub(super) mod region;
pub(super) mod slack;
mod stripes;
pub(super) mod traceback;
