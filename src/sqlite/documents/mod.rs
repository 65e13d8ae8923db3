//! `seg_text`, `seg_passages` and `seg_diff`.

mod diff;
mod passages;
mod text;

use super::raw::{Failure, Registry};

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    registry.scalar(text::SIGNATURE, text::seg_text)?;
    registry.table_function::<passages::Passages>()?;
    registry.table_function::<diff::Diff>()
}
