//! The cheapest placement of a term as one whole word of the text, misspelt.
//!
//! The term and a word are compared from the left, and at each difference one typo is put right: a wrong, extra or
//! missing letter, or two swapped. That is the optimal string alignment distance, with a price for each kind of typo.
//! With at most three typos there are fewer than 5³ ways to try, so the time is linear in the text.

use super::letter::{BATCH, Letter};
use super::moves::{Cheapest, Tariff, of_end, of_start};
use super::prices::*;
use super::term::{SHORTEST_WORDS, Term, TypedLetter};
use crate::algo::{Budget, Error};

/// The steps to look for the end of a word at one letter.
const LETTER_STEPS: u64 = 1;
/// The steps for each letter of a word that is about as long as the term. Few of the ways to try get far.
const COMPARED_STEPS: u64 = 20;

/// The ticks of a comparison that fails. Adding the ticks of any term to them cannot overflow.
const TOO_MANY: u32 = u32::MAX / 2;

/// The cheapest word of `text` that the term may be, and where that word starts.
pub(super) fn cheapest(
    term: &Term,
    text: &[Letter],
    tariff: &Tariff,
    budget: &mut Budget,
) -> Result<Option<(Cheapest, usize)>, Error> {
    let (mut best, mut start) = (None::<(Cheapest, usize)>, 0);
    for (batch, first) in text.chunks(BATCH).zip((0..).step_by(BATCH)) {
        budget.spend(LETTER_STEPS * batch.len() as u64)?;
        for (last, _) in (first..).zip(batch).filter(|(_, letter)| letter.ends_word()) {
            let (start, end) = (std::mem::replace(&mut start, last + 1), last + 1);
            let word = &text[start..end];
            // `text` may be a stretch that begins inside a word.
            if word.len().abs_diff(term.letters.len()) > term.most_typos || !word[0].starts_word() {
                continue;
            }
            budget.spend(COMPARED_STEPS * word.len() as u64)?;
            let Some(mut ticks) = of_word(term, word, tariff.changes_only) else { continue };
            if !tariff.changes_only {
                ticks += TICKS * (of_start(word[0]) + of_end(text[last])) + tariff.of_order(start);
            }
            if best.is_none_or(|(best, _)| ticks < best.ticks) {
                best = Some((Cheapest { ticks, end }, start));
            }
        }
    }
    Ok(best)
}

#[inline]
fn of_word(term: &Term, word: &[Letter], changes_only: bool) -> Option<u32> {
    let mut typos = term.most_typos.min(SHORTEST_WORDS.iter().filter(|&&shortest| word.len() >= shortest).count());
    if typos == SHORTEST_WORDS.len() && term.letters[0].on(word[0]) == NEVER {
        // The largest number of typos is allowed only if the first letter is right.
        typos -= 1;
    }
    // A word that is spelt right is the term in one piece.
    if typos == 0 || !word[0].is_alphabetic() || word.len() == term.letters.len() && term.ends(word) {
        return None;
    }
    Some(Comparison { typed: &term.letters, word, changes_only }.least(0, 0, typos)).filter(|&ticks| ticks < TOO_MANY)
}

struct Comparison<'a> {
    typed: &'a [TypedLetter],
    word: &'a [Letter],
    changes_only: bool,
}

impl Comparison<'_> {
    /// The ticks for the term's letter `i` on the word's letter `j`, if both exist and the one may lie on the other.
    #[inline(always)]
    fn agree(&self, i: usize, j: usize) -> Option<u32> {
        let ticks = self.typed.get(i)?.on(*self.word.get(j)?);
        (ticks != NEVER).then_some(if self.changes_only { 0 } else { ticks.into() })
    }

    /// The lowest ticks for the term from its letter `i` on the word from its letter `j`, with at most `typos` typos.
    #[inline(always)]
    fn least(&self, mut i: usize, mut j: usize, typos: usize) -> u32 {
        if (self.typed.len() - i).abs_diff(self.word.len() - j) > typos {
            return TOO_MANY;
        }
        let mut ticks = 0;
        while let Some(more) = self.agree(i, j) {
            (ticks, i, j) = (ticks + more, i + 1, j + 1);
        }
        match typos.checked_sub(1) {
            _ if (i, j) == (self.typed.len(), self.word.len()) => ticks,
            Some(further) => ticks + self.put_right(i, j, further),
            None => TOO_MANY,
        }
    }

    /// The same where the two letters differ, so that one typo lies here and at most `further` others after it.
    fn put_right(&self, i: usize, j: usize, further: usize) -> u32 {
        let (typed, wanted) = (self.typed.get(i).map(|typed| typed.letter), self.word.get(j));
        let at_first = if (i, j) == (0, 0) { AT_FIRST_LETTER } else { 0 };
        let mut least = TOO_MANY;
        let mut consider = |ticks: u32, i, j| least = least.min(ticks + self.least(i, j, further));
        if let Some(typed) = typed {
            let points = match typed.is_vowel() {
                _ if i > 0 && self.typed[i - 1].letter.folded() == typed.folded() => DOUBLING,
                true => EXTRA_VOWEL,
                false => EXTRA_LETTER,
            };
            consider(TICKS * (points + at_first), i + 1, j);
        }
        if let Some(wanted) = wanted {
            let points = match wanted.is_vowel() {
                _ if j > 0 && self.word[j - 1].folded() == wanted.folded() => DOUBLING,
                true => MISSING_VOWEL,
                false => MISSING_LETTER,
            };
            consider(TICKS * (points + at_first), i, j + 1);
        }
        if let Some((typed, wanted)) = typed.zip(wanted) {
            let points = if typed.is_vowel() && wanted.is_vowel() { WRONG_VOWEL } else { WRONG_LETTER };
            consider(TICKS * (points + at_first), i + 1, j + 1);
        }
        if let Some((one, other)) = self.agree(i, j + 1).zip(self.agree(i + 1, j)) {
            consider(TICKS * SWAP + one + other, i + 2, j + 2);
        }
        if further > 0
            && let Some(one) = self.agree(i, j + 2)
            && let Some((middle, other)) = self.agree(i + 1, j + 1).zip(self.agree(i + 2, j))
        {
            let ticks = TICKS * (EXCHANGE + at_first) + one + middle + other;
            least = least.min(ticks + self.least(i + 3, j + 3, further - 1));
        }
        least
    }
}
