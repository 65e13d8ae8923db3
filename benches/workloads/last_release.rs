//! Our own times beside those of the last release, whose library `SEGSUB_LAST_RELEASE` names.
//!
//! Each library runs the workloads in a process of its own, on indexes that it has built itself. Their answers are not
//! compared, since scores may change between releases.

use std::ffi::OsStr;

use anyhow::{Context, Result};

use crate::levels::{self, Timing};
use crate::settings::Settings;
use crate::{host, report, units};

/// The libraries take turns this many times, and the least time of each counts: other load can only add to a time.
const TURNS: usize = 2;

pub fn compare(settings: &Settings) -> Result<()> {
    let libraries = [host::library(), host::last_release().context("--last-release needs SEGSUB_LAST_RELEASE")?];
    let mut runs: [Vec<Vec<Timing>>; 2] = Default::default();
    for _ in 0..if settings.smoke { 1 } else { TURNS } {
        for (library, runs) in libraries.iter().zip(&mut runs) {
            runs.push(levels::timings(settings, "SEGSUB_LIB", OsStr::new(library))?);
        }
    }
    let line = |(id, workload, ..): &Timing| {
        let [ours, theirs] = runs.each_ref().map(|runs| {
            let same = runs.iter().flatten().filter(|timing| (&timing.0, &timing.1) == (id, workload));
            same.map(|&(.., seconds)| seconds).reduce(f64::min).filter(|&seconds| seconds > 0.0)
        });
        let ratio = format!("{}x", units::number(ours? / theirs?));
        Some(vec![id.clone(), workload.clone(), units::seconds(ours?), units::seconds(theirs?), ratio])
    };
    let heading = ["Id", "Workload", "Our time", "The last release's", "Ours over its"];
    report::print_table(&heading, runs[0][0].iter().filter_map(line));
    Ok(())
}
