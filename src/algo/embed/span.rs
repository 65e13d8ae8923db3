//! The length of the shortest window in which a pattern embeds with at most `f` segments.
//!
//! With no bound on `f` this is Episode Matching, Problem 5 of the paper. Theorem 2 reduces that problem to SegE, which
//! shows that SegE is as hard: see docs/algorithms.md. The search itself is in [`shortest`](super::shortest). In the
//! worst case it finds every minimal window, each by the methods that decide SegE.

use super::query::{Query, Rules};
use super::shortest::ShortestWindow;
use super::windows::WindowSearch;
use super::{best, choose};
use crate::algo::{Budget, Error, Symbol};

/// The length of the shortest window of `text` in which `pat` embeds with at most `f` segments.
pub fn span<T: Symbol>(text: &[T], pat: &[T], f: usize, budget: &mut Budget) -> Result<Option<usize>, Error> {
    Rules::PLAIN.span(text, pat, f, budget)
}

impl Rules {
    /// [`span`] under these rules.
    pub(crate) fn span<T: Symbol>(
        self,
        text: &[T],
        pat: &[T],
        f: usize,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Error> {
        // A pattern often occurs in one piece, and no window can be shorter than that.
        if self.embeds(text, pat, f.min(1), budget)? {
            return Ok(Some(pat.len()));
        }
        let Some(query) = Query::new(text, pat, f, self, budget)?.filter(|query| query.f > 1) else { return Ok(None) };
        let mut listing = WindowSearch::default();
        let Some(first) = listing.next_range(query, budget)? else { return Ok(None) };
        let mut search = ShortestWindow::new(query, listing, first, pat.len() + 1);
        // The best embedding can end the search early. Its number of segments raises the floor, and its window may be
        // that short. But finding it can cost more than listing all the windows, so each try gets only as many steps as
        // the last round took.
        let (mut fewest, mut has_best_window) = (None, false);
        while search.best.len() > search.floor && !search.is_done() {
            let steps = search.run_round(budget)?;
            if !search.is_done()
                && fewest.is_none()
                && let Some(Some(segments)) = budget.within(steps, |budget| choose::fewest_segments(query, budget))?
            {
                (fewest, search.floor) = (Some(segments), best::floor(pat.len(), segments));
            }
            if !search.is_done()
                && !has_best_window
                && let Some(f) = fewest.filter(|&segments| segments < query.f)
                && let Some(Some((window, _))) =
                    budget.within(steps, |budget| best::window(Query { f, ..query }, budget))?
            {
                search.offer(window);
                has_best_window = true;
            }
        }
        Ok(Some(search.into_best(budget).len()))
    }
}
