//! `seg_text`, `seg_passages`, `seg_copies`, `seg_diff` and `seg_patch`.

mod copies;
mod diff;
mod passages;
mod patch;
mod text;

use super::raw::{Failure, Registry};

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    registry.scalar(text::SIGNATURE, text::seg_text)?;
    registry.scalar(patch::SIGNATURE, patch::seg_patch)?;
    registry.table_function::<passages::Passages>()?;
    registry.table_function::<copies::Copies>()?;
    registry.table_function::<diff::Diff>()
}
