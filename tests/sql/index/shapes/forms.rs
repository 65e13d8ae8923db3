//! The forms of the index that the statements run on, all with the same few rows.

use crate::support::Db;

const ROWS: [&str; 10] = [
    "'src/main_map.rs', 'draws the map'",
    "'src/Main.rs', NULL",
    "'docs/map.md', 'map notes'",
    "'other', 'main notes'",
    "'', ''",
    "NULL, 'MAP'",
    "'docs/map.md', 'other'",
    "'map', 'src'",
    "'tests/my_app.rs', 'no tests'",
    "'NOTES', 'remains of a mapping'",
];

/// So many of the rows are indexed. The rest are written afterwards, so that a query meets both kinds.
const INDEXED: usize = 6;

pub struct Form {
    pub columns: &'static [&'static str],
    /// The type of the primary key, if the index has a source.
    pub source_key: Option<&'static str>,
}

impl Form {
    /// The column of the index that tells its rows apart.
    pub fn key(&self) -> &'static str {
        if self.source_key.is_some() { "key" } else { "rowid" }
    }

    /// The key of the row with this number, as SQL. Keys of text sort against the order of their rows.
    pub fn key_of(&self, number: usize) -> String {
        if self.source_key == Some("TEXT") { format!("'k{}'", 99 - number) } else { number.to_string() }
    }

    /// The table that takes the writes, and its key.
    pub fn written(&self) -> [&'static str; 2] {
        if self.source_key.is_some() { ["item", "id"] } else { ["t", "rowid"] }
    }

    pub fn create(&self) -> String {
        let source = if self.source_key.is_some() { ", source = item" } else { "" };
        format!("CREATE VIRTUAL TABLE t USING seg_index({}{source})", self.columns.join(", "))
    }

    /// `plain` has the same rows as the index `t`. `shelf` has a row for most of them, and `probe` what to look for.
    pub fn open(&self) -> Db {
        let (key, columns) = (self.source_key.unwrap_or("INTEGER"), self.columns.join(", "));
        let rows: Vec<_> =
            ROWS.iter().zip(1..).map(|(row, number)| format!("({}, {row})", self.key_of(number))).collect();
        let [table, its_key] = self.written();
        let copy = format!("INSERT INTO {table}({its_key}, {columns}) SELECT id, {columns} FROM plain ORDER BY rowid");
        Db::with(&format!(
            "CREATE TABLE plain(id {key} PRIMARY KEY, name, note); INSERT INTO plain VALUES {};
             CREATE TABLE item(id {key} PRIMARY KEY, name, note);
             CREATE TABLE shelf(id {key} PRIMARY KEY, is_public); CREATE INDEX by_public ON shelf(is_public);
             INSERT INTO shelf SELECT id, rowid % 3 != 0 FROM plain WHERE rowid != 2;
             CREATE TABLE probe(text); INSERT INTO probe VALUES ('map'), ('MAP'), ('zebra'), (NULL), ('other'), ('map');
             {};
             {copy} LIMIT {INDEXED}; INSERT INTO t(t) VALUES ('optimize'); {copy} LIMIT -1 OFFSET {INDEXED}",
            rows.join(", "),
            self.create(),
        ))
    }
}
