//! Finds the matches that lie on a solution with the best net, or with nearly the best. They are the *corridor*.
//!
//! The *slack* of a match is the amount by which the best solution that uses it falls short of the best net. After one
//! [pass](super::pass) forwards, the slacks are computed backwards from the last cell, as
//! [`differences`](super::differences) describes. Only the chunks in which some slack is within the limit are visited,
//! so this usually costs far less than the pass.
//!
//! All nets and slacks here are multiplied by the penalty's denominator.

use super::codes::Coded;
use super::differences::STATE;
use super::pass::{CHUNK, Grid, Pass, Width};
use super::penalty::Penalty;
use super::region::Region;
use crate::algo::simd::Lane;
use crate::algo::{Budget, Error, memory};

/// Steps for one wavefront of the backward kernel: about 60 vector instructions.
const WAVEFRONT_STEPS: u64 = 18;

/// Steps to store the end of a match. Most of them are a mispredicted branch.
const END_STEPS: u64 = 12;

/// Steps for each stored end when the limit on slack is lowered: a selection and a filter, both in linear time.
const CUT_STEPS: u64 = 6;

#[derive(Clone, Copy)]
pub(in crate::algo) struct Request<'a> {
    pub region: &'a Region,
    pub penalty: Penalty,
    /// Solutions with a lower net do not matter. So the slack that is wanted is the best net less this.
    pub min_net: i64,
    /// The number of matches to aim for. If there are more, the limit on slack is lowered.
    pub quota: usize,
    /// If the slack that is wanted is at most this, the quota is raised to half of `most`.
    pub uncut_slack: i64,
    /// The request fails if there are more matches than this even with no slack.
    pub most: usize,
    pub width: Width,
}

pub(in crate::algo) struct NearBest {
    /// No solution in the region that reaches `min_net` has a higher net than this.
    pub net: i64,
    /// Every such solution whose net is within this much of `net` has all its blocks inside the matches of `ends`.
    pub slack: i64,
    /// For each match, its end in `a`, its end in `b`, and its own slack.
    pub ends: Vec<[u32; 3]>,
}

/// Runs the pass and collects the corridor. `None` if it has more than `request.most` matches.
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

/// Does the work of [`near_best`] in lanes of type `L`, from the last stripe up to the first.
///
/// Extending a block to the right end of its match loses nothing, so a match has its lowest slack in its last cell. It
/// is therefore enough to collect the ends of matches.
fn in_lanes<L: Lane>(coded: &Coded<u32>, request: Request, budget: &mut Budget) -> Result<Option<NearBest>, Error> {
    let mut pass = Pass::<L>::new(coded, request.region, request.penalty, request.min_net, budget)?;
    let (infinite, lag, stripes) = (L::truncated(L::LARGEST), L::LANES - 1, pass.grid.spans.len());
    let mut limit = L::truncated(((pass.net - request.min_net).max(0) as u64).min(L::LARGEST - 1));
    let quota = if pass.net - request.min_net <= request.uncut_slack { request.most / 2 } else { request.quota };
    let mut infinities = |len| memory::filled(len, infinite, budget);
    let padded = coded.b.len() + 2 * L::LANES + 1;
    let (mut below, mut taken, mut state) = (infinities(padded)?, infinities(padded)?, infinities(STATE * L::LANES)?);
    let mut ends: Vec<[u32; 3]> = Vec::new();
    // Outside this range of indices, every slack in the edge is above the limit.
    let mut live = coded.b.len() + lag..coded.b.len() + lag + 1;
    below[live.start] = L::default();
    for stripe in (0..stripes).rev() {
        let [first, last] = pass.grid.spans[stripe];
        let rightmost = (live.end - 1).min(last + lag);
        state.fill(infinite);
        state[(STATE - 1) * L::LANES] = taken[rightmost + 1];
        // To the right of the stripe's last column all differences are 0, so a solution moves along there at no loss.
        for index in rightmost + 1..live.end {
            let opening = if index > rightmost + 1 { taken[index] } else { infinite };
            below[rightmost] = below[rightmost].min(below[index]).min(opening);
            (below[index], taken[index]) = (infinite, infinite);
        }
        let mut wavefront = rightmost + 1;
        while wavefront > first && (wavefront > live.start.min(rightmost) || smallest(&state) <= limit) {
            let wavefronts = pass.replay(stripe, wavefront - 1, rightmost, budget)?;
            let ((grid, record), known) = (pass.recorded(), ends.len());
            ends.try_reserve(CHUNK * Grid::<L>::HEIGHT)?;
            let edge = [&mut below[wavefronts.start..], &mut taken[wavefronts.start..]];
            grid.with_wavefronts(stripe, wavefronts.clone(), |wavefronts| {
                wavefronts.backward(&mut state, edge, record, limit, &mut ends)
            });
            for [row, col, _] in &mut ends[known..] {
                *row += (stripe * Grid::<L>::HEIGHT + 1) as u32;
                *col = (*col as usize + wavefronts.start - lag) as u32;
            }
            budget.spend(wavefronts.len() as u64 * WAVEFRONT_STEPS + (ends.len() - known) as u64 * END_STEPS)?;
            // Lowering the limit early saves work, so each stripe has a share of the quota. The shares run from a half
            // to one and a half times the quota, because the matches may be crowded near the end of the strings. A cut
            // goes down to two thirds of the share, so that the next is not due at once.
            let share = quota / 2 + (quota as u64 * (stripes - stripe) as u64 / stripes as u64) as usize;
            if ends.len() > share && limit > L::default() {
                limit = cut(&mut ends, share * 2 / 3, budget)?;
            }
            if ends.len() > request.most {
                return Ok(None);
            }
            wavefront = wavefronts.start;
        }
        // The kernel has left meaningless values here: lane 0 has read these entries, and the top lane has not written
        // them.
        below[wavefront..wavefront + lag].fill(infinite);
        taken[wavefront..wavefront + lag].fill(infinite);
        let is_live = |&index: &usize| below[index].min(taken[index]) <= limit;
        let written = wavefront + lag..rightmost + lag + 1;
        let found = written.clone().find(is_live).zip(written.rev().find(is_live));
        let (start, end) = found.expect("a best solution crosses every row");
        live = start..end + 1;
    }
    Ok(Some(NearBest { net: pass.net, slack: limit.into() as i64, ends }))
}

fn smallest<L: Lane>(values: &[L]) -> L {
    values.iter().fold(values[0], |lowest, &value| lowest.min(value))
}

/// Lowers the limit on slack until at most `keep` ends are within it, or until it is 0. Drops the other ends, and
/// returns the new limit.
fn cut<L: Lane>(ends: &mut Vec<[u32; 3]>, keep: usize, budget: &mut Budget) -> Result<L, Error> {
    budget.spend(ends.len() as u64 * CUT_STEPS)?;
    let limit = ends.select_nth_unstable_by_key(keep, |end| end[2]).1[2].saturating_sub(1);
    ends.retain(|end| end[2] <= limit);
    Ok(L::truncated(limit.into()))
}
