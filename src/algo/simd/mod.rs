//! Vector primitives, and the choice of instruction set.
//!
//! Kernels use 64-byte vectors at every level, which narrower CPUs hold in several registers. So they visit the same
//! cells in the same order everywhere, and neither a tie nor a count of steps can depend on the CPU.

mod level;
mod row;
mod search;

use fearless_simd::{Simd, SimdInt, SimdIntElement, u8x64, u16x32, u32x16, u64x8};

#[cfg(any(test, fuzzing))]
pub(super) use level::available;
pub(super) use level::level;
pub(crate) use level::{check_simd_setting, simd_level_name};
pub(super) use row::{Bits, Row};
pub(super) use search::{common_prefix, common_suffix, find, find_symbol};

/// An unsigned integer that fills a vector lane. Being unnameable outside the crate, it also seals `Symbol`.
pub trait Lane: SimdIntElement + Ord + Into<u64> {
    /// 64 bytes of them.
    type Vector<S: Simd>: SimdInt<S, Element = Self>;
    /// The lanes in a vector.
    const LANES: usize = 64 / size_of::<Self>();
    /// The largest value.
    const LARGEST: u64 = u64::MAX >> (64 - 8 * size_of::<Self>());

    /// The low bits of `value`.
    fn truncated(value: u64) -> Self;

    /// The slice itself, if this is `u8`.
    fn as_bytes(_: &[Self]) -> Option<&[u8]> {
        None
    }
}

macro_rules! lane {
    ($lane:ty, $vector:ident $(, $extra:item)?) => {
        impl Lane for $lane {
            type Vector<S: Simd> = $vector<S>;

            #[inline(always)]
            fn truncated(value: u64) -> Self {
                value as Self
            }

            $($extra)?
        }
    };
}

lane!(
    u8,
    u8x64,
    fn as_bytes(symbols: &[u8]) -> Option<&[u8]> {
        Some(symbols)
    }
);
lane!(u16, u16x32);
lane!(u32, u32x16);
lane!(u64, u64x8);
