//! Normal form C, one *cluster* at a time, with the bytes that each letter came from. A cluster is a *starter*, which
//! is a character of combining class 0, together with the marks and other characters that may combine with it (UAX
//! #15).
//!
//! A ready-made normaliser would not tell where a character came from, and would abort on a run of marks too long
//! for memory. So this one takes only the tables from ICU, and is tested against ICU's own.

use super::buffers::sort;
use super::loose;
use super::mode::Mode;
use super::source::Source;
use super::unicode::{self, Decomposed};
use crate::algo::memory::push;
use crate::algo::{Budget, Error, MEMORY_LIMIT};

/// The steps to read a character that needs no table, and one that does.
pub(super) const PLAIN_STEPS: u64 = 5;
const TABLE_STEPS: u64 = 30;

/// The further steps for a character under `loose`, which looks it up in four more tables. It does that twice: to see
/// whether the character ends the cluster, and to spell it.
const LOOSE_STEPS: u64 = 100;

/// The longest run of marks that fits the memory limit, with room to grow and to sort.
const MAX_CLUSTER: usize = MEMORY_LIMIT / (2 * size_of::<Letter>());

/// A normalised character. From one letter to the next, neither `start` nor `end` ever falls.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Letter {
    pub ch: char,
    /// The canonical combining class: 0 for a starter.
    class: u8,
    /// Reading afresh from `start` would give this letter first.
    pub is_first: bool,
    pub start: u32,
    pub end: u32,
}

impl Letter {
    /// A character that is a cluster by itself.
    #[inline(always)]
    pub(super) fn alone(ch: char, start: usize, end: usize) -> Self {
        Self { ch, class: 0, is_first: true, start: start as u32, end: end as u32 }
    }
}

/// Whether `ch` is sure to leave the characters before it as they are.
#[inline(always)]
pub(super) fn begins_afresh(ch: char, mode: Mode) -> bool {
    // `loose` drops a soft hyphen, and a mark may come next.
    unicode::is_settled(ch) && !(mode.loose && ch == '\u{AD}')
}

#[derive(Default)]
pub(super) struct Cluster {
    pub letters: Vec<Letter>,
    spare: Vec<Letter>,
}

impl Cluster {
    /// Reads from byte `at` up to the next character that cannot change what came before it, and returns where that
    /// is. There are no letters only if `loose` drops all that is left of the source.
    #[inline(never)]
    pub fn read(&mut self, source: &Source, mut at: usize, mode: Mode, budget: &mut Budget) -> Result<usize, Error> {
        self.letters.clear();
        // Letters before this index are in their final form.
        let mut done = 0;
        while let Some((ch, end)) = source.char_at(at) {
            budget.spend(TABLE_STEPS + if mode.loose { LOOSE_STEPS } else { 0 })?;
            if !self.letters.is_empty() {
                if begins_afresh(ch, mode) {
                    break;
                }
                if let Some(lead) = if mode.loose { loose::first(ch) } else { Some(unicode::base(ch)) }
                    && unicode::combining_class(lead) == 0
                    && !(mode.noaccent && unicode::is_diacritic(lead))
                {
                    self.compose_from(done, budget)?;
                    done = self.letters.len() - 1;
                    if unicode::compose(self.letters[done].ch, lead).is_none() {
                        break;
                    }
                }
            }
            self.add(Letter::alone(ch, at, end), mode)?;
            at = end;
        }
        self.compose_from(done, budget)?;
        if mode.noaccent {
            self.remove_accents(budget)?;
        }
        if mode.nocase {
            self.fold_case(budget)?;
        }
        self.order_places(budget)?;
        Ok(at)
    }

    fn add(&mut self, letter: Letter, mode: Mode) -> Result<(), Error> {
        if !mode.loose {
            return self.decompose(letter);
        }
        let before = self.letters.len();
        loose::spell(letter.ch, |ch| self.decompose(Letter { ch, ..letter }))?;
        // A mark that is dropped still belongs to its letter's segment.
        if self.letters.len() == before
            && unicode::is_mark(letter.ch)
            && let Some(last) = self.letters.last_mut()
        {
            last.end = letter.end;
        }
        Ok(())
    }

    fn decompose(&mut self, letter: Letter) -> Result<(), Error> {
        match unicode::decompose(letter.ch) {
            Decomposed::Default if self.letters.len() == MAX_CLUSTER => Err(Error::MemoryLimit),
            Decomposed::Default => {
                push(&mut self.letters, Letter { class: unicode::combining_class(letter.ch), ..letter })
            }
            Decomposed::Singleton(ch) => self.decompose(Letter { ch, ..letter }),
            Decomposed::Expansion(first, second) => {
                self.decompose(Letter { ch: first, ..letter })?;
                self.decompose(Letter { ch: second, ..letter })
            }
        }
    }

    /// Canonical ordering, then canonical composition (UAX #15), of the letters from index `from` on.
    fn compose_from(&mut self, from: usize, budget: &mut Budget) -> Result<(), Error> {
        let letters = &mut self.letters[from..];
        if letters.len() < 2 {
            return Ok(());
        }
        for marks in letters.split_mut(|letter| letter.class == 0) {
            sort(marks, &mut self.spare, budget, &|a, b| a.class < b.class)?;
        }
        let mut starter: Option<usize> = None;
        let mut kept = 0;
        for i in 0..letters.len() {
            budget.spend(TABLE_STEPS)?;
            let letter = letters[i];
            if let Some(at) = starter
                && (at + 1 == kept || letters[kept - 1].class < letter.class)
                && let Some(composed) = unicode::compose(letters[at].ch, letter.ch)
            {
                letters[at].ch = composed;
                letters[at].end = letters[at].end.max(letter.end);
                continue;
            }
            if letter.class == 0 {
                starter = Some(kept);
            }
            letters[kept] = letter;
            kept += 1;
        }
        self.letters.truncate(from + kept);
        Ok(())
    }

    /// Leaves each Latin, Greek or Cyrillic letter bare, and gives it its marks' bytes.
    fn remove_accents(&mut self, budget: &mut Budget) -> Result<(), Error> {
        let mut bare_at: Option<usize> = None;
        let mut kept = 0;
        for i in 0..self.letters.len() {
            budget.spend(PLAIN_STEPS)?;
            let mut letter = self.letters[i];
            if let Some(at) = bare_at.filter(|_| unicode::is_diacritic(letter.ch)) {
                self.letters[at].end = self.letters[at].end.max(letter.end);
                continue;
            }
            if letter.class == 0 {
                let bare = unicode::without_accents(letter.ch);
                (letter.ch, bare_at) = (bare.unwrap_or(letter.ch), bare.map(|_| kept));
            }
            self.letters[kept] = letter;
            kept += 1;
        }
        self.letters.truncate(kept);
        Ok(())
    }

    /// Folds, and normalises again: `J` and a caron have no composed form, but `j` and a caron have.
    fn fold_case(&mut self, budget: &mut Budget) -> Result<(), Error> {
        let mut has_changed = false;
        for letter in &mut self.letters {
            budget.spend(PLAIN_STEPS)?;
            let folded = unicode::fold(letter.ch);
            has_changed |= std::mem::replace(&mut letter.ch, folded) != folded;
        }
        if !has_changed || self.letters.len() == 1 {
            return Ok(());
        }
        std::mem::swap(&mut self.letters, &mut self.spare);
        self.letters.clear();
        for i in 0..self.spare.len() {
            budget.spend(TABLE_STEPS)?;
            self.decompose(self.spare[i])?;
        }
        self.compose_from(0, budget)
    }

    /// Widens the letters' ranges of bytes so that neither their starts nor their ends fall. Normalising may reorder
    /// marks, and a run from its first letter's start to its last letter's end could then miss the bytes of one between
    /// them.
    fn order_places(&mut self, budget: &mut Budget) -> Result<(), Error> {
        let (len, letters) = (self.letters.len(), &mut self.letters);
        for i in 1..len {
            budget.spend(PLAIN_STEPS)?;
            letters[i].is_first = false;
            letters[i].end = letters[i].end.max(letters[i - 1].end);
            letters[len - i - 1].start = letters[len - i - 1].start.min(letters[len - i].start);
        }
        Ok(())
    }
}
