//! An in-memory database with the built library loaded, and queries on it as sides of a race.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rusqlite::types::ValueRef::Text;
use rusqlite::{Connection, Statement, ToSql};

use crate::race::{Answer, Side};

/// An `f` that bounds nothing.
pub const HUGE_F: usize = 1_000_000_000;

pub fn library() -> PathBuf {
    env::var_os("SEGSUB_LIB").map_or_else(|| format!("./libsegsub{}", env::consts::DLL_SUFFIX).into(), PathBuf::from)
}

pub fn last_release() -> Option<PathBuf> {
    env::var_os("SEGSUB_LAST_RELEASE").map(PathBuf::from)
}

pub fn open() -> Result<Connection> {
    load(Connection::open_in_memory()?, &library())
}

/// `None` if `SEGSUB_LAST_RELEASE` is not set.
pub fn open_last_release() -> Result<Option<Connection>> {
    last_release().map(|library| load(Connection::open_in_memory()?, &library)).transpose()
}

#[allow(unsafe_code)]
pub fn load(db: Connection, library: &Path) -> Result<Connection> {
    // SAFETY: the library is this project's own, and only our SQL runs on the connection.
    unsafe { db.load_extension_enable().and_then(|()| db.load_extension(library, None::<&str>)) }
        .with_context(|| format!("cannot load {}: run `make`, or set SEGSUB_LIB", library.display()))?;
    Ok(db)
}

/// The SIMD level that the library really uses, which may be below the one asked for.
pub fn simd_level() -> Result<String> {
    Ok(open()?.query_row("SELECT seg_debug() ->> 'simd'", [], |row| row.get(0))?)
}

/// Makes the table `name` with one TEXT column, `value`.
pub fn create_list(db: &Connection, name: &str, values: &[impl AsRef<[u8]>]) -> Result<()> {
    db.execute(&format!("CREATE TABLE {name}(value TEXT)"), [])?;
    let mut insert = db.prepare(&format!("INSERT INTO {name} VALUES (?)"))?;
    for value in values {
        insert.execute([Text(value.as_ref())])?;
    }
    Ok(())
}

/// Prepares and binds once, so that timing leaves out the parser and the copy of each argument.
pub fn prepare<'db>(db: &'db Connection, sql: &str, params: &[&dyn ToSql]) -> Result<Statement<'db>> {
    let mut statement = db.prepare(sql)?;
    for (index, param) in params.iter().enumerate() {
        statement.raw_bind_parameter(index + 1, param)?;
    }
    Ok(statement)
}

/// The number in the first row. Running into a limit is an outcome to show, not an error.
pub fn answer(statement: &mut Statement) -> rusqlite::Result<Answer> {
    match statement.raw_query().next() {
        Ok(Some(row)) => Ok(row.get::<_, Option<f64>>(0)?.map_or(Answer::Null, Answer::Number)),
        Ok(None) => Ok(Answer::Null),
        Err(error) if is_refusal(&error.to_string()) => Ok(Answer::Refused),
        Err(error) => Err(error),
    }
}

/// A query for one number.
pub fn query<'db>(db: &'db Connection, sql: &str, params: &[&dyn ToSql]) -> Result<Side<'db>> {
    let mut statement = prepare(db, sql, params)?;
    Ok(Box::new(move || Ok(answer(&mut statement)?)))
}

fn is_refusal(message: &str) -> bool {
    ["over the work limit", "over the memory limit"].iter().any(|limit| message.contains(limit))
}
