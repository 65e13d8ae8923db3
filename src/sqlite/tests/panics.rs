use rusqlite::Connection;

use super::{api, connect, load_into, number};
use crate::sqlite::call_cache::{Call, CallCache};
use crate::sqlite::entry::register;
use crate::sqlite::raw::{
    Argument, Cursor, Eponymous, Failure, Host, Output, Plan, PlanRequest, Registry, VirtualTable,
};
use crate::sqlite::signature::Param::{Pat, Text};
use crate::sqlite::signature::Signature;
use crate::text::Scope;

const CONNECT: u8 = 0;
const BEST_INDEX: u8 = 1;
const OPEN: u8 = 2;
const FILTER: u8 = 3;
const NEXT: u8 = 4;
const COLUMN: u8 = 5;
const ROWID: u8 = 6;
const DROP: u8 = 7;

/// A table of one row, and its cursor, with a bug that strikes in one callback.
#[derive(Default)]
struct Faulty<const AT: u8> {
    has_row: bool,
}

impl<const AT: u8> Drop for Faulty<AT> {
    fn drop(&mut self) {
        assert!(AT != DROP);
    }
}

impl<const AT: u8> Eponymous for Faulty<AT> {
    fn schema() -> String {
        assert!(AT != CONNECT, "a bug");
        "CREATE TABLE x(part)".to_owned()
    }
}

impl<const AT: u8> VirtualTable for Faulty<AT> {
    type Cursor = Self;
    const NAME: &str = "faulty";

    fn plan(&self, _: &PlanRequest) -> Option<Plan> {
        assert!(AT != BEST_INDEX, "a bug");
        Some(Plan { cost: 1.0, rows: 1, ..Plan::default() })
    }

    fn open(&self) -> Box<Self> {
        assert!(AT != OPEN, "100%s\0 a bug");
        Box::default()
    }

    fn close(&self, _: Box<Self>) {}
}

impl<const AT: u8> Cursor for Faulty<AT> {
    fn start<'a>(&mut self, _: Host, _: (i32, &[u8]), _: impl Iterator<Item = Argument<'a>>) -> Result<(), Failure> {
        assert!(AT != FILTER, "a bug");
        self.has_row = true;
        Ok(())
    }

    fn advance(&mut self, _: Host) -> Result<(), Failure> {
        assert!(AT != NEXT, "a bug");
        self.has_row = false;
        Ok(())
    }

    fn is_done(&self) -> bool {
        !self.has_row
    }

    fn rowid(&mut self, _: Host) -> Result<i64, Failure> {
        assert!(AT != ROWID, "a bug");
        Ok(1)
    }

    fn column(&mut self, _: Host, _: usize, output: Output) -> Result<(), Failure> {
        assert!(AT != COLUMN, "a bug");
        output.set(true);
        Ok(())
    }
}

fn with_faulty_table<const AT: u8>() -> Connection {
    connect(|registry| {
        register(registry)?;
        registry.table::<Faulty<AT>>()
    })
}

fn error_from_table<const AT: u8>() -> String {
    let db = with_faulty_table::<AT>();
    let error = number(&db, "SELECT sum(part + rowid) FROM faulty").unwrap_err().to_string();
    assert_eq!(number(&db, "SELECT count(*) FROM seg_segments('a_b', 'ab')"), Ok(2));
    error
}

#[test]
fn a_panic_in_any_callback_of_a_table_is_an_sql_error() {
    for error in [
        error_from_table::<CONNECT>(),
        error_from_table::<BEST_INDEX>(),
        error_from_table::<FILTER>(),
        error_from_table::<NEXT>(),
        error_from_table::<COLUMN>(),
        error_from_table::<ROWID>(),
    ] {
        assert!(error.starts_with("faulty: internal error: "), "{error}");
    }
    assert_eq!(error_from_table::<OPEN>(), "faulty: internal error: 100%s\\0 a bug");
}

#[test]
fn a_panic_in_a_destructor_stays_inside() {
    let db = with_faulty_table::<DROP>();
    assert_eq!(number(&db, "SELECT count(part) FROM faulty"), Ok(1));
    db.close().unwrap();
}

#[test]
fn a_panic_in_a_scalar_is_an_sql_error_and_the_next_call_works() {
    fn faulty(call: &Call) -> Result<(), Failure> {
        CallCache::run(call, |job, _| {
            call.answer(usize::from(job.inputs[0].bytes[1]));
            Ok(())
        })
    }
    let db = connect(|registry| registry.scalar(Signature::new("faulty", &[Text, Pat], 2, Scope::NONE), faulty));
    let mut statement = db.prepare("SELECT sum(faulty(column1, 'x')) FROM (VALUES ('ab'), ('ab'), (?))").unwrap();
    let mut sum = |last: &str| statement.query_row([last], |row| row.get::<_, i64>(0));
    assert!(sum("a").unwrap_err().to_string().starts_with("faulty: internal error: index out of bounds"));
    assert_eq!(sum("ab"), Ok(3 * 98));
}

#[test]
fn a_panic_while_loading_is_a_load_error_that_leaves_no_function_behind() {
    fn faulty(registry: &mut Registry) -> Result<(), Failure> {
        register(registry)?;
        panic!("a bug")
    }
    let db = Connection::open_in_memory().unwrap();
    assert_eq!(load_into(&db, api(), faulty).unwrap_err(), "segsub: internal error: a bug");
    assert!(number(&db, "SELECT min_segments('a', 'a')").is_err());
    assert!(number(&db, "SELECT count(*) FROM seg_segments('a', 'a')").is_err());
}
