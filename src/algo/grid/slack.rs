//! The matches that lie on a best solution under a penalty, or on one that falls short of it by little.

use super::codes::Coded;
use super::differences::FRONT;
use super::pass::{Grid, Pass, TILE, Width};
use super::penalty::Penalty;
use super::region::Region;
use crate::algo::simd::Lane;
use crate::algo::{Budget, Error, memory};

/// Steps for one beat backwards: about 60 vector instructions.
const BEAT_STEPS: u64 = 18;

/// Steps to note the end of a match, most of them a mispredicted branch.
const END_STEPS: u64 = 12;

#[derive(Clone, Copy)]
pub(in crate::algo) struct Request<'a> {
    pub region: &'a Region,
    pub penalty: Penalty,
    /// Solutions with a lower net are of no interest. Nets are times the penalty's denominator.
    pub least_net: i64,
    /// The slack is cut as far as it takes to keep to this many matches.
    pub quota: usize,
    /// If no more slack than this is called for, it is cut only to keep within `most`.
    pub uncut_slack: i64,
    /// If even the best solutions have more matches than this, there is no answer.
    pub most: usize,
    pub width: Width,
}

pub(in crate::algo) struct NearBest {
    /// No solution of interest in the region has a higher net.
    pub net: i64,
    /// Each of them within this much of `net` has all its blocks in the matches of `ends`.
    pub slack: i64,
    /// Where each match ends in `a` and in `b`, and its own slack.
    pub ends: Vec<[u32; 3]>,
}

pub(in crate::algo) fn near_best(
    coded: &Coded<u32>,
    request: Request,
    budget: &mut Budget,
) -> Result<Option<NearBest>, Error> {
    debug_assert!(request.width >= Width::for_pass(coded.alphabet, request.penalty));
    match request.width {
        Width::Bits8 => in_lanes::<u8>(coded, request, budget),
        Width::Bits16 => in_lanes::<u16>(coded, request, budget),
        Width::Bits32 => in_lanes::<u32>(coded, request, budget),
    }
}

/// Follows the slacks up from the last cell, over just the tiles in which some are within the limit.
///
/// Growing a block to the right end of its match loses nothing, so a match has its least slack in its last cell.
fn in_lanes<L: Lane>(coded: &Coded<u32>, request: Request, budget: &mut Budget) -> Result<Option<NearBest>, Error> {
    let mut pass = Pass::<L>::new(coded, request.region, request.penalty, request.least_net, budget)?;
    let (infinite, lag, stripes) = (L::truncated(L::LARGEST), L::LANES - 1, pass.grid.spans.len());
    let mut limit = L::truncated(((pass.net - request.least_net).max(0) as u64).min(L::LARGEST - 1));
    let quota = if pass.net - request.least_net <= request.uncut_slack { request.most / 2 } else { request.quota };
    let mut infinities = |len| memory::filled(len, infinite, budget);
    let padded = coded.b.len() + 2 * L::LANES + 1;
    let (mut below, mut taken, mut front) = (infinities(padded)?, infinities(padded)?, infinities(FRONT * L::LANES)?);
    let mut ends: Vec<[u32; 3]> = Vec::new();
    // The indices of the edge outside which every slack is over the limit.
    let mut live = coded.b.len() + lag..coded.b.len() + lag + 1;
    below[live.start] = L::default();
    for stripe in (0..stripes).rev() {
        let [first, last] = pass.grid.spans[stripe];
        let rightmost = (live.end - 1).min(last + lag);
        front.fill(infinite);
        front[(FRONT - 1) * L::LANES] = taken[rightmost + 1];
        // Beyond the stripe's last column the table is level, so a solution crosses that part for nothing.
        for index in rightmost + 1..live.end {
            let opening = if index > rightmost + 1 { taken[index] } else { infinite };
            below[rightmost] = below[rightmost].min(below[index]).min(opening);
            (below[index], taken[index]) = (infinite, infinite);
        }
        let mut beat = rightmost + 1;
        while beat > first && (beat > live.start.min(rightmost) || smallest(&front) <= limit) {
            let beats = pass.replay(stripe, beat - 1, rightmost, budget)?;
            let ((grid, record), known) = (pass.recorded(), ends.len());
            ends.try_reserve(TILE * Grid::<L>::HEIGHT)?;
            let edge = [&mut below[beats.start..], &mut taken[beats.start..]];
            grid.with_beats(stripe, beats.clone(), |beats| beats.backward(&mut front, edge, record, limit, &mut ends));
            for [row, col, _] in &mut ends[known..] {
                *row += (stripe * Grid::<L>::HEIGHT + 1) as u32;
                *col = (*col as usize + beats.start - lag) as u32;
            }
            budget.spend(beats.len() as u64 * BEAT_STEPS + (ends.len() - known) as u64 * END_STEPS)?;
            // Cutting early saves work, but must leave room for matches that happen to crowd near the end.
            let share = quota / 2 + quota * (stripes - stripe) / stripes;
            if ends.len() > share && limit > L::default() {
                limit = cut(&mut ends, share * 2 / 3, budget)?;
            }
            if ends.len() > request.most {
                return Ok(None);
            }
            beat = beats.start;
        }
        // Lane 0 has used these up, and the top lane has not come so far.
        below[beat..beat + lag].fill(infinite);
        taken[beat..beat + lag].fill(infinite);
        let is_live = |&index: &usize| below[index].min(taken[index]) <= limit;
        let written = beat + lag..rightmost + lag + 1;
        let found = written.clone().find(is_live).zip(written.rev().find(is_live));
        let (start, end) = found.expect("a best solution crosses every row");
        live = start..end + 1;
    }
    Ok(Some(NearBest { net: pass.net, slack: limit.into() as i64, ends }))
}

fn smallest<L: Lane>(values: &[L]) -> L {
    values.iter().fold(values[0], |least, &value| least.min(value))
}

/// Drops the ends of most slack until at most `keep` are left, or only those of none. Returns the new limit.
fn cut<L: Lane>(ends: &mut Vec<[u32; 3]>, keep: usize, budget: &mut Budget) -> Result<L, Error> {
    budget.spend(ends.len() as u64 * END_STEPS / 2)?;
    let limit = ends.select_nth_unstable_by_key(keep, |end| end[2]).1[2].saturating_sub(1);
    ends.retain(|end| end[2] <= limit);
    Ok(L::truncated(limit.into()))
}
