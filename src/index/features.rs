//! What is stored of one value: the keys of the sets that its row is in, and its bytes in the arrays.
//!
//! Options such as `noaccent` come with the query, long after the row was indexed. So a row has the grams of every
//! *reading*, which is what one choice of options makes of its characters, with case folded. A value that is all ASCII
//! has only one reading.

use std::ops::Range;

use super::bitmap::ones;
use super::error::Result;
use super::keys::{BYTE_ARRAYS, CLASSES, Code, Key, Kind, NOT_ASCII, WITH_MARKS, WITHOUT_GRAMS, coarse, code};
use super::overlap_grams::OverlapGrams;
use super::store::Row;
use crate::algo::score::{Letter, name_len};
use crate::algo::{Budget, memory};
use crate::text::search::TextReader;
use crate::text::{self, Options, Scope, Value, overlap};

/// A longer value would be in most sets, so that its grams could rule out little. It gets none, and is always a
/// candidate.
const LONGEST_ROW_BYTES: usize = 1 << 15;

/// A query with a longer pattern or probe scans the table. Hardly any row that has grams is long enough to match it.
pub(crate) const LONGEST_PROBE_BYTES: usize = 32 * LONGEST_ROW_BYTES;

/// The length of a value without grams is taken from its start alone. Cutting it there may split a character, or part a
/// letter from its marks, which adds at most this many symbols.
const SYMBOLS_AT_A_CUT: usize = 8;

/// The options that change how characters are read. Those that most often agree lie side by side, since a reading that
/// equals the one before it adds nothing. That of `seg_overlap` comes last, so that its characters are still at hand.
const READINGS: [&str; 7] = ["", "nfc", "nocase", "nocase noaccent", "noaccent", "loose", overlap::READING];

/// The fewest symbols that a row has in any reading.
#[derive(Clone, Copy, Default)]
struct Lengths {
    plain: usize,
    /// The same under `sortwords`.
    sorted_words: usize,
}

#[derive(Default)]
pub(super) struct Features {
    /// The sets that the row is in, with repeats.
    pub keys: Vec<Key>,
    /// The row's byte in each of the [`BYTE_ARRAYS`].
    pub bytes: [u8; BYTE_ARRAYS.len()],
    /// The latest of the [`READINGS`].
    characters: Vec<char>,
    /// The codes of the row as `seg_score` reads it, and of the latest reading that differed from that.
    searched: Vec<Code>,
    other: Vec<Code>,
    reader: TextReader,
    overlap: OverlapGrams,
}

impl Features {
    pub fn read(&mut self, row: Row, budget: &mut Budget) -> Result<()> {
        self.keys.clear();
        let (mut lengths, mut name_length, mut overlap_weight) = (Lengths::default(), 0, 0);
        match row {
            Row::Null => {}
            Row::Text(value) if value.bytes.len() <= LONGEST_ROW_BYTES => {
                let letters = self.reader.read(value, budget)?;
                refill(&mut self.searched, letters.iter().map(|letter| code(letter.folded())))?;
                let triples = add_runs(&self.searched, false, &mut self.keys)?;
                add_words(letters, &self.searched, &mut self.keys)?;
                name_length = name_len(letters);
                lengths = self.add_other_readings(value, budget)?;
                lengths.plain = lengths.plain.min(self.searched.len());
                overlap_weight = if value.bytes.is_ascii() {
                    self.overlap.add(value.bytes, triples, &mut self.keys, budget)?
                } else {
                    self.overlap.add(&self.characters, 0..self.keys.len(), &mut self.keys, budget)?
                };
            }
            Row::Text(value) => {
                let start = Value { bytes: &value.bytes[..LONGEST_ROW_BYTES], ..value };
                lengths.plain = self.add_other_readings(start, budget)?.plain.saturating_sub(SYMBOLS_AT_A_CUT);
                self.keys.retain(|&key| key == NOT_ASCII);
                memory::push(&mut self.keys, WITHOUT_GRAMS)?;
            }
            Row::Unstable => memory::push(&mut self.keys, WITHOUT_GRAMS)?,
        }
        let [low, high] = u16::try_from(lengths.plain).unwrap_or(u16::MAX).to_le_bytes();
        let [weight_low, weight_high] = u16::try_from(overlap_weight).unwrap_or(u16::MAX).to_le_bytes();
        let byte = |length| u8::try_from(length).unwrap_or(u8::MAX);
        self.bytes = [low, high, byte(name_length), byte(lengths.sorted_words), weight_low, weight_high];
        Ok(())
    }

    /// Adds the runs of each reading that is new, and returns the shortest lengths of them all.
    fn add_other_readings(&mut self, value: Value, budget: &mut Budget) -> Result<Lengths> {
        let Self { keys, characters, searched, other, .. } = self;
        if value.bytes.is_ascii() {
            let sorted_words = text::sorted_words_len(value.bytes.iter().map(|&byte| byte.into())).unwrap_or(0);
            return Ok(Lengths { plain: value.bytes.len(), sorted_words });
        }
        memory::push(keys, NOT_ASCII)?;
        other.clear();
        let mut least = Lengths { plain: usize::MAX, sorted_words: usize::MAX };
        for reading in READINGS {
            let options = Options::parse(reading.as_bytes(), Scope::SYMBOLS).expect("these are options");
            text::characters(value, options, characters, budget)?;
            let codes = || characters.iter().map(|&symbol| code(symbol));
            if !codes().eq(searched.iter().copied()) && !codes().eq(other.iter().copied()) {
                refill(other, codes())?;
                add_runs(other, true, keys)?;
            }
            least.plain = least.plain.min(characters.len());
            if options.has_text_option() {
                let sorted_words = text::sorted_words_len(characters.iter().copied());
                least.sorted_words = least.sorted_words.min(sorted_words.unwrap_or(0));
                if sorted_words.is_none() {
                    memory::push(keys, WITH_MARKS)?;
                }
            }
        }
        Ok(least)
    }
}

fn refill(codes: &mut Vec<Code>, new: impl ExactSizeIterator<Item = Code>) -> Result<()> {
    codes.clear();
    codes.try_reserve(new.len())?;
    codes.extend(new);
    Ok(())
}

/// Adds each single symbol and each run of three, and returns where in `keys` the latter are. `with_pairs` adds the
/// runs of two as well, as if they lay in a folder. The reading of `seg_score` leaves those to [`add_words`], which
/// knows whether they lie in the name.
fn add_runs(codes: &[Code], with_pairs: bool, keys: &mut Vec<Key>) -> Result<Range<usize>> {
    add_symbols(Kind::Symbol, codes.iter().copied(), keys)?;
    keys.try_reserve(2 * codes.len())?;
    if with_pairs {
        keys.extend(codes.windows(2).map(|run| Kind::FolderPair.key(&[run[0], run[1]])));
    }
    let first = keys.len();
    keys.extend(codes.windows(3).map(|run| Kind::Triple.key(&[run[0], run[1], run[2]])));
    Ok(first..keys.len())
}

/// Adds a gram of this kind for each of the codes. The ASCII ones repeat often, so each is added only once.
#[inline(always)]
fn add_symbols(kind: Kind, codes: impl Iterator<Item = Code>, keys: &mut Vec<Key>) -> Result<()> {
    let mut classes = 0u64;
    for code in codes {
        if code < CLASSES { classes |= 1 << code } else { memory::push(keys, kind.key(&[code]))? }
    }
    Ok(ones(classes).try_for_each(|class| memory::push(keys, kind.key(&[class as Code])))?)
}

/// Adds the pairs of letters, and the grams that only `search` reads, which say where in its words and folders the row
/// has each letter.
fn add_words(letters: &[Letter], codes: &[Code], keys: &mut Vec<Key>) -> Result<()> {
    // This has a bit for the coarse code of each letter of the word so far, but for the letter just before this one.
    let mut earlier = 0u64;
    // For the folders and for the name, `apart[code]` gathers what `earlier` was at each letter with that coarse code.
    // `ends` has a bit for each such code. Most of these pairs occur several times, and so are added only once.
    let (mut apart, mut ends) = ([[0u64; u64::BITS as usize]; 2], [0u64; 2]);
    let mut last = None;
    for (letter, &this) in letters.iter().zip(codes) {
        let either = |in_name, in_folder| if letter.in_name() { in_name } else { in_folder };
        if letter.starts_word() {
            earlier = 0;
            memory::push(keys, either(Kind::NameWordStart, Kind::FolderWordStart).key(&[this]))?;
            if letter.is_head() {
                memory::push(keys, either(Kind::NameHead, Kind::FolderHead).key(&[this]))?;
            }
        } else if let Some(last) = last {
            let part = usize::from(letter.in_name());
            apart[part][coarse(this) as usize] |= earlier;
            ends[part] |= 1 << coarse(this);
            earlier |= 1 << coarse(last);
        }
        if let Some(last) = last.replace(this) {
            memory::push(keys, either(Kind::NamePair, Kind::FolderPair).key(&[last, this]))?;
        }
        if letter.in_name() && letter.ends_word() {
            memory::push(keys, Kind::NameWordEnd.key(&[this]))?;
        }
    }
    add_apart(Kind::FolderGap, &apart[0], ends[0], keys)?;
    add_apart(Kind::NameGap, &apart[1], ends[1], keys)?;
    let in_name = letters.iter().zip(codes).filter(|(letter, _)| letter.in_name());
    add_symbols(Kind::NameSymbol, in_name.map(|(_, &code)| code), keys)
}

/// For each bit `end` of `ends`, adds a gram from each bit of `apart[end]` to `end`.
#[inline(always)]
fn add_apart(kind: Kind, apart: &[u64], ends: u64, keys: &mut Vec<Key>) -> Result<()> {
    for end in ones(ends) {
        ones(apart[end]).try_for_each(|start| memory::push(keys, kind.key(&[start as Code, end as Code])))?;
    }
    Ok(())
}
