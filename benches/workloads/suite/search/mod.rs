//! Ranked search: its speed beside fzf and nucleo, and its quality beside fzf, an edit distance and FTS5.

mod fzf;
mod halves;
mod keyboards;
pub mod lists;
mod nucleo;
mod packages;
mod quality;
mod rankers;
mod scripts;
mod speed;
mod typing;

use super::Workload;

pub const WORKLOADS: &[Workload] = &[
    ("Q1", speed::top_twenty),
    ("Q2", quality::paths),
    ("Q3", quality::titles),
    ("Q4", quality::commands_and_people),
    ("Q5", quality::typed_by_people),
    ("Q6", packages::common_words),
    ("Q7", packages::own_names),
    ("Q8", scripts::other_keyboards),
];
