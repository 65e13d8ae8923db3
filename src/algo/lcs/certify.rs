//! The certified chain: chain only the long matches, and prove that the others could not improve the result.
//!
//! It suits an `f` of up to a few dozen. A round costs about `f` binary searches for each match that it chains, and now
//! and then a new listing of matches, which scans both strings.
//!
//! Take every match of at least `k` symbols, and let `S[h]` be the length of the longest chain of at most `h` of them.
//! In any solution of `f` blocks, some number `h` lie inside those matches, and each of the other `f - h` has at most
//! `k - 1` symbols. So
//!
//! ```text
//! S[f] <= answer <= max over h <= f of S[h] + (f - h) * (k - 1)
//! ```
//!
//! If the two sides are equal, the answer is proved. Otherwise the next round lowers `k`, so as to take about four
//! times as many matches. At `k = 1` the sides always meet.

use super::auction::{BidContext, Method};
use super::chain;
use super::matches::{self, Match};
use super::problem::{Bounds, Problem, Solution};
use crate::algo::{Budget, Error, Symbol, memory};

/// How many times as many matches each round takes as the one before. The last round then costs three quarters of the
/// total.
const GROWTH: usize = 4;

/// Steps for each listed match, which is read twice: to find the greatest length, and to count it under its own.
const COUNT_STEPS: u64 = 2;

/// The first listing aims for one match in this many symbols, so that chaining them costs less than listing them did.
const SYMBOLS_PER_MATCH: usize = 64;

/// The first listing aims for no more matches than this unless `f` is large. A chain of a few dozen blocks needs no
/// more, however long the strings are.
const FIRST_MATCHES: usize = 4000;

/// The first `k` is at least the mean length of a block in the best known solution divided by this. A solution seldom
/// has a block so far below its mean, so listing shorter matches would probably be wasted.
const BLOCK_SPREAD: usize = 64;

/// The first round chains this many matches for each block allowed, so that the chain has some to choose from.
const FIRST_MATCHES_PER_BLOCK: usize = 8;

/// A listing may spend this many times the cost of its scan on candidates, which allows for collisions of hashes.
const CANDIDATE_STEPS_PER_SCAN_STEP: u64 = 2;

/// On top of that it may check this many candidates for each match that it aims for, since real strings have more
/// matches than random ones.
const CANDIDATES_PER_MATCH: u64 = 4;

/// The next listing should find `GROWTH` times as many matches, and may take this many times the steps of the last one,
/// which is twice that.
const NEXT_LISTING_RATIO: u64 = 2 * GROWTH as u64;

/// A bid assumes that a listing uses its step limit divided by this. The limit is generous, and seldom reached.
const STEP_LIMIT_PER_EXPECTED_STEP: u64 = 4;

/// While no listing has been complete, each new try doubles `k`, and raises the step limit by the limit divided by
/// this. Raising it slowly keeps the failed tries cheap, and still ends them.
const RETRY_STEP_LIMIT_SHARE: u64 = 4;

/// The number of different lengths that [`List`] counts apart. Matches longer than those are counted as one length.
const LENGTHS: usize = 512;

#[derive(Default)]
pub(in crate::algo) struct Certify {
    list: Option<List>,
    /// The `k` of the next listing, or `None` before the first listing.
    next_k: Option<usize>,
    /// The steps that a listing may spend on candidates.
    listing_step_limit: u64,
    /// The number of matches that the last round chained, and that round's `k`.
    chained: Option<(usize, usize)>,
    /// The largest `k` at which the two sides would meet if the last round's totals stayed as they are. There is no
    /// need to go below it.
    k_for_proof: usize,
    /// A forecast of the matches that a proof needs. The longest chain among random matches grows with the square root
    /// of their number, so twice as many blocks need four times as many matches.
    matches_expected: usize,
    /// Whether `k` cannot be lowered further, because it is 1 or because the matches would be too many to chain.
    exhausted: bool,
    /// Each bid is multiplied by one more than this.
    handicap: u64,
}

/// A complete listing: every match of at least `k` symbols in the band. Several rounds may draw on it.
struct List {
    k: usize,
    matches: Vec<Match>,
    /// `at_least[i]` is the number of matches that have at least `k + i` symbols.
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

    /// A lower `k` that should give about `GROWTH` times as many matches. It assumes that each symbol less multiplies
    /// their number by the same ratio as going from `k + 1` to `k` did.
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
    /// A bidder that is expected to finish first in only one call out of `odds`, and multiplies its bids by that.
    pub fn with_odds(odds: u64) -> Self {
        Self { handicap: odds - 1, ..Self::default() }
    }

    /// The number of matches that the next round aims to chain.
    fn wanted(&self, f: usize) -> usize {
        self.chained.map_or(f.saturating_mul(FIRST_MATCHES_PER_BLOCK), |(count, _)| count * GROWTH).max(f)
    }

    /// The number of matches and the `k` of the next round. `None` if that round needs a new listing first.
    fn next_round(&self, f: usize) -> Option<(usize, usize)> {
        let list = self.list.as_ref().filter(|list| self.chained.is_none_or(|(_, k)| k > list.k))?;
        let last = self.chained.map_or(usize::MAX, |(_, k)| k - 1);
        let by_count = list.k + list.at_least.partition_point(|&count| count > self.wanted(f));
        let k = by_count.max(self.k_for_proof).min(last).min(list.k + list.at_least.len() - 1);
        let count = list.at_least[k - list.k];
        // `k` is lowered further for as long as that adds no match, which tightens the bound at no cost.
        Some((count, list.k + list.at_least.partition_point(|&more| more > count)))
    }

    /// Makes one listing, and chooses the `k` and the step limit of the next.
    fn list_more<T: Symbol>(&mut self, problem: Problem<T>, min_len: usize, budget: &mut Budget) -> Result<(), Error> {
        let Problem { a, b, f, .. } = problem;
        // Random matches hold a chain of `f` blocks once there are about `f * f / 4` of them. This aims for twice that.
        let wanted = ((a.len() + b.len()) / SYMBOLS_PER_MATCH)
            .min(FIRST_MATCHES)
            .max(f.saturating_mul(f) / 2)
            .min(chain::MAX_MATCHES);
        let first_k = || matches::chance_length(a, b, wanted).max(min_len / f / BLOCK_SPREAD);
        let k = self.next_k.unwrap_or_else(first_k).min(a.len());
        let scan = matches::scan_cost(a.len(), b.len());
        let for_matches = CANDIDATES_PER_MATCH * matches::steps_per_candidate(a.len()) * wanted as u64;
        self.listing_step_limit = self.listing_step_limit.max(CANDIDATE_STEPS_PER_SCAN_STEP * scan + for_matches);
        let listing = matches::list(problem, k, min_len, self.listing_step_limit, budget)?;
        if listing.complete {
            let list = self.list.insert(List::new(k, listing.matches, budget)?);
            self.listing_step_limit = self.listing_step_limit.max(listing.candidate_steps * NEXT_LISTING_RATIO);
            self.next_k = Some(list.lower_k());
            return Ok(());
        }
        // The listing was cut off, so the next one gets more steps and, if there is room for one, a higher `k`.
        if let Some(list) = &self.list {
            self.exhausted = k + 1 == list.k && listing.matches.len() > chain::MAX_MATCHES;
            self.listing_step_limit = self.listing_step_limit.saturating_mul(GROWTH as u64);
            self.next_k = Some(k.midpoint(list.k));
        } else {
            self.next_k = Some(2 * k);
            self.listing_step_limit =
                self.listing_step_limit.saturating_add(self.listing_step_limit / RETRY_STEP_LIMIT_SHARE);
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
                matches::scan_cost(a.len(), b.len()) + self.listing_step_limit / STEP_LIMIT_PER_EXPECTED_STEP,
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
        // The forecast is rough, so it may raise the bid to no more than `GROWTH` times the cost of the next turn.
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
        let (Some((count, k)), Some(list)) = (self.next_round(f), &self.list) else {
            return self.list_more(problem, bounds.min_len(), budget).map(|()| None);
        };
        let mut chosen = memory::with_capacity(count)?;
        let useful = |found: &&Match| found.len as usize >= k && found.in_band(bounds.min_len(), a.len(), b.len());
        chosen.extend(list.matches.iter().filter(useful));
        budget.spend(list.matches.len() as u64)?;
        let chain::Chains { totals, blocks } = chain::chain(&chosen, f, with_blocks, None, budget)?;
        let (fewest, total) = (totals.len() - 1, totals[totals.len() - 1]);
        let bound = |f: usize| {
            (0..=f.min(fewest)).map(|h| totals[h].saturating_add((f - h).saturating_mul(k - 1))).max().unwrap_or(0)
        };
        bounds.limit(bound(f));
        bounds.found(total);
        // The blocks are the fewest if the same bound shows that one block fewer cannot reach this length.
        if total == bounds.upper && (fewest == 0 || bound(fewest - 1) < total) {
            return Ok(Some(Solution { len: total, blocks }));
        }
        self.k_for_proof = 1 + (0..f.min(fewest + 1)).map(|h| (total - totals[h]) / (f - h)).min().unwrap_or(0);
        self.chained = Some((count, k));
        let shortfall = f as f64 / fewest.max(1) as f64;
        self.matches_expected = (count as f64 * shortfall * shortfall) as usize;
        self.next_k = self.next_k.map(|k| k.max(self.k_for_proof.min(list.k - 1)));
        self.exhausted = k == 1;
        Ok(None)
    }
}
