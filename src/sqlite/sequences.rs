//! `seg_fasta` and `seg_exons`.

use super::raw::{Failure, Registry};

pub(super) fn register(_: &mut Registry) -> Result<(), Failure> {
    Ok(())
}
