//! The results as Markdown.

use std::process::Command;

use crate::race::Sample;
use crate::row::Row;
use crate::units;

/// Prints a table whose columns also line up in a terminal.
pub fn print_table(heading: &[&str], lines: impl IntoIterator<Item = Vec<String>>) {
    let mut lines: Vec<_> = lines.into_iter().collect();
    lines.insert(0, heading.iter().map(ToString::to_string).collect());
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).fold(3, usize::max);
    let widths: Vec<_> = (0..heading.len()).map(width).collect();
    lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    println!();
    for line in lines {
        let cells: Vec<_> = line.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
        println!("| {} |", cells.join(" | "));
    }
}

pub fn print_targets(rows: &[Row]) {
    let line = |row: &Row| {
        let against = row
            .rival
            .map(|rival| format!("{}{}", rival.name, if rival.neighbour { " (a neighbouring problem)" } else { "" }));
        vec![
            row.id.into(),
            row.workload.clone(),
            against.unwrap_or_default(),
            row.target_text(),
            row.figure_text(),
            if row.ours.seconds > 0.0 { units::seconds(row.ours.seconds) } else { String::new() },
            row.their_figure.clone().or(row.their_seconds.map(units::seconds)).unwrap_or_default(),
            peak(&row.ours),
            row.met().map_or("", |met| if met { "met" } else { "MISS" }).into(),
        ]
    };
    let heading =
        ["Id", "Workload", "Against", "Target", "Measured", "Our time", "Its figure", "Peak memory", "Result"];
    print_table(&heading, rows.iter().map(line));
    let count = |outcome| rows.iter().filter(|row| row.met() == outcome).count();
    let skipped = rows.iter().filter(|row| row.is_skipped()).count();
    println!("\n{} met, {} missed, {skipped} skipped.", count(Some(true)), count(Some(false)));
    println!("Times are medians. Peak memory is the heap that our query adds to its inputs.");
}

pub fn print_our_times(rows: &[Row]) {
    let line = |row: &Row| {
        let ours = &row.ours;
        vec![row.id.into(), row.workload.clone(), ours.answer.to_string(), units::seconds(ours.seconds), peak(ours)]
    };
    print_table(&["Id", "Workload", "Answer", "Time", "Peak memory"], distinct(rows).map(line));
}

/// The first row of each query of ours, however many rivals it had.
pub fn distinct(rows: &[Row]) -> impl Iterator<Item = &Row> {
    rows.chunk_by(|one, next| one.id == next.id && one.workload == next.workload).map(|same| &same[0])
}

pub fn cpu() -> String {
    let linux = || {
        let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
        Some(info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.to_owned())
    };
    let macos = || {
        let output = Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"]).output().ok()?;
        String::from_utf8(output.stdout).ok().filter(|_| output.status.success())
    };
    linux().or_else(macos).map_or(std::env::consts::ARCH.into(), |name| name.trim().into())
}

fn peak(sample: &Sample) -> String {
    sample.heap.map(|heap| units::bytes(heap.peak)).unwrap_or_default()
}
