//! The sweeps: embedding by furthest reach, with one substring search through the text for each segment.
//!
//! This is the recurrence of [`staircase`](crate::algo::staircase) with nothing of the pattern skipped. It takes about
//! `f` scans of the text, unless the text is so repetitive that long comparisons start all along it.
//!
//! A *sweep* computes one row. After `h` sweeps, the row gives for each diagonal the longest prefix of the pattern that
//! embeds in `h` segments on that diagonal and the ones before it. That length never falls along the row, so only the
//! *corners* at which it rises are stored. A corner is *fresh* if the row before lacks it.

use fearless_simd::{Simd, dispatch};

use super::query::{Found, Goal, Query};
use crate::algo::staircase::{Corner, Corners, GROUND, RowBuilder, Trace};
use crate::algo::{Block, Budget, Error, Symbol, memory, simd};

/// A sweep may need the memory of this many rows: it holds two, each in a vector that may have twice the capacity
/// needed.
const ROWS_HELD: usize = 4;

/// The most fresh corners that [`blocks`] holds at once, which take 32 MB. If there are more, it repeats some sweeps.
pub(in crate::algo) const CORNERS_KEPT: usize = 1 << 21;

/// Steps to copy a corner or to read it.
const CORNER_STEPS: u64 = 1;

/// The sweeps made so far. If the budget stops them, they can be resumed later.
pub(in crate::algo) struct Sweeps<'a, T> {
    query: Query<'a, T>,
    goal: Goal,
    row: Corners,
    spare: Corners,
    segments: usize,
    best: Option<Found>,
    finished: bool,
}

impl<'a, T: Symbol> Sweeps<'a, T> {
    pub fn new(query: Query<'a, T>, goal: Goal) -> Self {
        debug_assert!(query.is_plain());
        Self { query, goal, row: Corners::new(), spare: Corners::new(), segments: 0, best: None, finished: false }
    }

    fn corners(&self) -> &[Corner] {
        if self.segments == 0 { &GROUND } else { &self.row }
    }

    /// Sweeps until the query is answered or `segments` sweeps are done.
    pub fn run_to(&mut self, segments: usize, budget: &mut Budget) -> Result<(), Error> {
        let Query { text, pat, f, .. } = self.query;
        while !self.finished && self.segments < segments {
            // Once an embedding is known, only one that ends earlier matters.
            let max_skip = self.best.map_or(text.len(), |best| best.end - 1) - pat.len();
            let fewer = if self.segments == 0 { &GROUND[..] } else { &self.row };
            memory::require(ROWS_HELD * size_of_val(fewer))?;
            let builder = RowBuilder { a: pat, b: text, skipped: 0, max_skip };
            builder.climb(fewer, &[], &mut self.spare, &mut Trace::new(false), budget)?;
            std::mem::swap(&mut self.row, &mut self.spare);
            self.segments += 1;
            self.finished = self.segments == f || !self.row.iter().any(|corner| corner.fresh);
            if let Some(last) = self.row.last().filter(|last| last.reach == pat.len()) {
                self.best = Some(Found { segments: self.segments, end: last.skip + last.reach });
                self.finished |= self.goal == Goal::Fewest || last.skip == 0;
            }
        }
        Ok(())
    }

    /// Sweeps until the query is answered.
    pub fn run(&mut self, budget: &mut Budget) -> Result<Option<Found>, Error> {
        self.run_to(usize::MAX, budget)?;
        budget.answered_by = "sweeps";
        Ok(self.best)
    }

    fn checkpoint(&self, budget: &mut Budget) -> Result<Self, Error> {
        budget.spend(CORNER_STEPS * self.row.len() as u64)?;
        let mut row = Corners::new();
        row.try_reserve_exact(self.row.len()).map_err(|_| Error::OutOfMemory)?;
        row.extend_from_slice(&self.row);
        Ok(Self { row, spare: Corners::new(), ..*self })
    }
}

/// The pattern from `start` on can be embedded, in some given number of segments, on `diagonal` or later ones.
#[derive(Clone, Copy)]
struct Suffix {
    start: usize,
    diagonal: usize,
}

/// The segments that the tie rule picks. The text must be a minimal window, and `f` must be the fewest segments.
///
/// Sweeps over the reversed strings show which suffixes of the pattern fit in each number of segments. A walk forwards
/// then makes each segment as long as possible, and then as far left as possible, such that the rest of the pattern
/// fits in the segments that are left. Only fresh corners need to be looked at, since any other corner would give an
/// embedding with fewer than `f` segments.
///
/// The walk needs the last row first. If the rows have more than `corners_kept` corners, the earlier rows are dropped,
/// and computed again from checkpoints.
pub(in crate::algo) fn blocks<T: Symbol>(
    query: Query<T>,
    corners_kept: usize,
    budget: &mut Budget,
) -> Result<Vec<Block>, Error> {
    let (m, last_diagonal) = (query.pat.len(), query.diagonals() - 1);
    if query.f == 2 {
        // In a minimal window the first segment starts at the start and the second ends at the end. The tie rule makes
        // the first as long as possible.
        let len = dispatch!(budget.level, simd => simd::common_prefix(simd, query.text, query.pat, budget))?;
        let both = [Block { a: 0, b: 0, len }, Block { a: len + last_diagonal, b: len, len: m - len }];
        budget.answered_by = "sweeps";
        return memory::mapped(&both, |block| block, budget);
    }
    let (text, pat) = (memory::reversed(query.text, budget)?, memory::reversed(query.pat, budget)?);
    let mut walk =
        Walk { query, blocks: memory::with_capacity(query.f)?, start: 0, first_diagonal: 0, last_diagonal: 0 };
    // `suffixes` holds the fresh corners of some consecutive rows, and `row_starts` says where each row begins in it.
    let (mut suffixes, mut row_starts) = (Vec::new(), Vec::new());
    let (mut checkpoints, mut checkpoint_bytes) = (Vec::<Sweeps<T>>::new(), 0);
    let mut sweeps = Sweeps::new(Query { text: &text, pat: &pat, ..query }, Goal::Fewest);
    loop {
        let (run_start, wanted) = (sweeps.checkpoint(budget)?, query.f - walk.blocks.len() - 1);
        loop {
            budget.spend(CORNER_STEPS * sweeps.corners().len() as u64)?;
            memory::push(&mut row_starts, suffixes.len())?;
            for corner in sweeps.corners().iter().rev().filter(|corner| corner.fresh) {
                memory::push(&mut suffixes, Suffix { start: m - corner.reach, diagonal: last_diagonal - corner.skip })?;
            }
            if sweeps.segments == wanted || suffixes.len() > corners_kept {
                break;
            }
            sweeps.run_to(sweeps.segments + 1, budget)?;
            assert!(!sweeps.finished, "`f` is the fewest segments");
        }
        if sweeps.segments < wanted {
            checkpoint_bytes += size_of_val(run_start.corners());
            memory::require(checkpoint_bytes)?;
            memory::push(&mut checkpoints, run_start)?;
            suffixes.clear();
            row_starts.clear();
            sweeps.run_to(sweeps.segments + 1, budget)?;
            continue;
        }
        while let Some(row_start) = row_starts.pop() {
            dispatch!(budget.level, simd => walk.add_segment(simd, &suffixes[row_start..], budget))?;
            suffixes.truncate(row_start);
        }
        let Some(earlier) = checkpoints.pop() else { break };
        checkpoint_bytes -= size_of_val(earlier.corners());
        sweeps = earlier;
    }
    debug_assert_eq!((walk.blocks.len(), walk.start), (query.f, m));
    budget.answered_by = "sweeps";
    Ok(walk.blocks)
}

struct Walk<'a, T> {
    query: Query<'a, T>,
    blocks: Vec<Block>,
    /// Where the next segment starts in the pattern.
    start: usize,
    /// The first and last diagonal on which the next segment may lie.
    first_diagonal: usize,
    last_diagonal: usize,
}

impl<T: Symbol> Walk<'_, T> {
    /// Picks the next segment. `suffixes` are the parts of the pattern that may follow it, from left to right, which is
    /// also from longest to shortest.
    #[inline(always)]
    fn add_segment<S: Simd>(&mut self, simd: S, suffixes: &[Suffix], budget: &mut Budget) -> Result<(), Error> {
        let (start, rest) = (self.start, &self.query.pat[self.start..]);
        let (mut best, mut from) = (Block { a: 0, b: start, len: 0 }, self.first_diagonal);
        for suffix in suffixes {
            budget.spend(CORNER_STEPS)?;
            let until = suffix.diagonal.min(self.last_diagonal) + 1;
            while from < until && best.len < rest.len() {
                let min_len = (best.len + 1).max(suffix.start.saturating_sub(start));
                match simd::find(simd, self.query.text, start + from..start + until, rest, min_len, budget)? {
                    Some((a, len)) => (best, from) = (Block { a, b: start, len }, a - start + 1),
                    None => from = until,
                }
            }
        }
        debug_assert!(best.len > 0);
        self.blocks.push(best);
        (self.start, self.first_diagonal) = (start + best.len, best.a - start + 1);
        let last_that_fits = suffixes.iter().rfind(|suffix| suffix.start <= self.start);
        self.last_diagonal = last_that_fits.expect("the segment was chosen to leave one").diagonal;
        Ok(())
    }
}
