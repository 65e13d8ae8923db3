//! A pool of matches, and the penalty that bounds its solutions best.

use super::incumbent::Incumbent;
use super::matches::Match;
use super::net_chain::Chainer;
use super::splice;
use crate::algo::grid::penalty::{Penalty, Tally};
use crate::algo::{Block, Budget, Error, memory, sort};

/// The factors, in eighths, by which the penalty moves from the hint until `f` is bracketed. Hints are mostly good.
const STRIDES: [usize; 3] = [9, 12, 24];

pub(super) struct Pool {
    /// In order of their start in `b`.
    matches: Vec<Match>,
    /// Which of them have been in some best chain.
    used: Vec<bool>,
    chainer: Chainer,
    lengths: [usize; 2],
}

/// What a penalty shows of a pool.
pub(super) struct Relaxation {
    pub penalty: Penalty,
    /// A solution that is best under it.
    pub best: Tally,
    /// Whether `f` is more than the pool has a use for, so that `best` is its longest solution.
    pub has_blocks_to_spare: bool,
    /// The bound under the penalty that the search began with.
    pub bound_at_hint: usize,
    /// Two best solutions on either side of `f`. Both are empty if one solution settled it.
    pub few: Vec<Block>,
    pub many: Vec<Block>,
}

impl Relaxation {
    /// No solution of at most `blocks` blocks in the pool is longer.
    pub fn bound(&self, blocks: usize) -> usize {
        let bound = self.penalty.bound(self.best, blocks);
        if self.has_blocks_to_spare { bound.min(self.best.len) } else { bound }
    }
}

/// Puts matches in order of their start in `b`, and keeps the longest of those with one start.
pub(super) fn sort_matches(matches: &mut Vec<Match>, budget: &mut Budget) -> Result<(), Error> {
    sort::by_key(matches, |found| (u64::from(found.b) << 32 | u64::from(found.a), !found.len), budget)?;
    matches.dedup_by_key(|found| (found.a, found.b));
    Ok(())
}

impl Pool {
    pub fn new(mut matches: Vec<Match>, lengths: [usize; 2], budget: &mut Budget) -> Result<Self, Error> {
        sort_matches(&mut matches, budget)?;
        let used = memory::filled(matches.len(), false, budget)?;
        Ok(Self { matches, used, chainer: Chainer::new(lengths[0], budget)?, lengths })
    }

    /// Keeps just `matches`, which are some of its own, in their order.
    pub fn replace(&mut self, matches: Vec<Match>, budget: &mut Budget) -> Result<(), Error> {
        (self.used, self.matches) = (memory::filled(matches.len(), false, budget)?, matches);
        Ok(())
    }

    /// The matches that have been in some best chain.
    pub fn used(&self) -> impl Iterator<Item = Match> {
        self.matches.iter().zip(&self.used).filter_map(|(&found, &used)| used.then_some(found))
    }

    /// The lowest bound that a penalty gives for `f`, the most blocks that could beat `incumbent`. It is offered a
    /// mixture of two solutions, which nearly always reaches that bound.
    ///
    /// Plot each solution's length against its blocks. Those that are best under some penalty form the upper hull,
    /// and the penalty is its slope. With one on each side of `f`, the penalty under which they are level either finds
    /// a solution above their line, which replaces one of them, or shows that the line is an edge of the hull.
    pub fn relax(
        &mut self,
        hint: Penalty,
        incumbent: &mut Incumbent,
        budget: &mut Budget,
    ) -> Result<Relaxation, Error> {
        let f = incumbent.most_blocks();
        // Under this, all the blocks together pay less than one symbol.
        let least = Penalty { symbols: 1, blocks: self.matches.len() + 1 };
        let (mut few, mut many): (Option<Vec<Block>>, Option<Vec<Block>>) = (None, None);
        let (mut penalty, mut level_net, mut strides) = (hint, None, STRIDES.into_iter());
        let mut first_bound = None;
        loop {
            let chain = self.chainer.best(&self.matches, penalty, &mut self.used, budget)?;
            let best = Tally::of(&chain);
            let has_blocks_to_spare = best.blocks <= f && !least.is_below(penalty);
            let bound_at_hint = *first_bound.get_or_insert_with(|| penalty.bound(best, f));
            let relaxation =
                Relaxation { penalty, best, has_blocks_to_spare, bound_at_hint, few: Vec::new(), many: Vec::new() };
            if best.blocks == f || has_blocks_to_spare {
                incumbent.offer(chain);
                return Ok(relaxation);
            }
            debug_assert!(level_net.is_none_or(|net| penalty.net(best) >= net));
            if level_net == Some(penalty.net(best)) {
                let (few, many) = (few.unwrap_or_default(), many.unwrap_or_default());
                incumbent.offer(splice::towards(f, &few, &many, budget)?);
                return Ok(Relaxation { few, many, ..relaxation });
            }
            *(if best.blocks > f { &mut many } else { &mut few }) = Some(chain);
            (penalty, level_net) = match (&few, &many, strides.next()) {
                (_, None, Some(stride)) => (penalty.times(8, stride), None),
                (_, None, None) => (least, None),
                (None, _, Some(stride)) => (penalty.times(stride, 8), None),
                (_, Some(many), _) => {
                    let (few, many) = (Tally::of(few.as_deref().unwrap_or_default()), Tally::of(many));
                    let level = Penalty::between(few, many);
                    (level, Some(level.net(few)))
                }
            };
        }
    }

    /// The matches that lie on a solution with a net of at least `least_net`, and for each the net that a chain needs
    /// at its end to become one.
    pub fn reaching(
        &mut self,
        penalty: Penalty,
        least_net: i64,
        budget: &mut Budget,
    ) -> Result<(Vec<Match>, Vec<i64>), Error> {
        let before = self.chainer.nets_before(&self.matches, penalty, budget)?;
        let after = self.nets_after(penalty, budget)?;
        let (mut matches, mut needs) = (Vec::new(), Vec::new());
        for ((&found, before), after) in self.matches.iter().zip(before).zip(after) {
            if before + penalty.net(Tally { len: found.len as usize, blocks: 1 }) as i64 + after >= least_net {
                memory::push(&mut matches, found)?;
                memory::push(&mut needs, least_net - after)?;
            }
        }
        Ok((matches, needs))
    }

    /// For each match, the best net of a chain that starts after it ends: `nets_before` on the reversed strings.
    fn nets_after(&mut self, penalty: Penalty, budget: &mut Budget) -> Result<Vec<i64>, Error> {
        let [n1, n2] = self.lengths.map(|len| len as u32);
        let mut order = memory::with_capacity(self.matches.len())?;
        order.extend(
            (0u64..).zip(&self.matches).map(|(place, found)| u64::from(n2 - found.b - found.len) << 32 | place),
        );
        sort::by_key(&mut order, |&key| key, budget)?;
        let mirror = |key: u64| {
            let Match { a, b, len } = self.matches[key as u32 as usize];
            Match { a: n1 - a - len, b: n2 - b - len, len }
        };
        let mirrored = memory::mapped(&order, mirror, budget)?;
        let mut nets = memory::filled(order.len(), 0, budget)?;
        for (key, net) in order.into_iter().zip(self.chainer.nets_before(&mirrored, penalty, budget)?) {
            nets[key as u32 as usize] = net;
        }
        Ok(nets)
    }
}
