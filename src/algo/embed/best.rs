//! The best embedding: the fewest segments, then the shortest window, then the leftmost.

use std::ops::Range;

use super::{Goal, Query, WindowSearch, choose, greedy};
use crate::algo::{Block, Budget, Error, Symbol, memory};

/// The segments of the best embedding of `pat` in `text`, or `None` if it needs more than `f`.
///
/// The best has the fewest segments, then the shortest window, then the leftmost. In each [`Block`], `a` is the place
/// in the text and `b` the place in the pattern. An empty pattern has no blocks.
pub fn segments<T: Symbol>(text: &[T], pat: &[T], f: usize, budget: &mut Budget) -> Result<Option<Vec<Block>>, Error> {
    if f == 0 || pat.is_empty() {
        return Ok((f > 0).then(Vec::new));
    }
    let Some(greedy) = greedy::embed(text, pat, budget)? else { return Ok(None) };
    let query = Query { text, pat, f: f.min(greedy.segments), goal: Goal::Fewest };
    let Some(first) = choose::solve(query, budget)? else { return Ok(None) };
    let (m, f) = (pat.len(), first.segments);
    if f == 1 {
        return memory::filled(1, Block { a: first.end - m, b: 0, len: m }, budget).map(Some);
    }
    let by_windows = |budget: &mut Budget| {
        let mut search = WindowSearch::default();
        let window = search.ending_at(first.end, text, pat, f, budget)?;
        // Each gap holds a symbol at least.
        search.shortest(window, m + f - 1, (text, pat, f), budget)
    };
    let table_cost = (m as u64).saturating_mul((text.len() - m + 1) as u64);
    let window = choose::race(table_cost, by_windows, |budget| tightest_by_table(text, pat, budget), budget)?;
    let mut blocks = choose::blocks(&text[window.clone()], pat, f, budget)?;
    blocks.iter_mut().for_each(|block| block.a += window.start);
    Ok(Some(blocks))
}

/// The best embedding's window by the `O(mn)` table, for periodic text where the windows overlap too much to list.
///
/// A cell holds the segments in its high half and the complement of the start in its low half, so the least is best.
pub(in crate::algo) fn tightest_by_table<T: Symbol>(
    text: &[T],
    pat: &[T],
    budget: &mut Budget,
) -> Result<Range<usize>, Error> {
    const SEGMENT: u64 = 1 << 32;
    const NONE: u64 = u64::MAX - SEGMENT;
    let (n, m) = (text.len(), pat.len());
    memory::require(if n < 1 << 31 { 16 * m } else { usize::MAX })?;
    // For each prefix of the pattern: the best that ends anywhere so far, and the best that ends just here.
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
    Ok(best.2..best.2 + best.1)
}
