//! A plane's cells, aligned so that a vector of them is one cache line.

use std::ops::{Deref, DerefMut};

use super::kernels::batches;
use crate::algo::simd::Lane;
use crate::algo::{Budget, Error};

/// A call of the allocator.
const ALLOCATION_STEPS: u64 = 20;

/// Cells up to a whole number of vectors, and then a vector of zeros.
#[derive(Default)]
pub(super) struct Plane<L> {
    buffer: Vec<L>,
    /// Where the cells start in the buffer.
    offset: usize,
}

impl<L: Lane> Plane<L> {
    /// `len` cells of one value, and zeros after them.
    pub fn filled(len: usize, value: L, budget: &mut Budget) -> Result<Self, Error> {
        Self::default().refilled(len, |buffer, batch| buffer.resize(buffer.len() + batch.len(), value), budget)
    }

    /// `cells`, and zeros after them, in the memory of `self`.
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
