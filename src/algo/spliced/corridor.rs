//! Finds the *corridor*: the rows of each panel that a placement can pass through if it reaches a target score.
//!
//! A [sweep](super::sweep) along the genome, called the *survey*, bounds what such a placement has earned by each row
//! and panel. A sweep back bounds what it can still earn from there. The corridor is where the two add up to the
//! target.

use std::ops::Range;

use super::panel::PANEL;
use super::prices::{END_BONUS, NONE};
use super::seeds::Seeds;
use super::sweep::Sweep;
use super::transcript::Base;
use crate::algo::{Budget, Error, memory};

/// The ceilings from the seeds fall as the survey moves along the genome. Computing them takes a step for each row, so
/// it is repeated only once in `rows / ROWS_PER_RENEWAL` panels, which keeps it cheaper than the panels themselves.
const ROWS_PER_RENEWAL: usize = 64;

/// Steps for the sweep back to pass one panel, even if it computes no row there.
const PANEL_VISIT_STEPS: u64 = 2;

/// Steps to undo one [`Rise`]: a read and a store.
const UNDO_STEPS: u64 = 2;

/// Steps to move one row of a panel to its position in the counting sort: two reads and two stores.
const SORT_STEPS: u64 = 4;

/// The table for one strand of the transcript, with a row for each of its `bases` and a column for each base of the
/// genome.
#[derive(Clone, Copy)]
pub(super) struct Grid<'a> {
    pub genome: &'a [u8],
    pub bases: &'a [Base],
    pub longest_intron: usize,
}

/// What the sweep along the genome found out about the placements that reach its target.
pub(super) struct Survey {
    /// An upper bound on their scores.
    pub most: i32,
    /// For each row, from the last to the first, the most that one of them has earned by that row. The sweep back uses
    /// these as its ceilings.
    earned: Vec<i32>,
    /// Every increase of `earned`, in order. The sweep back undoes those of the panels that it has passed.
    rises: Vec<Rise>,
    /// For each panel, an upper bound on the score of one that ends there.
    ending: Vec<i32>,
}

/// A record that `earned[rows_left]` was raised from the value `from` in `panel`.
struct Rise {
    panel: u32,
    rows_left: u32,
    from: i32,
}

/// One row of one panel of the corridor.
#[derive(Clone, Copy, Default)]
pub(super) struct PanelRow {
    pub row: u32,
    panel: u32,
    /// The most that a placement can still earn after a cell in this row and panel.
    pub ahead: i32,
}

impl PanelRow {
    pub fn columns(self, genome_len: usize) -> Range<usize> {
        let first = self.panel as usize * PANEL;
        first..(first + PANEL).min(genome_len + 1)
    }
}

impl Grid<'_> {
    /// Sweeps along the genome, under the ceilings from `seeds`.
    pub fn survey(self, seeds: &Seeds, target: i32, budget: &mut Budget) -> Result<Survey, Error> {
        let (last_row, panels) = (self.bases.len(), self.genome.len() / PANEL + 1);
        let mut sweep = Sweep::new((self.genome, self.bases), false, self.longest_intron, target, budget)?;
        let mut ceiling = memory::filled(last_row + 1, 0, budget)?;
        let (mut earned, mut ending) =
            (memory::filled(last_row + 1, NONE, budget)?, memory::filled(panels, NONE, budget)?);
        let (mut most, mut starting_rows, mut rises) = (NONE, 0, Vec::new());
        for (panel, ending) in ending.iter_mut().enumerate() {
            if panel % (last_row / ROWS_PER_RENEWAL + 1) == 0 {
                seeds.fill(self.bases, panel * PANEL, &mut ceiling, budget)?;
                starting_rows = sweep.starting_rows(&ceiling);
            }
            if starting_rows == 0 && sweep.carries_nothing() {
                break;
            }
            sweep.advance(panel, &ceiling, starting_rows, budget)?;
            // The list may double its capacity, and it stays in memory together with the corridor.
            memory::require((rises.len() + sweep.live.len()).saturating_mul(4 * size_of::<Rise>()))?;
            for &(row, top) in &sweep.live {
                let rows_left = last_row - row as usize;
                if top > earned[rows_left] {
                    let from = std::mem::replace(&mut earned[rows_left], top);
                    memory::push(&mut rises, Rise { panel: panel as u32, rows_left: rows_left as u32, from })?;
                }
                *ending = (*ending).max(if rows_left == 0 { top + END_BONUS } else { top });
            }
            most = most.max(*ending);
        }
        Ok(Survey { most, earned, rises, ending })
    }

    /// Sweeps back, and returns the corridor sorted by row and then by panel. `target` must be at least that of the
    /// survey.
    pub fn corridor(self, survey: &Survey, target: i32, budget: &mut Budget) -> Result<Vec<PanelRow>, Error> {
        let (last_row, reversed) = (self.bases.len(), memory::reversed(self.bases, budget)?);
        let mut sweep = Sweep::new((self.genome, &reversed), true, self.longest_intron, target, budget)?;
        let (mut earned, mut rises) = (memory::mapped(&survey.earned, |most| most, budget)?, &survey.rises[..]);
        let starting_rows = sweep.starting_rows(&earned);
        let (mut found, mut row_ends) = (Vec::new(), memory::filled(last_row + 1, 0, budget)?);
        for (panel, &ending) in survey.ending.iter().enumerate().rev() {
            budget.spend(PANEL_VISIT_STEPS)?;
            while let [earlier @ .., rise] = rises
                && rise.panel as usize > panel
            {
                budget.spend(UNDO_STEPS)?;
                (earned[rise.rows_left as usize], rises) = (rise.from, earlier);
            }
            sweep.advance(panel, &earned, if ending >= target { starting_rows } else { 0 }, budget)?;
            // The list may have doubled its capacity, and it is copied below.
            memory::require((found.len() + sweep.live.len()).saturating_mul(4 * size_of::<PanelRow>()))?;
            for &(rows_left, ahead) in &sweep.live {
                let row = last_row as u32 - rows_left;
                row_ends[row as usize] += 1;
                memory::push(&mut found, PanelRow { row, panel: panel as u32, ahead })?;
            }
        }

        for row in 1..=last_row {
            row_ends[row] += row_ends[row - 1];
        }
        let mut sorted = memory::filled(found.len(), PanelRow::default(), budget)?;
        for panel_row in found {
            budget.spend(SORT_STEPS)?;
            row_ends[panel_row.row as usize] -= 1;
            sorted[row_ends[panel_row.row as usize]] = panel_row;
        }
        Ok(sorted)
    }
}
