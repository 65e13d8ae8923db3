//! Time against `f` as an SVG: a panel for each real pair, on log scales, with lines at edlib's time and at the target.

use std::fmt::Write;

use anyhow::Result;

use crate::chart::{self, WIDTH};
use crate::row::Row;
use crate::units;

pub const FILE_NAME: &str = "time-against-f.svg";

const COLUMNS: usize = 4;
const TOP: f64 = 44.0;
/// A panel's width and height, and the room that its title and labels take on each side of the plot.
const PANEL: [f64; 2] = [(WIDTH - 20.0) / COLUMNS as f64, 250.0];
const LEFT: f64 = 58.0;
const RIGHT: f64 = 16.0;
const ABOVE: f64 = 46.0;
const BELOW: f64 = 32.0;
/// `f` runs from 1 to this power of ten.
const F_POWERS: i32 = 5;

/// `None` if no row has a curve.
pub fn draw(rows: &[Row], machine: &str) -> Result<Option<String>> {
    let rows: Vec<_> = rows.iter().filter(|row| !row.curve.is_empty()).collect();
    if rows.is_empty() {
        return Ok(None);
    }
    let mut svg = String::new();
    text(&mut svg, "title", [20.0, 30.0], "start", "Time of seg_lcs or its blocks, whichever is slower, against f")?;
    for (place, row) in rows.iter().enumerate() {
        let corner = [10.0 + (place % COLUMNS) as f64 * PANEL[0], TOP + (place / COLUMNS) as f64 * PANEL[1]];
        panel(&mut svg, corner, row)?;
    }
    let bottom = TOP + rows.len().div_ceil(COLUMNS) as f64 * PANEL[1] + 14.0;
    let keys = [
        ("ours", 20.0, "segsub"),
        ("theirs", 120.0, "edlib's edit distance, a neighbouring problem"),
        ("limit", 450.0, "the target, 5x edlib"),
    ];
    for (class, x, label) in keys {
        writeln!(svg, r#"<path class="{class}" d="M{x} {}h22"/>"#, bottom - 4.0)?;
        text(&mut svg, "", [x + 28.0, bottom], "start", label)?;
    }
    text(&mut svg, "muted", [20.0, bottom + 20.0], "start", machine)?;
    Ok(Some(chart::framed("The time of seg_lcs against f on real pairs, beside edlib", &svg, bottom + 38.0)))
}

fn panel(svg: &mut String, [x, y]: [f64; 2], row: &Row) -> Result<()> {
    let ([left, right], [top, bottom]) = ([x + LEFT, x + PANEL[0] - RIGHT], [y + ABOVE, y + PANEL[1] - BELOW]);
    let lines =
        [("theirs", row.their_seconds), ("limit", row.their_seconds.zip(row.target).map(|(time, times)| time * times))];
    let powers =
        || row.curve.iter().map(|&(_, time)| time).chain(lines.iter().filter_map(|line| line.1)).map(f64::log10);
    let (low, high) = (powers().fold(f64::MAX, f64::min).floor(), powers().fold(f64::MIN, f64::max).floor() + 1.0);
    let across = |f: f64| left + (right - left) * f.log10() / f64::from(F_POWERS);
    let up = |time: f64| bottom - (bottom - top) * (time.log10() - low) / (high - low);

    let pair = row.workload.split(':').next().unwrap_or_default();
    let (name, sizes) = pair.rsplit_once(", ").unwrap_or((pair, ""));
    text(svg, "", [x + 10.0, y + 16.0], "start", name)?;
    let class = if row.met() == Some(false) { "miss" } else { "muted" };
    let worst = row.figure_text().replace("its time", "at worst");
    text(svg, class, [x + 10.0, y + 32.0], "start", &format!("{sizes}; {worst}"))?;
    for time in (low as i32..=high as i32).map(|power| 10f64.powi(power)) {
        writeln!(svg, r#"<path class="grid" d="M{left} {:.1}H{right}"/>"#, up(time))?;
        // Rounding must not bring a power of ten below its unit.
        text(svg, "muted", [left - 6.0, up(time) + 4.0], "end", &units::seconds(time * 1.0001))?;
    }
    for (power, label) in (0..=F_POWERS).zip(["f = 1", "10", "100", "1k", "10k", "100k"]) {
        text(svg, "muted", [across(10f64.powi(power)), bottom + 16.0], "middle", label)?;
    }
    for (class, time) in lines.into_iter().filter_map(|(class, time)| Some((class, time?))) {
        writeln!(svg, r#"<path class="{class}" d="M{left} {:.1}H{right}"/>"#, up(time))?;
    }
    let points: Vec<_> =
        row.curve.iter().map(|&(f, time)| format!("{:.1},{:.1}", across(f as f64), up(time))).collect();
    Ok(writeln!(svg, r#"<polyline class="ours" points="{}"/>"#, points.join(" "))?)
}

fn text(svg: &mut String, class: &str, at: [f64; 2], anchor: &str, words: &str) -> Result<()> {
    Ok(writeln!(svg, "{}", chart::text_element(class, at, anchor, words))?)
}
