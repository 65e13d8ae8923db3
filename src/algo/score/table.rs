//! The cheapest placement in pieces of a term of any length, and the pieces that it has.
//!
//! This is dynamic programming over a table with a row for each letter of the term and a column for each letter of the
//! text. Only the latest column is kept, so a term of `m` letters on a text of `n` takes `O(m n)` time and `O(m)` memory,
//! and `f` times as much under a bound of `f` pieces. [`Cell`] defines the states.

use std::ops::Range;

use super::letter::Letter;
use super::moves::{Cheapest, Moves, Price, Tariff};
use super::prices::NEVER;
use super::term::Term;
use crate::algo::{Budget, Error, memory};

/// The steps for one letter of the term on one of the text, at one count of pieces.
const CELL_STEPS: u64 = 30;

/// Unused pieces are not dropped until there are this many. In tests it is so few that small cases drop some too.
const SPARE_PIECES: usize = if cfg!(test) { 8 } else { 1 << 12 };

/// A way to place the start of the term: its ticks in the high half, and in the low its last piece, counted from 1.
/// So the least of several is the cheapest, and then the one found first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way(u64);

impl Way {
    const NONE: Self = Self(u64::MAX);

    #[inline(always)]
    fn plus(self, Price([ticks, ..]): Price) -> Self {
        self.plus_ticks(ticks)
    }

    #[inline(always)]
    fn plus_ticks(self, ticks: u16) -> Self {
        if ticks == NEVER { Self::NONE } else { Self(self.0.saturating_add(u64::from(ticks) << 32)) }
    }

    fn ticks(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn piece(self) -> usize {
        self.0 as u32 as usize
    }

    fn with_piece(self, piece: usize) -> Self {
        Self(self.0 >> 32 << 32 | piece as u64)
    }
}

/// The cheapest ways to place the term up to one of its letters, by where that letter lies in the text read so far.
/// Of each pair, the second has used the term's one liberty: the middle of a word, or a typo.
#[derive(Clone, Copy)]
struct Cell {
    /// On the latest letter of the text.
    latest: [Way; 2],
    /// In the latest word, with only vowels after it.
    vowels: [Way; 2],
    /// In the latest word.
    word: [Way; 2],
    /// With only the rest of its word, separators and short words after it. The price of those words is included.
    next: [Way; 2],
    /// Anywhere.
    far: [Way; 2],
    /// On the latest letter, with the term's letter before it left out. If that one comes next, the two were swapped.
    early: Way,
}

impl Cell {
    const BLANK: Self = {
        let none = [Way::NONE; 2];
        Self { latest: none, vowels: none, word: none, next: none, far: none, early: Way::NONE }
    };

    /// The cheapest way to begin a new piece after this cell's letter, without taking a liberty for it.
    #[inline(always)]
    fn jump(&self, used: usize, moves: &Moves, tariff: &Tariff) -> Way {
        let over_vowels = self.vowels[used].plus_ticks(tariff.skipped_vowels);
        let in_word = over_vowels.min(self.word[used].plus_ticks(tariff.skipped_letters)).plus(moves.in_word);
        in_word.min(self.next[used].plus(moves.next_word)).min(self.far[used].plus(moves.far))
    }

    fn ways(&mut self) -> impl Iterator<Item = &mut Way> {
        [&mut self.latest, &mut self.vowels, &mut self.word, &mut self.next, &mut self.far]
            .into_iter()
            .flatten()
            .chain([&mut self.early])
    }
}

#[derive(Clone, Copy)]
struct Piece {
    start: u32,
    end: u32,
    /// The piece before it, counted from 1, with 0 for none. That one always comes earlier in the list of pieces.
    before: u32,
}

/// The buffers of the method, which are kept from row to row.
#[derive(Default)]
pub(super) struct Table {
    /// For each count of pieces, a cell for each letter of the term.
    cells: Vec<Cell>,
    pieces: Vec<Piece>,
    /// The last piece of the latest answer.
    last_piece: usize,
}

impl Table {
    pub fn steps(term: &Term, text_len: usize) -> u64 {
        (CELL_STEPS * term.f.unwrap_or(1) as u64 * term.letters.len() as u64).saturating_mul(text_len as u64)
    }

    /// `None` if the term has no placement in pieces. With `TRACE`, [`Self::pieces`] can follow.
    pub fn cheapest<const TRACE: bool>(
        &mut self,
        term: &Term,
        text: &[Letter],
        tariff: &Tariff,
        budget: &mut Budget,
    ) -> Result<Option<Cheapest>, Error> {
        let (len, counts) = (term.letters.len(), term.f.unwrap_or(1));
        budget.require(Self::steps(term, text.len()))?;
        memory::require(size_of::<Cell>().saturating_mul(len).saturating_mul(counts))?;
        self.cells.clear();
        self.cells.try_reserve(len * counts)?;
        for _ in 0..counts {
            budget.spend(CELL_STEPS * len as u64)?;
            self.cells.resize(self.cells.len() + len, Cell::BLANK);
        }
        self.pieces.clear();

        let (mut best, mut end, mut most_pieces) = (Way::NONE, 0, SPARE_PIECES + self.cells.len());
        for (at, &letter) in text.iter().enumerate() {
            // The counts go downwards, as the letters do within a count, so that each cell is read before it is overwritten.
            for count in (0..counts).rev() {
                budget.spend(CELL_STEPS * len as u64)?;
                self.advance::<TRACE>(term, count, at, letter, tariff)?;
            }
            let top = &self.cells[self.cells.len() - len..];
            let last_is_extra = top[len.saturating_sub(2)].latest[0].plus_ticks(tariff.typo);
            let [strict, free] = top[len - 1].latest;
            let ended = strict.min(free).min(last_is_extra).plus(tariff.onto(letter).last);
            if ended.ticks() < best.ticks() {
                (best, end) = (ended, at + 1);
            }
            if self.pieces.len() > most_pieces {
                self.drop_unused_pieces(&mut best, budget)?;
                most_pieces = SPARE_PIECES + self.cells.len() + 2 * self.pieces.len();
                memory::require(2 * most_pieces * size_of::<Piece>())?;
            }
        }
        self.last_piece = if best == Way::NONE { 0 } else { best.piece() };
        Ok((best != Way::NONE).then_some(Cheapest { ticks: best.ticks(), end }))
    }

    /// The pieces of the latest answer, from right to left.
    pub fn pieces(&self) -> impl Iterator<Item = Range<usize>> {
        let numbered = |number: usize| number.checked_sub(1).map(|index| self.pieces[index]);
        std::iter::successors(numbered(self.last_piece), move |piece| numbered(piece.before as usize))
            .map(|piece| piece.start as usize..piece.end as usize)
    }

    /// Moves the cells for one count of pieces on to `letter`, which stands at `at`.
    #[inline(always)]
    fn advance<const TRACE: bool>(
        &mut self,
        term: &Term,
        count: usize,
        at: usize,
        letter: Letter,
        tariff: &Tariff,
    ) -> Result<(), Error> {
        let (len, moves) = (term.letters.len(), tariff.onto(letter));
        let on = |index: usize| match term.letters[index].on(letter) {
            ticks if ticks == NEVER || !tariff.changes_only => ticks,
            _ => 0,
        };
        // A new piece follows a way of one piece fewer, or with no bound any way.
        let jumps_from = if term.f.is_some() { count.checked_sub(1) } else { Some(count) };
        // The ways to put the term's letter `index` here, before it pays for lying on this letter.
        let ready = |cells: &[Cell], index: usize| {
            let Some(before) = index.checked_sub(1) else {
                let begun = |ticks: u32| Way(u64::from(tariff.of_order(at) + ticks) << 32);
                return [begun(0).plus(moves.first), begun(tariff.middle).plus(moves.first_in_middle)];
            };
            let [strict, free] = cells[count * len + before].latest;
            let from = jumps_from.map_or(&Cell::BLANK, |count| &cells[count * len + before]);
            let into_middle = from.far[0].plus(moves.far_in_middle);
            [strict.min(from.jump(0, moves, tariff)), free.min(from.jump(1, moves, tariff)).min(into_middle)]
        };
        let mut next = ready(&self.cells, len - 1);
        for index in (0..len).rev() {
            let [strict, free] = next;
            let (mut early, mut swapped) = (Way::NONE, Way::NONE);
            if index > 0 {
                next = ready(&self.cells, index - 1);
                early = next[0].plus_ticks(tariff.typo).plus_ticks(on(index));
                swapped = self.cells[count * len + index].early.plus_ticks(on(index - 1));
            }
            let by_typo = strict.plus_ticks(tariff.typo).min(early).min(swapped);
            let mut placed = [strict.plus_ticks(on(index)), free.plus_ticks(on(index)).min(by_typo), early];
            if TRACE {
                for way in placed.iter_mut().filter(|way| **way != Way::NONE) {
                    *way = self.extended(*way, at as u32)?;
                }
            }
            let cell = &mut self.cells[count * len + index];
            for (used, &way) in placed[..2].iter().enumerate() {
                cell.latest[used] = way;
                cell.vowels[used] = cell.vowels[used].plus(moves.vowel_in_word).min(way);
                cell.word[used] = cell.word[used].plus(moves.in_word).min(way);
                cell.next[used] = cell.next[used].plus(moves.on_way_to_next).min(way);
                cell.far[used] = cell.far[used].min(way);
            }
            cell.early = placed[2];
        }
        Ok(())
    }

    /// `way`, with the letter at `at` added to its pieces.
    #[inline(always)]
    fn extended(&mut self, way: Way, at: u32) -> Result<Way, Error> {
        let piece = match way.piece().checked_sub(1).map(|index| self.pieces[index]) {
            Some(last) if last.end == at => Piece { end: at + 1, ..last },
            _ => Piece { start: at, end: at + 1, before: way.piece() as u32 },
        };
        memory::push(&mut self.pieces, piece)?;
        Ok(way.with_piece(self.pieces.len()))
    }

    /// Keeps only the pieces that some way leads to, in their order, so that memory does not grow with the text.
    fn drop_unused_pieces(&mut self, best: &mut Way, budget: &mut Budget) -> Result<(), Error> {
        /// The steps to visit one piece or one way.
        const PIECE_STEPS: u64 = 2;
        // For each piece, this first holds 1 if it is in use, and later its new number.
        let mut numbers = memory::filled(self.pieces.len() + 1, 0u32, budget)?;
        let mut for_each_way = |budget: &mut Budget, visit: &mut dyn FnMut(&mut Way)| {
            for way in self.cells.iter_mut().flat_map(Cell::ways).chain([&mut *best]) {
                budget.spend(PIECE_STEPS)?;
                if *way != Way::NONE {
                    visit(way);
                }
            }
            Ok::<_, Error>(())
        };
        for_each_way(budget, &mut |way| numbers[way.piece()] = 1)?;
        for (index, piece) in self.pieces.iter().enumerate().rev() {
            budget.spend(PIECE_STEPS)?;
            numbers[piece.before as usize] |= numbers[index + 1];
        }
        numbers[0] = 0;
        let mut kept = 0;
        for index in 0..self.pieces.len() {
            budget.spend(PIECE_STEPS)?;
            if numbers[index + 1] != 0 {
                let piece = self.pieces[index];
                self.pieces[kept] = Piece { before: numbers[piece.before as usize], ..piece };
                kept += 1;
                numbers[index + 1] = kept as u32;
            }
        }
        self.pieces.truncate(kept);
        for_each_way(budget, &mut |way| *way = way.with_piece(numbers[way.piece()] as usize))
    }
}
