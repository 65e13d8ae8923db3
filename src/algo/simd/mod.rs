//! Vector primitives, and the choice of instruction set.
//!
//! A *kernel* is an inner loop written with vectors, and a *SIMD level* is an instruction set that it is compiled for.
//! Kernels use 64-byte vectors at every level, which narrower CPUs hold in several registers. So they visit the same
//! cells in the same order everywhere, and neither the choice among equal answers nor a count of steps depends on the
//! CPU.

mod lane;
mod level;
mod row;
mod search;

pub(super) use lane::Lane;
#[cfg(any(test, fuzzing))]
pub(super) use level::available;
pub(crate) use level::{check_simd_setting, simd_level_name};
pub(super) use level::{level, level_for_maxima};
pub(super) use row::{Bits, Row};
pub(super) use search::{common_prefix, common_suffix, find, find_indexed, find_symbol};
