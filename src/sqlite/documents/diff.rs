//! `seg_diff`: a row for each hunk of a shortest diff, and one for each run of unchanged symbols.

use std::ops::Range;

use crate::algo::hunks::Hunk;
use crate::sqlite::job::Job;
use crate::sqlite::raw::{Datum, Output};
use crate::sqlite::signature::Param::{A, B, Options};
use crate::sqlite::signature::Signature;
use crate::sqlite::table_function::Rows;
use crate::text::{Error, Pair, Purpose, Scope, diff_hunks};

/// The number of the column `a_text`, which `b_text` follows.
const A_TEXT: usize = 5;

#[derive(Default)]
pub(super) struct Diff {
    later_hunks: std::vec::IntoIter<Hunk>,
    lens: [usize; 2],
    /// The symbols of each input in this row. Those of the next row start where these end.
    runs: [Range<usize>; 2],
    is_same: bool,
}

impl Diff {
    fn kind(&self) -> &'static str {
        match &self.runs {
            _ if self.is_same => "same",
            [_, b] if b.is_empty() => "removed",
            [a, _] if a.is_empty() => "added",
            _ => "replaced",
        }
    }
}

impl Rows for Diff {
    type Workspace = Pair;
    const SIGNATURE: Signature = Signature::new("seg_diff", &[A, B, Options], 2, Scope::DIFF);
    const COLUMNS: &[&str] =
        &["kind TEXT", "a_first INTEGER", "a_count INTEGER", "b_first INTEGER", "b_count INTEGER", "a_text", "b_text"];
    const SORTED_COLUMNS: &[usize] = &[1, 3];

    fn start(&mut self, job: &mut Job) -> Result<bool, Error> {
        *self = Self::default();
        let (inputs, options) = (job.inputs, job.settings.options);
        let (symbols, budget) = job.symbols(Purpose::Align)?;
        self.lens = symbols.lens();
        self.later_hunks = diff_hunks(inputs, symbols, options, budget)?.into_iter();
        Ok(true)
    }

    fn next(&mut self, _: &mut Job) -> Result<bool, Error> {
        let starts = self.runs.each_ref().map(|run| run.end);
        let (ends, is_same) = match self.later_hunks.as_slice().first().cloned() {
            Some([a, b]) if [a.start, b.start] == starts => {
                self.later_hunks.next();
                ([a.end, b.end], false)
            }
            Some([a, b]) => ([a.start, b.start], true),
            None => (self.lens, true),
        };
        debug_assert!(starts[0] <= ends[0] && starts[1] <= ends[1]);
        (self.runs, self.is_same) = ([starts[0]..ends[0], starts[1]..ends[1]], is_same);
        Ok(starts != ends)
    }

    #[inline]
    fn ready_column(&self, column: usize) -> Option<Datum<'static>> {
        let [a, b] = &self.runs;
        match column {
            0 => Some(self.kind().into()),
            1 => Some((a.start + 1).into()),
            2 => Some(a.len().into()),
            3 => Some((b.start + 1).into()),
            4 => Some(b.len().into()),
            _ => self.runs[column - A_TEXT].is_empty().then(|| "".into()),
        }
    }

    /// Only this reads an input again, so a query for the numbers alone does not.
    fn column(&mut self, job: &mut Job, column: usize, output: Output) -> Result<(), Error> {
        let input = column - A_TEXT;
        let place = job.place(input, self.runs[input].clone())?;
        job.output_part(input, place.bytes, output)
    }
}
