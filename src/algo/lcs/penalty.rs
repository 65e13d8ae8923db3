//! The penalty search: SegLCS by Lagrangian relaxation, with a pass of the penalised table for each penalty tried.
//!
//! It suits an `f` so large that the answer is the plain LCS, and a short pair with many blocks. It takes
//! `O(n1 n2 / 64)` word operations for the plain LCS, and if that is not the answer, about ten passes of `O(n1 n2)`
//! cells in vectors.
//!
//! [`grid::penalty`](crate::algo::grid::penalty) defines the penalty, the net and the *hull*: the upper convex hull of
//! all solutions, when length is plotted against blocks. A pass under a penalty finds a point at which the hull has
//! that slope. The search has four stages.
//!
//! 1. `Plain` computes the plain LCS, which is the height of the hull. If `f` blocks are sure to be enough for that
//!    length, it is the answer.
//! 2. `Fewest` finds the fewest blocks that reach that length. If they are at most `f`, it is still the answer.
//! 3. `Search` keeps one point of the hull with at most `f` blocks and one with more, and moves them together until
//!    they lie on the same edge of the hull.
//! 4. `Mix` [combines](super::mix) the solutions at the two ends of that edge. Every mixture lies on the edge too, so a
//!    mixture with exactly `f` blocks is the answer.
//!
//! Such a mixture need not exist, because the answer is not concave in `f`. For `bbbaccca` and `cacacbba` it is 3, 3,
//! 4, 4 at `f` = 1, 2, 3, 4. The search then fails, and leaves the other methods the bounds that it has proved. The
//! guesses on the way cannot make an answer wrong: after stage 2, a solution is returned only if it passes the test at
//! the end of `Bracket::mix`.

use super::auction::{BidContext, Method, reliable, risk_adjusted};
use super::problem::{Bounds, Problem, Solution};
use super::{mix, plain};
use crate::algo::grid::penalised::{self, Tie, Weights};
use crate::algo::grid::penalty::{Penalty, Tally};
use crate::algo::grid::{codes, traceback};
use crate::algo::{Budget, Error, Symbol};

/// The first band lets the plain LCS skip this many symbols of `a`. That is half the height of a stripe in [`plain`],
/// which is added to the width of any band, so a narrower one would save little.
const FIRST_GUESS: usize = 256;

/// If the plain LCS does not fit in a band, the next band lets it skip this many times as many symbols.
const GUESS_GROWTH: usize = 4;

/// A guessed band may prove too narrow, so it is tried only if it is this many times cheaper than one that is sure to
/// be wide enough.
const GUESS_SAVING: u64 = 4;

/// The bids assume that the plain LCS settles one call in this many.
const PLAIN_ODDS: u64 = 6;

/// The cost of the `Mix` stage, in passes. It recovers the blocks of two solutions, at two or three passes each.
const MIX_PASSES: u64 = 5;

/// The passes that the bids allow for the `Search` stage.
const SEARCH_PASSES: u64 = 3;

/// Blocks of the plain LCS average about this many symbols in unrelated text. So an `f` of its length divided by this
/// is probably enough for it.
const SYMBOLS_PER_BLOCK: usize = 3;

/// `f` is also taken to be enough if a known solution lacks less than the plain LCS divided by this.
const NEARLY_PLAIN: usize = 16;

/// Finding the plain LCS and then tracing its blocks costs about this many times as much as finding its length.
const TRACED_COST_RATIO: u64 = 4;

/// The stage that the search will run in its next turn.
#[derive(Clone, Copy)]
pub(in crate::algo) enum PenaltySearch {
    /// Compute the plain LCS in a band that lets it skip `guess` symbols of `a`. It has at least `known` symbols.
    Plain { guess: usize, known: usize },
    /// Find the fewest blocks of a solution of `plain` symbols.
    Fewest { plain: usize },
    /// Look for the slope of the hull at `f`.
    Search(Bracket),
    /// Try to build a solution of `f` blocks that has the best net under this penalty.
    Mix(Bracket, Penalty),
    /// The search has nothing more to try.
    Failed,
}

/// Two points of the hull. `few` has at most `f` blocks, and `many` has more.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Bracket {
    many: Tally,
    few: Tally,
    /// The penalties that gave `many` and `few`, for as long as only whole numbers are tried. The slope at `f` is above
    /// the first and at most the second. Whole numbers come first because most slopes are whole.
    whole: Option<(usize, usize)>,
    /// The blocks that the plain LCS needs. No solution that is best under a penalty has more.
    most: usize,
}

impl Default for PenaltySearch {
    fn default() -> Self {
        Self::Plain { guess: FIRST_GUESS, known: 0 }
    }
}

/// The `min_len` of the band in which to compute the plain LCS next.
fn band_for<T>(problem: Problem<T>, bounds: Bounds, guess: usize, known: usize) -> usize {
    let (n1, n2, sure) = (problem.a.len(), problem.b.len(), bounds.min_len().max(known));
    let hoped = n1.saturating_sub(guess).min(bounds.upper);
    if hoped > sure && plain::cost(n1, n2, hoped) < plain::cost(n1, n2, sure) / GUESS_SAVING { hoped } else { sure }
}

fn pass_cost<T>(problem: Problem<T>, min_len: usize, most: usize) -> u64 {
    let (n1, n2) = (problem.a.len(), problem.b.len());
    penalised::cost(n2, n1, min_len, Weights::plain(most, n1))
}

/// A forecast of the steps that the later stages will take, if the plain LCS has `plain` symbols.
fn cost_after_plain<T: Symbol>(problem: Problem<T>, bounds: Bounds, plain: usize) -> u64 {
    let blocks = problem.blocks_at_most(plain);
    let passes = match problem.f {
        f if f >= blocks => 0,
        // The `Fewest` stage will probably settle it.
        f if f >= blocks / SYMBOLS_PER_BLOCK || bounds.lower > plain - plain / NEARLY_PLAIN => 1,
        _ => 1 + SEARCH_PASSES + MIX_PASSES,
    };
    pass_cost(problem, plain, blocks).saturating_mul(passes)
}

impl<T: Symbol> Method<T> for PenaltySearch {
    fn name(&self) -> &'static str {
        "penalty"
    }

    fn bid(&self, problem: Problem<T>, context: BidContext) -> Option<u64> {
        let (n1, n2, bounds) = (problem.a.len(), problem.b.len(), context.bounds);
        // The steps of the next turn, the steps to finish if the guessed band is wide enough, and those if it is not.
        let (next, lucky, unlucky) = match *self {
            Self::Plain { guess, known } => {
                let (min_len, sure) = (band_for(problem, bounds, guess, known), bounds.min_len().max(known));
                let to_end = |min_len: usize| {
                    // The plain LCS is often below a cutoff of more than half of `a`, and then nothing follows it.
                    // Otherwise the forecast assumes that the plain LCS has at least half of `a`.
                    let after = if min_len > n1 / 2 && min_len == problem.cutoff {
                        0
                    } else {
                        cost_after_plain(problem, bounds, min_len.max(n1 / 2))
                    };
                    plain::cost(n1, n2, min_len).saturating_add(after)
                };
                (plain::cost(n1, n2, min_len), to_end(min_len), to_end(sure))
            }
            Self::Fewest { plain } => {
                let rest = cost_after_plain(problem, bounds, plain);
                (pass_cost(problem, plain, problem.blocks_at_most(plain)), rest, rest)
            }
            Self::Search(bracket) => {
                let pass = pass_cost(problem, bounds.min_len(), bracket.most);
                let rest = pass.saturating_mul(1 + MIX_PASSES);
                (pass, rest, rest)
            }
            Self::Mix(bracket, _) => {
                let rest = pass_cost(problem, bounds.min_len(), bracket.most).saturating_mul(MIX_PASSES);
                (rest, rest, rest)
            }
            Self::Failed => return None,
        };
        let bid = match self {
            // These stages are cheap and may settle the call, so they bid at most the odds on their own cost.
            Self::Plain { .. } | Self::Fewest { .. } => {
                context.spent.saturating_add(lucky.min(risk_adjusted(next, PLAIN_ODDS)))
            }
            // A search that has come this far seldom fails.
            _ => reliable(lucky),
        };
        // If the blocks will be traced in the same turn, the budget must have room for that too.
        let is_traced = problem.with_blocks && !problem.is_short && matches!(self, Self::Plain { .. });
        context.allows(if is_traced { next.saturating_mul(TRACED_COST_RATIO) } else { next }, unlucky).then_some(bid)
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
                let min_len = band_for(problem, *bounds, guess, known);
                let plain = plain::length(a, b, min_len, budget)?;
                bounds.limit(plain.max(min_len.saturating_sub(1)));
                bounds.knows_plain |= plain >= min_len;
                if plain < min_len {
                    *self = Self::Plain { guess: GUESS_GROWTH * (a.len() - min_len).max(guess), known: plain };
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
            Self::Mix(bracket, penalty) => {
                let (next, solution) = bracket.mix(problem, penalty, bounds, budget)?;
                *self = next;
                return Ok(solution);
            }
            Self::Failed => unreachable!("it does not bid"),
        }
        Ok(None)
    }
}

/// A length that the `f` longest blocks of `solution` are sure to reach, since their mean is at least that of all its
/// blocks.
fn longest_blocks_of(solution: Tally, f: usize) -> usize {
    if solution.blocks <= f {
        solution.len
    } else {
        (solution.len as u128 * f as u128 / solution.blocks as u128) as usize
    }
}

/// The answer when it is the plain LCS, which has `len` symbols and needs at most `most` blocks.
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
    /// Runs one pass under the penalty at which `few` and `many` have the same net, or under a whole number near it.
    /// The point that it finds replaces the one on the same side of `f`.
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
            penalised::best(a, b, bounds.min_len(), Weights::new(penalty, Tie::Fewest, self.most, a.len()), budget)?;
        bounds.limit(penalty.bound(best, f));
        bounds.found(longest_blocks_of(best, f));
        // If the two have the same net and no solution has a higher one, the line between them is an edge of the hull.
        let nothing_between = penalty.net(best) <= penalty.net(self.few);
        *(if best.blocks > f { &mut self.many } else { &mut self.few }) = best;
        if let Some((low, high)) = &mut self.whole {
            *(if best.blocks > f { low } else { high }) = penalty.symbols;
        }
        Ok(match self.whole {
            _ if best.blocks == f => PenaltySearch::Mix(self, penalty),
            Some((low, high)) if high == low + 1 => PenaltySearch::Mix(self, Penalty::whole(high)),
            None if nothing_between => PenaltySearch::Mix(self, penalty),
            _ => PenaltySearch::Search(self),
        })
    }

    /// Of the solutions that are best under `penalty`, recovers one with the fewest blocks and one with the most, and
    /// mixes them. Returns the next stage, and the mixture if it is proved to be the answer.
    fn mix<T: Symbol>(
        self,
        Problem { a, b, f, .. }: Problem<T>,
        penalty: Penalty,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<(PenaltySearch, Option<Solution>), Error> {
        // The band must hold `few`, which may be shorter than the best solution known.
        let min_len = bounds.min_len().min(self.few.len);
        let solution = |tie, budget: &mut Budget| {
            penalised::blocks(a, b, min_len, Weights::new(penalty, tie, self.most, a.len()), budget)
        };
        let many = if self.few.blocks < f { solution(Tie::Most, budget)? } else { Vec::new() };
        if self.few.blocks < f && many.len() < f && self.whole.is_some() {
            // Even the most blocks under this penalty are too few, so the slope at `f` lies between two whole numbers.
            return Ok((PenaltySearch::Search(Self { few: Tally::of(&many), whole: None, ..self }), None));
        }
        let few = solution(Tie::Fewest, budget)?;
        let best = Tally::of(&few);
        let blocks = mix::towards(f, &few, &many, budget)?;
        let len = Tally::of(&blocks).len;
        bounds.limit(penalty.bound(best, f));
        bounds.found(len);
        // The upper bound rules out a longer solution. The penalty's bound rules out an equally long one in fewer
        // blocks.
        let proved = len == bounds.upper && penalty.bound(best, blocks.len().saturating_sub(1)) < len;
        Ok((PenaltySearch::Failed, proved.then_some(Solution { len, blocks })))
    }
}
