//! The methods that SQLite calls on the table.

use std::rc::Rc;

use super::cursor::Scan;
use super::definition::Definition;
use super::plan;
use super::shadow::{SUFFIXES, Shadow, Shadows};
use super::source::Source;
use crate::sqlite::raw::{Connection, Failure, Module, Plan, PlanRequest, VirtualTable, Write};

pub(super) struct Table {
    definition: Definition,
    source: Rc<Source>,
}

impl VirtualTable for Table {
    type Cursor = Scan;
    const NAME: &str = "seg_index";

    fn plan(request: &PlanRequest) -> Option<Plan> {
        plan::choose(request)
    }

    fn open(&self) -> Box<Scan> {
        Box::new(Scan::new(Rc::clone(&self.source)))
    }

    fn close(&self, cursor: Box<Scan>) {
        cursor.close();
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
        definition.check_table_name(name)?;
        let declaration = definition.declaration(name);
        Ok((Self { definition, source: Rc::new(Source::new(Shadows::new(connection, schema, name))) }, declaration))
    }

    fn create(&self) -> Result<(), Failure> {
        self.source.explained(self.source.shadows.create_empty(&Shadow::ALL))
    }

    fn rename(&self, name: &str) -> Result<(), Failure> {
        self.definition.check_table_name(name)?;
        let shadows = &self.source.shadows;
        self.source.explained(shadows.check_format_unless_damaged().and_then(|()| shadows.rename(name)))
    }

    fn destroy(&self) -> Result<(), Failure> {
        let shadows = &self.source.shadows;
        self.source.explained(shadows.check_format_unless_damaged().and_then(|()| shadows.drop_all()))
    }

    fn begin(&self) {
        self.source.writer.begin();
    }

    fn write(&self, write: Write) -> Result<Option<i64>, Failure> {
        self.source.explained(self.source.writer.write(&self.source.shadows, write))
    }

    fn before_commit(&self) -> Result<(), Failure> {
        self.source.explained(self.source.writer.before_commit(&self.source.shadows))
    }
}
