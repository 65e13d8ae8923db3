//! Mixes two solutions to get a number of blocks between theirs.

use std::cmp::Reverse;

use crate::algo::{Block, Budget, Error, memory};

/// A solution with as many blocks as can be found up to `f`, made of stretches of `few` and of `many`.
///
/// Wherever each solution could carry on with the rest of the other, they can be exchanged. If both are best under one
/// penalty, each stretch between two such places has the same net in both, and so every mixture is best too.
pub(super) fn towards(f: usize, few: &[Block], many: &[Block], budget: &mut Budget) -> Result<Vec<Block>, Error> {
    budget.spend(20 * (few.len() + many.len()) as u64)?;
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
    // Spend the large gains first: there are plenty of small ones to make up the rest.
    let gain = |[few, many]: [&[Block]; 2]| many.len().saturating_sub(few.len());
    let mut order = memory::with_capacity(stretches.len())?;
    order.extend((0..).zip(&stretches).map(|(place, &stretch)| (Reverse(gain(stretch)), place)));
    order.sort_unstable();
    let mut room = f - few.len();
    for (Reverse(gain), place) in order {
        if (1..=room).contains(&gain) {
            room -= gain;
            stretches[place].swap(0, 1);
        }
    }
    let mut blocks = memory::with_capacity(f - room)?;
    blocks.extend(stretches.iter().flat_map(|&[chosen, _]| chosen));
    Ok(blocks)
}

fn precedes(first: &[Block], second: &[Block]) -> bool {
    first.last().zip(second.first()).is_none_or(|(x, y)| x.a + x.len <= y.a && x.b + x.len <= y.b)
}
