//! The storage of one plane, aligned so that each vector of cells lies in one cache line.

use std::ops::{Deref, DerefMut};

use super::kernels::batches;
use crate::algo::simd::Lane;
use crate::algo::{Budget, Error};

/// Steps for one call of the allocator.
const ALLOCATION_STEPS: u64 = 20;

/// Cells, padded with zeros to a whole number of vectors and then by one vector more.
#[derive(Default)]
pub(super) struct Plane<L> {
    buffer: Vec<L>,
    /// Where the cells start in the buffer.
    offset: usize,
}

impl<L: Lane> Plane<L> {
    /// A plane of `len` cells that all hold `value`.
    pub fn filled(len: usize, value: L, budget: &mut Budget) -> Result<Self, Error> {
        Self::default().refilled(len, |buffer, batch| buffer.resize(buffer.len() + batch.len(), value), budget)
    }

    /// A plane that holds a copy of `cells`, and reuses the memory of this one.
    pub fn with_copy_of(self, cells: &[L], budget: &mut Budget) -> Result<Self, Error> {
        self.refilled(cells.len(), |buffer, batch| buffer.extend_from_slice(&cells[batch]), budget)
    }

    fn refilled(
        mut self,
        len: usize,
        append: impl Fn(&mut Vec<L>, std::ops::Range<usize>),
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let padded = len.next_multiple_of(L::LANES) + L::LANES;
        self.buffer.clear();
        self.buffer.try_reserve_exact(L::LANES + padded)?;
        self.offset = self.buffer.as_ptr().align_offset(L::LANES * size_of::<L>()) % L::LANES;
        self.buffer.resize(self.offset, L::default());
        for batch in batches(len) {
            budget.spend(ALLOCATION_STEPS + (batch.len() / L::LANES) as u64)?;
            append(&mut self.buffer, batch);
        }
        self.buffer.resize(self.offset + padded, L::default());
        Ok(self)
    }
}

impl<L> Deref for Plane<L> {
    type Target = [L];

    #[inline(always)]
    fn deref(&self) -> &[L] {
        &self.buffer[self.offset..]
    }
}

impl<L> DerefMut for Plane<L> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [L] {
        &mut self.buffer[self.offset..]
    }
}
