//! What two strings share in few blocks: the paper's SegLCS and IndSegLCS.

pub(super) mod auction;
pub(super) mod certify;
mod chain;
mod choose;
pub(super) mod indep;
pub(super) mod longest;
mod matches;
pub(super) mod penalty;
pub(super) mod plain;
pub(super) mod problem;
pub(super) mod reach;
pub(super) mod short;
mod splice;
pub(super) mod table;

pub use choose::{lcs, lcs_at_least, lcs_blocks};
pub use indep::lcs_indep;
