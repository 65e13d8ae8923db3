//! A sweep: one pass of the relaxed table along the genome, or back, panel by panel.
//!
//! In each panel it computes only the rows whose score, together with their ceiling, can still reach the target.

use fearless_simd::{dispatch, prelude::*};

use super::introns::{Intron, OpenIntrons};
use super::panel::{Columns, Inflow, LatestRow, PANEL};
use super::prices::{END_BONUS, INDEL_OPEN, INTRON, N, NONE};
use super::transcript::Base;
use crate::algo::{Budget, Error, memory};

/// Steps to lay out the bases of a panel and to price its junctions.
const PANEL_STEPS: u64 = 300;

/// Steps to compute one row of a panel, which is eight vectors.
const ROW_STEPS: u64 = 40;

/// Steps to initialise the [`Carry`] of one row, which takes a cache line.
const CARRY_STEPS: u64 = 4;

/// What a row passes from one panel to the next: the score of its last cell, and its open introns.
struct Carry {
    edge: i32,
    introns: OpenIntrons<()>,
}

/// Row `r` has read `r` bases of the transcript. A sweep back is given the bases reversed, and the panels from last to
/// first.
pub(super) struct Sweep<'a> {
    genome: &'a [u8],
    bases: &'a [Base],
    backward: bool,
    longest_intron: usize,
    target: i32,
    carries: Vec<Carry>,
    /// The rows whose [`Carry`] is not empty, in order.
    carrying: Vec<u32>,
    carrying_next: Vec<u32>,
    /// The number of columns that the sweep has passed.
    passed: usize,
    /// The rows of the latest panel that can reach the target, in order, each with an upper bound on its cells.
    pub live: Vec<(u32, i32)>,
}

/// The score with which a placement starts in `row`.
pub(super) fn start_score(row: usize) -> i32 {
    if row == 0 { END_BONUS } else { 0 }
}

impl<'a> Sweep<'a> {
    pub fn new(
        (genome, bases): (&'a [u8], &'a [Base]),
        backward: bool,
        longest_intron: usize,
        target: i32,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let rows = bases.len() + 1;
        let mut carries = memory::with_capacity(rows)?;
        for _ in 0..rows {
            budget.spend(CARRY_STEPS)?;
            carries.push(Carry { edge: NONE, introns: OpenIntrons::new() });
        }
        let (carrying, carrying_next) = (memory::with_capacity(rows)?, memory::with_capacity(rows)?);
        let live = memory::with_capacity(rows)?;
        Ok(Self { genome, bases, backward, longest_intron, target, carries, carrying, carrying_next, passed: 0, live })
    }

    /// The number of leading rows that includes every row in which a placement can start and still reach the target.
    pub fn starting_rows(&self, ceiling: &[i32]) -> usize {
        (0..ceiling.len()).rfind(|&row| start_score(row) + ceiling[row] >= self.target).map_or(0, |row| row + 1)
    }

    pub fn carries_nothing(&self) -> bool {
        self.carrying.is_empty()
    }

    /// Computes the next panel. `ceiling[row]` is the most that a placement can earn after `row`, here or in a later
    /// panel.
    pub fn advance(
        &mut self,
        panel: usize,
        ceiling: &[i32],
        starting_rows: usize,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        self.live.clear();
        if starting_rows > 0 || !self.carries_nothing() {
            budget.spend(PANEL_STEPS)?;
            dispatch!(budget.level, simd => self.run(simd, panel, ceiling, starting_rows, budget))?;
            std::mem::swap(&mut self.carrying, &mut self.carrying_next);
            self.carrying_next.clear();
        }
        self.passed += PANEL;
        Ok(())
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        panel: usize,
        ceiling: &[i32],
        starting_rows: usize,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let columns = Columns::new(simd, self.genome, panel, self.backward);
        let mut latest = LatestRow::empty(simd);
        let mut row = if starting_rows > 0 { 0 } else { self.carrying[0] as usize };
        let mut waiting = &self.carrying[..];
        while let Some(carry) = self.carries.get_mut(row) {
            budget.spend(ROW_STEPS)?;
            // An indel that crosses this row is charged its opening both in the score and in the ceiling, so one is
            // given back.
            let min_score = self.target - ceiling[row] - INDEL_OPEN;
            let start = start_score(row);
            let min_intron = min_score.max(start + 1);
            let intron = carry.introns.score_at(self.passed, self.longest_intron, min_intron);
            let base = self.bases.get(row.wrapping_sub(1)).copied().unwrap_or(Base { set: N, reward: 0 });
            let out = latest.advance(simd, &columns, base, Inflow { start, edge: carry.edge, intron });

            // The carried cell was judged under the ceiling of the panel before, and leads diagonally into the next
            // row.
            let leads_on = out.top >= min_score || carry.edge != NONE;
            carry.edge = if out.edge >= min_score { out.edge } else { NONE };
            if out.intron - INTRON >= min_intron {
                carry.introns.push(Intron { start: self.passed + PANEL - 1, score: out.intron, before: () })?;
            }
            if out.edge >= min_score || !carry.introns.is_empty() {
                self.carrying_next.push(row as u32);
            }
            if out.top >= min_score {
                self.live.push((row as u32, out.top));
            }
            row += 1;
            if !leads_on && row >= starting_rows {
                waiting = &waiting[waiting.partition_point(|&other| (other as usize) < row)..];
                let Some(&next) = waiting.first() else { break };
                (row, latest) = (next as usize, LatestRow::empty(simd));
            }
        }
        Ok(())
    }
}
