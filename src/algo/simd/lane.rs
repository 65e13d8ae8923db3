//! The integers that vectors hold.

use fearless_simd::{SimdIntElement, prelude::*, u8x64, u16x32, u32x16, u64x8};

/// An unsigned integer that fills one lane of a vector. Other crates cannot name this trait, so they cannot implement
/// `Symbol`, which requires it.
pub trait Lane: SimdIntElement + Ord + Into<u64> {
    /// A vector of 64 bytes with this type in each lane.
    type Vector<S: Simd>: SimdInt<S, Element = Self>;
    /// The lanes in a vector.
    const LANES: usize = 64 / size_of::<Self>();
    /// The largest value.
    const LARGEST: u64 = u64::MAX >> (64 - 8 * size_of::<Self>());

    /// The low bits of `value`.
    fn truncated(value: u64) -> Self;

    /// Moves each lane's value to the next lane, and puts `first` in lane 0. `fearless_simd` has such a shift, but it is
    /// slow to compile, because it generates code for every distance and then discards all but one.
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
