//! The rows of `seg_segments` and `seg_lcs_segments`: one for each block, placed in both inputs.

use std::marker::PhantomData;

use super::job::Job;
use super::raw::Output;
use super::signature::Signature;
use super::table_function::Rows;
use crate::algo::Block;
use crate::text::{Error, Pair, Place};

pub(super) trait BlockFinder: Default + 'static {
    const SIGNATURE: Signature;
    /// The position and length in each input, the number of symbols, and the part of the first input.
    const COLUMNS: &[&str];

    /// The blocks, from left to right.
    fn find(job: &mut Job) -> Result<Vec<Block>, Error>;
}

#[derive(Default)]
pub(super) struct BlockRows<F> {
    blocks: std::vec::IntoIter<Block>,
    places: [Place; 2],
    symbols: usize,
    finder: PhantomData<F>,
}

impl<F: BlockFinder> Rows for BlockRows<F> {
    type Workspace = Pair;
    const SIGNATURE: Signature = F::SIGNATURE;
    const COLUMNS: &[&str] = F::COLUMNS;
    const SORTED_COLUMNS: &[usize] = &[0];

    fn start(&mut self, job: &mut Job) -> Result<bool, Error> {
        self.blocks = F::find(job)?.into_iter();
        Ok(self.blocks.len() > 0)
    }

    fn next(&mut self, job: &mut Job) -> Result<bool, Error> {
        let Some(Block { a, b, len }) = self.blocks.next() else { return Ok(false) };
        (self.places, self.symbols) = ([job.place(0, a..a + len)?, job.place(1, b..b + len)?], len);
        Ok(true)
    }

    fn column(&mut self, job: &mut Job, column: usize, output: Output) -> Result<(), Error> {
        let [a, b] = &self.places;
        match [a.pos, a.len, b.pos, b.len, self.symbols].get(column) {
            Some(&number) => output.set(number),
            None => job.output_part(0, a.bytes.clone(), output)?,
        }
        Ok(())
    }
}
