//! Sorts the suffixes of a string in linear time, by induced sorting (SA-IS, of Nong, Zhang and Chan).
//!
//! A suffix is *rising* if it is smaller than the one after it, and else *falling*. A *valley* is a rising suffix after
//! a falling one. The paper calls these S-type, L-type and LMS. Once the valleys are sorted, two passes put all the
//! other suffixes in order, which is called *inducing*. To sort the valleys, each stretch from one valley to the next
//! is given a number, its *name*, and the string of the names, which is at most half as long, is sorted in the same
//! way.
//!
//! The published crates for this cannot be interrupted, and abort when memory runs out.

use std::hint::black_box;
use std::ops::Range;

use crate::algo::memory::FAR_READ_STEPS;
use crate::algo::{Budget, Error, memory};

/// A slot of the order that holds no suffix yet.
const EMPTY: u32 = u32::MAX;

/// Items between two reports to the budget. What `fetch` reads for them stays in the first cache.
const BATCH: usize = 256;

/// A string shorter than this stays in the caches, along with its order.
const CACHED_LEN: usize = 1 << 18;

/// The steps for an item of a pass that only stores or compares it, of one that reads in order and does a little more,
/// and of one that reads at random within the caches.
pub(super) const SIMPLE_STEPS: u64 = 1;
pub(super) const SCAN_STEPS: u64 = 2;
const NEAR_JUMP_STEPS: u64 = 6;

/// To name a valley, the text is read at one random place and the name is written to another.
const JUMPS_PER_VALLEY: u64 = 2;

/// The steps to read at a random place of a table of `len` items.
pub(super) fn jump_steps(len: usize) -> u64 {
    if len < CACHED_LEN { NEAR_JUMP_STEPS } else { FAR_READ_STEPS }
}

pub(super) fn batches(range: Range<usize>) -> impl DoubleEndedIterator<Item = Range<usize>> {
    let end = range.end;
    range.step_by(BATCH).map(move |start| start..end.min(start + BATCH))
}

/// Calls `visit` with each index in turn, at a price of `steps` each.
#[inline]
pub(super) fn pass(
    range: Range<usize>,
    steps: u64,
    budget: &mut Budget,
    mut visit: impl FnMut(usize),
) -> Result<(), Error> {
    for batch in batches(range) {
        budget.spend(steps * batch.len() as u64)?;
        batch.for_each(&mut visit);
    }
    Ok(())
}

/// Brings `table` at each of `places` into the cache. The processor overlaps these reads, which it cannot do in the
/// loops that follow, since those branch on what they read.
#[inline]
pub(super) fn fetch(table: &[u32], places: &[u32]) {
    black_box(places.iter().fold(0, |sum, &place| sum ^ table[(place as usize).min(table.len() - 1)]));
}

/// Fills `order` with the starts of the suffixes of `text`, from the smallest to the largest.
///
/// Every symbol must be below `alphabet`, and both `alphabet` and the length below 2^31. The symbols are changed during
/// the sort, and restored at its end.
pub(in crate::algo) fn sort(
    text: &mut [u32],
    alphabet: usize,
    order: &mut [u32],
    budget: &mut Budget,
) -> Result<(), Error> {
    debug_assert_eq!(text.len(), order.len());
    if text.is_empty() {
        return Ok(());
    }
    mark_rising(text, budget)?;
    Marked { text, codes: 2 * alphabet, jump_steps: jump_steps(text.len()) }.sort(order, budget)?;
    pass(0..text.len(), SIMPLE_STEPS, budget, |at| text[at] >>= 1)
}

/// Doubles each symbol, and adds 1 where the suffix is rising. That keeps the order, and one read then gives both.
fn mark_rising(text: &mut [u32], budget: &mut Budget) -> Result<(), Error> {
    let (len, mut next) = (text.len(), 0);
    pass(0..len, SCAN_STEPS, budget, |from_end| {
        let code = &mut text[len - 1 - from_end];
        *code = *code << 1 | u32::from(*code << 1 < next);
        next = *code;
    })
}

fn is_rising(code: u32) -> bool {
    code & 1 == 1
}

/// A string after [`mark_rising`]. The suffixes that start with one code make a *bucket* of the order.
struct Marked<'a> {
    text: &'a [u32],
    codes: usize,
    jump_steps: u64,
}

impl Marked<'_> {
    fn sort(&self, order: &mut [u32], budget: &mut Budget) -> Result<(), Error> {
        let len = self.text.len();
        let valleys = self.sort_valley_stretches(order, budget)?;
        let names = self.name_valleys(order, valleys, budget)?;

        // No two valleys are neighbours, so their order and the string of their names both fit.
        let (sorted, rest) = order.split_at_mut(valleys);
        let named = &mut rest[..valleys];
        if names < valleys {
            sort(named, names, sorted, budget)?;
            let mut count = 0;
            pass(0..len, SCAN_STEPS, budget, |at| {
                if self.is_valley(at) {
                    named[count] = at as u32;
                    count += 1;
                }
            })?;
            pass(0..valleys, self.jump_steps, budget, |rank| sorted[rank] = named[sorted[rank] as usize])?;
        }
        pass(valleys..len, SIMPLE_STEPS, budget, |rank| order[rank] = EMPTY)?;

        let edges = self.bucket_edges(budget)?;
        let mut ends = memory::mapped(&edges, |edge| edge, budget)?;
        pass(0..valleys, self.jump_steps, budget, |from_end| {
            let valley = std::mem::replace(&mut order[valleys - 1 - from_end], EMPTY);
            self.put_rising(valley as usize, &mut ends, order);
        })?;
        self.induce(order, edges, budget)
    }

    fn is_valley(&self, at: usize) -> bool {
        at > 0 && is_rising(self.text[at]) && !is_rising(self.text[at - 1])
    }

    /// Where each bucket is filled from: the start of a falling one, and the end of a rising one.
    fn bucket_edges(&self, budget: &mut Budget) -> Result<Vec<u32>, Error> {
        let mut edges = memory::filled(self.codes, 0u32, budget)?;
        let count_steps = if self.codes < CACHED_LEN { SCAN_STEPS } else { FAR_READ_STEPS };
        pass(0..self.text.len(), count_steps, budget, |at| edges[self.text[at] as usize] += 1)?;
        let mut end = 0;
        pass(0..self.codes, SCAN_STEPS, budget, |code| {
            let start = end;
            end += edges[code];
            edges[code] = if is_rising(code as u32) { end } else { start };
        })?;
        Ok(edges)
    }

    #[inline]
    fn put_rising(&self, at: usize, edges: &mut [u32], order: &mut [u32]) {
        let edge = &mut edges[self.text[at] as usize];
        *edge -= 1;
        order[*edge as usize] = at as u32;
    }

    #[inline]
    fn put_falling(&self, at: usize, edges: &mut [u32], order: &mut [u32]) {
        let edge = &mut edges[self.text[at] as usize];
        order[*edge as usize] = at as u32;
        *edge += 1;
    }

    /// From the valleys in `order`, places each falling suffix after its successor, and then each rising one before.
    fn induce(&self, order: &mut [u32], mut edges: Vec<u32>, budget: &mut Budget) -> Result<(), Error> {
        let len = self.text.len();
        // The suffix that starts one place earlier. There is none for the whole text, nor for an empty slot.
        let predecessor = |suffix: u32| Some(suffix.wrapping_sub(1) as usize).filter(|&at| at < len);
        // The last suffix follows from the empty one, which is the smallest of all.
        self.put_falling(len - 1, &mut edges, order);
        for batch in batches(0..len) {
            budget.spend(self.jump_steps * batch.len() as u64)?;
            fetch(self.text, &order[batch.clone()]);
            for rank in batch {
                if let Some(at) = predecessor(order[rank]).filter(|&at| !is_rising(self.text[at])) {
                    self.put_falling(at, &mut edges, order);
                }
            }
        }
        for batch in batches(0..len).rev() {
            budget.spend(self.jump_steps * batch.len() as u64)?;
            fetch(self.text, &order[batch.clone()]);
            for rank in batch.rev() {
                if let Some(at) = predecessor(order[rank]).filter(|&at| is_rising(self.text[at])) {
                    self.put_rising(at, &mut edges, order);
                }
            }
        }
        Ok(())
    }

    /// Puts the valleys first in `order`, sorted by their stretches up to the next valley, and counts them.
    fn sort_valley_stretches(&self, order: &mut [u32], budget: &mut Budget) -> Result<usize, Error> {
        let len = self.text.len();
        pass(0..len, SIMPLE_STEPS, budget, |rank| order[rank] = EMPTY)?;
        let edges = self.bucket_edges(budget)?;
        let mut ends = memory::mapped(&edges, |edge| edge, budget)?;
        pass(0..len, NEAR_JUMP_STEPS, budget, |at| {
            if self.is_valley(at) {
                self.put_rising(at, &mut ends, order);
            }
        })?;
        self.induce(order, edges, budget)?;
        let mut valleys = 0;
        for batch in batches(0..len) {
            budget.spend(self.jump_steps * batch.len() as u64)?;
            fetch(self.text, &order[batch.clone()]);
            for rank in batch {
                order[valleys] = order[rank];
                valleys += usize::from(self.is_valley(order[rank] as usize));
            }
        }
        Ok(valleys)
    }

    /// Numbers the distinct stretches by rank, and counts them. Their *names* follow the valleys, in the text's order.
    fn name_valleys(&self, order: &mut [u32], valleys: usize, budget: &mut Budget) -> Result<usize, Error> {
        let (sorted, named) = order.split_at_mut(valleys);
        pass(0..named.len(), SIMPLE_STEPS, budget, |slot| named[slot] = EMPTY)?;
        let mut names = 0;
        for batch in batches(0..valleys) {
            budget.spend(JUMPS_PER_VALLEY * self.jump_steps * batch.len() as u64)?;
            fetch(self.text, &sorted[batch.clone()]);
            for rank in batch {
                let at = sorted[rank] as usize;
                names += u32::from(rank == 0 || !self.stretches_are_equal(sorted[rank - 1] as usize, at, budget)?);
                named[at / 2] = names - 1;
            }
        }
        let mut count = 0;
        pass(0..named.len(), SCAN_STEPS, budget, |slot| {
            named[count] = named[slot];
            count += usize::from(named[slot] != EMPTY);
        })?;
        debug_assert_eq!(count, valleys);
        Ok(names as usize)
    }

    #[inline]
    fn stretches_are_equal(&self, first: usize, second: usize, budget: &mut Budget) -> Result<bool, Error> {
        for (offset, (x, y)) in self.text[first..].iter().zip(&self.text[second..]).enumerate() {
            budget.spend(SCAN_STEPS)?;
            if x != y || (offset > 0 && self.is_valley(first + offset)) {
                return Ok(x == y);
            }
        }
        // The stretch that runs to the end of the text is like no other.
        Ok(false)
    }
}
