//! Real lists that any Debian machine has, and that the prices were not tuned on.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use flate2::read::GzDecoder;

fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// The names of the installed programs.
pub fn commands() -> Vec<String> {
    let name = |path: PathBuf| Some(path.file_name()?.to_str()?.to_owned());
    BTreeSet::from_iter(["/usr/bin", "/usr/sbin"].into_iter().flat_map(entries).filter_map(name)).into_iter().collect()
}

/// The people who signed the changelogs of the installed packages, in lines of the form ` -- Name <address>  date`.
pub fn people() -> Vec<String> {
    let mut names = BTreeSet::new();
    for package in entries("/usr/share/doc") {
        let mut log = String::new();
        let read = |file| GzDecoder::new(file).read_to_string(&mut log);
        if File::open(package.join("changelog.Debian.gz")).and_then(read).is_ok() {
            let signers = log.lines().filter_map(|line| line.strip_prefix(" -- ")?.split_once(" <"));
            names.extend(signers.map(|(name, _)| name.to_owned()));
        }
    }
    names.into_iter().collect()
}
