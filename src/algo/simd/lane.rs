//! The integers that vectors hold.

use fearless_simd::{SimdIntElement, prelude::*, u8x64, u16x32, u32x16, u64x8};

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

    /// Each lane moved to the next, and `first` in lane 0. The library's own is generic in the distance, and compiles
    /// every distance before it drops the rest.
    fn shifted_up<S: Simd>(vector: Self::Vector<S>, first: Self) -> Self::Vector<S>;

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

            #[inline(always)]
            fn shifted_up<S: Simd>(vector: $vector<S>, first: Self) -> $vector<S> {
                $vector::splat(vector.token(), first).slide::<{ 64 / size_of::<$lane>() - 1 }>(vector)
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
