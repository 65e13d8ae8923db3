//! Finds the shortest window without visiting every minimal window.
//!
//! In periodic text, hundreds of minimal windows can overlap, and finding each would read every symbol as many times.
//! This search lists the windows from left to right, but skips those that cannot beat the best so far, for four
//! reasons.
//!
//! - No window is shorter than the *floor*, a known lower bound. The search ends when it finds one of that length.
//! - A start that lies too far before the earliest end cannot have a shorter window.
//! - Where the text repeats earlier text, its windows repeat earlier windows. An *anchor* is an earlier position that
//!   the current one is compared with to find such a repeat.
//! - A table of [`bounds`] gives a lower bound for every start in a range, at a cost that does not depend on the number
//!   of windows.

use std::ops::Range;

use fearless_simd::dispatch;

use super::bounds::{self, WindowBounds};
use super::query::Query;
use super::windows::WindowSearch;
use crate::algo::{Budget, Error, Symbol, simd};

/// The searches in the first round, which makes no table. Most texts have fewer windows, and so never pay for one.
const FIRST_ROUND: usize = 16;

/// The recent anchor is moved after this many searches, which is enough for the few windows in one brief period.
const RECENT_SEARCHES: usize = 8;

/// The fewest starts that one table covers. This is enough to repay its setup, and a few planes still fit in the L1
/// cache.
const TABLE_STARTS: usize = 4096;

/// A table needs an extra diagonal for each symbol that a window may skip, and the next table computes those diagonals
/// again. It covers at least this many starts for each of them, so that at most a quarter of the work is repeated.
const STARTS_PER_SKIPPED: usize = 3;

/// The starts on which the price of a gap is tuned. A few are enough, since overlapping windows share most of their
/// text.
const SAMPLE_STARTS: usize = 64;

/// A table may rule nothing out, so it is made only if listing its starts would cost this many times more.
const TABLE_MARGIN: u128 = 2;

/// A table also waits until the search has spent its cost divided by this, since the caller may yet raise the floor and
/// end the search.
const TABLE_PATIENCE: u64 = 4;

/// Steps to compare the bound of one start with the best window.
const START_STEPS: u64 = 1;

/// A search for the leftmost of the shortest windows. No window that starts before the position of `listing` beats
/// `best`.
pub(super) struct ShortestWindow<'a, T> {
    query: Query<'a, T>,
    listing: WindowSearch,
    pub best: Range<usize>,
    /// A lower bound on the length of every window.
    pub floor: usize,
    /// The steps of all the rounds so far.
    spent: u64,
    /// The steps that searches have taken, and the starts that they have passed without the help of a table.
    listing_steps: u64,
    listing_starts: usize,
    bounds: WindowBounds,
    gap_price: usize,
    /// The value of `listing_steps` when `gap_price` was last tuned.
    tuned_at: u64,
}

impl<'a, T: Symbol> ShortestWindow<'a, T> {
    /// `listing` has just found `first`, its first window.
    pub fn new(query: Query<'a, T>, listing: WindowSearch, first: Range<usize>, floor: usize) -> Self {
        debug_assert!(query.pat.len() <= floor && floor <= first.len());
        let (best, bounds) = (first, WindowBounds::default());
        Self {
            query,
            listing,
            best,
            floor,
            spent: 0,
            listing_steps: 0,
            listing_starts: 0,
            bounds,
            gap_price: 0,
            tuned_at: 0,
        }
    }

    /// Keeps `window` if it beats the best.
    pub fn offer(&mut self, window: Range<usize>) {
        debug_assert!(window.len() >= self.floor);
        if (window.len(), window.start) < (self.best.len(), self.best.start) {
            self.best = window;
        }
    }

    /// The greatest length at which a window from `start` would beat the best one. A tie goes to the leftmost.
    fn longest_wanted(&self, start: usize) -> usize {
        self.best.len() - usize::from(start >= self.best.start)
    }

    pub fn is_done(&self) -> bool {
        let position = self.listing.position();
        self.longest_wanted(position) < self.floor || position + self.floor > self.query.text.len()
    }

    pub fn finish(mut self, budget: &mut Budget) -> Result<Range<usize>, Error> {
        while !self.is_done() {
            self.run_round(budget)?;
        }
        Ok(self.into_best(budget))
    }

    pub fn into_best(self, budget: &mut Budget) -> Range<usize> {
        budget.answered_by = if self.bounds.starts().is_empty() { "listing" } else { "bounds" };
        self.best
    }

    /// Searches for about as many steps as all the earlier rounds took together, and returns the steps that it took.
    pub fn run_round(&mut self, budget: &mut Budget) -> Result<u64, Error> {
        // The first anchor stays where the round's first search ended. Rounds double in length, so a period of any
        // length is found in the end, as in Brent's cycle detection. The second anchor is recent, and finds a brief
        // period again after the text has deviated from it.
        let (began, mut searches, mut anchors) = (budget.spent(), 0, [None; 2]);
        let is_first = self.spent == 0;
        while !self.is_done() && (searches < FIRST_ROUND && is_first || budget.spent() - began < self.spent) {
            if is_first || !self.skip_by_bounds(budget)? {
                self.search_once(&mut anchors, budget)?;
                searches += 1;
                anchors[1].take_if(|_| searches % RECENT_SEARCHES == 0);
            }
        }
        self.spent += budget.spent() - began;
        Ok(budget.spent() - began)
    }

    /// Makes one search, and then skips the windows that only repeat those after an anchor.
    fn search_once(&mut self, anchors: &mut [Option<usize>; 2], budget: &mut Budget) -> Result<(), Error> {
        let (text, position, began) = (self.query.text, self.listing.position(), budget.spent());
        if let Some(window) =
            self.listing.advance_to_window_within(self.query, self.longest_wanted(position), budget)?
        {
            self.offer(window);
        }
        let start = self.listing.position();
        for anchor in anchors {
            let earlier = *anchor.get_or_insert(start);
            if earlier == start {
                continue;
            }
            // A better window inside the repeated text would have a copy `start - earlier` symbols to its left, and so
            // on until a copy starts before `start`. But no better window starts before `start`.
            let repeated =
                dispatch!(budget.level, simd => simd::common_prefix(simd, &text[earlier..], &text[start..], budget))?;
            self.listing.skip_to((start + repeated + 1).saturating_sub(self.best.len()));
        }
        self.listing_steps += budget.spent() - began;
        self.listing_starts += self.listing.position() - position;
        Ok(())
    }

    /// Skips the starts that the bounds rule out, after making a new table if that is worth its cost. Returns whether
    /// it skipped any.
    fn skip_by_bounds(&mut self, budget: &mut Budget) -> Result<bool, Error> {
        let position = self.listing.position();
        let starts = TABLE_STARTS.max(STARTS_PER_SKIPPED * (self.best.len() - self.query.pat.len()));
        let table_cost = WindowBounds::cost(self.query, self.stretch_for(starts), self.gap_price);
        let listing_cost = u128::from(self.listing_steps) * starts.min(self.query.diagonals() - position) as u128;
        let pays = listing_cost > TABLE_MARGIN * u128::from(table_cost) * self.listing_starts as u128;
        if pays
            && self.spent > table_cost / TABLE_PATIENCE
            && (!self.bounds.starts().contains(&position) || self.tune(budget)?)
        {
            self.tabulate(starts, budget)?;
        }
        let mut start = position;
        while self.bounds.starts().contains(&start)
            && !self.bounds.allows(start, self.longest_wanted(start) - self.query.pat.len())
        {
            budget.spend(START_STEPS)?;
            start += 1;
        }
        self.listing.skip_to(start);
        Ok(start > position)
    }

    /// The range of the text that holds every window which starts in the next `starts` positions and could beat the
    /// best.
    fn stretch_for(&self, starts: usize) -> Range<usize> {
        let position = self.listing.position();
        position..self.query.text.len().min(position + starts - 1 + self.best.len())
    }

    /// Looks for a better price for a gap, and returns whether the price changed. It does so only once the searches
    /// have cost as much as tuning does, and twice as much as when it last did.
    fn tune(&mut self, budget: &mut Budget) -> Result<bool, Error> {
        // The sample has room for windows longer than the best. Without that, no price would appear to be too high.
        let skipped = self.best.len() - self.query.pat.len();
        let sample = self.stretch_for(SAMPLE_STARTS + skipped / 2);
        let cost = WindowBounds::cost(self.query, sample.clone(), self.gap_price).saturating_mul(bounds::TUNING_TABLES);
        if self.listing_steps < cost.max(2 * self.tuned_at) {
            return Ok(false);
        }
        self.tuned_at = self.listing_steps;
        let price = budget.within(u64::MAX, |budget| bounds::best_gap_price(self.query, sample, skipped, budget))?;
        Ok(price.is_some_and(|price| std::mem::replace(&mut self.gap_price, price) != price))
    }

    fn tabulate(&mut self, starts: usize, budget: &mut Budget) -> Result<(), Error> {
        let (query, stretch, gap_price) = (self.query, self.stretch_for(starts), self.gap_price);
        // If the table would pass the memory limit, the starts are searched one by one.
        let Some(bounds) =
            budget.within(u64::MAX, |budget| WindowBounds::new(query, stretch, starts, gap_price, budget))?
        else {
            return Ok(());
        };
        // The start with the lowest bound is tried at once. Otherwise the search might improve on its best window many
        // times on the way there.
        let (_, likeliest) = bounds.lowest(budget)?;
        if bounds.allows(likeliest, self.longest_wanted(likeliest) - query.pat.len()) {
            let mut probe = self.listing.clone();
            probe.skip_to(likeliest);
            let until = query.text.len().min(likeliest + self.best.len());
            if let Some(window) = probe.next_range(query.in_stretch(0..until), budget)? {
                self.offer(window);
            }
        }
        self.bounds = bounds;
        Ok(())
    }
}
