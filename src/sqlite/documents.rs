//! `seg_text`, `seg_passages` and `seg_diff`.

use super::raw::{Failure, Registry};

pub(super) fn register(_: &mut Registry) -> Result<(), Failure> {
    Ok(())
}
