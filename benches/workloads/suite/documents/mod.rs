//! Diffs and copied passages, beside imara-diff and MUMmer.

use super::Workload;

pub const WORKLOADS: &[Workload] = &[];
