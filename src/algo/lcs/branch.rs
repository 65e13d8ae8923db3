//! Branch and bound: finds the best chain in a pool when no mixture reaches the penalty's bound.
//!
//! The answer is not concave in `f`, so the bound can be higher than every solution. The difference is the *duality
//! gap*. In real text it arises where two routes through the grid compete, one with a few long blocks and one with many
//! small ones. The bound then counts a fraction of each route, which no solution can do.
//!
//! Take a point of the grid between the two routes. A solution only moves down and to the right, so it cannot have both
//! a block above and to the right of the point and a block below and to the left of it. The search therefore *splits*
//! the pool into two halves, each without the matches of one of those corners. Each half has only one of the routes,
//! and gets its own, lower bound. A half whose bound cannot beat the incumbent is dropped. A pool that cannot be split
//! is [chained](super::chain) with an exact count of blocks.

use super::chain::{self, Pruning};
use super::incumbent::Incumbent;
use super::mix;
use super::net_chain::Chainer;
use super::pool::{Pool, Relaxation, Until};
use crate::algo::{Block, Budget, Error, memory};

/// The most splits in one search. Each separates two routes of nearly equal net, and texts have few of those. The limit
/// also bounds the memory of the halves that wait, at about 650 MB if every one is a full pool.
const MOST_SPLITS: usize = 48;

/// Two routes are split only where they are at least this many blocks apart. Closer than that, a point between them
/// would remove too few matches from either half.
const MIN_ROUTE_DISTANCE: usize = 4;

/// The first exact chaining seeks block `h` only near the incumbent's blocks `h - d` to `h + d`, where `d` is this.
/// When many chains tie, the unrestricted chaining is slow, but then one near the incumbent is also likely to reach the
/// bound.
const GUIDE_DISTANCE: usize = 8;

/// Before an exact chaining, matches are also pruned under these multiples of the best penalty, as numerator and
/// denominator. One is lower and one higher, by about the same factor.
const PRUNING_FACTORS: [(usize, usize); 2] = [(3, 5), (8, 5)];

/// Makes `incumbent` at least as good as every chain in `pool`. The bound of `relaxation` must hold for that pool.
pub(super) fn search(
    pool: Pool,
    relaxation: &Relaxation,
    chainer: &mut Chainer,
    incumbent: &mut Incumbent,
    budget: &mut Budget,
) -> Result<(), Error> {
    let mut search = Search { open: Vec::new(), splits: 0, chainer, incumbent };
    search.settle_or_split(pool, relaxation, budget)?;
    while let Some((pool, relaxation)) = search.most_promising() {
        search.settle_or_split(pool, &relaxation, budget)?;
    }
    Ok(())
}

struct Search<'a> {
    /// The parts of the pool that have yet to be searched.
    open: Vec<(Pool, Relaxation)>,
    splits: usize,
    chainer: &'a mut Chainer,
    incumbent: &'a mut Incumbent,
}

impl Search<'_> {
    /// Removes and returns the part with the highest bound. Its best chain often rules out the other parts.
    fn most_promising(&mut self) -> Option<(Pool, Relaxation)> {
        let f = self.incumbent.most_blocks();
        let place = (0..self.open.len()).max_by_key(|&place| self.open[place].1.bound(f))?;
        Some(self.open.swap_remove(place))
    }

    fn settle_or_split(&mut self, mut pool: Pool, relaxation: &Relaxation, budget: &mut Budget) -> Result<(), Error> {
        if relaxation.cannot_beat(self.incumbent) {
            return Ok(());
        }
        let penalty = relaxation.penalty;
        // The pool is not pruned before the first split, which usually ends the search for less than pruning would
        // cost.
        if self.splits > 0 {
            pool.keep_reaching(penalty, self.incumbent.min_net(penalty), self.chainer, budget)?;
        }
        let Some(halves) = self.halves(&pool, relaxation, budget)? else {
            return self.settle(pool, relaxation, budget);
        };
        self.splits += 1;
        for mut half in halves {
            let relaxation = half.relax(penalty, Until::RuledOut, self.chainer, self.incumbent, budget)?;
            if !relaxation.cannot_beat(self.incumbent) {
                memory::push(&mut self.open, (half, relaxation))?;
            }
        }
        Ok(())
    }

    /// Splits the pool where its two best chains differ most. `None` if no split is left, or none makes both halves
    /// smaller.
    fn halves(&self, pool: &Pool, relaxation: &Relaxation, budget: &mut Budget) -> Result<Option<[Pool; 2]>, Error> {
        let point = point_between(mix::most_uneven(&relaxation.few, &relaxation.many, budget)?);
        let Some((a, b)) = point.filter(|_| self.splits < MOST_SPLITS) else { return Ok(None) };
        let halves = [
            pool.part(|_, found| found.a < a || found.b + found.len > b, budget)?,
            pool.part(|_, found| found.a + found.len > a || found.b < b, budget)?,
        ];
        Ok(halves.iter().all(|half| half.matches().len() < pool.matches().len()).then_some(halves))
    }

    /// Finds the best chain in `pool` by chaining it with an exact count of blocks.
    fn settle(&mut self, mut pool: Pool, relaxation: &Relaxation, budget: &mut Budget) -> Result<(), Error> {
        // A better solution must reach the incumbent's `min_net` under every penalty, so any penalty may be used to
        // prune. A lower one favours the route with many blocks, and so prunes the other route harder. A higher one
        // does the reverse.
        let (slope, mut needs) = (relaxation.penalty, Vec::new());
        let [lower, higher] = PRUNING_FACTORS.map(|(numerator, denominator)| slope.times(numerator, denominator));
        for penalty in [lower, higher, slope] {
            needs = pool.keep_reaching(penalty, self.incumbent.min_net(penalty), self.chainer, budget)?;
        }
        let (f, mut pruning) = (self.incumbent.most_blocks(), Pruning::new(pool.matches(), slope, needs, budget)?);
        let guide = memory::mapped(&self.incumbent.blocks, |block| block, budget)?;
        for distance in [Some(GUIDE_DISTANCE), None] {
            pruning.guide = distance.map(|distance| (&guide[..], distance));
            self.incumbent.offer(chain::chain(pool.matches(), f, true, Some(&pruning), budget)?.blocks);
            if relaxation.cannot_beat(self.incumbent) {
                break;
            }
        }
        Ok(())
    }
}

/// A point of the grid midway between two routes, where they are the most blocks apart.
fn point_between([few, many]: [&[Block]; 2]) -> Option<(u32, u32)> {
    let (mut in_a, mut in_b, mut widest) = (0, 0, (0, None));
    for block in few {
        // These count the blocks of `many` that start before this block in `a`, and in `b`. They differ where the
        // routes do.
        in_a += many[in_a..].iter().take_while(|other| other.a < block.a).count();
        in_b += many[in_b..].iter().take_while(|other| other.b < block.b).count();
        if in_a.abs_diff(in_b) > widest.0.max(MIN_ROUTE_DISTANCE - 1) {
            widest = (in_a.abs_diff(in_b), Some((block.a as u32, many[in_a.midpoint(in_b)].b as u32)));
        }
    }
    widest.1
}
