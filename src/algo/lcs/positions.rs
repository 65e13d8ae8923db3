//! A set of positions in a string, with fast searches for the nearest member on either side of a position.
//!
//! It is a bitmap with a second, 64 times smaller bitmap on top, so a search passes over 4,096 empty positions at a
//! time.

use crate::algo::{Budget, Error, memory};

/// Position 0 is always a member, so that [`before`](Self::before) always has an answer.
pub(super) struct Positions {
    bits: Vec<u64>,
    /// One bit for each word of `bits`, set if that word is not 0.
    summary: Vec<u64>,
    /// The greatest member.
    last: usize,
}

impl Positions {
    /// A set that can hold the positions from 0 to `len`.
    pub fn new(len: usize, budget: &mut Budget) -> Result<Self, Error> {
        let (bits, summary) = (memory::filled(len / 64 + 1, 0, budget)?, memory::filled(len / 4096 + 1, 0, budget)?);
        let mut positions = Self { bits, summary, last: 0 };
        positions.insert(0);
        Ok(positions)
    }

    #[inline]
    pub fn insert(&mut self, position: usize) {
        self.bits[position / 64] |= 1 << (position % 64);
        self.summary[position / 4096] |= 1 << (position / 64 % 64);
        self.last = self.last.max(position);
    }

    #[inline]
    pub fn remove(&mut self, position: usize) {
        debug_assert!(position > 0);
        self.bits[position / 64] &= !(1 << (position % 64));
        if self.bits[position / 64] == 0 {
            self.summary[position / 4096] &= !(1 << (position / 64 % 64));
        }
        if position == self.last {
            self.last = self.before(position);
        }
    }

    /// The greatest member below `position`, which must not be 0.
    #[inline]
    pub fn before(&self, position: usize) -> usize {
        if position > self.last {
            return self.last;
        }
        let highest = |word: u64| word.ilog2() as usize;
        let below = |bit: usize| (1u64 << (bit % 64)) - 1;
        let near = self.bits[position / 64] & below(position);
        if near != 0 {
            return position / 64 * 64 + highest(near);
        }
        let (mut group, mut words) = (position / 4096, self.summary[position / 4096] & below(position / 64));
        while words == 0 {
            group -= 1;
            words = self.summary[group];
        }
        let word = group * 64 + highest(words);
        word * 64 + highest(self.bits[word])
    }

    /// The smallest member that is not below `position`.
    #[inline]
    pub fn at_or_after(&self, position: usize) -> Option<usize> {
        if position > self.last {
            return None;
        }
        let near = self.bits[position / 64] >> (position % 64);
        if near != 0 {
            return Some(position + near.trailing_zeros() as usize);
        }
        let (mut group, mut words) = (position / 4096, self.summary[position / 4096] & (!1 << (position / 64 % 64)));
        while words == 0 {
            group += 1;
            words = self.summary[group];
        }
        let word = group * 64 + words.trailing_zeros() as usize;
        Some(word * 64 + self.bits[word].trailing_zeros() as usize)
    }
}
