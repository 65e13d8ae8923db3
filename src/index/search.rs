//! The rows that may match a typed query, and a lower bound on what each costs.
//!
//! `terms` bounds one term in one column. This file puts those bounds together as `seg_score` does its prices: each
//! term takes its cheapest column, each typed term its cheapest reading, and the row adds its lengths. What a term pays
//! for its order, and for the case and form of its letters, is left out. That can only lower a bound.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u8x64};

use super::bitmap::{self, Tile};
use super::error::Result;
use super::keys::{Key, LENGTH_HIGH, LENGTH_LOW, MOST_COLUMNS, NAME_LENGTH, ROWIDS, in_column};
use super::reader::{Filter, Ranker, Reader};
use super::row_prices::{Points, Possible, Prices};
use super::shortlist::{Bound, Shortlist};
use super::terms::{LetterSets, Matches, Placed, SETS_PER_LETTER, TermGrams, letters_of_set};
use crate::algo::score::prices::{self, NOT_CLOSE, POINT};
use crate::algo::score::{Reading, Terms};
use crate::algo::{Budget, memory};

/// Only this many terms are looked up. Further ones only add to the price, and are left to the rows themselves.
const MOST_TERMS: usize = 16;

/// The steps for one letter of a term in one column, on a tile of bits or on 64 bytes.
const LETTER_STEPS: u64 = 30;

/// The steps to add up the bound of one row in one column.
const ROW_STEPS: u64 = 4;

/// A placement of at most so many points does not begin in the middle of a word, so its changes cost no more than it.
const BELOW_MIDDLE: u32 = prices::MIDDLE + prices::IN_NAME - 1;

pub(crate) struct Search {
    /// Each term, and where its letters lie among those of all the terms.
    terms: Vec<(TermGrams, Range<usize>)>,
    /// The readings of each typed term, with only those of their terms that are looked up.
    typed: Vec<Vec<Reading>>,
    has_every_term: bool,
    /// What the length of the name, and that of the text, add to the price at least, for lengths up to 255.
    of_lengths: [[u32; 256]; 2],
    /// As `Terms::equal_row` gives it.
    equal_row: (usize, usize, u32),
    /// The highest price that the cutoff allows, if it rules out any.
    highest_price: Option<u64>,
}

impl Search {
    /// `None` for a query without terms, which every row matches alike. Rows that cannot score `cutoff` are ruled out.
    pub fn new(query: &Terms, cutoff: f64) -> Result<Option<Self>> {
        if query.all.is_empty() {
            return Ok(None);
        }
        let (mut terms, mut typed, mut letters) = (Vec::new(), Vec::new(), 0);
        for term in query.all.iter().take(MOST_TERMS) {
            let grams = TermGrams::new(term)?;
            let place = letters..letters + grams.letters.len();
            letters = place.end;
            memory::push(&mut terms, (grams, place))?;
        }
        for readings in query.typed().take_while(|readings| readings[0].terms.start < MOST_TERMS) {
            let mut kept = memory::with_capacity(readings.len())?;
            kept.extend(readings.iter().map(|reading| Reading {
                terms: reading.terms.start.min(MOST_TERMS)..reading.terms.end.min(MOST_TERMS),
                ..*reading
            }));
            memory::push(&mut typed, kept)?;
        }
        let of_lengths = [
            std::array::from_fn(|name_len| prices::of_lengths(name_len, 0) as u32),
            std::array::from_fn(|len| (prices::of_lengths(0, len) - prices::of_lengths(0, 0)) as u32),
        ];
        let (has_every_term, equal_row) = (query.all.len() <= MOST_TERMS, query.equal_row());
        let mut search = Self { terms, typed, has_every_term, of_lengths, equal_row, highest_price: None };
        search.highest_price = (cutoff > 0.0).then(|| Ranker::highest_price(&search, cutoff));
        Ok(Some(search))
    }

    /// Loads the sets of every letter in every column that the query reads, and lends them to `then`.
    fn with_sets(
        &self,
        reader: &mut Reader,
        scratch: &mut Vec<Tile>,
        budget: &mut Budget,
        then: impl FnOnce(&Reader, Pass, &mut Budget) -> Result<()>,
    ) -> Result<()> {
        let (columns, tiles) = (reader.columns.len(), reader.batch.tiles());
        let letters = || self.terms.iter().flat_map(|(term, _)| &term.letters);
        let letters = || (0..columns).flat_map(|column| letters().map(move |letter| (column, letter)));
        let mut keys: Vec<Option<Key>> = memory::with_capacity(letters().count() * SETS_PER_LETTER)?;
        // For each letter, the rows that may have it in another form. It is empty if there are none.
        let mut other_forms = memory::with_capacity(letters().count())?;
        for (column, letter) in letters() {
            keys.extend(letter.keys.map(|key| key.map(|key| in_column(key, column))));
            let mut rows = Vec::new();
            for key in letter.other_forms.iter().map(|&key| in_column(key, column)) {
                reader.load([key], budget)?;
                if !reader.is_absent(key) {
                    if rows.is_empty() {
                        bitmap::cleared(&mut rows, tiles)?;
                    }
                    reader.add_set(key, &mut rows, budget)?;
                }
            }
            other_forms.push(rows);
        }
        reader.load(keys.iter().flatten().copied(), budget)?;
        let mut sets = reader.sets(keys.iter().copied(), scratch)?;

        let mut widened = Vec::new();
        for (place, set) in sets.iter().enumerate().filter(|&(place, _)| keys[place].is_some()) {
            let (letter, kind) = (place / SETS_PER_LETTER, place % SETS_PER_LETTER);
            let forms = letters_of_set(kind).iter().map(|distance| &other_forms[letter - distance]);
            if forms.clone().any(|rows| !rows.is_empty()) {
                budget.spend(LETTER_STEPS * tiles as u64)?;
                let mut wider = memory::with_capacity(tiles)?;
                wider.extend_from_slice(set);
                forms.for_each(|rows| wider.iter_mut().zip(rows).for_each(|(tile, &more)| *tile = *tile | more));
                memory::push(&mut widened, (place, wider))?;
            }
        }
        widened.iter().for_each(|(place, wider)| sets[*place] = wider);

        let mut possible = memory::with_capacity(self.terms.len() * columns)?;
        possible.resize(self.terms.len() * columns, Matches::NONE);
        then(reader, Pass { search: self, columns, sets: sets.as_chunks().0, possible }, budget)
    }

    /// Narrows `alive` to the rows whose bounds are wanted, and offers them to the shortlist if there is one.
    fn price_rows(
        &self,
        reader: &mut Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        wanted: Wanted,
        budget: &mut Budget,
    ) -> Result<()> {
        const LENGTHS: [Key; 3] = [LENGTH_LOW, LENGTH_HIGH, NAME_LENGTH];
        let columns = 0..reader.columns.len();
        reader.load(columns.flat_map(|column| LENGTHS.map(|key| in_column(key, column))).chain([ROWIDS]), budget)?;
        self.with_sets(reader, scratch, budget, |reader, mut pass, budget| {
            let mut lengths = [[&[][..]; 3]; MOST_COLUMNS];
            for (column, lengths) in lengths.iter_mut().enumerate().take(pass.columns) {
                *lengths = LENGTHS.map(|key| reader.bytes(in_column(key, column)));
            }
            dispatch!(budget.level, simd => pass.price_tiles(simd, reader, &lengths, alive, wanted, budget))
        })
    }
}

/// Which rows are wanted.
enum Wanted<'a> {
    /// Those that this takes. Its highest price falls as it fills.
    ByShortlist(&'a mut Shortlist),
    /// Those up to a fixed price.
    UpTo(u64),
}

impl Wanted<'_> {
    #[inline(always)]
    fn highest_price(&self) -> u64 {
        match self {
            Self::ByShortlist(shortlist) => shortlist.highest_price(),
            Self::UpTo(price) => *price,
        }
    }
}

/// A search going over one batch.
struct Pass<'a> {
    search: &'a Search,
    columns: usize,
    /// For each column, the sets of all the letters.
    sets: &'a [LetterSets<'a>],
    /// For each term and then each column, what was found in the latest tile.
    possible: Vec<Matches>,
}

/// The bounds of one term in one column, for 64 rows.
#[derive(Clone, Copy)]
struct TermBounds<S: Simd> {
    /// Without the price of the column.
    points: u8x64<S>,
    /// The rows in which it may be close as a misspelt word.
    close_if_misspelt: u64,
}

impl<'a> Pass<'a> {
    #[inline(always)]
    fn sets_of(&self, term: usize, column: usize) -> &'a [LetterSets<'a>] {
        &self.sets[column * (self.sets.len() / self.columns)..][self.search.terms[term].1.clone()]
    }

    /// The rows of `alive` that may match. It notes in `possible` which of them each term may lie in.
    #[inline(always)]
    fn possible_in_tile<S: Simd>(&mut self, simd: S, tile: usize, mut alive: Tile) -> Tile {
        for readings in &self.search.typed {
            let mut in_any_reading = Tile::NONE;
            for reading in readings {
                let mut among = alive;
                for term in reading.terms.clone() {
                    let (grams, p, mut found) = (&self.search.terms[term].0, Possible { tile, among }, Tile::NONE);
                    for column in 0..self.columns {
                        let own = if among.is_empty() {
                            Matches::NONE
                        } else {
                            grams.matches(simd, p, self.sets_of(term, column))
                        };
                        found = found | own.in_pieces | own.misspelt.folder | own.misspelt.name;
                        self.possible[term * self.columns + column] = own;
                    }
                    among = found;
                }
                in_any_reading = in_any_reading | among;
            }
            alive = in_any_reading;
            if alive.is_empty() {
                break;
            }
        }
        alive
    }

    /// Does the work of [`Search::price_rows`]. `lengths` has each column's three arrays of lengths.
    #[inline(always)]
    fn price_tiles<S: Simd>(
        &mut self,
        simd: S,
        reader: &Reader,
        lengths: &[[&[u8]; 3]; MOST_COLUMNS],
        alive: &mut [Tile],
        mut wanted: Wanted,
        budget: &mut Budget,
    ) -> Result<()> {
        let (never, rowids) = (u8x64::splat(simd, u8::MAX), reader.rowids());
        let mut bounds = memory::with_capacity(self.possible.len())?;
        bounds.resize(self.possible.len(), TermBounds { points: never, close_if_misspelt: 0 });
        let mut by_first_column = [never; MOST_COLUMNS];
        for (index, tile) in alive.iter_mut().enumerate().filter(|(_, tile)| !tile.is_empty()) {
            budget.spend(LETTER_STEPS * self.sets.len() as u64)?;
            *tile = self.possible_in_tile(simd, index, *tile);
            for (word, rows) in (8 * index..).zip(&mut tile.0).filter(|(_, rows)| **rows != 0) {
                let (p, highest) = (Points { simd, word }, wanted.highest_price());
                self.bound_terms(p, *rows, &mut bounds);
                let mut least = never;
                for (first, points) in by_first_column.iter_mut().enumerate().take(self.columns) {
                    *points = self.bound_rows(p, first, &bounds);
                    least = least.min(*points);
                }
                let equal = *rows & self.may_equal_query(p, by_first_column[0], lengths[0]);
                let wanted_if_close = *rows & p.at_most(least, highest / POINT);
                let close = if wanted_if_close == 0 { 0 } else { self.may_be_close(p, wanted_if_close, &bounds) };
                let wanted_anyway = highest.checked_sub(NOT_CLOSE).map_or(0, |rest| p.at_most(least, rest / POINT));
                *rows &= equal | close | wanted_anyway;
                let row_steps = ROW_STEPS * u64::from(rows.count_ones()) * self.columns as u64;
                budget.spend(LETTER_STEPS * self.sets.len() as u64 + row_steps)?;

                for bit in bitmap::ones(*rows) {
                    let (slot, mut price) = (64 * word + bit, u64::MAX);
                    for (points, [low, high, name]) in by_first_column.iter().zip(lengths).take(self.columns) {
                        let len = if high[slot] == 0 { low[slot] } else { u8::MAX };
                        let [of_name, of_text] = &self.search.of_lengths;
                        let of_lengths = of_name[usize::from(name[slot])] + of_text[usize::from(len)];
                        price = price.min(POINT * u64::from(points.as_slice()[bit]) + u64::from(of_lengths));
                    }
                    price += if close >> bit & 1 == 1 { 0 } else { NOT_CLOSE };
                    let price = if equal >> bit & 1 == 1 { 0 } else { price };
                    if price > wanted.highest_price() {
                        *rows ^= 1 << bit;
                    } else if let Wanted::ByShortlist(shortlist) = &mut wanted {
                        shortlist.offer(Bound { price, rowid: rowids.of(slot) }, budget)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Bounds each term in each column. It runs a recurrence only if the bits have left one of `rows` for it.
    #[inline(always)]
    fn bound_terms<S: Simd>(&self, p: Points<S>, rows: u64, bounds: &mut [TermBounds<S>]) {
        for (term, (grams, _)) in self.search.terms.iter().enumerate() {
            for column in 0..self.columns {
                let (place, sets) = (term * self.columns + column, self.sets_of(term, column));
                let Matches { in_pieces, misspelt } = &self.possible[place];
                let [in_pieces, folder, name] =
                    [in_pieces, &misspelt.folder, &misspelt.name].map(|tile| tile.0[p.word % 8] & rows);
                let [mut points, typos] = grams.misspelt(p, sets, Placed { folder, name });
                if in_pieces != 0 {
                    points = points.min(grams.points_in_pieces::<_, false>(p, sets));
                }
                let close_if_misspelt = if grams.typos_may_be_close { p.at_most(typos, grams.allowance) } else { 0 };
                bounds[place] = TermBounds { points, close_if_misspelt };
            }
        }
    }

    /// The lowest points of the rows, if `first` is the first column that holds a term. That column's lengths count.
    #[inline(always)]
    fn bound_rows<S: Simd>(&self, p: Points<S>, first: usize, bounds: &[TermBounds<S>]) -> u8x64<S> {
        // At least one term must lie in that column, even if each is cheaper in a later one. `loss` is the smallest
        // extra price that any term would pay for that.
        let mut loss = if self.search.has_every_term { p.never() } else { p.free() };
        let mut total = p.free();
        for readings in &self.search.typed {
            let mut cheapest = p.never();
            for reading in readings {
                let mut sum = p.flat(reading.points);
                for term in reading.terms.clone() {
                    let own = &bounds[term * self.columns..][..self.columns];
                    let in_first = own[first].points.saturating_add(p.flat(prices::of_field(first)));
                    let mut least = in_first;
                    for (column, bounds) in own.iter().enumerate().skip(first + 1) {
                        least = least.min(bounds.points.saturating_add(p.flat(prices::of_field(column))));
                    }
                    loss = loss.min(in_first.simd_eq(u8::MAX).select(in_first, in_first - least));
                    sum = sum.saturating_add(least);
                }
                cheapest = cheapest.min(sum);
            }
            total = total.saturating_add(cheapest);
        }
        total.saturating_add(loss)
    }

    /// Those of `rows` that may be close.
    #[inline(always)]
    fn may_be_close<S: Simd>(&self, p: Points<S>, mut rows: u64, bounds: &[TermBounds<S>]) -> u64 {
        for readings in &self.search.typed {
            let mut in_any_reading = 0;
            for reading in readings.iter().filter(|reading| reading.may_be_close) {
                let mut among = rows & !in_any_reading;
                for term in reading.terms.clone() {
                    let (grams, mut found) = (&self.search.terms[term].0, 0);
                    for column in 0..self.columns {
                        let TermBounds { points, close_if_misspelt } = bounds[term * self.columns + column];
                        // The full price settles most rows: it is low enough for the changes too, or far too high.
                        found |= close_if_misspelt | p.at_most(points, grams.allowance.min(BELOW_MIDDLE));
                        let unsettled = among & !found & p.at_most(points, grams.dearest_close);
                        if unsettled != 0 {
                            let changes = grams.points_in_pieces::<_, true>(p, self.sets_of(term, column));
                            found |= unsettled & p.at_most(changes, grams.allowance);
                        }
                    }
                    among &= found;
                }
                in_any_reading |= among;
            }
            rows = in_any_reading;
        }
        rows
    }

    /// The rows whose first column may equal the query, and so cost nothing. A stored length may be less than the
    /// search's own.
    #[inline(always)]
    fn may_equal_query<S: Simd>(&self, p: Points<S>, points: u8x64<S>, [low, _, name]: [&[u8]; 3]) -> u64 {
        let (name_len, len, own_points) = self.search.equal_row;
        let (low, name) = (&low[64 * p.word..][..64], &name[64 * p.word..][..64]);
        let same_name_len = u8x64::from_slice(p.simd, name).simd_eq(p.flat(name_len as u64)).to_bitmask();
        same_name_len & p.at_most(u8x64::from_slice(p.simd, low), len as u64) & p.at_most(points, own_points)
    }
}

impl Filter for Search {
    fn narrow(
        &self,
        reader: &mut Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        budget: &mut Budget,
    ) -> Result<()> {
        if let Some(highest) = self.highest_price {
            return self.price_rows(reader, alive, scratch, Wanted::UpTo(highest), budget);
        }
        self.with_sets(reader, scratch, budget, |_, mut pass, budget| {
            budget.spend(LETTER_STEPS * (pass.sets.len() * alive.len()) as u64)?;
            dispatch!(budget.level, simd => {
                for (index, tile) in alive.iter_mut().enumerate() {
                    *tile = pass.possible_in_tile(simd, index, *tile);
                }
            });
            Ok(())
        })
    }
}

impl Ranker for Search {
    fn price(
        &self,
        reader: &mut Reader,
        alive: &mut [Tile],
        scratch: &mut Vec<Tile>,
        shortlist: &mut Shortlist,
        budget: &mut Budget,
    ) -> Result<()> {
        self.price_rows(reader, alive, scratch, Wanted::ByShortlist(shortlist), budget)
    }

    fn score(&self, price: u64) -> f64 {
        prices::score(price)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_lengths_priced_apart_cost_no_more_than_together() {
        for (name_len, len) in (0..300).flat_map(|len| (0..=len).map(move |name_len| (name_len, len))) {
            let apart = prices::of_lengths(name_len, 0) + prices::of_lengths(0, len) - prices::of_lengths(0, 0);
            assert!(apart <= prices::of_lengths(name_len, len), "{name_len} of {len}");
        }
    }
}
