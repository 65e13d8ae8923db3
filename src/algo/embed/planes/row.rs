//! One row of the table, and the move to the row before it.
//!
//! With `R` row `j + 1` and `R'` row `j`, for at most `h` segments and `k` mismatches:
//!
//! ```text
//! S[h][k][d]  = the best of R[h][k][d] and R[h-1][k][d+1 ..= d+max_gap]
//! R'[h][k][d] = pat[j] matches text[j+d] ? S[h][k][d] : S[h][k-1][d]
//! ```
//!
//! Where the cell itself holds the segments or the mismatches that are left, `h-1` or `k-1` is the same plane, less 1.
//!
//! The planes of one `h` make a *level*. A row keeps only the levels that say something: those below `lowest` hold no
//! embedding, and those above the last are equal to it. So the cost follows the range over which another segment
//! helps, and not `f`.

use fearless_simd::{Simd, dispatch};

use super::kernels::{self, Placing, batches};
use super::plane::Plane;
use crate::algo::embed::compare::{Comparer, WORD};
use crate::algo::embed::query::{Counts, Query};
use crate::algo::simd::Lane;
use crate::algo::{Budget, Error, Symbol, memory};

/// Starting on a row or on a plane: the dispatch, and the setting up of short loops.
const SETUP_STEPS: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::algo) struct Prices {
    pub skipped_symbol: usize,
    pub gap: usize,
}

/// What a cell holds. Higher is better, and 0 is "no embedding".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    /// One more than the segments left of `f`. There is one level.
    SegmentsLeft,
    /// One more than the mismatches left. A level has one plane.
    MismatchesLeft,
    /// One more than what is left of the price of `f - 1` gaps and of all the diagonals, after paying for the gaps and
    /// for the diagonals up to the last symbol's. There is one level.
    Priced(Prices),
}

impl Cell {
    /// The cell that holds the larger of the two counts, which leaves the fewer planes.
    pub fn for_counts<T: Symbol>(query: Query<T>) -> Self {
        if query.f > query.rules.mismatches + 1 { Self::SegmentsLeft } else { Self::MismatchesLeft }
    }

    pub fn largest<T: Symbol>(self, query: Query<T>) -> usize {
        match self {
            Self::SegmentsLeft => query.f.min(query.most_segments()),
            Self::MismatchesLeft => query.rules.mismatches + 1,
            Self::Priced(prices) => 1 + prices.skipped_symbol * (query.diagonals() - 1) + prices.gap * (query.f - 1),
        }
    }
}

/// The most steps that it takes to move a row of `planes` planes by one symbol.
pub(super) fn advance_cost<T: Symbol, L: Lane>(query: Query<T>, planes: usize) -> u64 {
    let width = query.diagonals().next_multiple_of(L::LANES);
    let gap_steps = if query.f > 1 { kernels::gap_steps(width, query.rules.max_gap) } else { 0 };
    let plane = SETUP_STEPS + (width / L::LANES) as u64 * (gap_steps + kernels::PLACE_STEPS);
    plane.saturating_mul(planes as u64).saturating_add(SETUP_STEPS + width.div_ceil(WORD) as u64 * Comparer::<T>::STEPS)
}

/// The buffers that moving a row needs.
pub(super) struct Scratch<L> {
    matches: Vec<u64>,
    after_gap: Plane<L>,
    one_fewer: Plane<L>,
    /// The planes of levels that were dropped, for the next level that is added.
    spare: Vec<Plane<L>>,
}

impl<L: Lane> Scratch<L> {
    /// The planes that it holds, apart from spare ones.
    const PLANES: usize = 2;

    pub fn new<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Self, Error> {
        let len = query.diagonals();
        Ok(Self {
            matches: memory::filled(len.div_ceil(WORD), 0, budget)?,
            after_gap: Plane::filled(len, L::default(), budget)?,
            one_fewer: Plane::filled(if query.rules.mismatches > 0 { len } else { 0 }, L::default(), budget)?,
            spare: Vec::new(),
        })
    }
}

pub(super) struct Row<L> {
    cell: Cell,
    /// The value of a cell that has used nothing up.
    largest: usize,
    /// The most segments that get a level, or `None` if there is one level, and a gap leads from it to itself.
    highest: Option<usize>,
    /// The segments of the first level.
    lowest: usize,
    planes_per_level: usize,
    /// By segments or by mismatches. Each holds all the embeddings of those before it.
    planes: Vec<Plane<L>>,
    /// The row's number.
    pub j: usize,
    /// The diagonal of each plane's first cell.
    first: usize,
    /// A whole number of vectors. Every cell from here on is 0, and at least a vector of them is stored.
    width: usize,
}

impl<L: Lane> Row<L> {
    /// The row after the last symbol, in which nothing is left to embed.
    pub fn last<T: Symbol>(query: Query<T>, cell: Cell, budget: &mut Budget) -> Result<Self, Error> {
        let (diagonals, largest) = (query.diagonals(), cell.largest(query));
        let mut row = Self {
            cell,
            largest,
            highest: (cell == Cell::MismatchesLeft).then_some(query.f),
            lowest: 1,
            planes_per_level: if cell == Cell::MismatchesLeft { 1 } else { query.rules.mismatches + 1 },
            planes: Vec::new(),
            j: query.pat.len(),
            first: 0,
            width: diagonals.next_multiple_of(L::LANES),
        };
        row.require_room_for_a_level()?;
        debug_assert!(largest as u64 <= L::LARGEST);
        for _ in 0..row.planes_per_level {
            let mut plane = Plane::filled(diagonals, L::truncated(largest as u64), budget)?;
            if let Cell::Priced(Prices { skipped_symbol, .. }) = cell {
                for batch in batches(diagonals) {
                    budget.spend((batch.len() / L::LANES) as u64)?;
                    batch.for_each(|end| plane[end] = L::truncated((largest - skipped_symbol * end) as u64));
                }
            }
            memory::push(&mut row.planes, plane)?;
        }
        Ok(row)
    }

    /// About the bytes that the row holds.
    pub fn bytes(&self) -> usize {
        self.bytes_of(self.planes.len())
    }

    /// The same for the largest row that this one can be moved to.
    pub fn most_bytes(&self) -> usize {
        self.bytes_of(self.planes_per_level.saturating_mul(self.highest.unwrap_or(1)))
    }

    fn bytes_of(&self, planes: usize) -> usize {
        planes.saturating_mul((self.width + 2 * L::LANES) * size_of::<L>() + size_of::<Plane<L>>())
    }

    fn require_room_for_a_level(&self) -> Result<(), Error> {
        memory::require(self.bytes_of(self.planes.len() + self.planes_per_level + Scratch::<L>::PLANES))
    }

    fn levels(&self) -> usize {
        self.planes.len() / self.planes_per_level
    }

    /// Moves back to row `j`.
    pub fn advance_to<T: Symbol>(
        &mut self,
        j: usize,
        query: Query<T>,
        scratch: &mut Scratch<L>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        debug_assert!(j <= self.j);
        let padded = &mut [T::default(); WORD];
        let comparer = Comparer::new(query, padded);
        while self.j > j && self.width > 0 {
            // No gap follows the last symbol.
            let max_gap = if self.j < query.pat.len() && query.f > 1 { query.rules.max_gap } else { 0 };
            self.j -= 1;
            budget.spend(SETUP_STEPS)?;
            dispatch!(budget.level, simd => self.compare(simd, &comparer, &mut scratch.matches, budget))?;
            self.advance(max_gap, scratch, budget)?;
        }
        self.j = j;
        Ok(())
    }

    #[inline(always)]
    fn compare<S: Simd, T: Symbol>(
        &self,
        simd: S,
        comparer: &Comparer<T>,
        matches: &mut [u64],
        budget: &mut Budget,
    ) -> Result<(), Error> {
        for batch in batches(self.width) {
            budget.spend(batch.len().div_ceil(WORD) as u64 * Comparer::<T>::STEPS)?;
            for at in batch.step_by(WORD) {
                matches[at / WORD] = comparer.matches(simd, self.j, self.first + at);
            }
        }
        Ok(())
    }

    /// Takes in the symbol whose matches are in `scratch`.
    fn advance(&mut self, max_gap: usize, scratch: &mut Scratch<L>, budget: &mut Budget) -> Result<(), Error> {
        let per_level = self.planes_per_level;
        if max_gap > 0 && self.highest.is_some_and(|highest| self.lowest + self.levels() <= highest) {
            self.require_room_for_a_level()?;
            for source in self.planes.len() - per_level..self.planes.len() {
                let copy =
                    scratch.spare.pop().unwrap_or_default().with_copy_of(&self.planes[source][..self.width], budget)?;
                memory::push(&mut self.planes, copy)?;
            }
        }
        let empty_levels = dispatch!(budget.level, simd => self.place_symbol(simd, max_gap, scratch, budget))?;
        if empty_levels == self.levels() {
            self.width = 0;
            return Ok(());
        }
        scratch.spare.try_reserve(self.planes.len())?;
        scratch.spare.extend(self.planes.drain(..empty_levels * per_level));
        self.lowest += empty_levels;
        while self.levels() > 1 && self.last_level_adds_nothing(budget)? {
            scratch.spare.extend(self.planes.drain(self.planes.len() - per_level..));
        }
        // A cell depends on no lower diagonal, so the empty ones at the high end stay empty.
        let fullest = &self.planes[self.planes.len() - 1];
        while fullest[self.width - L::LANES..self.width].iter().all(|&cell| cell == L::default()) {
            self.width -= L::LANES;
            budget.spend(L::LANES as u64 / 2)?;
        }
        Ok(())
    }

    /// Returns how many levels are left empty. They are the lowest.
    #[inline(always)]
    fn place_symbol<S: Simd>(
        &mut self,
        simd: S,
        max_gap: usize,
        scratch: &mut Scratch<L>,
        budget: &mut Budget,
    ) -> Result<usize, Error> {
        let (per_level, forbidden) = (self.planes_per_level, L::truncated(L::LARGEST));
        let gap_price = L::truncated(match self.cell {
            Cell::SegmentsLeft => 1,
            Cell::MismatchesLeft => 0,
            Cell::Priced(prices) => prices.gap as u64,
        });
        let mut empty_levels = self.levels();
        // Downwards, so that each level reads the one below it as the last symbol left it.
        for level in (0..self.levels()).rev() {
            let after_gap =
                if self.highest.is_some() { level.checked_sub(1) } else { Some(level) }.filter(|_| max_gap > 0);
            for k in 0..per_level {
                budget.spend(SETUP_STEPS)?;
                if let Some(source) = after_gap {
                    let source = &self.planes[source * per_level + k];
                    kernels::best_after_gap(simd, source, self.width, max_gap, &mut scratch.after_gap, budget)?;
                }
                let placing = Placing {
                    matches: &scratch.matches,
                    after_gap: &scratch.after_gap,
                    gap_price: if after_gap.is_some() { gap_price } else { forbidden },
                    mismatch_price: if self.cell == Cell::MismatchesLeft { L::truncated(1) } else { forbidden },
                    one_fewer: &mut scratch.one_fewer,
                    has_plane_below: k > 0,
                    has_plane_above: k + 1 < per_level,
                };
                if kernels::place_symbol(simd, &mut self.planes[level * per_level + k], self.width, placing, budget)? {
                    empty_levels = level;
                }
            }
        }
        Ok(empty_levels)
    }

    fn last_level_adds_nothing(&self, budget: &mut Budget) -> Result<bool, Error> {
        let (below, last) = self.planes.split_at(self.planes.len() - self.planes_per_level);
        for (plane, below) in last.iter().rev().zip(below.iter().rev()) {
            for batch in batches(self.width) {
                budget.spend((batch.len() / L::LANES) as u64)?;
                if plane[batch.clone()] != below[batch] {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The cells that tell of embeddings within `allowed`, and the least value that stands for one.
    fn cells_for(&self, allowed: Counts) -> (&[L], u64) {
        debug_assert!(!matches!(self.cell, Cell::Priced(_)) && allowed.segments > 0);
        let (plane, used) = match (self.cell, allowed.segments.checked_sub(self.lowest)) {
            (Cell::SegmentsLeft, _) => (allowed.mismatches, allowed.segments - 1),
            (_, Some(level)) => (level.min(self.planes.len() - 1), allowed.mismatches),
            (_, None) => return (&[], 1),
        };
        (&self.planes[plane][..self.width], self.largest.saturating_sub(used).max(1) as u64)
    }

    /// Whether the rest of the pattern embeds within `allowed`, starting on `diagonal`.
    #[inline]
    pub fn allows(&self, diagonal: usize, allowed: Counts) -> bool {
        let (cells, least) = self.cells_for(allowed);
        cells.get(diagonal - self.first).is_some_and(|&cell| cell.into() >= least)
    }

    /// The last diagonal that the row [`allows`](Self::allows).
    pub fn last_diagonal(&self, allowed: Counts, budget: &mut Budget) -> Result<Option<usize>, Error> {
        let (cells, least) = self.cells_for(allowed);
        for batch in batches(cells.len()).rev() {
            let found = cells[batch.clone()].iter().rposition(|&cell| cell.into() >= least);
            budget.spend((batch.len() - found.unwrap_or(0)) as u64 / 2)?;
            if let Some(at) = found {
                return Ok(Some(self.first + batch.start + at));
            }
        }
        Ok(None)
    }

    /// The fewest segments on any diagonal, and with those the fewest mismatches.
    pub fn least_counts(&self, budget: &mut Budget) -> Result<Option<Counts>, Error> {
        debug_assert!(!matches!(self.cell, Cell::Priced(_)));
        let mut least: Option<Counts> = None;
        for (index, plane) in self.planes.iter().enumerate() {
            for batch in batches(self.width) {
                budget.spend(SETUP_STEPS + (batch.len() / L::LANES) as u64 * kernels::PLACE_STEPS)?;
                let left = plane[batch].iter().fold(L::default(), |best, &cell| best.max(cell)).into() as usize;
                let counts = match self.cell {
                    Cell::SegmentsLeft => Counts { segments: self.largest - left + 1, mismatches: index },
                    _ => Counts { segments: self.lowest + index, mismatches: self.largest - left },
                };
                if left > 0 && least.is_none_or(|least| counts < least) {
                    least = Some(counts);
                }
            }
        }
        Ok(least)
    }

    /// See [`least_prices`](super::least_prices).
    pub fn least_prices(&self, diagonals: usize, prices: Prices, budget: &mut Budget) -> Result<Vec<i64>, Error> {
        debug_assert!(self.cell == Cell::Priced(prices) && self.first == 0);
        let (fullest, mut least) = (&self.planes[self.planes.len() - 1], memory::filled(diagonals, i64::MAX, budget)?);
        for batch in batches(self.width) {
            budget.spend(batch.len() as u64)?;
            for start in batch.filter(|&start| fullest[start] != L::default()) {
                let spent_nothing = 1 + prices.skipped_symbol * (diagonals - 1 - start);
                least[start] = spent_nothing as i64 - fullest[start].into() as i64;
            }
        }
        Ok(least)
    }

    /// A copy without the diagonals before `first`, or those after the last that it allows. The rows before the copy
    /// then still hold every embedding within `allowed` from `first` on. There must be one.
    pub fn narrowed(&self, first: usize, allowed: Counts, budget: &mut Budget) -> Result<Self, Error> {
        let last = self.last_diagonal(allowed, budget)?.expect("the caller knows of an embedding");
        debug_assert!(self.first <= first && first <= last);
        let mut planes = memory::with_capacity(self.planes.len())?;
        for plane in &self.planes {
            planes.push(Plane::default().with_copy_of(&plane[first - self.first..=last - self.first], budget)?);
        }
        Ok(Self { planes, first, width: (last + 1 - first).next_multiple_of(L::LANES), ..*self })
    }
}
