//! Lists the matches of at least `k` symbols, through a hash index of the shorter string `a`.
//!
//! A match cannot be extended at either end. One run of this search is called a *listing*. It takes `O(n1 + n2)` time
//! to hash the two strings, plus the time to check the *candidates*: the pairs of positions whose hashes fall in the
//! same bucket. Every candidate is compared symbol by symbol, so a collision of hashes costs time but cannot give a
//! wrong match.
//!
//! Only every `stride`-th position of `a` is indexed, by the hash of the `k - stride + 1` symbols that start there. Any
//! `k` symbols in a row contain one such substring whole, so no match is missed. The smaller index stays in the CPU's
//! caches for longer strings.

use std::cmp::Reverse;

use fearless_simd::{Simd, dispatch};

use super::problem::Problem;
use crate::algo::{Block, Budget, Error, Symbol, memory, simd};

/// The most matches in a listing. They take 48 MB.
const MAX_MATCHES: usize = 1 << 22;

/// The positions that are hashed between two reports to the budget.
const BATCH: usize = 256;

/// Steps to roll the hash on by one symbol. Each multiplication has to wait for the one before it.
const HASH_STEPS: u64 = 2;

/// Steps to add one symbol to the first hash of a string, from which no symbol has to be removed yet.
const FIRST_HASH_STEPS: u64 = 1;

/// Checking a candidate costs as much as indexing this many positions, since it reads from several scattered addresses
/// in the index and in `a`.
const INDEXED_POSITIONS_PER_CANDIDATE: u64 = 6;

/// Following this many links costs as much as checking one candidate, since no match has to be measured or stored.
const LINKS_PER_CANDIDATE: u64 = 2;

/// Steps to allocate an index, however small it is.
const SETUP_STEPS: u64 = 200;

/// The longest stride. With it the index costs so little that hashing the two strings is nearly all the work.
const LONGEST_STRIDE: usize = 32;

/// Checking a candidate costs about as much as scanning this many symbols.
const SYMBOLS_PER_CANDIDATE: usize = 8;

/// Marks the end of a bucket's linked list.
const END: u32 = u32::MAX;

/// `len` equal symbols that start at `a` in the first string and at `b` in the second. It is a [`Block`] in half the
/// space.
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

    /// Whether the match lies in the band for `min_len`, in strings of lengths `n1` and `n2`.
    pub fn in_band(self, min_len: usize, n1: usize, n2: usize) -> bool {
        self.a as usize + min_len <= n1 + self.b as usize && self.b as usize + min_len <= n2 + self.a as usize
    }
}

pub(super) struct Listing {
    /// The matches, in order of their start in `b`.
    pub matches: Vec<Match>,
    /// False if the listing was cut off by its limit on steps or on matches.
    pub complete: bool,
    /// The steps that went into checking candidates.
    pub candidate_steps: u64,
}

/// The steps to add one position to an index of `indexed` positions, and the steps to look one up. Both rise as the
/// index outgrows one cache after another: it takes about 16 bytes for each position, so the two limits are about 1.6
/// MB and 32 MB.
fn position_steps(indexed: usize) -> (u64, u64) {
    match indexed {
        0..100_000 => (3, 2),
        100_000..2_000_000 => (8, 4),
        _ => (25, 12),
    }
}

/// Steps to check one candidate in an index of `indexed` positions.
pub(super) fn steps_per_candidate(indexed: usize) -> u64 {
    INDEXED_POSITIONS_PER_CANDIDATE * position_steps(indexed).0
}

/// The steps of a listing that meets no candidate.
pub(super) fn scan_cost(n1: usize, n2: usize) -> u64 {
    let (index, look_up) = position_steps(n1);
    SETUP_STEPS + index * n1 as u64 + look_up * n2 as u64
}

/// The probability that a random symbol of `a` equals a random symbol of `b`, estimated from a few hundred of each.
fn agreement<T: Symbol>(a: &[T], b: &[T]) -> f64 {
    let histogram = |symbols: &[T]| {
        let mut counts = [0u32; 256];
        // The distance between samples is odd, so that it does not coincide with a period of 2, 4 or 8 in the string.
        for &symbol in symbols.iter().step_by((symbols.len() / 256) | 1) {
            counts[(Into::<u64>::into(symbol) % 256) as usize] += 1;
        }
        (counts, f64::from(counts.iter().sum::<u32>()))
    };
    let ((in_a, total_a), (in_b, total_b)) = (histogram(a), histogram(b));
    f64::from(in_a.iter().zip(&in_b).map(|(x, y)| x * y).sum::<u32>()) / (total_a * total_b)
}

/// The expected number of matches of at least `k` symbols in random strings with the symbol frequencies of these.
pub(super) fn chance_count<T: Symbol>(a: &[T], b: &[T], k: usize) -> f64 {
    let agree = agreement(a, b);
    (0..k.min(256)).fold(a.len() as f64 * b.len() as f64 * (1.0 - agree), |count, _| count * agree)
}

/// The smallest `k` at which such random strings are expected to have at most `wanted` matches, up to a limit of 256.
pub(super) fn chance_length<T: Symbol>(a: &[T], b: &[T], wanted: usize) -> usize {
    let agree = agreement(a, b);
    let (mut k, mut expected) = (1, a.len() as f64 * b.len() as f64 * agree);
    while expected > wanted as f64 && k < a.len().min(256) {
        (k, expected) = (k + 1, expected * agree);
    }
    k
}

/// The longest stride that meets two conditions. The hash still covers three quarters of the `k` symbols, and it covers
/// enough of them that the candidates which arise by chance cost less than the scan.
fn stride<T: Symbol>(a: &[T], b: &[T], k: usize) -> usize {
    let shortest_hashed = chance_length(a, b, (a.len() + b.len()) / SYMBOLS_PER_CANDIDATE);
    (1 + (k / 4).min(k.saturating_sub(shortest_hashed))).min(LONGEST_STRIDE)
}

/// Lists the matches of at least `k` symbols in the band for `min_len`. The listing is cut off once its candidates have
/// taken more than `listing_step_limit` steps. `k` is at most the length of `a`.
pub(super) fn list<T: Symbol>(
    problem: Problem<T>,
    k: usize,
    min_len: usize,
    listing_step_limit: u64,
    budget: &mut Budget,
) -> Result<Listing, Error> {
    list_up_to(MAX_MATCHES, problem, k, min_len, listing_step_limit, budget)
}

/// Like [`list`], but the listing is also cut off when it has `most` matches.
pub(super) fn list_up_to<T: Symbol>(
    most: usize,
    Problem { a, b, is_short, .. }: Problem<T>,
    k: usize,
    min_len: usize,
    listing_step_limit: u64,
    budget: &mut Budget,
) -> Result<Listing, Error> {
    memory::require(if b.len() < END as usize { a.len().saturating_mul(16) } else { usize::MAX })?;
    let stride = if is_short { 1 } else { stride(a, b, k) };
    let index = Index::new(a, k, stride, budget)?;
    dispatch!(budget.level, simd => index.scan(simd, b, min_len, listing_step_limit, most, budget))
}

/// A rolling polynomial hash of every `k` symbols in a row. The high bits of a hash are the well-mixed ones.
struct Rolling<'a, T> {
    symbols: &'a [T],
    k: usize,
    /// The hash at the next position, before its last symbol is added.
    partial: u64,
    /// `BASE` to the power `k`, by which the first of the `k` symbols has been multiplied.
    first_weight: u64,
}

impl<'a, T: Symbol> Rolling<'a, T> {
    const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

    fn new(symbols: &'a [T], k: usize, budget: &mut Budget) -> Result<Self, Error> {
        let mut partial = 0u64;
        for &symbol in &symbols[..k - 1] {
            budget.spend(FIRST_HASH_STEPS)?;
            partial = partial.wrapping_add(symbol.into()).wrapping_mul(Self::BASE);
        }
        Ok(Self { symbols, k, partial, first_weight: Self::BASE.wrapping_pow(k as u32) })
    }

    /// Calls `visit` with each of the `BATCH` positions from `from` on, and its hash. Batches must be taken in order.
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
    /// A hash shifted right by this is the number of its bucket.
    shift: u32,
    /// For each bucket, the union of the [`mark`]s of its hashes. This is a small Bloom filter, which rejects most
    /// positions of `b` that match nothing without a look at the bucket's list.
    present: Vec<u32>,
    /// For each bucket, the first entry of its list. Entry `e` stands for position `e * stride` of `a`.
    heads: Vec<u32>,
    /// For each entry, the next entry in its bucket, and the next one that is preceded by different symbols.
    ///
    /// If the `stride` symbols before a candidate are equal in both strings, its match has already been found from an
    /// earlier position. The second link passes over a whole run of such entries at once. Without it, a long repeat
    /// would take quadratic time.
    links: Vec<[u32; 2]>,
}

/// Two bits of a 32-bit word, chosen by the ten bits of the hash that lie just below those of the bucket.
#[inline(always)]
fn mark(hash: u64, shift: u32) -> u32 {
    1 << (hash >> (shift - 5) & 31) | 1 << (hash >> (shift - 10) & 31)
}

/// Whether `x[..i]` and `y[..j]` end in the same `len` symbols.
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
            budget.spend((count as u64 * position_steps(places).0 / stride as u64).max(count as u64 * HASH_STEPS))?;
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

    /// The first entry after `at` in its bucket that is preceded by different symbols, or `END`. The link is computed
    /// on first use, and `visited` counts the entries that this passes.
    #[inline(always)]
    fn next_unlike(&mut self, at: u32, visited: &mut u64) -> u32 {
        // In the second link, `END` means "not computed yet". An entry never links to itself, so that is used for
        // "none".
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
        min_len: usize,
        listing_step_limit: u64,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Listing, Error> {
        let mut listing = Listing { matches: Vec::new(), complete: false, candidate_steps: 0 };
        let (a, shift, mut hashes) = (self.a, self.shift, Rolling::new(b, self.k - self.stride + 1, budget)?);
        let (stride, indexed) = (self.stride, self.links.len());
        let (per_candidate, look_up) = (steps_per_candidate(indexed), position_steps(indexed).1);
        let mut nominated = [(0u32, 0u32); BATCH];
        for from in (0..b.len() - self.k + stride).step_by(BATCH) {
            budget.spend(BATCH.min(b.len() - from) as u64 * look_up)?;
            // The positions that pass the filter are collected first. That keeps this loop free of branches, so that
            // the CPU can wait for several cache misses at once.
            let mut count = 0;
            hashes.batch(from, |at, hash| {
                let bucket = (hash >> shift) as usize;
                nominated[count % BATCH] = (at as u32, bucket as u32);
                count += usize::from(mark(hash, shift) & !self.present[bucket] == 0);
            });
            for &(in_b, bucket) in &nominated[..count] {
                let mut place = self.heads[bucket as usize];
                // A bucket lists its positions from last to first, so once one is below the band, all the rest are.
                while place != END && in_b as usize + min_len <= b.len() + place as usize * stride {
                    let in_a = place * stride as u32;
                    if follow_the_same((a, in_a as usize), (b, in_b as usize), stride) {
                        let mut visited = 0;
                        place = self.next_unlike(place, &mut visited);
                        budget.spend(visited * per_candidate / LINKS_PER_CANDIDATE)?;
                        continue;
                    }
                    let mut found = Match { a: in_a, b: in_b, len: 0 };
                    if found.in_band(min_len, a.len(), b.len()) {
                        found.len = simd::common_prefix(simd, &a[in_a as usize..], &b[in_b as usize..], budget)? as u32;
                    }
                    if stride > 1 && found.len > 0 {
                        let back = simd::common_suffix(&a[..in_a as usize], &b[..in_b as usize]) as u32;
                        found = Match { a: in_a - back, b: in_b - back, len: found.len + back };
                    }
                    if found.len as usize >= self.k {
                        memory::push(&mut listing.matches, found)?;
                    }
                    budget.spend(per_candidate)?;
                    listing.candidate_steps += per_candidate + u64::from(found.len) / T::LANES as u64;
                    if listing.candidate_steps > listing_step_limit || listing.matches.len() == most {
                        return Ok(listing);
                    }
                    place = self.links[place as usize][0];
                }
            }
            if stride > 1 {
                // A match is found less than a stride after its start, so only the latest matches can be out of order.
                let settled = listing.matches.partition_point(|found| found.b as usize + stride <= from);
                listing.matches[settled..].sort_unstable_by_key(|found| (found.b, Reverse(found.a)));
            }
        }
        Ok(Listing { complete: true, ..listing })
    }
}
