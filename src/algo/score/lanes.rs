//! The least price of a term of usual length, with a vector lane for each of its letters.
//!
//! This is the recurrence of `table`, a whole column at a time and with no branch on the text.

use fearless_simd::{dispatch, prelude::*, u16x8, u16x16, u16x32};

use super::letter::{BATCH, Letter};
use super::prices::{Moves, NEVER, Price, TYPO};
use super::term::Term;
use crate::algo::{Budget, Error};

/// The lanes of the widest vector. So few letters cannot run a price up to [`NEVER`].
pub(super) const LONGEST_TERM: usize = 32;

/// The steps for one letter of the text, and one count of pieces.
const COLUMN_STEPS: u64 = 8;

/// A price for each letter of a term.
trait Vector<S: Simd>: SimdInt<S, Element = u16, Block = u16x8<S>> {
    #[inline(always)]
    fn all(self, price: &Price) -> Self {
        Self::block_splat(u16x8::from_slice(self.token(), &price.0))
    }

    #[inline(always)]
    fn plus(self, price: &Price) -> Self {
        self.saturating_add(self.all(price))
    }

    /// Each price moved on to the next letter's lane, with `first` in the first.
    #[inline(always)]
    fn passed_on(self, first: &Price) -> Self {
        let first = self.all(first);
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
    /// For each letter of the term, the place of the first that equals it.
    numbers: [u16; LONGEST_TERM],
    /// The same for each ASCII letter, by its key with case.
    ascii_numbers: [u8; 256],
}

/// The number of a letter that the term does not have.
const ABSENT: u8 = u8::MAX;

/// The least price of a term, in points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cheapest {
    pub points: u32,
    /// A placement at that price lies within this many letters of the text.
    pub within: usize,
}

impl Lanes {
    /// `None` if the term is too long.
    pub fn new(term: &Term) -> Option<Self> {
        if term.letters.len() > LONGEST_TERM {
            return None;
        }
        let mut lanes = Self { numbers: [NEVER; LONGEST_TERM], ascii_numbers: [ABSENT; 256] };
        for (at, &letter) in term.letters.iter().enumerate() {
            let number = number_by_search(term, letter);
            lanes.numbers[at] = number.into();
            let key = letter.key(term.case_counts) as usize;
            if let Some(slots) = lanes.ascii_numbers.get_mut(key..=key + usize::from(!term.case_counts)) {
                slots.fill(number);
            }
        }
        Some(lanes)
    }

    pub fn steps(term: &Term, text_len: usize) -> u64 {
        COLUMN_STEPS * term.f.unwrap_or(1) as u64 * text_len as u64
    }

    /// `None` if the term, which is the one given to [`Self::new`], does not match.
    pub fn cheapest(&self, term: &Term, text: &[Letter], budget: &mut Budget) -> Result<Option<Cheapest>, Error> {
        dispatch!(budget.level, simd => match term.letters.len() {
            _ if !term.typos && term.letters.len() <= 8 => self.run::<_, u16x8<_>, false>(simd, term, text, budget),
            ..=8 => self.run::<_, u16x8<_>, true>(simd, term, text, budget),
            9..=16 => self.run::<_, u16x16<_>, true>(simd, term, text, budget),
            _ => self.run::<_, u16x32<_>, true>(simd, term, text, budget),
        })
    }

    /// Without `TYPOS`, the work for them is left out, which the short terms that match most rows gain by.
    #[inline(always)]
    fn run<S: Simd, V: Vector<S>, const TYPOS: bool>(
        &self,
        simd: S,
        term: &Term,
        text: &[Letter],
        budget: &mut Budget,
    ) -> Result<Option<Cheapest>, Error> {
        let never = V::splat(simd, NEVER);
        let typo = if term.typos { TYPO as u16 } else { NEVER };
        let numbers = V::from_slice(simd, &self.numbers[..V::LEN]);
        let blank = Column { latest: [never; 2], vowels: [never; 2], near: [never; 2], far: [never; 2], early: never };
        // With a bound, a column for each count of pieces, which takes its jumps from the one before.
        let mut bounded = term.f.map(|_| [blank; LONGEST_TERM]);
        let (mut unbounded, mut ended) = (blank, [never; 2]);
        let (mut cheapest, mut read) = (None::<Cheapest>, 0);

        for batch in text.chunks(BATCH) {
            budget.spend(Self::steps(term, batch.len()))?;
            if let (Some(columns), Some(f)) = (&mut bounded, term.f) {
                for &letter in batch {
                    let (moves, differs) = (Moves::onto(letter), self.differs(numbers, term, letter));
                    let mut jumps = Jumps { by_rule: [never; 2], into_middle: never };
                    for column in &mut columns[..f] {
                        let next = column.jumps(moves);
                        column.advance::<S, TYPOS>(jumps, moves, differs, typo);
                        jumps = next;
                    }
                    columns[f - 1].end(moves, &mut ended);
                }
            } else {
                for &letter in batch {
                    let (moves, differs) = (Moves::onto(letter), self.differs(numbers, term, letter));
                    unbounded.advance::<S, TYPOS>(unbounded.jumps(moves), moves, differs, typo);
                    unbounded.end(moves, &mut ended);
                }
            }
            read += batch.len();
            let (last, [strict, free]) = (term.letters.len() - 1, ended);
            let last_is_extra = strict.as_slice()[last.saturating_sub(1)].saturating_add(typo);
            let points = strict.min(free).as_slice()[last].min(last_is_extra);
            if u32::from(points) < cheapest.map_or(NEVER.into(), |known| known.points) {
                cheapest = Some(Cheapest { points: points.into(), within: read });
            }
        }
        Ok(cheapest)
    }

    /// 0 in the lanes that hold `letter`, and [`NEVER`] in the others.
    #[inline(always)]
    fn differs<S: Simd, V: Vector<S>>(&self, numbers: V, term: &Term, letter: Letter) -> V {
        let number = match self.ascii_numbers.get(letter.key(true) as usize) {
            Some(&number) => number,
            None => number_by_search(term, letter),
        };
        let simd = numbers.token();
        numbers.simd_eq(u16::from(number)).select(V::splat(simd, 0), V::splat(simd, NEVER))
    }
}

#[inline(always)]
fn number_by_search(term: &Term, letter: Letter) -> u8 {
    let key = letter.key(term.case_counts);
    term.letters.iter().position(|own| own.key(term.case_counts) == key).map_or(ABSENT, |at| at as u8)
}

/// The cells of `table`, with a lane for each letter. Of each pair, the second has used the term's one liberty.
#[derive(Clone, Copy)]
struct Column<V> {
    latest: [V; 2],
    vowels: [V; 2],
    near: [V; 2],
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
    fn jumps<S: Simd>(&self, moves: &Moves) -> Jumps<V>
    where
        V: Vector<S>,
    {
        let mut by_rule = self.vowels;
        for (used, jump) in by_rule.iter_mut().enumerate() {
            let (near, far) = (self.near[used], self.far[used]);
            let over_words = near.plus(&moves.from_near).min(far.plus(&moves.from_far));
            *jump = jump.plus(&moves.over_vowels).min(over_words);
        }
        Jumps { by_rule, into_middle: self.far[0].plus(&moves.into_middle) }
    }

    #[inline(always)]
    fn advance<S: Simd, const TYPOS: bool>(&mut self, jumps: Jumps<V>, moves: &Moves, differs: V, typo: u16)
    where
        V: Vector<S>,
    {
        let strict = self.latest[0].min(jumps.by_rule[0]).passed_on(&moves.first);
        let free = self.latest[1].min(jumps.by_rule[1]).min(jumps.into_middle);
        self.latest = [strict | differs, free.passed_on(&moves.first_in_middle) | differs];
        if TYPOS {
            const NOT_ALLOWED: Price = Price::only_if(false, 0);
            let wrong = strict.saturating_add(typo);
            let swapped = self.early | differs.passed_on(&NOT_ALLOWED);
            self.early = wrong.passed_on(&NOT_ALLOWED) | differs;
            self.latest[1] = self.latest[1].min(wrong.min(swapped).min(self.early));
        }
        for used in 0..2 {
            self.vowels[used] = (self.vowels[used] | differs.all(&moves.keeps_vowels)).min(self.latest[used]);
            self.near[used] = (self.near[used] | differs.all(&moves.keeps_near)).min(self.latest[used]);
            self.far[used] = self.far[used].min(self.latest[used]);
        }
    }

    #[inline(always)]
    fn end<S: Simd>(&self, moves: &Moves, ended: &mut [V; 2])
    where
        V: Vector<S>,
    {
        for (best, latest) in ended.iter_mut().zip(self.latest) {
            *best = best.min(latest.plus(&moves.last));
        }
    }
}
