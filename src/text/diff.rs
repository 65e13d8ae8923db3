//! The hunks of `seg_diff`, which under `lines` are slid by the indents of the text around them.

use super::error::Error;
use super::lines::{LineEnds, LineTable};
use super::options::Options;
use super::source::{Source, Value};
use super::symbols::{Symbols, with_symbols};
use crate::algo::Budget;
use crate::algo::hunks::{self, Hunk};

/// The hunks of a shortest diff. `symbols` are those that `options` make of `values`.
pub(crate) fn diff_hunks(
    values: [Value; 2],
    symbols: Symbols,
    options: Options,
    budget: &mut Budget,
) -> Result<Vec<Hunk>, Error> {
    let f = options.f().unwrap_or(usize::MAX);
    let mut found = with_symbols!(symbols, |a, b| hunks::shortest(a, b, f, budget))?;
    if options.lines() {
        // The lines of an input are only looked for if one of its hunks has a choice of places.
        let mut tables = [None, None];
        let indent = |input: usize, line, budget: &mut Budget| match &mut tables[input] {
            Some(table) => LineTable::indent(table, line, budget),
            none => {
                none.insert(LineTable::new(Source::new(values[input]), LineEnds::Any, budget)?).indent(line, budget)
            }
        };
        with_symbols!(symbols, |a, b| hunks::slide(&mut found, [a, b], indent, budget))?;
    }
    Ok(found)
}
