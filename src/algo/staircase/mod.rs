//! The furthest-reach recurrence of the paper's Lemma 4, which computes one row of the table of Theorem 5.
//!
//! [`lcs::reach`](super::lcs::reach) uses it for SegLCS, and [`embed::sweeps`](super::embed::sweeps) for embedding.
//!
//! `W[h][d1][d2]` is the length of the longest solution that has at most `h` blocks and, up to the end of its last
//! block, skips at most `d1` symbols of `a` and `d2` symbols of `b`. A solution that reaches further with the same
//! skips is never worse. So it is enough to add one block, as long as possible, to the longest solution with one block
//! fewer. With `s = W[h-1][d1][d2]`, and `lcp` the length of the longest common prefix,
//!
//! ```text
//! W[h][d1][d2] = max(W[h][d1-1][d2], W[h][d1][d2-1], s + lcp(a[s+d1..], b[s+d2..]))
//! ```
//!
//! A *row* is `W[h][d1]`, the values for every `d2`. It never falls as `d2` grows, so it is a staircase, and only the
//! *corners* at which it rises are stored. The third term makes a corner only where `b` contains enough of `a[s+d1..]`
//! to exceed the row's current value. So the next corner is found by a substring search, without visiting each `d2`.

mod corner;
mod prefix_index;
mod trace;

use fearless_simd::{Simd, dispatch};

use super::{Block, Budget, Error, Symbol, simd};
pub(super) use corner::{Corner, Corners, GROUND};
pub(super) use prefix_index::PrefixIndex;
pub(super) use trace::Trace;

/// Steps to start and finish a row, and steps to merge in one corner from the two rows that it depends on.
const ROW_STEPS: u64 = 20;
const MERGE_STEPS: u64 = 6;

/// Computes the rows of one `d1`.
pub(super) struct RowBuilder<'a, T> {
    pub a: &'a [T],
    pub b: &'a [T],
    /// The value of `d1`.
    pub skipped: usize,
    /// The largest `d2` that is needed.
    pub max_skip: usize,
}

impl<T: Symbol> RowBuilder<'_, T> {
    /// Fills `row` with `W[h][d1]`. `fewer` is `W[h-1][d1]`, and `earlier` is `W[h][d1-1]`, which is empty if `d1`
    /// is 0.
    ///
    /// The row ends at the first corner that reaches the end of `a`.
    pub fn climb(
        &self,
        fewer: &[Corner],
        earlier: &[Corner],
        row: &mut Corners,
        trace: &mut Trace,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        self.climb_indexed([fewer, earlier], row, trace, None, budget)
    }

    /// Like [`climb`](Self::climb). Given an index of the two strings, it takes time linear in the length of `b`
    /// however repetitive they are.
    pub fn climb_indexed(
        &self,
        [fewer, earlier]: [&[Corner]; 2],
        row: &mut Corners,
        trace: &mut Trace,
        index: Option<&PrefixIndex>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        row.clear();
        row.try_reserve(fewer.len().max(earlier.len())).map_err(|_| Error::OutOfMemory)?;
        dispatch!(budget.level, simd => self.climb_with(simd, [fewer, earlier], row, trace, index, budget))
    }

    #[inline(always)]
    fn climb_with<S: Simd>(
        &self,
        simd: S,
        [mut fewer, mut earlier]: [&[Corner]; 2],
        row: &mut Corners,
        trace: &mut Trace,
        index: Option<&PrefixIndex>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let a = &self.a[self.skipped..];
        // This is the corner of `fewer` that applies at `skip`, so its reach is the `s` of the recurrence.
        let mut base = fewer[0];
        // This is the row's latest corner. It is not stored yet, because a higher one at the same `skip` may replace
        // it.
        let mut top = Corner { fresh: false, ..base };
        let mut skip = 0;
        budget.spend(ROW_STEPS)?;
        while skip <= self.max_skip && top.reach < a.len() {
            budget.spend(MERGE_STEPS)?;
            if let Some(corner) = take_at(&mut fewer, skip) {
                base = corner;
                raise(row, &mut top, Corner { fresh: false, ..corner })?;
            }
            if let Some(corner) = take_at(&mut earlier, skip) {
                raise(row, &mut top, Corner { fresh: true, ..corner })?;
            }
            let next = next_skip(fewer).min(next_skip(earlier)).min(self.max_skip + 1);
            let from = base.reach;
            while base.fresh && skip < next && top.reach < a.len() {
                let starts = from + skip..from + next;
                let ask = index.map(|index| move |at| index.common_prefix(from + self.skipped, at));
                let (needle, ask) = ((&a[from..], top.reach - from + 1), ask.as_ref().map(|ask| ask as _));
                let Some((at, len)) = simd::find_indexed(simd, self.b, starts, needle, ask, budget)? else {
                    break;
                };
                let node = trace.add(base.node, Block { a: from + self.skipped, b: at, len })?;
                raise(row, &mut top, Corner { skip: at - from, reach: from + len, node, fresh: true })?;
                skip = at - from + 1;
            }
            skip = next;
        }
        debug_assert!(row.last().is_none_or(|last| last.skip < top.skip && last.reach < top.reach));
        push(row, top)
    }
}

#[inline(always)]
fn push(row: &mut Corners, corner: Corner) -> Result<(), Error> {
    if row.len() == row.capacity() {
        row.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
    }
    row.push(corner);
    Ok(())
}

#[inline(always)]
fn next_skip(corners: &[Corner]) -> usize {
    corners.first().map_or(usize::MAX, |corner| corner.skip)
}

#[inline(always)]
fn take_at(corners: &mut &[Corner], skip: usize) -> Option<Corner> {
    let (&first, rest) = corners.split_first().filter(|(first, _)| first.skip == skip)?;
    *corners = rest;
    Some(first)
}

/// Makes `corner` the row's latest corner if it is higher than `top`, and stores `top` unless both have the same
/// `skip`.
#[inline(always)]
fn raise(row: &mut Corners, top: &mut Corner, corner: Corner) -> Result<(), Error> {
    if corner.reach > top.reach {
        if corner.skip > top.skip {
            push(row, *top)?;
        }
        *top = corner;
    }
    Ok(())
}
