//! A value as a list of characters with their case folded. The index uses it, and needs neither positions nor codes.

use super::error::Error;
use super::letters::Letters;
use super::options::Options;
use super::pattern::PreparedPattern;
use super::reader::Reader;
use super::sortwords::SortedWords;
use super::source::{Source, Value};
use super::unicode::{self, WordClass};
use crate::algo::{Budget, memory};

/// The one mark that folds to a letter. It is left as it is, so that it can still be told for a mark.
const IOTA_SUBSCRIPT: char = '\u{345}';

/// Replaces `out` with the characters that `options` make of `value`, read as text, and each with its case folded.
/// Under `smartcase`, the value is the pattern.
///
/// The case is folded last, and that turns each character into exactly one. So two runs of characters that are equal
/// under the options are equal here too.
pub(crate) fn characters(
    value: Value,
    options: Options,
    out: &mut Vec<char>,
    budget: &mut Budget,
) -> Result<(), Error> {
    let mode = PreparedPattern::default().mode(value, options, false, budget)?;
    let mut sorted = SortedWords::default();
    if mode.sortwords {
        sorted.read(value, mode, &mut Reader::default(), budget)?;
    }
    let source = Source::new(if mode.sortwords { sorted.value() } else { value });
    let mut letters = Letters::default();
    letters.restart(source.start);
    out.clear();
    while let Some(letter) = letters.next(&source, mode, budget)? {
        memory::push(out, if letter.ch == IOTA_SUBSCRIPT { letter.ch } else { unicode::fold(letter.ch) })?;
    }
    Ok(())
}

/// The least length that `sortwords` can give these characters. `None` if there is a mark or an invisible character
/// among them, since a word may then be other than a run of them.
pub(crate) fn sorted_words_len(characters: impl Iterator<Item = char>) -> Option<usize> {
    let (mut len, mut in_word) = (0usize, false);
    for ch in characters {
        let is_letter = match unicode::word_class(ch) {
            WordClass::Mark | WordClass::Ignored => return None,
            class => class != WordClass::Separator,
        };
        // A word brings a space with it.
        len += usize::from(is_letter) + usize::from(is_letter && !in_word);
        in_word = is_letter;
    }
    Some(len.saturating_sub(1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Scope;

    /// `sortwords` reads its sorted words a second time, which must not change them.
    #[test]
    #[ignore = "heavy"]
    fn sorted_words_are_runs_of_the_characters_and_no_shorter_than_their_least_length() {
        let (mut plain, mut sorted, budget) = (Vec::new(), Vec::new(), &mut Budget::unlimited());
        for reading in ["nfc", "nocase", "noaccent", "nocase noaccent", "loose", "nocase loose"] {
            let [without, with] =
                ["", "sortwords"].map(|more| Options::parse(format!("{reading} {more}").as_bytes(), Scope::SIMILARITY));
            let (without, with) = (without.unwrap(), with.unwrap());
            for ch in ('\0'..'\u{3400}').chain('\u{A000}'..'\u{20000}').chain('\u{2F800}'..'\u{2FA20}') {
                let text = format!("a{ch}b {ch}");
                let value = Value { bytes: text.as_bytes(), blob: false };
                characters(value, without, &mut plain, budget).unwrap();
                let Some(least) = sorted_words_len(plain.iter().copied()) else { continue };
                characters(value, with, &mut sorted, budget).unwrap();
                let is_run = |word: &[char]| plain.windows(word.len()).any(|run| run == word);
                assert!(least <= sorted.len() && sorted.split(|&ch| ch == ' ').all(is_run), "{ch:?} under {reading}");
            }
        }
    }
}
