//! The rows that may match a typed query, and the least that each can cost.

use fearless_simd::{dispatch, prelude::*};

use super::bitmap::{self, Tile};
use super::error::Result;
use super::keys::{Key, LENGTH_HIGH, LENGTH_LOW, NAME_LENGTH, ROWIDS};
use super::reader::{Filter, Ranker, Reader};
use super::shortlist::{Bound, Shortlist};
use super::terms::{LetterSets, Points, Possible, Prices, TermGrams};
use crate::algo::score::{Term, prices};
use crate::algo::{Budget, memory};

/// Further terms only add to the price, and are left to the rows themselves.
const MOST_TERMS: usize = 8;

/// The steps for one letter, on a tile of bits or a word of bytes.
const LETTER_STEPS: u64 = 15;

pub(crate) struct Search {
    terms: Vec<TermGrams>,
    /// The sets of all the letters of all the terms.
    keys: Vec<Option<Key>>,
    /// What the length of the name, and that of the row, add to the price at least, for lengths up to 255.
    of_lengths: [[u32; 256]; 2],
}

impl Search {
    /// `None` for a query without terms, which every row matches alike.
    pub fn new<'a>(typed: impl Iterator<Item = Term<'a>>) -> Result<Option<Self>> {
        let (mut terms, mut keys) = (Vec::new(), Vec::new());
        for term in typed.take(MOST_TERMS) {
            let term = TermGrams::new(&term)?;
            term.keys.as_flattened().iter().try_for_each(|&key| memory::push(&mut keys, key))?;
            memory::push(&mut terms, term)?;
        }
        let of_lengths = [
            std::array::from_fn(|name_len| prices::of_lengths(name_len, 0) as u32),
            std::array::from_fn(|len| (prices::of_lengths(0, len) - prices::of_lengths(0, 0)) as u32),
        ];
        Ok((!terms.is_empty()).then_some(Self { terms, keys, of_lengths }))
    }

    #[inline(always)]
    fn least<P: Prices>(&self, p: P, mut sets: &[LetterSets], mut price: P::Value) -> P::Value {
        for term in &self.terms {
            let (own, rest) = sets.split_at(term.keys.len());
            (price, sets) = (term.least(p, own, price), rest);
            if p.is_never(price) {
                break;
            }
        }
        price
    }

    #[inline(always)]
    fn keep_possible(&self, sets: &[LetterSets], alive: &mut [Tile]) {
        for (index, tile) in alive.iter_mut().enumerate() {
            *tile = self.least(Possible(index), sets, *tile);
        }
    }

    #[inline(always)]
    fn price_words<S: Simd>(
        &self,
        simd: S,
        reader: &Reader,
        sets: &[LetterSets],
        alive: &[Tile],
        shortlist: &mut Shortlist,
        budget: &mut Budget,
    ) -> Result<()> {
        let [low, high, name_len] = [LENGTH_LOW, LENGTH_HIGH, NAME_LENGTH].map(|key| reader.bytes(key));
        let rowids = reader.rowids();
        for word in (0..8 * alive.len()).filter(|&word| bitmap::word(alive, word) != 0) {
            let p = Points { simd, word };
            let points = self.least(p, sets, p.flat(0));
            let most = p.flat((shortlist.highest_price() / prices::POINT).min(u8::MAX.into()) as u32);
            let cheap = bitmap::word(alive, word) & points.simd_le(most).to_bitmask();
            budget.spend(LETTER_STEPS * sets.len() as u64 + 4 * u64::from(cheap.count_ones()))?;
            let points = points.as_slice();
            for bit in bitmap::ones(cheap) {
                let slot = 64 * word + bit;
                let len = if high[slot] == 0 { low[slot] } else { u8::MAX };
                let of_lengths = self.of_lengths[0][usize::from(name_len[slot])] + self.of_lengths[1][usize::from(len)];
                let price = prices::POINT * u64::from(points[bit]) + u64::from(of_lengths);
                if price <= shortlist.highest_price() {
                    shortlist.offer(Bound { price, rowid: rowids.of(slot) }, budget)?;
                }
            }
        }
        Ok(())
    }
}

impl Filter for Search {
    fn narrow(
        &self,
        reader: &mut Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        budget: &mut Budget,
    ) -> Result<()> {
        if reader.columns.len() > 1 {
            return Ok(());
        }
        reader.load(self.keys.iter().flatten().copied(), budget)?;
        let sets = reader.sets(self.keys.iter().copied(), scratch)?;
        let sets = sets.as_chunks().0;
        budget.spend(LETTER_STEPS * (sets.len() * alive.len()) as u64)?;
        dispatch!(budget.level, _ => self.keep_possible(sets, alive));
        Ok(())
    }
}

impl Ranker for Search {
    fn price(
        &self,
        reader: &mut Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        shortlist: &mut Shortlist,
        budget: &mut Budget,
    ) -> Result<()> {
        if reader.columns.len() > 1 {
            reader.load([ROWIDS], budget)?;
            let rowids = reader.rowids();
            return bitmap::slots(alive)
                .try_for_each(|slot| shortlist.offer(Bound { price: 0, rowid: rowids.of(slot) }, budget));
        }
        reader
            .load(self.keys.iter().flatten().copied().chain([ROWIDS, LENGTH_LOW, LENGTH_HIGH, NAME_LENGTH]), budget)?;
        let sets = reader.sets(self.keys.iter().copied(), scratch)?;
        let sets = sets.as_chunks().0;
        budget.spend(LETTER_STEPS * (sets.len() * alive.len()) as u64)?;
        dispatch!(budget.level, simd => {
            self.keep_possible(sets, alive);
            self.price_words(simd, reader, sets, alive, shortlist, budget)
        })
    }

    fn score(&self, price: u64) -> f64 {
        prices::score(price)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_lengths_priced_apart_cost_no_more_than_together() {
        for (name_len, len) in (0..300).flat_map(|len| (0..=len).map(move |name_len| (name_len, len))) {
            let apart = prices::of_lengths(name_len, 0) + prices::of_lengths(0, len) - prices::of_lengths(0, 0);
            assert!(apart <= prices::of_lengths(name_len, len), "{name_len} of {len}");
        }
    }
}
