//! Proves that no query can miss a row: each is in the log, or has a slot that holds just what the row gives now.
//!
//! A slot's *fingerprint* is the sum of a hash of each item that it is in. The check computes it from the stored pages
//! and again from the row, and compares the two.

use super::bitmap;
use super::cache::Item;
use super::candidates::{Candidates, Run};
use super::error::{Error, Result};
use super::features::Features;
use super::keys::{BYTE_ARRAYS, KEYS_PER_COLUMN, Key, NOT_ASCII, ROWIDS, in_column};
use super::log::Log;
use super::manifest::{Batch, Manifest};
use super::page::{self, Page};
use super::reader::{self, LOST_PAGE};
use super::rowids::Rowids;
use super::store::Store;
use crate::algo::{Budget, memory};
use crate::text::UNICODE_VERSION;

/// Clearing a set and passing over its words takes about a step for this many slots.
const SLOTS_PER_STEP: usize = 32;

/// A stored byte names up to eight slots, and each adds to a fingerprint.
const STEPS_PER_BYTE: usize = 8;

pub(crate) fn check(store: &dyn Store, budget: &mut Budget) -> Result<()> {
    let root = store.stamps().and_then(|_| store.root())?;
    let is_own_unicode = root.unicode == UNICODE_VERSION.as_bytes();
    let mut covered = Log::read(store, budget)?.rowids;
    let mut features = Features::default();
    // For each key of a column, the last value that had it, counted from 1.
    let (mut last_value, mut values_read) = (memory::filled(KEYS_PER_COLUMN as usize, 0u64, budget)?, 0);
    for batch in &Manifest::decode(&root, store.columns())?.batches {
        let Slots { rowids, fingerprints, not_ascii } = Slots::read(store, batch, budget)?;
        let mut rows = Candidates::default();
        (0..batch.rows).try_for_each(|slot| rows.push(rowids.of(slot)))?;
        if !(0..batch.rows).map(|slot| rowids.of(slot)).is_sorted_by(|a, b| a < b) {
            return Err(Error::Damaged("a list of rowids is out of order"));
        }
        let mut slot = 0;
        store.rows(&rows, &mut |rowid, row| {
            while rowids.of(slot) < rowid {
                slot += 1;
            }
            let mut fingerprint = 0u64;
            for (column, &value) in row.iter().enumerate() {
                features.read(value, budget)?;
                values_read += 1;
                let is_new =
                    |key: &&Key| std::mem::replace(&mut last_value[**key as usize], values_read) != values_read;
                let sets = features.keys.iter().filter(is_new).map(|&key| (key, 1));
                let items = sets.chain(BYTE_ARRAYS.into_iter().zip(features.bytes));
                // A batch of an older format lacks the later keys.
                let items = items.map(|(key, byte)| (in_column(key, column), byte)).filter(|it| it.0 < batch.end_key());
                fingerprint = items.map(|(key, byte)| share(key, byte)).fold(fingerprint, u64::wrapping_add);
            }
            // If the batches were made under another version of Unicode, every query reads each row that is not ASCII,
            // so its fingerprint need not agree.
            let is_foreign = !is_own_unicode && bitmap::word(&not_ascii, slot / 64) >> (slot % 64) & 1 == 1;
            if fingerprint == fingerprints[slot] || is_foreign { covered.push(rowid) } else { Ok(()) }
        })?;
    }
    let uncovered = covered.sorted(Run::ALL, budget)?.complement()?;
    store.rows(&uncovered, &mut |_, _| Err(Error::Damaged("a row is not indexed as it now is")))
}

/// What one item adds to the fingerprint of a slot: its byte, times a hash of its key (SplitMix64's).
fn share(key: Key, byte: u8) -> u64 {
    let mut hash = u64::from(key).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    hash = (hash ^ hash >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    hash = (hash ^ hash >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    (hash ^ hash >> 31).wrapping_mul(byte.into())
}

struct Slots {
    rowids: Rowids,
    fingerprints: Vec<u64>,
    not_ascii: Vec<bitmap::Tile>,
}

impl Slots {
    /// Reads every page of a batch, from the last to the first.
    fn read(store: &dyn Store, batch: &Batch, budget: &mut Budget) -> Result<Self> {
        let mut fingerprints = memory::filled(batch.rows, 0u64, budget)?;
        let (mut rowids, mut not_ascii) = (None, Vec::new());
        bitmap::cleared(&mut not_ascii, batch.tiles())?;
        let first_id = page::id(batch.number, 0);
        let mut end = batch.end_key();
        while end > 0 {
            let expected_end = end;
            store.last_page(first_id..=page::id(batch.number, end - 1), &mut |id, stored| {
                let mut page = Page::open(batch, id, stored)?;
                if page.end != expected_end {
                    return Err(LOST_PAGE);
                }
                end = (id - first_id) as Key;
                while let Some((key, stored)) = page.next_item()? {
                    budget.spend((batch.rows / SLOTS_PER_STEP + STEPS_PER_BYTE * stored.len()) as u64)?;
                    if key == ROWIDS {
                        rowids = Some(Rowids::decode(stored, batch.rows)?);
                    } else if let Item::Bytes(array) = reader::decode(batch, key, Some(stored))? {
                        let sums = fingerprints.iter_mut().zip(array);
                        sums.for_each(|(sum, byte)| *sum = sum.wrapping_add(share(key, byte)));
                    } else {
                        let (set, share) = (bitmap::decoded(stored, batch.rows)?, share(key, 1));
                        bitmap::slots(&set).for_each(|at| fingerprints[at] = fingerprints[at].wrapping_add(share));
                        if key % KEYS_PER_COLUMN == NOT_ASCII {
                            not_ascii.iter_mut().zip(set).for_each(|(tile, more)| *tile = *tile | more);
                        }
                    }
                }
                Ok(())
            })?;
            if end == expected_end {
                return Err(LOST_PAGE);
            }
        }
        Ok(Self { rowids: rowids.ok_or(Error::Damaged("a list of rowids is missing"))?, fingerprints, not_ascii })
    }
}
