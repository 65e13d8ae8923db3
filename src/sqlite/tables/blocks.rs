//! `seg_segments` and `seg_lcs_segments`: a row for each block, placed in both inputs.

use super::{Row, Rows};
use crate::algo::{self, Block};
use crate::sqlite::arguments::Param::{A, B, F, Options, Pat, Text};
use crate::sqlite::arguments::Signature;
use crate::sqlite::site::Job;
use crate::text::{Error, Locator, Purpose, Strays, with_symbols};

#[derive(Default)]
struct Blocks {
    blocks: std::vec::IntoIter<Block>,
    locators: [Locator; 2],
}

impl Blocks {
    fn start(&mut self, job: &Job, blocks: Vec<Block>, strays: Strays) -> bool {
        self.blocks = blocks.into_iter();
        for (locator, input) in self.locators.iter_mut().zip(job.inputs) {
            job.pair.aim(locator, input, strays);
        }
        self.blocks.len() > 0
    }

    fn next(&mut self, job: &mut Job) -> Result<Option<Row>, Error> {
        let Some(Block { a, b, len }) = self.blocks.next() else { return Ok(None) };
        let in_a = self.locators[0].place(job.inputs[0], a, len, job.budget)?;
        let in_b = self.locators[1].place(job.inputs[1], b, len, job.budget)?;
        Ok(Some(Row::new(in_a, [in_b.pos, in_b.len, len])))
    }
}

#[derive(Default)]
pub(super) struct Segments(Blocks);

impl Rows for Segments {
    const SIGNATURE: Signature = Signature::new("seg_segments", &[Text, Pat, F, Options], 2);
    const NUMBER_COLUMNS: &[&str] = &["text_pos", "text_len", "pat_pos", "pat_len", "symbols"];
    const PART_COLUMN: &str = "segment";

    fn start(&mut self, job: &mut Job, strays: Strays) -> Result<bool, Error> {
        if job.screen()? == Some(None) {
            return Ok(false);
        }
        let f = job.settings.bounds[0];
        let (symbols, budget) = job.symbols(Purpose::Search)?;
        let blocks = with_symbols!(symbols, |text, pat| algo::segments(text, pat, f, budget))?;
        Ok(self.0.start(job, blocks.unwrap_or_default(), strays))
    }

    fn next(&mut self, job: &mut Job) -> Result<Option<Row>, Error> {
        self.0.next(job)
    }
}

#[derive(Default)]
pub(super) struct LcsSegments(Blocks);

impl Rows for LcsSegments {
    const SIGNATURE: Signature = Signature::new("seg_lcs_segments", &[A, B, F, Options], 3);
    const NUMBER_COLUMNS: &[&str] = &["a_pos", "a_len", "b_pos", "b_len", "symbols"];
    const PART_COLUMN: &str = "segment";

    fn start(&mut self, job: &mut Job, strays: Strays) -> Result<bool, Error> {
        let f = job.settings.bounds[0];
        let (symbols, budget) = job.symbols(Purpose::Align)?;
        let blocks = with_symbols!(symbols, |a, b| algo::lcs_blocks(a, b, f, budget))?;
        Ok(self.0.start(job, blocks, strays))
    }

    fn next(&mut self, job: &mut Job) -> Result<Option<Row>, Error> {
        self.0.next(job)
    }
}
