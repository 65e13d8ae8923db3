//! The layered table: SegLCS by plain dynamic programming, in `O(f n1 n2)` time.
//!
//! Layer `h` holds, for each pair of prefixes, the length of the longest solution with at most `h` blocks. [`stripes`]
//! has the recurrence. Only the last row of each layer is kept, in `O(f n1)` memory, and the blocks are recovered by
//! [divide and conquer](super::halves). `n1` is the length of the shorter string, and `n2` that of the longer.

use super::band::Band;
use super::codes::{self, Coded};
use super::halves::{CROSSING_STEPS, Halves, Part, only_cell};
use super::stripes::{self, Scoring};
use crate::algo::simd::Lane;
use crate::algo::{Block, Budget, Error, Symbol, memory};

/// The lanes in a vector, at the narrowest width that holds every length and every code and two more values for
/// padding.
fn lanes(shorter: usize) -> usize {
    match shorter {
        0..=253 => u8::LANES,
        254..=65_533 => u16::LANES,
        _ => u32::LANES,
    }
}

/// The steps that [`solve`] takes to find the length. Recovering the blocks takes about as many again.
pub(in crate::algo) fn cost(shorter: usize, longer: usize, f: usize, min_len: usize) -> u64 {
    stripes::cost(longer, shorter, min_len, lanes(shorter), f).saturating_add(codes::cost(shorter + longer))
}

/// The length of the longest solution of at most `f` blocks if that is at least `min_len`, and otherwise some smaller
/// length.
///
/// With `with_blocks`, it also returns a solution of that length with the fewest blocks. `a` is not longer than `b`.
pub(in crate::algo) fn solve<T: Symbol>(
    (a, b): (&[T], &[T]),
    f: usize,
    min_len: usize,
    with_blocks: bool,
    budget: &mut Budget,
) -> Result<(usize, Vec<Block>), Error> {
    budget.require(cost(a.len(), b.len(), f, min_len))?;
    match lanes(a.len()) {
        u8::LANES => in_lanes::<u8>(&codes::encode(a, b, budget)?, f, min_len, with_blocks, budget),
        u16::LANES => in_lanes::<u16>(&codes::encode(a, b, budget)?, f, min_len, with_blocks, budget),
        _ => in_lanes::<u32>(&codes::encode(a, b, budget)?, f, min_len, with_blocks, budget),
    }
}

fn in_lanes<L: Lane>(
    Coded { a, b, .. }: &Coded<L>,
    f: usize,
    min_len: usize,
    with_blocks: bool,
    budget: &mut Budget,
) -> Result<(usize, Vec<Block>), Error> {
    let edge = stripes::bottom_edge(b, a, Band::holding(min_len, b.len(), a.len()), Scoring::Layers(f), budget)?;
    let len = edge.closed(f - 1, a.len());
    let fewest = 1 + (0..f).take_while(|&layer| edge.closed(layer, a.len()) < len).count();
    drop(edge);
    let mut blocks = Vec::new();
    if with_blocks && len as usize >= min_len {
        collect((a, b), Part { a: 0..a.len(), b: 0..b.len() }, fewest, len as usize, &mut blocks, budget)?;
    }
    Ok((len as usize, blocks))
}

/// Appends the blocks of a longest solution within `part`, which is known to have `len` symbols in `f` blocks.
fn collect<L: Lane>(
    strings: (&[L], &[L]),
    part: Part,
    f: usize,
    len: usize,
    blocks: &mut Vec<Block>,
    budget: &mut Budget,
) -> Result<(), Error> {
    if len == 0 {
        return Ok(());
    }
    if let Some(block) = only_cell(&part) {
        return memory::push(blocks, block);
    }
    let halves = Halves::new(strings, part, len, Scoring::Layers(f), budget)?;
    let cut = find_cut(&halves, f, len, budget)?;
    let (before, block, after) = halves.divide(cut.col, cut.block);
    drop(halves);
    collect(strings, before, cut.blocks_before, cut.len_before, blocks, budget)?;
    if block.len > 0 {
        memory::push(blocks, block)?;
    }
    let blocks_after = f - cut.blocks_before - usize::from(block.len > 0);
    collect(strings, after, blocks_after, len - cut.len_before - block.len, blocks, budget)
}

/// Where a longest solution crosses the middle row, and how much of the solution comes before that.
struct Cut {
    col: usize,
    /// If a block lies across the middle, its symbols before and after the cut. Otherwise `(0, 0)`.
    block: (usize, usize),
    blocks_before: usize,
    len_before: usize,
}

/// Finds a column, and a division of the `f` blocks between the halves, at which the halves add up to `len`.
fn find_cut<L: Lane>(halves: &Halves<L>, f: usize, len: usize, budget: &mut Budget) -> Result<Cut, Error> {
    let (Halves { before, after, .. }, cols) = (halves, halves.cols.len());
    let closed = |edge: &stripes::Edge<L>, blocks: usize, col| blocks.checked_sub(1).map_or(0, |h| edge.closed(h, col));
    for blocks_before in 0..=f {
        budget.spend(CROSSING_STEPS * cols as u64)?;
        for col in halves.crossings() {
            let len_before = closed(before, blocks_before, col) as usize;
            if len_before + closed(after, f - blocks_before, cols - col) as usize == len {
                return Ok(Cut { col, block: (0, 0), blocks_before, len_before });
            }
            if blocks_before < f {
                let len_before = before.open(blocks_before, col) as usize;
                if len_before + after.open(f - blocks_before - 1, cols - col) as usize == len {
                    let block = halves.match_through(col);
                    return Ok(Cut { col, block, blocks_before, len_before: len_before - block.0 });
                }
            }
        }
    }
    unreachable!("a solution crosses the middle somewhere")
}
