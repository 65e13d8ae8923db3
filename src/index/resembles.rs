//! The rows that may be similar to a probe.
//!
//! A block of `n` shared symbols holds at least `n - (q - 1)` of the probe's q-grams. So `l` symbols in at most `f`
//! blocks hold `l - f (q - 1)`, counted by their places in the probe, and the row has each of them. The counts are
//! added up for a tile of rows at a time, with one tile for each binary digit.

use fearless_simd::dispatch;

use super::bitmap::{self, TILE_ROWS, Tile};
use super::counts::{self, MOST_SETS};
use super::error::Result;
use super::keys::{self, Key, LENGTH_HIGH, LENGTH_LOW, SORTED_LENGTH, code};
use super::reader::{Filter, Reader, ZEROS};
use crate::algo::similarity::least_shared;
use crate::algo::{Budget, memory};

/// In a tile with more rows left than this, a later pass rules them out for less than a look at each one's length.
const FEW_ROWS: usize = 64;

/// About how many tiles of one gram can be added in the time that a row takes to be fetched and compared.
const TILES_PER_ROW: usize = 700;

/// Looking up a gram that is cached takes as long as adding this many tiles.
const TILES_PER_LOOKUP: usize = 24;

/// The probe's grams of one length.
struct Grams {
    keys: Vec<Key>,
    /// How many shared symbols the keys may fail to show: those at the ends of blocks, and those of grams left out.
    slack: usize,
}

pub(crate) struct Resembles {
    len: usize,
    cutoff: f64,
    /// The fewest symbols that any matching row shares with the probe. One with fewer of its own cannot match.
    shortest: usize,
    longest: usize,
    /// Of 3, 2 and 1 symbols, less those that can rule out nothing.
    passes: Vec<Grams>,
    sorted_words: bool,
}

impl Resembles {
    /// With `sorted_words`, the probe is its sorted words. Of the grams of those, the ones inside a word are in any
    /// row without marks that has the word.
    pub fn new(probe: &[char], f: usize, cutoff: f64, sorted_words: bool, budget: &mut Budget) -> Result<Self> {
        let len = probe.len();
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

    /// Returns the rows left.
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
            budget.spend((alive.len() * (keys.len() + FEW_ROWS)) as u64)?;
            let is_last = pass + 1 == passes.len();
            let left = dispatch!(budget.level, _ => self.count(&sets, *slack, is_last, reader, alive));
            // One row is likely the match, which no pass rules out.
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

/// The first number from `low` on where `holds` begins to be true, or else `high`.
fn first_where(mut low: usize, mut high: usize, holds: impl Fn(usize) -> bool) -> usize {
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    low
}
