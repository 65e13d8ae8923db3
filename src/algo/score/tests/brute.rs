//! The rules of `docs/search.md`, by listing every placement of every correction of every reading of each term.

use std::ops::Range;

use super::text::{Text, folded, is_unspaced, is_vowel};
use crate::algo::score::Rules;
use crate::algo::score::prices::*;

/// What each letter that the tests type stands for on its keyboard: anywhere, and also at the end of a term.
const KEYBOARDS: [(char, &str, &str); 10] = [
    ('あ', "ア", ""),
    ('ア', "あ", ""),
    ('ا', "أ", ""),
    ('أ', "ا", ""),
    ('1', "١", ""),
    ('١', "1", ""),
    ('ᄃ', "도돗돠", ""),
    ('ᄉ', "서", ""),
    ('도', "", "돗돠"),
    ('돗', "", ""),
];

/// One way to lay a term on a text.
#[derive(Clone, Debug)]
struct Placement {
    pieces: Vec<Range<usize>>,
    ticks: u32,
    is_close: bool,
}

/// The price of a row, and for each term that was placed: its field, and the pieces of each placement that ties.
#[derive(Debug)]
pub struct Priced {
    pub price: u64,
    pub terms: Vec<(usize, Vec<Vec<Range<usize>>>)>,
}

/// A term that has been placed.
#[derive(Clone)]
struct Chosen {
    spelling: Vec<char>,
    ticks: u64,
    field: usize,
    end: usize,
    ties: Vec<Vec<Range<usize>>>,
}

/// `None` if the row does not match. The query is not blank.
pub fn price(fields: &[Option<Text>], query: &str, rules: Rules) -> Option<Priced> {
    let may_drop = !rules.notypos && query.contains(char::is_alphanumeric);
    let (mut chosen, mut ticks, mut is_close) = (Vec::new(), 0, true);
    for typed in query.split_whitespace() {
        let taken_apart = typed.strip_suffix('돗').filter(|_| !rules.notypos).map(|start| format!("{start}도ᄉ"));
        let mut readings = Vec::new();
        for spelling in [typed].into_iter().chain(taken_apart.as_deref()) {
            readings.push((vec![spelling], 0, true));
            let parts: Vec<_> = spelling.split(|ch: char| ch.is_ascii_punctuation()).collect();
            if may_drop && parts.len() > 1 {
                let is_name = spelling.ends_with(['+', '#']) && spelling.contains(char::is_alphanumeric);
                readings.push((parts, DROPPED_PUNCTUATION, !is_name));
            }
        }
        let priced = readings.into_iter().filter_map(|(parts, points, mut is_close)| {
            let mut further = chosen.clone();
            for (at, part) in parts.iter().enumerate().filter(|(_, part)| !part.is_empty()) {
                let term = Term { letters: part.chars().collect(), may_grow: at + 1 == parts.len(), rules };
                let (placed, close) = term.choose(fields, &further)?;
                further.push(placed);
                is_close &= close;
            }
            let ticks = further[chosen.len()..].iter().map(|term| term.ticks).sum::<u64>() + u64::from(TICKS * points);
            Some((ticks, further, is_close))
        });
        let priced: Vec<_> = priced.collect();
        is_close &= priced.iter().any(|reading| reading.2);
        let cheapest = priced.into_iter().min_by_key(|reading| reading.0)?;
        (ticks, chosen) = (ticks + cheapest.0, cheapest.1);
    }

    let typed: Vec<char> = query.trim().chars().collect();
    if let Some(Text { chars, .. }) = &fields[0]
        && chars.iter().map(|&ch| folded(ch)).eq(typed.iter().map(|&ch| folded(ch)))
    {
        let differs = chars.iter().zip(&typed).any(|(a, b)| a.is_uppercase() != b.is_uppercase());
        let letters = (0..typed.len()).filter(|&at| !typed[at].is_whitespace()).collect::<Vec<_>>();
        let terms = runs(&letters).into_iter().map(|piece| (0, vec![vec![piece]])).collect();
        return Some(Priced { price: u64::from(differs && !rules.nocase), terms });
    }
    let first = fields[chosen.iter().map(|term| term.field).min().unwrap()].as_ref().unwrap();
    let price = ticks * POINT / u64::from(TICKS) + first.price_of_lengths() + if is_close { 0 } else { NOT_CLOSE };
    Some(Priced { price, terms: chosen.into_iter().map(|term| (term.field, term.ties)).collect() })
}

fn runs(positions: &[usize]) -> Vec<Range<usize>> {
    positions.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect()
}

struct Term {
    letters: Vec<char>,
    may_grow: bool,
    rules: Rules,
}

/// A term as typed, or with the one typo of a term in pieces put right.
#[derive(Clone)]
struct Spelling {
    /// Places in the term, where `None` stands for any letter.
    letters: Vec<Option<usize>>,
    has_typo: bool,
    /// A letter that must lie right after the one before it.
    adjacent: Option<usize>,
}

impl Term {
    /// Its cheapest placement after the terms `before`, and whether it has any that is close.
    fn choose(&self, fields: &[Option<Text>], before: &[Chosen]) -> Option<(Chosen, bool)> {
        let spelling: Vec<char> = self.letters.iter().map(|&ch| folded(ch)).collect();
        let twin = before.iter().rfind(|earlier| earlier.spelling == spelling);
        let mut all = Vec::new();
        for (field, text) in fields.iter().enumerate().filter_map(|(field, text)| Some((field, text.as_ref()?))) {
            for placement in self.in_pieces(text).into_iter().chain(self.misspelt(text)) {
                let (start, end) = (placement.pieces[0].start, placement.pieces.last().unwrap().end);
                let is_early = before.last().is_some_and(|last| last.field == field && start < last.end);
                let overlaps = |twin: &Chosen| start < twin.end && end > twin.end.saturating_sub(spelling.len());
                let is_repeated = twin.is_some_and(|twin| twin.field == field && overlaps(twin));
                let points = u32::from(is_early) * OUT_OF_ORDER + u32::from(is_repeated) * SAME_LETTERS;
                let ticks = u64::from(placement.ticks + TICKS * points) + u64::from(TICKS) * of_field(field);
                all.push(((ticks, field, end), placement));
            }
        }
        let best @ (ticks, field, end) = all.iter().map(|(rank, _)| *rank).min()?;
        let ties =
            all.iter().filter(|(rank, _)| *rank == best).map(|(_, placement)| placement.pieces.clone()).collect();
        Some((Chosen { spelling, ticks, field, end, ties }, all.iter().any(|(_, placement)| placement.is_close)))
    }

    /// The ticks for the letter at this place in the term to lie on `own`, if it can.
    fn on(&self, at: usize, own: char) -> Option<u32> {
        let typed = self.letters[at];
        if folded(typed) != folded(own) {
            let (_, anywhere, at_end) = KEYBOARDS.iter().find(|keys| keys.0 == typed && !self.rules.notypos)?;
            let is_last = self.may_grow && at + 1 == self.letters.len();
            return (anywhere.contains(own) || is_last && at_end.contains(own)).then_some(OTHER_FORM);
        }
        match typed.is_uppercase() {
            _ if self.rules.nocase || typed.is_uppercase() == own.is_uppercase() => Some(0),
            _ if self.rules.notypos && self.letters.iter().any(|ch| ch.is_uppercase()) => None,
            true => Some(CAPITAL_ON_SMALL),
            false => Some(SMALL_ON_CAPITAL),
        }
    }

    fn is_allowed(&self, changes: u32, has_typo: bool) -> bool {
        changes <= allowance(self.letters.len()) && !(has_typo && self.letters.iter().any(|ch| ch.is_numeric()))
    }

    fn in_pieces(&self, text: &Text) -> Vec<Placement> {
        let len = self.letters.len();
        let typed = Spelling { letters: (0..len).map(Some).collect(), has_typo: false, adjacent: None };
        let mut spellings = vec![typed.clone()];
        for at in (0..len).filter(|_| len >= 5 && !self.rules.notypos) {
            let [mut wrong, mut extra, mut swapped] = [0; 3].map(|_| Spelling { has_typo: true, ..typed.clone() });
            wrong.letters[at] = None;
            extra.letters.remove(at);
            spellings.extend([wrong, extra]);
            if at > 0 {
                swapped.letters.swap(at - 1, at);
                spellings.push(Spelling { adjacent: Some(at), ..swapped });
            }
        }
        let mut found = Vec::new();
        spellings.iter().for_each(|spelling| self.extend(text, spelling, &mut Vec::new(), &mut found));
        found
    }

    /// Adds to `found` each placement of `spelling` whose first letters lie at `positions`.
    fn extend(&self, text: &Text, spelling: &Spelling, positions: &mut Vec<usize>, found: &mut Vec<Placement>) {
        let enters = |index: usize| {
            let is_new_word = index == 0 || text.words[positions[index - 1]] != text.words[positions[index]];
            is_new_word && !text.starts_word(positions[index])
        };
        if (0..positions.len()).filter(|&index| enters(index)).count() + usize::from(spelling.has_typo) > 1 {
            return;
        }
        let Some(&wanted) = spelling.letters.get(positions.len()) else {
            return found.extend(self.priced(text, spelling, positions));
        };
        let first = positions.last().map_or(0, |before| before + 1);
        let end = if spelling.adjacent == Some(positions.len()) { first + 1 } else { usize::MAX };
        for next in first..end.min(text.chars.len()) {
            if wanted.is_none_or(|wanted| self.on(wanted, text.chars[next]).is_some()) {
                positions.push(next);
                self.extend(text, spelling, positions, found);
                positions.pop();
            }
        }
    }

    /// `None` if there are more pieces than `f` allows.
    fn priced(&self, text: &Text, spelling: &Spelling, positions: &[usize]) -> Option<Placement> {
        let pieces = Some(runs(positions)).filter(|pieces| self.rules.f.is_none_or(|f| pieces.len() <= f))?;
        let alphabetic = self.letters[1..].iter().filter(|&&ch| ch.is_alphabetic() && !is_unspaced(ch));
        let is_abbreviation = 5 * alphabetic.clone().filter(|&&ch| is_vowel(ch)).count() < alphabetic.count();
        let skips =
            if is_abbreviation { [ABBREVIATED_VOWELS, ABBREVIATED_LETTERS] } else { [SKIPPED_VOWELS, SKIPPED_LETTERS] };
        let (mut points, mut may_be_close) = (u32::from(spelling.has_typo) * TYPO, true);
        let mut changes = points;
        if !text.starts_word(positions[0]) {
            (points, changes) = (points + MIDDLE, changes + allowance(self.letters.len()).min(TYPO));
        }
        for pair in pieces.windows(2) {
            let (between, at) = (pair[0].end..pair[1].start, pair[1].start);
            let passed: Vec<_> =
                between.clone().filter(|&at| text.starts_word(at) && text.chars[at].is_alphanumeric()).collect();
            let nearby = match () {
                _ if text.words[between.start - 1] == text.words[at] => {
                    Some(skips[usize::from(!text.chars[between].iter().all(|&ch| is_vowel(ch)))])
                }
                _ if !text.starts_word(at) || passed.iter().any(|&at| text.word_len(at) > 3 || text.is_head(at)) => {
                    None
                }
                _ => Some(NEXT_WORD + SHORT_WORD * passed.len() as u32),
            };
            let far = FAR + text.points_of_start(at);
            points += if text.starts_word(at) {
                nearby.unwrap_or(far).min(far)
            } else {
                nearby.unwrap_or(far + LATER_MIDDLE)
            };
            let nearby = nearby.into_iter().chain((at >= text.name && text.is_head(at)).then_some(far)).min();
            (changes, may_be_close) = (changes + nearby.unwrap_or(0), may_be_close && nearby.is_some());
        }
        points += text.points_of_start(positions[0]) + text.points_of_end(positions[positions.len() - 1]);
        let letters =
            spelling.letters.iter().zip(positions).filter_map(|(typed, &at)| self.on((*typed)?, text.chars[at]));
        let is_close = may_be_close && self.is_allowed(changes, spelling.has_typo);
        Some(Placement { pieces, ticks: TICKS * points + letters.sum::<u32>(), is_close })
    }

    fn misspelt(&self, text: &Text) -> Vec<Placement> {
        let (len, mut found) = (self.letters.len(), Vec::new());
        let may_be_misspelt = len >= 3 && !self.rules.notypos && self.letters.iter().all(|ch| ch.is_alphanumeric());
        for start in (0..text.chars.len()).filter(|&at| text.starts_word(at) && may_be_misspelt) {
            let (word, piece) = (&text.chars[start..][..text.word_len(start)], start..start + text.word_len(start));
            let most_typos = match word.len() {
                _ if !word[0].is_alphabetic() || is_unspaced(word[0]) => continue,
                8.. if len >= 7 && self.on(0, word[0]).is_some() => 3,
                5.. if len >= 4 => 2,
                3.. => 1,
                _ => continue,
            };
            let corrections = self.corrections(word, 0, 0, most_typos);
            assert_eq!(corrections.is_empty(), self.edit_distance(word) > most_typos, "{:?} as {word:?}", self.letters);
            for (typos, letters) in corrections {
                let points = typos + text.points_of_start(start) + text.points_of_end(piece.end - 1);
                let is_close = self.is_allowed(typos, true);
                found.push(Placement { pieces: vec![piece.clone()], ticks: TICKS * points + letters, is_close });
            }
        }
        found
    }

    /// The points of the typos and the ticks of the letters, for each way to make the rest of the term the word's.
    fn corrections(&self, word: &[char], i: usize, j: usize, typos: usize) -> Vec<(u32, u32)> {
        let on = |i: usize, j: usize| self.on(Some(i).filter(|&i| i < self.letters.len())?, *word.get(j)?);
        let (typed, own) = (self.letters.get(i).copied(), word.get(j).copied());
        let at_first = u32::from((i, j) == (0, 0)) * AT_FIRST_LETTER;
        let kind = |letters: &[char], at: usize, [vowel, other]: [u32; 2]| match () {
            _ if at > 0 && folded(letters[at - 1]) == folded(letters[at]) => DOUBLING,
            _ => at_first + if is_vowel(letters[at]) { vowel } else { other },
        };
        // Each step: its points, its ticks, and how far it goes in the term and in the word.
        let mut steps = Vec::new();
        match on(i, j) {
            Some(ticks) => steps.push((0, ticks, 1, 1)),
            None if typed.or(own).is_none() => return vec![(0, 0)],
            None if typos == 0 => {}
            None => {
                steps.extend(typed.map(|_| (kind(&self.letters, i, [EXTRA_VOWEL, EXTRA_LETTER]), 0, 1, 0)));
                steps.extend(own.map(|_| (kind(word, j, [MISSING_VOWEL, MISSING_LETTER]), 0, 0, 1)));
                let wrong = |(a, b)| at_first + if is_vowel(a) && is_vowel(b) { WRONG_VOWEL } else { WRONG_LETTER };
                steps.extend(typed.zip(own).map(|both| (wrong(both), 0, 1, 1)));
                steps.extend(on(i, j + 1).zip(on(i + 1, j)).map(|(a, b)| (SWAP, a + b, 2, 2)));
                let exchanged: Option<u32> = [on(i, j + 2), on(i + 1, j + 1), on(i + 2, j)].into_iter().sum();
                steps.extend(exchanged.filter(|_| typos >= 2).map(|ticks| (EXCHANGE + at_first, ticks, 3, 3)));
            }
        }
        let rest = |(points, ticks, in_term, in_word): (u32, u32, usize, usize)| {
            let used = if in_term == 3 { 2 } else { usize::from(points > 0) };
            let rest = self.corrections(word, i + in_term, j + in_word, typos - used);
            rest.into_iter().map(move |rest| (points + rest.0, ticks + rest.1))
        };
        steps.into_iter().flat_map(rest).collect()
    }

    /// The textbook's optimal string alignment distance.
    fn edit_distance(&self, word: &[char]) -> usize {
        let agree = |i: usize, j: usize| self.on(i - 1, word[j - 1]).is_some();
        let mut table: Vec<Vec<_>> = (0..=self.letters.len()).map(|i| (i..=i + word.len()).collect()).collect();
        for i in 1..=self.letters.len() {
            for j in 1..=word.len() {
                table[i][j] =
                    (table[i - 1][j].min(table[i][j - 1]) + 1).min(table[i - 1][j - 1] + usize::from(!agree(i, j)));
                if i > 1 && j > 1 && agree(i - 1, j) && agree(i, j - 1) {
                    table[i][j] = table[i][j].min(table[i - 2][j - 2] + 1);
                }
            }
        }
        table[self.letters.len()][word.len()]
    }
}
