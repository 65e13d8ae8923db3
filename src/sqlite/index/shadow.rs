//! The tables that an index makes for itself, and the statements on them. `docs/index-format.md` says what they hold.

use std::cell::{Cell, RefCell};

use super::definition::{Definition, identifier};
use super::errors::{SQLITE_ERROR, rows_damaged};
use crate::algo::Budget;
use crate::index::{Error, MOST_COLUMNS, Result};
use crate::sqlite::raw::{Binding, Connection, Statement};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shadow {
    Rows,
    Log,
    Pages,
    Root,
    Keymap,
    /// The log of a source. SQLite is not told that it is a shadow table, since in defensive mode the triggers could
    /// then not write to it.
    Pending,
}

/// The ends of the names that SQLite is to take for shadow tables.
pub(super) const SUFFIXES: [&str; 5] = [
    Shadow::Rows.suffix(),
    Shadow::Log.suffix(),
    Shadow::Pages.suffix(),
    Shadow::Root.suffix(),
    Shadow::Keymap.suffix(),
];

/// The columns of [`Shadow::Rows`], of which an index has as many as it needs.
const ROW_COLUMNS: [&str; 1 + MOST_COLUMNS] =
    ["id", "value", "value2", "value3", "value4", "value5", "value6", "value7", "value8"];

impl Shadow {
    const fn suffix(self) -> &'static str {
        match self {
            Self::Rows => "rows",
            Self::Log => "log",
            Self::Pages => "pages",
            Self::Root => "root",
            Self::Keymap => "keymap",
            Self::Pending => "pending",
        }
    }

    /// Whether its first column is an `INTEGER PRIMARY KEY`. SQLite's session extension records only tables that have
    /// a primary key, and a copy's own triggers fill its own [`Self::Pending`].
    fn has_key(self) -> bool {
        !matches!(self, Self::Root | Self::Pending)
    }

    fn damage(self) -> Error {
        match self {
            Self::Rows => rows_damaged("is missing or has the wrong columns"),
            Self::Log => Error::Damaged("the log is missing or has the wrong columns"),
            Self::Pages => Error::Damaged("the table of pages is missing or has the wrong columns"),
            Self::Root => Error::Damaged("the root is missing or has the wrong columns"),
            Self::Keymap => Error::Damaged("the table of keys is missing or has the wrong columns"),
            Self::Pending => Error::Damaged("the table of pending rows is missing or has the wrong columns"),
        }
    }
}

/// The statements that are kept once prepared.
#[derive(Clone, Copy)]
pub(super) enum Sql {
    HasRow,
    LastRowid,
    PutRow,
    DeleteRow,
    Log,
    LastEntry,
    AppendEntry,
    RepeatEntry,
    ClearLog,
    Pending,
    LastPending,
    ClearPending,
    NumberOfKey,
    LastNumber,
    PutNumber,
    Page,
    LastPage,
    PutPage,
    DeletePages,
    Format,
    FirstRoot,
    PutFormat,
    DeleteOtherFormats,
}

impl Sql {
    const COUNT: usize = Self::DeleteOtherFormats as usize + 1;

    /// The table that it is on, and its text. `@` stands for that table, and `#` for a parameter for each column.
    fn text(self) -> (Shadow, &'static str) {
        match self {
            Self::HasRow => (Shadow::Rows, "SELECT 1 FROM @ WHERE id = ?1"),
            Self::LastRowid => (Shadow::Rows, "SELECT id FROM @ ORDER BY id DESC LIMIT 1"),
            Self::PutRow => (Shadow::Rows, "REPLACE INTO @ VALUES (#)"),
            Self::DeleteRow => (Shadow::Rows, "DELETE FROM @ WHERE id = ?1"),
            Self::Log => (Shadow::Log, "SELECT number, id, growth FROM @ ORDER BY number"),
            Self::LastEntry => (Shadow::Log, "SELECT number, stamp FROM @ ORDER BY number DESC LIMIT 1"),
            Self::AppendEntry => (Shadow::Log, "INSERT INTO @(id, growth, stamp) VALUES (?1, ?2, ?3)"),
            Self::RepeatEntry => (
                Shadow::Log,
                "WITH n(n) AS (VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9), (10), (11), (12), (13), (14)) \
                 REPLACE INTO @(number, id, growth, stamp) SELECT ?1, NULL, 0, ?2 \
                 FROM n a, n b, n c, n d, n e, n f LIMIT ?3",
            ),
            Self::ClearLog => (Shadow::Log, "DELETE FROM @"),
            Self::Pending => (Shadow::Pending, "SELECT key FROM @ ORDER BY rowid"),
            Self::LastPending => (Shadow::Pending, "SELECT rowid, stamp FROM @ ORDER BY rowid DESC LIMIT 1"),
            Self::ClearPending => (Shadow::Pending, "DELETE FROM @"),
            Self::NumberOfKey => (Shadow::Keymap, "SELECT number FROM @ WHERE key = ?1"),
            Self::LastNumber => (Shadow::Keymap, "SELECT number FROM @ ORDER BY number DESC LIMIT 1"),
            Self::PutNumber => (Shadow::Keymap, "INSERT OR IGNORE INTO @(number, key) VALUES (?1, ?2)"),
            Self::Page => (Shadow::Pages, "SELECT page FROM @ WHERE id = ?1"),
            Self::LastPage => {
                (Shadow::Pages, "SELECT id, page FROM @ WHERE id BETWEEN ?1 AND ?2 ORDER BY id DESC LIMIT 1")
            }
            Self::PutPage => (Shadow::Pages, "REPLACE INTO @(id, page) VALUES (?1, ?2)"),
            Self::DeletePages => (Shadow::Pages, "DELETE FROM @ WHERE id BETWEEN ?1 AND ?2 AND id != ?3"),
            Self::Format => (Shadow::Root, "SELECT format FROM @"),
            Self::FirstRoot => (Shadow::Root, "SELECT format, unicode, stamp, manifest FROM @"),
            Self::PutFormat => (Shadow::Root, "REPLACE INTO @(rowid, format) VALUES (1, ?1)"),
            Self::DeleteOtherFormats => (Shadow::Root, "DELETE FROM @ WHERE rowid != 1"),
        }
    }
}

pub(super) struct Shadows {
    pub connection: Connection,
    /// The name of the database that the index is in.
    pub schema: String,
    name: RefCell<String>,
    /// The tables that this form of the index has.
    pub tables: [Shadow; 4],
    /// The number of indexed columns.
    width: usize,
    /// A statement is taken out while it runs, so whoever comes meanwhile prepares another.
    idle: [Cell<Option<Statement>>; Sql::COUNT],
}

impl Shadows {
    pub fn new(connection: Connection, schema: &str, name: &str, definition: &Definition) -> Self {
        let tables = match definition.source {
            None => [Shadow::Rows, Shadow::Log, Shadow::Pages, Shadow::Root],
            Some(_) => [Shadow::Keymap, Shadow::Pending, Shadow::Pages, Shadow::Root],
        };
        let (schema, name) = (schema.to_owned(), RefCell::new(name.to_owned()));
        Self { connection, schema, name, tables, width: definition.columns.len(), idle: Default::default() }
    }

    /// The index's own work is in proportion to the table, so it has no limit. It can be interrupted.
    pub fn unlimited<T>(&self, work: impl FnOnce(&mut Budget) -> T) -> T {
        let watch = self.connection.host().watch();
        work(&mut Budget::unlimited().interrupt_when(&|| watch.is_interrupted()))
    }

    /// The name of the index.
    pub fn name(&self) -> String {
        self.name.borrow().clone()
    }

    pub fn name_of(&self, shadow: Shadow) -> String {
        format!("{}_{}", self.name.borrow(), shadow.suffix())
    }

    /// The SQL for a table or trigger of this name in the index's database.
    pub fn path(&self, name: &str) -> String {
        format!("{}.{}", identifier(&self.schema), identifier(name))
    }

    pub fn path_of(&self, shadow: Shadow) -> String {
        self.path(&self.name_of(shadow))
    }

    pub fn columns_of(&self, shadow: Shadow) -> &'static [&'static str] {
        match shadow {
            Shadow::Rows => &ROW_COLUMNS[..1 + self.width],
            Shadow::Log => &["number", "id", "growth", "stamp"],
            Shadow::Pages => &["id", "page"],
            Shadow::Root => &["format", "unicode", "stamp", "manifest"],
            Shadow::Keymap => &["number", "key"],
            Shadow::Pending => &["key", "stamp"],
        }
    }

    /// Fails unless this is an ordinary table with these columns and its primary key. Reading a view put in its place
    /// might never end, and a table without the key would be read in full for every row.
    pub fn check(&self, shadow: Shadow, columns: &[&str]) -> Result<()> {
        for (at, column) in columns.iter().enumerate() {
            let is_key = at == 0 && shadow.has_key();
            if self.connection.is_key(&self.schema, &self.name_of(shadow), column)? != Some(is_key) {
                return Err(shadow.damage());
            }
        }
        Ok(())
    }

    #[cold]
    fn prepare(&self, sql: Sql) -> Result<Statement> {
        let (shadow, text) = sql.text();
        // A later format keeps only the one column for sure.
        let columns = if matches!(sql, Sql::Format) { &["format"] } else { self.columns_of(shadow) };
        self.check(shadow, columns)?;
        let text = text.replace('#', &vec!["?"; columns.len()].join(", "));
        Ok(self.connection.prepare(&text.replace('@', &self.path_of(shadow)))?)
    }

    /// A statement that was prepared before its table was dropped fails with SQLite's own words, which give no remedy.
    #[cold]
    fn explain(&self, sql: Sql, error: Error) -> Error {
        match error {
            Error::Store { code: SQLITE_ERROR, .. } => self.prepare(sql).err().unwrap_or(error),
            _ => error,
        }
    }

    /// Lends out a statement that is ready for its first step.
    pub fn query<T>(
        &self,
        sql: Sql,
        bindings: &[Binding],
        read: impl FnOnce(&mut Statement) -> Result<T>,
    ) -> Result<T> {
        let mut statement = self.idle[sql as usize].take().map_or_else(|| self.prepare(sql), Ok)?;
        statement.start(bindings)?;
        let done = read(&mut statement).map_err(|error| self.explain(sql, error))?;
        statement.reset();
        self.idle[sql as usize].set(Some(statement));
        Ok(done)
    }

    /// What `read` makes of the first row, if there is one.
    pub fn first<T>(
        &self,
        sql: Sql,
        bindings: &[Binding],
        read: impl FnOnce(&Statement) -> Result<T>,
    ) -> Result<Option<T>> {
        self.query(sql, bindings, |statement| statement.step()?.then(|| read(statement)).transpose())
    }

    pub fn run(&self, sql: Sql, bindings: &[Binding]) -> Result<()> {
        self.query(sql, bindings, |statement| {
            statement.step()?;
            statement.clear_bindings();
            Ok(())
        })
    }

    /// Runs a statement that is not worth keeping, and returns what `read` makes of each row.
    pub fn read_once<T>(
        &self,
        sql: &str,
        bindings: &[Binding],
        read: impl Fn(&Statement) -> Result<T>,
    ) -> Result<Vec<T>> {
        let (mut statement, mut rows) = (self.connection.prepare(sql)?, Vec::new());
        statement.start(bindings)?;
        while statement.step()? {
            rows.push(read(&statement)?);
        }
        Ok(rows)
    }

    pub fn run_once(&self, sql: &str) -> Result<()> {
        self.read_once(sql, &[], |_| Ok(())).map(drop)
    }

    /// The integer that a statement gives, or 0 if it gives none.
    pub fn integer_once(&self, sql: &str, bindings: &[Binding]) -> Result<i64> {
        Ok(self.read_once(sql, bindings, |row| Ok(row.integer(0)))?.pop().unwrap_or(0))
    }

    /// [`Shadow::Root`] is made with the row `root` already in it, since an `INSERT` would count for `changes()`.
    pub fn create(&self, shadow: Shadow, root: &[Binding]) -> Result<()> {
        let (path, columns) = (self.path_of(shadow), self.columns_of(shadow));
        let rest = columns[1..].join(", ");
        let body = match shadow {
            Shadow::Root => {
                let values: Vec<_> = columns.iter().map(|column| format!("? AS {column}")).collect();
                let sql = format!("CREATE TABLE {path} AS SELECT {}", values.join(", "));
                return self.read_once(&sql, root, |_| Ok(())).map(drop);
            }
            Shadow::Pending => columns.join(", "),
            Shadow::Keymap => format!("{} INTEGER PRIMARY KEY, {rest} UNIQUE", columns[0]),
            _ => format!("{} INTEGER PRIMARY KEY, {rest}", columns[0]),
        };
        self.run_once(&format!("CREATE TABLE {path}({body})"))
    }

    pub fn exists(&self, shadow: Shadow) -> Result<bool> {
        Ok(self.connection.is_key(&self.schema, &self.name_of(shadow), "rowid")?.is_some())
    }

    pub fn rename(&self, name: &str) -> Result<()> {
        self.forget_statements();
        for shadow in self.tables {
            let new = identifier(&format!("{name}_{}", shadow.suffix()));
            self.run_once(&format!("ALTER TABLE {} RENAME TO {new}", self.path_of(shadow)))?;
        }
        self.name.replace(name.to_owned());
        Ok(())
    }

    pub fn drop_all(&self) -> Result<()> {
        self.forget_statements();
        self.tables.iter().try_for_each(|&it| self.run_once(&format!("DROP TABLE IF EXISTS {}", self.path_of(it))))
    }

    fn forget_statements(&self) {
        self.idle.iter().for_each(|statement| statement.set(None));
    }
}
