//! The items that earlier queries of one connection have read, up to a limit in bytes.
//!
//! A batch never changes, so an item stays right for as long as its batch exists.

use foldhash::fast::FixedState;
use hashbrown::HashMap;

use super::bitmap::Tile;
use super::error::Result;
use super::keys::Key;
use super::rowids::Rowids;
use crate::algo::memory;

/// The limit, which is enough for what a series of searches reads of a million rows. The cache may exceed it while a
/// query is at work on one batch.
const CACHE_BYTES: usize = 64 << 20;

/// Dropping old items frees one part in this many of the limit. It has to look at every item, so it should be rare.
const FREED_SHARE: usize = 4;

/// What an entry takes besides its item's own allocation, with the table half empty.
const ENTRY_BYTES: usize = 2 * size_of::<((i64, Key), Entry)>() + 16;

pub(super) enum Item {
    /// An empty set, or an array of zeros.
    Absent,
    Tiles(Vec<Tile>),
    /// A set as it is stored, which is far smaller than its tiles.
    Sparse(Vec<u8>),
    /// A byte for each slot, padded to whole tiles.
    Bytes(Vec<u8>),
    Rowids(Rowids),
}

struct Entry {
    item: Item,
    last_query: u64,
}

impl Entry {
    fn bytes(&self) -> usize {
        ENTRY_BYTES
            + match &self.item {
                Item::Absent => 0,
                Item::Tiles(tiles) => size_of_val(&tiles[..]),
                Item::Sparse(bytes) | Item::Bytes(bytes) => bytes.len(),
                Item::Rowids(rowids) => rowids.heap_bytes(),
            }
    }
}

/// An item is filed under the identity of its batch and its key.
pub(super) struct Cache {
    entries: HashMap<(i64, Key), Entry, FixedState>,
    bytes: usize,
    limit: usize,
    /// The number of the present query.
    query: u64,
    /// The number of the last query that dropped old items to make room.
    swept: u64,
    /// What has been added since the last call of `trim`.
    added: Vec<(i64, Key)>,
}

impl Default for Cache {
    fn default() -> Self {
        Self::with_limit(CACHE_BYTES)
    }
}

impl Cache {
    pub fn with_limit(limit: usize) -> Self {
        Self { entries: HashMap::default(), bytes: 0, limit, query: 0, swept: 0, added: Vec::new() }
    }

    pub fn start_query(&mut self) {
        self.query += 1;
    }

    /// Whether the item is here. If so, it counts as used.
    #[inline]
    pub fn touch(&mut self, batch: i64, key: Key) -> bool {
        self.entries.get_mut(&(batch, key)).map(|entry| entry.last_query = self.query).is_some()
    }

    #[inline]
    pub fn get(&self, batch: i64, key: Key) -> Option<&Item> {
        self.entries.get(&(batch, key)).map(|entry| &entry.item)
    }

    /// Adds an item that is not here. It stays at least until the next call of `trim`.
    pub fn insert(&mut self, batch: i64, key: Key, item: Item) -> Result<()> {
        self.entries.try_reserve(1)?;
        memory::push(&mut self.added, (batch, key))?;
        let entry = Entry { item, last_query: self.query };
        self.bytes += entry.bytes();
        self.entries.insert((batch, key), entry);
        Ok(())
    }

    /// Gets back within the limit. Once in a query, the items longest unused are dropped until a quarter is free.
    ///
    /// If that is not enough, the query alone needs more than the limit, and its newest items are dropped. Its next run
    /// then still finds the first ones. Dropping the oldest would lose each item just before it is asked for again.
    pub fn trim(&mut self) {
        if self.bytes > self.limit && self.swept != self.query {
            self.swept = self.query;
            let query = self.query;
            // Ages are grouped by powers of two, which spares a sort.
            let age = |entry: &Entry| (u64::BITS - (query - entry.last_query).leading_zeros()) as usize;
            let mut bytes_by_age = [0; 65];
            self.entries.values().for_each(|entry| bytes_by_age[age(entry)] += entry.bytes());
            let mut kept = 0;
            let too_old = bytes_by_age.iter().position(|bytes| {
                kept += bytes;
                kept > self.limit - self.limit / FREED_SHARE
            });
            self.retain(|_, entry| Some(age(entry)) < too_old.max(Some(1)));
        }
        while self.bytes > self.limit
            && let Some(key) = self.added.pop()
        {
            self.bytes -= self.entries.remove(&key).map_or(0, |entry| entry.bytes());
        }
        self.added.clear();
    }

    pub fn keep_batches(&mut self, is_live: impl Fn(i64) -> bool) {
        self.retain(|batch, _| is_live(batch));
    }

    fn retain(&mut self, keep: impl Fn(i64, &Entry) -> bool) {
        self.entries.retain(|&(batch, _), entry| keep(batch, entry));
        self.bytes = self.entries.values().map(Entry::bytes).sum();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads `keys` as one query, and returns how many were there already.
    fn run(cache: &mut Cache, keys: std::ops::Range<Key>) -> usize {
        cache.start_query();
        let found = keys.filter(|&key| {
            let found = cache.touch(7, key);
            if !found {
                cache.insert(7, key, Item::Bytes(vec![0; 1000 - ENTRY_BYTES])).unwrap();
            }
            cache.trim();
            assert!(cache.bytes <= cache.limit && cache.bytes == 1000 * cache.entries.len());
            found
        });
        found.count()
    }

    #[test]
    fn old_items_make_room_and_a_query_too_large_still_finds_its_first() {
        let cache = &mut Cache::with_limit(100_000);
        assert_eq!([run(cache, 0..60), run(cache, 0..60)], [0, 60]);
        assert_eq!([run(cache, 100..160), run(cache, 100..160), run(cache, 0..10)], [0, 60, 0]);
        // The ten items of the query before are recent enough to outlast the first run.
        assert_eq!([run(cache, 200..500), run(cache, 200..500), run(cache, 200..500)], [0, 90, 100]);
    }
}
