//! Runs the functions of `peers.py` in the Python that `SEGSUB_PYTHON` names.

use std::io::BufWriter;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::settings::Settings;

/// Why a row has no peer's figure.
pub const MISSING: &str = "needs SEGSUB_PYTHON";

/// What `function` returns for these keyword arguments. `None` if peers are left out, or there is no such Python.
pub fn call(settings: &Settings, function: &str, arguments: &Value) -> Result<Option<Value>> {
    let Some(python) = std::env::var_os("SEGSUB_PYTHON").filter(|_| !settings.ours_only) else { return Ok(None) };
    let mut command = Command::new(python);
    command.args(["-c", include_str!("peers.py"), function]).env("OMP_NUM_THREADS", "1");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    serde_json::to_writer(BufWriter::new(child.stdin.take().context("no pipe")?), arguments)?;
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "the peer {function} failed");
    Ok(Some(serde_json::from_slice(&output.stdout)?))
}

/// The same for a function that returns its seconds and a count of what it found.
pub fn figures(settings: &Settings, function: &str, arguments: &Value) -> Result<Option<[f64; 2]>> {
    Ok(call(settings, function, arguments)?.map(serde_json::from_value).transpose()?)
}
