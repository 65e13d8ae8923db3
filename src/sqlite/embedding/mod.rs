//! The paper's functions of a text and a pattern.

mod matches;
mod rules;
mod scalars;
mod segments;

use super::blocks::BlockRows;
use super::raw::{Failure, Registry};
pub(super) use scalars::fewest_segments;

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    scalars::register(registry)?;
    registry.table_function::<BlockRows<segments::Segments>>()?;
    registry.table_function::<matches::Matches>()
}
