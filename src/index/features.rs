//! What is stored of one row.
//!
//! Options belong to the query, so a row has the grams of every way in which an option may read its characters, with
//! case folded. ASCII has only one.

use super::bitmap::ones;
use super::error::Result;
use super::keys::{BYTE_ARRAYS, Code, Key, Kind, NOT_ASCII, WITH_MARKS, WITHOUT_GRAMS, coarse, code};
use super::overlap_grams::OverlapGrams;
use super::store::Row;
use crate::algo::score::{Letter, name_len};
use crate::algo::{Budget, memory};
use crate::text::search::TextReader;
use crate::text::{self, Options, Scope, Value, overlap};

/// A longer row would have most grams, so it gets none.
const LONGEST_ROW_BYTES: usize = 1 << 15;

/// A longer pattern or probe is not worth reading for the index: few rows with grams could come near it.
pub(crate) const LONGEST_PROBE_BYTES: usize = 32 * LONGEST_ROW_BYTES;

/// Cutting a character in two, or a letter from its marks, adds at most so many symbols to the start of a row.
const SYMBOLS_AT_A_CUT: usize = 8;

/// The options that change how characters are read. Those that most often agree lie side by side, since a reading that
/// equals the one before it adds nothing. That of `seg_overlap` comes last, so that its characters are still at hand.
const READINGS: [&str; 7] = ["", "nfc", "nocase", "nocase noaccent", "noaccent", "loose", overlap::READING];

/// The fewest symbols that a row has in any reading.
#[derive(Clone, Copy, Default)]
struct Lengths {
    plain: usize,
    sorted_words: usize,
}

#[derive(Default)]
pub(super) struct Features {
    /// The sets that the row is in, with repeats.
    pub keys: Vec<Key>,
    /// The row's byte in each of the [`BYTE_ARRAYS`].
    pub bytes: [u8; BYTE_ARRAYS.len()],
    characters: Vec<char>,
    /// The row as a search reads it, and the last other reading.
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
                add_runs(&self.searched, false, &mut self.keys)?;
                let triples = self.searched.len()..self.keys.len();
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

/// Adds each run of one and of three symbols, and those of two if no others are to say where they lie.
fn add_runs(codes: &[Code], with_pairs: bool, keys: &mut Vec<Key>) -> Result<()> {
    keys.try_reserve(3 * codes.len())?;
    keys.extend(codes.iter().map(|&a| Kind::Symbol.key(&[a])));
    if with_pairs {
        keys.extend(codes.windows(2).map(|run| Kind::FolderPair.key(&[run[0], run[1]])));
    }
    keys.extend(codes.windows(3).map(|run| Kind::Triple.key(&[run[0], run[1], run[2]])));
    Ok(())
}

/// Adds the grams that tell where a search can begin a piece, and where it can go on.
fn add_words(letters: &[Letter], codes: &[Code], keys: &mut Vec<Key>) -> Result<()> {
    /// A gap from each coarse code, and one gram of each other kind.
    const MOST_PER_LETTER: usize = u64::BITS as usize + Kind::Triple as usize;
    // A bit for the coarse code of each letter of this word before the last one.
    let mut earlier = 0u64;
    let mut last = None;
    for (letter, &this) in letters.iter().zip(codes) {
        keys.try_reserve(MOST_PER_LETTER)?;
        let either = |in_name, in_folder| if letter.in_name() { in_name } else { in_folder };
        if letter.starts_word() {
            earlier = 0;
            keys.push(either(Kind::NameWordStart, Kind::FolderWordStart).key(&[this]));
            if letter.is_head() {
                keys.push(either(Kind::NameHead, Kind::FolderHead).key(&[this]));
            }
        } else if let Some(last) = last {
            for before in ones(earlier) {
                keys.push(either(Kind::NameGap, Kind::FolderGap).key(&[before as Code, coarse(this)]));
            }
            earlier |= 1 << coarse(last);
        }
        if let Some(last) = last.replace(this) {
            keys.push(either(Kind::NamePair, Kind::FolderPair).key(&[last, this]));
        }
        if letter.in_name() {
            keys.push(Kind::NameSymbol.key(&[this]));
            if letter.ends_word() {
                keys.push(Kind::NameWordEnd.key(&[this]));
            }
        }
    }
    Ok(())
}
