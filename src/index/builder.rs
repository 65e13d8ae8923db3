//! Turns rows into the pages of a batch.
//!
//! Rows come one at a time, but are stored by gram. To turn them round, each key has one 64-bit word, in which a
//! *group* of 64 consecutive rows sets its bits. When a group is complete, the words that it touched are put aside. At
//! the end those are sorted by key with a counting sort. So a gram of a row costs one `or`, and no key needs a list of
//! its own.

use fearless_simd::dispatch;

use super::FORMAT;
use super::bitmap::{self, BATCH_ROWS};
use super::error::Result;
use super::features::Features;
use super::keys::{self, BYTE_ARRAYS, KEYS_PER_COLUMN, Key, ROWIDS};
use super::manifest::Batch;
use super::page::{PageWriter, Sink};
use super::rowids::Rowids;
use super::store::Row;
use crate::algo::{Budget, memory, sort};

/// A batch is closed early once it has put aside this many words for each row that it could hold. That bounds the
/// memory at about 140 MB, whatever the rows. Shuffled paths take up to 90.
const WORDS_PER_ROW: usize = 96;

/// The steps to set the bit of one gram of a row.
const GRAM_STEPS: u64 = 2;

/// The steps to move a word to its place in the sorted order, which is far from that of the word before.
const SORT_STEPS: u64 = 5;

/// The steps to encode one word of a set, which may have many bits.
const ENCODE_STEPS: u64 = 20;

pub(super) struct Builder {
    features: Features,
    rowids: Vec<i64>,
    /// For each column of the table, its [`BYTE_ARRAYS`].
    arrays: Vec<[Vec<u8>; BYTE_ARRAYS.len()]>,
    /// For each key, its bits in the open group.
    open: Vec<u64>,
    /// The first `touched_len` are the keys whose open word is not zero.
    touched: Vec<Key>,
    touched_len: usize,
    /// The keys and words of each closed group.
    groups: Vec<(Vec<Key>, Vec<u64>)>,
    /// How many words those are in all.
    words: usize,
}

impl Builder {
    pub fn new(columns: usize, budget: &mut Budget) -> Result<Self> {
        let keys = columns * KEYS_PER_COLUMN as usize;
        Ok(Self {
            features: Features::default(),
            rowids: Vec::new(),
            arrays: vec![Default::default(); columns],
            open: memory::filled(keys, 0, budget)?,
            touched: Vec::new(),
            touched_len: 0,
            groups: Vec::new(),
            words: 0,
        })
    }

    pub fn last_rowid(&self) -> Option<i64> {
        self.rowids.last().copied()
    }

    /// How full the batch is, in rows. Rows with very many grams count as several.
    fn weight(&self) -> usize {
        self.rowids.len().max(self.words / WORDS_PER_ROW).min(BATCH_ROWS)
    }

    pub fn is_full(&self) -> bool {
        self.weight() == BATCH_ROWS
    }

    /// Adds a row, which has a value for each column. Rows must come in the order of their rowids.
    pub fn add(&mut self, rowid: i64, row: &[Row], budget: &mut Budget) -> Result<()> {
        debug_assert!(!self.is_full() && self.last_rowid() < Some(rowid));
        let bit = 1 << (self.rowids.len() % 64);
        for (column, (&value, arrays)) in row.iter().zip(&mut self.arrays).enumerate() {
            self.features.read(value, budget)?;
            let first_key = column as Key * KEYS_PER_COLUMN;
            let room = self.touched_len + self.features.keys.len();
            if self.touched.len() < room {
                self.touched.try_reserve(room - self.touched.len())?;
                self.touched.resize(room, 0);
            }
            let (open, touched, mut len) = (&mut self.open[..], &mut self.touched[..], self.touched_len);
            for &key in &self.features.keys {
                let word = &mut open[(first_key + key) as usize];
                // The key is always written, and kept only if it is new. A branch here could not be predicted.
                touched[len] = first_key + key;
                len += usize::from(*word == 0);
                *word |= bit;
            }
            self.touched_len = len;
            budget.spend(GRAM_STEPS * self.features.keys.len() as u64)?;
            for (array, &byte) in arrays.iter_mut().zip(&self.features.bytes) {
                memory::push(array, byte)?;
            }
        }
        memory::push(&mut self.rowids, rowid)?;
        if self.rowids.len().is_multiple_of(64) { self.close_group(budget) } else { Ok(()) }
    }

    fn close_group(&mut self, budget: &mut Budget) -> Result<()> {
        let keys = memory::mapped(&self.touched[..std::mem::take(&mut self.touched_len)], |key| key, budget)?;
        let mut words = memory::with_capacity(keys.len())?;
        words.extend(keys.iter().map(|&key| std::mem::take(&mut self.open[key as usize])));
        self.words += words.len();
        Ok(memory::push(&mut self.groups, (keys, words))?)
    }

    /// Writes out the rows, of which there must be some, and is then ready for more.
    pub fn finish(&mut self, number: i64, stamp: i64, sink: Sink, budget: &mut Budget) -> Result<Batch> {
        self.close_group(budget)?;
        let (rows, weight, columns) = (self.rowids.len(), self.weight(), self.arrays.len());
        let batch = Batch { number, stamp, rows, weight, format: FORMAT, columns };
        let mut pages = PageWriter::new(batch, sink);
        let mut item = Vec::new();
        Rowids::encode(&self.rowids, &mut item)?;
        pages.add(ROWIDS, &item)?;
        self.rowids.clear();

        let (keys, indexes, words) = self.sort_by_key(budget)?;
        let arrays =
            self.arrays.iter_mut().enumerate().flat_map(|(column, arrays)| {
                BYTE_ARRAYS.map(|key| keys::in_column(key, column)).into_iter().zip(arrays)
            });
        let mut arrays = arrays.peekable();
        let mut add_arrays_before = |end: Key, pages: &mut PageWriter| -> Result<()> {
            while let Some((key, array)) = arrays.next_if(|&(key, _)| key < end) {
                if array.iter().any(|&byte| byte != 0) {
                    pages.add(key, array)?;
                }
                array.clear();
            }
            Ok(())
        };
        let mut start = 0;
        for key in keys {
            let end = std::mem::take(&mut self.open[key as usize]) as usize;
            let range = std::mem::replace(&mut start, end)..end;
            budget.spend(ENCODE_STEPS * range.len() as u64)?;
            add_arrays_before(key, &mut pages)?;
            let (indexes, words) = (&indexes[range.clone()], &words[range]);
            // This counts bits, for which the oldest processors have no instruction.
            dispatch!(budget.level, _ => bitmap::encode(indexes, words, batch.rows, &mut item))?;
            pages.add(key, &item)?;
        }
        add_arrays_before(batch.end_key(), &mut pages)?;
        pages.finish().map(|()| batch)
    }

    /// Returns the keys in use, in order, and in the same order the number of the group and the bits of each word that
    /// was put aside. Afterwards `open[key]` is the position at which the words of that key end.
    ///
    /// It never passes over the keys that are not in use, so that a batch of a few rows is quick to make.
    fn sort_by_key(&mut self, budget: &mut Budget) -> Result<(Vec<Key>, Vec<u16>, Vec<u64>)> {
        let (next, mut used) = (&mut self.open[..], Vec::new());
        for (keys, _) in &self.groups {
            budget.spend(keys.len() as u64)?;
            for &key in keys {
                if next[key as usize] == 0 {
                    memory::push(&mut used, key)?;
                }
                next[key as usize] += 1;
            }
        }
        sort::by_key(&mut used, |&key| key, budget)?;
        used.iter().fold(0, |start, &key| start + std::mem::replace(&mut next[key as usize], start));
        let len = std::mem::take(&mut self.words);
        let (mut indexes, mut sorted) = (memory::filled(len, 0, budget)?, memory::filled(len, 0, budget)?);
        for (index, (keys, words)) in self.groups.drain(..).enumerate() {
            budget.spend(SORT_STEPS * keys.len() as u64)?;
            for (key, word) in keys.into_iter().zip(words) {
                let at = next[key as usize] as usize;
                next[key as usize] += 1;
                (indexes[at], sorted[at]) = (index as u16, word);
            }
        }
        Ok((used, indexes, sorted))
    }
}
