//! Real pairs of related texts and genomes. A pair whose files are missing is left out.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::data;

pub struct RealPair {
    pub name: String,
    pub paths: [PathBuf; 2],
    pub files: [Vec<u8>; 2],
}

impl RealPair {
    fn read(name: String, paths: [PathBuf; 2]) -> Option<Self> {
        Some(Self { name, files: [fs::read(&paths[0]).ok()?, fs::read(&paths[1]).ok()?], paths })
    }

    /// The sequences of two FASTA files, in upper case.
    pub fn bases(&self) -> [Vec<u8>; 2] {
        self.files.each_ref().map(|file| {
            let lines = file.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b">"));
            lines.flat_map(|line| line.trim_ascii().to_ascii_uppercase()).collect()
        })
    }
}

/// Versions of Debian's common licences, and the system's `sqlite3.h` with the newest that Cargo has fetched.
pub fn texts() -> Vec<RealPair> {
    let licences = [["GPL-2", "GPL-3"], ["GPL-2", "LGPL-2.1"], ["GFDL-1.2", "GFDL-1.3"]].map(|names| {
        RealPair::read(names.join(" and "), names.map(|name| Path::new("/usr/share/common-licenses").join(name)))
    });
    licences.into_iter().chain([sqlite_headers()]).flatten().collect()
}

/// The source of the newest SQLite that Cargo has fetched.
pub fn sqlite_source() -> Option<Vec<u8>> {
    fs::read(sqlite_folder()?.join("sqlite3.c")).ok()
}

fn sqlite_folder() -> Option<PathBuf> {
    let cargo = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")))?;
    let entries = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_sqlite = |path: &PathBuf| path.to_string_lossy().contains("libsqlite3-sys-");
    Some(entries(cargo.join("registry/src")).flat_map(entries).filter(is_sqlite).max()?.join("sqlite3"))
}

fn sqlite_headers() -> Option<RealPair> {
    let pair = RealPair::read(String::new(), ["/usr/include/sqlite3.h".into(), sqlite_folder()?.join("sqlite3.h")])?;
    let version = |file| str::from_utf8(file).ok()?.split_once("#define SQLITE_VERSION ")?.1.split('"').nth(1);
    Some(RealPair { name: format!("sqlite3.h {} and {}", version(&pair.files[0])?, version(&pair.files[1])?), ..pair })
}

/// FASTA files of one record each, shortest first. The copies of the phage and of the chromosome are simulated.
pub fn dna() -> Vec<RealPair> {
    let pairs = [
        ("mito", "human and orang-utan mitochondria"),
        ("phage", "a phage and a simulated copy"),
        ("pylori", "two H. pylori strains"),
        ("megabase", "a chromosome and a simulated copy"),
    ];
    let read = |(stem, name): (&str, &str)| {
        let folder = data::folder()?.join("pairs");
        RealPair::read(name.into(), ["a", "b"].map(|side| folder.join(format!("{stem}.{side}.fa"))))
    };
    pairs.into_iter().filter_map(read).collect()
}
