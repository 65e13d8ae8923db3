//! Few blocks: chain the long matches, and prove that the short ones could not do better.
//!
//! Let `S[h]` be the best total of `h` chained matches, and let no match that was left out be longer than `short`. A
//! solution has some `h` blocks within chained matches and `f - h` others, so
//!
//! ```text
//! S[f] <= answer <= max over h <= f of S[h] + (f - h) * short
//! ```
//!
//! Each round takes about four times as many matches, until the two sides meet.

use super::auction::{BidContext, Method};
use super::chain;
use super::matches::{self, Match};
use super::problem::{Bounds, Problem, Solution};
use crate::algo::{Budget, Error, Symbol, memory};

/// How many times as many matches each round takes. The last round then costs three quarters of the whole.
const GROWTH: usize = 4;

/// Steps to find the longest match and to count each by its length.
const COUNT_STEPS: u64 = 2;

/// The first listing hopes for a match in this many symbols, so that chaining costs less than the scan did.
const SYMBOLS_PER_MATCH: usize = 64;

/// It hopes for no more than this, which proves a few dozen blocks however long the strings are.
const FIRST_MATCHES: usize = 4000;

/// The shortest block of a solution is seldom below the mean by more than this factor.
const BLOCK_SPREAD: usize = 64;

/// Lengths that the histogram tells apart. Longer matches are all chained together.
const LENGTHS: usize = 512;

#[derive(Default)]
pub(in crate::algo) struct Certify {
    list: Option<List>,
    /// The `k` of the next listing. None at first.
    next_k: Option<usize>,
    /// The steps that a listing may put into nominated places.
    listing_step_limit: u64,
    /// The matches of the last round, and the least length among them.
    chained: Option<(usize, usize)>,
    /// With matches down to this length, the last round's totals would have been proved.
    min_len_for_proof: usize,
    /// The matches that a proof is likely to take. The longest chain among random ones grows with their square root.
    matches_expected: usize,
    exhausted: bool,
    /// How many times its forecast it adds to each bid.
    handicap: u64,
}

/// Every match of at least `k` symbols.
struct List {
    k: usize,
    matches: Vec<Match>,
    /// How many have at least `k + i` symbols.
    at_least: Vec<usize>,
}

impl List {
    fn new(k: usize, matches: Vec<Match>, budget: &mut Budget) -> Result<Self, Error> {
        let lengths = matches.iter().map(|found| found.len as usize - k + 2).max().unwrap_or(2).min(LENGTHS);
        let mut at_least = memory::filled(lengths, 0, budget)?;
        matches.iter().for_each(|found| at_least[(found.len as usize - k).min(lengths - 1)] += 1);
        (1..lengths).rev().for_each(|i| at_least[i - 1] += at_least[i]);
        budget.spend(COUNT_STEPS * matches.len() as u64)?;
        Ok(Self { k, matches, at_least })
    }

    /// The `k` that should give `GROWTH` times as many matches, going by how their number falls with length.
    fn lower_k(&self) -> usize {
        let ratio = (self.at_least[0] + 1) as f64 / (self.at_least[1] + 1) as f64;
        let (mut k, mut growth) = (self.k - 1, ratio * ratio);
        while growth <= GROWTH as f64 && k > self.k / 2 {
            (k, growth) = (k - 1, growth * ratio);
        }
        k.max(1)
    }
}

impl Certify {
    /// One that is expected to win once in `odds` calls, and bids so.
    pub fn with_odds(odds: u64) -> Self {
        Self { handicap: odds - 1, ..Self::default() }
    }

    /// The matches that the next round would like.
    fn wanted(&self, f: usize) -> usize {
        self.chained.map_or(f.saturating_mul(2 * GROWTH), |(count, _)| count * GROWTH).max(f)
    }

    /// The size and the least length of the next round, if the list holds one.
    fn next_round(&self, f: usize) -> Option<(usize, usize)> {
        let list = self.list.as_ref().filter(|list| self.chained.is_none_or(|(_, len)| len > list.k))?;
        let last = self.chained.map_or(usize::MAX, |(_, len)| len - 1);
        let by_count = list.k + list.at_least.partition_point(|&count| count > self.wanted(f));
        let len = by_count.max(self.min_len_for_proof).min(last).min(list.k + list.at_least.len() - 1);
        let count = list.at_least[len - list.k];
        // Lengths that no match has cost nothing to include.
        Some((count, list.k + list.at_least.partition_point(|&more| more > count)))
    }

    fn list_more<T: Symbol>(&mut self, problem: Problem<T>, floor: usize, budget: &mut Budget) -> Result<(), Error> {
        let Problem { a, b, f, .. } = problem;
        // A chain of `f` among random matches needs about `f * f / 4` of them.
        let wanted = ((a.len() + b.len()) / SYMBOLS_PER_MATCH)
            .min(FIRST_MATCHES)
            .max(f.saturating_mul(f) / 2)
            .min(chain::MAX_MATCHES);
        // Where the blocks are known to be long, the shortest of them is likely to be far beyond chance too.
        let first_k = || matches::chance_length(a, b, wanted).max(floor / f / BLOCK_SPREAD);
        let k = self.next_k.unwrap_or_else(first_k).min(a.len());
        let scan = matches::scan_cost(a.len(), b.len());
        self.listing_step_limit =
            self.listing_step_limit.max(2 * scan + 4 * matches::hit_steps(a.len()) * wanted as u64);
        let listing = matches::list(problem, k, floor, self.listing_step_limit, budget)?;
        if listing.complete {
            let list = self.list.insert(List::new(k, listing.matches, budget)?);
            if listing.candidate_steps * 2 * GROWTH as u64 > self.listing_step_limit {
                self.listing_step_limit = listing.candidate_steps * 2 * GROWTH as u64;
            }
            self.next_k = Some(list.lower_k());
            return Ok(());
        }
        // Too many. Ask for fewer, and unless there is no list at all yet, allow more steps too.
        if let Some(list) = &self.list {
            self.exhausted = k + 1 == list.k && listing.matches.len() > chain::MAX_MATCHES;
            self.listing_step_limit = self.listing_step_limit.saturating_mul(GROWTH as u64);
            self.next_k = Some(k.midpoint(list.k));
        } else {
            self.next_k = Some(2 * k);
            self.listing_step_limit = self.listing_step_limit.saturating_add(self.listing_step_limit / 4);
        }
        Ok(())
    }
}

impl<T: Symbol> Method<T> for Certify {
    fn name(&self) -> &'static str {
        "certify"
    }

    fn bid(&self, Problem { a, b, f, .. }: Problem<T>, context: BidContext) -> Option<u64> {
        let (listing, count) = match self.next_round(f) {
            Some((count, _)) => (0, count),
            None => (
                matches::scan_cost(a.len(), b.len()) + self.listing_step_limit / 4,
                self.wanted(f).min(chain::MAX_MATCHES),
            ),
        };
        let cost = listing.saturating_add(chain::cost(count, f));
        let expected = match self.matches_expected {
            0..=chain::MAX_MATCHES if !context.bounds.needs_too_many_matches => {
                cost.max(chain::cost(self.matches_expected, f))
            }
            _ => u64::MAX,
        };
        // The forecast is rough, so it may only raise the bid so far.
        (!self.exhausted && count <= chain::MAX_MATCHES && context.allows(cost, expected))
            .then(|| (context.spent + expected.min(cost * GROWTH as u64)).saturating_mul(1 + self.handicap))
    }

    fn advance(
        &mut self,
        problem: Problem<T>,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error> {
        let Problem { a, b, f, with_blocks, .. } = problem;
        let (Some((count, len)), Some(list)) = (self.next_round(f), &self.list) else {
            return self.list_more(problem, bounds.floor(), budget).map(|()| None);
        };
        let mut chosen = memory::with_capacity(count)?;
        let useful = |found: &&Match| found.len as usize >= len && found.in_band(bounds.floor(), a.len(), b.len());
        chosen.extend(list.matches.iter().filter(useful));
        budget.spend(list.matches.len() as u64)?;
        let chain::Chains { totals, blocks } = chain::chain(&chosen, f, with_blocks, None, budget)?;
        let (fewest, total) = (totals.len() - 1, totals[totals.len() - 1]);
        let bound = |f: usize| (0..=f.min(fewest)).map(|h| totals[h] + (f - h) * (len - 1)).max().unwrap_or(0);
        bounds.limit(bound(f));
        bounds.found(total);
        if total == bounds.upper && (fewest == 0 || bound(fewest - 1) < total) {
            return Ok(Some(Solution { len: total, blocks }));
        }
        self.min_len_for_proof = 1 + (0..f.min(fewest + 1)).map(|h| (total - totals[h]) / (f - h)).min().unwrap_or(0);
        self.chained = Some((count, len));
        let shortfall = f as f64 / fewest.max(1) as f64;
        self.matches_expected = (count as f64 * shortfall * shortfall) as usize;
        self.next_k = self.next_k.map(|k| k.max(self.min_len_for_proof.min(list.k - 1)));
        self.exhausted = len == 1;
        Ok(None)
    }
}
