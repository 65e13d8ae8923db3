//! Lists the maximal exact matches of at least `k` symbols, through a hash index of the shorter string.
//!
//! Only every `stride`-th place is indexed, by its next `k - stride + 1` symbols, since a match of `k` symbols holds one
//! such place whole. That keeps the index of a long string in the caches.
//!
//! A hash only nominates a place: every match is confirmed symbol by symbol.

use std::cmp::Reverse;

use fearless_simd::{Simd, dispatch};

use super::problem::Problem;
use crate::algo::{Block, Budget, Error, Symbol, memory, simd};

/// The longest list: 48 MB.
const MAX_MATCHES: usize = 1 << 22;

/// Places between two reports to the budget.
const BATCH: usize = 256;

/// Steps to roll the hash on by a symbol: a multiplication that waits for the last.
const HASH_STEPS: u64 = 2;

/// Steps to allocate an index, however small.
const SETUP_STEPS: u64 = 200;

/// Beyond this stride, hashing the two strings is all the cost that is left.
const LONGEST_STRIDE: usize = 32;

/// A candidate costs about as much as scanning this many symbols.
const SYMBOLS_PER_CANDIDATE: usize = 8;

/// The end of a bucket's list.
const END: u32 = u32::MAX;

/// A match that cannot be extended either way.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub a: u32,
    pub b: u32,
    pub len: u32,
}

impl Match {
    pub fn block(self) -> Block {
        Block { a: self.a as usize, b: self.b as usize, len: self.len as usize }
    }

    /// Whether a solution of `least` symbols of strings of lengths `n1` and `n2` could use it.
    pub fn in_band(self, least: usize, n1: usize, n2: usize) -> bool {
        self.a as usize + least <= n1 + self.b as usize && self.b as usize + least <= n2 + self.a as usize
    }
}

pub(super) struct Listing {
    /// In order of their start in `b`.
    pub matches: Vec<Match>,
    /// False if there were too many to list.
    pub complete: bool,
    /// The steps that went into nominated places.
    pub candidate_steps: u64,
}

/// Steps to index a place and to look one up. They rise as the index outgrows the caches.
fn place_steps(indexed: usize) -> (u64, u64) {
    match indexed {
        0..100_000 => (3, 2),
        100_000..2_000_000 => (8, 4),
        _ => (25, 12),
    }
}

/// Steps for one place that a hash nominates: a few reads from anywhere in the index.
pub(super) fn hit_steps(indexed: usize) -> u64 {
    6 * place_steps(indexed).0
}

/// The steps of a listing that finds nothing.
pub(super) fn scan_cost(n1: usize, n2: usize) -> u64 {
    let (index, look_up) = place_steps(n1);
    SETUP_STEPS + index * n1 as u64 + look_up * n2 as u64
}

/// The chance that a symbol of `a` equals one of `b`, from a sample.
fn agreement<T: Symbol>(a: &[T], b: &[T]) -> f64 {
    let histogram = |symbols: &[T]| {
        let mut counts = [0u32; 256];
        // An odd stride does not lock on to the common periods.
        for &symbol in symbols.iter().step_by((symbols.len() / 256) | 1) {
            counts[(Into::<u64>::into(symbol) % 256) as usize] += 1;
        }
        (counts, f64::from(counts.iter().sum::<u32>()))
    };
    let ((in_a, total_a), (in_b, total_b)) = (histogram(a), histogram(b));
    f64::from(in_a.iter().zip(&in_b).map(|(x, y)| x * y).sum::<u32>()) / (total_a * total_b)
}

/// The matches of at least `k` symbols that strings with these symbol frequencies would share by chance.
pub(super) fn chance_count<T: Symbol>(a: &[T], b: &[T], k: usize) -> f64 {
    let agree = agreement(a, b);
    (0..k.min(256)).fold(a.len() as f64 * b.len() as f64 * (1.0 - agree), |count, _| count * agree)
}

/// The least `k` at which strings with these symbol frequencies would share about `wanted` matches by chance.
pub(super) fn chance_length<T: Symbol>(a: &[T], b: &[T], wanted: usize) -> usize {
    let agree = agreement(a, b);
    let (mut k, mut expected) = (1, a.len() as f64 * b.len() as f64 * agree);
    while expected > wanted as f64 && k < a.len().min(256) {
        (k, expected) = (k + 1, expected * agree);
    }
    k
}

/// The longest stride that keeps three quarters of `k` in the hash, and chance candidates cheaper than the scan.
fn stride<T: Symbol>(a: &[T], b: &[T], k: usize) -> usize {
    let shortest_hashed = chance_length(a, b, (a.len() + b.len()) / SYMBOLS_PER_CANDIDATE);
    (1 + (k / 4).min(k.saturating_sub(shortest_hashed))).min(LONGEST_STRIDE)
}

/// Lists the matches of at least `k` symbols that a solution of `least` could use, until `listing_step_limit` steps have gone
/// into nominated places. `a` is not longer than `b`, nor shorter than `k`.
pub(super) fn list<T: Symbol>(
    problem: Problem<T>,
    k: usize,
    least: usize,
    listing_step_limit: u64,
    budget: &mut Budget,
) -> Result<Listing, Error> {
    list_up_to(MAX_MATCHES, problem, k, least, listing_step_limit, budget)
}

/// The same, but it also stops at `most` matches.
pub(super) fn list_up_to<T: Symbol>(
    most: usize,
    Problem { a, b, is_short, .. }: Problem<T>,
    k: usize,
    least: usize,
    listing_step_limit: u64,
    budget: &mut Budget,
) -> Result<Listing, Error> {
    memory::require(if b.len() < END as usize { 16 * a.len() } else { usize::MAX })?;
    let stride = if is_short { 1 } else { stride(a, b, k) };
    let index = Index::new(a, k, stride, budget)?;
    dispatch!(budget.level, simd => index.scan(simd, b, least, listing_step_limit, most, budget))
}

/// The hashes of each `k` symbols in a row. Their high bits are the well-mixed ones.
struct Rolling<'a, T> {
    symbols: &'a [T],
    k: usize,
    /// The hash of the next place, without its last symbol.
    partial: u64,
    /// What the first symbol of a place has been multiplied by.
    first_weight: u64,
}

impl<'a, T: Symbol> Rolling<'a, T> {
    const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

    fn new(symbols: &'a [T], k: usize, budget: &mut Budget) -> Result<Self, Error> {
        let mut partial = 0u64;
        for &symbol in &symbols[..k - 1] {
            budget.spend(1)?;
            partial = partial.wrapping_add(symbol.into()).wrapping_mul(Self::BASE);
        }
        Ok(Self { symbols, k, partial, first_weight: Self::BASE.wrapping_pow(k as u32) })
    }

    /// Calls `visit` with each place of the batch that starts at `from`, and its hash. Batches come in order.
    #[inline(always)]
    fn batch(&mut self, from: usize, mut visit: impl FnMut(usize, u64)) {
        let entering = &self.symbols[from + self.k - 1..];
        for (offset, (&first, &last)) in self.symbols[from..].iter().zip(entering).take(BATCH).enumerate() {
            let hash = self.partial.wrapping_add(last.into()).wrapping_mul(Self::BASE);
            self.partial = hash.wrapping_sub(self.first_weight.wrapping_mul(first.into()));
            visit(from + offset, hash);
        }
    }
}

struct Index<'a, T> {
    a: &'a [T],
    k: usize,
    stride: usize,
    /// Takes a hash to its bucket.
    shift: u32,
    /// For each bucket, the marks of its hashes. They turn away all but one in 50 of the places that match nothing.
    present: Vec<u32>,
    heads: Vec<u32>,
    /// For each indexed place, the next in its bucket, and the next that follows different symbols. The second skips
    /// the places whose match holds an earlier one, so a long repeat costs its matches and not their square.
    links: Vec<[u32; 2]>,
}

/// Two bits, picked by the part of the hash just below its bucket.
#[inline(always)]
fn mark(hash: u64, shift: u32) -> u32 {
    1 << (hash >> (shift - 5) & 31) | 1 << (hash >> (shift - 10) & 31)
}

/// Whether the `len` symbols before place `i` of `x` are there, and are those before place `j` of `y`.
#[inline(always)]
fn follow_the_same<T: Symbol>((x, i): (&[T], usize), (y, j): (&[T], usize), len: usize) -> bool {
    i.min(j) >= len && x[i - 1] == y[j - 1] && (len == 1 || x[i - len..i] == y[j - len..j])
}

impl<'a, T: Symbol> Index<'a, T> {
    fn new(a: &'a [T], k: usize, stride: usize, budget: &mut Budget) -> Result<Self, Error> {
        let starts = a.len() - k + stride;
        let places = starts.div_ceil(stride);
        let bits = (places.ilog2() + u32::from(places < 1 << 16)).max(6);
        let (mut present, mut heads) = (memory::filled(1 << bits, 0, budget)?, memory::filled(1 << bits, END, budget)?);
        let mut links = memory::filled(places, [END; 2], budget)?;
        let (shift, mut hashes) = (64 - bits, Rolling::new(a, k - stride + 1, budget)?);
        let (mut batch, mut place) = ([0; BATCH], 0);
        for from in (0..starts).step_by(BATCH) {
            let count = BATCH.min(starts - from);
            budget.spend((count as u64 * place_steps(places).0 / stride as u64).max(count as u64 * HASH_STEPS))?;
            hashes.batch(from, |at, hash| batch[at % BATCH] = hash);
            for &hash in batch[..count].iter().skip(place * stride - from).step_by(stride) {
                let bucket = (hash >> shift) as usize;
                present[bucket] |= mark(hash, shift);
                links[place][0] = std::mem::replace(&mut heads[bucket], place as u32);
                place += 1;
            }
        }
        Ok(Self { a, k, stride, shift, present, heads, links })
    }

    /// The first place after `at` in its bucket that follows different symbols. It is worked out on first use.
    #[inline(always)]
    fn next_unlike(&mut self, at: u32, visited: &mut u64) -> u32 {
        // A link never points to its own place, so `END` is free to mean "not known" and `at` to mean "none".
        let (in_a, mut last) = (|place: u32| (self.a, place as usize * self.stride), at);
        let found = loop {
            let [next, known] = self.links[last as usize];
            *visited += 1;
            match known {
                END if next != END && follow_the_same(in_a(next), in_a(at), self.stride) => last = next,
                END => break next,
                _ if known == last => break END,
                _ => break known,
            }
        };
        let mut place = at;
        loop {
            self.links[place as usize][1] = if found == END { place } else { found };
            if place == last {
                return found;
            }
            place = self.links[place as usize][0];
        }
    }

    #[inline(always)]
    fn scan<S: Simd>(
        mut self,
        simd: S,
        b: &[T],
        least: usize,
        listing_step_limit: u64,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Listing, Error> {
        let mut listing = Listing { matches: Vec::new(), complete: false, candidate_steps: 0 };
        let (a, shift, mut hashes) = (self.a, self.shift, Rolling::new(b, self.k - self.stride + 1, budget)?);
        let (stride, hit, look_up) = (self.stride, hit_steps(self.links.len()), place_steps(self.links.len()).1);
        let mut nominated = [(0u32, 0u32); BATCH];
        for from in (0..b.len() - self.k + stride).step_by(BATCH) {
            budget.spend(BATCH.min(b.len() - from) as u64 * look_up)?;
            // Gathering first keeps this loop free of branches, and lets its cache misses overlap.
            let mut count = 0;
            hashes.batch(from, |at, hash| {
                let bucket = (hash >> shift) as usize;
                nominated[count % BATCH] = (at as u32, bucket as u32);
                count += usize::from(mark(hash, shift) & !self.present[bucket] == 0);
            });
            for &(in_b, bucket) in &nominated[..count] {
                let mut place = self.heads[bucket as usize];
                // A bucket runs from the last place to the first, so it leaves the band for good.
                while place != END && in_b as usize + least <= b.len() + place as usize * stride {
                    let in_a = place * stride as u32;
                    if follow_the_same((a, in_a as usize), (b, in_b as usize), stride) {
                        let mut visited = 0;
                        place = self.next_unlike(place, &mut visited);
                        budget.spend(visited * hit / 2)?;
                        continue;
                    }
                    let mut found = Match { a: in_a, b: in_b, len: 0 };
                    if found.in_band(least, a.len(), b.len()) {
                        found.len = simd::common_prefix(simd, &a[in_a as usize..], &b[in_b as usize..], budget)? as u32;
                    }
                    if stride > 1 && found.len > 0 {
                        let back = simd::common_suffix(&a[..in_a as usize], &b[..in_b as usize]) as u32;
                        found = Match { a: in_a - back, b: in_b - back, len: found.len + back };
                    }
                    if found.len as usize >= self.k {
                        memory::push(&mut listing.matches, found)?;
                    }
                    budget.spend(hit)?;
                    listing.candidate_steps += hit + u64::from(found.len) / T::LANES as u64;
                    if listing.candidate_steps > listing_step_limit || listing.matches.len() == most {
                        return Ok(listing);
                    }
                    place = self.links[place as usize][0];
                }
            }
            if stride > 1 {
                // A match is found less than a stride after its start, so only the last few can be out of order.
                let settled = listing.matches.partition_point(|found| found.b as usize + stride <= from);
                listing.matches[settled..].sort_unstable_by_key(|found| (found.b, Reverse(found.a)));
            }
        }
        Ok(Listing { complete: true, ..listing })
    }
}
