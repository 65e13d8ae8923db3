//! The candidates for `resembles`: the rows whose `seg_similarity` with a probe may reach the cutoff.
//!
//! This is count filtering. A *q-gram* is `q` symbols side by side, and a shared block of `n` symbols holds at least
//! `n - (q - 1)` of the probe's q-grams. So a row that shares `l` symbols in at most `f` blocks has at least
//! `l - f (q - 1)` of them, where a gram that the probe has twice counts twice. The cutoff and the row's length give
//! the smallest `l` that will do, and a row with too few grams for that is ruled out.
//!
//! A *pass* counts the grams of one length, in `O(m)` operations on each tile for a probe of `m` symbols.

use fearless_simd::dispatch;

use super::bitmap::{self, TILE_ROWS, Tile};
use super::counts::{self, MOST_SETS};
use super::error::Result;
use super::keys::{self, Key, LENGTH_HIGH, LENGTH_LOW, SORTED_LENGTH, code};
use super::reader::{Filter, Reader, ZEROS};
use crate::algo::similarity::least_shared;
use crate::algo::{Budget, memory};

/// Each row is held against its own length only if its tile has at most this many rows left, or in the last pass. With
/// more rows, the next pass rules them out more cheaply.
const FEW_ROWS: usize = 64;

/// The steps for a tile in a pass, besides one for each gram: to compare its counts, and to look at a few rows'
/// lengths.
const TILE_STEPS: usize = 64;

/// About how many tiles of one gram can be added in the time that a row takes to be fetched and compared.
const TILES_PER_ROW: usize = 700;

/// Looking up a gram that is cached takes as long as adding this many tiles.
const TILES_PER_LOOKUP: usize = 24;

/// The probe's grams of one length.
struct Grams {
    keys: Vec<Key>,
    /// By how much the shared symbols may exceed the count: `q - 1` for each block, and 1 for each gram that is not
    /// looked up.
    slack: usize,
}

pub(crate) struct Resembles {
    /// The symbols in the probe.
    len: usize,
    cutoff: f64,
    /// The fewest symbols that any matching row shares with the probe. One with fewer of its own cannot match.
    shortest: usize,
    /// The most symbols that a matching row can have.
    longest: usize,
    /// The 3-grams, the 2-grams and the single symbols. A length whose slack would let every row pass is left out.
    passes: Vec<Grams>,
    sorted_words: bool,
}

impl Resembles {
    /// Under `sortwords`, `probe` must already be its sorted words. Rows are indexed as they were written, so only the
    /// grams inside a word are then looked up: sorting changes those that span a space.
    pub fn new(probe: &[char], f: usize, cutoff: f64, sorted_words: bool, budget: &mut Budget) -> Result<Self> {
        let len = probe.len();
        // Whether a row of this length would reach the cutoff if the shorter of the two lay wholly in the other.
        let fits = |other: usize| least_shared(cutoff, len + other) <= len.min(other);
        let shortest = first_where(len.min(1), len, fits);
        // Stored lengths stop at 16 bits. Only an empty row resembles an empty probe.
        let longest = match len {
            _ if fits(len.max(u16::MAX.into())) && len > 0 => usize::MAX,
            0 => 0,
            _ => first_where(len, len.max(u16::MAX.into()), |other| !fits(other)).max(len + 1) - 1,
        };
        let codes = memory::mapped(&probe[..len.min(MOST_SETS)], code, budget)?;
        let mut passes = memory::with_capacity(3)?;
        for q in [3, 2, 1] {
            let mut keys = memory::with_capacity(codes.len())?;
            let grams = codes.windows(q).filter(|gram| !(sorted_words && gram.contains(&code(' '))));
            keys.extend(grams.map(keys::of_run));
            let slack = f.saturating_mul(q - 1).saturating_add(len.saturating_sub(q - 1) - keys.len());
            if slack < shortest {
                passes.push(Grams { keys, slack });
            }
        }
        Ok(Self { len, cutoff, shortest, longest, passes, sorted_words })
    }

    /// Whether a row of at least `length` symbols may match, if it shares no more than `shared`.
    #[inline]
    fn allows(&self, length: usize, shared: usize) -> bool {
        length <= self.longest && least_shared(self.cutoff, self.len + length) <= shared
    }

    /// Runs one pass, taking out of `alive` the rows that are in too few of the sets. Returns how many are left.
    #[inline(always)]
    fn count(&self, sets: &[&[Tile]], slack: usize, is_last: bool, reader: &Reader, alive: &mut [Tile]) -> usize {
        let (low, high) = match self.sorted_words {
            true => (reader.bytes(SORTED_LENGTH), &ZEROS[..]),
            false => (reader.bytes(LENGTH_LOW), reader.bytes(LENGTH_HIGH)),
        };
        let digits = counts::digits(sets.len());
        let mut left = 0;
        for (index, tile) in alive.iter_mut().enumerate().filter(|(_, tile)| !tile.is_empty()) {
            let mut counts = [counts::ZERO];
            counts::add_up(sets, index, digits, &mut counts);
            let counts = &counts[0][..digits];
            *tile = *tile & counts::at_least(counts, self.shortest.saturating_sub(slack));
            if tile.is_empty() {
                continue;
            }
            if is_last || tile.len() <= FEW_ROWS {
                for (at, word) in tile.0.iter_mut().enumerate() {
                    for bit in bitmap::ones(*word) {
                        let count = counts::of_row(counts, at, bit);
                        let slot = TILE_ROWS * index + 64 * at + bit;
                        let length = u16::from_le_bytes([low[slot], high[slot]]);
                        *word ^= u64::from(!self.allows(length.into(), count + slack)) << bit;
                    }
                }
            }
            left += tile.len();
        }
        left
    }
}

impl Filter for Resembles {
    fn narrow(
        &self,
        reader: &mut Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        budget: &mut Budget,
    ) -> Result<()> {
        let lengths: &[Key] = if self.sorted_words { &[SORTED_LENGTH] } else { &[LENGTH_LOW, LENGTH_HIGH] };
        reader.load(lengths.iter().copied(), budget)?;
        let lengths_alone = [Grams { keys: Vec::new(), slack: self.len }];
        let passes = if self.passes.is_empty() { &lengths_alone } else { &self.passes[..] };
        for (pass, Grams { keys, slack }) in passes.iter().enumerate() {
            reader.load(keys.iter().copied(), budget)?;
            let sets = reader.sets(keys.iter().copied().map(Some), scratch)?;
            budget.spend((alive.len() * (keys.len() + TILE_STEPS)) as u64)?;
            let is_last = pass + 1 == passes.len();
            let left = dispatch!(budget.level, _ => self.count(&sets, *slack, is_last, reader, alive));
            // Stop if reading the rows that are left costs less than another pass. One of them is probably the match,
            // which has to be read in any case.
            if left.saturating_sub(1) * TILES_PER_ROW <= keys.len() * (left.min(alive.len()) + TILES_PER_LOOKUP) {
                break;
            }
        }
        Ok(())
    }

    fn longest(&self) -> usize {
        if self.sorted_words { usize::MAX } else { self.longest }
    }

    fn sorts_words(&self) -> bool {
        self.sorted_words
    }
}

/// The first number from `low` on of which `holds` is true, or else `high`. It must then be true of all later ones.
fn first_where(mut low: usize, mut high: usize, holds: impl Fn(usize) -> bool) -> usize {
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    low
}
