//! A short row held in vector registers, and sets of its positions.

use std::ops::{BitAnd, BitOr, Not};

use fearless_simd::{prelude::*, u8x16, u8x32, u8x64, u64x2};

/// A set of positions below `64 * W`.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Bits<const W: usize>([u64; W]);

impl<const W: usize> Bits<W> {
    pub const NONE: Self = Self([0; W]);
    pub const ALL: Self = Self([u64::MAX; W]);

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    /// Each position moved one on.
    #[inline(always)]
    pub fn advanced(self) -> Self {
        Self(std::array::from_fn(|w| self.0[w] << 1 | if w == 0 { 0 } else { self.0[w - 1] >> 63 }))
    }

    /// Each position moved one back.
    #[inline(always)]
    pub fn retreated(self) -> Self {
        self.retreated_by(1)
    }

    /// Each position moved back by `distance`, which is from 1 to 63.
    #[inline(always)]
    pub fn retreated_by(self, distance: u32) -> Self {
        let carried = |w: usize| if w + 1 == W { 0 } else { self.0[w + 1] << (64 - distance) };
        Self(std::array::from_fn(|w| self.0[w] >> distance | carried(w)))
    }

    /// The positions of `runs` that are reached by going on from one of these without leaving `runs`. An addition
    /// carries each through its run.
    #[inline(always)]
    pub fn carried_through(self, runs: Self) -> Self {
        let (seeds, mut carry) = (self.advanced() & runs, false);
        Self(std::array::from_fn(|w| {
            let (sum, first) = runs.0[w].overflowing_add(seeds.0[w]);
            let (sum, second) = sum.overflowing_add(u64::from(carry));
            carry = first | second;
            runs.0[w] & !sum | seeds.0[w]
        }))
    }

    /// Every position after the first; none for the empty set. This is `x ^ -x` over all the words.
    #[inline(always)]
    pub fn after_first(self) -> Self {
        let mut borrow = false;
        Self(self.0.map(|word| {
            let negated = word.wrapping_neg().wrapping_sub(u64::from(borrow));
            borrow |= word != 0;
            word ^ negated
        }))
    }

    /// The last position alone; none for the empty set.
    #[inline(always)]
    pub fn last(mut self) -> Self {
        let mut is_found = false;
        for word in self.0.iter_mut().rev() {
            let highest = word.checked_ilog2().map_or(0, |bit| 1 << bit);
            *word = if is_found { 0 } else { highest };
            is_found |= highest != 0;
        }
        self
    }

    /// The first 64 positions.
    #[inline(always)]
    pub fn low_word(self) -> u64 {
        self.0[0]
    }
}

impl<const W: usize> BitAnd for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|w| self.0[w] & other.0[w]))
    }
}

impl<const W: usize> BitOr for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|w| self.0[w] | other.0[w]))
    }
}

impl<const W: usize> Not for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// A row of more than `64 * (W - 1)` and at most `64 * W` bytes.
///
/// Nothing outside the row is read. Its end is loaded so as to overlap what comes before, and the overlap is shifted
/// out of each comparison's result.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Row<S: Simd, const W: usize> {
    vectors: [u8x64<S>; W],
    /// With one vector, its halves each start with a piece of the row, the first and the last: the bits of a piece.
    piece: u64,
    /// With one vector, where the last piece starts. With more, the overlap of the last vector.
    shift: u32,
}

impl<S: Simd, const W: usize> Row<S, W> {
    #[inline(always)]
    pub fn load(simd: S, row: &[u8]) -> Self {
        let len = row.len();
        if W > 1 {
            let mut vectors = [u8x64::from_slice(simd, &row[len - 64..]); W];
            for w in 0..W - 1 {
                vectors[w] = u8x64::from_slice(simd, &row[64 * w..][..64]);
            }
            return Self { vectors, piece: 0, shift: (64 * W - len) as u32 };
        }
        let (piece, first, last) = if len >= 32 {
            (32, u8x32::from_slice(simd, &row[..32]), u8x32::from_slice(simd, &row[len - 32..]))
        } else {
            let (piece, first, last) = if len >= 16 {
                (16, u8x16::from_slice(simd, &row[..16]), u8x16::from_slice(simd, &row[len - 16..]))
            } else {
                let piece = len.min(8);
                (piece, small_piece(simd, &row[..piece]), small_piece(simd, &row[len - piece..]))
            };
            (piece, first.combine(first), last.combine(last))
        };
        Self { vectors: [first.combine(last); W], piece: (1 << piece) - 1, shift: (len - piece) as u32 }
    }

    #[inline(always)]
    pub fn is_ascii(&self) -> bool {
        let mut any = self.vectors[0];
        for w in 1..W {
            any |= self.vectors[w];
        }
        !any.simd_ge(0x80).any_true()
    }

    /// Turns `A`-`Z` into `a`-`z`.
    #[inline(always)]
    pub fn fold_case(&mut self) {
        for vector in &mut self.vectors {
            *vector = (*vector - b'A').simd_lt(26).select(*vector | 0x20, *vector);
        }
    }

    /// Turns each `from` into `to`.
    #[inline(always)]
    pub fn replace(&mut self, from: u8, to: u8) {
        for vector in &mut self.vectors {
            *vector = vector.simd_eq(from).select(u8x64::splat(vector.token(), to), *vector);
        }
    }

    /// Where the row has a byte from `low` to `high`.
    #[inline(always)]
    pub fn between(&self, low: u8, high: u8) -> Bits<W> {
        let mut words = [0; W];
        for (word, &vector) in words.iter_mut().zip(&self.vectors) {
            *word = (vector - low).simd_le(high - low).to_bitmask();
        }
        self.without_overlap(words)
    }

    /// Where the row has `byte`.
    #[inline(always)]
    pub fn positions(&self, byte: u8) -> Bits<W> {
        let mut words = [0; W];
        for (word, vector) in words.iter_mut().zip(&self.vectors) {
            *word = vector.simd_eq(byte).to_bitmask();
        }
        self.without_overlap(words)
    }

    /// From a bit for each lane to a bit for each position.
    #[inline(always)]
    fn without_overlap(&self, mut words: [u64; W]) -> Bits<W> {
        let last = words[W - 1];
        words[W - 1] =
            if W == 1 { last & self.piece | (last >> 32 & self.piece) << self.shift } else { last >> self.shift };
        Bits(words)
    }
}

/// At most 8 bytes at the start of a vector, and zeros or copies after them.
#[inline(always)]
fn small_piece<S: Simd>(simd: S, bytes: &[u8]) -> u8x16<S> {
    let word = match bytes.first_chunk() {
        Some(&whole) => u64::from_ne_bytes(whole),
        None => bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)).to_le(),
    };
    u64x2::splat(simd, word).bitcast()
}
