//! Numbers as people read them.

/// Three significant digits, or a whole number with its thousands separated.
pub fn number(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 8.0) as usize;
    let mut text = format!("{value:.decimals$}");
    if decimals > 0 {
        return text.trim_end_matches('0').trim_end_matches('.').into();
    }
    for at in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    text
}

pub fn seconds(value: f64) -> String {
    scaled(value * 1e9, &["ns", "µs", "ms", "s"])
}

pub fn bytes(count: usize) -> String {
    scaled(count as f64, &["B", "kB", "MB", "GB"])
}

pub fn bases(count: usize) -> String {
    scaled(count as f64, &["bases", "kb", "Mb", "Gb"])
}

/// `value` of the first unit, in the largest unit that it fills. Each unit is a thousand of the one before.
fn scaled(value: f64, units: &[&str]) -> String {
    let step = ((value.log10() / 3.0) as usize).min(units.len() - 1);
    format!("{} {}", number(value / 1000f64.powi(step as i32)), units[step])
}
