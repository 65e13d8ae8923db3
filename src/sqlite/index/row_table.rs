//! The table that holds the rows, be it the index's own or its source, and the statements that read it.

use std::cell::Cell;

use super::definition::identifier;
use super::shadow::{Shadow, Shadows};
use crate::index::Result;
use crate::sqlite::raw::Statement;

/// A way to go through the table. Each gives the row's number or rowid, and then its indexed values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Walk {
    /// In the order of rowids, from `?1` on.
    ByRowid,
    /// In the order of the numbers that the table of keys gives them, from `?1` on.
    ByNumber,
    All,
    /// The rows whose key is NULL.
    NullKey,
    /// The row with the very key `?1`.
    SameKey,
    /// The row whose key equals `?1`, under the key's affinity and collation.
    EqualKey,
    /// That row, and every row whose key is TEXT.
    EqualOrTextKey,
}

const WALKS: usize = Walk::EqualOrTextKey as usize + 1;

/// A primary key that is not the rowid.
pub(super) struct OtherKey {
    /// The collation of its index.
    pub collation: String,
    /// Whether it has numeric affinity.
    pub is_numeric: bool,
    /// A name for the table's rowid that none of its columns has taken, if there is one.
    pub rowid: Option<&'static str>,
}

pub(super) struct RowTable {
    path: String,
    /// The name of the primary key.
    pub key: String,
    /// `None` if the primary key is the rowid.
    pub other_key: Option<OtherKey>,
    /// The names of the indexed columns.
    pub columns: Vec<String>,
    pub is_utf16: bool,
    idle: [Cell<Option<Statement>>; WALKS],
}

impl RowTable {
    pub fn new(
        shadows: &Shadows,
        name: &str,
        key: String,
        other_key: Option<OtherKey>,
        columns: Vec<String>,
    ) -> Result<Self> {
        let is_utf16 = shadows.integer_once("SELECT CAST('a' AS BLOB) != x'61'", &[])? != 0;
        Ok(Self { path: shadows.path(name), key, other_key, columns, is_utf16, idle: Default::default() })
    }

    /// The table of an index that owns its rows.
    pub fn own(shadows: &Shadows) -> Result<Self> {
        let names = shadows.columns_of(Shadow::Rows);
        shadows.check(Shadow::Rows, names)?;
        let columns = names[1..].iter().map(|&name| name.to_owned()).collect();
        Self::new(shadows, &shadows.name_of(Shadow::Rows), names[0].to_owned(), None, columns)
    }

    pub fn has_rowid(&self) -> bool {
        self.other_key.as_ref().is_none_or(|key| key.rowid.is_some())
    }

    /// Where a walk gives the key.
    pub fn key_place(&self) -> usize {
        if self.other_key.is_some() { 1 + self.columns.len() } else { 0 }
    }

    /// Where a walk gives the rowid.
    pub fn rowid_place(&self) -> usize {
        if self.other_key.is_some() { 2 + self.columns.len() } else { 0 }
    }

    /// Where a walk gives the value that is handed to the user. To read UTF-16 as UTF-8 changes it in place, and loses
    /// lone surrogates and U+FFFE, so such a database gives each value a second time.
    pub fn output_place(&self, column: usize) -> usize {
        1 + column + if self.is_utf16 { self.rowid_place().max(self.columns.len()) } else { 0 }
    }

    /// The table, under the name `s`. Its columns are always written `s."name"`, since a bare `"name"` that has been
    /// dropped would be taken for a string.
    pub fn from(&self) -> String {
        format!("{} AS s", self.path)
    }

    pub fn key_sql(&self) -> String {
        format!("s.{}", identifier(&self.key))
    }

    /// The condition that the key equals `value`, written so that SQLite can use the key's index.
    fn key_equals(&self, value: &str) -> String {
        format!("{} = {value}{}", self.key_sql(), self.collate())
    }

    /// The same for a key that is `value` itself, and not merely equal to it as `'A'` is to `'a'` under NOCASE.
    pub fn key_is(&self, value: &str) -> String {
        format!("{} AND +{} = +{value} COLLATE BINARY", self.key_equals(value), self.key_sql())
    }

    fn collate(&self) -> String {
        self.other_key.as_ref().map_or_else(String::new, |key| format!(" COLLATE {}", identifier(&key.collation)))
    }

    pub fn take(&self, walk: Walk, shadows: &Shadows) -> Result<Statement> {
        self.idle[walk as usize].take().map_or_else(|| self.prepare(walk, shadows), Ok)
    }

    pub fn put_back(&self, walk: Walk, mut statement: Statement) {
        statement.reset();
        self.idle[walk as usize].set(Some(statement));
    }

    #[cold]
    fn prepare(&self, walk: Walk, shadows: &Shadows) -> Result<Statement> {
        let (key, table) = (self.key_sql(), self.from());
        let values: String = self.columns.iter().map(|column| format!(", s.{}", identifier(column))).collect();
        let (rowid, identity) = match &self.other_key {
            None => (key.clone(), String::new()),
            Some(other) => {
                let rowid = other.rowid.map_or("NULL".to_owned(), |rowid| format!("s.{rowid}"));
                (rowid.clone(), format!(", {key}, {rowid}"))
            }
        };
        let (first, rest) = match walk {
            Walk::ByRowid => (&*rowid, format!("{table} WHERE {rowid} >= ?1 ORDER BY 1")),
            Walk::ByNumber => {
                shadows.check(Shadow::Keymap, shadows.columns_of(Shadow::Keymap))?;
                let (keymap, same) = (shadows.path_of(Shadow::Keymap), self.key_is("k.key"));
                ("k.number", format!("{keymap} AS k CROSS JOIN {table} WHERE k.number >= ?1 AND {same} ORDER BY 1"))
            }
            Walk::All => (&*rowid, table),
            Walk::NullKey => (&*rowid, format!("{table} WHERE {key} IS NULL")),
            Walk::SameKey => (&*rowid, format!("{table} WHERE {}", self.key_is("?1"))),
            Walk::EqualKey => (&*rowid, format!("{table} WHERE {}", self.key_equals("?1"))),
            Walk::EqualOrTextKey => {
                let is_text = format!("{key} >= ''{0} AND {key} < x''{0}", self.collate());
                (&*rowid, format!("{table} WHERE {} OR {is_text}", self.key_equals("?1")))
            }
        };
        let again = if self.is_utf16 { &values } else { "" };
        Ok(shadows.connection.prepare(&format!("SELECT {first}{values}{identity}{again} FROM {rest}"))?)
    }
}
