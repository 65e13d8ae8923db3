//! The candidates for `embeds`: the rows in which a pattern may lie in at most `f` segments.
//!
//! If it does, the pattern can be cut into `f` *pieces* whose grams are all in the row. That is tested for a tile of
//! rows at once, by going through the pattern: a piece can take the next symbol only in the rows that have its last two
//! and its last three symbols as grams. A pattern of `m` symbols takes `O(f m)` operations on each tile.

use fearless_simd::dispatch;

use super::bitmap::Tile;
use super::error::Result;
use super::keys::{self, Code, code};
use super::reader::{Filter, Reader};
use crate::algo::{Budget, memory};

/// Only this many symbols of a pattern are looked up. A row that holds the pattern holds its start too, and so long a
/// start already rules out nearly every other row.
const LONGEST_PATTERN: usize = 48;

/// With more pieces than this, the longer grams rule out too little to pay for themselves.
const MOST_PIECES: usize = 16;

/// A row takes about as long to read and check as the sets of this many symbols take to apply.
const SYMBOLS_PER_ROW: usize = 2;

pub(crate) struct Embeds {
    codes: Vec<Code>,
    f: usize,
}

impl Embeds {
    /// `None` if every row may match.
    pub fn new(pattern: &[char], f: usize, budget: &mut Budget) -> Result<Option<Self>> {
        let codes = memory::mapped(&pattern[..pattern.len().min(LONGEST_PATTERN)], code, budget)?;
        Ok((!codes.is_empty()).then_some(Self { codes, f }))
    }
}

impl Filter for Embeds {
    /// Longer grams are rarer and so cheaper to read. The shorter ones are read only while many rows are left.
    fn narrow(
        &self,
        reader: &mut Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        budget: &mut Budget,
    ) -> Result<()> {
        let (len, f) = (self.codes.len(), self.f);
        // The gram of `q` symbols that ends at `end`.
        let gram = |q: usize, end: usize| Some(keys::of_run(&self.codes[(end + 1).checked_sub(q)?..=end]));
        let (mut left, few_rows) = (reader.batch.rows, len / SYMBOLS_PER_ROW);
        // The first pass reads only the 3-grams, and the second the 2-grams as well.
        for shortest in [3, 2] {
            // A pattern that can be cut into pieces shorter than the grams has no gram that a row must have.
            if f > MOST_PIECES || len <= f * (shortest - 1) || (shortest < 3 && left <= few_rows) {
                continue;
            }
            // For each symbol, the 2-gram and then the 3-gram that end there. `None` stands for all the rows.
            let keys = (0..2 * len).map(|i| gram(2 + i % 2, i / 2).filter(|_| 2 + i % 2 >= shortest));
            reader.load(keys.clone().flatten(), budget)?;
            let sets = reader.sets(keys, scratch)?;
            budget.spend((alive.len() * len * f) as u64)?;
            left = dispatch!(budget.level, _ => cut_into_pieces(sets.as_chunks().0, f, alive));
        }
        // Last, a row must have each symbol. With `f = 1`, the grams above have already shown that it does.
        if left > few_rows && f > 1 || len == 1 {
            let keys = (0..len).map(|end| gram(1, end));
            reader.load(keys.clone().flatten(), budget)?;
            for set in reader.sets(keys, scratch)? {
                alive.iter_mut().zip(set).for_each(|(tile, &with_symbol)| *tile = *tile & with_symbol);
            }
        }
        Ok(())
    }
}

/// `grams` has, for each symbol, the rows with the 2-gram and with the 3-gram that end there. Returns the rows left.
#[inline(always)]
fn cut_into_pieces(grams: &[[&[Tile]; 2]], f: usize, alive: &mut [Tile]) -> usize {
    // The usual values of `f` get a loop of their own, whose arrays fit in registers.
    match f {
        2 => cut_into_at_most::<2>(grams, 2, alive),
        3 => cut_into_at_most::<3>(grams, 3, alive),
        _ => cut_into_at_most::<MOST_PIECES>(grams, f, alive),
    }
}

#[inline(always)]
fn cut_into_at_most<const ROOM: usize>(grams: &[[&[Tile]; 2]], f: usize, alive: &mut [Tile]) -> usize {
    let mut left = 0;
    for (index, tile) in alive.iter_mut().enumerate().filter(|(_, tile)| !tile.is_empty()) {
        // Of the rows that allow the pattern so far in at most `k + 1` pieces, `single[k]` has those where the last
        // piece has one symbol, and `longer[k]` those where it has more.
        let (mut single, mut longer) = ([*tile; ROOM], [Tile::NONE; ROOM]);
        for [pairs, triples] in &grams[1..] {
            let (pair, triple) = (pairs[index], triples[index]);
            let mut with_fewer = Tile::NONE;
            for k in 0..f {
                let reached = single[k] | longer[k];
                longer[k] = pair & (single[k] | longer[k] & triple);
                single[k] = std::mem::replace(&mut with_fewer, reached);
            }
        }
        *tile = single[f - 1] | longer[f - 1];
        left += tile.len();
    }
    left
}
