//! What the table-valued functions tell the query planner.

use crate::sqlite::arguments::{MAX_PARAMS, Signature};

/// A term `column = value` of the query. An argument in the call is such a term on its hidden column.
pub(in crate::sqlite) struct Constraint {
    /// Its place among all the terms that the planner offers.
    pub index: usize,
    pub column: usize,
    /// False if the value comes from a table that this join order has not reached.
    pub usable: bool,
}

pub(in crate::sqlite) struct Plan {
    /// For each parameter, the index of the term that supplies it.
    pub terms: [Option<usize>; MAX_PARAMS],
    pub cost: f64,
    pub rows: i64,
}

/// `None` if this join order cannot work, because an argument is not known yet.
pub(in crate::sqlite) fn plan(
    signature: &Signature,
    first_argument_column: usize,
    constraints: impl Iterator<Item = Constraint>,
) -> Option<Plan> {
    let mut terms = [None; MAX_PARAMS];
    let mut mentioned = [false; MAX_PARAMS];
    for Constraint { index, column, usable } in constraints {
        let Some(param) = column.checked_sub(first_argument_column) else { continue };
        mentioned[param] = true;
        if usable {
            terms[param].get_or_insert(index);
        }
    }
    if mentioned.iter().zip(terms).any(|(&mentioned, term)| mentioned && term.is_none()) {
        return None;
    }
    // For each side of an OR, the planner asks again with that side's terms alone. To fail here for want of an
    // argument would fail a valid query, so such a plan is priced out of reach and fails only if it is run.
    let is_complete = terms[..signature.required].iter().all(Option::is_some);
    let (cost, rows) = if is_complete { (10.0, 4) } else { (1e50, i64::from(i32::MAX)) };
    Some(Plan { terms, cost, rows })
}
