//! Diffs and copied passages, beside imara-diff and MUMmer.

mod copies;
mod diff;
mod hunks;
mod passages;
mod reuse;

use super::Workload;

pub const WORKLOADS: &[Workload] = &[
    ("D1", diff::lines),
    ("D2", passages::genomes),
    ("D3", copies::among_themselves),
    ("hunks", hunks::beside_git),
    ("passages", passages::large),
    ("reuse", reuse::essays),
];
