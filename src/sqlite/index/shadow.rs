//! The four shadow tables, and every statement on them. `docs/index-format.md` describes what they hold.

use std::cell::{Cell, RefCell};

use super::definition::identifier;
use super::errors::rows_damaged;
use crate::algo::Budget;
use crate::index::{Error, Result};
use crate::sqlite::raw::{Binding, Connection, Statement};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shadow {
    Rows,
    Log,
    Pages,
    Root,
}

pub(super) const SUFFIXES: [&str; 4] = ["rows", "log", "pages", "root"];

impl Shadow {
    pub const ALL: [Self; 4] = [Self::Rows, Self::Log, Self::Pages, Self::Root];

    /// The first is the rowid, except in the root.
    fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Rows => &["id", "value"],
            Self::Log => &["number", "id", "growth", "stamp"],
            Self::Pages => &["id", "page"],
            Self::Root => &["format", "unicode", "stamp", "manifest"],
        }
    }

    fn damage(self) -> Error {
        match self {
            Self::Rows => rows_damaged("is missing or has the wrong columns"),
            Self::Log => Error::Damaged("the log is missing or has the wrong columns"),
            Self::Pages => Error::Damaged("the table of pages is missing or has the wrong columns"),
            Self::Root => Error::Damaged("the root is missing or has the wrong columns"),
        }
    }
}

/// The statements that are kept once prepared.
#[derive(Clone, Copy)]
pub(super) enum Sql {
    RowsFrom,
    HasRow,
    LastRowid,
    PutRow,
    DeleteRow,
    Log,
    LastEntry,
    AppendEntry,
    RepeatEntry,
    ClearLog,
    LastPage,
    PutPage,
    DeletePages,
    Format,
    Stamp,
    Root,
    PutRoot,
    DeleteOtherRoots,
}

impl Sql {
    const COUNT: usize = Self::DeleteOtherRoots as usize + 1;

    /// The table that it is on, and its text with `@` for that table.
    fn text(self) -> (Shadow, &'static str) {
        match self {
            Self::RowsFrom => (Shadow::Rows, "SELECT id, value FROM @ WHERE id >= ?1 ORDER BY id"),
            Self::HasRow => (Shadow::Rows, "SELECT 1 FROM @ WHERE id = ?1"),
            Self::LastRowid => (Shadow::Rows, "SELECT id FROM @ ORDER BY id DESC LIMIT 1"),
            Self::PutRow => (Shadow::Rows, "REPLACE INTO @(id, value) VALUES (?1, ?2)"),
            Self::DeleteRow => (Shadow::Rows, "DELETE FROM @ WHERE id = ?1"),
            Self::Log => (Shadow::Log, "SELECT number, id, growth FROM @ ORDER BY number"),
            Self::LastEntry => (Shadow::Log, "SELECT number, stamp FROM @ ORDER BY number DESC LIMIT 1"),
            Self::AppendEntry => (Shadow::Log, "INSERT INTO @(id, growth, stamp) VALUES (?1, ?2, ?3)"),
            Self::RepeatEntry => (
                Shadow::Log,
                "WITH n(n) AS (VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9), (10), (11), (12), (13), (14)) \
                 REPLACE INTO @(number, id, growth, stamp) SELECT ?1, NULL, 0, ?2 \
                 FROM n a, n b, n c, n d, n e, n f, n g, n h LIMIT ?3",
            ),
            Self::ClearLog => (Shadow::Log, "DELETE FROM @"),
            Self::LastPage => {
                (Shadow::Pages, "SELECT id, page FROM @ WHERE id BETWEEN ?1 AND ?2 ORDER BY id DESC LIMIT 1")
            }
            Self::PutPage => (Shadow::Pages, "REPLACE INTO @(id, page) VALUES (?1, ?2)"),
            Self::DeletePages => (Shadow::Pages, "DELETE FROM @ WHERE id BETWEEN ?1 AND ?2"),
            Self::Format => (Shadow::Root, "SELECT format FROM @"),
            Self::Stamp => (Shadow::Root, "SELECT stamp FROM @"),
            Self::Root => (Shadow::Root, "SELECT unicode, manifest, format FROM @"),
            Self::PutRoot => {
                (Shadow::Root, "REPLACE INTO @(rowid, format, unicode, stamp, manifest) VALUES (1, ?1, ?2, ?3, ?4)")
            }
            Self::DeleteOtherRoots => (Shadow::Root, "DELETE FROM @ WHERE rowid != 1"),
        }
    }
}

pub(super) struct Shadows {
    pub connection: Connection,
    schema: String,
    name: RefCell<String>,
    /// A statement is taken out while it runs, so whoever comes meanwhile prepares another.
    idle: [Cell<Option<Statement>>; Sql::COUNT],
}

impl Shadows {
    pub fn new(connection: Connection, schema: &str, name: &str) -> Self {
        Self { connection, schema: schema.to_owned(), name: RefCell::new(name.to_owned()), idle: Default::default() }
    }

    /// The index's own work is in proportion to the table, so it has no limit. It can be interrupted.
    pub fn unlimited<T>(&self, work: impl FnOnce(&mut Budget) -> T) -> T {
        let watch = self.connection.host().watch();
        work(&mut Budget::unlimited().interrupt_when(&|| watch.is_interrupted()))
    }

    /// That of the index.
    pub fn name(&self) -> String {
        self.name.borrow().clone()
    }

    fn name_of(&self, shadow: Shadow) -> String {
        format!("{}_{}", self.name.borrow(), SUFFIXES[shadow as usize])
    }

    fn path_of(&self, shadow: Shadow) -> String {
        format!("{}.{}", identifier(&self.schema), identifier(&self.name_of(shadow)))
    }

    pub fn take(&self, sql: Sql) -> Result<Statement> {
        self.idle[sql as usize].take().map_or_else(|| self.prepare(sql), Ok)
    }

    pub fn put_back(&self, sql: Sql, mut statement: Statement) {
        statement.reset();
        self.idle[sql as usize].set(Some(statement));
    }

    /// A view in place of a table might never end, and a table without its key would be scanned for every row.
    #[cold]
    fn prepare(&self, sql: Sql) -> Result<Statement> {
        let (shadow, text) = sql.text();
        // A later format keeps only the one column for sure.
        let columns = if matches!(sql, Sql::Format) { &shadow.columns()[..1] } else { shadow.columns() };
        for (at, column) in columns.iter().enumerate() {
            let is_key = at == 0 && shadow != Shadow::Root;
            if self.connection.is_key(&self.schema, &self.name_of(shadow), column)? != Some(is_key) {
                return Err(shadow.damage());
            }
        }
        Ok(self.connection.prepare(&text.replace('@', &self.path_of(shadow)))?)
    }

    /// Lends out a statement that is ready for its first step.
    pub fn query<T>(
        &self,
        sql: Sql,
        bindings: &[Binding],
        read: impl FnOnce(&mut Statement) -> Result<T>,
    ) -> Result<T> {
        let mut statement = self.take(sql)?;
        statement.start(bindings)?;
        let done = read(&mut statement)?;
        self.put_back(sql, statement);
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

    fn run_once(&self, sql: &str, bindings: &[Binding]) -> Result<()> {
        let mut statement = self.connection.prepare(sql)?;
        statement.start(bindings)?;
        statement.step()?;
        Ok(())
    }

    /// The root comes with its row, in the order of its columns, since an `INSERT` would count for `changes()`.
    pub fn create(&self, shadow: Shadow, root: &[Binding]) -> Result<()> {
        let (path, columns) = (self.path_of(shadow), shadow.columns());
        if shadow == Shadow::Root {
            let values: Vec<_> = columns.iter().map(|column| format!("? AS {column}")).collect();
            return self.run_once(&format!("CREATE TABLE {path} AS SELECT {}", values.join(", ")), root);
        }
        self.run_once(
            &format!("CREATE TABLE {path}({} INTEGER PRIMARY KEY, {})", columns[0], columns[1..].join(", ")),
            &[],
        )
    }

    pub fn exists(&self, shadow: Shadow) -> Result<bool> {
        Ok(self.connection.is_key(&self.schema, &self.name_of(shadow), "rowid")?.is_some())
    }

    pub fn rename(&self, name: &str) -> Result<()> {
        self.forget_statements();
        for shadow in Shadow::ALL {
            let new = identifier(&format!("{name}_{}", SUFFIXES[shadow as usize]));
            self.run_once(&format!("ALTER TABLE {} RENAME TO {new}", self.path_of(shadow)), &[])?;
        }
        self.name.replace(name.to_owned());
        Ok(())
    }

    pub fn drop_all(&self) -> Result<()> {
        self.forget_statements();
        Shadow::ALL.iter().try_for_each(|&it| self.run_once(&format!("DROP TABLE IF EXISTS {}", self.path_of(it)), &[]))
    }

    fn forget_statements(&self) {
        self.idle.iter().for_each(|statement| statement.set(None));
    }
}
