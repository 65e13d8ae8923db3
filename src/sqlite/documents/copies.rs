//! `seg_copies`: a row for each stretch of a document of `a` that occurs in a document of `b` with another name.

use std::ops::Range;

use super::passages::PassageRow;
use crate::algo::passages::{CopiedPassage, copies};
use crate::sqlite::job::Job;
use crate::sqlite::raw::{Datum, Output};
use crate::sqlite::signature::Param::{A, B, Least, Options};
use crate::sqlite::signature::Signature;
use crate::sqlite::table_function::Rows;
use crate::text::{Documents, Error, Scope, Unit, Value, json_array};

/// The columns `a_name` and `b_name`, which come before those of a passage.
const NAME_COLUMNS: usize = 2;

/// The steps to find the passages of one document among those of all, by bisection.
const DOCUMENT_STEPS: u64 = 50;

#[derive(Default)]
pub(super) struct Copies {
    documents: Documents,
    /// The passages of every document, in the order of the documents' numbers, which is not always that of `a`.
    found: Vec<CopiedPassage>,
    /// How many documents of `a` have been started on, and where in `found` the later rows of the last one are.
    started: usize,
    later: Range<usize>,
    /// The document of this row, and its source.
    pair: [u32; 2],
    row: PassageRow,
}

impl Rows for Copies {
    type Workspace = ();
    const SIGNATURE: Signature = Signature::new("seg_copies", &[A, B, Least, Options], 3, Scope::COPIES);
    const COLUMNS: &[&str] = &[
        "a_name TEXT",
        "b_name TEXT",
        "a_pos INTEGER",
        "a_len INTEGER",
        "b_pos INTEGER",
        "b_len INTEGER",
        "symbols INTEGER",
        "new_symbols INTEGER",
        "segment",
    ];
    const SORTED_COLUMNS: &[usize] = &[];

    fn start(&mut self, job: &mut Job<()>) -> Result<bool, Error> {
        *self = Self::default();
        let (least, common) = (job.settings.least, job.settings.options.common().unwrap_or(usize::MAX));
        let (documents, collection) = Documents::read(job.inputs, job.settings.options, job.budget)?;
        (job.sizes.unit, job.sizes.lens) = (documents.unit(), documents.lens);
        self.found = copies(collection, documents.count_of_b, least, common, job.budget)?;
        self.documents = documents;
        Ok(!self.found.is_empty())
    }

    fn next(&mut self, job: &mut Job<()>) -> Result<bool, Error> {
        while self.later.is_empty() {
            job.budget.spend(DOCUMENT_STEPS)?;
            let Some(&document) = self.documents.of_a.get(self.started) else { return Ok(false) };
            let start_of = |document| self.found.partition_point(|copy| copy.document < document);
            (self.later, self.row) = (start_of(document)..start_of(document + 1), PassageRow::default());
            self.started += 1;
        }
        let CopiedPassage { document, source, passage } = self.found[self.later.start];
        self.later.start += 1;
        self.pair = [document, source];
        self.row.move_to(passage);
        Ok(true)
    }

    fn ready_column(&self, column: usize) -> Option<Datum<'static>> {
        self.row.count(column.checked_sub(NAME_COLUMNS)?)
    }

    fn column(&mut self, job: &mut Job<()>, column: usize, output: Output) -> Result<(), Error> {
        let Some(column) = column.checked_sub(NAME_COLUMNS) else {
            output.set(self.documents.name(self.pair[column]));
            return Ok(());
        };
        let counting = job.invalid_utf8_counting();
        let place = |input, run| self.documents.place(input, self.pair[input], run, counting, job.budget);
        let Some(segment) = self.row.position_or_segment(column, place, output)? else { return Ok(()) };
        let text = self.documents.text(self.pair[0]);
        match self.documents.unit() {
            Unit::Json => output.set(Datum::Text(&json_array(text, segment, job.budget)?)),
            _ => output.set(Value { bytes: &text.bytes[segment], blob: false }),
        }
        Ok(())
    }
}
