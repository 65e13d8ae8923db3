//! A pool of matches, and the penalty that bounds its solutions best.

use super::incumbent::Incumbent;
use super::matches::Match;
use super::net_chain::Chainer;
use super::splice;
use crate::algo::grid::penalty::{Penalty, Tally};
use crate::algo::{Block, Budget, Error, memory, sort};

/// The factors, in eighths, by which the penalty moves from the hint until `f` is bracketed. Hints are mostly good.
const STRIDES: [usize; 3] = [9, 12, 24];

/// Searching the used matches first saves about half the chains in the whole pool. That pays if it is this much larger.
const LARGE_POOL_RATIO: usize = 3;

pub(super) struct Pool {
    /// In order of their start in `b`.
    matches: Vec<Match>,
    /// Which of them have been in some best chain.
    used: Vec<bool>,
    lengths: [usize; 2],
}

/// When the search for a penalty may end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Until {
    LowestBound,
    /// Or sooner, at any bound which shows that nothing in the pool beats the incumbent.
    RuledOut,
}

/// What a penalty shows of a pool.
pub(super) struct Relaxation {
    pub penalty: Penalty,
    /// A solution that is best under it.
    pub best: Tally,
    /// Whether `f` is more than the pool has a use for, so that `best` is its longest solution.
    pub has_blocks_to_spare: bool,
    /// The bound under the penalty that the search began with.
    pub bound_at_hint: usize,
    /// Two best solutions on either side of `f`. Both are empty if one solution settled it.
    pub few: Vec<Block>,
    pub many: Vec<Block>,
}

impl Relaxation {
    /// No solution of at most `blocks` blocks in the pool is longer.
    pub fn bound(&self, blocks: usize) -> usize {
        let bound = self.penalty.bound(self.best, blocks);
        if self.has_blocks_to_spare { bound.min(self.best.len) } else { bound }
    }

    /// Whether the bound shows that nothing in the pool is better than `incumbent`.
    pub fn cannot_beat(&self, incumbent: &Incumbent) -> bool {
        incumbent.is_best_under(|blocks| self.bound(blocks))
    }
}

/// Puts matches in order of their start in `b`, and keeps the longest of those with one start.
pub(super) fn sort_matches(matches: &mut Vec<Match>, budget: &mut Budget) -> Result<(), Error> {
    sort::by_key(matches, |found| (u64::from(found.b) << 32 | u64::from(found.a), !found.len), budget)?;
    matches.dedup_by_key(|found| (found.a, found.b));
    Ok(())
}

impl Pool {
    /// A pool of `matches` and of `used`, which have been in best chains before and are sorted.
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

    /// The matches for which `keeps` holds, given their places and themselves in order.
    pub fn part(&self, mut keeps: impl FnMut(usize, Match) -> bool, budget: &mut Budget) -> Result<Self, Error> {
        budget.spend(2 * self.matches.len() as u64)?;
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

    /// The lowest bound that a penalty gives for `f`, the most blocks that could beat `incumbent`. It is offered a
    /// mixture of two solutions, which nearly always reaches that bound.
    ///
    /// Plot each solution's length against its blocks. Those that are best under some penalty form the upper hull,
    /// and the penalty is its slope. With one on each side of `f`, the penalty under which they are level either finds
    /// a solution above their line, which replaces one of them, or shows that the line is an edge of the hull.
    ///
    /// A large pool is only asked to confirm the slope that its used matches have. If it does not, it adds to them.
    pub fn relax(
        &mut self,
        hint: Penalty,
        until: Until,
        chainer: &mut Chainer,
        incumbent: &mut Incumbent,
        budget: &mut Budget,
    ) -> Result<Relaxation, Error> {
        let f = incumbent.most_blocks();
        // Under this, all the blocks together pay less than one symbol.
        let least = Penalty { symbols: 1, blocks: self.matches.len() + 1 };
        let (mut few, mut many): (Option<Vec<Block>>, Option<Vec<Block>>) = (None, None);
        let (mut penalty, mut level_net, mut strides) = (hint, None, STRIDES.into_iter());
        let (mut first_bound, mut guess) = (None, None);
        if until == Until::RuledOut {
            guess = self.relax_used(penalty, chainer, incumbent, budget)?;
        }
        loop {
            penalty = guess.as_ref().map_or(penalty, |guess: &Relaxation| guess.penalty);
            let chain = chainer.best(&self.matches, penalty, &mut self.used, budget)?;
            let best = Tally::of(&chain);
            let has_blocks_to_spare = best.blocks <= f && !least.is_below(penalty);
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
            debug_assert!(level_net.is_none_or(|net| penalty.net(best) >= net));
            if level_net == Some(penalty.net(best)) {
                let (few, many) = (few.unwrap_or_default(), many.unwrap_or_default());
                incumbent.offer(splice::towards(f, &few, &many, budget)?);
                return Ok(Relaxation { few, many, ..relaxation });
            }
            *(if best.blocks > f { &mut many } else { &mut few }) = Some(chain);
            guess = self.relax_used(penalty, chainer, incumbent, budget)?;
            (penalty, level_net) = match (&few, &many, strides.next()) {
                _ if guess.is_some() => (penalty, None),
                (_, None, Some(stride)) => (penalty.times(8, stride), None),
                (_, None, None) => (least, None),
                (None, _, Some(stride)) => (penalty.times(stride, 8), None),
                (_, Some(many), _) => {
                    let (few, many) = (Tally::of(few.as_deref().unwrap_or_default()), Tally::of(many));
                    let level = Penalty::between(few, many);
                    (level, Some(level.net(few)))
                }
            };
        }
    }

    /// The lowest bound among the used matches, if they are few, and yet enough for the blocks that are allowed.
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

    /// Keeps the matches that lie on a solution with a net of at least `least_net`. Returns for each the net that a
    /// chain needs at its end to become one.
    pub fn keep_reaching(
        &mut self,
        penalty: Penalty,
        least_net: i64,
        chainer: &mut Chainer,
        budget: &mut Budget,
    ) -> Result<Vec<i64>, Error> {
        let before = chainer.nets_before(&self.matches, penalty, budget)?;
        let after = self.nets_after(penalty, chainer, budget)?;
        let mut needs = memory::with_capacity(after.len())?;
        let reaches = |place: usize, found: Match| {
            let need = least_net - after[place];
            let reaches = before[place] + penalty.net(Tally { len: found.len as usize, blocks: 1 }) as i64 >= need;
            needs.extend(reaches.then_some(need));
            reaches
        };
        *self = self.part(reaches, budget)?;
        Ok(needs)
    }

    /// For each match, the best net of a chain that starts after it ends: `nets_before` on the reversed strings.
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
