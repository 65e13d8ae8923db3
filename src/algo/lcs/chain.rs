//! Chaining with an exact count of blocks: the longest chain of at most `h` given matches, for every `h` up to `f`.
//!
//! This is sparse dynamic programming, with one *layer* for each `h`. A layer goes through the matches once, with a
//! binary search and a few comparisons for each.
//!
//! Extending a block to the right end of its match never shortens a solution, because each symbol that it gains costs
//! the following blocks at most one. So every match is used up to its right end, and is trimmed on the left where it
//! overlaps the block before it. Let `V[h][x]` be the greatest total length of `h` blocks of which the last is in match
//! `x`. Let `end_a(x)` and `end_b(x)` be the positions at which `x` ends in the two strings. Then
//!
//! ```text
//! V[h][x] = max over y of V[h-1][y] + min(len(x), end_a(x) - end_a(y), end_b(x) - end_b(y))
//! ```
//!
//! Not every `y` has to be tried. If `V[h-1][y]` is no greater than `V[h-2][y]`, an earlier layer has tried it. If
//! another chain is at least as long and ends no later in both strings, that one serves as well. The remaining `y` are
//! the *frontier*.

use std::ops::Range;

use super::matches::Match;
use crate::algo::grid::penalty::{Penalty, Tally};
use crate::algo::{Block, Budget, Error, memory};

/// The most matches that may be chained. They are sorted in one call that cannot be interrupted, so it must stay brief.
pub(super) const MAX_MATCHES: usize = 1 << 20;

/// Steps to allocate the lists.
const SETUP_STEPS: u64 = 100;

/// Steps for one match in one layer. Most of them go into a binary search.
const MATCH_STEPS: u64 = 10;

/// Steps to try a match after one earlier chain: a few subtractions and a comparison.
const TRY_STEPS: u64 = 2;

/// Sorting the matches by their ends is counted as this many layers, since it too takes a logarithmic number of
/// comparisons for each.
const SORT_LAYERS: u64 = 2;

/// Steps to insert into [`Stairs`], and how many of the later entries are moved up in one further step.
const INSERT_STEPS: u64 = 30;
const ENDS_MOVED_PER_STEP: u64 = 4;

/// Steps for the six binary searches that find which matches a pruned layer has to visit.
const WINDOW_STEPS: u64 = 150;

/// The parent of a first block.
const ROOT: u32 = u32::MAX;

/// A forecast of the steps that [`chain`] takes.
pub(super) fn cost(matches: usize, f: usize) -> u64 {
    SETUP_STEPS + (matches as u64).saturating_mul(MATCH_STEPS * (f.min(matches) as u64 + SORT_LAYERS))
}

pub(super) struct Chains {
    /// `totals[h]` is the length of the longest chain of at most `h` blocks. The list ends at the first `h` that
    /// reaches the greatest length.
    pub totals: Vec<usize>,
    /// The blocks of the longest chain, if they were asked for.
    pub blocks: Vec<Block>,
}

/// The end of a chain: its position in each string, the chain's length, and the node from which its blocks are traced.
#[derive(Clone, Copy)]
struct End {
    a: u32,
    b: u32,
    total: u32,
    node: u32,
}

/// Ends of chains, sorted by `a`. Only those are kept that are longer than all before them, so `total` rises too.
#[derive(Default)]
struct Stairs(Vec<End>);

impl Stairs {
    /// How many of the ends lie at or before `a`.
    #[inline]
    fn rank(&self, a: u32) -> usize {
        self.0.partition_point(|end| end.a <= a)
    }

    /// Adds `end` and removes the ends that it makes useless. Returns false, and changes nothing, if another end is at
    /// least as long and no later in `a`.
    #[inline]
    fn insert(&mut self, end: End, budget: &mut Budget) -> Result<bool, Error> {
        let rank = self.rank(end.a);
        if rank > 0 && self.0[rank - 1].total >= end.total {
            return Ok(false);
        }
        budget.spend(INSERT_STEPS + (self.0.len() - rank) as u64 / ENDS_MOVED_PER_STEP)?;
        match self.0[rank..].iter().take_while(|later| later.total <= end.total).count() {
            0 => {
                self.0.try_reserve(1)?;
                self.0.insert(rank, end);
            }
            outdone => {
                self.0[rank] = end;
                self.0.drain(rank + 1..rank + outdone);
            }
        }
        Ok(true)
    }
}

/// Lets [`chain`] drop each partial chain whose net under a penalty is too low to become a solution that matters.
pub(super) struct Pruning<'a> {
    penalty: Penalty,
    /// For each match, the net that a chain must have if it ends with that match.
    needs: Vec<i64>,
    /// For each match, the net that a chain must have if it is to be continued by that match or by a later one.
    entry_needs: Vec<i64>,
    /// For each match, the greatest end in `b` of that match and the earlier ones.
    furthest: Vec<u32>,
    /// A known solution and a distance `d`. If it is set, block `h` of a chain is sought only between about block
    /// `h - d` and block `h + d` of that solution, along `b`. The chain that is found may then not be the longest.
    pub guide: Option<(&'a [Block], usize)>,
}

impl Pruning<'_> {
    pub fn new(matches: &[Match], penalty: Penalty, needs: Vec<i64>, budget: &mut Budget) -> Result<Self, Error> {
        let own_net = |found: Match| penalty.net(Tally { len: found.len as usize, blocks: 1 }) as i64;
        let mut entry_needs = memory::mapped(matches, own_net, budget)?;
        let mut lowest = i64::MAX;
        for (entry, need) in entry_needs.iter_mut().zip(&needs).rev() {
            lowest = lowest.min(need - *entry);
            *entry = lowest;
        }
        let mut furthest = memory::mapped(matches, |found| found.b + found.len, budget)?;
        (1..furthest.len()).for_each(|place| furthest[place] = furthest[place].max(furthest[place - 1]));
        Ok(Self { penalty, needs, entry_needs, furthest, guide: None })
    }

    fn net(&self, end: End, blocks: usize) -> i64 {
        self.penalty.blocks as i64 * i64::from(end.total) - self.penalty.symbols as i64 * blocks as i64
    }

    /// A range of `matches` that holds every match which could be block `h`, counted from 1, after an end in
    /// `frontier`.
    fn candidates(&self, matches: &[Match], frontier: &[End], h: usize) -> Range<usize> {
        let (mut left, mut right) = (frontier[0].b as usize, usize::MAX);
        if let Some((guide, distance)) = self.guide {
            left = left.max(guide[..h.saturating_sub(distance).min(guide.len())].last().map_or(0, |block| block.b));
            right = guide.get(h + distance).map_or(right, |block| block.b);
        }
        let best = frontier.iter().map(|&end| self.net(end, h - 1)).max().unwrap_or(i64::MIN);
        let end = self.entry_needs.partition_point(|&need| need <= best);
        let end = matches[..end].partition_point(|found| found.b as usize <= right);
        self.furthest[..end].partition_point(|&furthest| furthest as usize <= left)..end
    }
}

/// Finds the longest chains of `matches`, which must be in order of their start in `b`.
pub(super) fn chain(
    matches: &[Match],
    f: usize,
    with_blocks: bool,
    pruning: Option<&Pruning>,
    budget: &mut Budget,
) -> Result<Chains, Error> {
    let mut by_end = memory::with_capacity(matches.len())?;
    by_end.extend((0u64..).zip(matches).map(|(place, found)| u64::from(found.b + found.len) << 32 | place));
    by_end.sort_unstable();
    budget.spend(SORT_LAYERS * MATCH_STEPS * matches.len() as u64)?;
    // For each match, the length of the longest chain that ends with it. If the current layer has improved that length,
    // the node of the block before it is there too.
    let mut best = memory::filled(matches.len(), (0, None), budget)?;
    let mut frontier = memory::filled(1, End { a: 0, b: 0, total: 0, node: ROOT }, budget)?;
    let (mut totals, mut longest) = (memory::filled(1, 0, budget)?, frontier[0]);
    let (mut nodes, mut stairs) = (Vec::new(), Stairs::default());
    for h in 1..=f {
        let (mut starts, mut ends) = (0..matches.len(), &by_end[..]);
        if let Some(pruning) = pruning {
            starts = pruning.candidates(matches, &frontier, h);
            let up_to = |b: u32| by_end.partition_point(|&key| (key >> 32) as u32 <= b);
            let last = starts.clone().next_back().map_or(0, |place| pruning.furthest[place]);
            ends = &by_end[up_to(frontier[0].b.min(last))..up_to(last)];
            budget.spend(WINDOW_STEPS + (frontier.len() + ends.len()) as u64)?;
        }
        extend(&matches[starts.clone()], &frontier, &mut best[starts], &mut stairs, budget)?;
        frontier.clear();
        stairs.0.clear();
        for place in ends.iter().map(|&key| key as u32 as usize) {
            let (Some(parent), found) = (best[place].1.take(), matches[place]) else { continue };
            let end =
                End { a: found.a + found.len, b: found.b + found.len, total: best[place].0, node: nodes.len() as u32 };
            if pruning.is_none_or(|pruning| pruning.net(end, h) >= pruning.needs[place])
                && stairs.insert(end, budget)?
            {
                memory::push(&mut frontier, end)?;
                longest = if end.total > longest.total { end } else { longest };
                if with_blocks {
                    memory::require(4 * size_of_val(&nodes[..]))?;
                    memory::push(&mut nodes, (place as u32, parent))?;
                }
            }
        }
        if frontier.is_empty() {
            break;
        }
        memory::push(&mut totals, longest.total as usize)?;
    }
    totals.truncate(totals.partition_point(|&total| total < longest.total as usize) + 1);
    Ok(Chains { totals, blocks: blocks_to(longest.node, &nodes, matches)? })
}

/// Computes one layer: improves `best` by trying each match after the ends in `frontier`, which is sorted by `b`.
fn extend(
    matches: &[Match],
    mut frontier: &[End],
    best: &mut [(u32, Option<u32>)],
    stairs: &mut Stairs,
    budget: &mut Budget,
) -> Result<(), Error> {
    stairs.0.clear();
    for (found, best) in matches.iter().zip(best) {
        while let Some((&end, rest)) = frontier.split_first().filter(|(end, _)| end.b <= found.b) {
            stairs.insert(end, budget)?;
            frontier = rest;
        }
        let (end_a, end_b) = (found.a + found.len, found.b + found.len);
        // `stairs` holds the ends that precede the match in `b`. Of those, only the last that also precedes it in `a`
        // and the ones that overlap it in `a` can be best. The ends that overlap it in `b` are still in `frontier`.
        let before = stairs.0[stairs.rank(found.a).saturating_sub(1)..].iter().take_while(|end| end.a < end_a);
        let mut tried = 0;
        let mut try_after = |end: &End| {
            let gain = found.len.min(end_a.saturating_sub(end.a)).min(end_b - end.b);
            if gain > 0 && end.total + gain > best.0 {
                *best = (end.total + gain, Some(end.node));
            }
            tried += 1;
        };
        before.for_each(&mut try_after);
        frontier.iter().take_while(|end| end.b < end_b).for_each(&mut try_after);
        budget.spend(MATCH_STEPS + TRY_STEPS * tried)?;
    }
    Ok(())
}

/// The blocks of the chain that ends at node `last`, trimmed so that they do not overlap. A node is the index of a
/// match and the node before it.
fn blocks_to(mut last: u32, nodes: &[(u32, u32)], matches: &[Match]) -> Result<Vec<Block>, Error> {
    let mut blocks = Vec::new();
    while let Some(&(place, parent)) = nodes.get(last as usize) {
        memory::push(&mut blocks, matches[place as usize].block())?;
        last = parent;
    }
    blocks.reverse();
    let (mut a, mut b) = (0usize, 0usize);
    for block in &mut blocks {
        let overlap = a.saturating_sub(block.a).max(b.saturating_sub(block.b));
        *block = Block { a: block.a + overlap, b: block.b + overlap, len: block.len - overlap };
        (a, b) = (block.a + block.len, block.b + block.len);
    }
    Ok(blocks)
}
