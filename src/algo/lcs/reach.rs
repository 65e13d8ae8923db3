//! Furthest reach, for solutions that skip little of the shorter string.
//!
//! The diagonal `d1` is the outer loop, with every `h` inside it. The first row that uses up `a` gives the answer and
//! its fewest blocks, so `n1 - l + 1` diagonals are visited, as the paper's bound promises. `d2` is limited by a guess
//! at `n1 - l`, and the search starts again with a larger guess when `d1` passes it.

use super::auction::{BidContext, Method, risk_adjusted};
use super::problem::{Bounds, Problem, Solution};
use crate::algo::staircase::{Corner, Corners, Diagonal, GROUND, PrefixIndex, Trace};
use crate::algo::{Budget, Error, Symbol, memory};

/// Symbols of `a` that the first search may skip: enough for a copy with a few typos.
const FIRST_GUESS: usize = 8;

/// The steps of the first turn: enough to read both strings once in vectors, and so to settle an exact copy.
fn first_turn(symbols: usize) -> u64 {
    400 + symbols as u64 / 16
}

/// Its forecast may be far too high, since all the differences may lie near the start. So it bids at most this many
/// times what it has spent, and at most twice while it has seen only a few diagonals, with blocks too long for chance.
const ODDS_AGAINST: u64 = 12;
const BEYOND_CHANCE: usize = 40;
const FEW_DIAGONALS: usize = 32;

/// Steps for each symbol of `b` beyond which rows are not linear: they confirm long candidates all along it. An index
/// is then built, once they have taken as long as that will. Real text stays far below, and never pays for one.
const LINEAR_STEPS: u64 = 16;

#[derive(Default)]
pub(in crate::algo) struct Reach {
    search: Option<Search>,
    /// The steps of its next turn.
    turn: u64,
    /// The rows and the steps of all its searches.
    rows: u64,
    spent: u64,
    index: Option<PrefixIndex>,
}

/// The rows under one guess.
struct Search {
    guess: usize,
    /// `d1`.
    skipped: usize,
    /// `rows[..level]` belong to this diagonal, and the rest to the last.
    rows: Vec<Corners>,
    level: usize,
    spare: Corners,
    trace: Trace,
    longest: usize,
    /// Corners stored in `rows`.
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
            level: 0,
            spare: Corners::new(),
            trace,
            longest: 0,
            stored: 0,
            spent: 0,
        }
    }

    /// The diagonals that it will take if the rest of `a` is like the part that is covered.
    fn diagonals_expected(&self, n1: usize, bounds: Bounds) -> usize {
        let visited = self.skipped as u128 + 1;
        let expected = (visited * n1 as u128 / (self.longest as u128 + visited)) as usize;
        expected.max(n1 - bounds.upper).min(n1 - bounds.floor()) + 1
    }

    /// Computes the next row.
    fn climb<T: Symbol>(
        &mut self,
        Problem { a, b, f, .. }: Problem<T>,
        bounds: &mut Bounds,
        index: Option<&PrefixIndex>,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, Error> {
        // Vectors double, and each may have grown for a longer row than it now holds.
        memory::require(4 * self.stored * size_of::<Corner>() + 2 * size_of_val(&self.rows[..]))?;
        self.trace.prune(&mut self.rows, budget)?;
        let max_skip = b.len() - bounds.floor().max(a.len() - self.guess);
        let fewer = self.level.checked_sub(1).map_or(&GROUND[..], |level| &self.rows[level]);
        let earlier = self.rows.get(self.level).map_or(&[][..], |row| row);
        let diagonal = Diagonal { a, b, skipped: self.skipped, max_skip };
        diagonal.climb_indexed([fewer, earlier], &mut self.spare, &mut self.trace, index, budget)?;
        let last = *self.spare.last().expect("a row has a corner at no skips");
        if last.reach + self.skipped == a.len() {
            return Ok(Some(Solution { len: last.reach, blocks: self.trace.blocks(last)? }));
        }
        self.longest = self.longest.max(last.reach);
        bounds.found(last.reach);
        self.stored = self.stored + self.spare.len() - earlier.len();
        // A level that adds nothing ends the diagonal: all those above it would be the same.
        let settled = self.level == self.rows.len() && !self.spare.iter().any(|corner| corner.fresh);
        if settled {
            self.stored -= self.spare.len();
        } else if self.level == self.rows.len() {
            memory::push(&mut self.rows, std::mem::take(&mut self.spare))?;
        } else {
            std::mem::swap(&mut self.rows[self.level], &mut self.spare);
        }
        self.level += 1;
        if settled || self.level == f {
            (self.skipped, self.level) = (self.skipped + 1, 0);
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
        // A first look is cheap, and near-equal strings are common.
        let Some(search) = &self.search else { return Some(0) };
        let (visited, expected) = (search.skipped + 1, search.diagonals_expected(a.len(), context.bounds));
        let growth = |from: usize, to: usize| (to as f64 / from as f64).max(1.0);
        let slack = b.len() - a.len() + 1;
        let levels = search.rows.len().max(1);
        let expected_levels = f.min(levels.saturating_mul(expected) / visited);
        let rows = growth(search.skipped * levels + search.level.max(1), expected * expected_levels);
        let forecast = (search.spent as f64 * rows * growth(slack + search.guess, slack + expected)) as u64;
        let is_promising = search.longest > BEYOND_CHANCE * visited.max(levels) && visited < FEW_DIAGONALS;
        let most = if is_promising { 2 * context.spent } else { risk_adjusted(context.spent, ODDS_AGAINST) };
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
        // Where `b` is much the longer, a larger guess adds little to the range of `d2`.
        let first_guess = FIRST_GUESS.max((n2 - n1) / 4).min(n1);
        let search = self.search.get_or_insert_with(|| Search::new(first_guess, problem.with_blocks));
        self.turn = (self.turn + self.turn / 2).max(first_turn(n1 + n2));
        let (start, mut restart) = (budget.spent(), None);
        let outcome = budget.within(self.turn, |budget| {
            while bounds.upper >= problem.least && (problem.with_blocks || bounds.lower < bounds.upper) {
                if search.skipped > search.guess {
                    let expected = search.diagonals_expected(n1, *bounds);
                    let guess = (expected + expected / 4).clamp(2 * search.guess, 8 * search.guess);
                    *search = Search::new(guess.min(n1), problem.with_blocks);
                    restart = Some(budget.spent());
                }
                match search.climb(problem, bounds, self.index.as_ref(), budget) {
                    Ok(None) => self.rows += 1,
                    // `within` would take this for the end of the turn.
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
