//! A row of the furthest-reach table, stored as the *corners* at which its value rises.

use smallvec::SmallVec;

/// The node that stands for a solution with no blocks. It is the parent of every first block.
pub(super) const ROOT: u32 = u32::MAX;

/// The row has the value `reach` from `d2 = skip` until the next corner.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Corner {
    pub skip: usize,
    pub reach: usize,
    /// The node in the [`Trace`](super::Trace) of the last block of a solution with that length.
    pub(super) node: u32,
    /// Whether the row for one block fewer lacks this corner. If that row has it, a block has already been added to it,
    /// so the next row need not search from it again.
    pub fresh: bool,
}

/// The corners of a row, in order. A pattern that a person typed seldom makes more than the eight that are stored
/// inline, so filtering a table of names allocates nothing.
pub(in crate::algo) type Corners = SmallVec<[Corner; 8]>;

/// The row for no blocks, which is 0 everywhere.
pub(in crate::algo) const GROUND: [Corner; 1] = [Corner { skip: 0, reach: 0, node: ROOT, fresh: true }];
