//! `seg_matches`: a row for each minimal window, with the text decoded and searched only as far as rows are asked for.

use super::rules::rules;
use crate::algo::embed::RowVerdict;
use crate::algo::{Window, WindowSearch};
use crate::sqlite::job::Job;
use crate::sqlite::raw::Output;
use crate::sqlite::signature::Param::{F, Options, Pat, Text};
use crate::sqlite::signature::Signature;
use crate::sqlite::table_function::Rows;
use crate::text::{Error, Pair, Place, Purpose, Scope, with_symbols};

#[derive(Default)]
pub(super) struct Matches {
    search: WindowSearch,
    place: Place,
    segments: usize,
}

impl Rows for Matches {
    type Workspace = Pair;
    const SIGNATURE: Signature = Signature::new("seg_matches", &[Text, Pat, F, Options], 3, Scope::MATCHES);
    const COLUMNS: &[&str] = &["text_pos INTEGER", "text_len INTEGER", "segments INTEGER", "excerpt"];
    const SORTED_COLUMNS: &[usize] = &[0];

    fn start(&mut self, job: &mut Job) -> Result<bool, Error> {
        if job.short_row_verdict()? == RowVerdict::NoMatch {
            return Ok(false);
        }
        job.symbols(Purpose::Stream)?;
        self.search = WindowSearch::new(rules(job.settings.options), job.settings.options.disjoint());
        Ok(true)
    }

    fn next(&mut self, job: &mut Job) -> Result<bool, Error> {
        let f = job.settings.bounds[0];
        loop {
            let symbols = job.workspace.symbols(job.inputs);
            if let Some(Window { start, len, segments }) =
                with_symbols!(symbols, |text, pat| self.search.next(text, pat, f, job.budget))?
            {
                (self.place, self.segments) = (job.place(0, start..start + len)?, segments);
                return Ok(true);
            }
            if !job.workspace.extend(job.inputs[0], job.budget)? {
                return Ok(false);
            }
        }
    }

    fn column(&mut self, job: &mut Job, column: usize, output: Output) -> Result<(), Error> {
        match [self.place.pos, self.place.len, self.segments].get(column) {
            Some(&number) => output.set(number),
            None => job.output_part(0, self.place.bytes.clone(), output)?,
        }
        Ok(())
    }
}
