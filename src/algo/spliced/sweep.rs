//! A pass of the relaxed table along the genome, tile by tile, over only the rows that can still reach a target.

use fearless_simd::{dispatch, prelude::*};

use super::introns::{Intron, OpenIntrons};
use super::prices::{END_BONUS, GAP_OPEN, INTRON, N, NONE};
use super::tile::{Columns, Front, Inflow, TILE};
use super::transcript::Base;
use crate::algo::{Budget, Error, memory};

/// Steps to lay out the genome of a tile, and to compute one row of it.
const TILE_STEPS: u64 = 300;
const ROW_STEPS: u64 = 40;

/// What a row hands from one tile to the next.
struct Carry {
    edge: i32,
    introns: OpenIntrons<()>,
}

/// Row `r` has read `r` bases. A backward sweep is given the bases reversed, and the tiles in falling order.
pub(super) struct Sweep<'a> {
    genome: &'a [u8],
    bases: &'a [Base],
    backward: bool,
    longest_intron: usize,
    target: i32,
    carries: Vec<Carry>,
    /// The rows that carry something, in order.
    carrying: Vec<u32>,
    carrying_next: Vec<u32>,
    /// The columns passed.
    passed: usize,
    /// The rows of the last tile that can reach the target, in order, each with a score that none of its cells exceeds.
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
            budget.spend(4)?;
            carries.push(Carry { edge: NONE, introns: OpenIntrons::new() });
        }
        let (carrying, carrying_next) = (memory::with_capacity(rows)?, memory::with_capacity(rows)?);
        let live = memory::with_capacity(rows)?;
        Ok(Self { genome, bases, backward, longest_intron, target, carries, carrying, carrying_next, passed: 0, live })
    }

    /// How many of the first rows hold all in which a placement that reaches the target can start.
    pub fn starting_rows(&self, ceiling: &[i32]) -> usize {
        (0..ceiling.len()).rfind(|&row| start_score(row) + ceiling[row] >= self.target).map_or(0, |row| row + 1)
    }

    pub fn carries_nothing(&self) -> bool {
        self.carrying.is_empty()
    }

    /// Computes the next tile. `ceiling[row]` is the most that a placement can add after `row`, here or in a later tile.
    pub fn advance(
        &mut self,
        tile: usize,
        ceiling: &[i32],
        starting_rows: usize,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        self.live.clear();
        if starting_rows > 0 || !self.carries_nothing() {
            budget.spend(TILE_STEPS)?;
            dispatch!(budget.level, simd => self.run(simd, tile, ceiling, starting_rows, budget))?;
            std::mem::swap(&mut self.carrying, &mut self.carrying_next);
            self.carrying_next.clear();
        }
        self.passed += TILE;
        Ok(())
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        tile: usize,
        ceiling: &[i32],
        starting_rows: usize,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let columns = Columns::new(simd, self.genome, tile, self.backward);
        let mut front = Front::empty(simd);
        let mut row = if starting_rows > 0 { 0 } else { self.carrying[0] as usize };
        let mut waiting = &self.carrying[..];
        while let Some(carry) = self.carries.get_mut(row) {
            budget.spend(ROW_STEPS)?;
            // A gap that is cut in two would pay for its opening on both sides.
            let least = self.target - ceiling[row] - GAP_OPEN;
            let start = start_score(row);
            let least_intron = least.max(start + 1);
            let intron = carry.introns.score_at(self.passed, self.longest_intron, least_intron);
            let base = self.bases.get(row.wrapping_sub(1)).copied().unwrap_or(Base { set: N, reward: 0 });
            let out = front.advance(simd, &columns, base, Inflow { start, edge: carry.edge, intron });

            // The edge lies in the tile before, under another ceiling, and leads into the next row.
            let leads_on = out.top >= least || carry.edge != NONE;
            carry.edge = if out.edge >= least { out.edge } else { NONE };
            if out.intron - INTRON >= least_intron {
                carry.introns.push(Intron { start: self.passed + TILE - 1, score: out.intron, before: () })?;
            }
            if out.edge >= least || !carry.introns.is_empty() {
                self.carrying_next.push(row as u32);
            }
            if out.top >= least {
                self.live.push((row as u32, out.top));
            }
            row += 1;
            if !leads_on && row >= starting_rows {
                waiting = &waiting[waiting.partition_point(|&other| (other as usize) < row)..];
                let Some(&next) = waiting.first() else { break };
                (row, front) = (next as usize, Front::empty(simd));
            }
        }
        Ok(())
    }
}
