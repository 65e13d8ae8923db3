//! `seg_index`, beside a scan and FTS5.

mod application;
mod files;
mod paths;
mod queries;
mod source_queries;
mod source_writes;
mod writes;

use super::Workload;

pub const WORKLOADS: &[Workload] = &[
    ("I1", queries::embeds),
    ("I2", queries::search),
    ("I4", writes::build_and_write),
    ("A1", source_queries::beside_fts5),
    ("A2", source_queries::under_a_filter),
    ("A3", source_queries::with_a_backlog),
    ("A4", source_writes::through_triggers),
    ("A5", queries::close_matches),
];
