//! The *manifest*: the list of an index's batches, which its root holds.

use super::FORMAT;
use super::bitmap::{BATCH_ROWS, TILE_ROWS};
use super::bytes::{Untrusted, append, seal};
use super::error::Result;
use super::keys::{FORMAT_1_KEYS, KEYS_PER_COLUMN, Key};
use super::store::Root;
use crate::algo::memory;

/// Batch numbers are below this, so that a number and a key fit one rowid, with room to count on.
const NUMBERS: i64 = 1 << 42;

/// Rows that were indexed together. A batch never changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Batch {
    pub number: i64,
    /// A random number. After a rollback another batch may get the same `number`, so caches tell batches apart by this.
    pub stamp: i64,
    pub rows: usize,
    /// How full it is, where [`BATCH_ROWS`] means full. This is `rows`, or more if the rows have very many grams.
    pub weight: usize,
    /// The format that was current when it was built, which says what items it has.
    pub format: i64,
    /// How many columns of the table it describes, which is all of them.
    pub columns: usize,
}

impl Batch {
    /// The number that its items are cached under. It includes `rows`, so that a damaged file in which two batches
    /// share a stamp cannot give a query a set of the wrong length.
    pub fn identity(&self) -> i64 {
        self.stamp << (BATCH_ROWS.ilog2() + 1) | self.rows as i64
    }

    /// The first key that its pages do not cover.
    pub fn end_key(&self) -> Key {
        if self.format == 1 { FORMAT_1_KEYS } else { self.columns as Key * KEYS_PER_COLUMN }
    }

    pub fn tiles(&self) -> usize {
        self.rows.div_ceil(TILE_ROWS)
    }
}

#[derive(Debug, Default)]
pub(super) struct Manifest {
    /// The rows in the table when the log was last emptied. It only decides when the index is rebuilt.
    pub live_rows: i64,
    /// In the order of their numbers.
    pub batches: Vec<Batch>,
}

impl Manifest {
    /// The slots in all batches, those of rows since changed or deleted included.
    pub fn slots(&self) -> usize {
        self.batches.iter().map(|batch| batch.rows).sum()
    }

    pub fn next_number(&self) -> i64 {
        self.batches.last().map_or(0, |batch| batch.number + 1)
    }

    pub fn encode(&self) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        append(&mut out, &self.live_rows.to_le_bytes())?;
        for batch in &self.batches {
            append(&mut out, &batch.number.to_le_bytes())?;
            append(&mut out, &batch.stamp.to_le_bytes())?;
            append(&mut out, &(batch.rows as u32).to_le_bytes())?;
            append(&mut out, &(batch.weight as u32).to_le_bytes())?;
            append(&mut out, &(batch.format as u32).to_le_bytes())?;
            append(&mut out, &(batch.columns as u32).to_le_bytes())?;
        }
        seal(&[], &mut out).map(|()| out)
    }

    /// Reads the manifest of a table with so many columns, in whichever format the root has it.
    pub fn decode(root: &Root, table_columns: usize) -> Result<Self> {
        let mut bytes = Untrusted::unseal(&[], &root.manifest, "the list of batches is malformed")?;
        let mut manifest = Self { live_rows: bytes.i64()?, batches: Vec::new() };
        while !bytes.rest.is_empty() {
            let (number, stamp) = (bytes.i64()?, bytes.i64()?);
            let (rows, weight) = (bytes.u32()? as usize, bytes.u32()? as usize);
            let (format, columns) =
                if root.format == 1 { (1, 1) } else { (i64::from(bytes.u32()?), bytes.u32()? as usize) };
            bytes
                .require((1..=FORMAT).contains(&format) && columns == table_columns && (format > 1 || columns == 1))?;
            bytes.require((manifest.next_number()..NUMBERS).contains(&number))?;
            bytes.require(1 <= rows && rows <= weight && weight <= BATCH_ROWS)?;
            memory::push(&mut manifest.batches, Batch { number, stamp, rows, weight, format, columns })?;
        }
        Ok(manifest)
    }
}
