//! The rowid of each slot of a batch.
//!
//! Rowids rise with the slots. Stored are the first, and then for each slot how many rowids have been skipped before
//! it, in as few bytes as the last needs: none at all for consecutive rowids.

use super::bytes::{append, copied};
use super::error::{Error, Result};

pub(super) struct Rowids {
    first: i64,
    width: usize,
    skipped: Vec<u8>,
}

impl Rowids {
    pub fn encode(rowids: &[i64], out: &mut Vec<u8>) -> Result<()> {
        debug_assert!(rowids.is_sorted_by(|a, b| a < b));
        let skipped = |slot: usize| rowids[slot].abs_diff(rowids[0]) - slot as u64;
        let width = 8 - skipped(rowids.len() - 1).leading_zeros() as usize / 8;
        out.clear();
        append(out, &rowids[0].to_le_bytes())?;
        (0..rowids.len()).try_for_each(|slot| append(out, &skipped(slot).to_le_bytes()[..width]))
    }

    pub fn decode(stored: &[u8], rows: usize) -> Result<Self> {
        match stored.split_first_chunk() {
            Some((&first, skipped)) if skipped.len().is_multiple_of(rows) && skipped.len() <= 8 * rows => {
                Ok(Self { first: i64::from_le_bytes(first), width: skipped.len() / rows, skipped: copied(skipped)? })
            }
            _ => Err(Error::Damaged("a list of rowids is malformed")),
        }
    }

    pub fn heap_bytes(&self) -> usize {
        self.skipped.len()
    }

    #[inline]
    pub fn of(&self, slot: usize) -> i64 {
        let bytes = &self.skipped[slot * self.width..][..self.width];
        let skipped = bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte));
        self.first.wrapping_add_unsigned(skipped).wrapping_add(slot as i64)
    }
}
