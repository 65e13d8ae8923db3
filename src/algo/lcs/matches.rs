//! Lists the maximal exact matches of at least `k` symbols, through a hash index of the shorter string.
//!
//! A hash only nominates a place: every match is confirmed symbol by symbol.

use fearless_simd::{Simd, dispatch};

use crate::algo::{Block, Budget, Error, Symbol, memory, simd};

/// The longest list: 48 MB.
const MAX_MATCHES: usize = 1 << 22;

/// Places between two reports to the budget.
const BATCH: usize = 256;

/// Steps to allocate an index, however small.
const SETUP_STEPS: u64 = 200;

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

/// The least `k` at which strings with these symbol frequencies would share about `wanted` matches by chance.
pub(super) fn chance_length<T: Symbol>(a: &[T], b: &[T], wanted: usize) -> usize {
    let histogram = |symbols: &[T]| {
        let mut counts = [0u32; 256];
        // An odd stride does not lock on to the common periods.
        for &symbol in symbols.iter().step_by((symbols.len() / 256) | 1) {
            counts[(Into::<u64>::into(symbol) % 256) as usize] += 1;
        }
        (counts, f64::from(counts.iter().sum::<u32>()))
    };
    let ((in_a, total_a), (in_b, total_b)) = (histogram(a), histogram(b));
    let agree = f64::from(in_a.iter().zip(&in_b).map(|(x, y)| x * y).sum::<u32>()) / (total_a * total_b);
    let (mut k, mut expected) = (1, a.len() as f64 * b.len() as f64 * agree);
    while expected > wanted as f64 && k < a.len().min(256) {
        (k, expected) = (k + 1, expected * agree);
    }
    k
}

/// Lists the matches of at least `k` symbols that a solution of `least` could use, until `listing_step_limit` steps have gone
/// into nominated places. `a` is not longer than `b`, nor shorter than `k`.
pub(super) fn list<T: Symbol>(
    (a, b): (&[T], &[T]),
    k: usize,
    least: usize,
    listing_step_limit: u64,
    budget: &mut Budget,
) -> Result<Listing, Error> {
    memory::require(if b.len() < END as usize { 16 * a.len() } else { usize::MAX })?;
    let index = Index::new(a, k, budget)?;
    dispatch!(budget.level, simd => index.scan(simd, b, least, listing_step_limit, budget))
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
    /// Takes a hash to its bucket.
    shift: u32,
    /// For each bucket, the marks of its hashes. They turn away all but one in 50 of the places that match nothing.
    present: Vec<u32>,
    heads: Vec<u32>,
    /// For each place, the next in its bucket, and the next that follows a different symbol. The second skips the
    /// places whose match would extend to the left, so a long repeat costs its matches and not their square.
    links: Vec<[u32; 2]>,
}

/// Two bits, picked by the part of the hash just below its bucket.
#[inline(always)]
fn mark(hash: u64, shift: u32) -> u32 {
    1 << (hash >> (shift - 5) & 31) | 1 << (hash >> (shift - 10) & 31)
}

/// The symbol before place `at`.
#[inline(always)]
fn before<T: Copy>(symbols: &[T], at: usize) -> Option<T> {
    symbols.get(at.wrapping_sub(1)).copied()
}

impl<'a, T: Symbol> Index<'a, T> {
    fn new(a: &'a [T], k: usize, budget: &mut Budget) -> Result<Self, Error> {
        let places = a.len() - k + 1;
        let bits = (places.ilog2() + u32::from(places < 1 << 16)).max(6);
        let (mut present, mut heads) = (memory::filled(1 << bits, 0, budget)?, memory::filled(1 << bits, END, budget)?);
        let mut links = memory::filled(places, [END; 2], budget)?;
        let (shift, mut hashes) = (64 - bits, Rolling::new(a, k, budget)?);
        for from in (0..places).step_by(BATCH) {
            budget.spend(BATCH.min(places - from) as u64 * place_steps(a.len()).0)?;
            hashes.batch(from, |at, hash| {
                let bucket = (hash >> shift) as usize;
                present[bucket] |= mark(hash, shift);
                links[at][0] = std::mem::replace(&mut heads[bucket], at as u32);
            });
        }
        Ok(Self { a, k, shift, present, heads, links })
    }

    /// The first place after `at` in its bucket that follows a different symbol. It is worked out on first use.
    #[inline(always)]
    fn next_unlike(&mut self, at: u32, visited: &mut u64) -> u32 {
        // A link never points to its own place, so `END` is free to mean "not known" and `at` to mean "none".
        let (symbol, mut last) = (before(self.a, at as usize), at);
        let found = loop {
            let [next, known] = self.links[last as usize];
            *visited += 1;
            match known {
                END if next != END && before(self.a, next as usize) == symbol => last = next,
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
        budget: &mut Budget,
    ) -> Result<Listing, Error> {
        let mut listing = Listing { matches: Vec::new(), complete: false, candidate_steps: 0 };
        let (a, shift, mut hashes) = (self.a, self.shift, Rolling::new(b, self.k, budget)?);
        let hit = hit_steps(a.len());
        let mut nominated = [(0u32, 0u32); BATCH];
        for from in (0..=b.len() - self.k).step_by(BATCH) {
            budget.spend(BATCH.min(b.len() - from) as u64 * place_steps(a.len()).1)?;
            // Gathering first keeps this loop free of branches, and lets its cache misses overlap.
            let mut count = 0;
            hashes.batch(from, |at, hash| {
                let bucket = (hash >> shift) as usize;
                nominated[count % BATCH] = (at as u32, bucket as u32);
                count += usize::from(mark(hash, shift) & !self.present[bucket] == 0);
            });
            for &(in_b, bucket) in &nominated[..count] {
                let (symbol, mut in_a) = (before(b, in_b as usize), self.heads[bucket as usize]);
                // A bucket runs from the last place to the first, so it leaves the band for good.
                while in_a != END && in_b as usize + least <= b.len() + in_a as usize {
                    if symbol.is_some() && before(a, in_a as usize) == symbol {
                        let mut visited = 0;
                        in_a = self.next_unlike(in_a, &mut visited);
                        budget.spend(visited * hit / 2)?;
                        continue;
                    }
                    let mut found = Match { a: in_a, b: in_b, len: 0 };
                    if found.in_band(least, a.len(), b.len()) {
                        found.len = simd::common_prefix(simd, &a[in_a as usize..], &b[in_b as usize..], budget)? as u32;
                    }
                    if found.len as usize >= self.k {
                        memory::push(&mut listing.matches, found)?;
                    }
                    budget.spend(hit)?;
                    listing.candidate_steps += hit + u64::from(found.len) / T::LANES as u64;
                    if listing.candidate_steps > listing_step_limit || listing.matches.len() == MAX_MATCHES {
                        return Ok(listing);
                    }
                    in_a = self.links[in_a as usize][0];
                }
            }
        }
        Ok(Listing { complete: true, ..listing })
    }
}
