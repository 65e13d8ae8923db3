//! `seg_index`, beside a scan, FTS5 and rapidfuzz.

mod files;
mod joins;
mod paths;
mod queries;
mod writes;

use super::Workload;

pub const WORKLOADS: &[Workload] =
    &[("I1", queries::embeds), ("I2", queries::search), ("I3", joins::resembles), ("I4", writes::build_and_write)];
