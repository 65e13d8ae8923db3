//! The ratios on real input as an SVG: bars on a log scale, each with a mark at its target.

use std::fmt::Write;

use anyhow::{Result, ensure};

use crate::row::{Figure, Row, Unit};
use crate::units;

pub const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 20.0;
const LABEL_LEFT: f64 = 68.0;
const AXIS_LEFT: f64 = 640.0;
const AXIS_RIGHT: f64 = 890.0;
const LINE: f64 = 19.0;
/// From a workload's name down to its rival's.
const SUBLINE: f64 = 13.0;

/// The chart brings its own background, so it is legible even where the page's theme is not the system's.
const STYLE: &str = "
text { font: 12px system-ui, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
.card { fill: #ffffff; stroke: #d0d7de } .band { fill: #f3f5f7 } .grid { stroke: #d0d7de } .target { fill: #1f2328 }
.title { font-size: 14px } .title, .strong, text.miss { font-weight: 600 } .muted { fill: #59636e }
.met { fill: #4493e8 } .miss { fill: #cf4a0c }
.ours, .theirs, .limit { fill: none; stroke: #59636e; stroke-width: 1.5 } .limit { stroke-dasharray: 4 3 }
.ours { stroke: #4493e8; stroke-width: 2; stroke-linejoin: round }
@media (prefers-color-scheme: dark) {
  text, .target { fill: #e6edf3 } .muted { fill: #9da7b3 } .miss { fill: #f0883e }
  .card { fill: #0d1117; stroke: #3d444d } .band { fill: #171d26 } .grid { stroke: #3d444d }
  .theirs, .limit { stroke: #9da7b3 }
}";

const PANELS: [(Unit, &str); 2] = [
    (Unit::Speedup, "Speed over the other side's: further right is better"),
    (Unit::TimeRatio, "Time over the other side's: further left is better"),
];

pub fn draw(rows: &[Row], machine: &str) -> Result<String> {
    let mut canvas = Canvas { svg: String::new(), y: MARGIN };
    for (unit, title) in PANELS {
        let is_shown = |row: &&Row| row.unit == unit && row.met().is_some() && !row.workload.contains("generated");
        let shown: Vec<_> = rows.iter().filter(is_shown).collect();
        if !shown.is_empty() {
            canvas.panel(&format!("Real input. {title}"), &shown)?;
        }
    }
    ensure!(!canvas.svg.is_empty(), "none of these workloads has a ratio on real input to draw");
    canvas.legend(machine)?;
    Ok(framed("Each workload of segsub against its target", &canvas.svg, canvas.y + MARGIN))
}

/// A whole SVG document around `body`.
pub fn framed(title: &str, body: &str, height: f64) -> String {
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

pub fn text_element(class: &str, [x, y]: [f64; 2], anchor: &str, markdown: &str) -> String {
    let text = markdown.replace('`', "").replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text class="{class}" x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#)
}

/// Whole powers of ten that span a panel's figures and targets, and 1.
struct Axis {
    low: i32,
    high: i32,
}

impl Axis {
    fn spanning(rows: &[&Row]) -> Self {
        let powers = || rows.iter().flat_map(|row| [value(row), row.target.unwrap_or(1.0)]).map(f64::log10);
        Self { low: powers().fold(0.0, f64::min).floor() as i32, high: powers().fold(1.0, f64::max).ceil() as i32 }
    }

    fn x(&self, ratio: f64) -> f64 {
        AXIS_LEFT + (AXIS_RIGHT - AXIS_LEFT) * (ratio.log10() - f64::from(self.low)) / f64::from(self.high - self.low)
    }
}

/// Drawn from the top down; `y` is the top of the next line.
struct Canvas {
    svg: String,
    y: f64,
}

impl Canvas {
    fn panel(&mut self, title: &str, rows: &[&Row]) -> Result<()> {
        let axis = Axis::spanning(rows);
        self.text("title", MARGIN, "start", title)?;
        let label_every = if axis.high - axis.low > 4 { 2 } else { 1 };
        for power in (axis.low..=axis.high).filter(|power| power % label_every == 0) {
            let ratio = 10f64.powi(power);
            self.text("muted", axis.x(ratio), "middle", &format!("{}x", units::number(ratio)))?;
        }
        self.y += LINE + 4.0;
        for (index, same_id) in rows.chunk_by(|one, next| one.id == next.id).enumerate() {
            let height = (SUBLINE + LINE) * same_id.len() as f64;
            if index % 2 == 0 {
                self.rect("band", MARGIN - 6.0, WIDTH - MARGIN + 6.0, 0.0, height)?;
            }
            for power in axis.low..=axis.high {
                let x = axis.x(10f64.powi(power));
                writeln!(self.svg, r#"<path class="grid" d="M{x:.1} {}v{height}"/>"#, self.y)?;
            }
            self.text("strong", MARGIN, "start", same_id[0].id)?;
            same_id.iter().try_for_each(|row| self.bar(&axis, row))?;
        }
        self.y += LINE;
        Ok(())
    }

    fn bar(&mut self, axis: &Axis, row: &Row) -> Result<()> {
        let met = row.met() == Some(true);
        let (one, end, target) = (axis.x(1.0), axis.x(value(row)), axis.x(row.target.unwrap_or(1.0)));
        self.rect(if met { "met" } else { "miss" }, one.min(end), one.max(end).max(one.min(end) + 1.0), 4.0, 11.0)?;
        self.rect("target", target - 1.0, target + 1.0, 1.5, 16.0)?;
        let figure = match row.figure {
            Figure::Value(value) => format!("{}x", units::number(value)),
            _ => row.figure_text(),
        };
        let (class, suffix) = if met { ("strong", "") } else { ("miss", " miss") };
        self.text(class, AXIS_RIGHT + 12.0, "start", &format!("{figure}{suffix}"))?;
        self.text("", LABEL_LEFT, "start", &row.workload)?;
        self.y += SUBLINE;
        if let Some(rival) = row.rival {
            let dagger = if rival.neighbour { " †" } else { "" };
            self.text("muted", LABEL_LEFT, "start", &format!("against {}{dagger}", rival.name))?;
        }
        self.y += LINE;
        Ok(())
    }

    fn legend(&mut self, machine: &str) -> Result<()> {
        for (class, x, width, label) in
            [("met", 0.0, 18.0, "met"), ("miss", 70.0, 18.0, "missed"), ("target", 160.0, 2.0, "target")]
        {
            self.rect(class, MARGIN + x, MARGIN + x + width, 4.0, 11.0)?;
            self.text("", MARGIN + x + width + 6.0, "start", label)?;
        }
        self.text(
            "muted",
            MARGIN + 230.0,
            "start",
            "† solves a neighbouring problem: no other tool bounds the segments",
        )?;
        self.y += LINE;
        self.text("muted", MARGIN, "start", machine)?;
        self.y += LINE;
        Ok(())
    }

    fn rect(&mut self, class: &str, left: f64, right: f64, drop: f64, height: f64) -> Result<()> {
        let (y, width) = (self.y + drop, right - left);
        Ok(writeln!(self.svg, r#"<rect class="{class}" x="{left:.1}" y="{y}" width="{width:.1}" height="{height}"/>"#)?)
    }

    fn text(&mut self, class: &str, x: f64, anchor: &str, markdown: &str) -> Result<()> {
        Ok(writeln!(self.svg, "{}", text_element(class, [x, self.y + 14.0], anchor, markdown))?)
    }
}

/// A refusal has no ratio, and so no bar.
fn value(row: &Row) -> f64 {
    if let Figure::Value(value) = row.figure { value } else { 1.0 }
}
