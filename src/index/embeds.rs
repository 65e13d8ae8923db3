//! The rows in which a pattern may embed.
//!
//! If it embeds in `f` segments, it can be cut into `f` pieces whose grams are all in the row. That recurrence runs on
//! sets of rows: a piece goes on only in the rows that have its last two and three symbols as grams.

use fearless_simd::dispatch;

use super::bitmap::Tile;
use super::error::Result;
use super::keys::{self, Code, code};
use super::reader::{Filter, Reader};
use crate::algo::{Budget, memory};

/// Where a pattern embeds, so does its start, and this much of it leaves next to no rows.
const LONGEST_PATTERN: usize = 48;

/// With more pieces than this, the longer grams rule out too little to pay for themselves.
const MOST_PIECES: usize = 16;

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
        let mut left = reader.batch.rows;
        for shortest in [3, 2] {
            // Pieces shorter than the grams pass any row.
            if f > MOST_PIECES || len <= f * (shortest - 1) || (shortest < 3 && left <= len / 2) {
                continue;
            }
            let keys = (0..2 * len).map(|i| gram(2 + i % 2, i / 2).filter(|_| 2 + i % 2 >= shortest));
            reader.load(keys.clone().flatten(), budget)?;
            let sets = reader.sets(keys, scratch)?;
            budget.spend((alive.len() * len * f) as u64)?;
            left = dispatch!(budget.level, _ => cut_into_pieces(sets.as_chunks().0, f, alive));
        }
        if left > len / 2 && f > 1 || len == 1 {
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
    // The usual bounds get a loop that lives in registers.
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
        // For at most `k + 1` pieces so far: the rows where the last has one symbol, and where it has more.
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
