//! A *pool*, which is a set of matches, and the search for the penalty that gives the lowest bound on its chains.
//!
//! [`grid::penalty`](crate::algo::grid::penalty) explains that bound and the hull. Trying a penalty here costs one
//! [chaining](super::net_chain) of the pool, which is far less than a pass over the grid. A match is *used* once it has
//! been in the best chain under some penalty.

use super::incumbent::Incumbent;
use super::matches::Match;
use super::mix;
use super::net_chain::Chainer;
use crate::algo::grid::penalty::{Penalty, Tally};
use crate::algo::{Block, Budget, Error, memory, sort};

/// Until there is a chain on each side of `f`, the penalty is multiplied or divided by these factors in turn, given in
/// units of `1 / STRIDE_UNIT`. The first is small because the first penalty is usually close.
const STRIDES: [usize; 3] = [9, 12, 24];
const STRIDE_UNIT: usize = 8;

/// Steps for each match when a part of a pool is copied: a test, and two stores if it passes.
const COPY_STEPS: u64 = 2;

/// The used matches are searched on their own first if the pool is this many times larger than they are. That saves
/// about half of the chainings of the whole pool, and costs a full search among the few.
const LARGE_POOL_RATIO: usize = 3;

pub(super) struct Pool {
    /// The matches, in order of their start in `b`.
    matches: Vec<Match>,
    /// For each match, whether it is used.
    used: Vec<bool>,
    /// The lengths of the two strings.
    lengths: [usize; 2],
}

/// When the search for a penalty may end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Until {
    /// When it has found the lowest bound.
    LowestBound,
    /// At that point, or as soon as some bound shows that no chain in the pool beats the incumbent.
    RuledOut,
}

/// The result of the search: a penalty, and the bound that it gives on the chains of a pool.
pub(super) struct Relaxation {
    pub penalty: Penalty,
    /// A chain that has the best net under `penalty`.
    pub best: Tally,
    /// Whether the longest chain of the pool needs at most `f` blocks. `best` is then that chain.
    pub has_blocks_to_spare: bool,
    /// The bound for `f` blocks under the first penalty that the search tried on the whole pool.
    pub bound_at_hint: usize,
    /// Two chains with the best net, one with fewer than `f` blocks and one with more. Both are empty if the search
    /// ended without needing such a pair.
    pub few: Vec<Block>,
    pub many: Vec<Block>,
}

impl Relaxation {
    /// An upper bound on the length of any chain in the pool that has at most `blocks` blocks.
    pub fn bound(&self, blocks: usize) -> usize {
        let bound = self.penalty.bound(self.best, blocks);
        if self.has_blocks_to_spare { bound.min(self.best.len) } else { bound }
    }

    /// Whether the bound shows that nothing in the pool is better than `incumbent`.
    pub fn cannot_beat(&self, incumbent: &Incumbent) -> bool {
        incumbent.is_best_under(|blocks| self.bound(blocks))
    }
}

/// Sorts matches by their start in `b`. Of several that start at the same two positions, it keeps the longest.
pub(super) fn sort_matches(matches: &mut Vec<Match>, budget: &mut Budget) -> Result<(), Error> {
    sort::by_key(matches, |found| (u64::from(found.b) << 32 | u64::from(found.a), !found.len), budget)?;
    matches.dedup_by_key(|found| (found.a, found.b));
    Ok(())
}

impl Pool {
    /// A pool of `matches` together with `used`, which must be sorted and are marked as used from the start.
    pub fn new(
        mut matches: Vec<Match>,
        used: &[Match],
        lengths: [usize; 2],
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        matches.try_reserve(used.len())?;
        matches.extend(used);
        sort_matches(&mut matches, budget)?;
        let mut starts = used.iter().map(|found| (found.a, found.b)).peekable();
        let used = memory::mapped(&matches, |found| starts.next_if_eq(&(found.a, found.b)).is_some(), budget)?;
        debug_assert!(starts.next().is_none());
        Ok(Self { matches, used, lengths })
    }

    pub fn matches(&self) -> &[Match] {
        &self.matches
    }

    /// A pool of the matches for which `keeps` is true. It is called with the index and the value of each, in order.
    pub fn part(&self, mut keeps: impl FnMut(usize, Match) -> bool, budget: &mut Budget) -> Result<Self, Error> {
        budget.spend(COPY_STEPS * self.matches.len() as u64)?;
        let mut part = Self { matches: Vec::new(), used: Vec::new(), lengths: self.lengths };
        for (place, &found) in self.matches.iter().enumerate().filter(|&(place, &found)| keeps(place, found)) {
            memory::push(&mut part.matches, found)?;
            memory::push(&mut part.used, self.used[place])?;
        }
        Ok(part)
    }

    /// The matches that have been in some best chain.
    pub fn used(&self) -> impl Iterator<Item = Match> {
        self.matches.iter().zip(&self.used).filter_map(|(&found, &used)| used.then_some(found))
    }

    /// Searches, from the penalty `hint`, for the one that gives the lowest bound for `f` blocks. Here `f` is the most
    /// blocks that could beat `incumbent`. The incumbent is offered a chain or a mixture of two, which usually reaches
    /// that bound.
    ///
    /// The search first moves the penalty until it has a point of the hull on each side of `f`. It then tries the
    /// penalty at which those two have the same net. A chain with a higher net replaces the one on its side of `f`. If
    /// there is none, the two lie on one edge of the hull, and this penalty is the best.
    ///
    /// In a large pool, the search runs among the used matches, and the whole pool is chained only to check the result.
    /// If the check finds a better chain, the matches of that chain become used and the search is repeated.
    pub fn relax(
        &mut self,
        hint: Penalty,
        until: Until,
        chainer: &mut Chainer,
        incumbent: &mut Incumbent,
        budget: &mut Budget,
    ) -> Result<Relaxation, Error> {
        let f = incumbent.most_blocks();
        // Under this penalty all the blocks together pay less than one symbol, so the best chain is the longest.
        let tiny = Penalty { symbols: 1, blocks: self.matches.len() + 1 };
        let (mut few, mut many): (Option<Vec<Block>>, Option<Vec<Block>>) = (None, None);
        let (mut penalty, mut tied_net, mut strides) = (hint, None, STRIDES.into_iter());
        let (mut first_bound, mut guess) = (None, None);
        if until == Until::RuledOut {
            guess = self.relax_used(penalty, chainer, incumbent, budget)?;
        }
        loop {
            penalty = guess.as_ref().map_or(penalty, |guess: &Relaxation| guess.penalty);
            let chain = chainer.best(&self.matches, penalty, &mut self.used, budget)?;
            let best = Tally::of(&chain);
            let has_blocks_to_spare = best.blocks <= f && !tiny.is_below(penalty);
            let bound_at_hint = *first_bound.get_or_insert_with(|| penalty.bound(best, f));
            let relaxation =
                Relaxation { penalty, best, has_blocks_to_spare, bound_at_hint, few: Vec::new(), many: Vec::new() };
            if best.blocks == f || has_blocks_to_spare {
                incumbent.offer(chain);
                return Ok(relaxation);
            }
            if until == Until::RuledOut && relaxation.cannot_beat(incumbent) {
                return Ok(relaxation);
            }
            if let Some(guess) = guess.filter(|guess| penalty.net(guess.best) == penalty.net(best)) {
                return Ok(Relaxation { bound_at_hint, ..guess });
            }
            debug_assert!(tied_net.is_none_or(|net| penalty.net(best) >= net));
            if tied_net == Some(penalty.net(best)) {
                let (few, many) = (few.unwrap_or_default(), many.unwrap_or_default());
                incumbent.offer(mix::towards(f, &few, &many, budget)?);
                return Ok(Relaxation { few, many, ..relaxation });
            }
            *(if best.blocks > f { &mut many } else { &mut few }) = Some(chain);
            guess = self.relax_used(penalty, chainer, incumbent, budget)?;
            (penalty, tied_net) = match (&few, &many, strides.next()) {
                _ if guess.is_some() => (penalty, None),
                (_, None, Some(stride)) => (penalty.times(STRIDE_UNIT, stride), None),
                (_, None, None) => (tiny, None),
                (None, _, Some(stride)) => (penalty.times(stride, STRIDE_UNIT), None),
                (_, Some(many), _) => {
                    let (few, many) = (Tally::of(few.as_deref().unwrap_or_default()), Tally::of(many));
                    let tying = Penalty::between(few, many);
                    (tying, Some(tying.net(few)))
                }
            };
        }
    }

    /// Runs the search among the used matches alone. `None` if they are too large a part of the pool to save work, or
    /// too few to fill the blocks that are allowed.
    fn relax_used(
        &self,
        hint: Penalty,
        chainer: &mut Chainer,
        incumbent: &mut Incumbent,
        budget: &mut Budget,
    ) -> Result<Option<Relaxation>, Error> {
        if !(incumbent.most_blocks()..self.matches.len() / LARGE_POOL_RATIO).contains(&self.used().count()) {
            return Ok(None);
        }
        let mut used = self.part(|place, _| self.used[place], budget)?;
        let relaxation = used.relax(hint, Until::LowestBound, chainer, incumbent, budget)?;
        Ok(Some(relaxation).filter(|relaxation| !relaxation.has_blocks_to_spare))
    }

    /// Drops every match that is in no chain with a net of at least `min_net`. For each match that is kept, it returns
    /// the net that a chain ending with that match must have in order to reach `min_net` later.
    pub fn keep_reaching(
        &mut self,
        penalty: Penalty,
        min_net: i64,
        chainer: &mut Chainer,
        budget: &mut Budget,
    ) -> Result<Vec<i64>, Error> {
        let before = chainer.nets_before(&self.matches, penalty, budget)?;
        let after = self.nets_after(penalty, chainer, budget)?;
        let mut needs = memory::with_capacity(after.len())?;
        let reaches = |place: usize, found: Match| {
            let need = min_net - after[place];
            let reaches = before[place] + penalty.net(Tally { len: found.len as usize, blocks: 1 }) as i64 >= need;
            needs.extend(reaches.then_some(need));
            reaches
        };
        *self = self.part(reaches, budget)?;
        Ok(needs)
    }

    /// For each match, the best net of a chain that starts at or after its end. This is `nets_before` on the reversed
    /// strings.
    fn nets_after(&self, penalty: Penalty, chainer: &mut Chainer, budget: &mut Budget) -> Result<Vec<i64>, Error> {
        let [n1, n2] = self.lengths.map(|len| len as u32);
        let mut order = memory::with_capacity(self.matches.len())?;
        order.extend(
            (0u64..).zip(&self.matches).map(|(place, found)| u64::from(n2 - found.b - found.len) << 32 | place),
        );
        sort::by_key(&mut order, |&key| key, budget)?;
        let mirror = |key: u64| {
            let Match { a, b, len } = self.matches[key as u32 as usize];
            Match { a: n1 - a - len, b: n2 - b - len, len }
        };
        let mirrored = memory::mapped(&order, mirror, budget)?;
        let mut nets = memory::filled(order.len(), 0, budget)?;
        for (key, net) in order.into_iter().zip(chainer.nets_before(&mirrored, penalty, budget)?) {
            nets[key as u32 as usize] = net;
        }
        Ok(nets)
    }
}
