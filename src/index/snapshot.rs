//! What one connection knows of an index: its batches, its log and a cache of items. Queries run on this.
//!
//! A query visits each batch in turn. Some rows are *unbounded*: the index can say nothing of them, so they are always
//! candidates. They are the logged rows, the rows without grams, the rows outside ASCII if another version of Unicode
//! indexed them, and all the rows of a batch that is too old to have the items that the query reads.

use std::ops::Range;

use super::bitmap::{self, TILE_ROWS, Tile};
use super::builder::Builder;
use super::bytes::copied;
use super::cache::Cache;
use super::candidates::{Candidates, Run};
use super::error::Result;
use super::keys::{LENGTH_HIGH, LENGTH_LOW, NOT_ASCII, ROWIDS, WITH_MARKS, WITHOUT_GRAMS, in_column};
use super::log::Log;
use super::manifest::{Batch, Manifest};
use super::reader::{Filter, Pages, Ranker, Reader};
use super::shortlist::Shortlist;
use super::store::{Stamps, Store};
use crate::algo::{Budget, memory};
use crate::text::UNICODE_VERSION;

/// Seeking one row takes about as long as stepping past this many. If the candidates need more seeks than one for every
/// so many rows, the query scans the table instead.
const ROWS_PER_SEEK: usize = 8;

/// This many seeks are allowed however small the table is.
const FEW_SEEKS: usize = 64;

/// Indexing a row costs about as much as reading it twice, and a batch has a fixed cost of about this many reads. The
/// logged rows are indexed in memory once queries have spent that much on reading them.
const ROWS_PER_BUILD: usize = 2000;

/// The steps to look up the rowid of a slot and add it to the candidates.
const ROWID_STEPS: u64 = 3;

/// A batch of logged rows that is kept in memory. It serves when the log cannot be emptied, as in a read-only file, or
/// for a join in the transaction that filled the table.
struct Unstored {
    batch: Batch,
    pages: Vec<(i64, Vec<u8>)>,
}

#[derive(Default)]
pub(crate) struct Snapshot {
    /// The stamps of the root and the log when they were read. While those stay the same, all the rest is current.
    stamps: Option<Stamps>,
    manifest: Manifest,
    /// Whether the stored batches were made with the version of Unicode that this library has.
    is_own_unicode: bool,
    /// The log, without the rows that `unstored` holds.
    log: Log,
    unstored: Option<Unstored>,
    /// How many queries have read the logged rows since the log last changed or was indexed.
    log_reads: usize,
    cache: Cache,
    /// These three are buffers for [`Visit`].
    alive: Vec<Tile>,
    unbounded: Vec<Tile>,
    scratch: Vec<Tile>,
}

/// One batch in the course of a query.
struct Visit<'a> {
    reader: Reader<'a>,
    /// The slots that the query may rule out, and the unbounded ones, which it may not.
    alive: &'a mut [Tile],
    unbounded: &'a mut [Tile],
    scratch: &'a mut Vec<Tile>,
}

impl Snapshot {
    /// Catches up with the store. Call it before each query.
    pub fn refresh(&mut self, store: &dyn Store, budget: &mut Budget) -> Result<()> {
        let stamps = store.stamps()?;
        let old = self.stamps.take();
        if old.is_none_or(|old| old.root != stamps.root) {
            let root = store.root()?;
            self.manifest = Manifest::decode(&root, store.columns())?;
            self.is_own_unicode = root.unicode == UNICODE_VERSION.as_bytes();
            let mut live = memory::mapped(&self.manifest.batches, |batch| batch.identity(), budget)?;
            live.sort_unstable();
            self.cache.keep_batches(|batch| live.binary_search(&batch).is_ok());
        }
        if old != Some(stamps) {
            (self.log, self.unstored, self.log_reads) = (Log::read(store, budget)?, None, 0);
        }
        if self.unstored.is_none() && self.log_reads.saturating_sub(2) * self.log.written >= ROWS_PER_BUILD {
            self.index_log(store, budget)?;
        }
        self.log_reads += 1;
        self.stamps = Some(stamps);
        self.cache.start_query();
        Ok(())
    }

    fn index_log(&mut self, store: &dyn Store, budget: &mut Budget) -> Result<()> {
        self.log_reads = 0;
        let mut builder = Builder::new(store.columns(), budget)?;
        store.rows(&self.log.rowids, &mut |rowid, row| {
            if builder.is_full() { Ok(()) } else { builder.add(rowid, row, budget) }
        })?;
        let Some(last) = builder.last_rowid() else { return Ok(()) };
        let mut pages = Vec::new();
        let mut keep = |id, page: &[u8]| Ok(memory::push(&mut pages, (id, copied(page)?))?);
        let batch = builder.finish(0, store.random(), &mut keep, budget)?;
        let rest = last.checked_add(1).map_or(Run::NONE, |first| Run { first, last: i64::MAX });
        self.log.rowids = std::mem::take(&mut self.log.rowids).sorted(rest, budget)?;
        self.unstored = Some(Unstored { batch, pages });
        Ok(())
    }

    /// About how many rows the table has. Rows that were changed or deleted since they were indexed count too.
    pub(super) fn slots(&self) -> usize {
        self.manifest.slots() + self.log.written
    }

    /// Visits the batches until `visit` returns false.
    fn each_batch(
        &mut self,
        store: &dyn Store,
        filter: &dyn Filter,
        columns: Range<usize>,
        budget: &mut Budget,
        mut visit: impl FnMut(Visit, &mut Budget) -> Result<bool>,
    ) -> Result<()> {
        let Self { manifest, unstored, cache, alive, unbounded, scratch, .. } = self;
        let stored = manifest.batches.iter().map(|&batch| (batch, Pages::Stored(store), self.is_own_unicode));
        let unstored = unstored.iter().map(|unstored| (unstored.batch, Pages::InMemory(&unstored.pages), true));
        for (batch, pages, is_own_unicode) in stored.chain(unstored) {
            let mut reader = Reader { batch, pages, cache, columns: columns.clone() };
            bitmap::cleared(unbounded, batch.tiles())?;
            bitmap::fill(alive, batch.rows)?;
            let in_each_column = |key| (0..columns.len()).map(move |column| in_column(key, column));
            reader.load(in_each_column(WITHOUT_GRAMS), budget)?;
            if batch.format < filter.oldest_format() {
                std::mem::swap(alive, unbounded);
            } else if !in_each_column(WITHOUT_GRAMS).all(|key| reader.is_absent(key))
                || !is_own_unicode
                || filter.sorts_words()
            {
                add_rows_without_grams(&mut reader, filter.longest(), unbounded, budget)?;
                for (key, is_unbounded) in [(NOT_ASCII, !is_own_unicode), (WITH_MARKS, filter.sorts_words())] {
                    if is_unbounded {
                        in_each_column(key).try_for_each(|key| reader.add_set(key, unbounded, budget))?;
                    }
                }
                alive.iter_mut().zip(&*unbounded).for_each(|(tile, &unbounded)| *tile = *tile & !unbounded);
            }
            let goes_on = visit(Visit { reader, alive, unbounded, scratch }, budget);
            cache.trim();
            if !goes_on? {
                break;
            }
        }
        Ok(())
    }

    /// The rows `within` that `filter` cannot rule out by these `columns`, sorted.
    pub fn candidates(
        &mut self,
        store: &dyn Store,
        filter: &dyn Filter,
        columns: Range<usize>,
        within: Run,
        budget: &mut Budget,
    ) -> Result<Candidates> {
        let most_seeks = self.slots() / ROWS_PER_SEEK + FEW_SEEKS;
        let mut found = Candidates::default();
        self.each_batch(store, filter, columns, budget, |Visit { mut reader, alive, unbounded, scratch }, budget| {
            if within != Run::ALL {
                keep_tiles_within(within, &mut reader, alive, budget)?;
            }
            if alive.iter().any(|tile| !tile.is_empty()) {
                filter.narrow(&mut reader, alive, scratch, budget)?;
            }
            alive.iter_mut().zip(unbounded).for_each(|(tile, unbounded)| *tile = *tile | *unbounded);
            add_rowids(&mut reader, alive, &mut found, budget)?;
            Ok(found.runs().len() <= most_seeks)
        })?;
        if found.runs().len() > most_seeks {
            return Candidates::only(within);
        }
        found.extend(&self.log.rowids)?;
        found.sorted(within, budget)
    }

    /// Offers the rows that may match to `shortlist`. Returns those that have no bound.
    pub(super) fn shortlist(
        &mut self,
        store: &dyn Store,
        ranker: &dyn Ranker,
        columns: Range<usize>,
        shortlist: &mut Shortlist,
        budget: &mut Budget,
    ) -> Result<Candidates> {
        let mut found = Candidates::default();
        self.each_batch(store, ranker, columns, budget, |Visit { mut reader, alive, unbounded, scratch }, budget| {
            if alive.iter().any(|tile| !tile.is_empty()) {
                ranker.price(&mut reader, alive, scratch, shortlist, budget)?;
            }
            add_rowids(&mut reader, unbounded, &mut found, budget).map(|()| true)
        })?;
        found.extend(&self.log.rowids).map(|()| found)
    }
}

/// Puts the rows without grams in the empty set `tiles`, but for those known to have more symbols than `longest`.
fn add_rows_without_grams(reader: &mut Reader, longest: usize, tiles: &mut [Tile], budget: &mut Budget) -> Result<()> {
    (0..reader.columns.len()).try_for_each(|column| reader.add_set(in_column(WITHOUT_GRAMS, column), tiles, budget))?;
    if reader.columns.len() == 1 && longest < u16::MAX.into() {
        reader.load([LENGTH_LOW, LENGTH_HIGH], budget)?;
        let (low, high) = (reader.bytes(LENGTH_LOW), reader.bytes(LENGTH_HIGH));
        for (index, word) in tiles.iter_mut().flat_map(|tile| &mut tile.0).enumerate() {
            for bit in bitmap::ones(*word) {
                let length = u16::from_le_bytes([low[64 * index + bit], high[64 * index + bit]]);
                *word ^= u64::from(usize::from(length) > longest) << bit;
            }
        }
    }
    Ok(())
}

/// Empties the tiles that lie wholly outside `within`, which halves the work of joining a table with itself.
fn keep_tiles_within(within: Run, reader: &mut Reader, tiles: &mut [Tile], budget: &mut Budget) -> Result<()> {
    reader.load([ROWIDS], budget)?;
    let (rowids, rows) = (reader.rowids(), reader.batch.rows);
    for (first, tile) in (0..).step_by(TILE_ROWS).zip(tiles) {
        if rowids.of(first) > within.last || rowids.of(rows.min(first + TILE_ROWS) - 1) < within.first {
            *tile = Tile::NONE;
        }
    }
    Ok(())
}

fn add_rowids(reader: &mut Reader, slots: &[Tile], found: &mut Candidates, budget: &mut Budget) -> Result<()> {
    for (index, tile) in slots.iter().enumerate().filter(|(_, tile)| !tile.is_empty()) {
        reader.load([ROWIDS], budget)?;
        let (rowids, first) = (reader.rowids(), index * TILE_ROWS);
        bitmap::slots(&[*tile]).try_for_each(|slot| found.push(rowids.of(first + slot)))?;
        budget.spend(ROWID_STEPS * tile.len() as u64)?;
    }
    Ok(())
}
