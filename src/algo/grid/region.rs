//! The part of the grid that a [pass](super::pass) visits, as a range of columns for each *slice* of 64 rows.

use std::ops::RangeInclusive;

use super::band::Band;
use crate::algo::{Block, Budget, Error, memory};

/// The rows in a slice. A stripe has 64, 128 or 256 rows, depending on the width of its lanes, so it is always a whole
/// number of slices.
const SLICE: usize = 64;

/// The first and last column of each slice. The rows are the symbols of `a`, and column `j` is the boundary after `j`
/// symbols of `b`. From one slice to the next, neither the first nor the last column decreases.
pub(in crate::algo) struct Region {
    slices: Vec<[usize; 2]>,
}

impl Region {
    /// The band that holds every solution of at least `least` symbols.
    pub fn holding(min_len: usize, n1: usize, n2: usize, budget: &mut Budget) -> Result<Self, Error> {
        let band = Band::holding(min_len, n1, n2);
        let mut slices = memory::filled(n1.div_ceil(SLICE), [0; 2], budget)?;
        for (slice, top) in slices.iter_mut().zip((0..).step_by(SLICE)) {
            *slice = [*band.crossing(top, n2).start(), *band.crossing(top + SLICE, n2).end()];
        }
        Ok(Self { slices })
    }

    /// Like [`holding`](Self::holding), for strings in which only the symbols that pass `can_match` can be in a block.
    /// Every solution skips all the other symbols, so the band is laid out as if they were not there, which makes it
    /// narrower.
    pub fn holding_among(
        min_len: usize,
        [a, b]: [&[u32]; 2],
        can_match: impl Fn(u32) -> bool,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let count = |codes: &[u32]| codes.iter().filter(|&&code| can_match(code)).count();
        let mut places = memory::with_capacity(b.len())?;
        budget.spend((a.len() + b.len()) as u64)?;
        places.extend((0..b.len()).filter(|&place| can_match(b[place])));
        let (band, mut above) = (Band::holding(min_len, count(a), places.len()), 0);
        let mut slices = memory::with_capacity(a.len().div_ceil(SLICE))?;
        for rows in a.chunks(SLICE) {
            let first = *band.crossing(above, places.len()).start();
            above += count(rows);
            let last = *band.crossing(above, places.len()).end();
            let first = first.checked_sub(1).map_or(0, |before| places[before] + 1);
            slices.push([first, places.get(last).copied().unwrap_or(b.len())]);
        }
        Ok(Self { slices })
    }

    /// Narrows the region to within `margin` columns of the solution `blocks`. Between two blocks, the whole rectangle
    /// from the end of one to the start of the next counts as part of the solution.
    pub fn near(mut self, blocks: &[Block], margin: usize) -> Self {
        let (mut started, mut ended) = (0, 0);
        for ([first, last], top) in self.slices.iter_mut().zip((0..).step_by(SLICE)) {
            let bottom = top + SLICE;
            started += blocks[started..].iter().take_while(|block| block.a < top).count();
            ended += blocks[ended..].iter().take_while(|block| block.a + block.len <= bottom).count();
            let left = blocks[..started].last().map_or(0, |block| block.b + block.len.min(top - block.a));
            let right = blocks.get(ended).map_or(*last, |block| block.b + bottom.saturating_sub(block.a));
            *first = left.saturating_sub(margin).clamp(*first, *last);
            *last = (right + margin).clamp(*first, *last);
        }
        debug_assert!(self.slices.is_sorted_by(|above, below| above[0] <= below[0] && above[1] <= below[1]));
        self
    }

    /// The columns of each stripe of `height` rows.
    pub(super) fn stripes(&self, height: usize) -> impl ExactSizeIterator<Item = RangeInclusive<usize>> {
        debug_assert!(height.is_multiple_of(SLICE));
        self.slices.chunks(height / SLICE).map(|slices| slices[0][0]..=slices[slices.len() - 1][1])
    }
}
