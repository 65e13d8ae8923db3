//! The shortest window, without paying for each one where windows are crowded.
//!
//! It lists the minimal windows, and passes over those that cannot beat the best so far:
//!
//! - No window is shorter than a known floor.
//! - No start is of use that lies too far before the earliest end.
//! - Where the text repeats what came before, so do its windows.
//! - A table bounds the length from every start in a stretch, at the same cost however many windows start there.

use std::ops::Range;

use fearless_simd::dispatch;

use super::bounds::{self, WindowBounds};
use super::query::Query;
use super::windows::WindowSearch;
use crate::algo::{Budget, Error, Symbol, simd};

/// The searches of the first round. Most texts need no more, and so pay for nothing but the listing.
const FIRST_ROUND: usize = 16;

/// How long the recent anchor stays: enough for the few windows that a short period holds.
const RECENT_SEARCHES: usize = 8;

/// The fewest starts that one table covers: enough to repay its setup, while a few planes still fit the first cache.
const TABLE_STARTS: usize = 4096;

/// A table also has a diagonal for each symbol that a window may skip, and the next table goes over those again. It
/// covers this many starts for each of them, so that a quarter is done twice.
const STARTS_PER_SKIPPED: usize = 3;

/// The starts on which a gap's price is tuned. Few will do, since crowded windows share most of their text.
const SAMPLE_STARTS: usize = 64;

/// A table may rule nothing out, so listing its starts must cost this many times more than it does.
const TABLE_MARGIN: u128 = 2;

/// A search for the leftmost of the shortest windows. None that starts before the listing's position beats `best`.
pub(super) struct ShortestWindow<'a, T> {
    query: Query<'a, T>,
    listing: WindowSearch,
    pub best: Range<usize>,
    /// No window is shorter.
    pub floor: usize,
    /// The steps of all the rounds so far.
    spent: u64,
    /// The steps that listing has taken, and the starts that it has passed without a table's help.
    listing_steps: u64,
    listing_starts: usize,
    bounds: WindowBounds,
    gap_price: usize,
    /// `listing_steps` when the price was last tuned.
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

    /// The longest window from `start` that would beat the best.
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

    /// Goes on for about as many steps as all the rounds before, and returns how many that was.
    pub fn run_round(&mut self, budget: &mut Budget) -> Result<u64, Error> {
        // One anchor is where the round's first search ended, so a period of any length shows once rounds are that
        // long. That is Brent's way of finding a cycle. The other is recent, to find a short period again after a
        // defect.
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

    /// Makes one search, and then passes over the windows that only repeat the ones after an anchor.
    fn search_once(&mut self, anchors: &mut [Option<usize>; 2], budget: &mut Budget) -> Result<(), Error> {
        let (text, position, began) = (self.query.text, self.listing.position(), budget.spent());
        if let Some(window) = self.listing.advance_to_short(self.query, self.longest_wanted(position), budget)? {
            self.offer(window);
        }
        let start = self.listing.position();
        for anchor in anchors {
            let earlier = *anchor.get_or_insert(start);
            if earlier == start {
                continue;
            }
            // A better window within the repeated part would have a copy `start - earlier` symbols to its left, and so
            // on, until one starts before `start`. There is none there.
            let repeated =
                dispatch!(budget.level, simd => simd::common_prefix(simd, &text[earlier..], &text[start..], budget))?;
            self.listing.skip_to((start + repeated + 1).saturating_sub(self.best.len()));
        }
        self.listing_steps += budget.spent() - began;
        self.listing_starts += self.listing.position() - position;
        Ok(())
    }

    /// Passes over the starts that the bounds rule out, with a new table if that pays. Returns whether there were any.
    fn skip_by_bounds(&mut self, budget: &mut Budget) -> Result<bool, Error> {
        let position = self.listing.position();
        let starts = TABLE_STARTS.max(STARTS_PER_SKIPPED * (self.best.len() - self.query.pat.len()));
        let table_cost = WindowBounds::cost(self.query, self.stretch_for(starts), self.gap_price);
        let listing_cost = u128::from(self.listing_steps) * starts.min(self.query.diagonals() - position) as u128;
        // A table also waits until the search has cost a good part of one, since the caller may yet raise the floor.
        let pays = listing_cost > TABLE_MARGIN * u128::from(table_cost) * self.listing_starts as u128;
        if pays && self.spent > table_cost / 4 && (!self.bounds.starts().contains(&position) || self.tune(budget)?) {
            self.tabulate(starts, budget)?;
        }
        let mut start = position;
        while self.bounds.starts().contains(&start)
            && !self.bounds.allows(start, self.longest_wanted(start) - self.query.pat.len())
        {
            budget.spend(1)?;
            start += 1;
        }
        self.listing.skip_to(start);
        Ok(start > position)
    }

    /// The text that holds every window worth having from the next `starts` places.
    fn stretch_for(&self, starts: usize) -> Range<usize> {
        let position = self.listing.position();
        position..self.query.text.len().min(position + starts - 1 + self.best.len())
    }

    /// Looks for a better price of a gap, once the listing has cost as much as that does, and each time twice as much.
    /// Returns whether the price changed.
    fn tune(&mut self, budget: &mut Budget) -> Result<bool, Error> {
        // The windows here may be longer than the best. Without room for them, no price would seem too high.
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
        // A table past the memory limit leaves the starts to the listing.
        let Some(bounds) =
            budget.within(u64::MAX, |budget| WindowBounds::new(query, stretch, starts, gap_price, budget))?
        else {
            return Ok(());
        };
        // Lengths drift, so the listing would improve on the best many times on its way to the lowest bound.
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
