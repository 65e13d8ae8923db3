//! The Lagrangian relaxation of SegLCS: a penalty for each block, in place of a bound on the number of blocks.
//!
//! A solution's *net* is `length - penalty * blocks`. The best net can be found with one layer of a table, where the
//! bound `f` would need `f` layers. If the best net is `best`, then every solution of at most `f` blocks has
//!
//! ```text
//! length <= best + penalty * blocks <= best + penalty * f
//! ```
//!
//! So every penalty gives an upper bound on the answer, and a solution that reaches such a bound is proved to be the
//! longest.
//!
//! To see which penalty is best, plot every solution as a point, with its blocks across and its length up. The *hull*
//! is the upper convex hull of those points. The solutions with the best net are the points at which a line with the
//! penalty as its *slope* touches the hull, and the bound is the height of that line at `f`. It is lowest when the
//! penalty is the slope of the hull at `f`.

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

/// The penalty for one block, as the fraction `symbols / blocks`.
///
/// To keep to whole numbers, all nets are multiplied by the denominator. The tables therefore add `blocks` for each
/// symbol, which they call `gain`, and subtract `symbols` for each block, which they call `charge`.
#[derive(Clone, Copy, Debug)]
pub(in crate::algo) struct Penalty {
    pub symbols: usize,
    pub blocks: usize,
}

impl Penalty {
    pub const fn whole(symbols: usize) -> Self {
        Self { symbols, blocks: 1 }
    }

    /// The net of a solution, multiplied by the penalty's denominator.
    pub fn net(self, solution: Tally) -> i128 {
        self.blocks as i128 * solution.len as i128 - self.symbols as i128 * solution.blocks as i128
    }

    /// An upper bound on the length of a solution of at most `f` blocks, given that `best` has the best net.
    pub fn bound(self, best: Tally, f: usize) -> usize {
        self.bound_from_net(self.net(best), f)
    }

    /// An upper bound on the length of a solution of at most `f` blocks whose net is at most `net`.
    pub fn bound_from_net(self, net: i128, f: usize) -> usize {
        capped(((net + self.symbols as i128 * f as i128).max(0) / self.blocks as i128) as u128)
    }

    /// The penalty under which two solutions have the same net. `many` must be longer than `few`, and have more blocks.
    pub fn between(few: Tally, many: Tally) -> Self {
        debug_assert!(few.len < many.len && few.blocks < many.blocks);
        Self { symbols: many.len - few.len, blocks: many.blocks - few.blocks }
    }

    pub fn is_below(self, other: Self) -> bool {
        (self.symbols as u128 * other.blocks as u128) < other.symbols as u128 * self.blocks as u128
    }

    /// This penalty times `numerator / denominator`, rounded down but kept above 0.
    pub fn times(self, numerator: usize, denominator: usize) -> Self {
        /// The denominator of the result. It is precise enough for a guess, and small enough that no net overflows.
        const BLOCKS: usize = 1 << 12;
        let scaled = self.symbols as u128 * numerator as u128 * BLOCKS as u128;
        Self { symbols: capped((scaled / (self.blocks as u128 * denominator as u128)).max(1)), blocks: BLOCKS }
    }

    /// The nearest penalty above 0 whose denominator is at most `most_blocks`, in its lowest terms.
    pub fn rounded(self, most_blocks: usize) -> Self {
        let (numerator, denominator) = (self.symbols as u128, self.blocks as u128);
        let over = |blocks: usize| Self {
            symbols: capped((numerator * blocks as u128 + denominator / 2) / denominator).max(1),
            blocks,
        };
        // The distance from `self` to `near` is `error(near) / (self.blocks * near.blocks)`.
        let error = |near: Self| (near.symbols as u128 * denominator).abs_diff(numerator * near.blocks as u128);
        let is_nearer =
            |near: Self, best: Self| error(near) * (best.blocks as u128) < error(best) * near.blocks as u128;
        (2..=most_blocks).map(over).fold(over(1), |best, near| if is_nearer(near, best) { near } else { best })
    }
}

/// Converts an upper bound or a penalty to `usize`, in which it may not fit on a 32-bit target. Half of the range is
/// still at least the length of any string, and leaves room to add one.
fn capped(value: u128) -> usize {
    value.min(usize::MAX as u128 / 2) as usize
}
