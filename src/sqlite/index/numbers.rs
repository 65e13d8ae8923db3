//! Gives each key of a source a *number*, where that key is not the rowid. The batches know rows only by integers.
//!
//! The table of keys holds the numbers of all indexed rows. A query cannot write, so a key that is not there yet gets
//! the next free number in memory. That number is *provisional* until `'catch-up'` stores it.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::ops::Range;
use std::rc::Rc;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::row_table::RowTable;
use super::shadow::{Shadow, Shadows, Sql};
use crate::algo::{self, memory};
use crate::index::{Error, Result};
use crate::sqlite::raw::{Argument, Binding, Datum};

/// A key in memory is a byte for its type, and then its bytes.
const INTEGER: u8 = 0;
const REAL: u8 = 1;
const TEXT: u8 = 2;
const MARKED_UTF16: u8 = 3;
const BLOB: u8 = 4;

/// No stored number is above this, which leaves room for as many provisional ones.
const HIGHEST: i64 = i64::MAX / 2;

pub(super) struct Numbers {
    shadows: Rc<Shadows>,
    provisional: RefCell<Provisional>,
}

#[derive(Default)]
struct Provisional {
    /// The stamp of the root and the highest stored number. These numbers hold until one of the two changes.
    basis: Option<(i64, i64)>,
    /// Counts how often that has happened.
    generation: i64,
    /// The keys in the order of their numbers, end to end, and where each ends.
    keys: Vec<u8>,
    ends: Vec<usize>,
    /// The place of each key among them.
    places: HashTable<usize>,
    hasher: RandomState,
}

impl Provisional {
    fn first(&self) -> i64 {
        self.basis.map_or(0, |(_, highest)| highest) + 1
    }

    fn number_of(&mut self, key: &[u8]) -> Result<i64> {
        let first = self.first();
        let Self { keys, ends, places, hasher, .. } = self;
        let hash = hasher.hash_one(key);
        if let Some(&place) = places.find(hash, |&place| nth(keys, ends, place) == key) {
            return Ok(first + place as i64);
        }
        places.try_reserve(1, |&place| hasher.hash_one(nth(keys, ends, place)))?;
        keys.try_reserve(key.len())?;
        memory::push(ends, keys.len() + key.len())?;
        keys.extend_from_slice(key);
        places.insert_unique(hash, ends.len() - 1, |&place| hasher.hash_one(nth(keys, ends, place)));
        Ok(first + ends.len() as i64 - 1)
    }
}

fn nth<'a>(keys: &'a [u8], ends: &[usize], place: usize) -> &'a [u8] {
    &keys[place.checked_sub(1).map_or(0, |before| ends[before])..ends[place]]
}

impl Numbers {
    pub fn new(shadows: Rc<Shadows>) -> Self {
        Self { shadows, provisional: RefCell::default() }
    }

    /// Forgets the provisional numbers if the stored ones have changed. Returns a count of how often it has.
    pub fn refresh(&self, root_stamp: i64) -> Result<i64> {
        let highest = self.shadows.first(Sql::LastNumber, &[], |row| Ok(row.integer(0)))?.unwrap_or(0);
        if !(0..=HIGHEST).contains(&highest) {
            return Err(Error::Damaged("the table of keys is malformed"));
        }
        let (mut provisional, basis) = (self.provisional.borrow_mut(), Some((root_stamp, highest)));
        if provisional.basis != basis {
            *provisional = Provisional { basis, generation: provisional.generation + 1, ..Provisional::default() };
        }
        Ok(provisional.generation)
    }

    /// The provisional numbers. All lower ones are stored.
    pub fn provisional(&self) -> Range<i64> {
        let provisional = self.provisional.borrow();
        provisional.first()..provisional.first() + provisional.ends.len() as i64
    }

    /// The number of a key that is not NULL. `buffer` is scratch.
    pub fn of(&self, key: Argument, is_utf16: bool, buffer: &mut Vec<u8>) -> Result<i64> {
        encode(key, is_utf16, buffer)?;
        let stored = self.shadows.first(Sql::NumberOfKey, &[decode(buffer)], |row| Ok(row.integer(0)))?;
        let mut provisional = self.provisional.borrow_mut();
        stored.filter(|&number| number < provisional.first()).map_or_else(|| provisional.number_of(buffer), Ok)
    }

    /// The key that has a provisional number, copied into `buffer`. It is NULL for any other number.
    pub fn key_of<'a>(&self, number: i64, buffer: &'a mut Vec<u8>) -> Result<Binding<'a>> {
        buffer.clear();
        if self.provisional().contains(&number) {
            let provisional = self.provisional.borrow();
            append(buffer, nth(&provisional.keys, &provisional.ends, (number - provisional.first()) as usize))?;
        }
        Ok(decode(buffer))
    }

    /// Stores the provisional numbers as they are, so that those which an open cursor holds keep their meaning.
    fn store_provisional(&self) -> Result<()> {
        let mut buffer = Vec::new();
        for number in self.provisional() {
            self.shadows.run(Sql::PutNumber, &[Binding::Integer(number), self.key_of(number, &mut buffer)?])?;
        }
        Ok(())
    }

    /// Stores a number for each pending key, and returns the new numbers.
    pub fn store_pending(&self) -> Result<Range<i64>> {
        let root_stamp = self.shadows.root_stamp()?;
        self.refresh(root_stamp)?;
        let first = self.provisional().start;
        self.store_provisional()?;
        self.store(&format!("SELECT key FROM {} WHERE key NOT NULL", self.shadows.path_of(Shadow::Pending)))?;
        self.refresh(root_stamp)?;
        Ok(first..self.provisional().start)
    }

    /// Leaves a stored number for each row of the table, and for nothing else. A row that has a number keeps it.
    pub fn store_all(&self, table: &RowTable) -> Result<()> {
        let (shadows, keymap) = (&self.shadows, self.shadows.path_of(Shadow::Keymap));
        shadows.check(Shadow::Keymap, shadows.columns_of(Shadow::Keymap))?;
        if table.other_key.is_none() {
            return shadows.run_once(&format!("DELETE FROM {keymap}"));
        }
        self.store_provisional()?;
        let (from, key, is_same) = (table.from(), table.key_sql(), table.key_is("k.key"));
        let is_dead =
            format!("number NOT BETWEEN 1 AND {HIGHEST} OR NOT EXISTS (SELECT 1 FROM {from} WHERE {is_same})");
        shadows.run_once(&format!("DELETE FROM {keymap} AS k WHERE {is_dead}"))?;
        // Numbers that follow the order in which the rows lie let a query read them in one pass over the file.
        self.store(&format!("SELECT {key} FROM {from} NOT INDEXED WHERE {key} NOT NULL"))?;
        // The root may be damaged, and is about to be replaced.
        self.refresh(shadows.connection.random()).map(drop)
    }

    fn store(&self, keys: &str) -> Result<()> {
        self.shadows.run_once(&format!("INSERT OR IGNORE INTO {}(key) {keys}", self.shadows.path_of(Shadow::Keymap)))
    }
}

fn append(out: &mut Vec<u8>, bytes: &[u8]) -> std::result::Result<(), algo::Error> {
    out.try_reserve(bytes.len()).map_err(|_| algo::Error::OutOfMemory)?;
    out.extend_from_slice(bytes);
    Ok(())
}

/// Two keys give the same bytes if the table of keys takes them for the same, as it does 1 and 1.0.
fn encode(key: Argument, is_utf16: bool, out: &mut Vec<u8>) -> Result<()> {
    out.clear();
    memory::push(out, MARKED_UTF16)?;
    if is_utf16 && key.append_marked_utf16(out)? {
        return Ok(());
    }
    let mut put = |kind, bytes: &[u8]| append(out, bytes).map(|()| out[0] = kind);
    match key.datum()? {
        Datum::Integer(number) => put(INTEGER, &number.to_le_bytes())?,
        Datum::Real(real) if real as i64 as i128 == real as i128 && real.fract() == 0.0 => {
            put(INTEGER, &(real as i64).to_le_bytes())?;
        }
        Datum::Real(real) => put(REAL, &real.to_le_bytes())?,
        Datum::Text(bytes) => put(TEXT, bytes)?,
        Datum::Blob(bytes) => put(BLOB, bytes)?,
        Datum::Null => out.clear(),
    }
    Ok(())
}

fn decode(key: &[u8]) -> Binding<'_> {
    let eight = |bytes: &[u8]| bytes.try_into().expect("a number has eight bytes");
    match key {
        [INTEGER, bytes @ ..] => Binding::Integer(i64::from_le_bytes(eight(bytes))),
        [REAL, bytes @ ..] => Binding::Real(f64::from_le_bytes(eight(bytes))),
        [TEXT, bytes @ ..] => Binding::Text(bytes),
        [MARKED_UTF16, bytes @ ..] => Binding::MarkedUtf16(bytes),
        [_, bytes @ ..] => Binding::Blob(bytes),
        [] => Binding::Null,
    }
}
