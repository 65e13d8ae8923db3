//! What the tests of the recipes share.

use std::path::PathBuf;

pub fn data(name: &str) -> PathBuf {
    let folder = std::env::var_os("SEGSUB_DATA").expect("SEGSUB_DATA must name the folder of outside data");
    std::path::absolute(folder).unwrap().join(name)
}
