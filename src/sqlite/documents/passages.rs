//! `seg_passages`: a row for each stretch of `a` that occurs anywhere in `b`.

use std::ops::Range;

use crate::algo::passages::{Passage, passages};
use crate::sqlite::job::Job;
use crate::sqlite::raw::{Datum, Output};
use crate::sqlite::signature::Param::{A, B, Least, Options};
use crate::sqlite::signature::Signature;
use crate::sqlite::table_function::Rows;
use crate::text::{Error, Pair, Place, Purpose, Scope, with_symbols};

/// The columns of one passage, which `seg_copies` has too. They are numbered as in [`Passages::COLUMNS`].
#[derive(Default)]
pub(super) struct PassageRow {
    passage: Passage,
    /// Where the passage before this one ends in `a`.
    covered: u32,
    /// Where it lies in each input. That is found when a column needs it, since a query for the share copied does not.
    places: [Option<Place>; 2],
}

impl PassageRow {
    /// Goes on to the next passage of the same text.
    pub fn move_to(&mut self, passage: Passage) {
        *self = Self { passage, covered: self.passage.a + self.passage.len, places: [None, None] };
        debug_assert!(passage.a + passage.len > self.covered);
    }

    /// The value of `symbols` or of `new_symbols`, if `column` is one of those.
    pub fn count(&self, column: usize) -> Option<Datum<'static>> {
        let Passage { a, len, .. } = self.passage;
        match column {
            4 => Some((len as usize).into()),
            5 => Some(((a + len - a.max(self.covered)) as usize).into()),
            _ => None,
        }
    }

    /// Gives a position or a length to `output`. For `segment` it returns the bytes of `a` that the caller is to give.
    ///
    /// `place` is asked where an input, 0 or 1, has a run of symbols.
    pub fn position_or_segment(
        &mut self,
        column: usize,
        place: impl FnOnce(usize, Range<usize>) -> Result<Place, Error>,
        output: Output,
    ) -> Result<Option<Range<usize>>, Error> {
        let input = usize::from(matches!(column, 2 | 3));
        let start = [self.passage.a, self.passage.b][input] as usize;
        let place = match &mut self.places[input] {
            Some(known) => known,
            unknown => unknown.insert(place(input, start..start + self.passage.len as usize)?),
        };
        match column {
            0 | 2 => output.set(place.pos),
            1 | 3 => output.set(place.len),
            _ => return Ok(Some(place.bytes.clone())),
        }
        Ok(None)
    }
}

#[derive(Default)]
pub(super) struct Passages {
    later: std::vec::IntoIter<Passage>,
    row: PassageRow,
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
        let Some(passage) = self.later.next() else { return Ok(false) };
        self.row.move_to(passage);
        Ok(true)
    }

    fn ready_column(&self, column: usize) -> Option<Datum<'static>> {
        self.row.count(column)
    }

    fn column(&mut self, job: &mut Job, column: usize, output: Output) -> Result<(), Error> {
        match self.row.position_or_segment(column, |input, run| job.place(input, run), output)? {
            Some(segment) => job.output_part(0, segment, output),
            None => Ok(()),
        }
    }
}
