//! Minimal windows: forward to the earliest end, back to the latest start, and on from just after that start.

use std::ops::Range;

use super::choose;
use super::query::{Query, Rules};
use crate::algo::{Budget, Error, Symbol, Window, memory};

/// The least stretch of text worth a search of its own: setting one up costs about as much as scanning this.
const FIRST_STRETCH: usize = 512;

/// How many times longer each stretch is than the last. The searches that fail then add a third to the cost.
const STRETCH_GROWTH: usize = 4;

/// Finds minimal windows left to right. It owns no input, so a cursor can keep it beside its own buffers.
#[derive(Clone, Default)]
pub(crate) struct WindowSearch {
    rules: Rules,
    /// Each window starts after the end of the last, and not just after its start.
    disjoint: bool,
    /// No window that is still to come starts before this.
    from: usize,
    /// The length of the last window, and so the scale of the next search.
    last_len: usize,
}

impl WindowSearch {
    pub(crate) fn new(rules: Rules, disjoint: bool) -> Self {
        Self { rules, disjoint, ..Self::default() }
    }

    /// The next minimal window. After `None`, it may be called again with a longer `text` that extends the last.
    pub(crate) fn next<T: Symbol>(
        &mut self,
        text: &[T],
        pat: &[T],
        f: usize,
        budget: &mut Budget,
    ) -> Result<Option<Window>, Error> {
        let Some(query) = Query::new(text, pat, f, self.rules, budget)? else { return Ok(None) };
        let Some(range) = self.next_range(query, budget)? else { return Ok(None) };
        let segments = match range.len() - pat.len() {
            // An embedding fills its minimal window, so any other symbol there is in a gap.
            skipped @ (0 | 1) => skipped + 1,
            _ if query.f == 2 => 2,
            _ => {
                let window = query.in_stretch(range.clone());
                let attempt = |plain: Query<T>, budget: &mut Budget| segments_if_gaps_fit(plain, query.rules, budget);
                match choose::without_gap_bound(window, attempt, budget)?.flatten() {
                    Some(segments) => segments,
                    None => choose::fewest_segments(window, budget)?.expect("a window holds the pattern"),
                }
            }
        };
        Ok(Some(Window { start: range.start, len: range.len(), segments }))
    }

    /// The first place where a window may still start.
    pub(super) fn position(&self) -> usize {
        self.from
    }

    /// Passes over the windows that start before `start`.
    pub(super) fn skip_to(&mut self, start: usize) {
        self.from = self.from.max(start);
    }

    /// The next minimal window under the rules of `query`.
    pub(super) fn next_range<T: Symbol>(
        &mut self,
        query: Query<T>,
        budget: &mut Budget,
    ) -> Result<Option<Range<usize>>, Error> {
        let mut unbounded = self.clone();
        let attempt = |plain: Query<T>, budget: &mut Budget| {
            let Some(window) = unbounded.search(plain, budget)? else { return Ok((None, true)) };
            Ok((Some(window.clone()), segments_if_gaps_fit(plain.in_stretch(window), query.rules, budget)?.is_some()))
        };
        match choose::without_gap_bound(query, attempt, budget)? {
            Some((window, true)) => {
                *self = unbounded;
                Ok(window)
            }
            _ => self.search(query, budget),
        }
    }

    /// Moves on, and returns the next window once that is seen to have at most `longest` symbols.
    ///
    /// No window to come ends before the next one does. So one search for that end rules out every start that lies
    /// further before it than `longest`, however many windows they have.
    pub(super) fn advance_to_short<T: Symbol>(
        &mut self,
        query: Query<T>,
        longest: usize,
        budget: &mut Budget,
    ) -> Result<Option<Range<usize>>, Error> {
        // Without the bound on gaps the end can only be earlier, which rules out fewer starts.
        let relaxed = choose::without_gap_bound(query, |plain, budget| self.clone().next_end(plain, budget), budget)?;
        match relaxed.map_or_else(|| self.next_end(query, budget), Ok)? {
            None => self.skip_to(query.text.len()),
            Some(end) if end - self.from > longest => self.skip_to(end - longest),
            Some(end) if relaxed.is_none() => return self.ending_at(end, query, budget).map(Some),
            Some(_) => match self.next_range(query, budget)? {
                None => self.skip_to(query.text.len()),
                Some(window) => return Ok((window.len() <= longest).then_some(window)),
            },
        }
        Ok(None)
    }

    fn search<T: Symbol>(&mut self, query: Query<T>, budget: &mut Budget) -> Result<Option<Range<usize>>, Error> {
        self.next_end(query, budget)?.map(|end| self.ending_at(end, query, budget)).transpose()
    }

    /// Where the next minimal window ends.
    fn next_end<T: Symbol>(&mut self, query: Query<T>, budget: &mut Budget) -> Result<Option<usize>, Error> {
        let (origin, m) = (self.from, query.pat.len());
        for stretch in self.stretches(m, query.text.len().saturating_sub(origin)) {
            let (from, until) = (self.from, origin + stretch);
            if until - from >= m
                && let Some(len) = choose::earliest_end(query.in_stretch(from..until), budget)?
            {
                return Ok(Some(from + len));
            }
            // The next window ends after `until`.
            self.skip_to((until + 1).saturating_sub(query.longest_window()));
        }
        Ok(None)
    }

    /// The next minimal window, given where it ends.
    pub(super) fn ending_at<T: Symbol>(
        &mut self,
        end: usize,
        query: Query<T>,
        budget: &mut Budget,
    ) -> Result<Range<usize>, Error> {
        let (m, room) = (query.pat.len(), query.longest_window().min(end - self.from));
        debug_assert!(room >= m);
        let mut len = m;
        if room > m {
            let pat = memory::reversed(query.pat, budget)?;
            for stretch in self.stretches(m, room) {
                let text = memory::reversed(&query.text[end - stretch..end], budget)?;
                if let Some(found) = choose::earliest_end(Query { text: &text, pat: &pat, ..query }, budget)? {
                    len = found;
                    break;
                }
                debug_assert!(stretch < room, "an embedding ends here");
            }
        }
        (self.from, self.last_len) = (if self.disjoint { end } else { end - len + 1 }, len);
        Ok(end - len..end)
    }

    /// Growing lengths that end with `whole`, so that a search costs in proportion to the distance that it covers.
    fn stretches(&self, m: usize, whole: usize) -> impl Iterator<Item = usize> + use<> {
        // A stretch of more than half would only be searched again as part of the whole.
        let clamp = move |stretch: usize| if stretch > whole / 2 { whole } else { stretch };
        // Neighbouring windows tend to be alike, so half as much again as the last one will usually do.
        let first = clamp(FIRST_STRETCH.max(m.max(self.last_len).saturating_mul(3) / 2));
        std::iter::successors(Some(first), move |&last| {
            (last < whole).then(|| clamp(last.saturating_mul(STRETCH_GROWTH)))
        })
    }
}

/// The segments of the best embedding in a plain minimal `window`, if its gaps are ones that `rules` allow.
fn segments_if_gaps_fit<T: Symbol>(
    window: Query<T>,
    rules: Rules,
    budget: &mut Budget,
) -> Result<Option<usize>, Error> {
    let f = choose::fewest_segments(window, budget)?.expect("a window holds the pattern");
    Ok(rules.allow_gaps_of(&choose::blocks(Query { f, ..window }, budget)?).then_some(f))
}

/// Every minimal window of `text` for `pat` in at most `f` segments, left to right. They may overlap.
///
/// Each is found when it is asked for. An empty pattern has none, and the first error ends the iteration.
pub fn windows<'a, T: Symbol>(
    text: &'a [T],
    pat: &'a [T],
    f: usize,
    budget: &'a mut Budget,
) -> impl Iterator<Item = Result<Window, Error>> {
    let mut search = Some(WindowSearch::default());
    std::iter::from_fn(move || {
        let next = search.as_mut()?.next(text, pat, f, budget).transpose();
        if !matches!(next, Some(Ok(_))) {
            search = None;
        }
        next
    })
}
