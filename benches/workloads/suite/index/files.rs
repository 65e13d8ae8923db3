//! Database files with SQLite's default settings, each built once for all the workloads that read it.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use rusqlite::Connection;

use super::paths::{self, Order};
use crate::race::{Answer, Sample};
use crate::{heap, host};

pub const SEG_INDEX: &str = "seg_index(path)";

/// Times one run of work that is too slow to repeat, or that changes what it works on.
pub fn once<T: Into<Answer>>(work: impl FnOnce() -> Result<T>) -> Result<Sample> {
    let start = Instant::now();
    let answer = work()?.into();
    Ok(Sample { answer, seconds: start.elapsed().as_secs_f64(), heap: None })
}

/// A file that holds a virtual table `t` of paths.
#[derive(Clone)]
pub struct Built {
    path: PathBuf,
    /// The time and memory that it took to insert the rows and commit them.
    pub build: Sample,
    pub bytes: usize,
}

impl Built {
    /// The file lies beside the benchmark's executable, and the next run writes over it.
    pub fn new(module: &str, rows: &[String], name: &str) -> Result<Self> {
        let path = std::env::current_exe()?.with_file_name(format!("index-{}.db", name.replace(' ', "-")));
        std::fs::write(&path, "")?;
        let db = attach(&path)?;
        db.execute_batch(&format!("CREATE VIRTUAL TABLE file.t USING {module}"))?;
        let mut insert = db.prepare("INSERT INTO t(path) VALUES (?)")?;
        let (build, heap) = heap::watch(|| {
            once(|| {
                db.execute_batch("BEGIN")?;
                let inserted = rows.iter().map(|row| insert.execute([row])).sum::<Result<usize, _>>()?;
                db.execute_batch("COMMIT")?;
                Ok(inserted)
            })
        });
        let bytes = path.metadata()?.len().try_into()?;
        Ok(Self { path, build: Sample { heap, ..build? }, bytes })
    }

    /// A `seg_index` of `count` paths. It is built on the first call for each order, and later calls share it.
    pub fn index(count: usize, order: Order) -> Result<Self> {
        static BUILT: std::sync::Mutex<[Option<Built>; 2]> = std::sync::Mutex::new([None, None]);
        let built = &mut BUILT.lock().ok().context("an earlier build panicked")?[order as usize];
        Ok(match built {
            Some(built) => built.clone(),
            None => built.insert(Self::new(SEG_INDEX, &paths::rows(count, order)?, order.name())?).clone(),
        })
    }

    /// A new connection, which has cached nothing itself, though the operating system has the file in its cache.
    pub fn open(&self) -> Result<Connection> {
        attach(&self.path)
    }

    pub fn remove(self) -> Result<()> {
        Ok(std::fs::remove_file(self.path)?)
    }
}

/// Opens the file without syncing its writes, since waiting for the disk would hide the time of both sides.
fn attach(path: &std::path::Path) -> Result<Connection> {
    let db = host::open()?;
    db.execute("ATTACH ? AS file", [path.to_str().context("the path is not UTF-8")?])?;
    db.execute_batch("PRAGMA file.synchronous = OFF")?;
    Ok(db)
}
