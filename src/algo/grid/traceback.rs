//! One best solution under a penalty, by walking back through a pass. Ties cost it nothing, however many they are.

use super::codes::Coded;
use super::differences::{DEPTH, RECORD};
use super::pass::{self, Grid, Pass, Width};
use super::penalty::{Penalty, Tally};
use super::region::Region;
use crate::algo::simd::{self, Lane};
use crate::algo::{Block, Budget, Error, memory};

/// The blocks of a longest solution in the fewest blocks, given that the plain LCS has `len` symbols.
///
/// A solution of that length that is best under any penalty above 0 has the fewest blocks. Under a penalty of less
/// than `1 / len` every best solution has that length, and nearly always under the least that 8 bits can hold.
pub(in crate::algo) fn longest(coded: &Coded<u32>, len: usize, budget: &mut Budget) -> Result<Vec<Block>, Error> {
    let region = Region::holding(len, coded.a.len(), coded.b.len(), budget)?;
    for (width, gain) in [(Width::Bits8, 254), (Width::Bits16, 65_534), (Width::Bits32, (1 << 24) - 1)] {
        let penalty = Penalty { symbols: 1, blocks: gain };
        if width < Width::holding(coded.alphabet) {
            continue;
        }
        // Cells without hope are left out, which saves up to half.
        budget.require(pass::cost(&region, coded.a.len() + coded.b.len(), width) / 2)?;
        let blocks = match width {
            Width::Bits8 => in_lanes::<u8>(coded, &region, penalty, len, budget)?,
            Width::Bits16 => in_lanes::<u16>(coded, &region, penalty, len, budget)?,
            Width::Bits32 => in_lanes::<u32>(coded, &region, penalty, len, budget)?,
        };
        if let Some(blocks) = blocks {
            return Ok(blocks);
        }
    }
    Err(Error::MemoryLimit)
}

/// The same in one pass and with no need of the length, given a region that holds every solution of `least` symbols.
///
/// The penalty is too small to outweigh a symbol, and any solution longer than the one found lies in the region too.
/// `None` if there is none so long, or if the pass would take more than `allowance` steps or more than 16 bits.
pub(in crate::algo) fn longest_if_at_least(
    coded: &Coded<u32>,
    region: &Region,
    least: usize,
    allowance: u64,
    budget: &mut Budget,
) -> Result<Option<Vec<Block>>, Error> {
    let penalty = Penalty { symbols: 1, blocks: coded.a.len() + 1 };
    match Width::for_pass(coded.alphabet, penalty) {
        width if pass::cost(region, coded.a.len() + coded.b.len(), width) > allowance => Ok(None),
        Width::Bits8 => in_lanes::<u8>(coded, region, penalty, least, budget),
        Width::Bits16 => in_lanes::<u16>(coded, region, penalty, least, budget),
        Width::Bits32 => Ok(None),
    }
}

/// `None` if the best solutions under `penalty` are shorter than `least`.
fn in_lanes<L: Lane>(
    coded: &Coded<u32>,
    region: &Region,
    penalty: Penalty,
    least: usize,
    budget: &mut Budget,
) -> Result<Option<Vec<Block>>, Error> {
    let Coded { a, b, .. } = coded;
    let least_net = penalty.net(Tally { len: least, blocks: least.min(a.len() + b.len() - 2 * least + 1) }) as i64;
    let mut pass = Pass::<L>::new(coded, region, penalty, least_net, budget)?;
    let (mut i, mut j, mut blocks) = (a.len(), b.len(), Vec::new());
    let (mut tile_stripe, mut tile, mut rightmost) = (usize::MAX, 0..0, 0);
    while i > 0 && j > 0 {
        let (stripe, row) = ((i - 1) / Grid::<L>::HEIGHT, (i - 1) % Grid::<L>::HEIGHT);
        let [first, last] = pass.grid.spans[stripe];
        j = j.min(last);
        if j <= first {
            i = stripe * Grid::<L>::HEIGHT;
            continue;
        }
        let (beat, lane) = (j + row / DEPTH, L::LANES - 1 - row / DEPTH);
        if stripe != tile_stripe || beat < tile.start {
            rightmost = if stripe == tile_stripe { rightmost } else { j + L::LANES - 1 };
            (tile_stripe, tile) = (stripe, pass.replay(stripe, beat, rightmost, budget)?);
        }
        let cell = &pass.recorded().1[((beat - tile.start) * RECORD + 3 * (row % DEPTH)) * L::LANES + lane..];
        let (across, down) = (cell[0], cell[L::LANES]);
        if across == L::default() {
            j -= 1;
        } else if down == L::default() {
            i -= 1;
        } else {
            // Only a block that ends here can have raised the net both ways. It may as well take its whole match.
            let len = simd::common_suffix(&a[..i], &b[..j]);
            debug_assert!(len > 0);
            (i, j) = (i - len, j - len);
            memory::push(&mut blocks, Block { a: i, b: j, len })?;
        }
    }
    blocks.reverse();
    let found = Tally::of(&blocks);
    Ok((found.len >= least && penalty.net(found) >= pass.net.into()).then_some(blocks))
}
