//! The plain LCS, and for short pairs the search for a penalty under which exactly `f` blocks are best.
//!
//! Plot every solution's length against its blocks. A pass of the penalised table finds a point on the upper convex
//! hull of that plot, where the hull's slope is the [penalty](crate::algo::grid::penalty). The stages are:
//!
//! 1. `Plain` finds the top of the hull. If `f` blocks are sure to be enough for it, it is the answer.
//! 2. `Fewest` finds the fewest blocks that reach the top. If they are at most `f`, it is still the answer.
//! 3. `Search` holds a point of the hull on each side of `f`, and moves them together until they share an edge.
//! 4. `Splice` mixes the two ends of that edge. Each mixture lies on the edge too, so one of `f` blocks is the answer.
//!
//! The answer is not concave in `f`: `bbbaccca` and `cacacbba` give 3, 3, 4, 4. So there may be no such mixture, and
//! then this method leaves the others just its bounds. Only the test at the end of `Bracket::splice` claims a proof.

use super::auction::{BidContext, Method, risk_adjusted};
use super::problem::{Bounds, Problem, Solution};
use super::{plain, splice};
use crate::algo::grid::penalised::{self, Tie, Weights};
use crate::algo::grid::penalty::{Penalty, Tally};
use crate::algo::grid::{codes, traceback};
use crate::algo::{Budget, Error, Symbol};

/// Symbols of `a` that the first band lets the plain LCS skip.
const FIRST_GUESS: usize = 256;

/// The plain LCS is taken to settle one call in this many.
const PLAIN_ODDS: u64 = 6;

/// Passes that recovering the blocks of two solutions costs, and that the search for the penalty usually does.
const SPLICE_PASSES: u64 = 5;
const SEARCH_PASSES: u64 = 3;

#[derive(Clone, Copy)]
pub(in crate::algo) enum PenaltySearch {
    /// Find the plain LCS, in ever wider bands. It has `known` symbols at least.
    Plain {
        guess: usize,
        known: usize,
    },
    /// Find its fewest blocks.
    Fewest {
        plain: usize,
    },
    /// Find the penalty under which `f` blocks are best.
    Search(Bracket),
    /// Build a solution of `f` blocks that is best under this penalty.
    Splice(Bracket, Penalty),
    Failed,
}

/// Two solutions that are each best under some penalty, with `f` between their numbers of blocks.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Bracket {
    many: Tally,
    few: Tally,
    /// The penalties of `many` and `few`, for as long as only whole ones are tried. The slope at `f` is above the first,
    /// and at most the second. Most slopes are whole, and so are found soonest.
    whole: Option<(usize, usize)>,
    /// No best solution has more blocks than this.
    most: usize,
}

impl Default for PenaltySearch {
    fn default() -> Self {
        Self::Plain { guess: FIRST_GUESS, known: 0 }
    }
}

/// The least length in the band for `guess`. A band that saves little is widened to the whole table.
fn band_for<T>(problem: Problem<T>, bounds: Bounds, guess: usize, known: usize) -> usize {
    let (n1, n2, sure) = (problem.a.len(), problem.b.len(), bounds.floor().max(known));
    let hoped = n1.saturating_sub(guess).min(bounds.upper);
    if hoped > sure && plain::cost(n1, n2, hoped) < plain::cost(n1, n2, sure) / 4 { hoped } else { sure }
}

fn pass_cost<T>(problem: Problem<T>, least: usize, most: usize) -> u64 {
    let (n1, n2) = (problem.a.len(), problem.b.len());
    penalised::cost(n2, n1, least, Weights::plain(most, n1))
}

/// The steps likely to follow the plain LCS, if that has `plain` symbols.
fn cost_after_plain<T: Symbol>(problem: Problem<T>, bounds: Bounds, plain: usize) -> u64 {
    let blocks = problem.blocks_at_most(plain);
    let passes = match problem.f {
        f if f >= blocks => 0,
        // Blocks average three symbols or so in unrelated text. In related text a chain has come close already.
        f if f >= blocks / 3 || bounds.lower > plain - plain / 16 => 1,
        _ => 1 + SEARCH_PASSES + SPLICE_PASSES,
    };
    pass_cost(problem, plain, blocks).saturating_mul(passes)
}

impl<T: Symbol> Method<T> for PenaltySearch {
    fn name(&self) -> &'static str {
        "penalty"
    }

    fn bid(&self, problem: Problem<T>, context: BidContext) -> Option<u64> {
        let (n1, n2, bounds) = (problem.a.len(), problem.b.len(), context.bounds);
        // The steps of its next piece of work, and those to its end with luck and without.
        let (next, lucky, unlucky) = match *self {
            Self::Plain { guess, known } => {
                let (least, sure) = (band_for(problem, bounds, guess, known), bounds.floor().max(known));
                let to_end = |least: usize| {
                    // A high cutoff is often settled by the plain LCS alone, in its own band.
                    let after = if least > n1 / 2 && least == problem.least {
                        0
                    } else {
                        cost_after_plain(problem, bounds, least.max(n1 / 2))
                    };
                    plain::cost(n1, n2, least).saturating_add(after)
                };
                (plain::cost(n1, n2, least), to_end(least), to_end(sure))
            }
            Self::Fewest { plain } => {
                let rest = cost_after_plain(problem, bounds, plain);
                (pass_cost(problem, plain, problem.blocks_at_most(plain)), rest, rest)
            }
            Self::Search(bracket) => {
                let pass = pass_cost(problem, bounds.floor(), bracket.most);
                let rest = pass.saturating_mul(1 + SPLICE_PASSES);
                (pass, rest, rest)
            }
            Self::Splice(bracket, _) => {
                let rest = pass_cost(problem, bounds.floor(), bracket.most).saturating_mul(SPLICE_PASSES);
                (rest, rest, rest)
            }
            Self::Failed => return None,
        };
        let bid = match self {
            // The plain LCS is cheap for what it tells, and may be all that is needed.
            Self::Plain { .. } | Self::Fewest { .. } => {
                context.spent.saturating_add(lucky.min(risk_adjusted(next, PLAIN_ODDS)))
            }
            // From here it seldom fails.
            _ => lucky / 2,
        };
        // The blocks take a pass over the band at about three times the cost, so there must be room for that too.
        let is_traced = problem.with_blocks && !problem.is_short && matches!(self, Self::Plain { .. });
        context.allows(if is_traced { next.saturating_mul(4) } else { next }, unlucky).then_some(bid)
    }

    fn advance(
        &mut self,
        problem: Problem<T>,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error> {
        let Problem { a, b, f, .. } = problem;
        match *self {
            Self::Plain { guess, known } => {
                let least = band_for(problem, *bounds, guess, known);
                let plain = plain::length(a, b, least, budget)?;
                bounds.limit(plain.max(least.saturating_sub(1)));
                bounds.knows_plain |= plain >= least;
                if plain < least {
                    *self = Self::Plain { guess: 4 * (a.len() - least).max(guess), known: plain };
                } else if f < problem.blocks_at_most(plain) {
                    *self = Self::Fewest { plain };
                } else {
                    return plain_solution(problem, plain, problem.blocks_at_most(plain), budget).map(Some);
                }
            }
            Self::Fewest { plain } => {
                let weights = Weights::plain(problem.blocks_at_most(plain), a.len());
                let best = penalised::best(a, b, plain, weights, budget)?;
                if best.blocks <= f {
                    return plain_solution(problem, plain, best.blocks, budget).map(Some);
                }
                bounds.limit(plain - 1);
                bounds.found(longest_blocks_of(best, f));
                let whole = Some((0, usize::MAX));
                *self = Self::Search(Bracket { many: best, few: Tally::default(), whole, most: best.blocks });
            }
            Self::Search(bracket) => *self = bracket.narrow(problem, bounds, budget)?,
            Self::Splice(bracket, penalty) => {
                let (next, solution) = bracket.splice(problem, penalty, bounds, budget)?;
                *self = next;
                return Ok(solution);
            }
            Self::Failed => unreachable!("it does not bid"),
        }
        Ok(None)
    }
}

/// A length that the `f` longest blocks of `solution` are sure to reach.
fn longest_blocks_of(solution: Tally, f: usize) -> usize {
    if solution.blocks <= f {
        solution.len
    } else {
        (solution.len as u128 * f as u128 / solution.blocks as u128) as usize
    }
}

fn plain_solution<T: Symbol>(
    problem: Problem<T>,
    len: usize,
    most: usize,
    budget: &mut Budget,
) -> Result<Solution, Error> {
    let Problem { a, b, with_blocks, .. } = problem;
    if with_blocks && !problem.is_short {
        return Ok(Solution { len, blocks: traceback::longest(&codes::encode(a, b, budget)?, len, budget)? });
    }
    let weights = Weights::plain(most, a.len());
    Ok(Solution { len, blocks: if with_blocks { penalised::blocks(a, b, len, weights, budget)? } else { Vec::new() } })
}

impl Bracket {
    /// Tries the penalty under which the two solutions are level, and keeps the side of the result that holds `f`.
    fn narrow<T: Symbol>(
        mut self,
        Problem { a, b, f, .. }: Problem<T>,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<PenaltySearch, Error> {
        debug_assert!(self.few.blocks <= f && f < self.many.blocks);
        let slope =
            Penalty { symbols: self.many.len.saturating_sub(self.few.len), blocks: self.many.blocks - self.few.blocks };
        let penalty = match self.whole {
            Some((low, high)) => Penalty::whole((slope.symbols / slope.blocks).clamp(low + 1, high - 1)),
            None if slope.symbols == 0 => return Ok(PenaltySearch::Failed),
            None => slope,
        };
        let best =
            penalised::best(a, b, bounds.floor(), Weights::new(penalty, Tie::Fewest, self.most, a.len()), budget)?;
        bounds.limit(penalty.bound(best, f));
        bounds.found(longest_blocks_of(best, f));
        // Under the penalty that makes the two level, a net above theirs would be a corner of the hull between them.
        let nothing_between = penalty.net(best) <= penalty.net(self.few);
        *(if best.blocks > f { &mut self.many } else { &mut self.few }) = best;
        if let Some((low, high)) = &mut self.whole {
            *(if best.blocks > f { low } else { high }) = penalty.symbols;
        }
        Ok(match self.whole {
            _ if best.blocks == f => PenaltySearch::Splice(self, penalty),
            Some((low, high)) if high == low + 1 => PenaltySearch::Splice(self, Penalty::whole(high)),
            None if nothing_between => PenaltySearch::Splice(self, penalty),
            _ => PenaltySearch::Search(self),
        })
    }

    /// Recovers the best solutions with the fewest and the most blocks, and mixes them.
    fn splice<T: Symbol>(
        self,
        Problem { a, b, f, .. }: Problem<T>,
        penalty: Penalty,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<(PenaltySearch, Option<Solution>), Error> {
        // The band must hold `few`, which may be shorter than the best solution known.
        let least = bounds.floor().min(self.few.len);
        let solution = |tie, budget: &mut Budget| {
            penalised::blocks(a, b, least, Weights::new(penalty, tie, self.most, a.len()), budget)
        };
        let many = if self.few.blocks < f { solution(Tie::Most, budget)? } else { Vec::new() };
        if self.few.blocks < f && many.len() < f && self.whole.is_some() {
            // The slope at `f` lies between two whole numbers.
            return Ok((PenaltySearch::Search(Self { few: Tally::of(&many), whole: None, ..self }), None));
        }
        let few = solution(Tie::Fewest, budget)?;
        let best = Tally::of(&few);
        let blocks = splice::towards(f, &few, &many, budget)?;
        let len = Tally::of(&blocks).len;
        bounds.limit(penalty.bound(best, f));
        bounds.found(len);
        // The upper bound rules out a longer solution, and the penalty one as long with a block fewer.
        let proved = len == bounds.upper && penalty.bound(best, blocks.len().saturating_sub(1)) < len;
        Ok((PenaltySearch::Failed, proved.then_some(Solution { len, blocks })))
    }
}
