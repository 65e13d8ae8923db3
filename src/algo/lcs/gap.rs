//! Finds the best solution in a pool where no mixture reaches the penalty's bound, by branch and bound.
//!
//! The answer is not concave in `f`, so the bound may be out of reach. In real text that happens where two routes
//! compete, one in few blocks and one in many, and the bound takes a share of each. No solution has blocks both above
//! and right of a point and below and left of it. So a point between the routes splits the pool into two, each with
//! one route and a bound of its own. What cannot be split is chained with an exact count of blocks.

use super::chain::{self, Pruning};
use super::incumbent::Incumbent;
use super::matches::Match;
use super::pool::{Pool, Relaxation};
use super::splice;
use crate::algo::grid::penalty::Penalty;
use crate::algo::{Block, Budget, Error, memory};

/// Splits in all. Each must part two routes, and texts have few that are level. The halves that wait take 600 MB
/// at the very most.
const MOST_SPLITS: usize = 48;

/// Routes that are fewer blocks apart than this are too near for a point to part them.
const LEAST_DISTANCE: usize = 4;

/// How far a block may stray from its namesake in the best solution, in a first, short chaining. Many ties make the
/// full one long, but also make it likely that some solution nearby reaches the bound.
const FIRST_STRAY: usize = 8;

/// Leaves `incumbent` at least as good as any solution in `pool`, whose best penalty is about `slope`.
pub(super) fn close(
    mut pool: Pool,
    slope: Penalty,
    incumbent: &mut Incumbent,
    budget: &mut Budget,
) -> Result<(), Error> {
    // A better solution reaches its least net under every penalty. Each route fits one on its own side of the slope
    // better, and under that one far fewer of its matches are near enough.
    for penalty in [slope.times(4, 5), slope.times(5, 4)] {
        let (matches, _) = pool.reaching(penalty, incumbent.least_net(penalty), budget)?;
        pool.replace(matches, budget)?;
    }
    let (mut pending, mut splits_left) = (Vec::<Vec<Match>>::new(), MOST_SPLITS);
    loop {
        let relaxation = pool.relax(slope, incumbent, budget)?;
        if !incumbent.is_best_under(|blocks| relaxation.bound(blocks))
            && let Some(halves) = settle_or_split(&mut pool, &relaxation, incumbent, splits_left > 0, budget)?
        {
            splits_left -= 1;
            halves.into_iter().try_for_each(|half| memory::push(&mut pending, half))?;
        }
        let Some(matches) = pending.pop() else { return Ok(()) };
        pool.replace(matches, budget)?;
    }
}

fn settle_or_split(
    pool: &mut Pool,
    relaxation: &Relaxation,
    incumbent: &mut Incumbent,
    may_split: bool,
    budget: &mut Budget,
) -> Result<Option<[Vec<Match>; 2]>, Error> {
    let (matches, needs) = pool.reaching(relaxation.penalty, incumbent.least_net(relaxation.penalty), budget)?;
    if may_split && let Some((a, b)) = point_between(splice::most_uneven(&relaxation.few, &relaxation.many, budget)?) {
        let above_right = without(&matches, |found| found.a >= a && found.b + found.len <= b)?;
        let below_left = without(&matches, |found| found.a + found.len <= a && found.b >= b)?;
        if above_right.len().max(below_left.len()) < matches.len() {
            return Ok(Some([above_right, below_left]));
        }
    }
    let (f, mut pruning) = (incumbent.most_blocks(), Pruning::new(&matches, relaxation.penalty, needs, budget)?);
    let guide = memory::mapped(&incumbent.blocks, |block| block, budget)?;
    for stray in [Some(FIRST_STRAY), None] {
        pruning.guide = stray.map(|stray| (&guide[..], stray));
        incumbent.offer(chain::chain(&matches, f, true, Some(&pruning), budget)?.blocks);
        if incumbent.is_best_under(|blocks| relaxation.bound(blocks)) {
            break;
        }
    }
    Ok(None)
}

fn without(matches: &[Match], is_dropped: impl Fn(&Match) -> bool) -> Result<Vec<Match>, Error> {
    let mut kept = memory::with_capacity(matches.len())?;
    kept.extend(matches.iter().filter(|found| !is_dropped(found)));
    Ok(kept)
}

/// The point midway between two routes, where they are the most blocks apart.
fn point_between([few, many]: [&[Block]; 2]) -> Option<(u32, u32)> {
    let (mut in_a, mut in_b, mut widest) = (0, 0, (0, None));
    for block in few {
        // Where `many` passes this block's row, and its column.
        in_a += many[in_a..].iter().take_while(|other| other.a < block.a).count();
        in_b += many[in_b..].iter().take_while(|other| other.b < block.b).count();
        if in_a.abs_diff(in_b) > widest.0.max(LEAST_DISTANCE - 1) {
            widest = (in_a.abs_diff(in_b), Some((block.a as u32, many[in_a.midpoint(in_b)].b as u32)));
        }
    }
    widest.1
}
