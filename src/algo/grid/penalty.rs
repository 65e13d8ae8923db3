//! A price on each block in place of a bound on their number: the Lagrangian relaxation of SegLCS.
//!
//! A solution's *net* is `length - penalty * blocks`. If the best net of all is `net`, then any solution of at most `f`
//! blocks has `length <= net + penalty * blocks <= net + penalty * f`. That holds for every penalty, and the lowest
//! such bound is at the penalty under which solutions on both sides of `f` are best.

use crate::algo::Block;

/// The length and the number of blocks of a solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::algo) struct Tally {
    pub len: usize,
    pub blocks: usize,
}

impl Tally {
    pub fn of(blocks: &[Block]) -> Self {
        Self { len: blocks.iter().map(|block| block.len).sum(), blocks: blocks.len() }
    }
}

/// What a block pays, in symbols: `symbols / blocks`.
#[derive(Clone, Copy, Debug)]
pub(in crate::algo) struct Penalty {
    pub symbols: usize,
    pub blocks: usize,
}

impl Penalty {
    pub const fn whole(symbols: usize) -> Self {
        Self { symbols, blocks: 1 }
    }

    /// The net of a solution, times `self.blocks`.
    pub fn net(self, solution: Tally) -> i128 {
        self.blocks as i128 * solution.len as i128 - self.symbols as i128 * solution.blocks as i128
    }

    /// The most symbols that `f` blocks can have, if no solution has a higher net than `best`.
    pub fn bound(self, best: Tally, f: usize) -> usize {
        self.bound_from_net(self.net(best), f)
    }

    /// The most symbols that `f` blocks can have, if their net is at most `net`.
    pub fn bound_from_net(self, net: i128, f: usize) -> usize {
        ((net + self.symbols as i128 * f as i128).max(0) / self.blocks as i128) as usize
    }

    /// The penalty under which two solutions are level. The second is longer, and has more blocks.
    pub fn between(few: Tally, many: Tally) -> Self {
        debug_assert!(few.len < many.len && few.blocks < many.blocks);
        Self { symbols: many.len - few.len, blocks: many.blocks - few.blocks }
    }

    pub fn is_below(self, other: Self) -> bool {
        (self.symbols as u128 * other.blocks as u128) < other.symbols as u128 * self.blocks as u128
    }

    /// About `numerator / denominator` times as much, and above 0.
    pub fn times(self, numerator: usize, denominator: usize) -> Self {
        /// Fine enough for a guess, and coarse enough that no net overflows.
        const BLOCKS: usize = 1 << 12;
        let scaled = self.symbols as u128 * numerator as u128 * BLOCKS as u128;
        Self { symbols: (scaled / (self.blocks as u128 * denominator as u128)).max(1) as usize, blocks: BLOCKS }
    }

    /// The nearest penalty above 0 whose denominator is at most `most_blocks`, in its lowest terms.
    pub fn rounded(self, most_blocks: usize) -> Self {
        let over =
            |blocks: usize| Self { symbols: ((self.symbols * blocks + self.blocks / 2) / self.blocks).max(1), blocks };
        // The distance from `self`, times its denominator, is this over that of `near`.
        let error = |near: Self| (near.symbols * self.blocks).abs_diff(self.symbols * near.blocks) as u128;
        let is_nearer =
            |near: Self, best: Self| error(near) * (best.blocks as u128) < error(best) * near.blocks as u128;
        (2..=most_blocks).map(over).fold(over(1), |best, near| if is_nearer(near, best) { near } else { best })
    }
}
