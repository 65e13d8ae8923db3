//! Diffs, copied passages and matched titles, beside imara-diff, MUMmer and rapidfuzz.

mod diff;
mod passages;
mod reuse;
mod titles;

use super::Workload;

pub const WORKLOADS: &[Workload] = &[
    ("D1", diff::lines),
    ("D2", passages::genomes),
    ("passages", passages::large),
    ("reuse", reuse::essays),
    ("titles", titles::matched),
];
