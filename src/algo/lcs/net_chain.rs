//! The chain of given matches with the best net under a penalty, in about constant time for each match.
//!
//! A block can be grown to the left end of its match, so a match is taken whole and cut on the right where the next
//! one begins. With `gain / cost` the penalty's inverse, the best net that ends with the whole of match `x` is
//!
//! ```text
//! net[x]     = best(start of x) + gain * len(x) - cost
//! best(i, j) = max(0, max over y of net[y] - gain * max(0, end_a(y) - i, end_b(y) - j))
//! ```
//!
//! Matches come in order of their start in `b`. One that `best` at its own end already equals can be forgotten. Those
//! that the order has passed differ only along `a`, where just the two nearest to `i` count. The rest are few.

use super::matches::Match;
use super::places::Places;
use crate::algo::grid::penalty::Penalty;
use crate::algo::{Block, Budget, Error, memory};

/// Steps for a match that pays: two searches among the passed ones, with branches that are hard to predict.
const MATCH_STEPS: u64 = 30;

/// Steps to try a match against one that it overlaps in `b`.
const OVERLAP_STEPS: u64 = 2;

/// The link of the chain of no blocks.
const EMPTY: u32 = 0;

/// A match that ends some best chain, and that chain's net.
#[derive(Clone, Copy)]
struct Link {
    net: i64,
    end_a: u32,
    end_b: u32,
    place: u32,
    parent: u32,
}

/// Scratch memory for chains over a first string of one length.
pub(super) struct Chainer {
    links: Vec<Link>,
    /// The links that the order has not passed in `b`, with their numbers.
    overlapping: Vec<(Link, u32)>,
    /// For each place of `a` among the passed ends, its link.
    link_at: Vec<u32>,
}

impl Chainer {
    pub fn new(n1: usize, budget: &mut Budget) -> Result<Self, Error> {
        memory::require(n1.saturating_mul(2 * size_of::<u32>()))?;
        Ok(Self { links: Vec::new(), overlapping: Vec::new(), link_at: memory::filled(n1 + 1, EMPTY, budget)? })
    }

    /// The blocks of a best chain. It sets `used` for their matches. The penalty is above 0.
    pub fn best(
        &mut self,
        matches: &[Match],
        penalty: Penalty,
        used: &mut [bool],
        budget: &mut Budget,
    ) -> Result<Vec<Block>, Error> {
        self.run(matches, penalty, None, budget)?;
        let mut link = self.links.iter().max_by_key(|link| link.net).expect("there is the empty chain");
        let (mut blocks, mut next) = (Vec::new(), (usize::MAX, usize::MAX));
        while link.net > 0 {
            let whole = matches[link.place as usize].block();
            debug_assert!(whole.a < next.0 && whole.b < next.1, "a block that is cut to nothing cannot be best");
            memory::push(&mut blocks, Block { len: whole.len.min(next.0 - whole.a).min(next.1 - whole.b), ..whole })?;
            used[link.place as usize] = true;
            (next, link) = ((whole.a, whole.b), &self.links[link.parent as usize]);
        }
        blocks.reverse();
        Ok(blocks)
    }

    /// For each match, the best net of a chain that ends before it starts.
    pub fn nets_before(&mut self, matches: &[Match], penalty: Penalty, budget: &mut Budget) -> Result<Vec<i64>, Error> {
        let mut nets = memory::filled(matches.len(), 0, budget)?;
        self.run(matches, penalty, Some(&mut nets), budget)?;
        Ok(nets)
    }

    fn run(
        &mut self,
        matches: &[Match],
        penalty: Penalty,
        mut nets_before: Option<&mut [i64]>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        debug_assert!(penalty.symbols > 0 && matches.is_sorted_by_key(|found| found.b));
        let (gain, cost) = (penalty.blocks as i64, penalty.symbols as i64);
        let mut passed = Passed { ends: Places::new(self.link_at.len(), budget)?, link_at: &mut self.link_at, gain };
        let (links, overlapping) = (&mut self.links, &mut self.overlapping);
        links.clear();
        overlapping.clear();
        memory::push(links, Link { net: 0, end_a: 0, end_b: 0, place: 0, parent: EMPTY })?;
        budget.spend(matches.len() as u64)?;
        for (place, found) in matches.iter().enumerate() {
            let own = gain * i64::from(found.len) - cost;
            if own <= 0 && nets_before.is_none() {
                continue;
            }
            budget.spend(MATCH_STEPS + OVERLAP_STEPS * overlapping.len() as u64)?;
            let (end_a, end_b) = (found.a + found.len, found.b + found.len);
            let (mut at_start, mut at_end, mut next) = ((0, EMPTY), 0, 0);
            while let Some(&(link, number)) = overlapping.get(next) {
                if link.end_b <= found.b {
                    passed.add(number, links);
                    overlapping.swap_remove(next);
                    continue;
                }
                let cut_at = |a: u32, b: u32| {
                    link.net - gain * i64::from(link.end_a.saturating_sub(a).max(link.end_b.saturating_sub(b)))
                };
                if cut_at(found.a, found.b) > at_start.0 {
                    at_start = (cut_at(found.a, found.b), number);
                }
                at_end = at_end.max(cut_at(end_a, end_b));
                next += 1;
            }
            let (before, parent) = at_start.max(passed.best(found.a, links));
            if let Some(nets) = &mut nets_before {
                nets[place] = before;
            }
            let net = before + own;
            if own > 0 && net > at_end && net > passed.best(end_a, links).0 {
                let link = Link { net, end_a, end_b, place: place as u32, parent };
                memory::push(overlapping, (link, links.len() as u32))?;
                memory::push(links, link)?;
            }
        }
        Ok(())
    }
}

/// The links that end in `b` before the current match. Along `a` their nets rise, but by less than `gain` a symbol.
struct Passed<'a> {
    ends: Places,
    link_at: &'a mut [u32],
    gain: i64,
}

impl Passed<'_> {
    /// The best net within the first `a` symbols of `a`, and its link.
    #[inline(always)]
    fn best(&self, a: u32, links: &[Link]) -> (i64, u32) {
        let whole = self.link_at[self.ends.before(a as usize + 1)];
        let whole = (links[whole as usize].net, whole);
        let Some(end) = self.ends.at_or_after(a as usize + 1) else { return whole };
        let cut = links[self.link_at[end] as usize].net - self.gain * (end as i64 - i64::from(a));
        if cut > whole.0 { (cut, self.link_at[end]) } else { whole }
    }

    #[inline(always)]
    fn add(&mut self, number: u32, links: &[Link]) {
        let Link { net, end_a, .. } = links[number as usize];
        if net <= self.best(end_a, links).0 {
            return;
        }
        let (end, net_at) = (end_a as usize, |link_at: &[u32], place: usize| links[link_at[place] as usize].net);
        while let Some(later) = self.ends.at_or_after(end).filter(|&later| net_at(self.link_at, later) <= net) {
            self.ends.remove(later);
        }
        loop {
            let earlier = self.ends.before(end);
            if earlier == 0 || net_at(self.link_at, earlier) > net - self.gain * (end - earlier) as i64 {
                break;
            }
            self.ends.remove(earlier);
        }
        self.ends.insert(end);
        self.link_at[end] = number;
    }
}
