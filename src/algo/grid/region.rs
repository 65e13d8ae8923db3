//! The part of the grid that a pass visits: for each slice of rows, a range of columns.

use std::ops::RangeInclusive;

use super::band::Band;
use crate::algo::{Block, Budget, Error, memory};

/// Rows to a slice. It divides the height of a stripe at every width of lane.
const SLICE: usize = 64;

/// Rows are the symbols of `a`, and columns the places between those of `b`. Neither end of the ranges ever falls.
pub(in crate::algo) struct Region {
    slices: Vec<[usize; 2]>,
}

impl Region {
    /// The band that holds every solution of at least `least` symbols.
    pub fn holding(least: usize, n1: usize, n2: usize, budget: &mut Budget) -> Result<Self, Error> {
        let band = Band::holding(least, n1, n2);
        let mut slices = memory::filled(n1.div_ceil(SLICE), [0; 2], budget)?;
        for (slice, top) in slices.iter_mut().zip((0..).step_by(SLICE)) {
            *slice = [*band.crossing(top, n2).start(), *band.crossing(top + SLICE, n2).end()];
        }
        Ok(Self { slices })
    }

    /// The same where only some symbols can match. The others are skipped by every solution, and so widen nothing.
    pub fn holding_among(
        least: usize,
        [a, b]: [&[u32]; 2],
        can_match: impl Fn(u32) -> bool,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let count = |codes: &[u32]| codes.iter().filter(|&&code| can_match(code)).count();
        let mut places = memory::with_capacity(b.len())?;
        budget.spend((a.len() + b.len()) as u64)?;
        places.extend((0..b.len()).filter(|&place| can_match(b[place])));
        let (band, mut above) = (Band::holding(least, count(a), places.len()), 0);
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

    /// The part within `margin` columns of `blocks` or of the rectangles between them.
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
