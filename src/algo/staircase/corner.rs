//! A row of furthest reaches, stored as the corners at which it rises.

use smallvec::SmallVec;

/// The node of a solution with no blocks, and so the parent of a first block.
pub(super) const ROOT: u32 = u32::MAX;

/// From `skip` symbols of `b` skipped on, a solution of length `reach` exists.
#[derive(Clone, Copy)]
pub(in crate::algo) struct Corner {
    pub skip: usize,
    pub reach: usize,
    /// The solution's last block in the trace.
    pub(super) node: u32,
    /// The row of one block fewer lacks this corner. A corner that it has was extended then, and needs no second search.
    pub fresh: bool,
}

/// A row. A pattern that a person typed seldom makes more corners than fit here, so filtering a table allocates nothing.
pub(in crate::algo) type Corners = SmallVec<[Corner; 8]>;

/// The row of no blocks.
pub(in crate::algo) const GROUND: [Corner; 1] = [Corner { skip: 0, reach: 0, node: ROOT, fresh: true }];
