//! Characters in normal form C, with case and accents removed on request, each with the bytes it came from.
//!
//! A ready-made normaliser would not tell where a character came from, and would abort on a run of marks too long
//! for memory. So this one takes only the tables from ICU, and is tested against ICU's own.

use super::buffers::{CHUNK, bulk_steps, push, sort};
use super::options::Mode;
use super::source::{Encoding, Source};
use super::unicode::{self, Decomposed};
use crate::algo::{Budget, Error, MEMORY_LIMIT};

/// The steps to read a character that needs no table, and one that does.
const PLAIN_STEPS: u64 = 5;
const TABLE_STEPS: u64 = 30;

/// The longest run of marks that fits the memory limit, with room to grow and to sort.
const MAX_CLUSTER: usize = MEMORY_LIMIT / (2 * size_of::<Letter>());

/// A normalised character. From one letter to the next, neither `start` nor `end` ever falls.
#[derive(Clone, Copy, Debug)]
pub(super) struct Letter {
    pub ch: char,
    /// The canonical combining class: 0 for a starter.
    class: u8,
    pub start: u32,
    pub end: u32,
}

/// A place in a source. It borrows nothing, so it can be kept between calls, along with its buffers.
#[derive(Default)]
pub(super) struct Letters {
    at: usize,
    /// A starter and all that attaches to it, of which the first `taken` have been handed out.
    cluster: Vec<Letter>,
    taken: usize,
    spare: Vec<Letter>,
}

impl Letters {
    #[inline]
    pub fn restart(&mut self, at: usize) {
        self.at = at;
        self.cluster.clear();
        self.taken = 0;
    }

    /// How far the source has been read, in bytes.
    #[inline]
    pub fn offset(&self) -> usize {
        self.at
    }

    /// Takes ASCII letters in bulk, unfolded: as many as `measure` accepts of the bytes ahead. It may take fewer.
    #[inline]
    pub fn ascii_run<'a>(
        &mut self,
        source: &Source<'a>,
        mode: Mode,
        budget: &mut Budget,
        measure: impl FnOnce(&[u8]) -> usize,
    ) -> Result<&'a [u8], Error> {
        let rest = &source.bytes[self.at..];
        if !rest.first().is_some_and(u8::is_ascii)
            || self.taken < self.cluster.len()
            || source.encoding != Encoding::Utf8
        {
            return Ok(&[]);
        }
        let mut len = measure(&rest[..rest.len().min(CHUNK)]);
        if mode.nfc && rest.get(len).is_some_and(|next| !next.is_ascii()) {
            // A mark may follow the last letter.
            len = len.saturating_sub(1);
        }
        budget.spend(bulk_steps(len))?;
        self.at += len;
        Ok(&rest[..len])
    }

    #[inline(always)]
    pub fn next(&mut self, source: &Source, mode: Mode, budget: &mut Budget) -> Result<Option<Letter>, Error> {
        budget.spend(PLAIN_STEPS)?;
        let mut letter = if let Some(&letter) = self.cluster.get(self.taken) {
            self.taken += 1;
            letter
        } else {
            let Some((ch, end)) = source.char_at(self.at) else { return Ok(None) };
            let is_final = || if mode.noaccent { unicode::is_bare(ch) } else { unicode::is_settled(ch) };
            if !mode.nfc || (is_final() && source.char_at(end).is_none_or(|(next, _)| unicode::is_settled(next))) {
                let start = std::mem::replace(&mut self.at, end);
                Letter { ch, class: 0, start: start as u32, end: end as u32 }
            } else {
                self.read_cluster(source, mode, budget)?
            }
        };
        if mode.nocase {
            letter.ch = unicode::fold(letter.ch);
        }
        Ok(Some(letter))
    }

    /// Reads up to the next character that cannot change what came before it, and returns the first letter.
    #[inline(never)]
    fn read_cluster(&mut self, source: &Source, mode: Mode, budget: &mut Budget) -> Result<Letter, Error> {
        self.cluster.clear();
        // Letters before this index are in their final form.
        let mut done = 0;
        while let Some((ch, end)) = source.char_at(self.at) {
            budget.spend(TABLE_STEPS)?;
            if !self.cluster.is_empty() {
                if unicode::is_settled(ch) {
                    break;
                }
                let lead = unicode::base(ch);
                if unicode::combining_class(lead) == 0 && !(mode.noaccent && unicode::is_diacritic(lead)) {
                    self.compose_from(done, budget)?;
                    done = self.cluster.len() - 1;
                    if unicode::compose(self.cluster[done].ch, lead).is_none() {
                        break;
                    }
                }
            }
            self.decompose(ch, self.at as u32, end as u32)?;
            self.at = end;
        }
        self.compose_from(done, budget)?;
        if mode.noaccent {
            self.remove_accents(budget)?;
        }
        // Reordered marks would otherwise let a run of letters miss the bytes of one in its middle.
        let last = self.cluster.len() - 1;
        for i in 0..last {
            budget.spend(PLAIN_STEPS)?;
            self.cluster[i + 1].end = self.cluster[i + 1].end.max(self.cluster[i].end);
            self.cluster[last - i - 1].start = self.cluster[last - i - 1].start.min(self.cluster[last - i].start);
        }
        self.taken = 1;
        Ok(self.cluster[0])
    }

    fn decompose(&mut self, ch: char, start: u32, end: u32) -> Result<(), Error> {
        match unicode::decompose(ch) {
            Decomposed::Default if self.cluster.len() == MAX_CLUSTER => Err(Error::MemoryLimit),
            Decomposed::Default => {
                push(&mut self.cluster, Letter { ch, class: unicode::combining_class(ch), start, end })
            }
            Decomposed::Singleton(only) => self.decompose(only, start, end),
            Decomposed::Expansion(first, second) => {
                self.decompose(first, start, end)?;
                self.decompose(second, start, end)
            }
        }
    }

    /// Canonical ordering, then canonical composition (UAX #15), of the letters from index `from` on.
    fn compose_from(&mut self, from: usize, budget: &mut Budget) -> Result<(), Error> {
        let letters = &mut self.cluster[from..];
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
        self.cluster.truncate(from + kept);
        Ok(())
    }

    /// If the cluster starts with a Latin, Greek or Cyrillic letter, leaves it bare and gives it its marks' bytes.
    fn remove_accents(&mut self, budget: &mut Budget) -> Result<(), Error> {
        let Some(bare) = unicode::without_accents(self.cluster[0].ch) else { return Ok(()) };
        self.cluster[0].ch = bare;
        let mut kept = 1;
        for i in 1..self.cluster.len() {
            budget.spend(PLAIN_STEPS)?;
            let letter = self.cluster[i];
            if unicode::is_diacritic(letter.ch) {
                self.cluster[0].end = self.cluster[0].end.max(letter.end);
            } else {
                self.cluster[kept] = letter;
                kept += 1;
            }
        }
        self.cluster.truncate(kept);
        Ok(())
    }
}
