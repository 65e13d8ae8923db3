//! Spliced alignment: the best placement of a transcript in a genome, under the scores in [`prices`].
//!
//! The full table has a row for each base of the transcript and a column for each base of the genome, which is too slow
//! for a long genome. So the search sets a *target* score, and uses upper bounds to rule out the cells that no
//! placement with that score passes through. It computes the [`exact`] table on the remaining cells, and lowers the
//! target if that finds nothing. docs/algorithms/exons.md explains why the result is exact.
//!
//! # Terms used in this folder
//!
//! - A base is stored as the set of the bases that it stands for, with A = 1, C = 2, G = 4 and T = 8.
//! - A *placement* lays a part of the transcript on the genome as exons, with introns between them.
//! - An *indel* is a run of bases within an exon that the transcript has and the genome lacks (*extra* bases), or the
//!   reverse (*missing* bases).
//! - A *ceiling* is an upper bound on what a placement can still earn after some row.
//! - A *panel* is 512 consecutive columns of the table, in all its rows.
//! - The *relaxed table* is a simpler table whose cells are never below those of the exact one, and a *sweep* computes
//!   it panel by panel.

mod corridor;
mod exact;
mod introns;
mod panel;
mod placement;
mod prices;
mod seeds;
mod sweep;
#[cfg(test)]
mod tests;
mod transcript;

use corridor::Grid;
pub(crate) use placement::Placement;
pub(crate) use prices::LONGEST_INTRON;
use prices::{END_BONUS, MIN_SCORE};
use seeds::Seeds;

use super::{Budget, Error, memory};

/// The scratch memory for each base of the transcript: one row of a sweep with a few open introns, and the lists of
/// rows.
const BYTES_PER_BASE: usize = 256;

/// The first target lies below the ceiling from the seeds by `FIRST_SHORTFALL`, which pays for a few introns and
/// errors, plus the ceiling divided by `FIRST_SHORTFALL_SHARE`, since a longer transcript has more of both.
const FIRST_SHORTFALL: i32 = 48;
const FIRST_SHORTFALL_SHARE: i32 = 64;

/// If no placement reaches a target, the shortfall is multiplied by this, so that the failed sweeps cost less than the
/// last one.
const SHORTFALL_GROWTH: i32 = 3;

/// Once the shortfall exceeds the ceiling divided by this, a sweep costs nearly as much as one for the lowest target,
/// so that one is made instead.
const LAST_SHORTFALL_SHARE: i32 = 3;

/// The exact table first aims this far below the survey's upper bound, which is a point or two too high at each intron.
const FIRST_MARGIN: i32 = 4;

/// After a cheap round that finds nothing, the margin grows by itself divided by this. It grows slowly because each
/// point too many lets chance matches into the corridor.
const MARGIN_GROWTH_SHARE: i32 = 4;

/// A round that costs this many surveys has probably met a repeat, where the upper bound is far too high. The margin is
/// then doubled, so that there are few such rounds.
const CHEAP_ROUND_SURVEYS: u64 = 4;

/// The placement with the highest score, if any scores at least [`MIN_SCORE`].
pub(crate) fn place(
    genome: &[u8],
    transcript: &[u8],
    longest_intron: usize,
    budget: &mut Budget,
) -> Result<Option<Placement>, Error> {
    // Columns are stored in 32 bits, which is enough for the longest value that SQLite can hold.
    if genome.len() > i32::MAX as usize {
        return Err(Error::MemoryLimit);
    }
    memory::require(transcript.len().saturating_mul(BYTES_PER_BASE))?;
    let body = transcript::body(transcript, budget)?;
    let strands = transcript::strands(&transcript[body.clone()], budget)?;
    let grids = strands.each_ref().map(|bases| Grid { genome, bases, longest_intron });
    let mut best = search(grids, &Seeds::find(genome, &strands, budget)?, budget)?;
    if let Some(placement) = &mut best {
        placement.restore_tails(genome, transcript, body);
        placement.read_signals(genome);
    }
    Ok(best)
}

/// Tries lower and lower targets on both strands. It starts high because a sweep for a high target visits few rows.
fn search(grids: [Grid; 2], seeds: &[Seeds; 2], budget: &mut Budget) -> Result<Option<Placement>, Error> {
    let mut ceiling = memory::filled(grids[0].bases.len() + 1, 0, budget)?;
    let mut most = [0; 2];
    for strand in 0..2 {
        seeds[strand].fill(grids[strand].bases, 0, &mut ceiling, budget)?;
        most[strand] = END_BONUS + ceiling[0];
    }
    // The strand with the higher ceiling goes first, since its score then raises the target for the other.
    let order = if most[0] >= most[1] { [0, 1] } else { [1, 0] };
    let most = most[order[0]];
    let mut shortfall = FIRST_SHORTFALL + most / FIRST_SHORTFALL_SHARE;
    loop {
        let target = if shortfall > most / LAST_SHORTFALL_SHARE { MIN_SCORE } else { MIN_SCORE.max(most - shortfall) };
        let mut best: Option<Placement> = None;
        for strand in order {
            // The strand as given wins a tie.
            let min_score = best.as_ref().map_or(target, |best| best.score + i32::from(best.forward));
            best = best_on_strand(grids[strand], &seeds[strand], strand == 0, min_score, budget)?.or(best);
        }
        if best.is_some() || target == MIN_SCORE {
            return Ok(best);
        }
        shortfall *= SHORTFALL_GROWTH;
    }
}

/// The best placement of one strand of the transcript, if it scores at least `min_score`.
fn best_on_strand(
    grid: Grid,
    seeds: &Seeds,
    forward: bool,
    min_score: i32,
    budget: &mut Budget,
) -> Result<Option<Placement>, Error> {
    let spent_before = budget.spent();
    let (survey, mut margin) = (grid.survey(seeds, min_score, budget)?, FIRST_MARGIN);
    if survey.most < min_score {
        return Ok(None);
    }
    let survey_steps = budget.spent() - spent_before;
    loop {
        let spent_before = budget.spent();
        let (mut target, mut best) = (min_score.max(survey.most - margin), None);
        let corridor = grid.corridor(&survey, target, budget)?;
        for gene_forward in [forward, !forward] {
            if let Some((score, exons)) = exact::best(grid, &corridor, gene_forward, target, budget)? {
                debug_assert!(score <= survey.most, "the sweep gives an upper bound");
                (target, best) = (score + 1, Some(Placement { score, forward, gene_forward, exons }));
            }
        }
        if best.is_some() || target == min_score {
            return Ok(best);
        }
        let was_cheap = budget.spent() - spent_before < CHEAP_ROUND_SURVEYS * survey_steps;
        margin += if was_cheap { FIRST_MARGIN.max(margin / MARGIN_GROWTH_SHARE) } else { margin };
    }
}
