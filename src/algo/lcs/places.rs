//! A set of places in a string, in which the neighbours of any place are found in a few word operations.

use crate::algo::{Budget, Error, memory};

/// It always holds place 0.
pub(super) struct Places {
    bits: Vec<u64>,
    /// A bit for each word of `bits` that is not empty.
    summary: Vec<u64>,
    last: usize,
}

impl Places {
    /// For places up to `len`.
    pub fn new(len: usize, budget: &mut Budget) -> Result<Self, Error> {
        let (bits, summary) = (memory::filled(len / 64 + 1, 0, budget)?, memory::filled(len / 4096 + 1, 0, budget)?);
        let mut places = Self { bits, summary, last: 0 };
        places.insert(0);
        Ok(places)
    }

    #[inline]
    pub fn insert(&mut self, place: usize) {
        self.bits[place / 64] |= 1 << (place % 64);
        self.summary[place / 4096] |= 1 << (place / 64 % 64);
        self.last = self.last.max(place);
    }

    #[inline]
    pub fn remove(&mut self, place: usize) {
        debug_assert!(place > 0);
        self.bits[place / 64] &= !(1 << (place % 64));
        if self.bits[place / 64] == 0 {
            self.summary[place / 4096] &= !(1 << (place / 64 % 64));
        }
        if place == self.last {
            self.last = self.before(place);
        }
    }

    /// The last member below `place`, which is not 0.
    #[inline]
    pub fn before(&self, place: usize) -> usize {
        if place > self.last {
            return self.last;
        }
        let highest = |word: u64| word.ilog2() as usize;
        let below = |bit: usize| (1u64 << (bit % 64)) - 1;
        let near = self.bits[place / 64] & below(place);
        if near != 0 {
            return place / 64 * 64 + highest(near);
        }
        let (mut group, mut words) = (place / 4096, self.summary[place / 4096] & below(place / 64));
        while words == 0 {
            group -= 1;
            words = self.summary[group];
        }
        let word = group * 64 + highest(words);
        word * 64 + highest(self.bits[word])
    }

    /// The first member from `place` on.
    #[inline]
    pub fn at_or_after(&self, place: usize) -> Option<usize> {
        if place > self.last {
            return None;
        }
        let near = self.bits[place / 64] >> (place % 64);
        if near != 0 {
            return Some(place + near.trailing_zeros() as usize);
        }
        let (mut group, mut words) = (place / 4096, self.summary[place / 4096] & (!1 << (place / 64 % 64)));
        while words == 0 {
            group += 1;
            words = self.summary[group];
        }
        let word = group * 64 + words.trailing_zeros() as usize;
        Some(word * 64 + self.bits[word].trailing_zeros() as usize)
    }
}
