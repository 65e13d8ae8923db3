//! The cheapest placement in pieces of a term of up to 32 letters, with a vector lane for each of its letters.
//!
//! This is the recurrence of `table`, which defines the states. It moves a whole column on at once, for each letter of
//! the text, with saturating additions, minima and a shift by one lane. A text of `n` letters takes `O(n)` of those.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u16x8, u16x16, u16x32};

use super::keyboard;
use super::letter::{BATCH, Letter};
use super::moves::{Cheapest, Moves, Price, Tariff};
use super::prices::{NEVER, OTHER_FORM};
use super::term::Term;
use crate::algo::{Budget, Error};

/// The longest term that has a lane of the widest vector for each letter. Its price cannot reach [`NEVER`].
const LONGEST_TERM: usize = 32;

/// The steps for one letter of the text, and one count of pieces.
const COLUMN_STEPS: u64 = 8;

/// A price for each letter of a term.
trait Vector<S: Simd>: SimdInt<S, Element = u16, Block = u16x8<S>> {
    /// `price` in every lane. `self` only names the type.
    #[inline(always)]
    fn all(self, price: &Price) -> Self {
        Self::block_splat(u16x8::from_slice(self.token(), &price.0))
    }

    #[inline(always)]
    fn plus(self, price: &Price) -> Self {
        self.saturating_add(self.all(price))
    }

    /// Each price moved on to the next letter's lane. The first lane gets the price of `first`, whose lanes are equal.
    #[inline(always)]
    fn passed_on(self, first: Self) -> Self {
        match Self::LEN {
            8 => first.slide::<7>(self),
            16 => first.slide::<15>(self),
            _ => first.slide::<31>(self),
        }
    }
}

impl<S: Simd, V: SimdInt<S, Element = u16, Block = u16x8<S>>> Vector<S> for V {}

/// A term, laid out to be compared with a letter in all lanes at once.
pub(super) struct Lanes {
    /// The code point of each letter, or [`WIDE`].
    codes: [u16; LONGEST_TERM],
    /// The ticks of each letter on itself, where that is small and where it is a capital.
    by_case: [[u16; LONGEST_TERM]; 2],
    /// The first and the last base that each letter stands for. Where there is none, the first is the greater.
    bases: [[u16; LONGEST_TERM]; 2],
    has_bases: bool,
}

/// A code point from this one on does not fit a lane, and is compared letter by letter.
const WIDE: u16 = u16::MAX;

impl Lanes {
    /// `None` if the term is too long.
    pub fn new(term: &Term) -> Option<Self> {
        if term.letters.len() > LONGEST_TERM {
            return None;
        }
        let mut lanes = Self {
            codes: [WIDE; _],
            by_case: [[NEVER; _]; 2],
            bases: [[WIDE; _], [0; _]],
            has_bases: term.letters.iter().any(|typed| typed.bases.is_some()),
        };
        for (at, typed) in term.letters.iter().enumerate() {
            lanes.codes[at] = typed.letter.folded().try_into().unwrap_or(WIDE);
            for side in 0..2 {
                lanes.by_case[side][at] = typed.by_case[side];
                if let Some(bases) = typed.bases {
                    lanes.bases[side][at] = bases[side].try_into().expect("every base is below U+FFFF");
                }
            }
        }
        Some(lanes)
    }

    pub fn steps(term: &Term, text_len: usize) -> u64 {
        COLUMN_STEPS * term.f.unwrap_or(1) as u64 * text_len as u64
    }

    /// `None` if the term, which is the one given to [`Self::new`], has no placement in pieces.
    pub fn cheapest(
        &self,
        term: &Term,
        text: &[Letter],
        tariff: &Tariff,
        budget: &mut Budget,
    ) -> Result<Option<Cheapest>, Error> {
        dispatch!(budget.level, simd => match term.letters.len() {
            ..=8 if tariff.typo == NEVER => self.run::<_, u16x8<_>, false>(simd, term, text, tariff, budget),
            ..=8 => self.run::<_, u16x8<_>, true>(simd, term, text, tariff, budget),
            9..=16 => self.run::<_, u16x16<_>, true>(simd, term, text, tariff, budget),
            _ => self.run::<_, u16x32<_>, true>(simd, term, text, tariff, budget),
        })
    }

    /// Without `TYPOS`, the work for a typo is left out. That speeds up short terms, which match the most rows.
    #[inline(always)]
    fn run<S: Simd, V: Vector<S>, const TYPOS: bool>(
        &self,
        simd: S,
        term: &Term,
        text: &[Letter],
        tariff: &Tariff,
        budget: &mut Budget,
    ) -> Result<Option<Cheapest>, Error> {
        let (never, last) = (V::splat(simd, NEVER), term.letters.len() - 1);
        let none = [never; 2];
        let blank = Column { latest: none, vowels: none, word: none, next: none, far: none, early: never };
        // With a bound on pieces there is a layer for each count of them, which takes its jumps from the one before.
        let mut bounded = term.f.map(|_| [blank; LONGEST_TERM]);
        let Range { mut start, end } = if TYPOS || text.len() > BATCH { 0..text.len() } else { term.stretch_of(text) };
        let (text, mut unbounded, mut cheapest) = (&text[..end], blank, None::<Cheapest>);

        while start < text.len() {
            // All the placements that begin in one stretch are in order, or all are out of order.
            let limit = if start < tariff.in_order_from { tariff.in_order_from } else { usize::MAX };
            let stretch = &text[start..limit.min(text.len()).min(start + BATCH)];
            budget.spend(Self::steps(term, stretch.len()))?;
            let prices = Prices::<V>::new(simd, self, term, tariff, start);
            let mut ends = Ends { least: never, at: V::splat(simd, 0), read: V::splat(simd, 0) };
            if let (Some(columns), Some(f)) = (&mut bounded, term.f) {
                for &letter in stretch {
                    let (moves, on) = (tariff.onto(letter), self.on(term, letter, &prices));
                    let mut jumps = Jumps { by_rule: none, into_middle: never };
                    for column in &mut columns[..f] {
                        let next = column.jumps(moves, &prices);
                        column.advance::<S, TYPOS>(jumps, moves, on, &prices);
                        jumps = next;
                    }
                    ends.add(&columns[f - 1], moves, &prices);
                }
            } else {
                for &letter in stretch {
                    let (moves, on) = (tariff.onto(letter), self.on(term, letter, &prices));
                    unbounded.advance::<S, TYPOS>(unbounded.jumps(moves, &prices), moves, on, &prices);
                    ends.add(&unbounded, moves, &prices);
                }
            }
            for lane in [last, last.saturating_sub(1)] {
                let (ticks, at) = (ends.least.as_slice()[lane], ends.at.as_slice()[lane]);
                let found = Cheapest { ticks: ticks.into(), end: start + usize::from(at) };
                if ticks != NEVER && cheapest.is_none_or(|known| found < known) {
                    cheapest = Some(found);
                }
            }
            start += stretch.len();
        }
        Ok(cheapest)
    }

    /// The ticks for each letter of the term to lie on `letter`, as `TypedLetter::on` gives them.
    #[inline(always)]
    fn on<S: Simd, V: Vector<S>>(&self, term: &Term, letter: Letter, prices: &Prices<V>) -> V {
        let simd = prices.typo.token();
        let (lanes, never) = (V::LEN, V::splat(simd, NEVER));
        if letter.folded() >= u32::from(WIDE) {
            return prices.paid(V::from_slice(simd, &on_wide(term, letter)[..lanes]));
        }
        let mut otherwise = never;
        if self.has_bases {
            let base = keyboard::base(letter) as u16;
            let (first, last) = (V::from_slice(simd, &self.bases[0][..lanes]), &self.bases[1][..lanes]);
            let stands_for = first.simd_le(base) & V::from_slice(simd, last).simd_ge(base);
            otherwise = stands_for.select(prices.paid_for_letters & OTHER_FORM as u16, never);
        }
        let by_case = prices.by_case[usize::from(letter.is_upper())];
        V::from_slice(simd, &self.codes[..lanes]).simd_eq(letter.folded() as u16).select(by_case, otherwise)
    }
}

#[cold]
fn on_wide(term: &Term, letter: Letter) -> [u16; LONGEST_TERM] {
    std::array::from_fn(|at| term.letters.get(at).map_or(NEVER, |typed| typed.on(letter)))
}

/// The prices of a [`Tariff`] that do not depend on the letter of the text, in every lane.
struct Prices<V> {
    /// What is added to `Moves::first`, and to `Moves::first_in_middle`.
    first: [V; 2],
    typo: V,
    skipped_vowels: V,
    skipped_letters: V,
    /// All ones, or 0 if the case and form of letters are free.
    paid_for_letters: V,
    /// `Lanes::by_case`, as far as it is paid.
    by_case: [V; 2],
    /// What it costs to end the term at each lane's letter, before and after it has used its liberty. It is 0 at the
    /// last letter. The letter before that may end it too, if the last is taken for an extra one.
    to_end: [V; 2],
}

impl<V> Prices<V> {
    /// The prices for a stretch of the text that begins at its letter `start`.
    #[inline(always)]
    fn new<S: Simd>(simd: S, lanes: &Lanes, term: &Term, tariff: &Tariff, start: usize) -> Self
    where
        V: Vector<S>,
    {
        const LANE_NUMBERS: [u16; LONGEST_TERM] = {
            let (mut numbers, mut lane) = ([0; LONGEST_TERM], 0);
            while lane < LONGEST_TERM {
                (numbers[lane], lane) = (lane as u16, lane + 1);
            }
            numbers
        };
        let is_last = V::from_slice(simd, &LANE_NUMBERS[..V::LEN]).simd_eq(term.letters.len() as u16 - 1);
        let (order, typo, zero) = (tariff.of_order(start), V::splat(simd, tariff.typo), V::splat(simd, 0));
        let mut prices = Self {
            by_case: [zero; 2],
            first: [V::splat(simd, order as u16), V::splat(simd, (order + tariff.middle) as u16)],
            typo,
            skipped_vowels: V::splat(simd, tariff.skipped_vowels),
            skipped_letters: V::splat(simd, tariff.skipped_letters),
            paid_for_letters: V::splat(simd, if tariff.changes_only { 0 } else { u16::MAX }),
            to_end: [is_last.select(zero, typo), is_last.select(zero, V::splat(simd, NEVER))],
        };
        for case in 0..2 {
            prices.by_case[case] = prices.paid(V::from_slice(simd, &lanes.by_case[case][..V::LEN]));
        }
        prices
    }

    /// What is paid of the ticks for the case or form of each letter.
    #[inline(always)]
    fn paid<S: Simd>(&self, ticks: V) -> V
    where
        V: Vector<S>,
    {
        ticks.simd_eq(NEVER).select(ticks, ticks & self.paid_for_letters)
    }
}

/// The cells of `table`, with a lane for each letter. Of each pair, the second has used the term's one liberty.
///
/// Here a placement enters the states after `latest` one letter late, since going on with a piece is always cheaper than
/// a jump that passes nothing. The CPU can then work out the jumps onto one letter while it still works on the last.
#[derive(Clone, Copy)]
struct Column<V> {
    latest: [V; 2],
    vowels: [V; 2],
    word: [V; 2],
    next: [V; 2],
    far: [V; 2],
    early: V,
}

/// The prices at which a new piece can follow each lane's letter.
#[derive(Clone, Copy)]
struct Jumps<V> {
    by_rule: [V; 2],
    into_middle: V,
}

impl<V> Column<V> {
    #[inline(always)]
    fn jumps<S: Simd>(&self, moves: &Moves, prices: &Prices<V>) -> Jumps<V>
    where
        V: Vector<S>,
    {
        let in_word = prices.typo.all(&moves.in_word);
        let mut by_rule = self.vowels;
        for (used, jump) in by_rule.iter_mut().enumerate() {
            let over_vowels = self.vowels[used].saturating_add(prices.skipped_vowels | in_word);
            let over_letters = self.word[used].saturating_add(prices.skipped_letters | in_word);
            let over_words = self.next[used].plus(&moves.next_word).min(self.far[used].plus(&moves.far));
            *jump = over_vowels.min(over_letters).min(over_words);
        }
        Jumps { by_rule, into_middle: self.far[0].plus(&moves.far_in_middle) }
    }

    /// Moves on to a letter of the text. `on` is what each letter of the term pays to lie on it.
    #[inline(always)]
    fn advance<S: Simd, const TYPOS: bool>(&mut self, jumps: Jumps<V>, moves: &Moves, on: V, prices: &Prices<V>)
    where
        V: Vector<S>,
    {
        let strict = self.latest[0].min(jumps.by_rule[0]).passed_on(prices.first[0].plus(&moves.first));
        let free = self.latest[1].min(jumps.into_middle).min(jumps.by_rule[1]);
        let free = free.passed_on(prices.first[1].plus(&moves.first_in_middle));
        for used in 0..2 {
            let passed = self.latest[used];
            self.vowels[used] = self.vowels[used].min(passed) | on.all(&moves.vowel_in_word);
            self.word[used] = self.word[used].min(passed) | on.all(&moves.in_word);
            self.next[used] = self.next[used].min(passed).plus(&moves.on_way_to_next);
            self.far[used] = self.far[used].min(passed);
        }
        self.latest = [strict.saturating_add(on), free.saturating_add(on)];
        if TYPOS {
            let never = V::splat(on.token(), NEVER);
            let wrong = strict.saturating_add(prices.typo);
            let swapped = self.early.saturating_add(on.passed_on(never));
            self.early = wrong.passed_on(never).saturating_add(on);
            self.latest[1] = self.latest[1].min(wrong.min(swapped).min(self.early));
        }
    }
}

/// For each lane, the cheapest way to end the term there within one stretch of the text.
struct Ends<V> {
    least: V,
    /// How many letters of the stretch had been read when that was first found, and how many have been read now.
    at: V,
    read: V,
}

impl<V> Ends<V> {
    #[inline(always)]
    fn add<S: Simd>(&mut self, column: &Column<V>, moves: &Moves, prices: &Prices<V>)
    where
        V: Vector<S>,
    {
        let [strict, free] = column.latest;
        let ended = strict.saturating_add(prices.to_end[0]).min(free | prices.to_end[1]).plus(&moves.last);
        self.read += 1;
        self.at = self.least.simd_le(ended).select(self.at, self.read);
        self.least = self.least.min(ended);
    }
}
