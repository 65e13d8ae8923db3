//! The choice of SIMD level, which is the instruction set that the vector kernels run on.
//!
//! The level is the best one that the CPU has, unless the environment variable `SEGSUB_SIMD` names a lower one.

use std::sync::OnceLock;

use fearless_simd::Level;

/// Every level of every architecture, best first.
const NAMES: [&str; 7] = ["avx512", "avx2", "sse4.2", "sse2", "neon", "simd128", "scalar"];

const VARIABLE: &str = "SEGSUB_SIMD";

/// The level called `name`, if the CPU has it and this build has its kernels.
///
/// The `disable_dispatch_` flags are those of `fearless_simd`. Each leaves one level's kernels out of the build.
fn named(name: &str) -> Option<Level> {
    match name {
        #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), not(disable_dispatch_avx512)))]
        "avx512" => Level::new().as_avx512().map(Level::Avx512),
        #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), not(disable_dispatch_avx2)))]
        "avx2" => Level::new().as_avx2().map(Level::Avx2),
        #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), not(disable_dispatch_sse4_2)))]
        "sse4.2" => Level::new().as_sse4_2().map(Level::Sse4_2),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        "sse2" => Level::new().as_sse2().map(Level::Sse2),
        #[cfg(target_arch = "aarch64")]
        "neon" => Level::new().as_neon().map(Level::Neon),
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        "simd128" => Level::new().as_wasm_simd128().map(Level::WasmSimd128),
        "scalar" => Some(Level::fallback()),
        _ => None,
    }
}

/// The levels that can run here, best first, starting at index `first` of `NAMES`.
pub(in crate::algo) fn available(first: usize) -> impl Iterator<Item = (&'static str, Level)> {
    NAMES[first..].iter().filter_map(|&name| Some((name, named(name)?)))
}

/// The index in `NAMES` of the highest level that `SEGSUB_SIMD` allows.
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

/// The level to use for a kernel that mostly takes maxima of unsigned integers, each `bytes` bytes wide.
///
/// SSE2 needs six instructions for such a maximum. For integers of more than 16 bits, that makes the scalar code as
/// fast or faster.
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

#[cfg(test)]
mod tests {
    use std::io::Write;

    use fearless_simd::dispatch;

    use super::*;

    /// The tests of the algorithms run at each available level, so this one also says which levels those skip.
    #[test]
    fn each_available_level_runs_its_own_kernels() {
        let levels: Vec<_> = available(0).collect();
        for &(name, level) in &levels {
            let type_name = dispatch!(level, simd => std::any::type_name_of_val(&simd)).to_lowercase();
            let expected = if name == "scalar" { "fallback" } else { &name.replace('.', "_") };
            assert!(type_name.ends_with(expected), "{name} runs {type_name}");
        }
        if cfg!(any(target_arch = "x86_64", target_arch = "aarch64", target_feature = "simd128")) {
            assert!(levels.len() > 1, "every CPU of this target has vector instructions");
        }
        let skipped: Vec<_> = NAMES.into_iter().filter(|name| named(name).is_none()).collect();
        let report = format!("The unit tests skip these SIMD levels, which are not here: {}\n", skipped.join(", "));
        // The test harness would hide the output of `eprint!`.
        std::io::stderr().write_all(report.as_bytes()).unwrap();
    }
}
