//! Diffs, copied passages and matched titles, beside imara-diff, MUMmer and rapidfuzz.

mod copies;
mod diff;
mod hunks;
mod passages;
mod reuse;
mod titles;

use super::Workload;

pub const WORKLOADS: &[Workload] = &[
    ("D1", diff::lines),
    ("D2", passages::genomes),
    ("D3", copies::among_themselves),
    ("hunks", hunks::beside_git),
    ("passages", passages::large),
    ("reuse", reuse::essays),
    ("titles", titles::matched),
];
