//! `seg_passages`: a row for each stretch of `a` that occurs anywhere in `b`.

use crate::algo::passages::{Passage, passages};
use crate::sqlite::job::Job;
use crate::sqlite::raw::Output;
use crate::sqlite::signature::Param::{A, B, Least, Options};
use crate::sqlite::signature::Signature;
use crate::sqlite::table_function::Rows;
use crate::text::{Error, Pair, Place, Purpose, Scope, with_symbols};

#[derive(Default)]
pub(super) struct Passages {
    later: std::vec::IntoIter<Passage>,
    current: Passage,
    /// Where the row before this one ends in `a`.
    covered: u32,
    /// Found when a column needs them, since a query for the share copied needs neither.
    places: [Option<Place>; 2],
}

impl Passages {
    fn place(&mut self, job: &mut Job, input: usize) -> Result<&Place, Error> {
        let start = [self.current.a, self.current.b][input] as usize;
        match &mut self.places[input] {
            Some(place) => Ok(place),
            unknown => Ok(unknown.insert(job.place(input, start..start + self.current.len as usize)?)),
        }
    }
}

impl Rows for Passages {
    type Workspace = Pair;
    const SIGNATURE: Signature = Signature::new("seg_passages", &[A, B, Least, Options], 3, Scope::SYMBOLS);
    const COLUMNS: &[&str] = &[
        "a_pos INTEGER",
        "a_len INTEGER",
        "b_pos INTEGER",
        "b_len INTEGER",
        "symbols INTEGER",
        "new_symbols INTEGER",
        "segment",
    ];
    const SORTED_COLUMNS: &[usize] = &[0];

    fn start(&mut self, job: &mut Job) -> Result<bool, Error> {
        *self = Self::default();
        let least = job.settings.least;
        let (symbols, budget) = job.symbols(Purpose::Compare)?;
        self.later = with_symbols!(symbols, |a, b| passages(a, b, least, budget))?.into_iter();
        Ok(self.later.len() > 0)
    }

    fn next(&mut self, _: &mut Job) -> Result<bool, Error> {
        let Some(next) = self.later.next() else { return Ok(false) };
        (self.covered, self.current, self.places) = (self.current.a + self.current.len, next, [None, None]);
        debug_assert!(next.a + next.len > self.covered);
        Ok(true)
    }

    fn column(&mut self, job: &mut Job, column: usize, output: Output) -> Result<(), Error> {
        let Passage { a, len, .. } = self.current;
        match column {
            0 => output.set(self.place(job, 0)?.pos),
            1 => output.set(self.place(job, 0)?.len),
            2 => output.set(self.place(job, 1)?.pos),
            3 => output.set(self.place(job, 1)?.len),
            4 => output.set(len as usize),
            5 => output.set((a + len - a.max(self.covered)) as usize),
            _ => {
                let bytes = self.place(job, 0)?.bytes.clone();
                job.output_part(0, bytes, output)?;
            }
        }
        Ok(())
    }
}
