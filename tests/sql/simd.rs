//! Every SIMD level gives the same answers. The library reads `SEGSUB_SIMD` once, so each level needs its own process.
//!
//! A level that the CPU or the build lacks falls back to a lower one. The tests skip such a level, and say so.

use std::io::Write;

use fastrand::Rng;

use crate::support::{Function, SIMD_LEVELS, Shell, random_text, run_tests};

/// The level that runs when `SEGSUB_SIMD` is `cap`.
fn level_under(cap: &str) -> String {
    Shell::at_level(cap).run("SELECT json_extract(seg_debug(), '$.simd');").trim().to_owned()
}

/// The levels that really run here, best first. The others are reported under the name of `test`.
fn levels_for(test: &str) -> Vec<&'static str> {
    let (present, skipped): (Vec<_>, Vec<_>) = SIMD_LEVELS.into_iter().partition(|&level| level_under(level) == level);
    let report = format!("simd::{test} runs {}; it skips {}\n", present.join(", "), skipped.join(", "));
    // The test harness would hide the output of `eprint!`.
    std::io::stderr().write_all(report.as_bytes()).unwrap();
    present
}

#[test]
fn the_variable_selects_the_best_level_that_is_not_above_it() {
    let in_use = SIMD_LEVELS.map(level_under);
    let is_present = |level: &str| in_use.iter().any(|used| used == level);
    for (asked, used) in in_use.iter().enumerate() {
        let best = SIMD_LEVELS[asked..].iter().find(|level| is_present(level));
        assert_eq!(best, Some(&used.as_str()), "when {} was asked for", SIMD_LEVELS[asked]);
    }
    assert!(is_present("scalar"));
    assert_eq!(is_present("neon"), cfg!(target_arch = "aarch64"));
    #[cfg(target_arch = "x86_64")]
    {
        assert!(is_present("sse2"), "every x86-64 CPU has it");
        let has_avx2 = is_x86_feature_detected!("avx2");
        assert!(is_present("avx2") == has_avx2 || cfg!(disable_dispatch_avx2), "the CPU has AVX2: {has_avx2}");
    }
}

#[test]
fn ties_come_out_the_same_at_every_level() {
    let mut rng = Rng::with_seed(4);
    let mut script = String::from("CREATE TABLE pair(first, second, bound);\n");
    for round in 0..60 {
        let alphabet = ["ab", "acgt", "aé東"][round % 3];
        let lens = [rng.usize(1..20 * (round + 1)), rng.usize(1..4 * (round + 1))];
        let [first, second] = lens.map(|len| random_text(&mut rng, alphabet, len));
        script += &format!("INSERT INTO pair VALUES ('{first}', '{second}', {});\n", rng.usize(1..=lens[1]));
    }
    for table in Function::tables() {
        let call = table.call(&[("first", "first"), ("second", "second"), ("bound", "bound")]);
        script += &format!("SELECT pair.rowid, {} FROM pair, {call};\n", table.columns[..5].join(", "));
    }
    let levels = levels_for("ties_come_out_the_same_at_every_level");
    let outputs: Vec<_> = levels.iter().map(|level| Shell::at_level(level).run(&script)).collect();
    assert!(outputs[0].lines().count() > 1000);
    for (level, output) in levels.iter().zip(&outputs) {
        assert!(*output == outputs[0], "{level} differs from {}", levels[0]);
    }
}

#[test]
fn every_level_agrees_with_brute_force() {
    for level in levels_for("every_level_agrees_with_brute_force") {
        run_tests(&["brute_force::", "--skip", "simd::"], &[("SEGSUB_SIMD", level), ("SEGSUB_FEW_ROUNDS", "1")]);
    }
}
