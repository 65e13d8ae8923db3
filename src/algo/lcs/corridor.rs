//! Long strings at any `f`: gather a pool of matches that provably holds the answer, and solve within the pool.
//!
//! Each round gathers a pool in one of three ways. Two of them also bound every solution that has a block outside the
//! pool. The call ends when neither the pool nor what lies outside it can beat the best solution found.
//!
//! - **List** every match longer than some `short`. Under a penalty `p >= short` no other block pays, so a solution
//!   that has one is at least `p - short` below the pool's best net. This suits large penalties.
//! - **Explore** near the best solution so far, with the penalised table. It proves nothing, but finds a good
//!   solution and the right penalty for a small part of the cost of a full pass.
//! - **Prove** with a full pass of that table, keeping each match that lies on a solution within some slack of the
//!   best net. They form a thin corridor, and a solution that leaves it is more than that slack below the best net.
//!
//! Every pool also gets the matches that earlier rounds used, so the penalty homes in as in a cutting-plane method.

use super::auction::{BidContext, Method};
use super::incumbent::Incumbent;
use super::matches::{self, Match};
use super::net_chain::Chainer;
use super::planner::{self, Plan, Planner, Round};
use super::pool::{Pool, Relaxation, Until, sort_matches};
use super::problem::{Bounds, Problem, Solution};
use super::{chain, gap, plain};
use crate::algo::grid::codes::{self, Coded};
use crate::algo::grid::penalty::Penalty;
use crate::algo::grid::slack::{self, Request};
use crate::algo::{Budget, Error, Symbol, memory, simd};

/// Steps to find the start of a match from its end, besides those for its symbols.
const MATCH_STEPS: u64 = 10;

/// Steps for each used match that a first try at a gap gets: enough for a few splits, but not for a long chaining.
const USED_MATCH_STEPS: u64 = 500;

/// A gap gets this part of the steps that are left, so that a search which cannot end does not delay the refusal.
const GAP_SHARE: u64 = 16;

#[derive(Default)]
pub(in crate::algo) struct Corridor {
    planner: Planner,
    /// None before the first round, and once it has given up.
    next: Option<Plan>,
    has_begun: bool,
    incumbent: Incumbent,
    /// The matches that any best chain has used.
    kept: Vec<Match>,
    coded: Option<Coded<u32>>,
}

/// What is known of the better solutions that have a block outside a pool.
#[derive(Clone, Copy)]
enum Outside {
    /// That block has at most this many symbols.
    Short(usize),
    /// Their net under the penalty is at most this.
    Net(Penalty, i64),
    Unknown,
}

impl Outside {
    /// The most symbols that such a solution can have in `blocks` blocks, which is not 0.
    fn bound(self, inside: &Relaxation, blocks: usize) -> usize {
        match self {
            Self::Short(0) => 0,
            // Without that block it has one fewer, and its other outside blocks add nothing to its net.
            Self::Short(short) if !inside.penalty.is_below(Penalty::whole(short)) => {
                inside.penalty.bound(inside.best, blocks - 1) + short
            }
            Self::Net(penalty, net) => penalty.bound_from_net(net.into(), blocks),
            Self::Short(_) | Self::Unknown => usize::MAX,
        }
    }
}

/// A pool's matches, a penalty to start from, and what the pool leaves out.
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
        // It seldom fails, so it bids low.
        self.next.as_ref().filter(|plan| plan.steps_to_end <= context.remaining).map(|plan| plan.steps / 2)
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
                    matches::list_up_to(chain::MAX_MATCHES + 1, problem, k, bounds.floor(), step_limit, budget)?;
                let hint = self.planner.note_listing(k, step_limit, &listing);
                Ok(hint.map(|hint| (listing.matches, hint, Outside::Short(k - 1))))
            }
            Round::Plain => {
                bounds.limit_by_plain(problem, plain::length(a, b, bounds.floor(), budget)?);
                Ok(None)
            }
            Round::Pass(pass) => {
                let (penalty, least_net) = (pass.penalty, self.incumbent.least_net(pass.penalty));
                let request = Request {
                    region: &pass.region,
                    penalty,
                    least_net,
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
                    budget.spend(MATCH_STEPS + u64::from(len) / 2)?;
                    matches.push(Match { a: end_a - len, b: end_b - len, len });
                }
                self.planner.note_pass(pass.is_proof);
                let outside =
                    if pass.is_proof { Outside::Net(penalty, near.net - near.slack - 1) } else { Outside::Unknown };
                Ok(Some((matches, penalty, outside)))
            }
        }
    }

    /// Improves the incumbent and the bounds from a pool. Returns whether nothing can beat the incumbent.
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
        // Closing a gap among the few matches that chains have used is cheap, and seldom leaves much of it. Closing it
        // in the whole pool is only worth while if that could be the proof.
        let could_prove = outside.bound(&relaxation, f).min(bounds.upper) <= relaxation.bound(f);
        let mut close = |pool, allowance: u64, incumbent: &mut Incumbent, budget: &mut Budget| {
            let attempt = |budget: &mut Budget| gap::close(pool, &relaxation, chainer, incumbent, budget);
            budget.within(allowance.min(budget.remaining() / GAP_SHARE), attempt).map(|closed| closed.is_some())
        };
        let (mut may_go_on, mut had_gap) = (self.kept.len() <= chain::MAX_MATCHES / 2, false);
        if may_go_on && !is_best_inside && (could_prove || planner::had_nearly_best_penalty(&relaxation, f)) {
            let used = Pool::new(Vec::new(), &self.kept, lengths, budget)?;
            close(used, USED_MATCH_STEPS * self.kept.len() as u64, incumbent, budget)?;
            is_best_inside = relaxation.cannot_beat(incumbent);
        }
        if may_go_on && !is_best_inside && could_prove {
            may_go_on = close(pool, u64::MAX, incumbent, budget)?;
            (is_best_inside, had_gap) = (may_go_on, true);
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
        self.planner.note_pool(hint, &relaxation, f, incumbent, had_gap);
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
