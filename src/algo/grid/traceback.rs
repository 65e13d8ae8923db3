//! Finds the blocks of the plain LCS, in the fewest blocks, by one [`pass`] and a traceback through it.
//!
//! The pass runs under a tiny penalty, which prefers fewer blocks among solutions of the same length. The traceback
//! follows a single best solution, so unlike [`slack`](super::slack) it takes no longer when many solutions tie.

use super::codes::Coded;
use super::differences::{DEPTH, RECORD};
use super::pass::{self, Grid, Pass, Width};
use super::penalty::{Penalty, Tally};
use super::region::Region;
use crate::algo::simd::{self, Lane};
use crate::algo::{Block, Budget, Error, memory};

/// A solution of `len` symbols with the fewest blocks, where `len` is the length of the plain LCS.
///
/// If the best solution under a penalty above 0 has `len` symbols, no solution of that length has fewer blocks. It is
/// sure to have `len` symbols if the penalty is below `1 / len`, and it nearly always does under the smallest penalty
/// that 8-bit lanes hold. So those lanes are tried first, and wider ones with a smaller penalty only if the solution is
/// too short.
pub(in crate::algo) fn longest(coded: &Coded<u32>, len: usize, budget: &mut Budget) -> Result<Vec<Block>, Error> {
    let region = Region::holding(len, coded.a.len(), coded.b.len(), budget)?;
    for (width, gain) in [(Width::Bits8, 254), (Width::Bits16, 65_534), (Width::Bits32, (1 << 24) - 1)] {
        let penalty = Penalty { symbols: 1, blocks: gain };
        if width < Width::holding(coded.alphabet) {
            continue;
        }
        // The pass leaves out hopeless cells, which can save up to half of its forecast.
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

/// Like [`longest`], but in a single pass and without knowing the length. `region` must hold every solution of at least
/// `min_len` symbols.
///
/// The penalty is too small to outweigh one symbol, so the pass finds the longest solution in the region. If that has
/// at least `min_len` symbols, any longer one would be in the region too, so it is the plain LCS. The result is `None`
/// if it has fewer, or if the pass would need more than `allowance` steps or lanes of more than 16 bits.
pub(in crate::algo) fn longest_if_at_least(
    coded: &Coded<u32>,
    region: &Region,
    min_len: usize,
    allowance: u64,
    budget: &mut Budget,
) -> Result<Option<Vec<Block>>, Error> {
    let penalty = Penalty { symbols: 1, blocks: coded.a.len() + 1 };
    match Width::for_pass(coded.alphabet, penalty) {
        width if pass::cost(region, coded.a.len() + coded.b.len(), width) > allowance => Ok(None),
        Width::Bits8 => in_lanes::<u8>(coded, region, penalty, min_len, budget),
        Width::Bits16 => in_lanes::<u16>(coded, region, penalty, min_len, budget),
        Width::Bits32 => Ok(None),
    }
}

/// A solution with the best net under `penalty`, or `None` if the one that it finds has fewer than `min_len` symbols.
fn in_lanes<L: Lane>(
    coded: &Coded<u32>,
    region: &Region,
    penalty: Penalty,
    min_len: usize,
    budget: &mut Budget,
) -> Result<Option<Vec<Block>>, Error> {
    let Coded { a, b, .. } = coded;
    let min_net = penalty.net(Tally { len: min_len, blocks: min_len.min(a.len() + b.len() - 2 * min_len + 1) }) as i64;
    let mut pass = Pass::<L>::new(coded, region, penalty, min_net, budget)?;
    let (mut i, mut j, mut blocks) = (a.len(), b.len(), Vec::new());
    let (mut chunk_stripe, mut chunk, mut rightmost) = (usize::MAX, 0..0, 0);
    while i > 0 && j > 0 {
        let (stripe, row) = ((i - 1) / Grid::<L>::HEIGHT, (i - 1) % Grid::<L>::HEIGHT);
        let [first, last] = pass.grid.spans[stripe];
        j = j.min(last);
        if j <= first {
            i = stripe * Grid::<L>::HEIGHT;
            continue;
        }
        let (wavefront, lane) = (j + row / DEPTH, L::LANES - 1 - row / DEPTH);
        if stripe != chunk_stripe || wavefront < chunk.start {
            rightmost = if stripe == chunk_stripe { rightmost } else { j + L::LANES - 1 };
            (chunk_stripe, chunk) = (stripe, pass.replay(stripe, wavefront, rightmost, budget)?);
        }
        let cell = &pass.recorded().1[((wavefront - chunk.start) * RECORD + 3 * (row % DEPTH)) * L::LANES + lane..];
        let (across, down) = (cell[0], cell[L::LANES]);
        if across == L::default() {
            j -= 1;
        } else if down == L::default() {
            i -= 1;
        } else {
            // The net is higher here than both to the left and above, so a block ends in this cell. Extending that
            // block to the start of its match loses nothing.
            let len = simd::common_suffix(&a[..i], &b[..j]);
            debug_assert!(len > 0);
            (i, j) = (i - len, j - len);
            memory::push(&mut blocks, Block { a: i, b: j, len })?;
        }
    }
    blocks.reverse();
    let found = Tally::of(&blocks);
    Ok((found.len >= min_len && penalty.net(found) >= pass.net.into()).then_some(blocks))
}
