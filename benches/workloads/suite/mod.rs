//! The workloads. Each builds its own input, races its sides, checks their answers and returns its rows.

mod documents;
mod embedding;
mod exons;
mod filter;
mod growth;
mod index;
mod large;
mod lcs;
mod lists;
mod patterns;
mod periodic;
mod search;
mod similarity;
mod stopping;
mod sweep;

use anyhow::{Result, bail};

use crate::row::Row;
use crate::settings::Settings;

pub type Workload = (&'static str, fn(&Settings) -> Result<Vec<Row>>);

const REAL_PAIRS: &[Workload] = &[("R1", sweep::real_pairs)];

/// Speed against the textbook and the peers.
const MAIN: &[Workload] = &[
    ("S1", filter::plain),
    ("S2", filter::nocase_and_chinese),
    ("S3", embedding::transcript),
    ("S4", embedding::unrelated),
    ("S5", periodic::all_kinds),
    ("L1", lcs::near_equal),
    ("L2", lcs::few_blocks),
    ("L3", lcs::transcript),
    ("L4", lcs::many_blocks),
    ("L5", lcs::essays),
    ("L6", lcs::unbounded),
];

/// Promises about memory, skipped work and stopping.
const PROMISES: &[Workload] = &[
    ("books", large::books),
    ("lazy", large::first_window),
    ("indep", large::independent),
    ("cutoff", similarity::cutoff),
    ("join", similarity::all_pairs),
    ("growth", growth::ten_times),
    ("stop", stopping::long_calls),
    ("refuse", stopping::refusal),
];

fn all() -> Vec<Workload> {
    let jobs = [
        search::WORKLOADS,
        index::WORKLOADS,
        lists::WORKLOADS,
        documents::WORKLOADS,
        exons::WORKLOADS,
        patterns::WORKLOADS,
    ];
    [&jobs.concat(), REAL_PAIRS, MAIN, PROMISES].concat()
}

pub fn ids() -> String {
    all().iter().map(|&(id, _)| id).collect::<Vec<_>>().join(" ")
}

pub fn select(settings: &Settings) -> Result<Vec<Workload>> {
    if settings.ids.is_empty() {
        return Ok(if settings.scale || settings.levels || settings.json { MAIN.into() } else { all() });
    }
    let find = |wanted: &String| match all().iter().find(|(id, _)| id.eq_ignore_ascii_case(wanted)) {
        Some(&workload) => Ok(workload),
        None => bail!("no workload is called {wanted}; there are {}", ids()),
    };
    settings.ids.iter().map(find).collect()
}
