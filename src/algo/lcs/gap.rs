//! Finds the best solution in a pool where no mixture reaches the penalty's bound, by branch and bound.
//!
//! The answer is not concave in `f`, so the bound may be out of reach. In real text that happens where two routes
//! compete, one in few blocks and one in many, and the bound takes a share of each. No solution has blocks both above
//! and right of a point and below and left of it. So a point between the routes splits the pool into two, each with
//! one route and a bound of its own. What cannot be split is chained with an exact count of blocks.

use super::chain::{self, Pruning};
use super::incumbent::Incumbent;
use super::net_chain::Chainer;
use super::pool::{Pool, Relaxation, Until};
use super::splice;
use crate::algo::{Block, Budget, Error, memory};

/// Splits in all. Each must part two routes, and texts have few that are level. The halves that wait take 650 MB
/// at the very most.
const MOST_SPLITS: usize = 48;

/// Routes that are fewer blocks apart than this are too near for a point to part them.
const LEAST_DISTANCE: usize = 4;

/// How far a block may stray from its namesake in the best solution, in a first, short chaining. Many ties make the
/// full one long, but also make it likely that some solution nearby reaches the bound.
const FIRST_STRAY: usize = 8;

/// Leaves `incumbent` at least as good as any solution in `pool`, which `relaxation` must bound.
pub(super) fn close(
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
    /// What the part with the highest bound holds often rules out the others.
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
        // One split mostly settles it, for less than pruning would cost.
        if self.splits > 0 {
            pool.keep_reaching(penalty, self.incumbent.least_net(penalty), self.chainer, budget)?;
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

    fn halves(&self, pool: &Pool, relaxation: &Relaxation, budget: &mut Budget) -> Result<Option<[Pool; 2]>, Error> {
        let point = point_between(splice::most_uneven(&relaxation.few, &relaxation.many, budget)?);
        let Some((a, b)) = point.filter(|_| self.splits < MOST_SPLITS) else { return Ok(None) };
        let halves = [
            pool.part(|_, found| found.a < a || found.b + found.len > b, budget)?,
            pool.part(|_, found| found.a + found.len > a || found.b < b, budget)?,
        ];
        Ok(halves.iter().all(|half| half.matches().len() < pool.matches().len()).then_some(halves))
    }

    /// Chains with an exact count of blocks.
    fn settle(&mut self, mut pool: Pool, relaxation: &Relaxation, budget: &mut Budget) -> Result<(), Error> {
        // A better solution reaches its least net under every penalty. Each route fits one on its own side of the slope
        // better, and under that one far fewer of its matches are near enough.
        let (slope, mut needs) = (relaxation.penalty, Vec::new());
        for penalty in [slope.times(3, 5), slope.times(8, 5), slope] {
            needs = pool.keep_reaching(penalty, self.incumbent.least_net(penalty), self.chainer, budget)?;
        }
        let (f, mut pruning) = (self.incumbent.most_blocks(), Pruning::new(pool.matches(), slope, needs, budget)?);
        let guide = memory::mapped(&self.incumbent.blocks, |block| block, budget)?;
        for stray in [Some(FIRST_STRAY), None] {
            pruning.guide = stray.map(|stray| (&guide[..], stray));
            self.incumbent.offer(chain::chain(pool.matches(), f, true, Some(&pruning), budget)?.blocks);
            if relaxation.cannot_beat(self.incumbent) {
                break;
            }
        }
        Ok(())
    }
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
