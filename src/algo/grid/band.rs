//! The diagonals within which a long solution must stay.

use std::ops::RangeInclusive;

/// The cells that a solution can pass through if it skips at most `rows` rows and `cols` columns.
#[derive(Clone, Copy)]
pub(super) struct Band {
    rows: usize,
    cols: usize,
}

impl Band {
    /// The band that holds every solution of at least `least` symbols.
    pub fn holding(least: usize, rows: usize, cols: usize) -> Self {
        let least = least.min(rows).min(cols);
        Self { rows: rows - least, cols: cols - least }
    }

    /// The columns of the band on the line below `row` rows.
    pub fn crossing(self, row: usize, cols: usize) -> RangeInclusive<usize> {
        row.saturating_sub(self.rows)..=cols.min(row + self.cols)
    }
}
