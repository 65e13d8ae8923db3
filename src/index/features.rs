//! What is stored of one value: the keys of the sets that its row is in, and its bytes in the arrays.
//!
//! Options such as `noaccent` come with the query, long after the row was indexed. So a row has the grams of every
//! *reading*, which is what one choice of options makes of its characters, with case folded. A value that is all ASCII
//! has only one reading.

use super::bitmap::ones;
use super::error::Result;
use super::keys::{BYTE_ARRAYS, Code, Key, Kind, NOT_ASCII, WITH_MARKS, WITHOUT_GRAMS, coarse, code};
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

/// Adds each single symbol, and then each run of three. `with_pairs` adds the runs of two as well, as if they lay in a
/// folder. The reading of `seg_score` leaves those to [`add_words`], which knows whether they lie in the name.
fn add_runs(codes: &[Code], with_pairs: bool, keys: &mut Vec<Key>) -> Result<()> {
    keys.try_reserve(3 * codes.len())?;
    keys.extend(codes.iter().map(|&a| Kind::Symbol.key(&[a])));
    if with_pairs {
        keys.extend(codes.windows(2).map(|run| Kind::FolderPair.key(&[run[0], run[1]])));
    }
    keys.extend(codes.windows(3).map(|run| Kind::Triple.key(&[run[0], run[1], run[2]])));
    Ok(())
}

/// Adds the grams that only `search` reads, which say where in its words and folders the row has each letter, and the
/// pairs of letters.
fn add_words(letters: &[Letter], codes: &[Code], keys: &mut Vec<Key>) -> Result<()> {
    /// A letter adds at most one gram with each coarse code before it in its word, and one of each other kind.
    const MOST_PER_LETTER: usize = u64::BITS as usize + Kind::Triple as usize;
    // This has a bit for the coarse code of each letter of the word so far, but for the letter just before this one.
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
