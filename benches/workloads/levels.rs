//! Our own times at each SIMD level. The library reads `SEGSUB_SIMD` once, so each level gets a process.

use std::ffi::OsStr;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use crate::race::Answer;
use crate::row::{Row, Unit};
use crate::settings::Settings;
use crate::{report, units};

const LEVELS: [&str; 6] = ["avx512", "avx2", "sse4.2", "sse2", "neon", "scalar"];

/// Id, workload, answer and seconds.
pub type Timing = (String, String, String, f64);

pub fn print_json(rows: &[Row]) -> Result<()> {
    let timing = |row: &Row| (row.id.into(), row.workload.clone(), row.ours.answer.to_string(), row.ours.seconds);
    let timed = report::distinct(rows).filter(|row| !matches!(row.unit, Unit::Quality | Unit::Excess));
    println!("{}", serde_json::to_string(&timed.map(timing).collect::<Vec<Timing>>())?);
    Ok(())
}

pub fn compare(settings: &Settings) -> Result<()> {
    let mut heading = vec!["Id", "Workload"];
    let mut columns: Vec<Vec<Timing>> = Vec::new();
    for level in LEVELS {
        // A level that this CPU lacks falls back to another, which has a column of its own.
        if run_with("SEGSUB_SIMD", level.as_ref(), &["--simd-level"])?.trim() != level {
            continue;
        }
        eprintln!("at {level}");
        columns.push(timings(settings, "SEGSUB_SIMD", level.as_ref())?);
        heading.push(level);
    }
    ensure!(!columns.is_empty(), "the library ran at none of the levels {LEVELS:?}");

    let mut lines = Vec::new();
    for (index, (id, workload, expected, _)) in columns[0].iter().enumerate() {
        let mut line = vec![id.clone(), workload.clone()];
        for (column, level) in columns.iter().zip(&heading[2..]) {
            let (_, _, answer, seconds) = &column[index];
            ensure!(answer == expected, "{id}, {workload}: {expected} at {} but {answer} at {level}", heading[2]);
            line.push(if *answer == Answer::Refused.to_string() { answer.clone() } else { units::seconds(*seconds) });
        }
        lines.push(line);
    }
    report::print_table(&heading, lines);
    Ok(())
}

/// The times of the chosen workloads, from a new process in which the environment's `variable` has `value`.
pub fn timings(settings: &Settings, variable: &str, value: &OsStr) -> Result<Vec<Timing>> {
    let flags =
        [("--json", true), ("--smoke", settings.smoke), ("--scale", settings.scale), ("--large", settings.large)];
    let mut args: Vec<&str> = flags.into_iter().filter_map(|(flag, set)| set.then_some(flag)).collect();
    let rows = settings.rows.map(|rows| rows.to_string());
    args.extend(rows.iter().flat_map(|rows| ["--rows", rows]).chain(settings.ids.iter().map(String::as_str)));
    Ok(serde_json::from_str(&run_with(variable, value, &args)?)?)
}

/// What this program prints when run with `args`, and with `value` for the environment's `variable`.
fn run_with(variable: &str, value: &OsStr, args: &[&str]) -> Result<String> {
    let mut command = Command::new(std::env::current_exe()?);
    let output = command.args(args).env(variable, value).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "the run with {variable}={} failed: {}", value.display(), output.status);
    Ok(String::from_utf8(output.stdout)?)
}
