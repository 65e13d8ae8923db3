//! Reads and writes the root, the one record from which all batches are found.
//!
//! Format 1 kept it in the table `_root`. That table has no primary key, so SQLite's session extension would copy the
//! pages of a write to another database and leave out the root that lists them. Format 2 therefore keeps the root
//! among the pages. `_root` still says the format, and it holds the root until the first one is written here.

use anyhow::anyhow;

use super::shadow::{Shadow, Shadows, Sql};
use crate::index::{self, Error, FORMAT, Result, Root};
use crate::sqlite::raw::Binding::{Blob, Integer, Null, Text};
use crate::sqlite::raw::{Datum, Statement};
use crate::text::Value;

/// The id of the page that holds the root. Those of batches are never negative.
pub(super) const ROOT_PAGE: i64 = -1;

const MALFORMED: Error = Error::Damaged("the root is malformed");

/// A root as it is stored.
struct Stored<'a> {
    format: i64,
    stamp: i64,
    unicode: &'a [u8],
    manifest: &'a [u8],
}

impl<'a> Stored<'a> {
    fn in_page(page: &'a [u8]) -> Result<Self> {
        let (format, rest) = page.split_first_chunk().ok_or(MALFORMED)?;
        let format = known(Some(u8::from_le_bytes(*format).into()))?;
        let (stamp, rest) = rest.split_first_chunk().ok_or(MALFORMED)?;
        let (&len, rest) = rest.split_first().ok_or(MALFORMED)?;
        let (unicode, manifest) = rest.split_at_checked(len.into()).ok_or(MALFORMED)?;
        Ok(Self { format, stamp: i64::from_le_bytes(*stamp), unicode, manifest })
    }

    fn in_row(row: &'a Statement) -> Result<Self> {
        let (format, stamp) = (known(row.column(0).integer())?, row.column(2).integer().ok_or(MALFORMED)?);
        Ok(Self { format, stamp, unicode: Value::from(row.column(1).string()?).bytes, manifest: blob(row, 3)? })
    }
}

/// Any other type reads as no bytes, which are no valid page or manifest.
pub(super) fn blob(row: &Statement, column: usize) -> Result<&[u8]> {
    Ok(if let Datum::Blob(bytes) = row.column(column).datum()? { bytes } else { &[] })
}

fn known(format: Option<i64>) -> Result<i64> {
    match format {
        Some(format @ 1..=FORMAT) => Ok(format),
        Some(newer) if newer > FORMAT => {
            Err(anyhow!("the index is in format {newer}, and this segsub knows format {FORMAT}; use a newer segsub")
                .into())
        }
        _ => Err(MALFORMED),
    }
}

impl Shadows {
    /// Makes all the tables, as those of an index without rows.
    pub fn create_empty(&self) -> Result<()> {
        let root = index::empty_root()?;
        let row = [Integer(root.format), Text(&root.unicode), Integer(self.connection.random()), Blob(&root.manifest)];
        self.tables.iter().try_for_each(|&shadow| self.create(shadow, &row))
    }

    /// Makes the tables that are gone, but for that of the rows, which nothing can bring back.
    pub fn create_missing(&self) -> Result<()> {
        for shadow in self.tables {
            if shadow != Shadow::Rows && !self.exists(shadow)? {
                self.create(shadow, &[Integer(FORMAT), Null, Null, Null])?;
            }
        }
        Ok(())
    }

    pub fn check_format(&self) -> Result<()> {
        known(self.first(Sql::Format, &[], |row| Ok(row.column(0).integer()))?.flatten()).map(drop)
    }

    /// Refuses only an index in a newer format.
    pub fn check_format_unless_damaged(&self) -> Result<()> {
        match self.check_format() {
            Err(Error::Damaged(_)) => Ok(()),
            checked => checked,
        }
    }

    fn with_root<T>(&self, read: impl Fn(Stored) -> Result<T>) -> Result<T> {
        // Only `_root` is trusted to say that the format is newer. Here that is far more likely to be damage.
        let in_page = |row: &Statement| read(Stored::in_page(blob(row, 0)?).map_err(|_| MALFORMED)?);
        match self.first(Sql::Page, &[Integer(ROOT_PAGE)], in_page)? {
            Some(done) => Ok(done),
            None => self.first(Sql::FirstRoot, &[], |row| read(Stored::in_row(row)?))?.ok_or(MALFORMED),
        }
    }

    pub fn root_stamp(&self) -> Result<i64> {
        self.with_root(|root| Ok(root.stamp))
    }

    pub fn root(&self) -> Result<Root> {
        self.with_root(|Stored { format, unicode, manifest, .. }| {
            Ok(Root { format, unicode: index::copied(unicode)?, manifest: index::copied(manifest)? })
        })
    }

    /// The first statement is the one that takes effect, for an index in format 1 too. The others tell an older segsub
    /// to keep away, and remove the root that `_root` held.
    pub fn set_root(&self, root: &Root) -> Result<()> {
        let (format, stamp) = ([root.format as u8], self.connection.random().to_le_bytes());
        let head = [&format[..], &stamp, &[root.unicode.len() as u8], &root.unicode].concat();
        let mut page = index::copied(&head)?;
        page.try_reserve(root.manifest.len())?;
        page.extend_from_slice(&root.manifest);
        self.run(Sql::PutPage, &[Integer(ROOT_PAGE), Blob(&page)])?;
        self.run(Sql::PutFormat, &[Integer(root.format)])?;
        self.run(Sql::DeleteOtherFormats, &[])
    }
}
