//! The virtual table `seg_index`.

use super::raw::{Failure, Registry};

pub(super) fn register(_: &mut Registry) -> Result<(), Failure> {
    Ok(())
}
