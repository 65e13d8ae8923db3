//! Mixes two solutions into one whose number of blocks lies between theirs.
//!
//! The two are called `few` and `many`, after their numbers of blocks. Both are cut at every point at which each could
//! be continued by the rest of the other. That divides them into pairs of *sections*, and a *mixture* takes one section
//! from each pair.
//!
//! If both solutions have the best net under some penalty, the two sections of a pair have the same net, because
//! otherwise exchanging them would improve one of the solutions. So every mixture has the best net too.

use std::cmp::Reverse;

use crate::algo::grid::penalty::Tally;
use crate::algo::{Block, Budget, Error, memory};

/// Steps for one block: its part in merging the two solutions, and in two sorts.
const BLOCK_STEPS: u64 = 20;

/// A solution of at most `f` blocks, from a mixture whose number of blocks is as near to `f` as a greedy choice gets.
pub(super) fn towards(f: usize, few: &[Block], many: &[Block], budget: &mut Budget) -> Result<Vec<Block>, Error> {
    let mut sections = sections(few, many, budget)?;
    // The sections that add the most blocks are taken first, which leaves the small ones to make up the exact count.
    let gain = |[few, many]: [&[Block]; 2]| many.len().saturating_sub(few.len());
    let mut order = memory::with_capacity(sections.len())?;
    order.extend((0..).zip(&sections).map(|(place, &pair)| (Reverse(gain(pair)), place)));
    order.sort_unstable();
    let (mut room, mut smallest_left) = (f.saturating_sub(few.len()), None);
    for (Reverse(gain), place) in order.into_iter().take_while(|&(Reverse(gain), _)| gain > 0) {
        if gain <= room {
            room -= gain;
            sections[place].swap(0, 1);
        } else {
            smallest_left = Some(place);
        }
    }
    let under = longest_of(f, &sections)?;
    // If the count falls short of `f`, a mixture with more than `f` blocks may be longer even after its shortest blocks
    // are dropped.
    let Some(place) = smallest_left.filter(|_| room > 0) else { return Ok(under) };
    sections[place].swap(0, 1);
    let over = longest_of(f, &sections)?;
    Ok(if Tally::of(&over).len > Tally::of(&under).len { over } else { under })
}

/// The pair of sections in which `many` exceeds `few` by the most blocks.
pub(super) fn most_uneven<'a>(
    few: &'a [Block],
    many: &'a [Block],
    budget: &mut Budget,
) -> Result<[&'a [Block]; 2], Error> {
    let sections = sections(few, many, budget)?;
    Ok(sections.into_iter().max_by_key(|[few, many]| many.len().saturating_sub(few.len())).unwrap_or_default())
}

/// Cuts the two solutions into pairs of sections.
fn sections<'a>(few: &'a [Block], many: &'a [Block], budget: &mut Budget) -> Result<Vec<[&'a [Block]; 2]>, Error> {
    budget.spend(BLOCK_STEPS * (few.len() + many.len()) as u64)?;
    let mut sections = Vec::new();
    let ((mut i, mut j), mut last) = ((0, 0), (0, 0));
    while i < few.len() || j < many.len() {
        if many.get(j).is_none_or(|other| few.get(i).is_some_and(|block| block.a <= other.a)) {
            i += 1;
        } else {
            j += 1;
        }
        if precedes(&few[..i], &many[j..]) && precedes(&many[..j], &few[i..]) {
            memory::push(&mut sections, [&few[last.0..i], &many[last.1..j]])?;
            last = (i, j);
        }
    }
    Ok(sections)
}

/// The `f` longest blocks, in order, of the mixture that takes the first section of each pair.
fn longest_of(f: usize, sections: &[[&[Block]; 2]]) -> Result<Vec<Block>, Error> {
    let mut blocks: Vec<Block> = memory::with_capacity(sections.iter().map(|[chosen, _]| chosen.len()).sum())?;
    blocks.extend(sections.iter().flat_map(|&[chosen, _]| chosen));
    if blocks.len() > f {
        blocks.sort_unstable_by_key(|block| (Reverse(block.len), block.a));
        blocks.truncate(f);
        blocks.sort_unstable_by_key(|block| block.a);
    }
    Ok(blocks)
}

fn precedes(first: &[Block], second: &[Block]) -> bool {
    first.last().zip(second.first()).is_none_or(|(x, y)| x.a + x.len <= y.a && x.b + x.len <= y.b)
}
