//! What the tests of the recipes share.

use std::fs;
use std::path::PathBuf;

use crate::support::repository;

/// A recipe with its own `.mode` left out, so that `|` separates the columns.
pub fn recipe(name: &str) -> String {
    let script = fs::read_to_string(repository().join("sql").join(name)).unwrap();
    script.lines().filter(|line| !line.starts_with(".mode")).map(|line| format!("{line}\n")).collect()
}

pub fn data(name: &str) -> PathBuf {
    let folder = std::env::var_os("SEGSUB_DATA").expect("SEGSUB_DATA must name the folder of outside data");
    std::path::absolute(folder).unwrap().join(name)
}
