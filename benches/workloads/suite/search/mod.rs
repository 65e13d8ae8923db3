//! Ranked search, beside fzf and nucleo.

use super::Workload;

pub const WORKLOADS: &[Workload] = &[];
