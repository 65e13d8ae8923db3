//! Lists the minimal windows of a text from left to right.
//!
//! From a given start, a forward search finds the earliest end of an embedding. From that end, a search on the reversed
//! strings finds the latest start. The two enclose a minimal window, and the next window starts after its start. This
//! works under any rules, because a longer text holds every embedding that a part of it does.
//!
//! Each search looks at a *stretch* of the text, and tries a longer one if that holds no embedding. So its cost depends
//! on the distance to the window, and not on the length of the text.

use std::ops::Range;

use super::choose;
use super::query::{Query, Rules};
use crate::algo::{Budget, Error, Symbol, Window, memory};

/// The shortest stretch that is searched. Setting up a search costs about as much as scanning this many symbols.
const FIRST_STRETCH: usize = 512;

/// How many times longer each stretch is than the one before. The failed searches then add a third to the cost.
const STRETCH_GROWTH: usize = 4;

/// The state of a search for minimal windows. It does not borrow the input, so a SQL cursor can store it together with
/// the text.
#[derive(Clone, Default)]
pub(crate) struct WindowSearch {
    rules: Rules,
    /// Whether each window must start after the end of the one before. Otherwise it need only start after its start.
    disjoint: bool,
    /// No window that is still to come starts before this.
    from: usize,
    /// The length of the last window, from which the first stretch of the next search is chosen.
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
            // An embedding starts and ends with its minimal window, so every other symbol of the window is in a gap.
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

    /// The first position at which a window may still start.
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

    /// Makes one search, and returns the next window if that shows it to have at most `longest` symbols. Otherwise it
    /// moves on past starts that cannot have such a window, and returns `None`.
    ///
    /// No later window ends before the next one does. So finding that end rules out every start that is more than
    /// `longest` symbols before it, however many windows start there.
    pub(super) fn advance_to_window_within<T: Symbol>(
        &mut self,
        query: Query<T>,
        longest: usize,
        budget: &mut Budget,
    ) -> Result<Option<Range<usize>>, Error> {
        // Ignoring the bound on gaps can only give an earlier end. That rules out fewer starts, and so is safe.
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

    /// The lengths of the stretches to try, which grow until they reach `whole`.
    fn stretches(&self, m: usize, whole: usize) -> impl Iterator<Item = usize> + use<> {
        // A stretch of more than half the whole is not worth a search of its own, which might have to be repeated.
        let clamp = move |stretch: usize| if stretch > whole / 2 { whole } else { stretch };
        // Neighbouring windows tend to be alike, so one and a half times the last length is usually enough.
        let first = clamp(FIRST_STRETCH.max(m.max(self.last_len).saturating_mul(3) / 2));
        std::iter::successors(Some(first), move |&last| {
            (last < whole).then(|| clamp(last.saturating_mul(STRETCH_GROWTH)))
        })
    }
}

/// The number of segments of the best embedding in `window`, if all its gaps are allowed by `rules`. `window` is a
/// plain query on a minimal window.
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
