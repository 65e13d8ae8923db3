//! Moves logged rows into batches, and keeps the batches few and fresh.
//!
//! A batch is only ever made from the rows themselves, so merging and mending are one operation. New pages are written
//! first, then the root, and only then is anything deleted: if a write fails, all that came before it is harmless.

use super::FORMAT;
use super::bitmap::BATCH_ROWS;
use super::builder::Builder;
use super::cache::Item;
use super::candidates::{Candidates, Run};
use super::error::{Error, Result};
use super::keys::ROWIDS;
use super::log::Log;
use super::manifest::{Batch, Manifest};
use super::page;
use super::reader::Pages;
use super::store::{Root, Store};
use crate::algo::{Budget, memory};
use crate::text::UNICODE_VERSION;

/// A log is turned into a batch once it is this long. Every query reads each logged row, but every batch also adds a
/// fixed cost to each query.
pub(crate) const SHORT_LOG: i64 = 256;

/// A log this long fills a batch.
pub(crate) const LONG_LOG: i64 = BATCH_ROWS as i64;

/// A batch that is not full is merged with the new rows, unless its weight is over this many times theirs. So there are
/// only a few such batches, and a row is indexed only a few times.
const MERGE_RATIO: usize = 2;

/// What the root says of Unicode once batches have been made under two versions.
const MIXED: &[u8] = b"mixed";

/// The root of a table without rows.
pub(crate) fn empty_root() -> Result<Root> {
    root(&Manifest::default(), true)
}

fn root(manifest: &Manifest, is_own_unicode: bool) -> Result<Root> {
    let unicode = if is_own_unicode { UNICODE_VERSION.as_bytes() } else { MIXED };
    Ok(Root { format: FORMAT, unicode: unicode.into(), manifest: manifest.encode()? })
}

/// Indexes the logged rows, and empties the log.
pub(crate) fn flush(store: &dyn Store, budget: &mut Budget) -> Result<()> {
    let stored = store.root()?;
    let mut manifest = Manifest::decode(&stored, store.columns())?;
    let Log { mut rowids, written, growth } = Log::read(store, budget)?;
    manifest.live_rows = manifest.live_rows.saturating_add(growth);
    // A slot outlives the deletion or update of its row. Once half of all slots are dead in this way, there have been
    // enough writes to pay for indexing everything again. The log of a source table does not say how that table grew,
    // so the rows are counted before that is decided.
    let slots = (manifest.slots() + written) as i64;
    let is_half_dead = |live_rows: i64| slots > live_rows.saturating_mul(2).saturating_add(SHORT_LOG);
    if is_half_dead(manifest.live_rows) {
        manifest.live_rows = store.count_rows()?;
        if is_half_dead(manifest.live_rows) {
            return rebuild(store, budget);
        }
    }

    let first_number = manifest.next_number();
    let mut merged: Vec<Batch> = Vec::new();
    let mut weight = written;
    while let Some((at, &batch)) = manifest.batches.iter().enumerate().min_by_key(|(_, batch)| batch.weight)
        && batch.weight < BATCH_ROWS
        && batch.weight <= MERGE_RATIO * weight
        && weight < BATCH_ROWS
    {
        if let Item::Rowids(of_batch) = Pages::Stored(store).fetch(&batch, ROWIDS)? {
            (0..batch.rows).try_for_each(|slot| rowids.push(of_batch.of(slot)))?;
        }
        weight += batch.weight;
        memory::push(&mut merged, manifest.batches.remove(at))?;
    }
    let is_own_unicode = stored.unicode == UNICODE_VERSION.as_bytes() || manifest.batches.is_empty();
    build(store, &rowids.sorted(Run::ALL, budget)?, first_number, &mut manifest, budget)?;
    store.set_root(&root(&manifest, is_own_unicode)?)?;
    store.clear_log()?;
    merged.iter().try_for_each(|batch| store.delete_pages(page::ids_of_batch(batch.number)))
}

/// How many slots the batches have, dead ones included.
pub(crate) fn slots(store: &dyn Store) -> Result<usize> {
    Ok(Manifest::decode(&store.root()?, store.columns())?.slots())
}

/// Whether [`rebuild`] would gain nothing: there is no log, no dead slot and no batch of an older format or Unicode,
/// and the batches are as few as they can be.
pub(crate) fn is_optimal(store: &dyn Store) -> Result<bool> {
    let root = store.root()?;
    let manifest = Manifest::decode(&root, store.columns())?;
    Ok(store.stamps()?.log.is_none()
        && root.unicode == UNICODE_VERSION.as_bytes()
        && root.format == FORMAT
        && manifest.batches.iter().all(|batch| batch.format == FORMAT)
        && manifest.batches.iter().filter(|batch| batch.weight < BATCH_ROWS).count() <= 1
        && store.count_rows()? == manifest.slots() as i64)
}

/// Makes everything anew from the rows, whatever state it is in.
pub(crate) fn rebuild(store: &dyn Store, budget: &mut Budget) -> Result<()> {
    let first_number = match store.root().and_then(|root| Manifest::decode(&root, store.columns())) {
        Ok(manifest) => manifest.next_number(),
        Err(Error::Damaged(_)) => 0,
        Err(error) => return Err(error),
    };
    let mut manifest = Manifest::default();
    build(store, &Candidates::only(Run::ALL)?, first_number, &mut manifest, budget)?;
    manifest.live_rows = manifest.slots() as i64;
    store.set_root(&root(&manifest, true)?)?;
    store.clear_log()?;
    store.delete_pages(i64::MIN..=page::id(first_number, 0) - 1)
}

/// Adds batches of these rows to `manifest`, numbered from `number`.
fn build(
    store: &dyn Store,
    rows: &Candidates,
    mut number: i64,
    manifest: &mut Manifest,
    budget: &mut Budget,
) -> Result<()> {
    // A write that failed may have left pages here.
    store.delete_pages(page::id(number, 0)..=i64::MAX)?;
    let mut builder = Builder::new(store.columns(), budget)?;
    let mut finish = |builder: &mut Builder, budget: &mut Budget| {
        let batch = builder.finish(number, store.random(), &mut |id, page| store.put_page(id, page), budget)?;
        number += 1;
        Ok(memory::push(&mut manifest.batches, batch)?)
    };
    store.rows(rows, &mut |rowid, row| {
        builder.add(rowid, row, budget)?;
        if builder.is_full() { finish(&mut builder, budget) } else { Ok(()) }
    })?;
    if builder.last_rowid().is_some() { finish(&mut builder, budget) } else { Ok(()) }
}
