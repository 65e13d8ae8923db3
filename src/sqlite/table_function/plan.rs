//! What the table-valued functions tell the query planner.

use super::rows::{Rows, first_argument_column};
use crate::sqlite::raw::{Constraint, Plan, PlanRequest};

/// A call's cost and rows: a little dearer than a look-up in an index, and about a row for each of a few segments.
const USUAL: (f64, i64) = (10.0, 4);

/// Beyond any plan over real tables.
const OUT_OF_REACH: (f64, i64) = (1e50, i32::MAX as i64);

/// `None` if this join order cannot work, because an argument is not known yet.
///
/// SQLite turns each argument of a call into a term on its hidden column. The plan's number has a bit for each
/// parameter that is given.
pub(super) fn plan<R: Rows>(request: &PlanRequest) -> Option<Plan> {
    let (mut number, mut terms) = (0, Vec::new());
    for param in 0..R::SIGNATURE.params.len() {
        let offered =
            request.constraints.iter().filter(|term| term.is_equality_on(first_argument_column::<R>() + param));
        if offered.clone().next().is_some() {
            number |= 1 << param;
            terms.push(supplier(offered)?);
        }
    }
    // For each side of an OR, the planner asks again with that side's terms alone. To fail here for want of an
    // argument would fail a valid query, so such a plan is priced out of reach and fails only if it is run.
    let is_complete = (0..R::SIGNATURE.required).all(|param| number & 1 << param != 0);
    let (cost, rows) = if is_complete { USUAL } else { OUT_OF_REACH };
    let is_sorted =
        request.sort_column().is_some_and(|column| column == 0 || R::SORTED_COLUMNS.contains(&(column - 1)));
    Some(Plan { number, terms, is_sorted, cost, rows, ..Plan::default() })
}

/// Which of the terms on one hidden column gives the argument. SQLite checks the others against it.
///
/// `= 'AB' COLLATE NOCASE` is true of several values, so it yields to a term that is true of one. Among equals the
/// last is taken, since SQLite lists a call's own arguments after the terms of the `WHERE` clause.
fn supplier<'a>(offered: impl Iterator<Item = &'a Constraint> + Clone) -> Option<usize> {
    let has_binary = offered.clone().any(|term| term.is_binary());
    offered.filter(|term| term.usable && term.is_binary() == has_binary).last().map(|term| term.index)
}
