//! Spliced placement, beside minimap2.

use super::Workload;

pub const WORKLOADS: &[Workload] = &[];
