//! Patterns with wrong symbols and bounded gaps, and crowded windows.

use super::Workload;

pub const WORKLOADS: &[Workload] = &[];
