//! Each set of queries is split in two, so that no published figure comes from queries that the prices were tuned on.
//!
//! Counted from 0 within its set, a query with an even number is for tuning, and one with an odd number is held out.

use crate::settings::Settings;

/// Under `--smoke`, one query in this many of a half is run.
const SMOKE_STRIDE: usize = 30;

/// The held-out half, or under `--tuning` the other.
pub fn half<T>(settings: &Settings, queries: Vec<T>) -> Vec<T> {
    let half = queries.into_iter().skip(usize::from(!settings.tuning)).step_by(2);
    half.step_by(if settings.smoke { SMOKE_STRIDE } else { 1 }).collect()
}

pub fn half_name(settings: &Settings) -> &'static str {
    if settings.tuning { "the half for tuning" } else { "held out" }
}
