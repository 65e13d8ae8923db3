//! The best spliced placement of a transcript in a genome, under the price list in [`prices`].
//!
//! A base is the set of those it stands for: A = 1, C = 2, G = 4 and T = 8. The search sets a target score, rules out
//! by upper bounds the cells that no placement with that score passes through, and runs the exact table on the rest. If
//! that finds nothing, it lowers the target. docs/algorithms/exons.md has the argument.

mod corridor;
mod exact;
mod introns;
mod placement;
mod prices;
mod seeds;
mod sweep;
#[cfg(test)]
mod tests;
mod tile;
mod transcript;

use corridor::Grid;
pub(crate) use placement::Placement;
pub(crate) use prices::LONGEST_INTRON;
use prices::{END_BONUS, LEAST_SCORE};
use seeds::Seeds;

use super::{Budget, Error, memory};

/// Scratch bytes for each base of the transcript: a row of a sweep with a few open introns, and the lists beside it.
const BYTES_PER_BASE: usize = 256;

/// How far below the seeds' ceiling the first sweep aims: a few introns and errors, and a share of a long transcript.
const FIRST_SHORTFALL: i32 = 48;
const FIRST_SHORTFALL_SHARE: i32 = 64;
/// How far below the sweep's bound the exact table first aims: the bound is a point or two high at each intron.
const FIRST_MARGIN: i32 = 4;
/// A round of the exact table that costs more than this many sweeps has met a repeat, where the bound is far off.
const CHEAP_ROUND_SURVEYS: u64 = 4;

/// The placement with the highest score, if any has [`LEAST_SCORE`].
pub(crate) fn place(
    genome: &[u8],
    transcript: &[u8],
    longest_intron: usize,
    budget: &mut Budget,
) -> Result<Option<Placement>, Error> {
    // Columns are kept in 32 bits, which hold any value of SQLite's.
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

/// Sweeps for ever lower targets. A sweep costs more the further its target is below the ceiling.
fn search(grids: [Grid; 2], seeds: &[Seeds; 2], budget: &mut Budget) -> Result<Option<Placement>, Error> {
    let mut ceiling = memory::filled(grids[0].bases.len() + 1, 0, budget)?;
    let mut most = [0; 2];
    for strand in 0..2 {
        seeds[strand].fill(grids[strand].bases, 0, &mut ceiling, budget)?;
        most[strand] = END_BONUS + ceiling[0];
    }
    // What the likelier strand scores is a high target for the other.
    let order = if most[0] >= most[1] { [0, 1] } else { [1, 0] };
    let most = most[order[0]];
    let mut shortfall = FIRST_SHORTFALL + most / FIRST_SHORTFALL_SHARE;
    loop {
        // Past a third, a sweep costs nearly as much as the one that settles everything.
        let target = if shortfall > most / 3 { LEAST_SCORE } else { LEAST_SCORE.max(most - shortfall) };
        let mut best: Option<Placement> = None;
        for strand in order {
            // The strand as given wins a tie.
            let least = best.as_ref().map_or(target, |best| best.score + i32::from(best.forward));
            best = best_on_strand(grids[strand], &seeds[strand], strand == 0, least, budget)?.or(best);
        }
        if best.is_some() || target == LEAST_SCORE {
            return Ok(best);
        }
        shortfall *= 3;
    }
}

/// The best placement of one strand, if it scores `least`.
fn best_on_strand(
    grid: Grid,
    seeds: &Seeds,
    forward: bool,
    least: i32,
    budget: &mut Budget,
) -> Result<Option<Placement>, Error> {
    let spent_before = budget.spent();
    let (survey, mut margin) = (grid.survey(seeds, least, budget)?, FIRST_MARGIN);
    if survey.most < least {
        return Ok(None);
    }
    let survey_steps = budget.spent() - spent_before;
    loop {
        let spent_before = budget.spent();
        let (mut target, mut best) = (least.max(survey.most - margin), None);
        let corridor = grid.corridor(&survey, target, budget)?;
        for gene_forward in [forward, !forward] {
            if let Some((score, exons)) = exact::best(grid, &corridor, gene_forward, target, budget)? {
                debug_assert!(score <= survey.most, "the sweep gives an upper bound");
                (target, best) = (score + 1, Some(Placement { score, forward, gene_forward, exons }));
            }
        }
        if best.is_some() || target == least {
            return Ok(best);
        }
        // Each point too many lets chance matches into the corridor, so the margin grows slowly while rounds are cheap.
        let was_cheap = budget.spent() - spent_before < CHEAP_ROUND_SURVEYS * survey_steps;
        margin += if was_cheap { FIRST_MARGIN.max(margin / 4) } else { margin };
    }
}
