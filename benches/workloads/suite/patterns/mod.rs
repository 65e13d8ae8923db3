//! Patterns with wrong symbols and bounded gaps, and crowded windows.

mod crowded;
mod edlib;
mod primers;

use super::Workload;

pub const WORKLOADS: &[Workload] = &[("C1", primers::sites), ("C2", crowded::span)];
