//! The highest `seg_overlap` that each row can have with a probe, from the index alone.
//!
//! The score is the weight that two names share, over a divisor that rises with the weight of either. Each of the
//! probe's grams has a set of the rows that may have it, and counting that set as often as the gram weighs gives no
//! less than the shared weight. The row's stored weight is no more than its true one. So the score of those two numbers
//! is an upper bound, and it is the score itself unless the names' two readings differ or some grams share a key.
//!
//! For a probe of weight `w`, that takes `O(w)` operations on each tile. A cheaper test on bytes then leaves few rows
//! whose bound has to be worked out.

use fearless_simd::{dispatch, mask8x64, prelude::*, u8x64};

use super::bitmap::{self, TILE_ROWS, Tile};
use super::counts::{self, MOST_SETS};
use super::error::Result;
use super::keys::{Key, OVERLAP_WEIGHT_HIGH, OVERLAP_WEIGHT_LOW, ROWIDS, SUPPLEMENTED};
use super::overlap_grams::{OVERLAP_FORMAT, run_key};
use super::reader::{Filter, Ranker, Reader};
use super::shortlist::{Bound, Shortlist};
use crate::algo::{Budget, memory, sort};
use crate::text::overlap::{self, GramSet};

/// The tiles that are counted together: as many as have their counts fit in the first-level cache.
const BLOCK_TILES: usize = 32;

/// The steps to find the key of one of the probe's grams.
const KEY_STEPS: u64 = 5;

/// The steps to add one tile of a set to the counts.
const ADD_STEPS: u64 = 2;

/// The steps of the test on bytes, for one tile.
const TEST_STEPS: u64 = 100;

/// The steps to work out the bound of one row.
const BOUND_STEPS: u64 = 15;

pub(crate) struct Overlaps {
    /// The probe's grams that are looked up, each with the higher of its weights in the two readings.
    grams: Vec<(Key, u8)>,
    /// The weight of those grams, which is at most [`MOST_SETS`].
    counted: usize,
    /// The weight of the other grams, which every row is taken to have.
    uncounted: u64,
    /// The weight of the probe's lighter reading.
    weight: u64,
    cutoff: f64,
}

impl Overlaps {
    pub fn new(probe: &GramSet, cutoff: f64, budget: &mut Budget) -> Result<Self> {
        let mut grams = memory::with_capacity(probe.grams().len())?;
        for (gram, [parted, joined]) in probe.grams() {
            budget.spend(KEY_STEPS)?;
            grams.push((run_key(gram) | SUPPLEMENTED, parted.max(joined)));
        }
        let whole: u64 = grams.iter().map(|&(_, weight)| u64::from(weight)).sum();
        if whole > MOST_SETS as u64 {
            // The grams come in no fixed order, and which of them are counted must not depend on chance.
            sort::by_key(&mut grams, |&gram| gram, budget)?;
        }
        let mut counted = 0;
        grams.retain(|&(_, weight)| {
            let fits = counted + usize::from(weight) <= MOST_SETS;
            counted += if fits { weight.into() } else { 0 };
            fits
        });
        let [parted, joined] = probe.totals();
        Ok(Self { grams, counted, uncounted: whole - counted as u64, weight: parted.min(joined), cutoff })
    }

    /// Keeps in `alive` only rows whose bound is above 0 and not below `least`, and calls `visit` with the slot and the
    /// bound of each. What `visit` returns is the `least` from then on.
    fn keep_from(
        &self,
        least: f64,
        reader: &Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        budget: &mut Budget,
        visit: impl FnMut(usize, f64, &mut Budget) -> Result<f64>,
    ) -> Result<()> {
        let distinct = reader.sets(self.grams.iter().map(|&(key, _)| Some(key)), scratch)?;
        let mut sets = memory::with_capacity(self.counted)?;
        for (set, &(_, weight)) in distinct.into_iter().zip(&self.grams) {
            sets.extend(std::iter::repeat_n(set, weight.into()));
        }
        let weights = [OVERLAP_WEIGHT_LOW, OVERLAP_WEIGHT_HIGH].map(|key| reader.bytes(key));
        dispatch!(budget.level, simd => self.keep_in_tiles(simd, least, (&sets, weights), alive, budget, visit))
    }

    #[inline(always)]
    fn keep_in_tiles<S: Simd>(
        &self,
        simd: S,
        mut least: f64,
        (sets, [low, high]): (&[&[Tile]], [&[u8]; 2]),
        alive: &mut [Tile],
        budget: &mut Budget,
        mut visit: impl FnMut(usize, f64, &mut Budget) -> Result<f64>,
    ) -> Result<()> {
        let digits = counts::digits(sets.len());
        let (tiles, mut block) = (alive.len(), memory::filled(alive.len().min(BLOCK_TILES), counts::ZERO, budget)?);
        for (index, tile) in alive.iter_mut().enumerate() {
            if index % BLOCK_TILES == 0 {
                counts::add_up(sets, index, digits, &mut block[..BLOCK_TILES.min(tiles - index)]);
            }
            let counts = &block[index % BLOCK_TILES][..digits];
            let mut bounded = 0;
            for (at, word) in tile.0.iter_mut().enumerate() {
                let first = TILE_ROWS * index + 64 * at;
                let [low, high] = [low, high].map(|bytes| bytes[first..].first_chunk().expect("they fill whole tiles"));
                *word &= self.may_reach(simd, least, counts, at, [low, high]);
                for bit in bitmap::ones(*word) {
                    bounded += 1;
                    let shared = counts::of_row(counts, at, bit) as u64 + self.uncounted;
                    let weight = u16::from_le_bytes([low[bit], high[bit]]);
                    let bound = overlap::score(shared, self.weight, weight.into()).min(1.0);
                    if bound >= least {
                        least = visit(first + bit, bound, budget)?;
                    } else {
                        *word ^= 1 << bit;
                    }
                }
            }
            budget.spend(ADD_STEPS * sets.len() as u64 + TEST_STEPS + BOUND_STEPS * bounded)?;
        }
        Ok(())
    }

    /// The rows of word `at` of a tile that share anything, and at least `least` times the weight of the lighter name.
    /// The divisor of the score is never below that weight. Each rounding here lets more rows pass.
    #[inline(always)]
    fn may_reach<S: Simd>(&self, simd: S, least: f64, counts: &[Tile], at: usize, [low, high]: [&[u8; 64]; 2]) -> u64 {
        if self.uncounted > 0 {
            return u64::MAX;
        }
        let (own, in_256ths) = (self.weight.min(u8::MAX.into()) as u8, (least * 256.0) as u16);
        let mut needed = [0; 64];
        for ((needed, &low), &high) in needed.iter_mut().zip(low).zip(high) {
            *needed = (u16::from(low | u8::from(high != 0).wrapping_neg()).min(own.into()) * in_256ths / 256) as u8;
        }
        let needed = u8x64::from_slice(simd, &needed).max(u8x64::splat(simd, 1));
        let (in_byte, past_byte) = counts.split_at(counts.len().min(8));
        let mut shared = u8x64::splat(simd, 0);
        for (place, digit) in in_byte.iter().enumerate() {
            shared = mask8x64::from_bitmask(simd, digit.0[at]).select(shared | u8x64::splat(simd, 1 << place), shared);
        }
        let enough = needed.simd_le(shared).to_bitmask();
        past_byte.iter().fold(enough, |enough, digit| enough | digit.0[at])
    }

    fn load(&self, reader: &mut Reader, budget: &mut Budget) -> Result<()> {
        reader.load(self.grams.iter().map(|&(key, _)| key).chain([OVERLAP_WEIGHT_LOW, OVERLAP_WEIGHT_HIGH]), budget)
    }
}

/// The bits of a float that is not negative sort as it does. So a price loses nothing of a bound, and a row that only
/// ties with the best so far need not be read.
fn price_of(score: f64) -> u64 {
    1f64.to_bits() - score.abs().to_bits()
}

impl Filter for Overlaps {
    fn narrow(
        &self,
        reader: &mut Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        budget: &mut Budget,
    ) -> Result<()> {
        self.load(reader, budget)?;
        self.keep_from(self.cutoff, reader, alive, scratch, budget, |_, _, _| Ok(self.cutoff))
    }

    fn oldest_format(&self) -> i64 {
        OVERLAP_FORMAT
    }
}

impl Ranker for Overlaps {
    fn price(
        &self,
        reader: &mut Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        shortlist: &mut Shortlist,
        budget: &mut Budget,
    ) -> Result<()> {
        self.load(reader, budget)?;
        reader.load([ROWIDS], budget)?;
        let rowids = reader.rowids();
        self.keep_from(self.score(shortlist.highest_price()), reader, alive, scratch, budget, |slot, bound, budget| {
            shortlist.offer(Bound { price: price_of(bound), rowid: rowids.of(slot) }, budget)?;
            Ok(self.score(shortlist.highest_price()))
        })
    }

    fn score(&self, price: u64) -> f64 {
        f64::from_bits(1f64.to_bits().saturating_sub(price))
    }

    fn highest_price(&self, cutoff: f64) -> u64 {
        price_of(cutoff)
    }

    fn is_tight(&self) -> bool {
        true
    }
}
