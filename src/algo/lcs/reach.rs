//! Furthest reach: the paper's algorithm for SegLCS (Theorem 5), in `O(f n2 (n1 - l + 1))` time.
//!
//! `a` and `b` are the strings, `n1 <= n2` are their lengths, `f` is the most blocks allowed, and `l` is the answer.
//! The method is fast when `l` is close to `n1`, that is, when nearly all of the shorter string is shared.
//!
//! # The table
//!
//! `W[h][d1][d2]` is the length of the longest solution that has at most `h` blocks and, up to the end of its last
//! block, skips at most `d1` symbols of `a` and `d2` symbols of `b`. A *row* is `W[h][d1]`, the values for every `d2`.
//! [`staircase`](crate::algo::staircase) has the recurrence, and computes a row from `W[h-1][d1]` and `W[h][d1-1]` in
//! `O(n2)` time.
//!
//! The paper's table `L(i, s, h)` holds the same facts the other way round: it is `s` plus the smallest `d2` for which
//! `W[h][i-s][d2] >= s`. So `d1` numbers what the paper calls the diagonals of `L`.
//!
//! # The order of the rows
//!
//! The outer loop raises `d1` from 0, and the inner loop raises `h` from 1 to `f`. The search stops at the first row in
//! which `W + d1 = n1`, where a solution has accounted for all of `a`. No smaller `d1` did so, so `l = n1 - d1`. No
//! smaller `h` did so, so the solution has the fewest blocks. That makes at most `f (n1 - l + 1)` rows, of which only
//! the latest for each `h` is kept. The paper's pseudocode nests the two loops the other way, which takes more rows.
//!
//! A solution of `l` symbols skips at most `n2 - l` symbols of `b`, so a row can stop there. Since `l` is not known,
//! the search *guesses* a limit on `n1 - l`, and starts again with a larger guess if `d1` passes it.
//!
//! # Repetitive strings
//!
//! A row takes `O(n2)` time only if the common prefix of two suffixes is found in constant time. Comparing them
//! directly is faster on ordinary text, so the [`PrefixIndex`] that guarantees it is built only when the rows prove
//! slow. It is not built for a short pair, or if it does not fit in the limits on work and memory.

use super::auction::{BidContext, Method, risk_adjusted};
use super::problem::{Bounds, Problem, Solution};
use crate::algo::staircase::{Corner, Corners, GROUND, PrefixIndex, RowBuilder, Trace};
use crate::algo::{Budget, Error, Symbol, memory};

/// The first guess at `n1 - l`. It is enough for a copy with a few typos.
const FIRST_GUESS: usize = 8;

/// The first guess is at least `n2 - n1` divided by this. A row covers `n2 - n1 + guess` values of `d2`, so such a
/// guess makes it only a quarter longer.
const LENGTH_DIFFERENCE_PER_GUESS: usize = 4;

/// A new guess is the forecast of `n1 - l` plus the forecast divided by this, so that a forecast that is a little low
/// does not cause another restart.
const GUESS_MARGIN: usize = 4;

/// A new guess is at least this many times the last, so that all the abandoned searches cost no more than the final
/// one.
const MIN_GUESS_GROWTH: usize = 2;

/// A new guess is at most this many times the last, since a forecast from a few rows can be far too high.
const MAX_GUESS_GROWTH: usize = 8;

/// The first turn gets this many steps, and one more for every `FIRST_TURN_SYMBOLS_PER_STEP` symbols. That is enough to
/// compare the two strings once in vectors, and so to settle an exact copy. Each later turn is half as long again.
const FIRST_TURN_STEPS: u64 = 400;
const FIRST_TURN_SYMBOLS_PER_STEP: u64 = 16;

/// The forecast can be far too high, because all the differences may lie near the start of the strings. So the bid is
/// at most this many times the steps taken so far, which keeps giving the method a small share of the work.
const ODDS_AGAINST: u64 = 12;

/// The same limit while the strings look like near copies, which gives the method a large share of the work.
const ODDS_AGAINST_NEAR_COPY: u64 = 2;

/// The strings look like near copies while the longest solution has more than this many symbols for each block and for
/// each value of `d1`. Unrelated strings seldom share blocks so long.
const NEAR_COPY_SYMBOLS: usize = 40;

/// They stop looking so once this many values of `d1` have been tried, since the forecast then has enough to go on.
const NEAR_COPY_SKIPS: usize = 32;

/// Rows count as slow if they average more than this many steps for each symbol of `b`. That happens when `b` is so
/// repetitive that long comparisons start all along it. The index is built once slow rows have cost as much as it will.
const LINEAR_STEPS: u64 = 16;

#[derive(Default)]
pub(in crate::algo) struct Reach {
    search: Option<Search>,
    /// The steps that the latest turn was allowed.
    turn: u64,
    /// The rows computed and the steps taken, over all the guesses.
    rows: u64,
    spent: u64,
    index: Option<PrefixIndex>,
}

/// The state of the search under one guess.
struct Search {
    /// The largest `d1` that this search may reach.
    guess: usize,
    /// The current `d1`.
    skipped: usize,
    /// `rows[h - 1]` is the row for `h` blocks. `rows[..layer]` are for the current `d1`, and the rest for `d1 - 1`.
    rows: Vec<Corners>,
    /// The index in `rows` of the next row to compute, which is `h - 1`.
    layer: usize,
    /// The buffer in which the next row is built.
    spare: Corners,
    trace: Trace,
    /// The length of the longest solution in any row so far.
    longest: usize,
    /// The number of corners in all of `rows`, which decides the memory in use.
    stored: usize,
    spent: u64,
}

impl Search {
    fn new(guess: usize, with_blocks: bool) -> Self {
        let trace = Trace::new(with_blocks);
        Self {
            guess,
            skipped: 0,
            rows: Vec::new(),
            layer: 0,
            spare: Corners::new(),
            trace,
            longest: 0,
            stored: 0,
            spent: 0,
        }
    }

    /// A forecast of how many values of `d1` the search needs, which is `n1 - l + 1`. It assumes that the rest of `a`
    /// has to be skipped at the same rate as the part that the longest solution covers.
    fn skips_expected(&self, n1: usize, bounds: Bounds) -> usize {
        let visited = self.skipped as u128 + 1;
        let expected = (visited * n1 as u128 / (self.longest as u128 + visited)) as usize;
        expected.max(n1 - bounds.upper).min(n1 - bounds.min_len()) + 1
    }

    /// Computes the next row. Returns the answer if that row accounts for all of `a`.
    fn climb<T: Symbol>(
        &mut self,
        Problem { a, b, f, .. }: Problem<T>,
        bounds: &mut Bounds,
        index: Option<&PrefixIndex>,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error> {
        // A vector may have twice the capacity that it needs, and may have grown for a longer row than it now holds.
        memory::require(4 * self.stored * size_of::<Corner>() + 2 * size_of_val(&self.rows[..]))?;
        self.trace.prune(&mut self.rows, budget)?;
        let max_skip = b.len() - bounds.min_len().max(a.len() - self.guess);
        let fewer = self.layer.checked_sub(1).map_or(&GROUND[..], |layer| &self.rows[layer]);
        let earlier = self.rows.get(self.layer).map_or(&[][..], |row| row);
        let builder = RowBuilder { a, b, skipped: self.skipped, max_skip };
        builder.climb_indexed([fewer, earlier], &mut self.spare, &mut self.trace, index, budget)?;
        let last = *self.spare.last().expect("a row has a corner at no skips");
        if last.reach + self.skipped == a.len() {
            return Ok(Some(Solution { len: last.reach, blocks: self.trace.blocks(last)? }));
        }
        self.longest = self.longest.max(last.reach);
        bounds.found(last.reach);
        self.stored = self.stored + self.spare.len() - earlier.len();
        // If one more block improves nothing, no further block can, so the remaining rows of this `d1` are skipped.
        let settled = self.layer == self.rows.len() && !self.spare.iter().any(|corner| corner.fresh);
        if settled {
            self.stored -= self.spare.len();
        } else if self.layer == self.rows.len() {
            memory::push(&mut self.rows, std::mem::take(&mut self.spare))?;
        } else {
            std::mem::swap(&mut self.rows[self.layer], &mut self.spare);
        }
        self.layer += 1;
        if settled || self.layer == f {
            (self.skipped, self.layer) = (self.skipped + 1, 0);
            bounds.limit(a.len() - self.skipped);
        }
        Ok(None)
    }
}

impl<T: Symbol> Method<T> for Reach {
    fn name(&self) -> &'static str {
        "reach"
    }

    fn bid(&self, Problem { a, b, f, .. }: Problem<T>, context: BidContext) -> Option<u64> {
        // The method always asks for the first turn, which is cheap and settles strings that are nearly equal.
        let Some(search) = &self.search else { return Some(0) };
        let (visited, expected) = (search.skipped + 1, search.skips_expected(a.len(), context.bounds));
        let growth = |from: u64, to: u64| (to as f64 / from as f64).max(1.0);
        let extra_columns = b.len() - a.len() + 1;
        let layers = search.rows.len().max(1);
        let expected_layers = (f as u64).min(layers as u64 * expected as u64 / visited as u64);
        // The steps so far are scaled up by the growth in the number of rows and in the length of each.
        let rows_done = search.skipped as u64 * layers as u64 + search.layer.max(1) as u64;
        let rows = growth(rows_done, expected as u64 * expected_layers);
        let forecast = (search.spent as f64
            * rows
            * growth((extra_columns + search.guess) as u64, (extra_columns + expected) as u64))
            as u64;
        let is_near_copy = search.longest > NEAR_COPY_SYMBOLS * visited.max(layers) && visited < NEAR_COPY_SKIPS;
        let most = if is_near_copy {
            ODDS_AGAINST_NEAR_COPY * context.spent
        } else {
            risk_adjusted(context.spent, ODDS_AGAINST)
        };
        context.allows(0, forecast).then(|| forecast.clamp(context.spent, most))
    }

    fn advance(
        &mut self,
        problem: Problem<T>,
        bounds: &mut Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error> {
        let (n1, n2) = (problem.a.len(), problem.b.len());
        let linear = (self.rows + 1).saturating_mul(LINEAR_STEPS * n2 as u64);
        let is_due = |cost: u64| self.spent > linear.max(cost) && cost < budget.remaining() / 2;
        if self.index.is_none() && !problem.is_short && PrefixIndex::cost(n1 + n2).is_some_and(is_due) {
            self.index = Some(PrefixIndex::new(problem.a, problem.b, budget)?);
        }
        let first_guess = FIRST_GUESS.max((n2 - n1) / LENGTH_DIFFERENCE_PER_GUESS).min(n1);
        let search = self.search.get_or_insert_with(|| Search::new(first_guess, problem.with_blocks));
        let first_turn = FIRST_TURN_STEPS + (n1 + n2) as u64 / FIRST_TURN_SYMBOLS_PER_STEP;
        self.turn = (self.turn + self.turn / 2).max(first_turn);
        let (start, mut restart) = (budget.spent(), None);
        let outcome = budget.within(self.turn, |budget| {
            while bounds.upper >= problem.cutoff && (problem.with_blocks || bounds.lower < bounds.upper) {
                if search.skipped > search.guess {
                    let expected = search.skips_expected(n1, *bounds);
                    let guess = (expected + expected / GUESS_MARGIN)
                        .clamp(MIN_GUESS_GROWTH * search.guess, MAX_GUESS_GROWTH * search.guess);
                    *search = Search::new(guess.min(n1), problem.with_blocks);
                    restart = Some(budget.spent());
                }
                match search.climb(problem, bounds, self.index.as_ref(), budget) {
                    Ok(None) => self.rows += 1,
                    // `within` would treat this error as the end of the turn, so it is passed out as a value.
                    Err(Error::MemoryLimit) => return Ok(Err(Error::MemoryLimit)),
                    other => return other.map(Ok),
                }
            }
            Ok(Ok(None))
        })?;
        self.spent += budget.spent() - start;
        search.spent += budget.spent() - restart.unwrap_or(start);
        outcome.unwrap_or(Ok(None))
    }
}
