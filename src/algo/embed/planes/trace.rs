//! Reads from the planes the segments that the tie rule picks: each in turn as long as possible, and then as far left.
//!
//! A walk goes forwards through the pattern. It keeps every diagonal on which the current segment can lie such that the
//! rest of the pattern still fits. When none of them can take another symbol, the segment is as long as possible, and
//! the first of them is the leftmost.
//!
//! The table is filled backwards, so the walk needs its rows in the opposite order. It keeps some rows as checkpoints,
//! and fills the rows between two checkpoints again when it gets there. By then it knows which diagonals are still
//! possible, so the second filling is usually much narrower than the first.

use super::row::{Cell, Row, Scratch};
use crate::algo::embed::query::{Counts, Query};
use crate::algo::simd::Lane;
use crate::algo::{Block, Budget, Error, Symbol, memory};

/// The memory to aim at for the checkpoints at each depth of the recursion. It allows [`MOST_CHECKPOINTS`] unless the
/// rows are very wide.
const CHECKPOINT_BYTES: usize = 16 << 20;

/// The most checkpoints at each depth. With this many, a pattern that a person typed keeps every row, and a long one
/// refills only about a 64th of its diagonals. Unit tests use fewer, so that their small inputs exercise the refilling.
const MOST_CHECKPOINTS: usize = if cfg!(test) { 5 } else { 64 };

/// Steps to look up one diagonal in a row.
const LOOKUP_STEPS: u64 = 2;

pub(super) fn trace<T: Symbol, L: Lane>(query: Query<T>, budget: &mut Budget) -> Result<Vec<Block>, Error> {
    let last_row = Row::<L>::last(query, Cell::for_counts(query), budget)?;
    let mut walk = Walk {
        query,
        scratch: Scratch::new(query, budget)?,
        blocks: memory::with_capacity(query.f)?,
        segment_start: 0,
        // The embedding of a minimal window starts at the window's first symbol.
        choices: memory::filled(1, Choice { diagonal: 0, mismatches_left: query.rules.mismatches }, budget)?,
    };
    walk.through(0, last_row, 0, budget)?;
    walk.end_segment(query.pat.len());
    debug_assert_eq!(walk.blocks.len(), query.f);
    Ok(walk.blocks)
}

/// A diagonal on which the current segment can lie, and the mismatches that are left if it does.
#[derive(Clone, Copy)]
struct Choice {
    diagonal: usize,
    mismatches_left: usize,
}

struct Walk<'a, T, L> {
    query: Query<'a, T>,
    scratch: Scratch<L>,
    /// The segments that are settled.
    blocks: Vec<Block>,
    /// Where the present segment starts in the pattern.
    segment_start: usize,
    /// The choices for the current segment, from left to right. There is always at least one.
    choices: Vec<Choice>,
}

impl<T: Symbol, L: Lane> Walk<'_, T, L> {
    /// Places the symbols from `from` up to but not including `row.j`. `held` is the bytes of the callers' checkpoints.
    fn through(&mut self, from: usize, row: Row<L>, mut held: usize, budget: &mut Budget) -> Result<(), Error> {
        let leftmost = self.choices[0].diagonal;
        let allowed = Counts { segments: self.query.f - self.blocks.len(), ..self.query.allowance() };
        let (until, narrowed) = (row.j, row.narrowed(leftmost, allowed, budget)?);
        drop(row);
        let mut row = narrowed;
        let stride = (until - from).div_ceil((CHECKPOINT_BYTES / row.most_bytes()).clamp(2, MOST_CHECKPOINTS));
        // With a stride of 1, there is a checkpoint for the row of each symbol. Otherwise there is one for the row
        // after each run of `stride` symbols, from which that run is filled again.
        let (mut checkpoints, runs) = (Vec::new(), (from..until).step_by(stride));
        for start in runs.clone().rev() {
            row.advance_to(
                if stride == 1 { start } else { until.min(start + stride) },
                self.query,
                &mut self.scratch,
                budget,
            )?;
            memory::require(held + 2 * row.bytes())?;
            let checkpoint = row.narrowed(leftmost, allowed, budget)?;
            held += checkpoint.bytes();
            memory::push(&mut checkpoints, checkpoint)?;
        }
        drop(row);
        for (start, checkpoint) in runs.zip(checkpoints.into_iter().rev()) {
            held -= checkpoint.bytes();
            if stride == 1 { self.place(&checkpoint, budget)? } else { self.through(start, checkpoint, held, budget)? }
        }
        Ok(())
    }

    /// Places the symbol of `row` in the current segment if that is possible, and otherwise starts a new segment with
    /// it.
    fn place(&mut self, row: &Row<L>, budget: &mut Budget) -> Result<(), Error> {
        let (query, leftmost) = (self.query, self.choices[0]);
        // This gives the choice after it has taken the symbol, or `None` if the rest of the pattern would not fit.
        let extended = |Choice { diagonal, mismatches_left }, segments| {
            row.allows(diagonal, Counts { segments, mismatches: mismatches_left }).then(|| Choice {
                diagonal,
                mismatches_left: mismatches_left - usize::from(!query.matches(row.j, diagonal)),
            })
        };
        let (segments, mut kept) = (query.f - self.blocks.len(), 0);
        for at in 0..self.choices.len() {
            budget.spend(LOOKUP_STEPS)?;
            if let Some(choice) = extended(self.choices[at], segments) {
                self.choices[kept] = choice;
                kept += 1;
            }
        }
        if kept > 0 {
            self.choices.truncate(kept);
            return Ok(());
        }
        self.end_segment(row.j);
        self.choices.clear();
        let allowed = Counts { segments: segments - 1, mismatches: leftmost.mismatches_left };
        let last = row.last_diagonal(allowed, budget)?.expect("the rest fitted after the last symbol");
        for diagonal in leftmost.diagonal + 1..=last.min(leftmost.diagonal.saturating_add(query.rules.max_gap)) {
            budget.spend(LOOKUP_STEPS)?;
            if let Some(choice) = extended(Choice { diagonal, ..leftmost }, segments - 1) {
                // The vector may double its capacity.
                memory::require(2 * size_of_val(&self.choices[..]))?;
                memory::push(&mut self.choices, choice)?;
            }
        }
        debug_assert!(!self.choices.is_empty());
        Ok(())
    }

    fn end_segment(&mut self, end: usize) {
        let start = std::mem::replace(&mut self.segment_start, end);
        self.blocks.push(Block { a: start + self.choices[0].diagonal, b: start, len: end - start });
    }
}
