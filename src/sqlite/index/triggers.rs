//! The triggers by which an index follows its source.
//!
//! Two put the key of each inserted or changed row in the table of pending rows. They are plain SQL, so any SQLite runs
//! them, and they cannot meet a conflict, so the conflict clause of the user's statement has no hold on them. A deleted
//! row needs no trigger: a query that looks for it does not find it.
//!
//! The third is the *marker*, which does nothing. It is made after the other two, and SQLite's schema keeps triggers in
//! the order of their making, also through `VACUUM` and `.dump`. A migration that rebuilds the source may put the two
//! back from their saved text, after it has changed rows without them. They then stand after the marker, which shows it.

use super::definition::identifier;
use super::row_table::RowTable;
use super::shadow::{Shadow, Shadows};
use crate::index::Result;
use crate::sqlite::raw::Binding::Text;

/// What follows the name of the index in those of its triggers, in the order in which they are made.
const SUFFIXES: [&str; 3] = ["on_insert", "on_update", "marker"];

fn names(shadows: &Shadows) -> [String; 3] {
    SUFFIXES.map(|suffix| format!("{}_{suffix}", shadows.name()))
}

/// What follows the name in the statement that makes each trigger.
fn bodies(shadows: &Shadows, source: &str, table: &RowTable) -> [String; 3] {
    let (source, pending) = (identifier(source), identifier(&shadows.name_of(Shadow::Pending)));
    let key = identifier(&table.key);
    let note = format!("BEGIN INSERT INTO {pending}(key, stamp) VALUES (new.{key}, random()); END");
    // `UPDATE OF` would miss a generated column, and `SET rowid`. It would also fire for every save of an ORM that
    // writes all columns. 1 and 1.0 are equal, and yet have different text.
    let differs = |name: &String| format!("new.{0} IS NOT old.{0} COLLATE BINARY", identifier(name));
    let differs_as_text =
        |name| format!(" OR {} OR typeof(new.{1}) != typeof(old.{1})", differs(name), identifier(name));
    let is_changed = differs(&table.key) + &table.columns.iter().map(differs_as_text).collect::<String>();
    [
        format!("AFTER INSERT ON {source} {note}"),
        format!("AFTER UPDATE ON {source} WHEN {is_changed} {note}"),
        format!("AFTER UPDATE ON {pending} BEGIN SELECT 0; END"),
    ]
}

pub(super) fn create(shadows: &Shadows, source: &str, table: &RowTable) -> Result<()> {
    let mut triggers = names(shadows).into_iter().zip(bodies(shadows, source, table));
    triggers.try_for_each(|(name, body)| shadows.run_once(&format!("CREATE TRIGGER {} {body}", shadows.path(&name))))
}

pub(super) fn drop_all(shadows: &Shadows) -> Result<()> {
    names(shadows)
        .iter()
        .try_for_each(|name| shadows.run_once(&format!("DROP TRIGGER IF EXISTS {}", shadows.path(name))))
}

/// Why a write to the source may have gone unnoticed. `None` if the triggers are just as [`create`] left them.
pub(super) fn fault(shadows: &Shadows, source: &str, table: &RowTable) -> Result<Option<String>> {
    let master = shadows.path("sqlite_master");
    let find = format!("SELECT rowid, sql = ?2 FROM {master} WHERE type = 'trigger' AND name = ?1");
    let mut last_place = i64::MIN;
    for (name, body) in names(shadows).iter().zip(bodies(shadows, source, table)) {
        let sql = format!("CREATE TRIGGER {} {body}", identifier(name));
        let bindings = [Text(name.as_bytes()), Text(sql.as_bytes())];
        let found = shadows.read_once(&find, &bindings, |row| Ok((row.integer(0), row.integer(1) != 0)))?;
        match found[..] {
            [(place, true)] if place > last_place => last_place = place,
            [(_, true)] => return Ok(Some("its triggers have been dropped and made again".to_owned())),
            [] => return Ok(Some(format!("its trigger {} is gone", identifier(name)))),
            _ => return Ok(Some(format!("its trigger {} has been changed", identifier(name)))),
        }
    }
    Ok(None)
}
