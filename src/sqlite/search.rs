//! `seg_score` and `seg_score_highlight`.

use super::raw::{Failure, Registry};

pub(super) fn register(_: &mut Registry) -> Result<(), Failure> {
    Ok(())
}
