//! Our own times at each SIMD level. The library reads `SEGSUB_SIMD` once, so each level gets a process.

use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use crate::race::Answer;
use crate::row::{Row, Unit};
use crate::settings::Settings;
use crate::{report, units};

const LEVELS: [&str; 6] = ["avx512", "avx2", "sse4.2", "sse2", "neon", "scalar"];

/// Id, workload, answer and seconds.
type Timing = (String, String, String, f64);

pub fn print_json(rows: &[Row]) -> Result<()> {
    let timing = |row: &Row| (row.id.into(), row.workload.clone(), row.ours.answer.to_string(), row.ours.seconds);
    let timed = report::distinct(rows).filter(|row| !matches!(row.unit, Unit::Quality));
    println!("{}", serde_json::to_string(&timed.map(timing).collect::<Vec<Timing>>())?);
    Ok(())
}

pub fn compare(settings: &Settings) -> Result<()> {
    let mut heading = vec!["Id", "Workload"];
    let mut columns: Vec<Vec<Timing>> = Vec::new();
    for level in LEVELS {
        // A level that this CPU lacks falls back to another, which has a column of its own.
        if run_at(level, ["--simd-level"])?.trim() != level {
            continue;
        }
        eprintln!("at {level}");
        let flags = [("--json", true), ("--smoke", settings.smoke), ("--scale", settings.scale)];
        let flags = flags.into_iter().filter_map(|(flag, set)| set.then_some(flag));
        columns.push(serde_json::from_str(&run_at(level, flags.chain(settings.ids.iter().map(String::as_str)))?)?);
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

/// What this program prints when run with `args` at `level`.
fn run_at<'a>(level: &str, args: impl IntoIterator<Item = &'a str>) -> Result<String> {
    let mut command = Command::new(std::env::current_exe()?);
    let output = command.args(args).env("SEGSUB_SIMD", level).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "the run at {level} failed: {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}
