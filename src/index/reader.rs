//! Reads the items of one batch through the cache, and defines what a kind of query does with them: [`Filter`] and
//! [`Ranker`].

use std::ops::Range;

use super::bitmap::{self, ALL_ROWS, BATCH_ROWS, NO_ROWS, TILE_ROWS, Tile};
use super::bytes::copied;
use super::cache::{Cache, Item};
use super::error::{Error, Result};
use super::keys::{self, Key, ROWIDS};
use super::manifest::Batch;
use super::page::{self, Page};
use super::rowids::Rowids;
use super::shortlist::Shortlist;
use super::store::Store;
use crate::algo::{Budget, memory};

/// A set stays in its stored form in the cache if its tiles would take this many times the room. Each query that reads
/// such a set then decodes it again. A stored set is taken to need at least a tile, since its entry in the cache does.
const SPARSE_RATIO: usize = 8;

/// The steps to fetch, check and decode an item.
const LOAD_STEPS: u64 = 10_000;

/// Stands in for an array of bytes that was left out of its batch.
pub(super) static ZEROS: [u8; BATCH_ROWS] = [0; _];

pub(super) const LOST_PAGE: Error = Error::Damaged("a page is missing");

/// Where the pages of a batch are.
#[derive(Clone, Copy)]
pub(super) enum Pages<'a> {
    Stored(&'a dyn Store),
    /// The id and the bytes of each page of a batch that is not stored, in the order of the ids.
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
    let are_sparse = matches!((&one, &other), (Item::Sparse(_), Item::Sparse(_)));
    let (mut tiles, other) = match (one, other) {
        (Item::Absent, only) | (only, Item::Absent) => return Ok(only),
        (Item::Tiles(tiles), other) | (other, Item::Tiles(tiles)) => (tiles, other),
        (Item::Sparse(stored), other) => (bitmap::decoded(&stored, batch.rows)?, other),
        _ => unreachable!("decode makes sets of these keys"),
    };
    add_slots(&other, batch, &mut tiles)?;
    // A join asks for thousands of rare grams, whose tiles would crowd all else out of the cache.
    Ok(if are_sparse { Item::Sparse(bitmap::encoded(&tiles, batch.rows)?) } else { Item::Tiles(tiles) })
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

/// What the cache keeps of an item. `stored` is `None` if the page has no item under this key.
pub(super) fn decode(batch: &Batch, key: Key, stored: Option<&[u8]>) -> Result<Item> {
    Ok(match stored {
        _ if key == ROWIDS => Item::Rowids(Rowids::decode(stored.unwrap_or_default(), batch.rows)?),
        None => Item::Absent,
        Some(stored) if keys::is_byte_array(key) => {
            if stored.len() != batch.rows {
                return Err(Error::Damaged("an array of bytes has the wrong length"));
            }
            let mut array = memory::with_capacity(batch.tiles() * TILE_ROWS)?;
            array.extend_from_slice(stored);
            array.resize(batch.tiles() * TILE_ROWS, 0);
            Item::Bytes(array)
        }
        Some(stored) if SPARSE_RATIO * stored.len().max(size_of::<Tile>()) < batch.tiles() * size_of::<Tile>() => {
            Item::Sparse(copied(stored)?)
        }
        Some(stored) => Item::Tiles(bitmap::decoded(stored, batch.rows)?),
    })
}

/// One batch as a query sees it. The query first loads all the items that it needs, and can then borrow them together.
///
/// A plain key names an item of the first of the columns that the query reads. [`keys::in_column`] makes the keys of
/// the others from it.
pub(crate) struct Reader<'a> {
    pub(super) batch: Batch,
    pub(super) pages: Pages<'a>,
    pub(super) cache: &'a mut Cache,
    /// The columns of the table that the query reads.
    pub(super) columns: Range<usize>,
}

impl Reader<'_> {
    pub fn load(&mut self, keys: impl IntoIterator<Item = Key>, budget: &mut Budget) -> Result<()> {
        for key in keys {
            let key = keys::in_column(key, self.columns.start);
            if !self.cache.touch(self.batch.identity(), key) {
                budget.spend(LOAD_STEPS)?;
                self.cache.insert(self.batch.identity(), key, self.pages.fetch(&self.batch, key)?)?;
            }
        }
        Ok(())
    }

    fn item(&self, key: Key) -> &Item {
        let key = keys::in_column(key, self.columns.start);
        self.cache.get(self.batch.identity(), key).expect("an item is loaded before it is read")
    }

    pub fn is_absent(&self, key: Key) -> bool {
        matches!(self.item(key), Item::Absent)
    }

    pub(super) fn rowids(&self) -> &Rowids {
        let Item::Rowids(rowids) = self.item(ROWIDS) else { unreachable!("decode makes rowids of this key") };
        rowids
    }

    pub fn bytes(&self, key: Key) -> &[u8] {
        if let Item::Bytes(array) = self.item(key) { array } else { &ZEROS[..self.batch.tiles() * TILE_ROWS] }
    }

    /// Loads a set, and adds its slots to `tiles`.
    pub fn add_set(&mut self, key: Key, tiles: &mut [Tile], budget: &mut Budget) -> Result<()> {
        self.load([key], budget)?;
        add_slots(self.item(key), &self.batch, tiles)
    }

    /// The set of each key, and all the rows where there is no key. Sets in their stored form are decoded into
    /// `scratch`.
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
    /// Takes such rows out of `alive`, the set of the rows that have not been ruled out yet. The caller deals with the
    /// rows that have no grams.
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

    /// The oldest format whose batches have the items that it reads. In an older batch no row is ruled out.
    fn oldest_format(&self) -> i64 {
        1
    }

    /// Whether the query has the option `sortwords`.
    fn sorts_words(&self) -> bool {
        false
    }
}

/// A filter that can also tell how good each row can be at best. A *price* stands for a score: lower is better.
pub(crate) trait Ranker: Filter {
    /// Offers each row of `alive` that may match to `shortlist`, with the least price that it can have.
    fn price(
        &self,
        reader: &mut Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        shortlist: &mut Shortlist,
        budget: &mut Budget,
    ) -> Result<()>;

    /// The highest score that a row of this price can have. It never rises with the price.
    fn score(&self, price: u64) -> f64;

    /// The highest price whose score is not below `cutoff`. By default, prices are taken to fit in 48 bits.
    fn highest_price(&self, cutoff: f64) -> u64 {
        (0..48).rev().fold(0, |highest, bit| highest | u64::from(self.score(highest | 1 << bit) >= cutoff) << bit)
    }

    /// Whether a row's score is nearly always the one that its price allows, so that few rows need to be read.
    fn is_tight(&self) -> bool {
        false
    }
}
