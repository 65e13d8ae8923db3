//! Time against `f` as an SVG: a panel for each real pair, on log scales, with a line at edlib's time.

use std::fmt::Write;

use anyhow::{Result, ensure};

use crate::row::Row;
use crate::units;

const WIDTH: f64 = 1000.0;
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

/// The chart brings its own background, so it is legible even where the page's theme is not the system's.
const STYLE: &str = "
text { font: 12px system-ui, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
.card { fill: #ffffff; stroke: #d0d7de } .grid { stroke: #d0d7de }
.title { font-size: 14px; font-weight: 600 } .muted { fill: #59636e }
.ours, .theirs { fill: none; stroke: #59636e; stroke-width: 1.5 }
.ours { stroke: #4493e8; stroke-width: 2; stroke-linejoin: round }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 } .muted { fill: #9da7b3 }
  .card { fill: #0d1117; stroke: #3d444d } .grid { stroke: #3d444d } .theirs { stroke: #9da7b3 }
}";

pub fn draw(rows: &[Row], machine: &str) -> Result<String> {
    let rows: Vec<_> = rows.iter().filter(|row| !row.curve.is_empty()).collect();
    ensure!(!rows.is_empty(), "the chart needs the workload R1");
    let mut svg = String::new();
    text(&mut svg, "title", [20.0, 30.0], "start", "Time of seg_lcs or its blocks, whichever is slower, against f")?;
    for (place, row) in rows.iter().enumerate() {
        let corner = [10.0 + (place % COLUMNS) as f64 * PANEL[0], TOP + (place / COLUMNS) as f64 * PANEL[1]];
        panel(&mut svg, corner, row)?;
    }
    let bottom = TOP + rows.len().div_ceil(COLUMNS) as f64 * PANEL[1] + 14.0;
    let keys = [("ours", 20.0, "segsub"), ("theirs", 120.0, "edlib's edit distance, a neighbouring problem")];
    for (class, x, label) in keys {
        writeln!(svg, r#"<path class="{class}" d="M{x} {}h22"/>"#, bottom - 4.0)?;
        text(&mut svg, "", [x + 28.0, bottom], "start", label)?;
    }
    text(&mut svg, "muted", [20.0, bottom + 20.0], "start", machine)?;
    Ok(framed("The time of seg_lcs against f on real pairs, beside edlib", &svg, bottom + 38.0))
}

fn panel(svg: &mut String, [x, y]: [f64; 2], row: &Row) -> Result<()> {
    let ([left, right], [top, bottom]) = ([x + LEFT, x + PANEL[0] - RIGHT], [y + ABOVE, y + PANEL[1] - BELOW]);
    let powers = || row.curve.iter().map(|&(_, time)| time).chain(row.their_seconds).map(f64::log10);
    let (low, high) = (powers().fold(f64::MAX, f64::min).floor(), powers().fold(f64::MIN, f64::max).floor() + 1.0);
    let across = |f: f64| left + (right - left) * f.log10() / f64::from(F_POWERS);
    let up = |time: f64| bottom - (bottom - top) * (time.log10() - low) / (high - low);

    let pair = row.workload.split(':').next().unwrap_or_default();
    let (name, sizes) = pair.rsplit_once(", ").unwrap_or((pair, ""));
    text(svg, "", [x + 10.0, y + 16.0], "start", name)?;
    let worst = row.figure_text().replace("its time", "at worst");
    text(svg, "muted", [x + 10.0, y + 32.0], "start", &format!("{sizes}; {worst}"))?;
    for time in (low as i32..=high as i32).map(|power| 10f64.powi(power)) {
        writeln!(svg, r#"<path class="grid" d="M{left} {:.1}H{right}"/>"#, up(time))?;
        // Rounding must not bring a power of ten below its unit.
        text(svg, "muted", [left - 6.0, up(time) + 4.0], "end", &units::seconds(time * 1.0001))?;
    }
    for (power, label) in (0..=F_POWERS).zip(["f = 1", "10", "100", "1k", "10k", "100k"]) {
        text(svg, "muted", [across(10f64.powi(power)), bottom + 16.0], "middle", label)?;
    }
    if let Some(time) = row.their_seconds {
        writeln!(svg, r#"<path class="theirs" d="M{left} {:.1}H{right}"/>"#, up(time))?;
    }
    let points: Vec<_> =
        row.curve.iter().map(|&(f, time)| format!("{:.1},{:.1}", across(f as f64), up(time))).collect();
    Ok(writeln!(svg, r#"<polyline class="ours" points="{}"/>"#, points.join(" "))?)
}

/// A whole SVG document around `body`.
fn framed(title: &str, body: &str, height: f64) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img">
<title>{title}</title>
<style>{STYLE}</style>
<rect class="card" x="0.5" y="0.5" width="{}" height="{}" rx="6"/>
{body}</svg>
"#,
        WIDTH - 1.0,
        height - 1.0
    )
}

fn text(svg: &mut String, class: &str, [x, y]: [f64; 2], anchor: &str, markdown: &str) -> Result<()> {
    let text = markdown.replace('`', "").replace('&', "&amp;").replace('<', "&lt;");
    Ok(writeln!(svg, r#"<text class="{class}" x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#)?)
}
