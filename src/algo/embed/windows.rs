//! Minimal windows: forward to the earliest end, back to the latest start, and on from just after that start.

use std::ops::Range;

use super::{Goal, Query, choose, greedy, min_segments};
use crate::algo::{Budget, Error, Symbol, Window, memory};

/// The least stretch of text worth a search of its own.
const FIRST_STRETCH: usize = 512;

/// Finds minimal windows left to right. It owns no input, so a cursor can keep it beside its own buffers.
#[derive(Default)]
pub(crate) struct WindowSearch {
    /// No window that is still to come starts before this.
    from: usize,
    /// The length of the last window, and so the scale of the next search.
    last_len: usize,
}

impl WindowSearch {
    /// The next minimal window. After `None`, it may be called again with a longer `text` that extends the last.
    pub(crate) fn next<T: Symbol>(
        &mut self,
        text: &[T],
        pat: &[T],
        f: usize,
        budget: &mut Budget,
    ) -> Result<Option<Window>, Error> {
        let Some(range) = self.next_range(text, pat, f, budget)? else { return Ok(None) };
        let segments = min_segments(&text[range.clone()], pat, budget)?.expect("the pattern embeds in its window");
        Ok(Some(Window { start: range.start, len: range.len(), segments }))
    }

    fn next_range<T: Symbol>(
        &mut self,
        text: &[T],
        pat: &[T],
        f: usize,
        budget: &mut Budget,
    ) -> Result<Option<Range<usize>>, Error> {
        if pat.is_empty() || f == 0 {
            return Ok(None);
        }
        let rest = &text[self.from..];
        for stretch in self.stretches(pat.len(), rest.len()) {
            if let Some(end) = earliest_end(&rest[..stretch], pat, f, budget)? {
                return self.ending_at(self.from + end, text, pat, f, budget).map(Some);
            }
        }
        Ok(None)
    }

    /// The next minimal window, given where it ends.
    pub(super) fn ending_at<T: Symbol>(
        &mut self,
        end: usize,
        text: &[T],
        pat: &[T],
        f: usize,
        budget: &mut Budget,
    ) -> Result<Range<usize>, Error> {
        let mut len = pat.len();
        if f > 1 && end - self.from > len {
            let pat = memory::reversed(pat, budget)?;
            for stretch in self.stretches(pat.len(), end - self.from) {
                let text = memory::reversed(&text[end - stretch..end], budget)?;
                if let Some(found) = earliest_end(&text, &pat, f, budget)? {
                    len = found;
                    break;
                }
            }
        }
        *self = Self { from: end - len + 1, last_len: len };
        Ok(end - len..end)
    }

    /// The leftmost of the shortest among `first` and the windows still to come. None is shorter than `floor`.
    pub(super) fn shortest<T: Symbol>(
        mut self,
        first: Range<usize>,
        floor: usize,
        (text, pat, f): (&[T], &[T], usize),
        budget: &mut Budget,
    ) -> Result<Range<usize>, Error> {
        let mut best = first;
        while best.len() > floor
            && let Some(window) = self.next_range(text, pat, f, budget)?
        {
            if window.len() < best.len() {
                best = window;
            }
        }
        Ok(best)
    }

    /// Growing lengths that end with `whole`, so that a search costs in proportion to the distance that it covers.
    fn stretches(&self, m: usize, whole: usize) -> impl Iterator<Item = usize> + use<> {
        let clamp = move |stretch: usize| if stretch > whole / 2 { whole } else { stretch };
        let first = clamp(FIRST_STRETCH.max(m.max(self.last_len).saturating_mul(3) / 2));
        std::iter::successors(Some(first), move |&last| (last < whole).then(|| clamp(last.saturating_mul(4))))
    }
}

fn earliest_end<T: Symbol>(text: &[T], pat: &[T], f: usize, budget: &mut Budget) -> Result<Option<usize>, Error> {
    budget.spend(50)?;
    match greedy::embed(text, pat, budget)? {
        None => Ok(None),
        Some(greedy) if greedy.segments <= f => Ok(Some(greedy.end)),
        Some(_) => Ok(choose::solve(Query { text, pat, f, goal: Goal::Earliest }, budget)?.map(|found| found.end)),
    }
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

/// The length of the shortest window of `text` in which `pat` embeds with at most `f` segments.
pub fn span<T: Symbol>(text: &[T], pat: &[T], f: usize, budget: &mut Budget) -> Result<Option<usize>, Error> {
    // A pattern that occurs whole is common, and no window is shorter.
    if super::embeds(text, pat, f.min(1), budget)? {
        return Ok(Some(pat.len()));
    }
    let mut search = WindowSearch::default();
    let Some(first) = search.next_range(text, pat, f, budget)? else { return Ok(None) };
    Ok(Some(search.shortest(first, pat.len() + 1, (text, pat, f), budget)?.len()))
}
