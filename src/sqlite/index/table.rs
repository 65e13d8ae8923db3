//! The methods that SQLite calls on the table.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use anyhow::anyhow;

use super::columns::Columns;
use super::commands;
use super::cursor::{Scan, Shared};
use super::definition::{Definition, identifier};
use super::planner::Planner;
use super::shadow::{SUFFIXES, Shadows};
use super::storage::Storage;
use super::terms::Terms;
use super::writer::Writer;
use crate::index::{self, Error, Store};
use crate::sqlite::raw::{Argument, Connection, Datum, Failure, Module, Plan, PlanRequest, VirtualTable, Write};
use crate::text::Value;

const SQLITE_BUSY: i32 = 5;
const SQLITE_LOCKED: i32 = 6;

pub(super) struct Table {
    columns: Rc<Columns>,
    storage: Rc<Storage>,
    planner: Planner,
    writer: Writer,
    /// Those of the last cursor to close. The next often has the same plan, and many of the same values.
    spare_terms: Cell<Terms>,
    /// It lasts as long as some cursor is open. SQLite opens a subquery's next cursor before it closes the last, so that
    /// is to the end of the statement.
    shared: RefCell<Weak<Shared>>,
}

impl VirtualTable for Table {
    type Cursor = Scan;
    const NAME: &str = "seg_index";

    fn plan(&self, request: &PlanRequest) -> Option<Plan> {
        // Before 3.38, a statement that found the schema out of date would free it under the planner's feet. If the
        // source cannot be read, the query will say so when it runs.
        if self.storage.shadows.connection.host().has_lists() {
            drop(self.storage.source());
        }
        self.planner.choose(request, &self.columns, self.storage.last_seen_source().as_deref())
    }

    fn open(&self) -> Box<Scan> {
        self.planner.end_statement();
        let shared = self.shared.borrow().upgrade().unwrap_or_default();
        self.shared.replace(Rc::downgrade(&shared));
        Box::new(Scan::new(Rc::clone(&self.columns), Rc::clone(&self.storage), shared, self.spare_terms.take()))
    }

    fn close(&self, cursor: Box<Scan>) {
        self.spare_terms.set(Some(cursor.close()).filter(Terms::is_small).unwrap_or_default());
    }
}

impl Module for Table {
    const SHADOWS: &[&str] = &SUFFIXES;

    fn connect(
        connection: Connection,
        schema: &str,
        name: &str,
        arguments: &[&str],
    ) -> Result<(Self, String), Failure> {
        let definition = Definition::parse(arguments)?;
        let columns = Columns::new(&definition, name)?;
        let shadows = Shadows::new(connection, schema, name, &definition);
        let storage = Storage::new(definition, shadows);
        // `key` is to compare as the source's own key does. An index whose source is gone must still connect, or it
        // could not be dropped, so only a failure that may pass is reported here.
        let declaration = match storage.source() {
            Ok(Some(source)) => columns.declaration(source.key_type, &source.key_collation),
            Err(error) if may_pass(&error) => return storage.explained(Err(error)),
            _ => columns.declaration("BLOB", "BINARY"),
        };
        let (columns, storage) = (Rc::new(columns), Rc::new(storage));
        let (planner, writer, spare_terms, shared) = Default::default();
        Ok((Self { columns, storage, planner, writer, spare_terms, shared }, declaration))
    }

    fn create(&self) -> Result<(), Failure> {
        self.storage.explained(commands::create(&self.storage))
    }

    fn rename(&self, name: &str) -> Result<(), Failure> {
        Columns::new(&self.storage.definition, name)?;
        self.storage.explained(commands::rename(&self.storage, name))
    }

    fn destroy(&self) -> Result<(), Failure> {
        self.storage.explained(commands::destroy(&self.storage))
    }

    fn begin(&self) {
        self.writer.begin(&self.storage);
    }

    fn write(&self, write: Write) -> Result<Option<i64>, Failure> {
        let is_update = write.old_rowid.integer().is_some();
        let done =
            match (self.command(write.new.get(1..).unwrap_or_default(), is_update), &self.storage.definition.source) {
                (Err(error), _) => Err(error),
                (Ok(Some(command)), _) => commands::run(&self.storage, command).map(|()| None),
                (Ok(None), None) => self.writer.write(&self.storage, write),
                (Ok(None), Some(source)) => {
                    let source = identifier(source);
                    Err(anyhow!("an index with a source takes no INSERT, UPDATE or DELETE of rows; write to {source}")
                        .into())
                }
            };
        self.storage.explained(done)
    }

    fn before_commit(&self) -> Result<(), Failure> {
        self.storage.explained(self.writer.before_commit(&self.storage))
    }
}

impl Table {
    /// The command that a write gives as the value of the column named after the table, if it gives one. The other
    /// hidden columns take no value.
    fn command<'a>(&self, values: &[Argument<'a>], is_update: bool) -> index::Result<Option<&'a [u8]>> {
        let is_given = |at: &usize| values[*at].unless_string() != Some(Datum::Null);
        let Some(at) = (self.storage.columns()..values.len()).find(is_given) else { return Ok(None) };
        // Where SQLite does not mark the columns that an update leaves alone, it hands back what the query gave.
        if is_update && !values.iter().any(|value| value.is_unchanged()) {
            return Ok(None);
        }
        if is_update || Some(at) != self.columns.named(&self.storage.shadows.name()) {
            return Err(anyhow!("the hidden column {} cannot be written", self.columns.name(at)).into());
        }
        if (0..values.len()).filter(is_given).count() > 1 {
            return Err(anyhow!("a command takes no other value").into());
        }
        Ok(Some(Value::from(values[at].string()?).bytes))
    }
}

fn may_pass(error: &Error) -> bool {
    match error {
        Error::Stopped(_) => true,
        Error::Store { code, .. } => matches!(code & 0xFF, SQLITE_BUSY | SQLITE_LOCKED),
        Error::Damaged(_) => false,
    }
}
