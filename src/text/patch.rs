//! The unified diff of `seg_patch`, in the format that `patch` and `git apply` read.
//!
//! A patch has to give back the second input byte for byte. So nothing is decoded or normalised here: a line is the
//! bytes up to and including the next LF, and two lines are equal only if those bytes are.
//!
//! The format has its own meaning of *hunk*: an `@@` line and all that follows it, which may be several changes with
//! the lines around them. That is called a *section* here, and a hunk is one change, as in `algo::hunks`.

use std::ops::Range;

use super::alphabet::{Alphabet, Codes};
use super::buffers::{append, bulk_steps};
use super::error::Error;
use super::lines::{LineEnds, LineTable};
use super::mode::Unit;
use super::shared::Shared;
use super::source::{Source, Value};
use super::symbols::{Symbols, with_symbols};
use crate::algo::Budget;
use crate::algo::hunks::{self, Hunk};

/// Follows a last line that has no LF, whose place in the patch it fills.
const NO_FINAL_NEWLINE: &[u8] = b"\n\\ No newline at end of file\n";

/// The steps to write a line apart from copying it, and to format the numbers of an `@@` line.
const LINE_STEPS: u64 = 10;
const HEADER_STEPS: u64 = 200;

/// The sections that turn the first input into the second, with `context` unchanged lines on both sides of each change.
/// A result of more than `max_len` bytes is an error.
pub(crate) fn unified_diff(
    inputs: [Value; 2],
    context: usize,
    max_len: usize,
    budget: &mut Budget,
) -> Result<Vec<u8>, Error> {
    // Taken as TEXT, a byte-order mark is no more than the first bytes of the first line.
    let [a, b] = inputs.map(|input| Source::new(Value { blob: false, ..input }));
    let tables = [LineTable::new(a, LineEnds::OnlyLf, budget)?, LineTable::new(b, LineEnds::OnlyLf, budget)?];
    let hunks = find_hunks(&tables, inputs[0].bytes.len(), budget)?;

    let mut patch = Patch { tables, out: Vec::new(), max_len };
    let share_context = |hunk: &Hunk, next: &Hunk| next[0].start - hunk[0].end <= context.saturating_mul(2);
    for section in hunks.chunk_by(share_context) {
        patch.write_section(section, context, budget)?;
    }
    Ok(patch.out)
}

/// Numbers the lines as `seg_diff` does, so that the two settle a tie alike.
fn find_hunks(tables: &[LineTable; 2], first_len: usize, budget: &mut Budget) -> Result<Vec<Hunk>, Error> {
    let (mut alphabet, mut codes, mut shared) = (Alphabet::default(), <[Codes; 2]>::default(), Shared::default());
    for (input, (table, codes)) in tables.iter().zip(&mut codes).enumerate() {
        alphabet.start_input(Unit::Lines, first_len, input == 0)?;
        for line in (0..table.len()).map(|line| table.line(line)) {
            budget.spend(bulk_steps(line.len()))?;
            codes.push(alphabet.token_code(line, input == 0, budget)?, budget)?;
        }
    }
    shared.renumber(codes.each_ref(), alphabet.code_count(), true, budget)?;
    drop((alphabet, codes));
    with_symbols!(Symbols::of(shared.codes.each_ref()), |a, b| {
        let mut found = hunks::shortest(a, b, usize::MAX, budget)?;
        hunks::slide(&mut found, [a, b], |input, line, budget| tables[input].indent(line, budget), budget)?;
        Ok(found)
    })
}

struct Patch<'a> {
    tables: [LineTable<'a>; 2],
    out: Vec<u8>,
    max_len: usize,
}

impl Patch<'_> {
    fn write_section(&mut self, hunks: &[Hunk], context: usize, budget: &mut Budget) -> Result<(), Error> {
        let (first, last) = (&hunks[0], &hunks[hunks.len() - 1]);
        let (before, after) = (context.min(first[0].start), context.min(self.tables[0].len() - last[0].end));
        let [old, new] = [0, 1].map(|input| first[input].start - before..last[input].end + after);
        budget.spend(HEADER_STEPS)?;
        self.write(format!("@@ -{} +{} @@\n", numbered(&old), numbered(&new)).as_bytes(), budget)?;
        let mut written = old.start;
        for [removed, added] in hunks {
            self.write_lines(b' ', 0, written..removed.start, budget)?;
            self.write_lines(b'-', 0, removed.clone(), budget)?;
            self.write_lines(b'+', 1, added.clone(), budget)?;
            written = removed.end;
        }
        self.write_lines(b' ', 0, written..old.end, budget)
    }

    fn write_lines(&mut self, sign: u8, input: usize, lines: Range<usize>, budget: &mut Budget) -> Result<(), Error> {
        for line in lines {
            budget.spend(LINE_STEPS)?;
            let line = self.tables[input].line(line);
            self.write(&[sign], budget)?;
            self.write(line, budget)?;
            if !line.ends_with(b"\n") {
                self.write(NO_FINAL_NEWLINE, budget)?;
            }
        }
        Ok(())
    }

    fn write(&mut self, bytes: &[u8], budget: &mut Budget) -> Result<(), Error> {
        if bytes.len() > self.max_len - self.out.len() {
            return Err(Error::TooLong);
        }
        Ok(append(&mut self.out, bytes, budget)?)
    }
}

/// A run of lines as an `@@` line gives it: its first line, from 1, and its length unless that is 1. An empty run is
/// numbered by the line before it.
fn numbered(lines: &Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => (lines.start + 1).to_string(),
        len => format!("{},{len}", lines.start + 1),
    }
}
