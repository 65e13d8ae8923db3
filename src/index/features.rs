//! What is stored of one row.
//!
//! Options belong to the query, so a row has the grams of every way in which an option may read its characters, with
//! case folded. ASCII has only one.

use super::bitmap::ones;
use super::error::Result;
use super::keys::{COLUMNS, Code, Key, Kind, NOT_ASCII, WITH_MARKS, WITHOUT_GRAMS, coarse, code};
use super::store::Row;
use crate::algo::score::{Letter, name_len};
use crate::algo::{Budget, memory};
use crate::text::search::TextReader;
use crate::text::{self, Options, Scope, Value};

/// A longer row would have most grams, so it gets none.
const LONGEST_ROW_BYTES: usize = 1 << 15;

/// A longer pattern or probe is not worth reading for the index: few rows with grams could come near it.
pub(crate) const LONGEST_PROBE_BYTES: usize = 32 * LONGEST_ROW_BYTES;

/// Cutting a character in two, or a letter from its marks, adds at most so many symbols to the start of a row.
const SYMBOLS_AT_A_CUT: usize = 8;

/// Those that most often agree lie side by side.
const READINGS: [&str; 7] = ["", "nfc", "nocase", "nocase noaccent", "noaccent", "nocase loose", "loose"];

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
    pub columns: [u8; COLUMNS.len()],
    characters: Vec<char>,
    /// Those of the last reading.
    codes: Vec<Code>,
    reader: TextReader,
}

impl Features {
    pub fn read(&mut self, row: Row, budget: &mut Budget) -> Result<()> {
        self.keys.clear();
        let (mut lengths, mut name_length) = (Lengths::default(), 0);
        match row {
            Row::Null => {}
            Row::Text(value) if value.bytes.len() <= LONGEST_ROW_BYTES => {
                lengths = self.add_readings(value, budget)?;
                let letters = self.reader.read(value, budget)?;
                if !value.bytes.is_ascii() {
                    add_runs(letters.iter().map(|letter| code(letter.folded())), &mut self.codes, &mut self.keys)?;
                }
                add_words(letters, &mut self.keys)?;
                (lengths.plain, name_length) = (lengths.plain.min(letters.len()), name_len(letters));
            }
            Row::Text(value) => {
                let start = Value { bytes: &value.bytes[..LONGEST_ROW_BYTES], ..value };
                lengths.plain = self.add_readings(start, budget)?.plain.saturating_sub(SYMBOLS_AT_A_CUT);
                self.keys.retain(|&key| key == NOT_ASCII);
                memory::push(&mut self.keys, WITHOUT_GRAMS)?;
            }
            Row::Unstable => memory::push(&mut self.keys, WITHOUT_GRAMS)?,
        }
        let [low, high] = u16::try_from(lengths.plain).unwrap_or(u16::MAX).to_le_bytes();
        let byte = |length| u8::try_from(length).unwrap_or(u8::MAX);
        self.columns = [low, high, byte(name_length), byte(lengths.sorted_words)];
        Ok(())
    }

    fn add_readings(&mut self, value: Value, budget: &mut Budget) -> Result<Lengths> {
        let Self { keys, characters, codes, .. } = self;
        codes.clear();
        if value.bytes.is_ascii() {
            add_runs(value.bytes.iter().map(|&byte| code(byte)), codes, keys)?;
            let sorted_words = text::sorted_words_len(value.bytes.iter().map(|&byte| byte.into())).unwrap_or(0);
            return Ok(Lengths { plain: value.bytes.len(), sorted_words });
        }
        memory::push(keys, NOT_ASCII)?;
        let mut least = Lengths { plain: usize::MAX, sorted_words: usize::MAX };
        for reading in READINGS {
            let options = Options::parse(reading.as_bytes(), Scope::SYMBOLS).expect("these are options");
            text::characters(value, options, characters, budget)?;
            add_runs(characters.iter().map(|&symbol| code(symbol)), codes, keys)?;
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

/// Adds each run of one, two and three of `new`, unless they are the same as `codes`, which they replace.
#[inline(always)]
fn add_runs(
    new: impl ExactSizeIterator<Item = Code> + Clone,
    codes: &mut Vec<Code>,
    keys: &mut Vec<Key>,
) -> Result<()> {
    if new.clone().eq(codes.iter().copied()) {
        return Ok(());
    }
    codes.clear();
    codes.try_reserve(new.len())?;
    codes.extend(new);
    keys.try_reserve(3 * codes.len())?;
    keys.extend(codes.iter().map(|&a| Kind::Symbol.key(&[a])));
    keys.extend(codes.windows(2).map(|run| Kind::Pair.key(&[run[0], run[1]])));
    keys.extend(codes.windows(3).map(|run| Kind::Triple.key(&[run[0], run[1], run[2]])));
    Ok(())
}

/// Adds the grams that tell where a search can begin a piece, and what a jump to it can cost.
fn add_words(letters: &[Letter], keys: &mut Vec<Key>) -> Result<()> {
    /// The most keys for one letter.
    const MOST: usize = 2 * u64::BITS as usize + 8;
    // Coarse codes, as bits: of this word before the last letter, of those of them with only vowels after them, and of
    // the last word that is no separator with the separators since.
    let (mut in_word, mut before_vowels, mut near) = (0u64, 0u64, 0u64);
    let mut last = None;
    for letter in letters {
        keys.try_reserve(MOST)?;
        let (this, is_name) = (code(letter.folded()), letter.in_name());
        let either = |in_name, in_folder| if is_name { in_name } else { in_folder };
        let mut add_after = |kind: Kind, earlier: u64| {
            keys.extend(ones(earlier).map(|earlier| kind.key(&[earlier as Code, coarse(this)])));
        };
        if letter.starts_word() {
            add_after(either(Kind::NameNext, Kind::FolderNext), near);
            (in_word, before_vowels) = (0, 0);
            near = if letter.is_separator() { near } else { 0 };
            keys.push(either(Kind::NameWordStart, Kind::FolderWordStart).key(&[this]));
            keys.extend(letter.is_head().then(|| either(Kind::NameHead, Kind::FolderHead).key(&[this])));
        } else if let Some(last) = last {
            add_after(either(Kind::NameGap, Kind::FolderGap), in_word);
            add_after(either(Kind::NameVowelGap, Kind::FolderVowelGap), before_vowels);
            in_word |= 1 << coarse(last);
            before_vowels = if letter.is_vowel() { before_vowels | 1 << coarse(last) } else { 0 };
        }
        if is_name {
            keys.push(Kind::NameSymbol.key(&[this]));
            keys.extend(last.map(|last| Kind::NamePair.key(&[last, this])));
            keys.extend(letter.ends_word().then(|| Kind::NameWordEnd.key(&[this])));
        }
        near |= 1 << coarse(this);
        last = Some(this);
    }
    Ok(())
}
