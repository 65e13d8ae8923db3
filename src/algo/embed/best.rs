//! The best embedding, which `seg_segments` and `seg_highlight` show.
//!
//! The best embedding has the fewest segments, then the fewest mismatches, then the shortest window, and then the
//! leftmost window. Within that window the *tie rule* applies: each segment in turn is as long as possible, and then as
//! far left as possible. That leaves exactly one embedding, so the result does not depend on which methods find it.
//!
//! It is found in the same order: first the counts, then the window, and then the segments. Under the plain rules each
//! of the three takes `O(mn)` time at worst.

use std::ops::Range;

use super::query::{Counts, Goal, Query, Rules};
use super::shortest::ShortestWindow;
use super::windows::WindowSearch;
use super::{choose, greedy, row_matcher};
use crate::algo::{Block, Budget, Error, Symbol, memory};

/// The segments of the best embedding of `pat` in `text`, or `None` if it needs more than `f`.
///
/// The best has the fewest segments, then the shortest window, then the leftmost. Within that window each segment in
/// turn is as long as it can be, and then as far left. In each [`Block`], `a` is the place in the text and `b` the
/// place in the pattern. An empty pattern has no blocks.
pub fn segments<T: Symbol>(text: &[T], pat: &[T], f: usize, budget: &mut Budget) -> Result<Option<Vec<Block>>, Error> {
    Rules::PLAIN.segments(text, pat, f, budget)
}

impl Rules {
    /// [`segments`] under these rules. The fewest mismatches come after the fewest segments, and before the window.
    pub(crate) fn segments<T: Symbol>(
        self,
        text: &[T],
        pat: &[T],
        f: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Block>>, Error> {
        let Some(query) = Query::new(text, pat, f, self, budget)? else {
            return Ok((f > 0 && pat.is_empty()).then(Vec::new));
        };
        as_if_plain(query, budget)?.map_or_else(|| best(query, budget), Ok)
    }
}

fn best<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<Vec<Block>>, Error> {
    let Some((window, counts)) = window(query, budget)? else { return Ok(None) };
    if counts.segments == 1 {
        return memory::filled(1, Block { a: window.start, b: 0, len: query.pat.len() }, budget).map(Some);
    }
    let mut blocks = choose::blocks(query.limited_to(counts).in_stretch(window.clone()), budget)?;
    blocks.iter_mut().for_each(|block| block.a += window.start);
    debug_assert_eq!(blocks.last().map(|last| last.a + last.len), Some(window.end));
    Ok(Some(blocks))
}

/// The best embedding, if a quick attempt shows that the bound on gaps does not change it. The outer `None` means that
/// this was not shown, and the inner one that there is no embedding.
pub(super) fn as_if_plain<T: Symbol>(
    query: Query<T>,
    budget: &mut Budget,
) -> Result<Option<Option<Vec<Block>>>, Error> {
    let answer = choose::without_gap_bound(query, best, budget)?;
    Ok(answer.filter(|best| best.as_ref().is_none_or(|blocks| query.rules.allow_gaps_of(blocks))))
}

/// The shortest that a window can be if a pattern of `m` symbols needs `segments` in it, since each gap has a symbol.
pub(super) fn floor(m: usize, segments: usize) -> usize {
    m + segments - 1
}

/// The window and the counts of the best embedding.
pub(super) fn window<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<(Range<usize>, Counts)>, Error> {
    let Query { text, pat, f, .. } = query;
    let (counts, first_end) = if query.is_plain() && row_matcher::takes(text, pat) {
        let Some(segments) = choose::plain_segments(query, 1, budget)? else { return Ok(None) };
        let end = choose::earliest_end(Query { f: segments, ..query }, budget)?;
        (Counts { segments, mismatches: 0 }, end.expect("an embedding has that many"))
    } else if query.is_plain() {
        let Some(greedy) = greedy::embed(text, pat, budget)? else { return Ok(None) };
        let query = Query { f: f.min(greedy.segments), ..query };
        let Some(first) = choose::solve(query, Goal::Fewest, budget)? else { return Ok(None) };
        (Counts { segments: first.segments, mismatches: 0 }, first.end)
    } else {
        let Some(counts) = choose::fewest_counts(query, budget)? else { return Ok(None) };
        (counts, choose::earliest_end(query.limited_to(counts), budget)?.expect("an embedding has those counts"))
    };
    if counts.segments == 1 {
        return Ok(Some((first_end - pat.len()..first_end, counts)));
    }
    // `counts` are the fewest possible, so every embedding that this query allows has exactly those counts.
    let exact = query.limited_to(counts);
    let by_search = |budget: &mut Budget| {
        let mut listing = WindowSearch::default();
        let first = listing.ending_at(first_end, exact, budget)?;
        ShortestWindow::new(exact, listing, first, floor(pat.len(), counts.segments)).finish(budget)
    };
    let window = if query.is_plain() {
        let cells = (pat.len() as u64).saturating_mul(query.diagonals() as u64);
        choose::race(cells, by_search, |budget| window_by_table(text, pat, budget), budget)?
    } else {
        by_search(budget)?
    };
    Ok(Some((window, counts)))
}

/// The window of the best plain embedding, by a table that takes one step for each cell. It is the fallback that bounds
/// the cost when the search for the shortest window is slow.
///
/// A cell holds the number of segments in its high 32 bits and the complement of the start in its low 32 bits. The
/// smallest value therefore has the fewest segments, and then the latest start.
pub(in crate::algo) fn window_by_table<T: Symbol>(
    text: &[T],
    pat: &[T],
    budget: &mut Budget,
) -> Result<Range<usize>, Error> {
    const SEGMENT: u64 = 1 << 32;
    const NONE: u64 = u64::MAX - SEGMENT;
    let (n, m) = (text.len(), pat.len());
    // A start has to fit in the low half of a cell.
    memory::require(if n < 1 << 31 { m.saturating_mul(2 * size_of::<u64>()) } else { usize::MAX })?;
    // For each prefix of the pattern, `closed` is its best embedding that ends anywhere so far, and `open` is its best
    // embedding that ends at the current symbol.
    let (mut closed, mut open) = (memory::filled(m + 1, NONE, budget)?, memory::filled(m + 1, NONE, budget)?);
    let mut best = (u64::MAX, usize::MAX, 0);
    for (i, &symbol) in text.iter().enumerate() {
        closed[0] = u64::from(!(i as u32));
        let prefixes = (i + m + 1).saturating_sub(n).max(1)..m.min(i + 1) + 1;
        budget.spend(prefixes.len() as u64)?;
        for j in prefixes.rev() {
            open[j] = if pat[j - 1] == symbol { open[j - 1].min(closed[j - 1] + SEGMENT) } else { NONE };
            closed[j] = closed[j].min(open[j]);
        }
        if open[m] < NONE {
            let start = !(open[m] as u32) as usize;
            best = best.min((open[m] / SEGMENT, i + 1 - start, start));
        }
    }
    let (_, len, start) = best;
    budget.answered_by = "window table";
    Ok(start..start + len)
}
