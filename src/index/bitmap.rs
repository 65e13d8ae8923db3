//! A set of the slots of one batch, in its two shapes: tiles of bits to compute with, and bytes to store.
//!
//! The bytes take whichever of four forms is shortest, much as in Roaring bitmaps.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::bytes::copied;
use super::error::{Error, Result};
use crate::algo::memory;

/// The most rows in a batch, so that a row's place in it, its *slot*, fits 16 bits.
pub(super) const BATCH_ROWS: usize = 1 << 16;

pub(super) const TILE_ROWS: usize = 512;

/// A bit for each of [`TILE_ROWS`] slots: one cache line, and one to four vector registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Tile(pub [u64; 8]);

/// The empty set and the full set, with enough tiles for any batch.
pub(super) static NO_ROWS: [Tile; BATCH_ROWS / TILE_ROWS] = [Tile::NONE; _];
pub(super) static ALL_ROWS: [Tile; BATCH_ROWS / TILE_ROWS] = [Tile::ALL; _];

impl Tile {
    pub const NONE: Self = Self([0; 8]);
    pub const ALL: Self = Self([u64::MAX; 8]);

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl $name for Tile {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for word in 0..8 {
                    self.0[word] = self.0[word].$method(other.0[word]);
                }
                self
            }
        }
    };
}

operator!(BitAnd, bitand);
operator!(BitOr, bitor);
operator!(BitXor, bitxor);

impl Not for Tile {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

/// The positions of the bits that are set, lowest first.
#[inline(always)]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(place)
    })
}

/// The slots in a set, in order.
pub(super) fn slots(tiles: &[Tile]) -> impl Iterator<Item = usize> {
    let words = tiles.iter().flat_map(|tile| &tile.0).enumerate();
    words.flat_map(|(index, &word)| ones(word).map(move |bit| 64 * index + bit))
}

/// The bits of slots `64 * index` and up.
#[inline(always)]
pub(super) fn word(tiles: &[Tile], index: usize) -> u64 {
    tiles[index / 8].0[index % 8]
}

#[inline(always)]
fn insert(tiles: &mut [Tile], index: usize, bits: u64) {
    tiles[index / 8].0[index % 8] |= bits;
}

fn insert_run(tiles: &mut [Tile], first: usize, last: usize) {
    let mut bits = u64::MAX << (first % 64);
    for index in first / 64..last / 64 {
        insert(tiles, index, std::mem::replace(&mut bits, u64::MAX));
    }
    insert(tiles, last / 64, bits & u64::MAX >> (63 - last % 64));
}

/// Makes `tiles` an empty set of `len` tiles.
pub(super) fn cleared(tiles: &mut Vec<Tile>, len: usize) -> Result<()> {
    tiles.clear();
    tiles.try_reserve_exact(len)?;
    tiles.resize(len, Tile::NONE);
    Ok(())
}

/// Makes `tiles` the set of all the slots of a batch.
pub(super) fn fill(tiles: &mut Vec<Tile>, rows: usize) -> Result<()> {
    cleared(tiles, rows.div_ceil(TILE_ROWS))?;
    insert_run(tiles, 0, rows - 1);
    Ok(())
}

/// The first byte of a stored set names its form. This form has a bit for each slot of the batch.
const BITS: u8 = 0;
/// Each slot of the set, in two bytes.
const SLOTS: u8 = 1;
/// The first and the last slot of each run of consecutive slots.
const RUNS: u8 = 2;
/// A byte for each slot of the set, which says how many slots are skipped before it.
const SKIPS: u8 = 3;

/// In the form `SKIPS`, this byte skips 255 slots and stands for no slot itself.
const LONG_SKIP: u8 = u8::MAX;

/// Stores a set in the shortest form. `words` are its 64-bit words that are not zero, in order, and `indexes` says
/// which words of the set they are.
#[inline(always)]
pub(super) fn encode(indexes: &[u16], words: &[u64], rows: usize, out: &mut Vec<u8>) -> Result<()> {
    let indexed = || indexes.iter().map(|&index| usize::from(index)).zip(words.iter().copied());
    let (mut count, mut runs, mut next) = (0, 0, usize::MAX);
    for (index, word) in indexed() {
        count += word.count_ones() as usize;
        runs += (word & !(word << 1 | u64::from(next == index))).count_ones() as usize;
        next = if word >> 63 == 1 { index + 1 } else { usize::MAX };
    }
    let bits_len = 8 * rows.div_ceil(64);
    out.clear();
    out.try_reserve(1 + bits_len + rows / usize::from(LONG_SKIP))?;
    let shortest = bits_len.min(2 * count).min(4 * runs);
    // Skips take at least a byte a slot. How many long skips they need shows only by trying.
    if count < shortest {
        out.push(SKIPS);
        let mut next = 0;
        for (index, word) in indexed() {
            for bit in ones(word) {
                let mut skip = 64 * index + bit - std::mem::replace(&mut next, 64 * index + bit + 1);
                while skip >= LONG_SKIP.into() {
                    out.push(LONG_SKIP);
                    skip -= usize::from(LONG_SKIP);
                }
                out.push(skip as u8);
            }
        }
        if out.len() <= shortest {
            return Ok(());
        }
        out.clear();
    }
    if bits_len == shortest {
        out.push(BITS);
        out.resize(1 + bits_len, 0);
        indexed().for_each(|(index, word)| out[1 + 8 * index..][..8].copy_from_slice(&word.to_le_bytes()));
    } else if count <= 2 * runs {
        out.push(SLOTS);
        for (index, word) in indexed() {
            ones(word).for_each(|bit| out.extend_from_slice(&((64 * index + bit) as u16).to_le_bytes()));
        }
    } else {
        out.push(RUNS);
        let mut next = usize::MAX;
        for (index, word) in indexed() {
            for (first, last) in ones(word & !(word << 1)).zip(ones(word & !(word >> 1))) {
                if 64 * index + first == next {
                    out.truncate(out.len() - 2);
                } else {
                    out.extend_from_slice(&((64 * index + first) as u16).to_le_bytes());
                }
                out.extend_from_slice(&((64 * index + last) as u16).to_le_bytes());
                next = 64 * index + last + 1;
            }
        }
    }
    Ok(())
}

/// A set as it would be stored.
pub(super) fn encoded(tiles: &[Tile], rows: usize) -> Result<Vec<u8>> {
    let (mut indexes, mut words, mut stored) = (Vec::new(), Vec::new(), Vec::new());
    for (index, &word) in tiles.iter().flat_map(|tile| &tile.0).enumerate().filter(|&(_, &word)| word != 0) {
        memory::push(&mut indexes, index as u16)?;
        memory::push(&mut words, word)?;
    }
    encode(&indexes, &words, rows, &mut stored)?;
    // The copy leaves behind the room that was reserved for the longest form.
    copied(&stored)
}

/// Puts the slots of a stored set in `tiles`, which is empty and has room for `rows`.
pub(super) fn decode(stored: &[u8], rows: usize, tiles: &mut [Tile]) -> Result<()> {
    const DAMAGED: Error = Error::Damaged("a set of rows is malformed");
    let slot = |low: u8, high: u8| usize::from(u16::from_le_bytes([low, high]));
    match stored {
        [BITS, bits @ ..] if bits.len() == 8 * rows.div_ceil(64) => {
            let (whole, rest) = bits.as_chunks::<64>();
            for (tile, bytes) in tiles.iter_mut().zip(whole) {
                tile.0.iter_mut().zip(bytes.as_chunks().0).for_each(|(word, &bytes)| *word = u64::from_le_bytes(bytes));
            }
            for (index, &bytes) in (8 * whole.len()..).zip(rest.as_chunks().0) {
                insert(tiles, index, u64::from_le_bytes(bytes));
            }
            if !rows.is_multiple_of(64) && word(tiles, rows / 64) >> (rows % 64) != 0 {
                return Err(DAMAGED);
            }
        }
        [SLOTS, list @ ..] if list.len().is_multiple_of(2) && list.len() <= 2 * rows => {
            for &[low, high] in list.as_chunks().0 {
                let slot = slot(low, high);
                if slot >= rows {
                    return Err(DAMAGED);
                }
                insert(tiles, slot / 64, 1 << (slot % 64));
            }
        }
        [SKIPS, skips @ ..] if skips.len() <= rows => {
            // The word in hand stays in a register, so that no slot waits for the store of the one before.
            let (mut next, mut index, mut bits) = (0, 0, 0);
            for &skip in skips {
                let slot = next + usize::from(skip);
                if slot >= rows {
                    return Err(DAMAGED);
                }
                let is_named = skip != LONG_SKIP;
                bits = bits & u64::from(slot / 64 == index).wrapping_neg() | u64::from(is_named) << (slot % 64);
                (next, index) = (slot + usize::from(is_named), slot / 64);
                tiles[index / 8].0[index % 8] = bits;
            }
        }
        [RUNS, list @ ..] if list.len().is_multiple_of(4) => {
            let mut next = 0;
            for &[a, b, c, d] in list.as_chunks().0 {
                let (first, last) = (slot(a, b), slot(c, d));
                if first < next || last < first || last >= rows {
                    return Err(DAMAGED);
                }
                insert_run(tiles, first, last);
                next = last + 1;
            }
        }
        _ => return Err(DAMAGED),
    }
    Ok(())
}

/// A stored set as tiles.
pub(super) fn decoded(stored: &[u8], rows: usize) -> Result<Vec<Tile>> {
    let mut tiles = memory::with_capacity(rows.div_ceil(TILE_ROWS))?;
    tiles.resize(rows.div_ceil(TILE_ROWS), Tile::NONE);
    decode(stored, rows, &mut tiles).map(|()| tiles)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_gives_back_its_slots() {
        let (rng, mut forms) = (&mut fastrand::Rng::with_seed(1), [0; 4]);
        for _ in 0..600 {
            let rows = [1, 63, 64, 700, 5000, BATCH_ROWS][rng.usize(..6)];
            let (longest_skip, longest_run) = ([2, 30, 600, 9000][rng.usize(..4)], [1, 1, 3, 200][rng.usize(..4)]);
            let (mut tiles, mut expected, mut next) = (vec![Tile::NONE; rows.div_ceil(TILE_ROWS)], Vec::new(), 0);
            while next < rows {
                let first = (next + rng.usize(..longest_skip)).min(rows - 1);
                next = (first + rng.usize(1..=longest_run)).min(rows);
                expected.extend(first..next);
            }
            expected.iter().for_each(|slot| insert(&mut tiles, slot / 64, 1 << (slot % 64)));
            let stored = encoded(&tiles, rows).unwrap();
            forms[usize::from(stored[0])] += 1;
            assert_eq!(slots(&decoded(&stored, rows).unwrap()).collect::<Vec<_>>(), expected);
            assert!(decoded(&stored, rows - 1).is_err(), "the last slot is in every set");
        }
        assert!(forms.iter().all(|&count| count > 20), "{forms:?}");
    }
}
