//! Rowids that tell the rows of one set of arguments from those of every other.
//!
//! SQLite may run each side of an OR as a scan with its own arguments, and then drops a row whose rowid it has seen.
//! So the ordinal will not do alone, and 64 bits have no room for a hash beside it that never collides. Each set of
//! arguments is given the next number instead, and is recognised by a fingerprint of 128 bits under a random key.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hasher, RandomState};

use crate::algo::{Budget, Error, memory};
use crate::sqlite::raw::Datum;

/// Bytes hashed between two reports to the budget, at about a step each for the two hashes.
const CHUNK: usize = 1 << 16;

/// An entry of the table, with its share of the spare room and of the old table while that grows.
const BYTES_PER_ENTRY: usize = 96;

pub(super) type Fingerprint = [u64; 2];

#[derive(Default)]
pub(super) struct Rowids {
    keys: [RandomState; 2],
    numbers: RefCell<HashMap<Fingerprint, u32>>,
}

impl Rowids {
    pub fn fingerprint(&self, datum: Datum, budget: &mut Budget) -> Result<Fingerprint, Error> {
        let (kind, number, bytes): (u8, u64, &[u8]) = match datum {
            Datum::Null => (0, 0, &[]),
            Datum::Integer(number) => (1, number as u64, &[]),
            Datum::Real(number) => (2, number.to_bits(), &[]),
            Datum::Text(bytes) => (3, 0, bytes),
            Datum::Blob(bytes) => (4, 0, bytes),
        };
        let mut hashers = self.keys.each_ref().map(RandomState::build_hasher);
        for chunk in [&[kind][..], &number.to_le_bytes()].into_iter().chain(bytes.chunks(CHUNK)) {
            budget.spend(chunk.len() as u64)?;
            hashers.iter_mut().for_each(|hasher| hasher.write(chunk));
        }
        Ok(hashers.map(|hasher| hasher.finish()))
    }

    /// What is added to the ordinals of the rows of these arguments.
    pub fn base(&self, arguments: &[Fingerprint]) -> Result<i64, Error> {
        let mut numbers = self.numbers.borrow_mut();
        let next = numbers.len();
        memory::require(next * BYTES_PER_ENTRY)?;
        numbers.try_reserve(1)?;
        let number = numbers.entry(self.keys.each_ref().map(|key| key.hash_one(arguments))).or_insert(next as u32);
        Ok(i64::from(*number) << 32)
    }

    /// No statement holds a rowid any more.
    pub fn clear(&self) {
        self.numbers.take();
    }
}
