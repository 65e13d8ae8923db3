//! `seg_matches`: a row for each minimal window, with the text decoded and searched only as far as rows are asked for.

use super::{Row, Rows};
use crate::algo::{Window, WindowSearch};
use crate::sqlite::arguments::Param::{F, Options, Pat, Text};
use crate::sqlite::arguments::Signature;
use crate::sqlite::site::Job;
use crate::text::{Error, Locator, Purpose, Strays, with_symbols};

#[derive(Default)]
pub(super) struct Matches {
    search: WindowSearch,
    locator: Locator,
}

impl Rows for Matches {
    const SIGNATURE: Signature = Signature::new("seg_matches", &[Text, Pat, F, Options], 3);
    const NUMBER_COLUMNS: &[&str] = &["text_pos", "text_len", "segments"];
    const PART_COLUMN: &str = "excerpt";

    fn start(&mut self, job: &mut Job, strays: Strays) -> Result<bool, Error> {
        if job.screen()? == Some(None) {
            return Ok(false);
        }
        job.symbols(Purpose::Stream)?;
        self.search = WindowSearch::default();
        job.pair.aim(&mut self.locator, job.inputs[0], strays);
        Ok(true)
    }

    fn next(&mut self, job: &mut Job) -> Result<Option<Row>, Error> {
        let f = job.settings.bounds[0];
        loop {
            let symbols = job.pair.symbols(job.inputs);
            if let Some(Window { start, len, segments }) =
                with_symbols!(symbols, |text, pat| self.search.next(text, pat, f, job.budget))?
            {
                let place = self.locator.place(job.inputs[0], start, len, job.budget)?;
                return Ok(Some(Row::new(place, [segments, 0, 0])));
            }
            if !job.pair.extend(job.inputs[0], job.budget)? {
                return Ok(None);
            }
        }
    }
}
