//! `seg_index`, beside a scan, FTS5 and rapidfuzz.

use super::Workload;

pub const WORKLOADS: &[Workload] = &[];
