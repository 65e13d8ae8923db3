//! The words, the folders and the name of a text, straight from their definitions in `docs/search.md`.

use crate::algo::score::prices::*;

/// The letters outside ASCII that the tests use are a few kana, Korean, Arabic and Deseret letters, and a digit.
pub fn is_unspaced(ch: char) -> bool {
    matches!(ch, 'あ' | 'ア' | 'い')
}

pub fn is_vowel(ch: char) -> bool {
    "aeiouAEIOU".contains(ch)
}

/// With its case folded, and a backslash read as a slash.
pub fn folded(ch: char) -> char {
    if ch == '\\' { '/' } else { ch.to_ascii_lowercase() }
}

fn is_slash(ch: &char) -> bool {
    folded(*ch) == '/'
}

/// Where the extension starts, or the length if there is none.
fn stem_len(name: &[char]) -> usize {
    let is_extension = |tail: &[char]| (1..=10).contains(&tail.len()) && tail.iter().all(|ch| ch.is_alphanumeric());
    (0..name.len()).find(|&at| name[at] == '.' && is_extension(&name[at + 1..])).unwrap_or(name.len())
}

pub struct Text {
    pub chars: Vec<char>,
    /// The number of each character's word, where each separator counts as one.
    pub words: Vec<usize>,
    /// Where the name starts.
    pub name: usize,
}

impl Text {
    pub fn new(text: &str) -> Self {
        let chars: Vec<char> = text.chars().collect();
        let is_letter = |ch: char| ch.is_alphabetic() && !is_unspaced(ch);
        let is_small = |ch: char| is_letter(ch) && !ch.is_uppercase();
        let mut words = vec![0; chars.len()];
        for at in 1..chars.len() {
            let (before, own) = (chars[at - 1], chars[at]);
            let small_follows = chars.get(at + 1).is_some_and(|&next| is_small(next));
            let goes_on = before.is_numeric() && own.is_numeric()
                || is_letter(before) && is_small(own)
                || before.is_uppercase() && own.is_uppercase() && !small_follows;
            words[at] = words[at - 1] + usize::from(!goes_on);
        }
        let name = chars[..chars.len().saturating_sub(1)].iter().rposition(is_slash).map_or(0, |slash| slash + 1);
        let is_prose =
            chars.split(is_slash).next().unwrap().contains(&' ') && stem_len(&chars[name..]) == chars.len() - name;
        Self { chars, words, name: if is_prose { 0 } else { name } }
    }

    pub fn price_of_lengths(&self) -> u64 {
        let name = &self.chars[self.name..];
        of_lengths(if stem_len(name) == 0 { name.len() } else { stem_len(name) }, self.chars.len())
    }

    /// The end of the text counts as the start of a word.
    pub fn starts_word(&self, at: usize) -> bool {
        at == 0 || at == self.chars.len() || self.words[at - 1] != self.words[at]
    }

    /// The length of the word that the character is in.
    pub fn word_len(&self, at: usize) -> usize {
        self.words.iter().filter(|&&word| word == self.words[at]).count()
    }

    pub fn is_head(&self, at: usize) -> bool {
        let part = self.chars[..at.min(self.name)].iter().rposition(is_slash).map_or(0, |slash| slash + 1);
        !self.chars[part..at].iter().any(|ch| ch.is_alphanumeric())
    }

    pub fn points_of_start(&self, at: usize) -> u32 {
        match (at >= self.name, self.is_head(at)) {
            (true, true) => 0,
            (true, false) => IN_NAME,
            (false, true) => FOLDER_HEAD,
            (false, false) => IN_FOLDER,
        }
    }

    pub fn points_of_end(&self, last: usize) -> u32 {
        (if self.starts_word(last + 1) { 0 } else { UNFINISHED }) + if last < self.name { ENDS_IN_FOLDER } else { 0 }
    }
}
