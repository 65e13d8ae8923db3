//! What two strings share in few blocks: the paper's SegLCS and IndSegLCS.

pub(super) mod auction;
pub(super) mod certify;
mod chain;
mod choose;
pub(super) mod corridor;
mod diff;
mod gap;
mod incumbent;
pub(super) mod indep;
pub(super) mod longest;
mod matches;
mod net_chain;
pub(super) mod penalty;
mod places;
pub(super) mod plain;
mod planner;
mod pool;
pub(super) mod problem;
pub(super) mod reach;
pub(super) mod short;
mod splice;
pub(super) mod table;
#[cfg(test)]
mod tests;

pub use choose::{lcs, lcs_at_least, lcs_blocks};
pub use indep::lcs_indep;
