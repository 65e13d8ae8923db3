//! Chooses the rounds of the [corridor](super::corridor) method. Nothing here bears on whether an answer is right.

use super::incumbent::Incumbent;
use super::matches::{self, Listing};
use super::pool::Relaxation;
use super::problem::{Bounds, Problem};
use super::{chain, plain};
use crate::algo::grid::pass::{self, Width};
use crate::algo::grid::penalty::Penalty;
use crate::algo::grid::region::Region;
use crate::algo::{Budget, Error, Symbol};

/// Steps that a match of a pool costs in all: a sort, and about eight chains.
const POOLED_STEPS: u64 = 250;

/// The first listing hopes for a match in this many symbols, so that its pool costs about what the scan does.
const SYMBOLS_PER_MATCH: usize = 32;

/// Columns on each side of the best solution that are explored. Less would save little, as a stripe is as high.
const MARGIN: usize = 192;

/// Rounds of exploring, after which the penalty is left to the full passes. Two or three are the rule.
const MOST_EXPLORATIONS: u32 = 5;

/// Full passes after which the other methods take over. One or two are the rule.
const MOST_PROOFS: u32 = 10;

/// Matches that a pass may keep for each block of the best solution. Fewer leave the penalty too few choices.
const MATCHES_PER_BLOCK: usize = 4;

/// The least penalty of a first pass is one symbol for this many blocks. With none, ties would flood the pool.
const FINEST: usize = 32;

/// A penalty is nearly the best if its bound is within two symbols of the lowest, and one more for this many blocks.
const BLOCKS_PER_SYMBOL_MISSED: usize = 512;

/// The first listing is never cut off sooner than this, which takes no time worth saving.
const LEAST_STEP_LIMIT: u64 = 100_000;

/// A listing that runs over is cut off at this part of the cost of the round that it was to save.
const LISTING_SHARE: u64 = 8;

/// A round of exploring that takes this many times as long as the first listing is a sign of too thin a pool.
const COSTLY_EXPLORATION: u64 = 16;

pub(super) enum Round {
    /// List the matches of at least `k` symbols, with at most so many steps for candidates.
    List {
        k: usize,
        step_limit: u64,
    },
    /// Find the plain LCS, which is the only bound where the penalty is 0.
    Plain,
    Pass(PassPlan),
}

/// The next round, its steps, and those that must be left for it to be worth starting.
pub(super) struct Plan {
    pub round: Round,
    pub steps: u64,
    pub steps_to_end: u64,
}

impl Plan {
    fn new(round: Round, steps: u64) -> Self {
        Self { round, steps, steps_to_end: steps }
    }
}

/// See [`Request`](crate::algo::grid::slack::Request).
pub(super) struct PassPlan {
    /// Whether the region holds every better solution.
    pub is_proof: bool,
    pub region: Region,
    pub penalty: Penalty,
    pub quota: usize,
    pub uncut_slack: i64,
    pub width: Width,
}

#[derive(Default)]
pub(super) struct Planner {
    /// The best penalty that the pools suggest, and by how many symbols the incumbent fell short of the last bound.
    slope: Option<Penalty>,
    gap: usize,
    /// A length that the answer is unlikely to pass, from the last round of exploring.
    hoped: Option<usize>,
    /// Whether the last pool is known to hold nothing that narrows it.
    is_gap_real: bool,
    /// Whether the last pool had a use for fewer blocks than were allowed.
    had_blocks_to_spare: bool,
    /// Whether the last pass had nearly the best penalty.
    is_settled: bool,
    /// The least length of the last complete listing, its matches, and how many of them are longer.
    listed: Option<(usize, [usize; 2])>,
    /// The least length and the step limit of the last listing that ran over.
    overrun: Option<(usize, u64)>,
    /// The greatest least length that has given more matches than a pool holds, or 0.
    overfull_k: usize,
    /// The most diagonals that the band has had since `overfull_k` was last forgotten.
    widest_band: usize,
    explorations: u32,
    proofs: u32,
    /// Full passes that lacked nothing but slack. Each quadruples the next one's pool.
    near_misses: u32,
}

pub(super) fn had_nearly_best_penalty(relaxation: &Relaxation, f: usize) -> bool {
    relaxation.bound_at_hint <= relaxation.bound(f) + 2 + f / BLOCKS_PER_SYMBOL_MISSED
}

/// The greatest least length at which a listing may be a proof. The slope may yet turn out half as steep again.
fn sparsest_proof(slope: Penalty) -> usize {
    slope.symbols / slope.blocks * 3 / 2 + 1
}

impl Planner {
    pub fn first_steps<T>(Problem { a, b, .. }: Problem<T>) -> u64 {
        matches::scan_cost(a.len(), b.len()) + ((a.len() + b.len()) / SYMBOLS_PER_MATCH) as u64 * POOLED_STEPS
    }

    pub fn first_round<T: Symbol>(problem: Problem<T>) -> Round {
        let Problem { a, b, f, .. } = problem;
        // A chain of `f` among random matches needs about `f * f / 4` of them.
        let wanted = ((a.len() + b.len()) / SYMBOLS_PER_MATCH).min(f.saturating_mul(f)).min(chain::MAX_MATCHES / 4);
        Round::List {
            k: matches::chance_length(a, b, wanted),
            step_limit: Self::first_steps(problem).max(LEAST_STEP_LIMIT),
        }
    }

    pub fn may_need_pass(&self) -> bool {
        self.slope.is_some()
    }

    pub fn give_up(&mut self) {
        self.proofs = MOST_PROOFS;
    }

    /// The penalty to start its pool from, unless it has too many matches to make one.
    pub fn note_listing(&mut self, k: usize, step_limit: u64, listing: &Listing) -> Option<Penalty> {
        let affordable = (step_limit / POOLED_STEPS).saturating_mul(LISTING_SHARE).min(chain::MAX_MATCHES as u64);
        if listing.matches.len() as u64 > affordable || !listing.complete {
            self.overrun = Some((k, step_limit));
            if listing.matches.len() > chain::MAX_MATCHES {
                self.overfull_k = self.overfull_k.max(k);
            }
            return None;
        }
        let longer = listing.matches.iter().filter(|found| found.len as usize > k).count();
        self.listed = Some((k, [listing.matches.len(), longer]));
        let least = Penalty::whole((k - 1).max(1));
        Some(self.slope.filter(|&slope| least.is_below(slope)).unwrap_or(least))
    }

    pub fn note_pass(&mut self, is_proof: bool) {
        *(if is_proof { &mut self.proofs } else { &mut self.explorations }) += 1;
    }

    /// Only the matches in the band are listed, so in one half as wide they may no longer be too many.
    fn note_band(&mut self, diagonals: usize) {
        if diagonals < self.widest_band / 2 {
            (self.overfull_k, self.widest_band) = (0, 0);
        }
        self.widest_band = self.widest_band.max(diagonals);
    }

    fn has_made_pass(&self) -> bool {
        self.explorations + self.proofs > 0
    }

    /// Takes up what a pool that began from `hint` has shown for `f` blocks.
    pub fn note_pool(
        &mut self,
        hint: Penalty,
        relaxation: &Relaxation,
        f: usize,
        incumbent: &Incumbent,
        has_closed_gap: bool,
    ) {
        let (bound, blocks, mut slope) = (relaxation.bound(f), relaxation.best.blocks, relaxation.penalty);
        self.gap = bound.saturating_sub(incumbent.len);
        if self.has_made_pass() {
            let is_level = relaxation.has_blocks_to_spare && !Penalty { symbols: 1, blocks: FINEST }.is_below(hint);
            self.is_settled = is_level || had_nearly_best_penalty(relaxation, f);
            let lacked_slack = has_closed_gap || relaxation.bound_at_hint <= bound || self.proofs > MOST_PROOFS / 2;
            self.near_misses += u32::from(lacked_slack && self.proofs > 0);
            self.hoped = Some(relaxation.bound_at_hint);
            self.is_gap_real = has_closed_gap;
            // A pool holds few matches that its own penalty has no use for, so it runs out of them too soon.
            if relaxation.has_blocks_to_spare && !self.had_blocks_to_spare && blocks > f * 3 / 4 {
                slope = hint.times(1, 2);
            }
            self.had_blocks_to_spare = relaxation.has_blocks_to_spare;
        } else if slope.is_below(hint) {
            // The listed matches ran out. In real text, blocks shorten about as fast as their number grows.
            slope = hint.times(blocks.clamp(1, f), f);
            slope = if slope.is_below(Penalty::whole(1)) { slope } else { slope.rounded(1) };
        }
        self.slope = Some(slope);
    }

    /// The cheapest round that is likely to help.
    pub fn plan<T: Symbol>(
        &mut self,
        problem: Problem<T>,
        bounds: Bounds,
        incumbent: &Incumbent,
        alphabet: usize,
        budget: &mut Budget,
    ) -> Result<Option<Plan>, Error> {
        let (n1, n2) = (problem.a.len(), problem.b.len());
        if self.proofs >= MOST_PROOFS {
            return Ok(None);
        }
        self.note_band(n1 + n2 - 2 * bounds.floor());
        let Some(slope) = self.slope else {
            // Repeats make far more matches than chance would. Any pool will do for a start.
            let (k, step_limit) = self.overrun.expect("the first round gave no pool");
            let (round, steps) = (Round::List { k: n1.min(2 * k), step_limit }, Self::first_steps(problem));
            return Ok((k < n1).then_some(Plan::new(round, steps)));
        };
        let (penalty, width) = self.pass_penalty(slope, alphabet);
        let mut region = Region::holding(bounds.floor(), n1, n2, budget)?;
        let (mut steps, mut is_proof) = (pass::cost(&region, n1 + n2, width), true);
        if !self.is_settled && self.explorations < MOST_EXPLORATIONS && self.proofs == 0 {
            let near = Region::holding(bounds.floor(), n1, n2, budget)?.near(&incumbent.blocks, MARGIN);
            let near_steps = pass::cost(&near, n1 + n2, width);
            if near_steps < steps / 2 && self.has_hope(problem, slope, width, budget)? {
                (region, steps, is_proof) = (near, near_steps, false);
            }
        }
        if is_proof && self.had_blocks_to_spare && !bounds.knows_plain {
            // Unless `f` is sure to be enough for the plain LCS, a pass nearly always has to follow.
            let plain = plain::cost(n1, n2, bounds.floor());
            let after = if problem.f >= problem.blocks_at_most(bounds.lower) { 0 } else { steps };
            return Ok(Some(Plan { round: Round::Plain, steps: plain, steps_to_end: plain.saturating_add(after) }));
        }
        // A first full pass often needs a second, but is cheaper than its forecast.
        let steps_to_end = if is_proof && self.proofs == 0 { steps + steps / 2 } else { steps };
        let needs_more_matches = match is_proof {
            true => steps_to_end > budget.remaining() && !self.needs_too_many_matches(),
            false => steps > COSTLY_EXPLORATION * Self::first_steps(problem),
        };
        let pass_steps = steps.min(budget.remaining());
        let denser = || self.denser_listing(problem, slope, pass_steps).filter(|_| needs_more_matches);
        if let Some(listing) = self.listing_instead(problem, slope, pass_steps).or_else(denser) {
            return Ok(Some(listing));
        }
        // The pool may cost half as much as the pass.
        let quota = ((steps / POOLED_STEPS / 2) as usize).max(MATCHES_PER_BLOCK * incumbent.blocks.len());
        let quota = (quota << (2 * self.near_misses)).min(chain::MAX_MATCHES / 2);
        // Once the penalty is known, the slack that is called for is the gap, and a proof needs all of it.
        let uncut_slack = if self.is_gap_real { ((self.gap + 1) * penalty.blocks) as i64 } else { 0 };
        let round = Round::Pass(PassPlan { is_proof, region, penalty, quota, uncut_slack, width });
        Ok(Some(Plan { round, steps, steps_to_end }))
    }

    /// Whether every listing that could be a proof is known to be too long for a pool.
    pub fn needs_too_many_matches(&self) -> bool {
        let is_densest = self.listed.is_some_and(|(k, _)| k <= self.overfull_k + 1);
        self.overfull_k > 0
            && (is_densest
                || self.has_made_pass() && self.slope.is_some_and(|slope| sparsest_proof(slope) <= self.overfull_k))
    }

    /// Whether exploring on could lead to a proof within the budget. If not, the call is best refused now.
    fn has_hope<T: Symbol>(
        &self,
        problem: Problem<T>,
        slope: Penalty,
        width: Width,
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        let (Problem { a, b, .. }, Some(hoped)) = (problem, self.hoped) else { return Ok(true) };
        let steps = pass::cost(&Region::holding(hoped, a.len(), b.len(), budget)?, a.len() + b.len(), width);
        let is_few = matches::chance_count(a, b, sparsest_proof(slope)) <= chain::MAX_MATCHES as f64;
        Ok(steps <= budget.remaining() || is_few && !self.needs_too_many_matches())
    }

    /// The penalty nearest to `slope` that narrow lanes hold, along with the slack that the last pool called for.
    fn pass_penalty(&self, slope: Penalty, alphabet: usize) -> (Penalty, Width) {
        let (largest, finest) = match self.near_misses {
            0 | 1 => (u8::MAX.into(), FINEST),
            misses => (usize::from(u16::MAX), FINEST << misses.min(5)),
        };
        // A gap that has not been searched may only show a poor mixture. A real one widens the lanes before it makes
        // the penalty coarse, since a pass under the same wrong penalty learns nothing new.
        let gap = if self.is_gap_real { self.gap } else { 0 };
        let for_slack = (largest / (gap + 2)).max(FINEST / 2);
        let penalty = slope.rounded((largest / (slope.symbols / slope.blocks + 2)).min(for_slack).clamp(1, finest));
        (penalty, Width::for_pass(alphabet, penalty).max(Width::holding((gap * penalty.blocks).max(largest - 1))))
    }

    /// A listing that is likely to do for less what a pass of `pass_steps` would.
    fn listing_instead<T: Symbol>(&self, problem: Problem<T>, slope: Penalty, pass_steps: u64) -> Option<Plan> {
        let (Problem { a, b, .. }, (listed, [count, longer])) = (problem, self.listed?);
        // A block of `slope - gap` symbols or fewer cannot close the gap. A guessed slope gets a fifth to spare.
        let whole = slope.symbols / slope.blocks;
        let k =
            (if self.has_made_pass() { whole } else { whole - whole / 5 } + 1).saturating_sub(self.gap).min(listed - 1);
        let step_limit = pass_steps / LISTING_SHARE;
        if k <= self.sure_to_run_over(step_limit) {
            return None;
        }
        // The trend is only trusted for a few lengths: chance matches are counted apart, and repeats thin out slowly.
        let growth = (count + 1) as f64 / (longer + 1) as f64;
        let by_trend = (k..listed).take(8).fold(count as f64, |count, _| count * growth);
        let expected = by_trend.max(matches::chance_count(a, b, k));
        let steps = matches::scan_cost(a.len(), b.len()).saturating_add((expected * POOLED_STEPS as f64) as u64);
        (steps < pass_steps && expected <= chain::MAX_MATCHES as f64)
            .then_some(Plan::new(Round::List { k, step_limit }, steps))
    }

    /// Where repeats have made a listing run over, chance says little of how many matches there are. This one lies
    /// halfway between the last that was complete and those that cannot be, or lower if a proof is known to need that.
    fn denser_listing<T: Symbol>(&self, problem: Problem<T>, slope: Penalty, pass_steps: u64) -> Option<Plan> {
        let ((listed, _), step_limit) = (self.listed.filter(|_| self.overrun.is_some())?, pass_steps / LISTING_SHARE);
        let over = self.sure_to_run_over(step_limit);
        let k = over.midpoint(listed).min(if self.has_made_pass() { sparsest_proof(slope) } else { usize::MAX });
        (over < k).then(|| Plan::new(Round::List { k, step_limit }, Self::first_steps(problem)))
    }

    /// The least length up to which a listing with about this step limit is known to run over, or 0.
    fn sure_to_run_over(&self, step_limit: u64) -> usize {
        self.overrun.filter(|&(_, limit)| step_limit / 4 <= limit).map_or(0, |(k, _)| k).max(self.overfull_k)
    }
}
