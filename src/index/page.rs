//! The pages of a batch. Each holds the items of a range of keys, and together they cover all keys, so a key that has
//! no item can be told from one whose page is lost.

use std::ops::RangeInclusive;

use super::bytes::{Untrusted, append, seal};
use super::error::{Error, Result};
use super::keys::{KEYS_PER_COLUMN, Key, MOST_COLUMNS};
use super::manifest::Batch;

/// A page's id is its batch's number, and then its first key in this many bits.
const KEY_BITS: u32 = 20;
const _: () = assert!(MOST_COLUMNS as Key * KEYS_PER_COLUMN <= 1 << KEY_BITS);

/// Items share a page up to this size. A look-up checks a whole page, and several should fit one page of a database.
const SHARED_BYTES: usize = 960;

/// A page whose size would waste room in the database, by [`packs_well`], takes further items up to this size.
const MOST_SHARED_BYTES: usize = 1 << 15;

/// Whether one of our pages of this size leaves room for another in a leaf of SQLite's B-tree, at its usual 4,096
/// bytes.
///
/// SQLite keeps part of a long record in the leaf, and the rest in overflow pages. The numbers below are from the rule
/// for that in its file format. If sizes were left to chance, about a quarter of the file would stay empty.
fn packs_well(bytes: usize) -> bool {
    const LEAST_IN_LEAF: usize = 489;
    const MOST_IN_LEAF: usize = 4061;
    const IN_OVERFLOW_PAGE: usize = 4092;
    /// The end key, the checksum and the header of SQLite's record.
    const FRAME: usize = 13;
    let in_leaf = LEAST_IN_LEAF + (bytes + FRAME).saturating_sub(LEAST_IN_LEAF) % IN_OVERFLOW_PAGE;
    !(MOST_IN_LEAF / 2..=MOST_IN_LEAF).contains(&in_leaf)
}

const DAMAGE: &str = "a page is malformed";

pub(super) fn id(batch_number: i64, key: Key) -> i64 {
    batch_number << KEY_BITS | i64::from(key)
}

pub(super) fn ids_of_batch(number: i64) -> RangeInclusive<i64> {
    id(number, 0)..=id(number + 1, 0) - 1
}

/// What the checksum covers besides the page, so that a page is valid in one place only.
fn context(batch: &Batch, id: i64) -> [[u8; 8]; 3] {
    [id, batch.stamp, batch.rows as i64].map(i64::to_le_bytes)
}

/// Takes the id and the bytes of a finished page.
pub(super) type Sink<'a> = &'a mut dyn FnMut(i64, &[u8]) -> Result<()>;

pub(super) struct PageWriter<'a> {
    batch: Batch,
    sink: Sink<'a>,
    first: Key,
    page: Vec<u8>,
}

impl<'a> PageWriter<'a> {
    pub fn new(batch: Batch, sink: Sink<'a>) -> Self {
        Self { batch, sink, first: 0, page: Vec::new() }
    }

    /// Items must be added in the order of their keys.
    pub fn add(&mut self, key: Key, item: &[u8]) -> Result<()> {
        let len = self.page.len();
        if len > 0 && len + item.len() > SHARED_BYTES && (packs_well(len) || len + item.len() > MOST_SHARED_BYTES) {
            self.close(key)?;
        }
        append(&mut self.page, [key, item.len() as u32].map(u32::to_le_bytes).as_flattened())?;
        append(&mut self.page, item)
    }

    pub fn finish(mut self) -> Result<()> {
        self.close(self.batch.end_key())
    }

    fn close(&mut self, end: Key) -> Result<()> {
        let id = id(self.batch.number, std::mem::replace(&mut self.first, end));
        append(&mut self.page, &end.to_le_bytes())?;
        seal(context(&self.batch, id).as_flattened(), &mut self.page)?;
        (self.sink)(id, &self.page)?;
        self.page.clear();
        Ok(())
    }
}

pub(super) struct Page<'a> {
    items: Untrusted<'a>,
    /// The items still to be read must have keys from `next` up to, but not including, `end`.
    next: Key,
    pub end: Key,
}

impl<'a> Page<'a> {
    pub fn open(batch: &Batch, id: i64, stored: &'a [u8]) -> Result<Self> {
        let mut items = Untrusted::unseal(context(batch, id).as_flattened(), stored, DAMAGE)?;
        let (rest, &end) = items.rest.split_last_chunk().ok_or(Error::Damaged(DAMAGE))?;
        items.rest = rest;
        let (first, end) = ((id & ((1 << KEY_BITS) - 1)) as Key, Key::from_le_bytes(end));
        items.require(first < end && end <= batch.end_key())?;
        Ok(Self { items, next: first, end })
    }

    pub fn next_item(&mut self) -> Result<Option<(Key, &'a [u8])>> {
        if self.items.rest.is_empty() {
            return Ok(None);
        }
        let (key, len) = (self.items.u32()?, self.items.u32()?);
        self.items.require((self.next..self.end).contains(&key))?;
        self.next = key + 1;
        Ok(Some((key, self.items.take(len as usize)?)))
    }

    pub fn find(mut self, wanted: Key) -> Result<Option<&'a [u8]>> {
        while let Some((key, item)) = self.next_item()? {
            if key >= wanted {
                return Ok((key == wanted).then_some(item));
            }
        }
        Ok(None)
    }
}
