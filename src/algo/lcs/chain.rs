//! The best total of at most `h` given matches in order, for every `h` up to `f`.
//!
//! A block can always be grown to the right end of its match, so a match is used to its end and trimmed on the left
//! where it overlaps the one before. With `V[h][x]` the best total that ends with match `x`,
//!
//! ```text
//! V[h][x] = max over y of V[h-1][y] + min(len(x), end_a(x) - end_a(y), end_b(x) - end_b(y))
//! ```
//!
//! Only a `y` that improved at the last level, and that no other outdoes by ending sooner, can improve anything.

use std::ops::Range;

use super::matches::Match;
use crate::algo::grid::penalty::{Penalty, Tally};
use crate::algo::{Block, Budget, Error, memory};

/// The most matches, so that their one sort, which cannot be interrupted, stays short.
pub(super) const MAX_MATCHES: usize = 1 << 20;

/// Steps to allocate the lists.
const SETUP_STEPS: u64 = 100;

/// Steps for one match at one level, most of them a binary search, and for each end that it is tried after.
const MATCH_STEPS: u64 = 10;
const TRY_STEPS: u64 = 2;

/// Steps to put an end on the stairs. Those after it move up, a vector of them at a time.
const INSERT_STEPS: u64 = 30;
const ENDS_MOVED_PER_STEP: u64 = 4;

/// Steps for the six binary searches that narrow a level.
const WINDOW_STEPS: u64 = 150;

/// The parent of a first block.
const ROOT: u32 = u32::MAX;

pub(super) fn cost(matches: usize, f: usize) -> u64 {
    SETUP_STEPS + (matches as u64).saturating_mul(MATCH_STEPS * (f.min(matches) as u64 + 2))
}

pub(super) struct Chains {
    /// By `h` from 0, rising strictly. More blocks than it has entries for gain nothing.
    pub totals: Vec<usize>,
    /// The blocks of the last total, if they were asked for.
    pub blocks: Vec<Block>,
}

/// Where a chain ends, and its total.
#[derive(Clone, Copy)]
struct End {
    a: u32,
    b: u32,
    total: u32,
    node: u32,
}

/// Ends that rise in both `a` and `total`.
#[derive(Default)]
struct Stairs(Vec<End>);

impl Stairs {
    /// How many of the ends lie at or before `a`.
    #[inline]
    fn rank(&self, a: u32) -> usize {
        self.0.partition_point(|end| end.a <= a)
    }

    /// Adds `end`, unless another is as good and ends no later.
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

/// Leaves out the chains whose net under a penalty is too low to lead to a solution of interest.
pub(super) struct Pruning<'a> {
    penalty: Penalty,
    /// For each match, the least net of a chain that ends with it.
    needs: Vec<i64>,
    /// For each match, the least net of a chain that it or any later match can follow.
    entry_needs: Vec<i64>,
    /// For each match, the furthest end in `b` of it and the earlier ones.
    furthest: Vec<u32>,
    /// A solution and a number of blocks. If set, each block must lie within that many of its namesake there.
    pub guide: Option<(&'a [Block], usize)>,
}

impl Pruning<'_> {
    pub fn new(matches: &[Match], penalty: Penalty, needs: Vec<i64>, budget: &mut Budget) -> Result<Self, Error> {
        let own_net = |found: Match| penalty.net(Tally { len: found.len as usize, blocks: 1 }) as i64;
        let mut entry_needs = memory::mapped(matches, own_net, budget)?;
        let mut least = i64::MAX;
        for (entry, need) in entry_needs.iter_mut().zip(&needs).rev() {
            least = least.min(need - *entry);
            *entry = least;
        }
        let mut furthest = memory::mapped(matches, |found| found.b + found.len, budget)?;
        (1..furthest.len()).for_each(|place| furthest[place] = furthest[place].max(furthest[place - 1]));
        Ok(Self { penalty, needs, entry_needs, furthest, guide: None })
    }

    fn net(&self, end: End, blocks: usize) -> i64 {
        self.penalty.blocks as i64 * i64::from(end.total) - self.penalty.symbols as i64 * blocks as i64
    }

    /// A range that holds every match which could be block `h`, from 1, after an end of `frontier`.
    fn candidates(&self, matches: &[Match], frontier: &[End], h: usize) -> Range<usize> {
        let (mut left, mut right) = (frontier[0].b as usize, usize::MAX);
        if let Some((guide, stray)) = self.guide {
            left = left.max(guide[..h.saturating_sub(stray).min(guide.len())].last().map_or(0, |block| block.b));
            right = guide.get(h + stray).map_or(right, |block| block.b);
        }
        let best = frontier.iter().map(|&end| self.net(end, h - 1)).max().unwrap_or(i64::MIN);
        let end = self.entry_needs.partition_point(|&need| need <= best);
        let end = matches[..end].partition_point(|found| found.b as usize <= right);
        self.furthest[..end].partition_point(|&furthest| furthest as usize <= left)..end
    }
}

/// Chains `matches`, which come in order of their start in `b`.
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
    budget.spend(2 * MATCH_STEPS * matches.len() as u64)?;
    // For each match its best total, and the node before it if that total is new at this level.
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

/// Tries each match after each end of `frontier`, which is in order of `b`.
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
        // The best end before the match, those that overlap it in `a` alone, and those that overlap it in `b`.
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

/// Follows `nodes`, each a match and its parent, back from `last`.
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
