//! The *incumbent*: the best solution that the [corridor](super::corridor) method has found so far, and what another
//! solution would need in order to beat it.

use super::problem::{Bounds, Problem};
use crate::algo::Block;
use crate::algo::grid::penalty::{Penalty, Tally};

#[derive(Default)]
pub(super) struct Incumbent {
    pub blocks: Vec<Block>,
    pub len: usize,
    f: usize,
    /// Whether the caller wants blocks, so that a solution of the same length in fewer blocks counts as better.
    wants_fewest: bool,
    /// A solution matters only if its length is in `shortest..=longest`.
    shortest: usize,
    longest: usize,
}

impl Incumbent {
    /// Copies in the question and the bounds that all the methods have proved so far.
    pub fn update<T>(&mut self, problem: Problem<T>, bounds: Bounds) {
        (self.f, self.wants_fewest, self.longest) = (problem.f, problem.with_blocks, bounds.upper);
        self.shortest = bounds.min_len().max(bounds.lower + usize::from(!problem.with_blocks));
    }

    /// Keeps `blocks` as the incumbent if it is longer, or as long in fewer blocks.
    pub fn offer(&mut self, blocks: Vec<Block>) {
        let new = Tally::of(&blocks);
        debug_assert!(new.blocks <= self.f && new.len <= self.longest);
        if new.len > self.len || (new.len == self.len && new.blocks < self.blocks.len()) {
            (self.len, self.blocks) = (new.len, blocks);
        }
    }

    /// The ways in which the incumbent could be beaten. A better solution has at least the length and at most the
    /// blocks of one of these targets. The first is a longer solution, and the second is an equally long one in fewer
    /// blocks. If there is no target, nothing can beat the incumbent.
    ///
    /// The targets only become harder to meet over time, so a solution that has been ruled out stays ruled out.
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

    /// The lowest net that a better solution can have under `penalty`. With no target, it is the incumbent's own net.
    pub fn min_net(&self, penalty: Penalty) -> i64 {
        let own = Tally { len: self.len, blocks: self.blocks.len() };
        self.targets().map(|target| penalty.net(target)).min().unwrap_or(penalty.net(own)) as i64
    }

    /// Whether `bound` rules out every target. `bound(h)` must be an upper bound on the length of `h` blocks.
    pub fn is_best_under(&self, bound: impl Fn(usize) -> usize) -> bool {
        self.targets().all(|target| bound(target.blocks) < target.len)
    }
}
