//! Chaining under a penalty: the chain of given matches that has the best net, whatever its number of blocks.
//!
//! Unlike [`chain`](super::chain), it goes through the matches only once, and usually takes constant time for each.
//!
//! Extending a block to the left end of its match never shortens a solution. So every match is used from its left end,
//! and is cut on the right where the next block begins. Nets are scaled to whole numbers: each symbol earns `gain`, and
//! each block pays `charge`. Let `net[x]` be the best net of a chain that ends with the whole of match `x`, and
//! `best(i, j)` the best net within `a[..i]` and `b[..j]`. Then
//!
//! ```text
//! net[x]     = best(start of x) + gain * len(x) - charge
//! best(i, j) = max(0, max over y of net[y] - gain * max(0, end_a(y) - i, end_b(y) - j))
//! ```
//!
//! The matches are visited in order of their start in `b`. A match is kept, as a [`Link`], only if its net exceeds
//! `best` at its own end. A link is *passed* once the current match starts at or after its end in `b`. Passed links
//! differ only along `a`, where just the nearest on each side of `i` can be best. The other links overlap the current
//! match in `b`. They are usually few, and are all tried.

use super::matches::Match;
use super::positions::Positions;
use crate::algo::grid::penalty::Penalty;
use crate::algo::{Block, Budget, Error, memory};

/// Steps to read a match and to test whether it earns more than its penalty.
const READ_STEPS: u64 = 1;

/// Further steps for a match that is not dropped by that test: two searches among the passed links, with branches that
/// are hard to predict.
const MATCH_STEPS: u64 = 30;

/// Steps to try a match after one link that overlaps it in `b`.
const OVERLAP_STEPS: u64 = 2;

/// The index of the link that stands for the chain of no blocks.
const EMPTY: u32 = 0;

/// The last match of a chain, with that chain's net. `place` is the index of the match, and `parent` is the index of
/// the link before it.
#[derive(Clone, Copy)]
struct Link {
    net: i64,
    end_a: u32,
    end_b: u32,
    place: u32,
    parent: u32,
}

/// Scratch memory that is reused by every chaining of one pair of strings.
pub(super) struct Chainer {
    links: Vec<Link>,
    /// The links that are not passed yet, each with its index in `links`.
    overlapping: Vec<(Link, u32)>,
    /// For each position of `a` at which a passed link ends, the index of that link.
    link_at: Vec<u32>,
}

impl Chainer {
    pub fn new(n1: usize, budget: &mut Budget) -> Result<Self, Error> {
        memory::require(n1.saturating_mul(2 * size_of::<u32>()))?;
        Ok(Self { links: Vec::new(), overlapping: Vec::new(), link_at: memory::filled(n1 + 1, EMPTY, budget)? })
    }

    /// The blocks of a chain with the best net. It sets `used[i]` for each match `i` in that chain. The penalty must be
    /// above 0.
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

    /// For each match, the best net of a chain that ends at or before the start of that match.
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
        let (gain, charge) = (penalty.blocks as i64, penalty.symbols as i64);
        let mut passed = Passed { ends: Positions::new(self.link_at.len(), budget)?, link_at: &mut self.link_at, gain };
        let (links, overlapping) = (&mut self.links, &mut self.overlapping);
        links.clear();
        overlapping.clear();
        memory::push(links, Link { net: 0, end_a: 0, end_b: 0, place: 0, parent: EMPTY })?;
        budget.spend(READ_STEPS * matches.len() as u64)?;
        for (place, found) in matches.iter().enumerate() {
            let own = gain * i64::from(found.len) - charge;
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

/// The passed links that can still be best, by their end in `a`.
///
/// Their nets rise from each to the next, since otherwise the later one would be useless. They rise by less than `gain`
/// for each symbol, since otherwise cutting the later one would do as well as the earlier one.
struct Passed<'a> {
    ends: Positions,
    link_at: &'a mut [u32],
    gain: i64,
}

impl Passed<'_> {
    /// The best net of a passed link within the first `a` symbols of the first string, and the index of that link. It
    /// is either the last link that ends by then, or the next one cut to fit.
    #[inline(always)]
    fn best(&self, a: u32, links: &[Link]) -> (i64, u32) {
        let whole = self.link_at[self.ends.before(a as usize + 1)];
        let whole = (links[whole as usize].net, whole);
        let Some(end) = self.ends.at_or_after(a as usize + 1) else { return whole };
        let cut = links[self.link_at[end] as usize].net - self.gain * (end as i64 - i64::from(a));
        if cut > whole.0 { (cut, self.link_at[end]) } else { whole }
    }

    /// Adds the link with index `number` unless it is useless, and removes the links that it makes useless.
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
