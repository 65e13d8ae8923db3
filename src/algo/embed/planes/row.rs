//! One row of the table of planes, and the recurrence that computes the row before it.
//!
//! Let `R` be row `j + 1` and `R'` be row `j`. `R[h][k][d]` says whether the rest of the pattern embeds from diagonal
//! `d` in at most `h` segments and with at most `k` mismatches. Then
//!
//! ```text
//! S[h][k][d]  = the best of R[h][k][d] and R[h-1][k][d+1 ..= d+max_gap]
//! R'[h][k][d] = pat[j] matches text[j+d] ? S[h][k][d] : S[h][k-1][d]
//! ```
//!
//! One of the two counts is stored in the cell, as the number that is still left: see [`Cell`]. For that count, `h-1`
//! or `k-1` means the same plane with 1 subtracted from the cell.
//!
//! The planes of one `h` form a *layer*. A row stores only the layers that differ: those below `lowest` hold no
//! embedding, and those above the last stored one are equal to it. So the cost depends on the range of `h` in which
//! another segment helps, and not on `f`.

use fearless_simd::{Simd, dispatch};

use super::kernels::{self, Placing, batches};
use super::plane::Plane;
use crate::algo::embed::compare::{Comparer, WORD};
use crate::algo::embed::query::{Counts, Query};
use crate::algo::simd::Lane;
use crate::algo::{Budget, Error, Symbol, memory};

/// Steps to start on a row or a plane: the dispatch to a vector kernel, and setting up its loops.
const SETUP_STEPS: u64 = 20;

/// The cells that a scalar search for a non-empty cell passes in one step. Each is a load and a predictable branch.
const CELLS_SCANNED_PER_STEP: u64 = 2;

/// What an embedding pays for each symbol in a gap, and for each gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::algo) struct Prices {
    pub skipped_symbol: usize,
    pub gap: usize,
}

/// What a cell holds. A higher value is better, and 0 means that there is no embedding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    /// One more than the segments that are left out of `f`. There is one layer, with a plane for each `k`.
    SegmentsLeft,
    /// One more than the mismatches that are left. There is a layer of one plane for each `h`.
    MismatchesLeft,
    /// One more than what is left of an allowance. The allowance is the price of `f - 1` gaps and of skipping every
    /// diagonal, and the embedding pays for its gaps and for the diagonals up to that of its last symbol. There is one
    /// layer, with a plane for each `k`.
    Priced(Prices),
}

impl Cell {
    /// The kind of cell that stores the count with the larger limit, which leaves the fewer planes.
    pub fn for_counts<T: Symbol>(query: Query<T>) -> Self {
        if query.f > query.rules.mismatches + 1 { Self::SegmentsLeft } else { Self::MismatchesLeft }
    }

    pub fn largest<T: Symbol>(self, query: Query<T>) -> usize {
        match self {
            Self::SegmentsLeft => query.f.min(query.most_segments()),
            Self::MismatchesLeft => query.rules.mismatches + 1,
            Self::Priced(prices) => prices
                .skipped_symbol
                .saturating_mul(query.diagonals() - 1)
                .saturating_add(1 + prices.gap * (query.f - 1)),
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
    /// The planes of layers that were dropped, kept for reuse by the next layer that is added.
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
    /// The highest `h` that may get a layer. It is `None` if there is only one layer, from which a gap leads to itself.
    highest: Option<usize>,
    /// The `h` of the first stored layer.
    lowest: usize,
    planes_per_layer: usize,
    /// The planes in order of `h` or of `k`. Each contains all the embeddings of those before it.
    planes: Vec<Plane<L>>,
    /// The position in the pattern that this row is for.
    pub j: usize,
    /// The diagonal of each plane's first cell.
    first: usize,
    /// The cells in use, as a whole number of vectors. All later cells are 0, and at least one vector of them is
    /// stored.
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
            planes_per_layer: if cell == Cell::MismatchesLeft { 1 } else { query.rules.mismatches + 1 },
            planes: Vec::new(),
            j: query.pat.len(),
            first: 0,
            width: diagonals.next_multiple_of(L::LANES),
        };
        row.require_room_for_a_layer()?;
        debug_assert!(largest as u64 <= L::LARGEST);
        for _ in 0..row.planes_per_layer {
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

    /// The most bytes that any earlier row computed from this one can hold.
    pub fn most_bytes(&self) -> usize {
        self.bytes_of(self.planes_per_layer.saturating_mul(self.highest.unwrap_or(1)))
    }

    fn bytes_of(&self, planes: usize) -> usize {
        planes.saturating_mul(
            (self.width + 2 * L::LANES).saturating_mul(size_of::<L>()).saturating_add(size_of::<Plane<L>>()),
        )
    }

    fn require_room_for_a_layer(&self) -> Result<(), Error> {
        memory::require(self.bytes_of(self.planes.len() + self.planes_per_layer + Scratch::<L>::PLANES))
    }

    fn layers(&self) -> usize {
        self.planes.len() / self.planes_per_layer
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

    /// Applies the recurrence for the symbol whose matches are in `scratch`, and drops the layers and diagonals that
    /// are no longer needed.
    fn advance(&mut self, max_gap: usize, scratch: &mut Scratch<L>, budget: &mut Budget) -> Result<(), Error> {
        let per_layer = self.planes_per_layer;
        if max_gap > 0 && self.highest.is_some_and(|highest| self.lowest + self.layers() <= highest) {
            self.require_room_for_a_layer()?;
            for source in self.planes.len() - per_layer..self.planes.len() {
                let copy =
                    scratch.spare.pop().unwrap_or_default().with_copy_of(&self.planes[source][..self.width], budget)?;
                memory::push(&mut self.planes, copy)?;
            }
        }
        let empty_layers = dispatch!(budget.level, simd => self.place_symbol(simd, max_gap, scratch, budget))?;
        if empty_layers == self.layers() {
            self.width = 0;
            return Ok(());
        }
        scratch.spare.try_reserve(self.planes.len())?;
        scratch.spare.extend(self.planes.drain(..empty_layers * per_layer));
        self.lowest += empty_layers;
        while self.layers() > 1 && self.last_layer_adds_nothing(budget)? {
            scratch.spare.extend(self.planes.drain(self.planes.len() - per_layer..));
        }
        // A cell depends only on its own diagonal and higher ones, so empty cells at the high end stay empty.
        let fullest = &self.planes[self.planes.len() - 1];
        while fullest[self.width - L::LANES..self.width].iter().all(|&cell| cell == L::default()) {
            self.width -= L::LANES;
            budget.spend(L::LANES as u64 / CELLS_SCANNED_PER_STEP)?;
        }
        Ok(())
    }

    /// Updates every plane. Returns the number of layers that became empty, which are the lowest ones.
    #[inline(always)]
    fn place_symbol<S: Simd>(
        &mut self,
        simd: S,
        max_gap: usize,
        scratch: &mut Scratch<L>,
        budget: &mut Budget,
    ) -> Result<usize, Error> {
        let (per_layer, forbidden) = (self.planes_per_layer, L::truncated(L::LARGEST));
        let gap_price = L::truncated(match self.cell {
            Cell::SegmentsLeft => 1,
            Cell::MismatchesLeft => 0,
            Cell::Priced(prices) => prices.gap as u64,
        });
        let mut empty_layers = self.layers();
        // This goes downwards, so that each layer reads the one below it before that is updated.
        for layer in (0..self.layers()).rev() {
            let after_gap =
                if self.highest.is_some() { layer.checked_sub(1) } else { Some(layer) }.filter(|_| max_gap > 0);
            for k in 0..per_layer {
                budget.spend(SETUP_STEPS)?;
                if let Some(source) = after_gap {
                    let source = &self.planes[source * per_layer + k];
                    kernels::best_after_gap(simd, source, self.width, max_gap, &mut scratch.after_gap, budget)?;
                }
                let placing = Placing {
                    matches: &scratch.matches,
                    after_gap: &scratch.after_gap,
                    gap_price: if after_gap.is_some() { gap_price } else { forbidden },
                    mismatch_price: if self.cell == Cell::MismatchesLeft { L::truncated(1) } else { forbidden },
                    one_fewer: &mut scratch.one_fewer,
                    has_plane_below: k > 0,
                    has_plane_above: k + 1 < per_layer,
                };
                if kernels::place_symbol(simd, &mut self.planes[layer * per_layer + k], self.width, placing, budget)? {
                    empty_layers = layer;
                }
            }
        }
        Ok(empty_layers)
    }

    fn last_layer_adds_nothing(&self, budget: &mut Budget) -> Result<bool, Error> {
        let (below, last) = self.planes.split_at(self.planes.len() - self.planes_per_layer);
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

    /// The plane that describes the embeddings within `allowed`, and the lowest value of a cell that means there is
    /// one.
    fn cells_for(&self, allowed: Counts) -> (&[L], u64) {
        debug_assert!(!matches!(self.cell, Cell::Priced(_)) && allowed.segments > 0);
        let (plane, used) = match (self.cell, allowed.segments.checked_sub(self.lowest)) {
            (Cell::SegmentsLeft, _) => (allowed.mismatches, allowed.segments - 1),
            (_, Some(layer)) => (layer.min(self.planes.len() - 1), allowed.mismatches),
            (_, None) => return (&[], 1),
        };
        (&self.planes[plane][..self.width], self.largest.saturating_sub(used).max(1) as u64)
    }

    /// Whether the rest of the pattern embeds within `allowed`, starting on `diagonal`.
    #[inline]
    pub fn allows(&self, diagonal: usize, allowed: Counts) -> bool {
        let (cells, threshold) = self.cells_for(allowed);
        cells.get(diagonal - self.first).is_some_and(|&cell| cell.into() >= threshold)
    }

    /// The last diagonal that the row [`allows`](Self::allows).
    pub fn last_diagonal(&self, allowed: Counts, budget: &mut Budget) -> Result<Option<usize>, Error> {
        let (cells, threshold) = self.cells_for(allowed);
        for batch in batches(cells.len()).rev() {
            let found = cells[batch.clone()].iter().rposition(|&cell| cell.into() >= threshold);
            budget.spend((batch.len() - found.unwrap_or(0)) as u64 / CELLS_SCANNED_PER_STEP)?;
            if let Some(at) = found {
                return Ok(Some(self.first + batch.start + at));
            }
        }
        Ok(None)
    }

    /// The fewest segments on any diagonal, and with those the fewest mismatches.
    pub fn fewest_counts(&self, budget: &mut Budget) -> Result<Option<Counts>, Error> {
        debug_assert!(!matches!(self.cell, Cell::Priced(_)));
        let mut fewest: Option<Counts> = None;
        for (index, plane) in self.planes.iter().enumerate() {
            for batch in batches(self.width) {
                budget.spend(SETUP_STEPS + (batch.len() / L::LANES) as u64 * kernels::PLACE_STEPS)?;
                let left = plane[batch].iter().fold(L::default(), |best, &cell| best.max(cell)).into() as usize;
                let counts = match self.cell {
                    Cell::SegmentsLeft => Counts { segments: self.largest - left + 1, mismatches: index },
                    _ => Counts { segments: self.lowest + index, mismatches: self.largest - left },
                };
                if left > 0 && fewest.is_none_or(|fewest| counts < fewest) {
                    fewest = Some(counts);
                }
            }
        }
        Ok(fewest)
    }

    /// See [`lowest_prices`](super::lowest_prices).
    pub fn lowest_prices(&self, diagonals: usize, prices: Prices, budget: &mut Budget) -> Result<Vec<i64>, Error> {
        debug_assert!(self.cell == Cell::Priced(prices) && self.first == 0);
        let (fullest, mut lowest) = (&self.planes[self.planes.len() - 1], memory::filled(diagonals, i64::MAX, budget)?);
        for batch in batches(self.width) {
            budget.spend(batch.len() as u64)?;
            for start in batch.filter(|&start| fullest[start] != L::default()) {
                let spent_nothing = 1 + prices.skipped_symbol * (diagonals - 1 - start);
                lowest[start] = spent_nothing as i64 - fullest[start].into() as i64;
            }
        }
        Ok(lowest)
    }

    /// A copy without the diagonals before `first` and after the last one that the row [`allows`](Self::allows). The
    /// rows that are computed from the copy still hold every embedding within `allowed` that starts on `first` or
    /// later. There must be such an embedding.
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
