//! Where a placement that reaches a target can lie: a sweep along the genome, then one back.

use std::ops::Range;

use super::prices::{END_BONUS, NONE};
use super::seeds::Seeds;
use super::sweep::Sweep;
use super::tile::TILE;
use super::transcript::Base;
use crate::algo::{Budget, Error, memory};

/// The ceiling from the seeds is renewed after a tile for each so many rows, which keeps its cost below the tiles' own.
const ROWS_PER_RENEWAL: usize = 64;

/// One strand of the transcript on the genome.
#[derive(Clone, Copy)]
pub(super) struct Grid<'a> {
    pub genome: &'a [u8],
    pub bases: &'a [Base],
    pub longest_intron: usize,
}

/// What the forward sweep learns of the placements that reach its target.
pub(super) struct Survey {
    /// None of them scores more.
    pub most: i32,
    /// The most that one has earned by each row, the last row first: the ceiling of the sweep back.
    earned: Vec<i32>,
    /// Each rise of `earned`, in order. The sweep back undoes those of the tiles that it has left.
    rises: Vec<Rise>,
    /// The most that one scores if it ends in each tile.
    ending: Vec<i32>,
}

struct Rise {
    tile: u32,
    rows_left: u32,
    from: i32,
}

/// One row of one tile that such a placement can pass through.
#[derive(Clone, Copy, Default)]
pub(super) struct Stretch {
    pub row: u32,
    tile: u32,
    /// The most that it can earn from there on.
    pub ahead: i32,
}

impl Stretch {
    pub fn columns(self, genome_len: usize) -> Range<usize> {
        let first = self.tile as usize * TILE;
        first..(first + TILE).min(genome_len + 1)
    }
}

impl Grid<'_> {
    pub fn survey(self, seeds: &Seeds, target: i32, budget: &mut Budget) -> Result<Survey, Error> {
        let (last_row, tiles) = (self.bases.len(), self.genome.len() / TILE + 1);
        let mut sweep = Sweep::new((self.genome, self.bases), false, self.longest_intron, target, budget)?;
        let mut ceiling = memory::filled(last_row + 1, 0, budget)?;
        let (mut earned, mut ending) =
            (memory::filled(last_row + 1, NONE, budget)?, memory::filled(tiles, NONE, budget)?);
        let (mut most, mut starting_rows, mut rises) = (NONE, 0, Vec::new());
        for (tile, ending) in ending.iter_mut().enumerate() {
            if tile % (last_row / ROWS_PER_RENEWAL + 1) == 0 {
                seeds.fill(self.bases, tile * TILE, &mut ceiling, budget)?;
                starting_rows = sweep.starting_rows(&ceiling);
            }
            if starting_rows == 0 && sweep.carries_nothing() {
                break;
            }
            sweep.advance(tile, &ceiling, starting_rows, budget)?;
            // The list may double, and is kept beside the corridor.
            memory::require((rises.len() + sweep.live.len()).saturating_mul(4 * size_of::<Rise>()))?;
            for &(row, top) in &sweep.live {
                let rows_left = last_row - row as usize;
                if top > earned[rows_left] {
                    let from = std::mem::replace(&mut earned[rows_left], top);
                    memory::push(&mut rises, Rise { tile: tile as u32, rows_left: rows_left as u32, from })?;
                }
                *ending = (*ending).max(if rows_left == 0 { top + END_BONUS } else { top });
            }
            most = most.max(*ending);
        }
        Ok(Survey { most, earned, rises, ending })
    }

    /// The stretches, by row and then by tile. `target` is at least that of the survey.
    pub fn corridor(self, survey: &Survey, target: i32, budget: &mut Budget) -> Result<Vec<Stretch>, Error> {
        let (last_row, reversed) = (self.bases.len(), memory::reversed(self.bases, budget)?);
        let mut sweep = Sweep::new((self.genome, &reversed), true, self.longest_intron, target, budget)?;
        let (mut earned, mut rises) = (memory::mapped(&survey.earned, |most| most, budget)?, &survey.rises[..]);
        let starting_rows = sweep.starting_rows(&earned);
        let (mut found, mut row_ends) = (Vec::new(), memory::filled(last_row + 1, 0, budget)?);
        for (tile, &ending) in survey.ending.iter().enumerate().rev() {
            budget.spend(2)?;
            while let [earlier @ .., rise] = rises
                && rise.tile as usize > tile
            {
                budget.spend(2)?;
                (earned[rise.rows_left as usize], rises) = (rise.from, earlier);
            }
            sweep.advance(tile, &earned, if ending >= target { starting_rows } else { 0 }, budget)?;
            // The list may have doubled, and is copied below.
            memory::require((found.len() + sweep.live.len()).saturating_mul(4 * size_of::<Stretch>()))?;
            for &(rows_left, ahead) in &sweep.live {
                let row = last_row as u32 - rows_left;
                row_ends[row as usize] += 1;
                memory::push(&mut found, Stretch { row, tile: tile as u32, ahead })?;
            }
        }

        for row in 1..=last_row {
            row_ends[row] += row_ends[row - 1];
        }
        let mut sorted = memory::filled(found.len(), Stretch::default(), budget)?;
        for stretch in found {
            budget.spend(4)?;
            row_ends[stretch.row as usize] -= 1;
            sorted[row_ends[stretch.row as usize]] = stretch;
        }
        Ok(sorted)
    }
}
