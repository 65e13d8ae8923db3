//! What the schema says of a source table: its key, whether the triggers are in place, and its statistics.

use std::rc::Rc;

use anyhow::anyhow;

use super::definition::identifier;
use super::row_table::{OtherKey, RowTable};
use super::shadow::Shadows;
use super::triggers;
use crate::index::Result;
use crate::sqlite::raw::Binding::Text;
use crate::sqlite::raw::Statement;
use crate::text::Value;

const INSTEAD: &str = "or leave out source and insert the rows into the index itself";

/// A source, as it was at one version of the schema.
pub(super) struct Source {
    pub table: Rc<RowTable>,
    /// Why the index may have missed writes, if it may. Queries then read every row.
    pub fault: Option<String>,
    /// A type with the affinity of the key, and the collation that the key is declared with.
    pub key_type: &'static str,
    pub key_collation: String,
    /// How many rows `ANALYZE` counted, if it has seen all of the table's indexes.
    pub analyzed_rows: Option<i64>,
}

/// A row of `PRAGMA table_xinfo`.
struct TableColumn {
    name: String,
    declared_type: String,
    is_key: bool,
}

/// A row of `PRAGMA index_list`.
struct TableIndex {
    name: String,
    is_key: bool,
    is_partial: bool,
}

impl Source {
    /// Fails if the table cannot be a source, or lacks one of the `indexed` columns.
    pub fn inspect(shadows: &Shadows, name: &str, indexed: &[String]) -> Result<Self> {
        check_is_ordinary(shadows, name)?;
        let columns = shadows.read_once(&pragma(shadows, "table_xinfo", name), &[], |row| {
            Ok(TableColumn { name: text(row, 1)?, declared_type: text(row, 2)?, is_key: row.integer(5) > 0 })
        })?;
        let indexes = shadows.read_once(&pragma(shadows, "index_list", name), &[], |row| {
            Ok(TableIndex { name: text(row, 1)?, is_key: text(row, 3)? == "pk", is_partial: row.integer(4) != 0 })
        })?;
        let key = key_column(name, &columns, indexed)?;
        let key_type = affinity(&key.declared_type);
        // Only a key that is not the rowid has an index.
        let key_index = indexes.iter().find(|index| index.is_key);
        let other_key = key_index.map(|index| other_key(shadows, index, key_type, &columns)).transpose()?;
        let table = RowTable::new(shadows, name, key.name.clone(), other_key, indexed.to_vec())?;
        Ok(Self {
            fault: triggers::fault(shadows, name, &table)?,
            table: Rc::new(table),
            key_type,
            key_collation: shadows.connection.collation(&shadows.schema, name, &key.name)?,
            analyzed_rows: analyzed_rows(shadows, name, &indexes)?,
        })
    }
}

fn pragma(shadows: &Shadows, pragma: &str, name: &str) -> String {
    format!("PRAGMA {}.{pragma}({})", identifier(&shadows.schema), identifier(name))
}

fn text(row: &Statement, column: usize) -> Result<String> {
    Ok(String::from_utf8_lossy(Value::from(row.column(column).string()?).bytes).into_owned())
}

fn check_is_ordinary(shadows: &Shadows, name: &str) -> Result<()> {
    let master = shadows.path("sqlite_master");
    let find =
        format!("SELECT type, rootpage FROM {master} WHERE name = ?1 COLLATE NOCASE AND type IN ('table', 'view')");
    let found = shadows.read_once(&find, &[Text(name.as_bytes())], |row| Ok((text(row, 0)?, row.integer(1))))?;
    let is_own = shadows.tables.iter().any(|&shadow| shadows.name_of(shadow).eq_ignore_ascii_case(name));
    let what = match found.first() {
        None => {
            let (name, schema) = (identifier(name), identifier(&shadows.schema));
            return Err(anyhow!("there is no source table {name} in {schema}, the database of the index").into());
        }
        Some((kind, _)) if kind == "view" => "a view",
        Some((_, 0)) => "a virtual table",
        Some(_) if is_own => "a part of the index",
        Some(_) => return Ok(()),
    };
    Err(anyhow!("the source {} is {what}; name an ordinary table, {INSTEAD}", identifier(name)).into())
}

/// The one column of the primary key.
fn key_column<'a>(table: &str, columns: &'a [TableColumn], indexed: &[String]) -> anyhow::Result<&'a TableColumn> {
    let table = identifier(table);
    if let Some(gone) = indexed.iter().find(|name| !has_column(columns, name)) {
        anyhow::bail!("the source table {table} has no column {}", identifier(gone));
    }
    let key = match columns.iter().filter(|column| column.is_key).collect::<Vec<_>>()[..] {
        [key] => key,
        [] => anyhow::bail!(
            "the source table {table} has no primary key, and VACUUM may change its rowids; \
             give it a column such as id INTEGER PRIMARY KEY, {INSTEAD}"
        ),
        _ => anyhow::bail!(
            "the primary key of the source table {table} has several columns; \
             give it one such as id INTEGER PRIMARY KEY and make those UNIQUE, {INSTEAD}"
        ),
    };
    let is_called_key = |name: &String| name.eq_ignore_ascii_case("key");
    anyhow::ensure!(
        is_called_key(&key.name) || !indexed.iter().any(is_called_key),
        "a column called 'key' can be indexed only if it is the primary key, which the hidden column key gives; \
         index a generated column with another name"
    );
    Ok(key)
}

fn has_column(columns: &[TableColumn], name: &str) -> bool {
    columns.iter().any(|column| column.name.eq_ignore_ascii_case(name))
}

/// The affinity of a declared type, by SQLite's rules, with the three numeric ones taken as one. `ANY` has none in a
/// STRICT table, which is where it is used.
fn affinity(declared_type: &str) -> &'static str {
    let upper = declared_type.to_ascii_uppercase();
    let has = |parts: &[&str]| parts.iter().any(|part| upper.contains(part));
    if has(&["INT"]) {
        "NUMERIC"
    } else if has(&["CHAR", "CLOB", "TEXT"]) {
        "TEXT"
    } else if has(&["BLOB"]) || upper.is_empty() || upper == "ANY" {
        "BLOB"
    } else {
        "NUMERIC"
    }
}

fn other_key(shadows: &Shadows, index: &TableIndex, key_type: &str, columns: &[TableColumn]) -> Result<OtherKey> {
    /// What `PRAGMA index_xinfo` gives as the place of the rowid among the table's columns.
    const ROWID: i64 = -1;
    let sql = pragma(shadows, "index_xinfo", &index.name);
    let parts = shadows.read_once(&sql, &[], |row| Ok((row.integer(1), text(row, 4)?)))?;
    let has_rowid = parts.iter().any(|&(place, _)| place == ROWID);
    let rowid = ["rowid", "_rowid_", "oid"].into_iter().find(|name| has_rowid && !has_column(columns, name));
    if has_rowid && rowid.is_none() {
        return Err(anyhow!("the source table has columns called rowid, _rowid_ and oid; rename one").into());
    }
    let collation = parts.into_iter().next().map_or("BINARY".to_owned(), |(_, collation)| collation);
    Ok(OtherKey { collation, is_numeric: key_type == "NUMERIC", rowid })
}

fn analyzed_rows(shadows: &Shadows, table: &str, indexes: &[TableIndex]) -> Result<Option<i64>> {
    if shadows.connection.is_key(&shadows.schema, "sqlite_stat1", "stat")?.is_none() {
        return Ok(None);
    }
    // Each `stat` starts with the number of rows.
    let sql = format!("SELECT idx, stat FROM {} WHERE tbl = ?1 COLLATE NOCASE", shadows.path("sqlite_stat1"));
    let stats = shadows.read_once(&sql, &[Text(table.as_bytes())], |row| Ok((text(row, 0)?, row.integer(1))))?;
    let is_known = |index: &TableIndex| index.is_key || index.is_partial || stats.iter().any(|it| it.0 == index.name);
    Ok(stats.iter().map(|&(_, rows)| rows).max().filter(|_| indexes.iter().all(is_known)))
}
