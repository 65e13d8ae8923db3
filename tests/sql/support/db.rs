//! A rusqlite connection with the built library loaded.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rusqlite::{Connection, ErrorCode, Statement, params_from_iter};

use super::{Row, Value, render};

pub fn library() -> PathBuf {
    let built = || std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}segsub{DLL_SUFFIX}"));
    std::path::absolute(std::env::var_os("SEGSUB_LIB").map_or_else(built, PathBuf::from)).unwrap()
}

#[allow(unsafe_code)]
pub fn load(connection: &Connection, path: &Path, entry_point: Option<&str>) -> rusqlite::Result<()> {
    // SAFETY: the file is this crate's own library, and the connection runs only the tests' SQL.
    unsafe {
        connection.load_extension_enable()?;
        connection.load_extension(path, entry_point)
    }
}

/// Asserts that each query gives the rows beside it, as [`render`] spells them. `SELECT` may be left out.
#[track_caller]
pub fn check(cases: &[(&str, &str)]) {
    Db::open().check(cases);
}

#[derive(Debug, PartialEq)]
pub struct Failure {
    pub code: ErrorCode,
    pub message: String,
}

impl Failure {
    #[track_caller]
    pub fn assert_mentions(&self, parts: &[&str]) {
        for part in parts {
            assert!(self.message.contains(part), "{:?} does not mention {part:?}", self.message);
        }
    }
}

impl From<rusqlite::Error> for Failure {
    fn from(error: rusqlite::Error) -> Self {
        match error {
            rusqlite::Error::SqliteFailure(error, message) => {
                Self { code: error.code, message: message.unwrap_or_default() }
            }
            rusqlite::Error::SqlInputError { error, msg, .. } => Self { code: error.code, message: msg },
            other => panic!("the test misused rusqlite: {other}"),
        }
    }
}

pub struct Db(pub Connection);

impl Db {
    pub fn open() -> Self {
        Self::on(Connection::open_in_memory().unwrap())
    }

    pub fn on(connection: Connection) -> Self {
        load(&connection, &library(), None).unwrap();
        Self(connection)
    }

    /// An in-memory database after `setup` has run.
    #[track_caller]
    pub fn with(setup: &str) -> Self {
        let db = Self::open();
        db.execute_batch(setup).unwrap();
        db
    }

    pub fn run(statement: &mut Statement, params: &[Value]) -> Result<Vec<Row>, Failure> {
        let (columns, used) = (statement.column_count(), statement.parameter_count());
        let params = params_from_iter(params[..used].iter().map(Value::borrowed));
        let rows = statement.query_map(params, |row| (0..columns).map(|i| Ok(row.get_ref(i)?.into())).collect())?;
        Ok(rows.collect::<Result<_, _>>()?)
    }

    /// Parameters after the last one that `sql` uses are ignored.
    pub fn try_rows(&self, sql: &str, params: &[Value]) -> Result<Vec<Row>, Failure> {
        Self::run(&mut *self.prepare_cached(sql)?, params)
    }

    #[track_caller]
    pub fn rows(&self, sql: &str, params: &[Value]) -> Vec<Row> {
        match self.try_rows(sql, params) {
            Ok(rows) => rows,
            Err(failure) => panic!("{sql} with {:.500}: {failure:?}", format!("{params:?}")),
        }
    }

    #[track_caller]
    pub fn row(&self, sql: &str, params: &[Value]) -> Row {
        let mut rows = self.rows(sql, params);
        assert_eq!(rows.len(), 1, "{sql}");
        rows.remove(0)
    }

    #[track_caller]
    pub fn value(&self, sql: &str, params: &[Value]) -> Value {
        self.row(sql, params).remove(0)
    }

    #[track_caller]
    pub fn failure(&self, sql: &str, params: &[Value]) -> Failure {
        match self.try_rows(sql, params) {
            Ok(rows) => panic!("{sql} should fail, and gave [{:.500}]", render(&rows)),
            Err(failure) => failure,
        }
    }

    /// See [`check`]. Reports every wrong case, not only the first.
    #[track_caller]
    pub fn check(&self, cases: &[(&str, &str)]) {
        let mut wrong = String::new();
        for (query, expected) in cases {
            let whole = ["SELECT", "WITH", "PRAGMA"].iter().any(|keyword| query.starts_with(keyword));
            let sql = format!("{}{query}", if whole { "" } else { "SELECT " });
            let got = self.try_rows(&sql, &[]).map_or_else(|failure| format!("{failure:?}"), |rows| render(&rows));
            if got != *expected {
                wrong += &format!("\n{sql}\n  expected {expected:?}\n  got      {got:?}");
            }
        }
        assert!(wrong.is_empty(), "{wrong}");
    }

    /// Sets a progress handler that stops the query at its `tick`th call, and returns its count of calls.
    ///
    /// A query of a few rows never reaches 1,000 steps by itself, so the ticks measure the work done inside a call.
    pub fn stop_at_tick(&mut self, tick: usize) -> Arc<AtomicUsize> {
        let ticks = Arc::new(AtomicUsize::new(0));
        let counter = ticks.clone();
        self.progress_handler(1000, Some(move || counter.fetch_add(1, Ordering::Relaxed) + 1 >= tick)).unwrap();
        ticks
    }
}

impl Deref for Db {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.0
    }
}

impl DerefMut for Db {
    fn deref_mut(&mut self) -> &mut Connection {
        &mut self.0
    }
}
