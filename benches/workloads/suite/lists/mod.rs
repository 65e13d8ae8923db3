//! Matching two lists of names through the index, beside TF-IDF and rapidfuzz.

mod joins;
mod labelled;
mod peers;
mod quality;

use super::Workload;

pub const WORKLOADS: &[Workload] = &[("I3", joins::resembles), ("M1", joins::overlaps), ("M2", quality::best_match)];
