//! Running tests of this binary in a fresh process.

use std::path::Path;
use std::process::Command;

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Runs the tests that `filter` selects, and asserts that there are some and that they pass.
pub fn run_tests(filter: &[&str], variables: &[(&str, &str)]) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command.args(filter).envs(variables.iter().copied()).output().unwrap();
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{filter:?} with {variables:?}: {}\n{report}", output.status);
    assert!(!report.contains("running 0 tests"), "{filter:?} selects no test");
}

/// Runs the body of the test `name` where no other test shares its memory or its loaded libraries.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn in_own_process(name: &str, body: impl FnOnce()) {
    const MARK: &str = "SEGSUB_OWN_PROCESS";
    if std::env::var_os(MARK).is_some() {
        body();
    } else {
        // glibc counts the freed blocks in its per-thread cache as in use, which would look like growth.
        let exact_counts = ("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0");
        run_tests(&["--exact", "--include-ignored", name], &[(MARK, "1"), exact_counts]);
    }
}
