//! The band: the diagonals of the grid that a solution of a given length can visit.
//!
//! A solution of at least `min_len` symbols skips at most `rows - min_len` rows and `cols - min_len` columns. So it
//! strays no further than that below or above the main diagonal.

use std::ops::RangeInclusive;

/// The cells that a solution can pass through if it skips at most `rows` rows and at most `cols` columns.
#[derive(Clone, Copy)]
pub(super) struct Band {
    rows: usize,
    cols: usize,
}

impl Band {
    /// The band that holds every solution of at least `least` symbols.
    pub fn holding(min_len: usize, rows: usize, cols: usize) -> Self {
        let min_len = min_len.min(rows).min(cols);
        Self { rows: rows - min_len, cols: cols - min_len }
    }

    /// The columns at which a solution in the band can be after `row` rows, in a grid of `cols` columns.
    pub fn crossing(self, row: usize, cols: usize) -> RangeInclusive<usize> {
        row.saturating_sub(self.rows)..=cols.min(row + self.cols)
    }
}
