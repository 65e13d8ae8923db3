//! The shadow tables as the place where the index is kept.

use std::ops::RangeInclusive;

use anyhow::anyhow;

use super::rows::Rows;
use super::shadow::{Shadow, Shadows, Sql};
use crate::index::{self, Candidates, Change, Error, FORMAT, Result, Root, Row, Stamps, Store, Visit, VisitRow};
use crate::sqlite::raw::Binding::{self, Blob, Integer, Text};
use crate::sqlite::raw::{Argument, Datum, Statement};
use crate::text::Value;

const BAD_ROOT: Error = Error::Damaged("the root is malformed");
const BAD_LOG: Error = Error::Damaged("the log is malformed");

impl Shadows {
    /// Makes these tables, as those of an index without rows.
    pub fn create_empty(&self, shadows: &[Shadow]) -> Result<()> {
        let root = index::empty_root()?;
        shadows.iter().try_for_each(|&shadow| self.create(shadow, &self.root_row(&root)))
    }

    fn root_row<'a>(&self, root: &'a Root) -> [Binding<'a>; 4] {
        [Integer(root.format), Text(&root.unicode), Integer(self.random()), Blob(&root.manifest)]
    }

    pub fn check_format(&self) -> Result<()> {
        match self.first(Sql::Format, &[], |row| Ok(row.column(0).integer()))?.flatten() {
            Some(1..=FORMAT) => Ok(()),
            Some(newer) if newer > FORMAT => Err(anyhow!(
                "the index is in format {newer}, and this segsub knows format {FORMAT}; use a newer segsub"
            )
            .into()),
            _ => Err(BAD_ROOT),
        }
    }

    /// Refuses only an index in a newer format.
    pub fn check_format_unless_damaged(&self) -> Result<()> {
        match self.check_format() {
            Err(Error::Damaged(_)) => Ok(()),
            checked => checked,
        }
    }

    /// The number and the stamp of the log's last entry.
    fn last_entry(&self) -> Result<Option<(i64, i64)>> {
        self.first(Sql::LastEntry, &[], |row| row.column(0).integer().zip(row.column(1).integer()).ok_or(BAD_LOG))
    }

    pub fn log_len(&self) -> Result<i64> {
        Ok(self.last_entry()?.map_or(0, |(number, _)| number))
    }

    /// Returns the log's new length.
    pub fn append(&self, Change { rowid, growth }: Change) -> Result<i64> {
        self.run(Sql::AppendEntry, &[rowid.map_or(Binding::Null, Integer), Integer(growth), Integer(self.random())])?;
        Ok(self.connection.last_insert_rowid())
    }

    /// SQLite has no call that sets `changes()`, so this writes one entry that says nothing, so many times over.
    pub fn set_changes(&self, changes: i64) -> Result<()> {
        let number = self.log_len()?.checked_add(1).ok_or(BAD_LOG)?;
        self.run(Sql::RepeatEntry, &[Integer(number), Integer(self.random()), Integer(changes.max(0))])
    }
}

/// Any other type reads as no bytes, which are no valid page or manifest.
fn blob(row: &Statement, column: usize) -> Result<&[u8]> {
    Ok(if let Datum::Blob(bytes) = row.column(column).datum()? { bytes } else { &[] })
}

fn row(value: Argument<'_>) -> Result<Row<'_>> {
    Ok(match value.unless_string() {
        Some(Datum::Null) => Row::Null,
        Some(Datum::Real(_)) => Row::Unstable,
        _ => Row::Text(value.string()?.into()),
    })
}

impl Store for Shadows {
    fn columns(&self) -> usize {
        1
    }

    fn stamps(&self) -> Result<Stamps> {
        let root = self.first(Sql::Stamp, &[], |row| Ok(row.column(0).integer()))?.flatten().ok_or(BAD_ROOT)?;
        Ok(Stamps { root, log: self.last_entry()?.map(|(_, stamp)| stamp) })
    }

    fn root(&self) -> Result<Root> {
        let read = |row: &Statement| {
            let unicode = index::copied(Value::from(row.column(0).string()?).bytes)?;
            let format = row.column(2).integer().ok_or(BAD_ROOT)?;
            Ok(Root { format, unicode, manifest: index::copied(blob(row, 1)?)? })
        };
        self.first(Sql::Root, &[], read)?.ok_or(BAD_ROOT)
    }

    fn log(&self, visit: Visit<Change>) -> Result<()> {
        self.query(Sql::Log, &[], |log| {
            while log.step()? {
                let rowid = match log.column(1).unless_string() {
                    Some(Datum::Null) => None,
                    Some(Datum::Integer(rowid)) => Some(rowid),
                    _ => return Err(BAD_LOG),
                };
                let (number, growth) = log.column(0).integer().zip(log.column(2).integer()).ok_or(BAD_LOG)?;
                visit(number, Change { rowid, growth })?;
            }
            Ok(())
        })
    }

    fn rows(&self, candidates: &Candidates, visit: VisitRow) -> Result<()> {
        let mut rows = Rows::new(self)?;
        while let Some(rowid) = rows.next(candidates)? {
            visit(rowid, &[row(rows.value())?])?;
        }
        rows.finish(self);
        Ok(())
    }

    fn last_page(&self, ids: RangeInclusive<i64>, visit: &mut dyn FnMut(i64, &[u8]) -> Result<()>) -> Result<()> {
        let read = |row: &Statement| match row.column(0).integer().filter(|id| ids.contains(id)) {
            Some(id) => visit(id, blob(row, 1)?),
            None => Err(Error::Damaged("the pages are out of order")),
        };
        self.first(Sql::LastPage, &[Integer(*ids.start()), Integer(*ids.end())], read).map(drop)
    }

    fn random(&self) -> i64 {
        self.connection.random()
    }

    fn set_root(&self, root: &Root) -> Result<()> {
        self.run(Sql::PutRoot, &self.root_row(root))?;
        self.run(Sql::DeleteOtherRoots, &[])
    }

    fn clear_log(&self) -> Result<()> {
        self.run(Sql::ClearLog, &[])
    }

    fn put_page(&self, id: i64, page: &[u8]) -> Result<()> {
        self.run(Sql::PutPage, &[Integer(id), Blob(page)])
    }

    fn delete_pages(&self, ids: RangeInclusive<i64>) -> Result<()> {
        self.run(Sql::DeletePages, &[Integer(*ids.start()), Integer(*ids.end())])
    }
}
