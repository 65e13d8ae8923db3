//! The benchmark behind `make bench`: the built library, through SQL, against the textbook tables and other tools.
//!
//! A missed target is shown and does not fail the run. Sides that disagree on an answer do.

mod chart;
mod data;
mod heap;
mod host;
mod inputs;
mod last_release;
mod levels;
mod peers;
mod race;
mod real_pairs;
mod report;
mod row;
mod settings;
mod suite;
mod textbook;
mod units;

use std::fs;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use row::{Figure, Row};
use settings::{Settings, USAGE};
use suite::Workload;

fn main() -> Result<()> {
    let settings = Settings::parse(std::env::args().skip(1))?;
    if settings.help {
        println!("{USAGE}\nWorkloads: {}", suite::ids());
        return Ok(());
    }
    let workloads = suite::select(&settings)?;
    let level = host::simd_level()?;
    if settings.simd_level {
        println!("{level}");
        return Ok(());
    }

    let mut machine = format!("{}, SIMD level {level}, SQLite {}.", report::cpu(), rusqlite::version());
    if settings.smoke || cfg!(debug_assertions) {
        machine += " Shrunken input or a debug build: the figures mean nothing.";
    }
    if !settings.json {
        let origin = if data::folder().is_some() { "from SEGSUB_DATA" } else { "generated, as SEGSUB_DATA is not set" };
        println!("{machine}\nLibrary: {}. Paths and essays: {origin}.", host::library().display());
    }
    if settings.levels {
        return levels::compare(&settings);
    }
    if settings.last_release {
        return last_release::compare(&settings);
    }

    let (rows, failures) = run(&settings, &workloads);
    if settings.json {
        levels::print_json(&rows)?;
    } else if settings.scale {
        report::print_our_times(&rows);
    } else {
        report::print_targets(&rows);
    }
    ensure!(failures.is_empty(), "some workloads failed:\n{}", failures.join("\n"));
    if let Some(file) = &settings.chart {
        fs::write(file, chart::draw(&rows, &machine)?).with_context(|| format!("cannot write {}", file.display()))?;
    }
    Ok(())
}

/// The rows and the failures. One failure does not throw away the minutes spent on the other workloads.
fn run(settings: &Settings, workloads: &[Workload]) -> (Vec<Row>, Vec<String>) {
    let (mut rows, mut failures) = (Vec::new(), Vec::new());
    for &(id, workload) in workloads {
        let start = Instant::now();
        match workload(settings) {
            Ok(measured) => rows.extend(measured.into_iter().map(|row| Row { id, ..row })),
            Err(error) => failures.push(format!("{id}: {error:#}")),
        }
        eprintln!("{id} took {}", units::seconds(start.elapsed().as_secs_f64()));
    }
    if settings.smoke {
        // A refusal escapes every check of the answer, and shrunken input is far inside the limits.
        let refused = rows.iter().filter(|row| matches!(row.figure, Figure::Refused));
        failures.extend(refused.map(|row| format!("{}: refused {}", row.id, row.workload)));
    }
    (rows, failures)
}
