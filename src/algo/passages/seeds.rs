//! Passages from a hash index of *seeds*: short stretches of `b`, taken at even intervals.
//!
//! A seed of `k` symbols starts at every `s`th place, where `k + s - 1 = least`. Any `least` symbols of `b` then hold a
//! whole seed, so no passage is missed. Each stretch of `k` symbols of `a` is looked up by a rolling hash, as in the
//! method of Karp and Rabin. A hit is only a candidate: the symbols there are compared, and the match is extended both
//! ways. The time is linear in the two lengths, plus a comparison for each seed that a stretch of `a` repeats.

use std::cmp::Reverse;

use super::passage::{Passage, push_within_limit};
use crate::algo::memory::FAR_READ_STEPS;
use crate::algo::{Budget, Error, Symbol, memory};

/// An odd multiplier that mixes each symbol into the high bits of a hash: 2^64 over the golden ratio.
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// Symbols hashed or compared between two reports to the budget.
const BATCH: usize = 1 << 12;

/// Symbols compared at once. The compiler makes vectors of them.
const STRIDE: usize = 16;

/// Ends a bucket's list.
const NO_SEED: u32 = u32::MAX;

/// An index of fewer seeds than this stays in the caches.
const CACHED_SEEDS: usize = 1 << 17;

/// The steps to hash a symbol, and to read at a random place of an index inside the caches.
const HASH_STEPS: u64 = 2;
const NEAR_READ_STEPS: u64 = 3;

/// Trying a candidate costs as much as so many reads of the scan. Its reads wait for one another, while the processor
/// overlaps those of the scan.
const READS_PER_TRY: u64 = 6;

#[derive(Clone, Copy)]
struct Bucket {
    /// The marks of all its seeds, joined by OR. A *mark* is two bits that a hash picks. A hash whose mark is not all
    /// there matches no seed of the bucket, which settles most look-ups without a second read.
    marks: u32,
    last_seed: u32,
}

struct Index<'a, T> {
    b: &'a [T],
    least: usize,
    seed_len: usize,
    /// Seed `n` starts at `n * spacing`.
    spacing: usize,
    /// A hash that is shifted right by this many bits is the number of its bucket.
    shift: u32,
    buckets: Vec<Bucket>,
    /// For each seed, the one before it in its bucket.
    earlier_seed: Vec<u32>,
    read_steps: u64,
}

pub(super) fn passages<T: Symbol>(a: &[T], b: &[T], least: usize, budget: &mut Budget) -> Result<Vec<Passage>, Error> {
    let index = Index::new(b, least, budget)?;
    let index_bytes = size_of_val(&index.buckets[..]) + size_of_val(&index.earlier_seed[..]);
    let (mut found, mut covered) = (Vec::new(), 0);
    while let Some(passage) = index.next_passage(a, covered, budget)? {
        covered = (passage.a + passage.len) as usize;
        push_within_limit(&mut found, passage, index_bytes)?;
    }
    Ok(found)
}

impl<'a, T: Symbol> Index<'a, T> {
    fn new(b: &'a [T], least: usize, budget: &mut Budget) -> Result<Self, Error> {
        // A wider spacing makes a smaller index, but also shorter seeds, which match more often by chance. Two fifths
        // of `least` for the spacing leaves three fifths for the seed.
        let spacing = (least / 5 * 2).max(1);
        let seed_len = least + 1 - spacing;
        let seeds = (b.len() - seed_len) / spacing + 1;
        let bits = seeds.ilog2().max(1);
        memory::require(
            size_of::<Bucket>().saturating_mul(1 << bits).saturating_add(size_of::<u32>().saturating_mul(seeds)),
        )?;
        let mut index = Self {
            b,
            least,
            seed_len,
            spacing,
            shift: u64::BITS - bits,
            buckets: memory::filled(1 << bits, Bucket { marks: 0, last_seed: NO_SEED }, budget)?,
            earlier_seed: memory::with_capacity(seeds)?,
            read_steps: if seeds < CACHED_SEEDS { NEAR_READ_STEPS } else { FAR_READ_STEPS },
        };
        for seed in 0..seeds {
            budget.spend(index.read_steps)?;
            let (bucket, mark) = index.slot(hash(&b[seed * spacing..][..seed_len], budget)?);
            let bucket = &mut index.buckets[bucket];
            bucket.marks |= mark;
            index.earlier_seed.push(std::mem::replace(&mut bucket.last_seed, seed as u32));
        }
        Ok(index)
    }

    /// The bucket and the mark of a hash. The ten bits below those of the bucket pick the mark's two bits, five for
    /// each.
    #[inline]
    fn slot(&self, hash: u64) -> (usize, u32) {
        let bit = |below: u32| 1 << (hash >> (self.shift - below) & 31);
        ((hash >> self.shift) as usize, bit(5) | bit(10))
    }

    /// Of the matches that end past `covered`, the one that starts first, then is longest, then is first in `b`.
    fn next_passage(&self, a: &[T], covered: usize, budget: &mut Budget) -> Result<Option<Passage>, Error> {
        // Such a match has `least` symbols from here on, so the inside of a long passage is never looked up.
        let from = (covered + 1).saturating_sub(self.least);
        if from + self.least > a.len() {
            return Ok(None);
        }
        let rank = |passage: Passage| (passage.a, Reverse(passage.len), passage.b);
        let (mut best, mut last) = (None, a.len() - self.seed_len);
        let mut rolling = RollingHash::new(&a[from..], self.seed_len, budget)?;
        let mut at = from;
        while at <= last {
            budget.spend(HASH_STEPS + self.read_steps)?;
            let (bucket, mark) = self.slot(rolling.next(a[at], a[at + self.seed_len - 1]));
            let Bucket { marks, last_seed } = self.buckets[bucket];
            let mut seed = if marks & mark == mark { last_seed } else { NO_SEED };
            while seed != NO_SEED {
                if let Some(found) = self.match_through(a, at, seed, covered, budget)?
                    && best.is_none_or(|best| rank(found) < rank(best))
                {
                    best = Some(found);
                    // Any match that starts no later than this one has a seed within one spacing, so the scan ends
                    // there.
                    last = last.min(from.max(found.a as usize) + self.spacing - 1);
                }
                seed = self.earlier_seed[seed as usize];
            }
            at += 1;
        }
        Ok(best)
    }

    /// The longest match that lays `seed` on `a` at `at`, if it is long enough and ends past `covered`.
    #[inline]
    fn match_through(
        &self,
        a: &[T],
        at: usize,
        seed: u32,
        covered: usize,
        budget: &mut Budget,
    ) -> Result<Option<Passage>, Error> {
        budget.spend(READS_PER_TRY * self.read_steps)?;
        let in_b = seed as usize * self.spacing;
        let after = common_prefix(&a[at..], &self.b[in_b..], budget)?;
        if after < self.seed_len || at + after <= covered {
            return Ok(None);
        }
        let before = common_suffix(&a[..at], &self.b[..in_b], budget)?;
        let found = Passage { a: (at - before) as u32, b: (in_b - before) as u32, len: (before + after) as u32 };
        Ok((before + after >= self.least).then_some(found))
    }
}

/// The hashes of all the stretches of one length in a string, from left to right, each in constant time.
pub(super) struct RollingHash {
    /// The hash of the next stretch without its last symbol.
    partial: u64,
    /// What a hash has multiplied its first symbol by.
    first_weight: u64,
}

impl RollingHash {
    /// Makes ready for the stretches of `len` symbols, the first of which starts `symbols`.
    #[inline]
    pub fn new<T: Symbol>(symbols: &[T], len: usize, budget: &mut Budget) -> Result<Self, Error> {
        Ok(Self { partial: hash(&symbols[..len - 1], budget)?, first_weight: BASE.wrapping_pow(len as u32) })
    }

    /// The hash of the next stretch, which has these as its first and its last symbol.
    #[inline]
    pub fn next<T: Symbol>(&mut self, first: T, last: T) -> u64 {
        let hash = extended(self.partial, last);
        self.partial = hash.wrapping_sub(self.first_weight.wrapping_mul(first.into()));
        hash
    }
}

#[inline]
fn extended<T: Symbol>(hash: u64, symbol: T) -> u64 {
    hash.wrapping_add(symbol.into()).wrapping_mul(BASE)
}

#[inline]
fn hash<T: Symbol>(symbols: &[T], budget: &mut Budget) -> Result<u64, Error> {
    symbols.chunks(BATCH).try_fold(0, |hash, batch| {
        budget.spend(HASH_STEPS * batch.len() as u64)?;
        Ok(batch.iter().fold(hash, |hash, &symbol| extended(hash, symbol)))
    })
}

#[inline]
fn common_prefix<T: Symbol>(a: &[T], b: &[T], budget: &mut Budget) -> Result<usize, Error> {
    let len = equal_strides(a.as_chunks().0.iter().zip(b.as_chunks().0), budget)?;
    Ok(len + a[len..].iter().zip(&b[len..]).take_while(|(x, y)| x == y).count())
}

#[inline]
fn common_suffix<T: Symbol>(a: &[T], b: &[T], budget: &mut Budget) -> Result<usize, Error> {
    let len = equal_strides(a.as_rchunks().1.iter().rev().zip(b.as_rchunks().1.iter().rev()), budget)?;
    let (a, b) = (&a[..a.len() - len], &b[..b.len() - len]);
    Ok(len + a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count())
}

/// The steps to compare [`STRIDE`] symbols: one for the branch, and one for each 16 bytes.
const fn stride_steps<T>() -> u64 {
    1 + (STRIDE * size_of::<T>() / 16) as u64
}

/// Counts the symbols in the leading pairs of strides that are equal.
#[inline]
fn equal_strides<'a, T: Symbol + 'a>(
    pairs: impl Iterator<Item = (&'a [T; STRIDE], &'a [T; STRIDE])>,
    budget: &mut Budget,
) -> Result<usize, Error> {
    let mut len = 0;
    for _ in pairs.take_while(|(x, y)| x == y) {
        budget.spend(stride_steps::<T>())?;
        len += STRIDE;
    }
    Ok(len)
}
