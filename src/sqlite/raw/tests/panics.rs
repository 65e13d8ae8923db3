use rusqlite::Connection;

use super::{api, connect, load_into, number};
use crate::sqlite::arguments::Param::{Pat, Text};
use crate::sqlite::arguments::Signature;
use crate::sqlite::failure::Failure;
use crate::sqlite::raw::{Call, Registry};
use crate::sqlite::register;
use crate::sqlite::site::{Job, Site};
use crate::sqlite::tables::{Row, Rows};
use crate::text::{Error, Place};

const CONNECT: u8 = 0;
const BEST_INDEX: u8 = 1;
const OPEN: u8 = 2;
const FILTER: u8 = 3;
const NEXT: u8 = 4;
const COLUMN: u8 = 5;
const DROP: u8 = 6;

/// A table-valued function of one row, with a bug that strikes in one callback.
struct Faulty<const AT: u8> {
    has_row: bool,
}

impl<const AT: u8> Default for Faulty<AT> {
    fn default() -> Self {
        assert!(AT != OPEN, "100%s\0 a bug");
        Self { has_row: true }
    }
}

impl<const AT: u8> Drop for Faulty<AT> {
    fn drop(&mut self) {
        assert!(AT != DROP);
    }
}

impl<const AT: u8> Rows for Faulty<AT> {
    // No plan has room for nine required arguments.
    const SIGNATURE: Signature = Signature::new("faulty", &[Text, Pat], if AT == BEST_INDEX { 9 } else { 2 });
    const NUMBER_COLUMNS: &[&str] = &["pos"];
    const PART_COLUMN: &str = "part";

    fn schema() -> String {
        assert!(AT != CONNECT, "a bug");
        "CREATE TABLE x(ordinal, pos, part, arg_text HIDDEN, arg_pat HIDDEN)".to_owned()
    }

    fn start(&mut self, _: &mut Job, _: crate::text::Strays) -> Result<bool, Error> {
        assert!(AT != FILTER, "a bug");
        self.has_row = true;
        Ok(true)
    }

    fn next(&mut self, _: &mut Job) -> Result<Option<Row>, Error> {
        assert!(AT != NEXT || self.has_row, "a bug");
        let place = Place { pos: 1, len: 1, bytes: 0..if AT == COLUMN { 99 } else { 1 } };
        Ok(std::mem::take(&mut self.has_row).then(|| Row::new(place, [0; 3])))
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
    let error = number(&db, "SELECT count(part) FROM faulty('a', 'b')").unwrap_err().to_string();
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
    ] {
        assert!(error.starts_with("faulty: internal error: "), "{error}");
    }
    assert_eq!(error_from_table::<OPEN>(), "faulty: internal error: 100%s\\0 a bug");
}

#[test]
fn a_panic_in_a_destructor_stays_inside() {
    let db = with_faulty_table::<DROP>();
    // A large cursor is dropped when it closes, and a small one with its table.
    assert_eq!(number(&db, "SELECT count(part) FROM faulty(zeroblob(100000), 'b')"), Ok(1));
    assert_eq!(number(&db, "SELECT count(part) FROM faulty('a', 'b')"), Ok(1));
    db.close().unwrap();
}

#[test]
fn a_panic_in_a_scalar_is_an_sql_error_and_the_next_call_works() {
    fn faulty(call: &Call) -> Result<(), Failure> {
        Site::run(call, |job, _| {
            call.answer(usize::from(job.inputs[0].bytes[1]));
            Ok(())
        })
    }
    let db = connect(|registry| registry.scalar(Signature::new("faulty", &[Text, Pat], 2), faulty));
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
