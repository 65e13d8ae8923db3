//! Furthest reach, the step that embedding and LCS share.
//!
//! Let `W[h][d1][d2]` be the longest solution of at most `h` blocks that skips at most `d1` symbols of `a` and `d2`
//! of `b`. With `s = W[h-1][d1][d2]`,
//!
//! ```text
//! W[h][d1][d2] = max(W[h][d1-1][d2], W[h][d1][d2-1], s + lcp(a[s+d1..], b[s+d2..]))
//! ```
//!
//! Along `d2` a row never falls, so only its steps are stored, and the next one is found by a substring search.

mod trace;

use fearless_simd::{Simd, dispatch};
use smallvec::SmallVec;

use super::{Block, Budget, Error, Symbol, simd};
pub(super) use trace::Trace;

/// From `skip` symbols of `b` skipped on, a solution of length `reach` exists.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub skip: usize,
    pub reach: usize,
    /// The solution's last block in the trace.
    node: u32,
    /// The row of one block fewer lacks this step. A step that it has was extended then, and needs no second search.
    pub fresh: bool,
}

/// A row. A pattern that a person typed seldom makes more steps than fit here, so filtering a table allocates nothing.
pub(super) type Steps = SmallVec<[Step; 8]>;

/// The row of no blocks.
pub(super) const GROUND: [Step; 1] = [Step { skip: 0, reach: 0, node: trace::ROOT, fresh: true }];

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
    /// The row ends at the first step that uses up `a`.
    pub fn climb(
        &self,
        fewer: &[Step],
        earlier: &[Step],
        row: &mut Steps,
        trace: &mut Trace,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        row.clear();
        row.try_reserve(fewer.len().max(earlier.len())).map_err(|_| Error::OutOfMemory)?;
        dispatch!(budget.level, simd => self.climb_with(simd, fewer, earlier, row, trace, budget))
    }

    #[inline(always)]
    fn climb_with<S: Simd>(
        &self,
        simd: S,
        mut fewer: &[Step],
        mut earlier: &[Step],
        row: &mut Steps,
        trace: &mut Trace,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let a = &self.a[self.skipped..];
        let mut base = fewer[0];
        // The newest step. It is stored only once `skip` has moved past it, as a better one may replace it.
        let mut top = Step { fresh: false, ..base };
        let mut skip = 0;
        budget.spend(20)?;
        while skip <= self.max_skip && top.reach < a.len() {
            budget.spend(6)?;
            if let Some(step) = take_at(&mut fewer, skip) {
                base = step;
                raise(row, &mut top, Step { fresh: false, ..step })?;
            }
            if let Some(step) = take_at(&mut earlier, skip) {
                raise(row, &mut top, Step { fresh: true, ..step })?;
            }
            let next = next_skip(fewer).min(next_skip(earlier)).min(self.max_skip + 1);
            let from = base.reach;
            while base.fresh && skip < next && top.reach < a.len() {
                let starts = from + skip..from + next;
                let Some((at, len)) = simd::find(simd, self.b, starts, &a[from..], top.reach - from + 1, budget)?
                else {
                    break;
                };
                let node = trace.add(base.node, Block { a: from + self.skipped, b: at, len })?;
                raise(row, &mut top, Step { skip: at - from, reach: from + len, node, fresh: true })?;
                skip = at - from + 1;
            }
            skip = next;
        }
        push(row, top)
    }
}

#[inline(always)]
fn push(row: &mut Steps, step: Step) -> Result<(), Error> {
    if row.len() == row.capacity() {
        row.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
    }
    row.push(step);
    Ok(())
}

#[inline(always)]
fn next_skip(steps: &[Step]) -> usize {
    steps.first().map_or(usize::MAX, |step| step.skip)
}

#[inline(always)]
fn take_at(steps: &mut &[Step], skip: usize) -> Option<Step> {
    let (&first, rest) = steps.split_first().filter(|(first, _)| first.skip == skip)?;
    *steps = rest;
    Some(first)
}

#[inline(always)]
fn raise(row: &mut Steps, top: &mut Step, step: Step) -> Result<(), Error> {
    if step.reach > top.reach {
        if step.skip > top.skip {
            push(row, *top)?;
        }
        *top = step;
    }
    Ok(())
}
