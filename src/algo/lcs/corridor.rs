//! The corridor method: SegLCS for long strings at any `f`, by Lagrangian relaxation over a small set of matches.
//!
//! Finding the best [penalty](crate::algo::grid::penalty) takes many tries, and a pass over the band for each would be
//! slow. So this method gathers a [pool](super::pool) of matches, finds the best penalty and the best chain within the
//! pool, and then proves that no solution with a block outside the pool is better. It costs a few scans of the strings
//! if the penalty is large, and otherwise a few passes of `O(n1 n2)` cells, usually 64 to a vector.
//!
//! Each turn is one *round*, which the [`planner`] chooses. A round gathers its pool in one of three
//! ways.
//!
//! - A **listing** takes every match of at least `k` symbols. Under a penalty `p >= k - 1`, no other block earns more
//!   than it pays. So a solution that has such a block nets at least `p - (k - 1)` less than the best chain in the
//!   pool.
//! - An **exploring pass** runs the penalised table only near the incumbent. It proves nothing, but it improves the
//!   incumbent and the penalty for a small part of the cost of the whole band.
//! - A **proving pass** runs that table over the whole band, and keeps every match that lies on a solution within some
//!   *slack* of the best net. Those matches form a narrow corridor through the grid. A solution that leaves the
//!   corridor falls short of the best net by more than the slack.
//!
//! The method ends when neither the pool nor anything outside it can beat the incumbent. Each pool also receives the
//! matches that earlier rounds used, so that what one round learned about the penalty is not lost in the next.

use super::auction::{BidContext, Method, reliable};
use super::incumbent::Incumbent;
use super::matches::{self, Match};
use super::net_chain::Chainer;
use super::planner::{self, Plan, Planner, Round};
use super::pool::{Pool, Relaxation, Until, sort_matches};
use super::problem::{Bounds, Problem, Solution};
use super::{branch, chain, plain};
use crate::algo::grid::codes::{self, Coded};
use crate::algo::grid::penalty::Penalty;
use crate::algo::grid::slack::{self, Request};
use crate::algo::{Budget, Error, Symbol, memory, simd};

/// Steps to turn the end of a match into a match: reading both strings at a new position, and storing the result.
const MATCH_STEPS: u64 = 10;

/// The symbols that are compared in one further step while its start is sought.
const SYMBOLS_PER_STEP: u64 = 2;

/// Branch and bound among the used matches alone gets this many steps for each of them. That is enough for a few
/// splits, but not for a long exact chaining.
const USED_MATCH_STEPS: u64 = 500;

/// One branch and bound gets at most the remaining steps divided by this, so that one which cannot finish does not
/// delay the other methods or a refusal for long.
const BRANCH_SHARE: u64 = 16;

#[derive(Default)]
pub(in crate::algo) struct Corridor {
    planner: Planner,
    /// The next round. It is `None` before the first round, and after the planner has given up.
    next: Option<Plan>,
    has_begun: bool,
    incumbent: Incumbent,
    /// The matches that earlier rounds used, and the blocks of the incumbent. They are added to every pool.
    kept: Vec<Match>,
    /// The strings in the form that a pass reads, made once a pass may be needed.
    coded: Option<Coded<u32>>,
}

/// What is known about a solution that beats the incumbent and has a block outside the pool.
#[derive(Clone, Copy)]
enum Outside {
    /// The pool is a listing, so that block has at most this many symbols.
    Unlisted(usize),
    /// The pool is from a proving pass, so the solution's net under this penalty is at most this.
    Net(Penalty, i64),
    /// The pool is from an exploring pass, so nothing is known.
    Unknown,
}

impl Outside {
    /// An upper bound on the length of such a solution with `blocks` blocks, which must not be 0.
    fn bound(self, inside: &Relaxation, blocks: usize) -> usize {
        match self {
            Self::Unlisted(0) => 0,
            // Remove that block. Any other unlisted blocks earn no more than their penalty, so the pool's bound holds
            // for the rest.
            Self::Unlisted(longest) if !inside.penalty.is_below(Penalty::whole(longest)) => {
                inside.penalty.bound(inside.best, blocks - 1) + longest
            }
            Self::Net(penalty, net) => penalty.bound_from_net(net.into(), blocks),
            Self::Unlisted(_) | Self::Unknown => usize::MAX,
        }
    }
}

/// The matches of a new pool, the penalty to try first on it, and what is known about the solutions outside it.
type Gathered = (Vec<Match>, Penalty, Outside);

impl<T: Symbol> Method<T> for Corridor {
    fn name(&self) -> &'static str {
        "corridor"
    }

    fn bid(&self, problem: Problem<T>, context: BidContext) -> Option<u64> {
        if !self.has_begun {
            let steps = Planner::first_steps(problem);
            return (steps <= context.remaining && problem.b.len() < u32::MAX as usize).then_some(steps);
        }
        self.next.as_ref().filter(|plan| plan.steps_to_end <= context.remaining).map(|plan| reliable(plan.steps))
    }

    fn advance(
        &mut self,
        problem: Problem<T>,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error> {
        self.has_begun = true;
        self.incumbent.update(problem, *bounds);
        let round = self.next.take().map_or_else(|| Planner::first_round(problem), |plan| plan.round);
        let gathered = self.gather(problem, round, bounds, budget)?;
        self.incumbent.update(problem, *bounds);
        let is_proved = match gathered {
            Some(gathered) => self.solve_within(problem, gathered, bounds, budget)?,
            None => self.incumbent.targets().next().is_none(),
        };
        if is_proved {
            bounds.limit(bounds.lower);
            return Ok(Some(Solution { len: bounds.lower, blocks: std::mem::take(&mut self.incumbent.blocks) }));
        }
        if self.coded.is_none() && self.planner.may_need_pass() {
            self.coded = Some(codes::encode(problem.a, problem.b, budget)?);
        }
        let alphabet = self.coded.as_ref().map_or(0, |coded| coded.alphabet);
        self.next = self.planner.plan(problem, *bounds, &self.incumbent, alphabet, budget)?;
        bounds.needs_too_many_matches = self.planner.needs_too_many_matches();
        Ok(None)
    }
}

impl Corridor {
    /// Runs `round`. `None` if it yields no pool, because it found too many matches or only computed the plain LCS.
    fn gather<T: Symbol>(
        &mut self,
        problem: Problem<T>,
        round: Round,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Gathered>, Error> {
        let Problem { a, b, .. } = problem;
        match round {
            Round::List { k, step_limit } => {
                let listing =
                    matches::list_up_to(chain::MAX_MATCHES + 1, problem, k, bounds.min_len(), step_limit, budget)?;
                let hint = self.planner.note_listing(k, step_limit, &listing);
                Ok(hint.map(|hint| (listing.matches, hint, Outside::Unlisted(k - 1))))
            }
            Round::Plain => {
                bounds.limit_by_plain(problem, plain::length(a, b, bounds.min_len(), budget)?);
                Ok(None)
            }
            Round::Pass(pass) => {
                let (penalty, min_net) = (pass.penalty, self.incumbent.min_net(pass.penalty));
                let request = Request {
                    region: &pass.region,
                    penalty,
                    min_net,
                    quota: pass.quota,
                    uncut_slack: pass.uncut_slack,
                    most: chain::MAX_MATCHES,
                    width: pass.width,
                };
                let near = slack::near_best(self.coded.as_ref().expect("a pass is planned after it"), request, budget)?;
                let Some(near) = near else {
                    self.planner.give_up();
                    return Ok(None);
                };
                let mut matches = memory::with_capacity(near.ends.len())?;
                for [end_a, end_b, _] in near.ends {
                    let len = simd::common_suffix(&a[..end_a as usize], &b[..end_b as usize]) as u32;
                    budget.spend(MATCH_STEPS + u64::from(len) / SYMBOLS_PER_STEP)?;
                    matches.push(Match { a: end_a - len, b: end_b - len, len });
                }
                self.planner.note_pass(pass.is_proof);
                let outside =
                    if pass.is_proof { Outside::Net(penalty, near.net - near.slack - 1) } else { Outside::Unknown };
                Ok(Some((matches, penalty, outside)))
            }
        }
    }

    /// Searches a pool, and improves the incumbent and the bounds. Returns whether the incumbent is proved to be the
    /// best.
    fn solve_within<T>(
        &mut self,
        problem: Problem<T>,
        (matches, hint, outside): Gathered,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        let incumbent = &mut self.incumbent;
        let lengths = [problem.a.len(), problem.b.len()];
        let (mut pool, chainer) =
            (Pool::new(matches, &self.kept, lengths, budget)?, &mut Chainer::new(lengths[0], budget)?);
        let f = incumbent.most_blocks();
        let relaxation = pool.relax(hint, Until::LowestBound, chainer, incumbent, budget)?;
        let mut is_best_inside = relaxation.cannot_beat(incumbent);
        self.kept.clear();
        pool.used().try_for_each(|found| memory::push(&mut self.kept, found))?;
        // If the incumbent is below the pool's bound, branch and bound runs first among the used matches alone. That is
        // cheap, and usually finds the best chain. It runs on the whole pool only if that could complete the proof.
        let could_prove = outside.bound(&relaxation, f).min(bounds.upper) <= relaxation.bound(f);
        let mut search = |pool, allowance: u64, incumbent: &mut Incumbent, budget: &mut Budget| {
            let attempt = |budget: &mut Budget| branch::search(pool, &relaxation, chainer, incumbent, budget);
            budget.within(allowance.min(budget.remaining() / BRANCH_SHARE), attempt).map(|done| done.is_some())
        };
        // The used matches go into the next pool, so they must leave room in it for new ones.
        let (mut may_go_on, mut searched_whole_pool) = (self.kept.len() <= chain::MAX_MATCHES / 2, false);
        if may_go_on && !is_best_inside && (could_prove || planner::had_nearly_best_penalty(&relaxation, f)) {
            let used = Pool::new(Vec::new(), &self.kept, lengths, budget)?;
            search(used, USED_MATCH_STEPS * self.kept.len() as u64, incumbent, budget)?;
            is_best_inside = relaxation.cannot_beat(incumbent);
        }
        if may_go_on && !is_best_inside && could_prove {
            may_go_on = search(pool, u64::MAX, incumbent, budget)?;
            (is_best_inside, searched_whole_pool) = (may_go_on, true);
        }
        bounds.found(incumbent.len);
        if f == problem.f {
            let inside = if is_best_inside { 0 } else { relaxation.bound(f) };
            bounds.limit(inside.max(outside.bound(&relaxation, f)).max(bounds.lower));
        }
        incumbent.update(problem, *bounds);
        let inside = |blocks| if is_best_inside { 0 } else { relaxation.bound(blocks) };
        if incumbent.is_best_under(|blocks| inside(blocks).max(outside.bound(&relaxation, blocks))) {
            return Ok(true);
        }
        self.planner.note_pool(hint, &relaxation, f, incumbent, searched_whole_pool);
        for block in &incumbent.blocks {
            memory::push(&mut self.kept, Match { a: block.a as u32, b: block.b as u32, len: block.len as u32 })?;
        }
        if may_go_on {
            sort_matches(&mut self.kept, budget)?;
        } else {
            self.planner.give_up();
        }
        Ok(false)
    }
}
