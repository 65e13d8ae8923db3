//! `seg_overlap`: the weight of the grams that two names share, as a part of the weight of the lighter name.
//!
//! `grams` says what the grams and the two readings of a name are. Here a name becomes the set of its grams, and two
//! sets give a score, in time linear in their lengths. `docs/duplicates.md` has the definition and its reasons.

mod grams;

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

pub(crate) use self::grams::{Character, Gram, Weights, each_gram};
use super::{Error, Options, Scope, Value, characters};
use crate::algo::memory::{self, FAR_READ_STEPS};
use crate::algo::{self, Budget};

/// The option under which names are read, unless they are ASCII.
pub(crate) const READING: &str = "nocase loose";

/// How far a name may outweigh the other before more words cost it noticeably less. See [`score`].
const GENTLE_EXCESS: f64 = 3.0;

/// The room that a set starts with, which is enough for a long title.
const FIRST_CAPACITY: usize = 200;

/// Clearing a set takes time by its capacity, which every short name after a long one would pay.
const LARGEST_REUSED: usize = 1 << 13;

/// The score of two names whose grams weigh `a` and `b`, neither of them 0, and share a weight of `shared`.
///
/// The divisor is the weight of the lighter name, plus about the square root of what the other has in excess. One list
/// often adds a description to the name that the other gives bare, so many extra words must cost little more than a
/// few. The first of them must cost something, or `Smith` would match `John Smith` as well as `John Smith` does.
///
/// The score never falls as `shared` rises, and never rises with `a` or `b`. The index's bounds rest on that.
#[inline]
pub(crate) fn score(shared: u64, a: u64, b: u64) -> f64 {
    shared as f64 / divisor(a, b)
}

#[inline]
pub(crate) fn divisor(a: u64, b: u64) -> f64 {
    let excess = a.abs_diff(b) as f64;
    a.min(b) as f64 + ((GENTLE_EXCESS * (excess + GENTLE_EXCESS)).sqrt() - GENTLE_EXCESS)
}

/// The grams of one name. A gram that occurs several times counts once, at its highest weight.
#[derive(Default)]
pub(crate) struct GramSet {
    grams: HashTable<(Gram, Weights)>,
    hasher: RandomState,
    /// The weight of all the grams, in each reading.
    totals: [u64; 2],
    characters: Vec<char>,
}

impl GramSet {
    /// Replaces the set with the grams of `name`.
    pub fn read(&mut self, name: Value, budget: &mut Budget) -> Result<(), Error> {
        if self.grams.capacity() > LARGEST_REUSED {
            self.grams = HashTable::new();
        }
        self.grams.clear();
        self.totals = [0; 2];
        if name.bytes.is_ascii() {
            return Ok(self.add_all(name.bytes, budget)?);
        }
        let options = Options::parse(READING.as_bytes(), Scope::SYMBOLS).expect("these are options");
        let mut folded = std::mem::take(&mut self.characters);
        characters(name, options, &mut folded, budget)?;
        self.add_all(&folded, budget)?;
        if folded.capacity() <= LARGEST_REUSED {
            self.characters = folded;
        }
        Ok(())
    }

    pub fn grams(&self) -> impl ExactSizeIterator<Item = (Gram, Weights)> {
        self.grams.iter().copied()
    }

    pub fn totals(&self) -> [u64; 2] {
        self.totals
    }

    /// What `seg_overlap` answers: the better score of the two readings.
    pub fn overlap(&self, other: &Self, budget: &mut Budget) -> Result<f64, Error> {
        let (fewer, more) = if self.grams.len() <= other.grams.len() { (self, other) } else { (other, self) };
        if fewer.grams.is_empty() {
            return Ok(0.0);
        }
        let mut shared = [0; 2];
        for &(gram, weights) in &fewer.grams {
            budget.spend(FAR_READ_STEPS)?;
            if let Some((_, others)) = more.grams.find(hash(&more.hasher, gram), |entry| entry.0 == gram) {
                for reading in 0..2 {
                    shared[reading] += u64::from(weights[reading].min(others[reading]));
                }
            }
        }
        let [parted, joined] =
            [0, 1].map(|reading| score(shared[reading], self.totals[reading], other.totals[reading]));
        Ok(parted.max(joined))
    }

    fn add_all(&mut self, name: &[impl Character], budget: &mut Budget) -> Result<(), algo::Error> {
        each_gram(
            name,
            budget,
            #[inline(always)]
            |gram, weights: Weights, budget: &mut Budget| {
                budget.spend(FAR_READ_STEPS)?;
                // Asking for an entry of a full table would grow it, in a way that can neither fail nor be stopped.
                if self.grams.len() == self.grams.capacity() {
                    self.grow(budget)?;
                }
                let Self { grams, hasher, totals, .. } = self;
                let entry = grams.entry(hash(hasher, gram), |entry| entry.0 == gram, |entry| hash(hasher, entry.0));
                raise(&mut entry.or_insert((gram, [0; 2])).into_mut().1, weights, totals);
                Ok(())
            },
        )
    }

    /// Moves the grams to a larger table. That is not counted as work, since whether it happens depends on the names
    /// that were read before.
    #[cold]
    fn grow(&mut self, budget: &mut Budget) -> Result<(), algo::Error> {
        /// The first write to a page of a new table waits for the system to supply it.
        const MOVE_STEPS: u64 = 20 * FAR_READ_STEPS;
        /// An entry and its control byte, in a table that is seven eighths full.
        const ENTRY_BYTES: usize = 20;
        let capacity = FIRST_CAPACITY.max(2 * self.grams.len());
        // The other name of the call needs its share of the limit, and so does the table that is being replaced.
        memory::require(capacity.saturating_mul(3 * ENTRY_BYTES))?;
        let rehash = |entry: &(Gram, Weights)| hash(&self.hasher, entry.0);
        let mut larger = HashTable::new();
        larger.try_reserve(capacity, rehash).map_err(|_| algo::Error::OutOfMemory)?;
        for entry in &self.grams {
            budget.hasten(MOVE_STEPS);
            budget.spend(0)?;
            larger.insert_unique(rehash(entry), *entry, rehash);
        }
        self.grams = larger;
        Ok(())
    }
}

/// Counts one more occurrence of a gram whose highest weights so far are `highest`.
#[inline(always)]
pub(crate) fn raise(highest: &mut Weights, weights: Weights, totals: &mut [u64; 2]) {
    for reading in 0..2 {
        totals[reading] += u64::from(weights[reading].saturating_sub(highest[reading]));
        highest[reading] = highest[reading].max(weights[reading]);
    }
}

#[inline(always)]
fn hash(hasher: &RandomState, gram: Gram) -> u64 {
    /// The bits of the highest code point.
    const BITS: u32 = 21;
    let characters = match gram {
        Gram::One(a) => ['\0', '\0', a],
        Gram::Two([a, b]) => ['\0', a, b],
        Gram::Three(three) => three,
    };
    hasher.hash_one(characters.iter().fold(0, |packed, &ch| packed << BITS | u64::from(ch)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heavier_name_never_scores_higher_on_the_same_shared_weight() {
        let weights = || (1..400).chain([65_535, 65_536, 1 << 30]);
        for (a, b) in weights().flat_map(|a| weights().map(move |b| (a, b))) {
            assert!(divisor(a, b) < divisor(a + 1, b) && divisor(a, b) == divisor(b, a), "{a} and {b}");
            assert_eq!(score(a.min(b), a, b) >= 1.0, a == b);
        }
    }
}
