//! Which instruction set runs: the best that the CPU has, unless `SEGSUB_SIMD` names a lower one.

use std::sync::OnceLock;

use fearless_simd::Level;

/// Every level, best first.
const NAMES: [&str; 6] = ["avx512", "avx2", "sse4.2", "sse2", "neon", "scalar"];

const VARIABLE: &str = "SEGSUB_SIMD";

fn named(name: &str) -> Option<Level> {
    match name {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        "avx512" => Level::new().as_avx512().map(Level::Avx512),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        "avx2" => Level::new().as_avx2().map(Level::Avx2),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        "sse4.2" => Level::new().as_sse4_2().map(Level::Sse4_2),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        "sse2" => Level::new().as_sse2().map(Level::Sse2),
        #[cfg(target_arch = "aarch64")]
        "neon" => Level::new().as_neon().map(Level::Neon),
        "scalar" => Some(Level::fallback()),
        _ => None,
    }
}

/// The levels that this CPU can run, from the `first` of `NAMES` down.
pub(in crate::algo) fn available(first: usize) -> impl Iterator<Item = (&'static str, Level)> {
    NAMES[first..].iter().filter_map(|&name| Some((name, named(name)?)))
}

/// The place in `NAMES` of the highest level that `SEGSUB_SIMD` allows.
fn ceiling() -> Result<usize, String> {
    let setting = std::env::var_os(VARIABLE).unwrap_or_default();
    if setting.is_empty() {
        return Ok(0);
    }
    NAMES
        .iter()
        .position(|name| setting.eq_ignore_ascii_case(name))
        .ok_or_else(|| format!("{VARIABLE} must be one of {}, got '{}'", NAMES.join(", "), setting.display()))
}

#[inline]
fn chosen() -> &'static (&'static str, Level) {
    static CHOSEN: OnceLock<(&str, Level)> = OnceLock::new();
    CHOSEN.get_or_init(|| available(ceiling().unwrap_or(0)).next().expect("every CPU has the scalar level"))
}

#[inline]
pub(in crate::algo) fn level() -> Level {
    chosen().1
}

/// The level for a kernel that is mostly maxima of unsigned lanes of `bytes` bytes.
///
/// SSE2 takes six instructions for one of those, and beyond 16 bits the scalar code is then as fast or faster.
pub(in crate::algo) fn level_for_maxima(level: Level, bytes: usize) -> Level {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let is_sse2 = level.as_sse4_2().is_none();
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let is_sse2 = false;
    if is_sse2 && bytes > 2 { Level::fallback() } else { level }
}

/// The name of the level in use.
pub(crate) fn simd_level_name() -> &'static str {
    chosen().0
}

/// Fails, listing the valid words, if `SEGSUB_SIMD` names no level.
pub(crate) fn check_simd_setting() -> Result<(), String> {
    ceiling().map(drop)
}
