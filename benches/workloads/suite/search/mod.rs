//! Ranked search, beside fzf and nucleo.

mod fzf;
mod lists;
mod nucleo;
mod quality;
mod speed;
mod typing;

use super::Workload;

pub const WORKLOADS: &[Workload] =
    &[("Q1", speed::top_twenty), ("Q2", quality::paths), ("Q3", quality::titles), ("Q4", quality::commands_and_people)];
