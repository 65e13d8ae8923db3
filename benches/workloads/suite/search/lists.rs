//! Real lists to search: those in `SEGSUB_DATA`, and two that any Debian machine has.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use flate2::read::GzDecoder;
use rusqlite::Connection;

use crate::data;

/// The lines of a file in `SEGSUB_DATA`.
pub fn lines(file: &str) -> Result<Vec<String>> {
    let path = data::folder().context("SEGSUB_DATA is not set")?.join(file);
    let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).lines().map(String::from).collect())
}

/// The fields of each line of a tab-separated file, without its heading.
pub fn records<const N: usize>(file: &str) -> Result<Vec<[String; N]>> {
    let fields = |line: &String| {
        let fields: Vec<String> = line.split('\t').map(String::from).collect();
        fields.try_into().map_err(|_| anyhow!("{file}: expected {N} fields in {line:?}"))
    };
    lines(file)?.iter().skip(1).map(fields).collect()
}

/// One of Debian's packages.
#[derive(Clone)]
pub struct Package {
    pub name: String,
    pub description: String,
}

pub fn packages() -> Result<Vec<Package>> {
    let package = |[name, _section, _kilobytes, description]: [String; 4]| Package { name, description };
    Ok(records("typed/packages.tsv")?.into_iter().map(package).collect())
}

/// Makes the table `package`, whose ids count from 1.
pub fn create_packages(db: &Connection, packages: &[Package]) -> Result<()> {
    db.execute_batch("CREATE TABLE package(id INTEGER PRIMARY KEY, name TEXT, description TEXT); BEGIN")?;
    let mut insert = db.prepare("INSERT INTO package(name, description) VALUES (?, ?)")?;
    for Package { name, description } in packages {
        insert.execute([name, description])?;
    }
    Ok(db.execute_batch("COMMIT")?)
}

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
