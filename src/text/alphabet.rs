//! Numbers for symbols, small enough for the byte kernels whenever that is possible.
//!
//! The number of a symbol is its *code*. Codes are *narrow* if they all fit in bytes, and else *wide*. A *token* is a
//! word, a line or a JSON element, spelled so that equal symbols have equal bytes.
//!
//! Only one input of a pair, the *key*, adds to the alphabet. The algorithms only compare a symbol of one input with a
//! symbol of the other, so all the symbols that the key lacks can share one code.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::buffers::{CHUNK, ITEM_STEPS, append, append_ascii};
use super::lines::LINE_BYTES;
use super::mode::Unit;
use crate::algo::memory::push;
use crate::algo::{Budget, Error};

/// The steps of a look-up that hits the cache, and of adding a symbol, which may not.
const LOOKUP_STEPS: u64 = 5;
const INSERT_STEPS: u64 = 40;

/// A token is looked up in the table, and then its spelling is read from elsewhere to be compared.
const TOKEN_LOOKUP_STEPS: u64 = 2 * LOOKUP_STEPS;

/// A table with room for more symbols than this is dropped and not cleared. Clearing takes time in proportion to the
/// room, and every short row after a long one would pay that.
const LARGEST_REUSED_TABLE: usize = 1 << 13;

/// No more than so many bytes are reserved in advance for spellings, since a long key may have few distinct lines.
const MOST_RESERVED_BYTES: usize = 1 << 22;

/// The codes of one input: bytes until a code needs more.
#[derive(Default)]
pub(super) struct Codes {
    pub narrow: Vec<u8>,
    pub wide: Vec<u32>,
    pub is_wide: bool,
}

impl Codes {
    #[inline]
    pub fn restart(&mut self, is_wide: bool) {
        self.narrow.clear();
        self.wide.clear();
        self.is_wide = is_wide;
    }

    pub fn len(&self) -> usize {
        if self.is_wide { self.wide.len() } else { self.narrow.len() }
    }

    #[inline]
    pub fn push(&mut self, code: u32, budget: &mut Budget) -> Result<(), Error> {
        if !self.is_wide {
            match u8::try_from(code) {
                Ok(byte) => return push(&mut self.narrow, byte),
                Err(_) => self.widen(budget)?,
            }
        }
        push(&mut self.wide, code)
    }

    #[cold]
    fn widen(&mut self, budget: &mut Budget) -> Result<(), Error> {
        self.wide.try_reserve(self.narrow.len())?;
        for chunk in self.narrow.chunks(CHUNK) {
            budget.spend(ITEM_STEPS * chunk.len() as u64)?;
            self.wide.extend(chunk.iter().map(|&code| u32::from(code)));
        }
        self.narrow.clear();
        self.is_wide = true;
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Entry {
    /// A character, or the hash of a token.
    tag: u32,
    /// The symbol's rank by first appearance, from 0.
    rank: u32,
}

/// The symbols of the key. An ASCII character is its own code, so that runs of ASCII are simply copied.
#[derive(Default)]
pub(super) struct Alphabet {
    /// The code of every symbol that the key lacks. Those it has follow, by rank.
    absent: u32,
    entries: HashTable<Entry>,
    hasher: RandomState,
    /// The distinct tokens end to end, and where each one ends.
    spellings: Vec<u8>,
    ends: Vec<usize>,
    /// A guess at the rank of the next token, which saves a look-up if it is right. Two versions of a text have most of
    /// their lines in the same order, so the guess is the rank after the highest that has been found so far.
    likely_rank: usize,
    /// If not empty, the byte that stands for each code. See [`Self::pack`].
    packed: Vec<u8>,
}

impl Alphabet {
    #[inline]
    pub fn restart(&mut self, unit: Unit) {
        self.absent = if unit == Unit::Chars { 128 } else { 0 };
        if self.entries.capacity() > LARGEST_REUSED_TABLE {
            self.entries = HashTable::new();
        }
        self.entries.clear();
        self.spellings.clear();
        self.ends.clear();
        self.packed.clear();
    }

    /// Makes ready for an input of `len` bytes. Most lines differ, so a key of lines is given its room at once.
    #[inline]
    pub fn start_input(&mut self, unit: Unit, len: usize, learn: bool) -> Result<(), Error> {
        self.likely_rank = 0;
        if learn && unit == Unit::Lines {
            let lines = (len / LINE_BYTES).min(LARGEST_REUSED_TABLE);
            self.entries.try_reserve(lines, |entry| self.hasher.hash_one(entry.tag)).map_err(|_| Error::OutOfMemory)?;
            self.spellings.try_reserve(len.min(MOST_RESERVED_BYTES))?;
            self.ends.try_reserve(lines)?;
        }
        Ok(())
    }

    /// Every code is below this.
    pub fn code_count(&self) -> usize {
        self.absent as usize + 1 + self.entries.len()
    }

    /// The code of a character. With `learn`, a new one joins the alphabet.
    #[inline]
    pub fn char_code(&mut self, ch: char, learn: bool, budget: &mut Budget) -> Result<u32, Error> {
        let tag = u32::from(ch);
        let code = if ch.is_ascii() {
            tag
        } else if !learn && self.entries.is_empty() {
            self.absent
        } else {
            budget.spend(LOOKUP_STEPS)?;
            match self.entries.find(self.hasher.hash_one(tag), |entry| entry.tag == tag) {
                Some(entry) => self.absent + 1 + entry.rank,
                None if learn => self.insert(tag, budget)?,
                None => self.absent,
            }
        };
        Ok(self.packed.get(code as usize).map_or(code, |&byte| u32::from(byte)))
    }

    /// Appends the codes of a run of ASCII characters.
    #[inline]
    pub fn code_ascii(&self, run: &[u8], fold: bool, codes: &mut Codes) -> Result<(), Error> {
        let letters = run.iter().map(|&byte| if fold { byte.to_ascii_lowercase() } else { byte });
        if codes.is_wide {
            codes.wide.try_reserve(run.len())?;
            codes.wide.extend(letters.map(u32::from));
        } else if self.packed.is_empty() {
            append_ascii(&mut codes.narrow, run, fold)?;
        } else {
            codes.narrow.try_reserve(run.len())?;
            codes.narrow.extend(letters.map(|byte| self.packed[usize::from(byte)]));
        }
        Ok(())
    }

    /// The code of a word, line or element. With `learn`, a new one joins the alphabet.
    #[inline(always)]
    pub fn token_code(&mut self, token: &[u8], learn: bool, budget: &mut Budget) -> Result<u32, Error> {
        budget.spend(TOKEN_LOOKUP_STEPS)?;
        if self.likely_rank < self.entries.len() && self.spelling(self.likely_rank) == token {
            self.likely_rank += 1;
            return Ok(self.absent + self.likely_rank as u32);
        }
        let tag = self.hasher.hash_one(token) as u32;
        let is_token = |entry: &Entry| entry.tag == tag && self.spelling(entry.rank as usize) == token;
        match self.entries.find(self.hasher.hash_one(tag), is_token) {
            Some(entry) => {
                self.likely_rank = self.likely_rank.max(entry.rank as usize + 1);
                Ok(self.absent + 1 + entry.rank)
            }
            None if learn => {
                self.likely_rank = usize::MAX;
                append(&mut self.spellings, token, budget)?;
                push(&mut self.ends, self.spellings.len())?;
                self.insert(tag, budget)
            }
            None => Ok(self.absent),
        }
    }

    fn spelling(&self, rank: usize) -> &[u8] {
        &self.spellings[rank.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[rank]]
    }

    fn insert(&mut self, tag: u32, budget: &mut Budget) -> Result<u32, Error> {
        budget.spend(INSERT_STEPS)?;
        let hash = |entry: &Entry| self.hasher.hash_one(entry.tag);
        let rank = self.entries.len();
        if rank == self.entries.capacity() {
            // Left to itself, the table would grow in one go that nothing can interrupt.
            let mut larger = HashTable::new();
            larger.try_reserve((2 * rank).max(16), hash).map_err(|_| Error::OutOfMemory)?;
            for entry in std::mem::replace(&mut self.entries, larger) {
                budget.spend(LOOKUP_STEPS)?;
                self.entries.insert_unique(hash(&entry), entry, hash);
            }
        }
        let entry = Entry { tag, rank: rank as u32 };
        self.entries.insert_unique(hash(&entry), entry, hash);
        Ok(self.absent + 1 + entry.rank)
    }

    /// Makes the codes of a finished key narrow, if it has fewer than 256 distinct characters. They can be wide in
    /// spite of that, since all 128 ASCII characters have a code whether the key has them or not.
    pub fn pack(&mut self, key: &mut Codes, budget: &mut Budget) -> Result<(), Error> {
        if !key.is_wide || self.entries.len() > 255 {
            return Ok(());
        }
        self.packed.resize(self.code_count(), 0);
        key.narrow.try_reserve(key.wide.len())?;
        let mut used = 0u8;
        for &code in &key.wide {
            budget.spend(ITEM_STEPS)?;
            let byte = &mut self.packed[code as usize];
            if *byte == 0 {
                let Some(next) = used.checked_add(1) else {
                    self.packed.clear();
                    return Ok(());
                };
                (used, *byte) = (next, next);
            }
            key.narrow.push(*byte);
        }
        key.is_wide = false;
        Ok(())
    }
}
