//! Furthest reach, the recurrence that embedding and LCS share.
//!
//! Let `W[h][d1][d2]` be the longest solution of at most `h` blocks that skips at most `d1` symbols of `a` and `d2`
//! of `b`. With `s = W[h-1][d1][d2]`,
//!
//! ```text
//! W[h][d1][d2] = max(W[h][d1-1][d2], W[h][d1][d2-1], s + lcp(a[s+d1..], b[s+d2..]))
//! ```
//!
//! Along `d2` a row never falls, so only its corners are stored, and the next one is found by a substring search.

mod corner;
mod prefix_index;
mod trace;

use fearless_simd::{Simd, dispatch};

use super::{Block, Budget, Error, Symbol, simd};
pub(super) use corner::{Corner, Corners, GROUND};
pub(super) use prefix_index::PrefixIndex;
pub(super) use trace::Trace;

/// Steps to begin and end a row, and for each corner that it inherits from its two neighbours.
const ROW_STEPS: u64 = 20;
const MERGE_STEPS: u64 = 6;

/// What the rows of one `d1` have in common.
pub(super) struct Diagonal<'a, T> {
    pub a: &'a [T],
    pub b: &'a [T],
    /// `d1`.
    pub skipped: usize,
    /// The largest `d2` of interest.
    pub max_skip: usize,
}

impl<T: Symbol> Diagonal<'_, T> {
    /// Fills `row` with `W[h][d1]`, from `fewer`, which is `W[h-1][d1]`, and `earlier`, which is `W[h][d1-1]`.
    ///
    /// The row ends at the first corner that uses up `a`.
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

    /// [`climb`](Self::climb). With an index of the two strings it takes `O(n2)` time however repetitive they are.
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
        let mut base = fewer[0];
        // The newest corner. It is stored only once `skip` has moved past it, as a better one may replace it.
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
