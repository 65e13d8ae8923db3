//! `fzf --filter` on one thread, reading its list from a file.

use std::io::Write;
use std::process::Command;

use anyhow::{Result, ensure};
use tempfile::NamedTempFile;

pub struct Fzf {
    list: NamedTempFile,
    scheme: &'static str,
}

impl Fzf {
    /// `None` if fzf is not installed.
    pub fn new(rows: &[String], are_paths: bool) -> Result<Option<Self>> {
        if Command::new("fzf").arg("--version").output().is_err() {
            return Ok(None);
        }
        let mut list = NamedTempFile::new()?;
        list.write_all((rows.join("\n") + "\n").as_bytes())?;
        Ok(Some(Self { list, scheme: if are_paths { "--scheme=path" } else { "--scheme=default" } }))
    }

    /// The rows that match, best first, one on each line.
    pub fn filter(&self, query: &str) -> Result<String> {
        let mut command = Command::new("fzf");
        command.args([self.scheme, &format!("--filter={query}")]).env("GOMAXPROCS", "1").env_remove("FZF_DEFAULT_OPTS");
        let output = command.stdin(self.list.reopen()?).output()?;
        // 1 is for no match.
        ensure!(matches!(output.status.code(), Some(0 | 1)), "fzf: {}", String::from_utf8_lossy(&output.stderr));
        Ok(String::from_utf8(output.stdout)?)
    }
}
