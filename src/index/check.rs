//! Proves that no query can miss a row: each is in the log, or has a slot that holds just what the row gives now.

use super::bitmap;
use super::cache::Item;
use super::candidates::{Candidates, Run};
use super::error::{Error, Result};
use super::features::Features;
use super::keys::{COLUMNS, KEYS, Key, NOT_ASCII, ROWIDS};
use super::log::Log;
use super::manifest::{Batch, Manifest};
use super::page::{self, Page};
use super::reader::{self, LOST_PAGE};
use super::rowids::Rowids;
use super::store::Store;
use crate::algo::{Budget, memory};
use crate::text::UNICODE_VERSION;

pub(crate) fn check(store: &dyn Store, budget: &mut Budget) -> Result<()> {
    let root = store.stamps().and_then(|_| store.root())?;
    let is_own_unicode = root.unicode == UNICODE_VERSION.as_bytes();
    let mut covered = Log::read(store, budget)?.rowids;
    let mut features = Features::default();
    // For each key, the last row that had it, counted from 1.
    let (mut last_row, mut rows_read) = (memory::filled(KEYS as usize, 0u64, budget)?, 0);
    for batch in &Manifest::decode(&root.manifest)?.batches {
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
            features.read(row, budget)?;
            rows_read += 1;
            let keys = features.keys.iter();
            let distinct = keys.filter(|&&key| std::mem::replace(&mut last_row[key as usize], rows_read) != rows_read);
            let columns = COLUMNS.into_iter().zip(features.columns).map(|(key, byte)| share(key, byte));
            let fingerprint = distinct.map(|&key| share(key, 1)).chain(columns).fold(0, u64::wrapping_add);
            // Queries look at every such row.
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
        let mut end = KEYS;
        while end > 0 {
            let expected_end = end;
            store.last_page(first_id..=page::id(batch.number, end - 1), &mut |id, stored| {
                let mut page = Page::open(batch, id, stored)?;
                if page.end != expected_end {
                    return Err(LOST_PAGE);
                }
                end = (id - first_id) as Key;
                while let Some((key, stored)) = page.next_item()? {
                    budget.spend((batch.rows / 32 + 8 * stored.len()) as u64)?;
                    if key == ROWIDS {
                        rowids = Some(Rowids::decode(stored, batch.rows)?);
                    } else if let Item::Column(column) = reader::decode(batch, key, Some(stored))? {
                        let sums = fingerprints.iter_mut().zip(column);
                        sums.for_each(|(sum, byte)| *sum = sum.wrapping_add(share(key, byte)));
                    } else {
                        let (set, share) = (bitmap::decoded(stored, batch.rows)?, share(key, 1));
                        bitmap::slots(&set).for_each(|at| fingerprints[at] = fingerprints[at].wrapping_add(share));
                        if key == NOT_ASCII {
                            not_ascii = set;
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
