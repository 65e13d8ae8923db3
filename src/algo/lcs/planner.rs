//! Chooses the next round of the [corridor](super::corridor) method, whose header defines the kinds of round.
//!
//! The planner affects only the cost. Whatever it chooses, the corridor method returns an answer only with a proof.
//!
//! The first round is a listing, because that costs little more than a scan of the strings. After each round,
//! [`Planner::plan`] decides as follows.
//!
//! 1. If no listing has yet been small enough to make a pool, list again with a higher `k`.
//! 2. Otherwise plan a pass under the penalty that the last pool suggests. It is an exploring pass while that penalty
//!    is still in doubt and exploring is much cheaper, and a proving pass after that.
//! 3. Before a proving pass, compute the plain LCS if the last pool needed fewer than `f` blocks. The best penalty may
//!    then be 0, and a pass cannot run under that.
//! 4. Replace the pass by a listing if one is forecast to do the same job for less, or if the pass is too expensive and
//!    a listing with a lower `k` may still fit in a pool.
//!
//! Here `k` is the length of the shortest matches that a listing includes, and a listing *overruns* if it is cut off or
//! has too many matches for a pool. The *slope* is the estimate of the best penalty. The *duality gap* is the number of
//! symbols by which the incumbent falls short of the last pool's bound.

use super::incumbent::Incumbent;
use super::matches::{self, Listing};
use super::pool::Relaxation;
use super::problem::{Bounds, Problem};
use super::{chain, plain};
use crate::algo::grid::pass::{self, Width};
use crate::algo::grid::penalty::Penalty;
use crate::algo::grid::region::Region;
use crate::algo::{Budget, Error, Symbol};

/// A numerator and a denominator.
type Fraction = (usize, usize);

/// The steps that one match of a pool is expected to cost in all: one sort and about eight chainings, at some 30 steps
/// each.
const POOLED_STEPS: u64 = 250;

// The sizes of listings.

/// The first listing aims for one match in this many symbols. Searching its pool then costs about as much as a few
/// scans of the strings.
const SYMBOLS_PER_MATCH: usize = 32;

/// The first listing aims for at most a quarter of a full pool, because real strings have more matches than chance
/// predicts.
const MOST_FIRST_MATCHES: usize = chain::MAX_MATCHES / 4;

/// The first listing may always spend this many steps on candidates. That is a tenth of a millisecond, which is not
/// worth saving.
const MIN_STEP_LIMIT: u64 = 100_000;

/// Until some listing makes a pool, `k` is multiplied by this for each new try, so that the tries are few.
const K_GROWTH: usize = 2;

/// A listing that replaces a pass is cut off at the cost of that pass divided by this, so that an overrun wastes
/// little.
const LISTING_SHARE: u64 = 8;

/// A listing that overran is expected to overrun again unless its step limit is more than this many times higher.
const RETRY_STEP_LIMIT_RATIO: u64 = 4;

/// A listing that had too many matches is worth another try once the band is this many times narrower, since only the
/// matches in the band are listed.
const RETRY_BAND_RATIO: usize = 2;

/// The growth in the number of matches from `k + 1` to `k` is extrapolated over at most this many lower values of `k`.
/// It compounds, so it would soon overstate the matches that come from repeats. Those that arise by chance are forecast
/// separately.
const TREND_LENGTHS: usize = 8;

// The estimate of the slope.

/// Later rounds may raise the slope, so a listing is written off as a proof only if it would fail even at this multiple
/// of the slope.
const STEEPEST_SLOPE: Fraction = (3, 2);

/// Before any pass the slope is only a guess. A listing then aims below it by the slope divided by this, in case the
/// guess is too high.
const GUESSED_SLOPE_MARGIN: usize = 5;

/// A penalty is nearly the best if its bound exceeds the lowest by at most `SYMBOLS_MISSED`, plus one for every
/// `BLOCKS_PER_SYMBOL_MISSED` blocks. A proving pass can make up so small a difference with slack. The second term is
/// there because an error in the penalty is paid once for each block.
const SYMBOLS_MISSED: usize = 2;
const BLOCKS_PER_SYMBOL_MISSED: usize = 512;

/// If the longest chain in the pool of a pass has more than this part of `f` blocks, the penalty of that pass was
/// probably not far too high, and the next is `LOWER_PENALTY` times it. See [`Planner::note_pool`].
const NEARLY_ALL_BLOCKS: Fraction = (3, 4);
const LOWER_PENALTY: Fraction = (1, 2);

// The choice of a pass.

/// An exploring pass covers this many columns on each side of the incumbent. A stripe of up to 256 rows is already as
/// wide as it is high, so a smaller margin would save little.
const MARGIN: usize = 192;

/// An exploring pass proves nothing, so it is made only if it is this many times cheaper than a proving pass.
const EXPLORATION_SAVING: u64 = 2;

/// If an exploring pass would cost this many times as much as the first round, the incumbent has too few blocks to
/// narrow the region, and a listing of more matches is tried first if bisection offers one.
const COSTLY_EXPLORATION: u64 = 16;

/// The most exploring passes. Two or three usually find the penalty, so more than this are unlikely to help.
const MOST_EXPLORATIONS: u32 = 5;

/// The most proving passes, after which the other methods take over. One or two are usually enough.
const MOST_PROOFS: u32 = 10;

/// After this many proving passes, each further failure counts as a near miss, so that the remaining passes try larger
/// pools and finer penalties.
const PATIENT_PROOFS: u32 = MOST_PROOFS / 2;

/// The first proving pass starts only if the budget also covers its forecast divided by this. It often needs a second
/// pass, but each costs less than its forecast, because hopeless cells are left out.
const SECOND_PROOF_SHARE: u64 = 2;

// The pool that a pass gathers.

/// A pass aims for a pool that costs the steps of the pass divided by this, so that the pass remains most of the round.
const POOL_SHARE: u64 = 2;

/// A pass may always keep this many matches for each block of the incumbent. With fewer, the pool would have too few
/// other chains to show which way the penalty should move.
const MATCHES_PER_BLOCK: usize = 4;

/// Each near miss shifts the quota of matches left by this many bits. Growing fourfold, it reaches any size in a few
/// passes.
const QUOTA_GROWTH_BITS: u32 = 2;

/// The quota is at most half of a full pool. The other half is for the matches that earlier rounds used.
const MOST_QUOTA: usize = chain::MAX_MATCHES / 2;

// The precision of a pass's penalty.

/// The largest denominator of a penalty in 8-bit lanes. Nets are multiplied by it, so it leaves room for a slack of a
/// few symbols. Its inverse is also the lowest penalty, since under a penalty of 0 too many solutions would tie.
const MAX_DENOMINATOR: usize = 32;

/// The denominator is not lowered below this to make room for slack. The lanes are widened instead, because a coarse
/// penalty would be rounded to the same wrong value in pass after pass.
const MIN_DENOMINATOR_FOR_SLACK: usize = MAX_DENOMINATOR / 2;

/// From this many near misses on, passes use 16-bit lanes. They are half as fast, but hold a finer penalty and more
/// slack.
const MISSES_FOR_WIDE_LANES: u32 = 2;

/// In those lanes the largest denominator doubles with each near miss, at most this many times. At 1,024 it still
/// leaves room for a slack of about 60 symbols.
const MOST_DENOMINATOR_DOUBLINGS: u32 = 5;

/// The symbols that a lane must hold beyond the whole part of the penalty: one for its fraction, and one for the gain
/// of a match. The same is allowed beyond the duality gap, whose proof needs one symbol more of slack.
const LANE_HEADROOM: usize = 2;

pub(super) enum Round {
    /// List the matches of at least `k` symbols, and spend at most `step_limit` steps on candidates.
    List { k: usize, step_limit: u64 },
    /// Compute the plain LCS, which is the bound that a penalty of 0 gives.
    Plain,
    /// Run an exploring pass or a proving pass.
    Pass(PassPlan),
}

/// The next round, a forecast of its steps, and the steps that the budget must have for it to be worth starting.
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

/// The settings of a pass. [`Request`](crate::algo::grid::slack::Request) explains the fields that it shares.
pub(super) struct PassPlan {
    /// Whether this is a proving pass, whose region holds every solution that could beat the incumbent.
    pub is_proof: bool,
    pub region: Region,
    pub penalty: Penalty,
    pub quota: usize,
    pub uncut_slack: i64,
    pub width: Width,
}

#[derive(Default)]
pub(super) struct Planner {
    /// The estimate of the best penalty, or `None` until there has been a pool.
    slope: Option<Penalty>,
    /// The number of symbols by which the incumbent fell short of the last pool's bound.
    duality_gap: usize,
    /// The bound that the last pass gave within its region. The answer is unlikely to be longer.
    hoped: Option<usize>,
    /// Whether branch and bound searched the whole of the last pool. If it did not, `duality_gap` may only show that
    /// the incumbent is a poor mixture, and that the pool holds a longer chain.
    is_duality_gap_real: bool,
    /// Whether the longest chain in the pool of the last pass needed at most `f` blocks.
    had_blocks_to_spare: bool,
    /// Whether the last pass ran under nearly the best penalty, so that more exploring would not help.
    has_good_penalty: bool,
    /// For the last listing that made a pool: its `k`, its number of matches, and how many of those are longer than
    /// `k`.
    listed: Option<(usize, [usize; 2])>,
    /// The `k` and the step limit of the last listing that overran.
    overrun: Option<(usize, u64)>,
    /// The largest `k` that has given more matches than a pool can hold, or 0.
    overfull_k: usize,
    /// The most diagonals that the band has had since `overfull_k` was last reset.
    widest_band: usize,
    /// The numbers of exploring passes and of proving passes so far.
    explorations: u32,
    proofs: u32,
    /// The number of *near misses*: proving passes that had the right penalty, and failed only for lack of slack.
    near_misses: u32,
}

/// Whether the penalty from which the search of a pool started gave nearly the lowest bound for `f` blocks.
pub(super) fn had_nearly_best_penalty(relaxation: &Relaxation, f: usize) -> bool {
    relaxation.bound_at_hint <= relaxation.bound(f) + SYMBOLS_MISSED + f / BLOCKS_PER_SYMBOL_MISSED
}

/// The largest `k` at which a listing could still give a proof. A proof needs `k - 1` to be at most the penalty.
fn largest_k_for_proof(slope: Penalty) -> usize {
    times(slope.symbols / slope.blocks, STEEPEST_SLOPE) + 1
}

fn times(value: usize, (numerator, denominator): Fraction) -> usize {
    value.saturating_mul(numerator) / denominator
}

impl Planner {
    /// A forecast of the steps of the first round: the scan, and the search of its pool.
    pub fn first_steps<T>(Problem { a, b, .. }: Problem<T>) -> u64 {
        matches::scan_cost(a.len(), b.len()) + ((a.len() + b.len()) / SYMBOLS_PER_MATCH) as u64 * POOLED_STEPS
    }

    pub fn first_round<T: Symbol>(problem: Problem<T>) -> Round {
        let Problem { a, b, f, .. } = problem;
        // Random matches hold a chain of `f` blocks once there are about `f * f / 4` of them, so `f * f` is plenty.
        let wanted = ((a.len() + b.len()) / SYMBOLS_PER_MATCH).min(f.saturating_mul(f)).min(MOST_FIRST_MATCHES);
        Round::List {
            k: matches::chance_length(a, b, wanted),
            step_limit: Self::first_steps(problem).max(MIN_STEP_LIMIT),
        }
    }

    pub fn may_need_pass(&self) -> bool {
        self.slope.is_some()
    }

    pub fn give_up(&mut self) {
        self.proofs = MOST_PROOFS;
    }

    /// Records a listing. Returns the penalty to try first on its pool, or `None` if the listing overran.
    pub fn note_listing(&mut self, k: usize, step_limit: u64, listing: &Listing) -> Option<Penalty> {
        // The pool may cost as much as the pass that the listing replaces.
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
        let lowest = Penalty::whole((k - 1).max(1));
        Some(self.slope.filter(|&slope| lowest.is_below(slope)).unwrap_or(lowest))
    }

    pub fn note_pass(&mut self, is_proof: bool) {
        *(if is_proof { &mut self.proofs } else { &mut self.explorations }) += 1;
    }

    /// Records the width of the band, and forgets `overfull_k` if the band has become much narrower.
    fn note_band(&mut self, diagonals: usize) {
        if diagonals < self.widest_band / RETRY_BAND_RATIO {
            (self.overfull_k, self.widest_band) = (0, 0);
        }
        self.widest_band = self.widest_band.max(diagonals);
    }

    fn has_made_pass(&self) -> bool {
        self.explorations + self.proofs > 0
    }

    /// Records what the search of a pool showed for `f` blocks, and updates the slope. `hint` is the penalty from which
    /// that search started.
    pub fn note_pool(
        &mut self,
        hint: Penalty,
        relaxation: &Relaxation,
        f: usize,
        incumbent: &Incumbent,
        searched_whole_pool: bool,
    ) {
        let (bound, blocks, mut slope) = (relaxation.bound(f), relaxation.best.blocks, relaxation.penalty);
        self.duality_gap = bound.saturating_sub(incumbent.len);
        if self.has_made_pass() {
            // If even the lowest penalty leaves blocks to spare, no other penalty could do better.
            let was_lowest = !Penalty { symbols: 1, blocks: MAX_DENOMINATOR }.is_below(hint);
            self.has_good_penalty =
                relaxation.has_blocks_to_spare && was_lowest || had_nearly_best_penalty(relaxation, f);
            let lacked_slack = searched_whole_pool || relaxation.bound_at_hint <= bound || self.proofs > PATIENT_PROOFS;
            self.near_misses += u32::from(lacked_slack && self.proofs > 0);
            self.hoped = Some(relaxation.bound_at_hint);
            self.is_duality_gap_real = searched_whole_pool;
            // A pass keeps only matches that are nearly best under its own penalty, so its pool lacks the shorter
            // matches that a lower penalty would add. The pool can therefore have blocks to spare, and a slope near 0,
            // when the strings do not. The first time that this happens narrowly, the penalty is only lowered.
            if relaxation.has_blocks_to_spare && !self.had_blocks_to_spare && blocks > times(f, NEARLY_ALL_BLOCKS) {
                slope = hint.times(LOWER_PENALTY.0, LOWER_PENALTY.1);
            }
            self.had_blocks_to_spare = relaxation.has_blocks_to_spare;
        } else if slope.is_below(hint) {
            // The best penalty is too low for this listing, which lacks the matches that would be worth taking under
            // it. The estimate assumes that the slope is inversely proportional to the number of blocks, as is roughly
            // so in real text.
            slope = hint.times(blocks.clamp(1, f), f);
            slope = if slope.is_below(Penalty::whole(1)) { slope } else { slope.rounded(1) };
        }
        self.slope = Some(slope);
    }

    /// The next round, by the rules at the top of this file. `None` if the corridor method should give up.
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
        self.note_band(n1 + n2 - 2 * bounds.min_len());
        let Some(slope) = self.slope else {
            // The strings are repetitive, so they have far more matches than chance predicts.
            let (k, step_limit) = self.overrun.expect("the first round gave no pool");
            let (round, steps) = (Round::List { k: n1.min(K_GROWTH * k), step_limit }, Self::first_steps(problem));
            return Ok((k < n1).then_some(Plan::new(round, steps)));
        };
        let (penalty, width) = self.pass_penalty(slope, alphabet);
        let mut region = Region::holding(bounds.min_len(), n1, n2, budget)?;
        let (mut steps, mut is_proof) = (pass::cost(&region, n1 + n2, width), true);
        if !self.has_good_penalty && self.explorations < MOST_EXPLORATIONS && self.proofs == 0 {
            let near = Region::holding(bounds.min_len(), n1, n2, budget)?.near(&incumbent.blocks, MARGIN);
            let near_steps = pass::cost(&near, n1 + n2, width);
            if near_steps < steps / EXPLORATION_SAVING && self.has_hope(problem, slope, width, budget)? {
                (region, steps, is_proof) = (near, near_steps, false);
            }
        }
        if is_proof && self.had_blocks_to_spare && !bounds.knows_plain {
            // Unless `f` is sure to be enough for the plain LCS, a pass nearly always follows, so the budget must cover
            // both.
            let plain = plain::cost(n1, n2, bounds.min_len());
            let after = if problem.f >= problem.blocks_at_most(bounds.lower) { 0 } else { steps };
            return Ok(Some(Plan { round: Round::Plain, steps: plain, steps_to_end: plain.saturating_add(after) }));
        }
        let steps_to_end = if is_proof && self.proofs == 0 { steps + steps / SECOND_PROOF_SHARE } else { steps };
        let needs_more_matches = match is_proof {
            true => steps_to_end > budget.remaining() && !self.needs_too_many_matches(),
            false => steps > COSTLY_EXPLORATION * Self::first_steps(problem),
        };
        let pass_steps = steps.min(budget.remaining());
        let bisecting = || self.bisecting_listing(problem, slope, pass_steps).filter(|_| needs_more_matches);
        if let Some(listing) = self.listing_instead(problem, slope, pass_steps).or_else(bisecting) {
            return Ok(Some(listing));
        }
        let quota = (steps / POOLED_STEPS / POOL_SHARE).max((MATCHES_PER_BLOCK * incumbent.blocks.len()) as u64);
        let quota = (quota << (QUOTA_GROWTH_BITS * self.near_misses)).min(MOST_QUOTA as u64) as usize;
        // To rule out a longer solution, the pool must hold every solution within the duality gap of the best net. So
        // when that is known to be real, this much slack is kept even if it exceeds the quota.
        let uncut_slack =
            if self.is_duality_gap_real { (self.duality_gap as i64 + 1) * penalty.blocks as i64 } else { 0 };
        let round = Round::Pass(PassPlan { is_proof, region, penalty, quota, uncut_slack, width });
        Ok(Some(Plan { round, steps, steps_to_end }))
    }

    /// Whether every listing that could give a proof is known to have more matches than a pool can hold.
    pub fn needs_too_many_matches(&self) -> bool {
        let is_densest = self.listed.is_some_and(|(k, _)| k <= self.overfull_k + 1);
        self.overfull_k > 0
            && (is_densest
                || self.has_made_pass()
                    && self.slope.is_some_and(|slope| largest_k_for_proof(slope) <= self.overfull_k))
    }

    /// Whether a proof is likely to fit in the budget after more exploring, either by a pass or by a listing. If not,
    /// exploring would only delay the refusal of the call.
    fn has_hope<T: Symbol>(
        &self,
        problem: Problem<T>,
        slope: Penalty,
        width: Width,
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        let (Problem { a, b, .. }, Some(hoped)) = (problem, self.hoped) else { return Ok(true) };
        let steps = pass::cost(&Region::holding(hoped, a.len(), b.len(), budget)?, a.len() + b.len(), width);
        let is_few = matches::chance_count(a, b, largest_k_for_proof(slope)) <= chain::MAX_MATCHES as f64;
        Ok(steps <= budget.remaining() || is_few && !self.needs_too_many_matches())
    }

    /// The penalty and the width of lanes for the next pass. The penalty is `slope`, rounded to a fraction whose
    /// denominator is small enough for the lanes to hold both the penalty and the slack that a proof needs.
    fn pass_penalty(&self, slope: Penalty, alphabet: usize) -> (Penalty, Width) {
        let (largest, max_denominator) = match self.near_misses {
            ..MISSES_FOR_WIDE_LANES => (u8::MAX.into(), MAX_DENOMINATOR),
            misses => (usize::from(u16::MAX), MAX_DENOMINATOR << misses.min(MOST_DENOMINATOR_DOUBLINGS)),
        };
        // A duality gap that branch and bound has not confirmed may vanish, so no room is made for it.
        let slack = if self.is_duality_gap_real { self.duality_gap } else { 0 };
        let for_slack = (largest / (slack + LANE_HEADROOM)).max(MIN_DENOMINATOR_FOR_SLACK);
        let for_penalty = largest / (slope.symbols / slope.blocks + LANE_HEADROOM);
        let penalty = slope.rounded(for_penalty.min(for_slack).clamp(1, max_denominator));
        (
            penalty,
            Width::for_pass(alphabet, penalty)
                .max(Width::holding(slack.saturating_mul(penalty.blocks).max(largest - 1))),
        )
    }

    /// A listing that is forecast to give a proof for less than the `pass_steps` of a pass, if there is one.
    fn listing_instead<T: Symbol>(&self, problem: Problem<T>, slope: Penalty, pass_steps: u64) -> Option<Plan> {
        let (Problem { a, b, .. }, (listed, [count, longer])) = (problem, self.listed?);
        // A solution with an unlisted block falls short of the bound by at least `slope - (k - 1)`. For a proof, that
        // must be at least the duality gap.
        let whole = slope.symbols / slope.blocks;
        let trusted = if self.has_made_pass() { whole } else { whole - whole / GUESSED_SLOPE_MARGIN };
        let k = (trusted + 1).saturating_sub(self.duality_gap).min(listed - 1);
        let step_limit = pass_steps / LISTING_SHARE;
        if k <= self.overrunning_k(step_limit) {
            return None;
        }
        let growth = (count + 1) as f64 / (longer + 1) as f64;
        let by_trend = (k..listed).take(TREND_LENGTHS).fold(count as f64, |count, _| count * growth);
        let expected = by_trend.max(matches::chance_count(a, b, k));
        let steps = matches::scan_cost(a.len(), b.len()).saturating_add((expected * POOLED_STEPS as f64) as u64);
        (steps < pass_steps && expected <= chain::MAX_MATCHES as f64)
            .then_some(Plan::new(Round::List { k, step_limit }, steps))
    }

    /// A listing chosen by bisection, for strings so repetitive that a listing has overrun and the forecasts are
    /// useless. Its `k` is halfway between the last that made a pool and the largest that is known to overrun, or lower
    /// if a proof needs that.
    fn bisecting_listing<T: Symbol>(&self, problem: Problem<T>, slope: Penalty, pass_steps: u64) -> Option<Plan> {
        let ((listed, _), step_limit) = (self.listed.filter(|_| self.overrun.is_some())?, pass_steps / LISTING_SHARE);
        let over = self.overrunning_k(step_limit);
        let k = over.midpoint(listed).min(if self.has_made_pass() { largest_k_for_proof(slope) } else { usize::MAX });
        (over < k).then(|| Plan::new(Round::List { k, step_limit }, Self::first_steps(problem)))
    }

    /// The largest `k` at which a listing with this step limit is expected to overrun, going by earlier listings, or 0.
    fn overrunning_k(&self, step_limit: u64) -> usize {
        let is_similar = |&(_, limit): &(usize, u64)| step_limit / RETRY_STEP_LIMIT_RATIO <= limit;
        self.overrun.filter(is_similar).map_or(0, |(k, _)| k).max(self.overfull_k)
    }
}
