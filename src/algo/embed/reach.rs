//! Long texts, by furthest reach: one sweep of the text for each segment. It is the staircase's row `d1 = 0`.

use super::{Found, Goal, Query};
use crate::algo::staircase::{Corner, Corners, Diagonal, GROUND, Trace};
use crate::algo::{Block, Budget, Error, Symbol, memory};

/// The sweeps made so far. Stopped by its budget, it can be resumed.
pub(in crate::algo) struct Sweeps<'a, T> {
    query: Query<'a, T>,
    row: Corners,
    spare: Corners,
    trace: Trace,
    segments: usize,
    /// The best embedding so far, as its last step and its segments.
    best: Option<(Corner, usize)>,
    finished: bool,
}

impl<'a, T: Symbol> Sweeps<'a, T> {
    pub fn new(query: Query<'a, T>, with_blocks: bool) -> Self {
        let trace = Trace::new(with_blocks);
        Self { query, row: Corners::new(), spare: Corners::new(), trace, segments: 0, best: None, finished: false }
    }

    /// Sweeps until the query is answered or `segments` sweeps are done.
    pub fn run_to(&mut self, segments: usize, budget: &mut Budget) -> Result<(), Error> {
        let Query { text, pat, f, goal } = self.query;
        while !self.finished && self.segments < segments {
            // Once an embedding is known, only one that ends earlier matters.
            let max_skip = self.best.map_or(text.len() - pat.len(), |(step, _)| step.skip - 1);
            let fewer = if self.segments == 0 { &GROUND[..] } else { &self.row };
            memory::require(4 * size_of_val(fewer))?;
            let diagonal = Diagonal { a: pat, b: text, skipped: 0, max_skip };
            diagonal.climb(fewer, &[], &mut self.spare, &mut self.trace, budget)?;
            std::mem::swap(&mut self.row, &mut self.spare);
            self.segments += 1;
            self.finished = self.segments == f || !self.row.iter().any(|step| step.fresh);
            match self.row.last() {
                Some(&last) if last.reach == pat.len() => {
                    self.best = Some((last, self.segments));
                    self.finished |= goal == Goal::Fewest || last.skip == 0;
                }
                _ => self.trace.prune(std::slice::from_mut(&mut self.row), budget)?,
            }
        }
        Ok(())
    }

    /// Sweeps until the query is answered.
    pub fn run(&mut self, budget: &mut Budget) -> Result<Option<Found>, Error> {
        self.run_to(usize::MAX, budget)?;
        Ok(self.best.map(|(step, segments)| Found { segments, end: step.skip + step.reach }))
    }
}

/// The segments of an embedding with the fewest, given that one exists with `f`.
pub(in crate::algo) fn blocks<T: Symbol>(
    text: &[T],
    pat: &[T],
    f: usize,
    budget: &mut Budget,
) -> Result<Vec<Block>, Error> {
    let mut sweeps = Sweeps::new(Query { text, pat, f, goal: Goal::Fewest }, true);
    sweeps.run(budget)?;
    let mut blocks = sweeps.trace.blocks(sweeps.best.expect("the caller knows of an embedding").0)?;
    blocks.iter_mut().for_each(|block| *block = block.swapped());
    Ok(blocks)
}
