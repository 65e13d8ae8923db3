//! Reads the items of one batch, through the cache.

use super::bitmap::{self, ALL_ROWS, BATCH_ROWS, NO_ROWS, TILE_ROWS, Tile};
use super::bytes::copied;
use super::cache::{Cache, Item};
use super::error::{Error, Result};
use super::keys::{self, COLUMNS, Key, ROWIDS};
use super::manifest::Batch;
use super::page::{self, Page};
use super::rowids::Rowids;
use super::store::Store;
use crate::algo::{Budget, memory};

/// A set is cached as it is stored if its tiles would take this many times the room.
const SPARSE_RATIO: usize = 8;

/// The steps to fetch, check and decode an item.
const LOAD_STEPS: u64 = 10_000;

pub(super) static ZEROS: [u8; BATCH_ROWS] = [0; _];

pub(super) const LOST_PAGE: Error = Error::Damaged("a page is missing");

/// Where the pages of a batch are.
#[derive(Clone, Copy)]
pub(super) enum Pages<'a> {
    Stored(&'a dyn Store),
    /// With their ids, in order.
    InMemory(&'a [(i64, Vec<u8>)]),
}

impl Pages<'_> {
    /// Reads an item without the cache.
    pub fn fetch(self, batch: &Batch, key: Key) -> Result<Item> {
        if let Some([one, other]) = keys::halves(key) {
            return union(self.fetch(batch, one)?, self.fetch(batch, other)?, batch);
        }
        let mut item = None;
        let mut visit = |id, stored: &[u8]| {
            let page = Page::open(batch, id, stored)?;
            if key < page.end {
                item = Some(decode(batch, key, page.find(key)?)?);
            }
            Ok(())
        };
        let wanted = page::id(batch.number, key);
        match self {
            Self::Stored(store) => store.last_page(page::id(batch.number, 0)..=wanted, &mut visit)?,
            Self::InMemory(pages) => {
                let (id, stored) = &pages[pages.partition_point(|&(id, _)| id <= wanted) - 1];
                visit(*id, stored)?;
            }
        }
        item.ok_or(LOST_PAGE)
    }
}

fn union(one: Item, other: Item, batch: &Batch) -> Result<Item> {
    let (mut tiles, other) = match (one, other) {
        (Item::Absent, only) | (only, Item::Absent) => return Ok(only),
        (Item::Tiles(tiles), other) | (other, Item::Tiles(tiles)) => (tiles, other),
        (Item::Sparse(stored), other) => (bitmap::decoded(&stored, batch.rows)?, other),
        _ => unreachable!("decode makes sets of these keys"),
    };
    add_slots(&other, batch, &mut tiles).map(|()| Item::Tiles(tiles))
}

fn add_slots(set: &Item, batch: &Batch, tiles: &mut [Tile]) -> Result<()> {
    let mut add = |set: &[Tile]| tiles.iter_mut().zip(set).for_each(|(tile, &more)| *tile = *tile | more);
    match set {
        Item::Tiles(set) => add(set),
        Item::Sparse(stored) => add(&bitmap::decoded(stored, batch.rows)?),
        _ => {}
    }
    Ok(())
}

pub(super) fn decode(batch: &Batch, key: Key, stored: Option<&[u8]>) -> Result<Item> {
    Ok(match stored {
        _ if key == ROWIDS => Item::Rowids(Rowids::decode(stored.unwrap_or_default(), batch.rows)?),
        None => Item::Absent,
        Some(stored) if COLUMNS.contains(&key) => {
            if stored.len() != batch.rows {
                return Err(Error::Damaged("a column has the wrong length"));
            }
            let mut column = memory::with_capacity(batch.tiles() * TILE_ROWS)?;
            column.extend_from_slice(stored);
            column.resize(batch.tiles() * TILE_ROWS, 0);
            Item::Column(column)
        }
        Some(stored) if SPARSE_RATIO * stored.len() < batch.tiles() * size_of::<Tile>() => {
            Item::Sparse(copied(stored)?)
        }
        Some(stored) => Item::Tiles(bitmap::decoded(stored, batch.rows)?),
    })
}

/// Items are loaded first, and can then be borrowed together.
pub(crate) struct Reader<'a> {
    pub(super) batch: Batch,
    pub(super) pages: Pages<'a>,
    pub(super) cache: &'a mut Cache,
}

impl Reader<'_> {
    pub fn load(&mut self, keys: impl IntoIterator<Item = Key>, budget: &mut Budget) -> Result<()> {
        for key in keys {
            if !self.cache.touch(self.batch.identity(), key) {
                budget.spend(LOAD_STEPS)?;
                self.cache.insert(self.batch.identity(), key, self.pages.fetch(&self.batch, key)?)?;
            }
        }
        Ok(())
    }

    fn item(&self, key: Key) -> &Item {
        self.cache.get(self.batch.identity(), key).expect("an item is loaded before it is read")
    }

    pub fn is_absent(&self, key: Key) -> bool {
        matches!(self.item(key), Item::Absent)
    }

    pub(super) fn rowids(&self) -> &Rowids {
        let Item::Rowids(rowids) = self.item(ROWIDS) else { unreachable!("decode makes rowids of this key") };
        rowids
    }

    pub fn column(&self, key: Key) -> &[u8] {
        if let Item::Column(column) = self.item(key) { column } else { &ZEROS[..self.batch.tiles() * TILE_ROWS] }
    }

    /// Loads a set, and adds its slots to `tiles`.
    pub fn add_set(&mut self, key: Key, tiles: &mut [Tile], budget: &mut Budget) -> Result<()> {
        self.load([key], budget)?;
        add_slots(self.item(key), &self.batch, tiles)
    }

    /// The set of each key, and all the rows where there is no key. Sparse sets are spread out in `scratch`.
    pub fn sets<'s>(
        &'s self,
        keys: impl ExactSizeIterator<Item = Option<Key>> + Clone,
        scratch: &'s mut Vec<Tile>,
    ) -> Result<Vec<&'s [Tile]>> {
        let tiles = self.batch.tiles();
        let is_sparse = |key: &Key| matches!(self.item(*key), Item::Sparse(_));
        bitmap::cleared(scratch, tiles * keys.clone().flatten().filter(is_sparse).count())?;
        let mut room = scratch.chunks_mut(tiles);
        let mut sets = memory::with_capacity(keys.len())?;
        for key in keys {
            sets.push(match key.map(|key| self.item(key)) {
                None => &ALL_ROWS[..tiles],
                Some(Item::Tiles(set)) => &set[..],
                Some(Item::Sparse(stored)) => {
                    let set = room.next().expect("there is room for each sparse set");
                    bitmap::decode(stored, self.batch.rows, set)?;
                    set
                }
                Some(_) => &NO_ROWS[..tiles],
            });
        }
        Ok(sets)
    }
}

/// Rules out rows that cannot match a query.
pub(crate) trait Filter {
    /// Takes such rows out of `alive`. What it does to rows without grams does not matter.
    fn narrow(
        &self,
        reader: &mut Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        budget: &mut Budget,
    ) -> Result<()>;

    /// The most symbols in a row that matches.
    fn longest(&self) -> usize {
        usize::MAX
    }

    /// Whether the rows are read as their sorted words.
    fn sorts_words(&self) -> bool {
        false
    }
}
