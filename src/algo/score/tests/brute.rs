//! The rules of `docs/search.md` for ASCII, by trying every placement of every correction of a term.

use std::ops::Range;

use crate::algo::score::Rules;
use crate::algo::score::prices::*;

pub struct Text<'a> {
    bytes: &'a [u8],
    /// The number of each byte's word.
    words: Vec<usize>,
    pub name: usize,
}

fn is_slash(byte: &u8) -> bool {
    matches!(byte, b'/' | b'\\')
}

/// Where the extension starts, or the length if there is none.
fn stem_len(name: &[u8]) -> usize {
    let is_extension = |tail: &[u8]| (1..=10).contains(&tail.len()) && tail.iter().all(u8::is_ascii_alphanumeric);
    (0..name.len()).find(|&at| name[at] == b'.' && is_extension(&name[at + 1..])).unwrap_or(name.len())
}

impl<'a> Text<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut words = vec![0; bytes.len()];
        for at in 1..bytes.len() {
            let (before, own) = (bytes[at - 1], bytes[at]);
            let lower_follows = bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase);
            let goes_on = before.is_ascii_digit() && own.is_ascii_digit()
                || before.is_ascii_alphabetic() && own.is_ascii_lowercase()
                || before.is_ascii_uppercase() && own.is_ascii_uppercase() && !lower_follows;
            words[at] = words[at - 1] + usize::from(!goes_on);
        }
        let name = bytes[..bytes.len().saturating_sub(1)].iter().rposition(is_slash).map_or(0, |slash| slash + 1);
        let is_prose =
            bytes.split(is_slash).next().unwrap().contains(&b' ') && stem_len(&bytes[name..]) == bytes.len() - name;
        Self { bytes, words, name: if is_prose { 0 } else { name } }
    }

    pub fn price_of_lengths(&self) -> u64 {
        let name = &self.bytes[self.name..];
        of_lengths(if stem_len(name) == 0 { name.len() } else { stem_len(name) }, self.bytes.len())
    }

    pub fn starts_word(&self, at: usize) -> bool {
        at == 0 || at == self.bytes.len() || self.words[at - 1] != self.words[at]
    }

    pub fn is_head(&self, at: usize) -> bool {
        let part = self.bytes[..at.min(self.name)].iter().rposition(is_slash).map_or(0, |slash| slash + 1);
        !self.bytes[part..at].iter().any(u8::is_ascii_alphanumeric)
    }

    fn points_of_place(&self, at: usize) -> u32 {
        match (at >= self.name, self.is_head(at)) {
            (true, true) => 0,
            (true, false) => IN_NAME,
            (false, true) => FOLDER_HEAD,
            (false, false) => IN_FOLDER,
        }
    }

    /// The points for a letter at `at` after one at `before`, and whether it enters a word in its middle.
    fn points_of_move(&self, before: Option<usize>, at: usize) -> (u32, bool) {
        let (place, starts) = (self.points_of_place(at), self.starts_word(at));
        let Some(before) = before else { return (if starts { place } else { MIDDLE + place }, !starts) };
        let between = &self.bytes[before + 1..at];
        let is_same_word = self.words[before] == self.words[at];
        let passes_word = (before + 1..at).any(|at| self.starts_word(at) && self.bytes[at].is_ascii_alphanumeric());
        match () {
            _ if between.is_empty() => (0, false),
            _ if is_same_word && between.iter().all(|byte| b"aeiouAEIOU".contains(byte)) => (SKIPPED_VOWELS, false),
            _ if is_same_word => (SKIPPED_LETTERS, false),
            _ if !starts => (FAR + LATER_MIDDLE + place, true),
            _ if passes_word => (FAR + place, false),
            _ => (NEXT_WORD, false),
        }
    }

    /// Calls `found` with the points and the positions of each way to place the rest of `spelling`.
    fn place(
        &self,
        spelling: &Spelling,
        so_far: (u32, usize),
        at: &mut Vec<usize>,
        found: &mut dyn FnMut(u32, &[usize]),
    ) {
        let Some(&wanted) = spelling.letters.get(at.len()) else {
            let last = at[at.len() - 1];
            let unfinished = if self.starts_word(last + 1) { 0 } else { UNFINISHED };
            return found(so_far.0 + unfinished + if last < self.name { ENDS_IN_FOLDER } else { 0 }, at);
        };
        let before = at.last().copied();
        let first = before.map_or(0, |before| before + 1);
        let end = if spelling.adjacent == Some(at.len()) { first + 1 } else { usize::MAX };
        for next in first..end.min(self.bytes.len()) {
            if wanted.is_none_or(|wanted| spelling.equal(wanted, self.bytes[next])) {
                let (points, is_liberty) = self.points_of_move(before, next);
                let so_far = (so_far.0 + points, so_far.1 + usize::from(is_liberty));
                if so_far.1 <= 1 {
                    at.push(next);
                    self.place(spelling, so_far, at, found);
                    at.pop();
                }
            }
        }
    }

    /// The least points of a term, and the pieces of each placement that has them.
    pub fn cheapest(&self, term: &[u8], rules: Rules) -> Option<(u32, Vec<Vec<Range<usize>>>)> {
        let case_counts = !rules.nocase && term.iter().any(u8::is_ascii_uppercase);
        let typed = Spelling { letters: term.iter().copied().map(Some).collect(), adjacent: None, case_counts };
        let mut spellings = vec![(typed.clone(), (0, 0))];
        for at in (0..term.len()).filter(|_| term.len() >= 5 && !rules.notypos) {
            let [mut wrong, mut extra, mut swapped] = [0; 3].map(|_| typed.clone());
            wrong.letters[at] = None;
            extra.letters.remove(at);
            spellings.extend([wrong, extra].map(|spelling| (spelling, (TYPO, 1))));
            if at > 0 {
                swapped.letters.swap(at - 1, at);
                spellings.push((Spelling { adjacent: Some(at), ..swapped }, (TYPO, 1)));
            }
        }
        let mut best: Option<(u32, Vec<_>)> = None;
        for (spelling, start) in spellings {
            self.place(&spelling, start, &mut Vec::new(), &mut |points, positions| {
                let runs = positions.chunk_by(|a, b| a + 1 == *b);
                let pieces: Vec<_> = runs.map(|run| run[0]..run[0] + run.len()).collect();
                match &mut best {
                    _ if rules.f.is_some_and(|f| pieces.len() > f) => {}
                    Some((least, _)) if *least < points => {}
                    Some((least, ties)) if *least == points => ties.push(pieces),
                    _ => best = Some((points, vec![pieces])),
                }
            });
        }
        best
    }
}

/// A term as typed, or with a typo put right.
#[derive(Clone)]
struct Spelling {
    /// `None` stands for any letter.
    letters: Vec<Option<u8>>,
    /// A letter that must lie right after the one before it.
    adjacent: Option<usize>,
    case_counts: bool,
}

impl Spelling {
    fn equal(&self, a: u8, b: u8) -> bool {
        a == b || is_slash(&a) && is_slash(&b) || !self.case_counts && a.eq_ignore_ascii_case(&b)
    }
}
