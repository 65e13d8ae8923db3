//! Every SIMD level gives the same answers. The level is read once, so each needs a process of its own.

use fastrand::Rng;

use crate::support::{Function, SIMD_LEVELS, Shell, random_text, run_tests};

#[test]
fn the_variable_caps_the_level() {
    let in_use = SIMD_LEVELS.map(|level| Shell::at_level(level).run("SELECT json_extract(seg_debug(), '$.simd');"));
    assert_eq!(in_use[5], "scalar\n");
    for (asked, level) in in_use.iter().enumerate() {
        assert!(SIMD_LEVELS[asked..].contains(&level.trim()), "{level} when {} was asked for", SIMD_LEVELS[asked]);
    }
    #[cfg(target_arch = "x86_64")]
    assert_eq!(in_use[3], "sse2\n", "every x86-64 CPU has it");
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
    let outputs = SIMD_LEVELS.map(|level| Shell::at_level(level).run(&script));
    assert!(outputs[0].lines().count() > 1000);
    for (level, output) in SIMD_LEVELS.iter().zip(&outputs) {
        assert!(*output == outputs[0], "{level} differs from {}", SIMD_LEVELS[0]);
    }
}

#[test]
fn every_level_agrees_with_brute_force() {
    for level in SIMD_LEVELS {
        run_tests(&["brute_force::", "--skip", "simd::"], &[("SEGSUB_SIMD", level), ("SEGSUB_FEW_ROUNDS", "1")]);
    }
}
