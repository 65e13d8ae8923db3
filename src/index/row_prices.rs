//! Three ways to hold a price for each of many rows, so that the recurrences of `terms` need be written only once.

use fearless_simd::{mask8x64, prelude::*, u8x64};

use super::bitmap::{self, Tile};

/// Prices for many rows at once.
pub(super) trait Prices: Copy {
    type Value: Copy;

    fn never(self) -> Self::Value;
    fn free(self) -> Self::Value;
    fn plus(self, value: Self::Value, points: u32) -> Self::Value;
    fn best(self, a: Self::Value, b: Self::Value) -> Self::Value;
    /// `inside` for the rows of the set, and `outside`, which is no better, for the others.
    fn select(self, set: &[Tile], inside: Self::Value, outside: Self::Value) -> Self::Value;
    /// True only if no row has a price. It lets a recurrence stop early.
    fn is_never(self, value: Self::Value) -> bool;

    /// `value` for the rows of the set, and no price for the others.
    #[inline(always)]
    fn only(self, set: &[Tile], value: Self::Value) -> Self::Value {
        self.select(set, value, self.never())
    }
}

/// For the rows of one tile: whether there is any price.
#[derive(Clone, Copy)]
pub(super) struct Possible {
    pub tile: usize,
    /// Rows outside this set are of no interest.
    pub among: Tile,
}

impl Prices for Possible {
    type Value = Tile;

    #[inline(always)]
    fn never(self) -> Tile {
        Tile::NONE
    }

    #[inline(always)]
    fn free(self) -> Tile {
        self.among
    }

    #[inline(always)]
    fn plus(self, value: Tile, _: u32) -> Tile {
        value
    }

    #[inline(always)]
    fn best(self, a: Tile, b: Tile) -> Tile {
        a | b
    }

    #[inline(always)]
    fn select(self, set: &[Tile], inside: Tile, outside: Tile) -> Tile {
        set[self.tile] & inside | outside
    }

    #[inline(always)]
    fn is_never(self, value: Tile) -> bool {
        value.is_empty()
    }
}

/// For the rows of one tile: which have had at most 0 typos, at most 1, and so on below `LAYERS`. Every price that is
/// added counts as one typo.
#[derive(Clone, Copy)]
pub(super) struct Counted<const LAYERS: usize>(pub Possible);

impl<const LAYERS: usize> Prices for Counted<LAYERS> {
    type Value = [Tile; LAYERS];

    #[inline(always)]
    fn never(self) -> Self::Value {
        [Tile::NONE; LAYERS]
    }

    #[inline(always)]
    fn free(self) -> Self::Value {
        [self.0.among; LAYERS]
    }

    #[inline(always)]
    fn plus(self, value: Self::Value, _: u32) -> Self::Value {
        let mut shifted = self.never();
        shifted[1..].copy_from_slice(&value[..LAYERS - 1]);
        shifted
    }

    #[inline(always)]
    fn best(self, mut a: Self::Value, b: Self::Value) -> Self::Value {
        for layer in 0..LAYERS {
            a[layer] = a[layer] | b[layer];
        }
        a
    }

    #[inline(always)]
    fn select(self, set: &[Tile], inside: Self::Value, mut outside: Self::Value) -> Self::Value {
        for layer in 0..LAYERS {
            outside[layer] = self.0.select(set, inside[layer], outside[layer]);
        }
        outside
    }

    #[inline(always)]
    fn is_never(self, value: Self::Value) -> bool {
        value[LAYERS - 1].is_empty()
    }
}

/// For 64 rows, which are one `u64` of each set: their points, where 255 stands for that or any more.
#[derive(Clone, Copy)]
pub(super) struct Points<S> {
    pub simd: S,
    /// Which `u64` of the sets.
    pub word: usize,
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    pub fn flat(self, points: impl Into<u64>) -> u8x64<S> {
        u8x64::splat(self.simd, points.into().min(u8::MAX.into()) as u8)
    }

    /// A bit for each row that has at most `most` points. From 255 on, that is every row.
    #[inline(always)]
    pub fn at_most(self, points: u8x64<S>, most: impl Into<u64>) -> u64 {
        points.simd_le(self.flat(most)).to_bitmask()
    }

    /// `points` for the rows with these bits, and no price for the others.
    #[inline(always)]
    pub fn only_rows(self, rows: u64, points: u8x64<S>) -> u8x64<S> {
        mask8x64::from_bitmask(self.simd, rows).select(points, self.never())
    }
}

impl<S: Simd> Prices for Points<S> {
    type Value = u8x64<S>;

    #[inline(always)]
    fn never(self) -> u8x64<S> {
        self.flat(u8::MAX)
    }

    #[inline(always)]
    fn free(self) -> u8x64<S> {
        self.flat(0u8)
    }

    #[inline(always)]
    fn plus(self, value: u8x64<S>, points: u32) -> u8x64<S> {
        value.saturating_add(self.flat(points))
    }

    #[inline(always)]
    fn best(self, a: u8x64<S>, b: u8x64<S>) -> u8x64<S> {
        a.min(b)
    }

    #[inline(always)]
    fn select(self, set: &[Tile], inside: u8x64<S>, outside: u8x64<S>) -> u8x64<S> {
        mask8x64::from_bitmask(self.simd, bitmap::word(set, self.word)).select(inside, outside)
    }

    #[inline(always)]
    fn is_never(self, _: u8x64<S>) -> bool {
        false
    }
}
