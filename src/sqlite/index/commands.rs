//! The commands, as in `INSERT INTO t(t) VALUES ('rebuild')`, and the making, renaming and dropping of an index.

use anyhow::anyhow;

use super::definition::identifier;
use super::errors::{self, SQLITE_CORRUPT_VTAB, coded};
use super::shadow::Shadow;
use super::source::Source;
use super::storage::Storage;
use super::triggers;
use crate::algo::Budget;
use crate::index::{self, Error, Result, SHORT_LOG};
use crate::text::quoted;

type Command = fn(&Storage, &mut Budget) -> Result<()>;

const COMMANDS: [(&str, Command); 4] =
    [("catch-up", catch_up), ("optimize", optimize), ("integrity-check", integrity_check), ("rebuild", rebuild)];

pub(super) fn run(storage: &Storage, name: &[u8]) -> Result<()> {
    let Some((_, command)) = COMMANDS.iter().find(|(known, _)| name.eq_ignore_ascii_case(known.as_bytes())) else {
        let known = COMMANDS.map(|(known, _)| format!("'{known}'")).join(", ");
        return Err(anyhow!("unknown command {}; the commands are {known}", quoted(name)).into());
    };
    storage.shadows.unlimited(|budget| command(storage, budget))
}

fn has_missed_writes(storage: &Storage) -> Result<bool> {
    Ok(storage.source()?.is_some_and(|source| source.fault.is_some()))
}

fn has_numbers(source: &Source) -> bool {
    source.table.other_key.is_some()
}

fn catch_up(storage: &Storage, budget: &mut Budget) -> Result<()> {
    if has_missed_writes(storage)? {
        return rebuild(storage, budget);
    }
    storage.shadows.check_format()?;
    if storage.log_len()? == 0 {
        return Ok(());
    }
    let Some(source) = storage.source()?.filter(|source| has_numbers(source)) else {
        return index::flush(storage, budget);
    };
    let new = storage.numbers.store_pending()?;
    index::flush(storage, budget)?;
    // The keys of deleted rows are removed whenever the highest number passes a multiple of `2^period`, which is about
    // the number of slots. So the keys never outnumber the slots by much, and the cost of finding them is constant for
    // each new key.
    let period = (index::slots(storage)? as i64).max(SHORT_LOG).ilog2() + 1;
    if new.start >> period != new.end >> period { storage.numbers.store_all(&source.table) } else { Ok(()) }
}

fn optimize(storage: &Storage, budget: &mut Budget) -> Result<()> {
    if has_missed_writes(storage)? {
        return rebuild(storage, budget);
    }
    storage.shadows.check_format()?;
    if index::is_optimal(storage)? { Ok(()) } else { index_all(storage, budget) }
}

fn integrity_check(storage: &Storage, budget: &mut Budget) -> Result<()> {
    let shadows = &storage.shadows;
    let source = storage.source()?;
    if let Some(fault) = source.as_ref().and_then(|source| source.fault.as_ref()) {
        let (index, mend) = (identifier(&shadows.name()), errors::command(&shadows.name(), "catch-up"));
        let table = identifier(storage.definition.source.as_deref().unwrap_or_default());
        let message = format!(
            "{index} may have missed writes to {table}, since {fault}, and so its queries read every row; {mend} mends it"
        );
        return Err(coded(SQLITE_CORRUPT_VTAB, message));
    }
    shadows.check_format()?;
    shadows.tables.iter().try_for_each(|&shadow| shadows.check(shadow, shadows.columns_of(shadow)))?;
    index::check(storage, budget)?;
    // `index::check` has covered the rows that have a number. Every other row must be in the table of pending rows.
    if let Some(source) = source.filter(|source| has_numbers(source)) {
        let (from, key) = (source.table.from(), format!("+{} COLLATE BINARY", source.table.key_sql()));
        let [keymap, pending] = [Shadow::Keymap, Shadow::Pending].map(|shadow| shadows.path_of(shadow));
        let lost =
            format!("SELECT {key} FROM {from} WHERE {key} NOT NULL EXCEPT SELECT key FROM {keymap} WHERE number > 0");
        if shadows.integer_once(&format!("SELECT EXISTS ({lost} EXCEPT SELECT key FROM {pending})"), &[])? != 0 {
            return Err(Error::Damaged("a row is not indexed as it now is"));
        }
    }
    Ok(())
}

/// The triggers go first and come back last, so that queries read every row if this fails halfway.
fn rebuild(storage: &Storage, budget: &mut Budget) -> Result<()> {
    storage.shadows.check_format_unless_damaged()?;
    if storage.source()?.is_some() {
        triggers::drop_all(&storage.shadows)?;
    }
    storage.shadows.create_missing()?;
    index_all(storage, budget)?;
    create_triggers(storage)
}

fn index_all(storage: &Storage, budget: &mut Budget) -> Result<()> {
    if let Some(source) = storage.source()? {
        storage.numbers.store_all(&source.table)?;
    }
    index::rebuild(storage, budget)
}

fn create_triggers(storage: &Storage) -> Result<()> {
    match storage.definition.source.as_ref().zip(storage.source()?) {
        Some((name, source)) => triggers::create(&storage.shadows, name, &source.table),
        None => Ok(()),
    }
}

pub(super) fn create(storage: &Storage) -> Result<()> {
    let has_rows = storage.source()?.is_some();
    storage.shadows.create_empty()?;
    if has_rows {
        storage.shadows.unlimited(|budget| index_all(storage, budget))?;
    }
    create_triggers(storage)
}

/// Triggers that were not in order are only dropped, so that queries read every row until it is mended.
pub(super) fn rename(storage: &Storage, name: &str) -> Result<()> {
    storage.shadows.check_format_unless_damaged()?;
    let is_following = storage.source().is_ok_and(|source| source.is_some_and(|source| source.fault.is_none()));
    drop_triggers(storage)?;
    storage.shadows.rename(name)?;
    if is_following { create_triggers(storage) } else { Ok(()) }
}

pub(super) fn destroy(storage: &Storage) -> Result<()> {
    storage.shadows.check_format_unless_damaged()?;
    drop_triggers(storage)?;
    storage.shadows.drop_all()
}

fn drop_triggers(storage: &Storage) -> Result<()> {
    storage.forget_tables();
    if storage.has_source() { triggers::drop_all(&storage.shadows) } else { Ok(()) }
}
