//! Loading: by any name, more than once, and on many threads.

use std::env::consts::DLL_SUFFIX;
use std::sync::Barrier;
use std::thread;

use rusqlite::Connection;

use crate::support::{Db, FUNCTIONS, Failure, Row, Shell, dna, library, load, quote, rounds};

fn every_answer(db: &Db) -> Vec<Vec<Row>> {
    FUNCTIONS.iter().map(|function| db.rows(&function.query(&[]), &[])).collect()
}

fn bare() -> Db {
    Db(Connection::open_in_memory().unwrap())
}

#[test]
fn the_library_loads_on_3_31_or_later_and_otherwise_names_both_versions() {
    if let Ok(expected) = std::env::var("SEGSUB_HOST_VERSION") {
        assert_eq!(rusqlite::version(), expected);
    }
    let db = bare();
    let loaded = load(&db, &library(), None).map_err(Failure::from);
    if rusqlite::version_number() >= 3_031_000 {
        assert_eq!(loaded, Ok(()));
    } else {
        loaded.unwrap_err().assert_mentions(&["3.31", rusqlite::version()]);
        db.failure("SELECT seg_version()", &[]).assert_mentions(&["no such function"]);
    }
}

#[test]
fn both_entry_points_load() {
    for entry_point in ["sqlite3_segsub_init", "sqlite3_extension_init"] {
        let db = bare();
        load(&db, &library(), Some(entry_point)).unwrap();
        assert_eq!(every_answer(&db), every_answer(&Db::open()));
    }
}

#[test]
fn a_renamed_copy_loads() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join(format!("my-matcher{DLL_SUFFIX}"));
    std::fs::copy(library(), &copy).unwrap();
    let db = bare();
    load(&db, &copy, None).unwrap();
    assert_eq!(every_answer(&db), every_answer(&Db::open()));

    let script = format!(".load {}\nSELECT min_segments('ab_cd', 'abcd');", quote(&copy.with_extension("")));
    assert_eq!(Shell::new().run_file(&script), "2\n");
}

#[test]
fn loading_twice_is_harmless() {
    let db = Db::open();
    let right = every_answer(&db);
    load(&db, &library(), None).unwrap();
    assert_eq!(every_answer(&db), right);
    db.0.close().unwrap();
}

#[test]
fn closing_one_connection_leaves_another_working() {
    let (first, second) = (Db::open(), Db::open());
    let right = every_answer(&first);
    drop(first);
    assert_eq!(every_answer(&second), right);
}

#[test]
fn eight_threads_load_and_query_at_once() {
    let answers = |seed: u64| {
        let (db, inputs) = (Db::open(), [dna(seed, 600).into(), dna(seed + 100, 40).to_uppercase().into()]);
        let given = [("first", "?1"), ("second", "?2"), ("bound", "12"), ("options", "'nocase'")];
        let takes_nocase = FUNCTIONS.iter().filter(|function| !["seg_exons", "seg_patch"].contains(&function.name));
        takes_nocase.map(|function| db.rows(&function.query(&given), &inputs)).collect::<Vec<_>>()
    };
    let start = Barrier::new(8);
    thread::scope(|scope| {
        for seed in 0..8 {
            let (right, start) = (answers(seed), &start);
            scope.spawn(move || {
                start.wait();
                (0..rounds(20)).for_each(|_| assert_eq!(answers(seed), right));
            });
        }
    });
}

#[test]
fn a_statement_may_move_between_threads_with_its_connection() {
    let db = Db::open();
    let right = every_answer(&db);
    let (there, db) = thread::spawn(move || (every_answer(&db), db)).join().unwrap();
    assert_eq!(there, right);
    assert_eq!(every_answer(&db), right);
}
