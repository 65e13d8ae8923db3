//! The best solution so far, and what it would take to beat it.

use super::problem::{Bounds, Problem};
use crate::algo::Block;
use crate::algo::grid::penalty::{Penalty, Tally};

#[derive(Default)]
pub(super) struct Incumbent {
    pub blocks: Vec<Block>,
    pub len: usize,
    f: usize,
    /// Whether a solution as long, in fewer blocks, is better.
    wants_fewest: bool,
    /// The least length that is of interest, and the greatest that is possible.
    shortest: usize,
    longest: usize,
}

impl Incumbent {
    /// Takes up what all the methods know.
    pub fn update<T>(&mut self, problem: Problem<T>, bounds: Bounds) {
        (self.f, self.wants_fewest, self.longest) = (problem.f, problem.with_blocks, bounds.upper);
        self.shortest = bounds.floor().max(bounds.lower + usize::from(!problem.with_blocks));
    }

    pub fn offer(&mut self, blocks: Vec<Block>) {
        let new = Tally::of(&blocks);
        debug_assert!(new.blocks <= self.f && new.len <= self.longest);
        if new.len > self.len || (new.len == self.len && new.blocks < self.blocks.len()) {
            (self.len, self.blocks) = (new.len, blocks);
        }
    }

    /// A better solution has at least the length and at most the blocks of one of these. The longer comes first.
    ///
    /// They only ever get harder to meet, so what has been ruled out stays so.
    pub fn targets(&self) -> impl Iterator<Item = Tally> + use<> {
        let longer = Tally { len: self.shortest.max(self.len + 1), blocks: self.f };
        let leaner = Tally { len: self.len, blocks: self.blocks.len().saturating_sub(1) };
        let may_be_leaner = self.wants_fewest && self.len >= self.shortest && leaner.blocks > 0;
        (longer.len <= self.longest).then_some(longer).into_iter().chain(may_be_leaner.then_some(leaner))
    }

    /// The most blocks that a better solution can have.
    pub fn most_blocks(&self) -> usize {
        self.targets().next().map_or(self.f, |target| target.blocks)
    }

    /// The least net of a better solution.
    pub fn least_net(&self, penalty: Penalty) -> i64 {
        let own = Tally { len: self.len, blocks: self.blocks.len() };
        self.targets().map(|target| penalty.net(target)).min().unwrap_or(penalty.net(own)) as i64
    }

    /// Whether no better solution keeps to `bound`, which gives the greatest length for a number of blocks.
    pub fn is_best_under(&self, bound: impl Fn(usize) -> usize) -> bool {
        self.targets().all(|target| bound(target.blocks) < target.len)
    }
}
