//! Mixes two solutions to get a number of blocks between theirs.

use std::cmp::Reverse;

use crate::algo::grid::penalty::Tally;
use crate::algo::{Block, Budget, Error, memory};

/// Steps for one block: a merge, and its share of two sorts.
const BLOCK_STEPS: u64 = 20;

/// A long solution of at most `f` blocks, made of stretches of `few` and of `many`.
///
/// Wherever each solution could carry on with the rest of the other, they can be exchanged. If both are best under one
/// penalty, each stretch between two such places has the same net in both, and so every mixture is best too.
pub(super) fn towards(f: usize, few: &[Block], many: &[Block], budget: &mut Budget) -> Result<Vec<Block>, Error> {
    let mut stretches = stretches(few, many, budget)?;
    // Spend the large gains first: there are plenty of small ones to make up the rest.
    let gain = |[few, many]: [&[Block]; 2]| many.len().saturating_sub(few.len());
    let mut order = memory::with_capacity(stretches.len())?;
    order.extend((0..).zip(&stretches).map(|(place, &stretch)| (Reverse(gain(stretch)), place)));
    order.sort_unstable();
    let (mut room, mut smallest_left) = (f.saturating_sub(few.len()), None);
    for (Reverse(gain), place) in order.into_iter().take_while(|&(Reverse(gain), _)| gain > 0) {
        if gain <= room {
            room -= gain;
            stretches[place].swap(0, 1);
        } else {
            smallest_left = Some(place);
        }
    }
    let under = longest_of(f, &stretches)?;
    // If no mixture has exactly `f`, one with more may still be longer once its shortest blocks are dropped.
    let Some(place) = smallest_left.filter(|_| room > 0) else { return Ok(under) };
    stretches[place].swap(0, 1);
    let over = longest_of(f, &stretches)?;
    Ok(if Tally::of(&over).len > Tally::of(&under).len { over } else { under })
}

/// The stretch in which `many` has the most blocks more than `few`.
pub(super) fn most_uneven<'a>(
    few: &'a [Block],
    many: &'a [Block],
    budget: &mut Budget,
) -> Result<[&'a [Block]; 2], Error> {
    let stretches = stretches(few, many, budget)?;
    Ok(stretches.into_iter().max_by_key(|[few, many]| many.len().saturating_sub(few.len())).unwrap_or_default())
}

/// The two solutions, cut at each place where either could carry on with the rest of the other.
fn stretches<'a>(few: &'a [Block], many: &'a [Block], budget: &mut Budget) -> Result<Vec<[&'a [Block]; 2]>, Error> {
    budget.spend(BLOCK_STEPS * (few.len() + many.len()) as u64)?;
    let mut stretches = Vec::new();
    let ((mut i, mut j), mut last) = ((0, 0), (0, 0));
    while i < few.len() || j < many.len() {
        if many.get(j).is_none_or(|other| few.get(i).is_some_and(|block| block.a <= other.a)) {
            i += 1;
        } else {
            j += 1;
        }
        if precedes(&few[..i], &many[j..]) && precedes(&many[..j], &few[i..]) {
            memory::push(&mut stretches, [&few[last.0..i], &many[last.1..j]])?;
            last = (i, j);
        }
    }
    Ok(stretches)
}

/// The `f` longest blocks in the first of each pair of stretches, in order.
fn longest_of(f: usize, stretches: &[[&[Block]; 2]]) -> Result<Vec<Block>, Error> {
    let mut blocks: Vec<Block> = memory::with_capacity(stretches.iter().map(|[chosen, _]| chosen.len()).sum())?;
    blocks.extend(stretches.iter().flat_map(|&[chosen, _]| chosen));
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
