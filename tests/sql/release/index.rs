//! A `seg_index` that the last release made and filled.

use std::path::Path;

use fastrand::Rng;
use rusqlite::{Connection, OpenFlags};

use super::with_the_release;
use crate::index::twins::{self, CHECK, CREATE, Question, assert_alike, fill, next_rowid, write};
use crate::support::Db;

/// Leaves two batches, slots of rows that were since changed or deleted, and some writes in the log.
fn filled_by_the_release(path: &Path, rng: &mut Rng) -> Db {
    let old = with_the_release(Connection::open(path).unwrap());
    old.execute_batch(CREATE).unwrap();
    fill(&old, rng, 1500, next_rowid);
    fill(&old, rng, 300, |rng| rng.usize(..3000).into());
    write(&old, "DELETE FROM TABLE WHERE rowid % 97 = 0", &[]);
    fill(&old, rng, 20, |rng| rng.usize(..3000).into());
    old.check(&[("count(DISTINCT id >> 20), (SELECT count(*) > 0 FROM idx_log) FROM idx_pages", "2, 1")]);
    old
}

#[test]
#[ignore = "needs the last release"]
fn it_answers_in_a_read_only_file_and_loses_no_row_that_the_release_gave() {
    let (folder, rng) = (tempfile::tempdir().unwrap(), &mut Rng::with_seed(3));
    let path = folder.path().join("old.db");
    let old = filled_by_the_release(&path, rng);
    let new = Db::on(Connection::open_with_flags(&path, OpenFlags::SQLITE_OPEN_READ_ONLY).unwrap());
    let mut answered = 0;
    for _ in 0..400 {
        let question = Question::random(&new, rng);
        answered += usize::from(question.assert_same(&new) > 0);
        if question.of_index.contains("search =") {
            let sql = "SELECT rowid FROM idx WHERE search = ?1 AND options = ?3 ORDER BY rowid";
            let Ok(before) = old.try_rows(sql, &question.params) else { continue };
            let now = new.rows(sql, &question.params);
            assert!(before.iter().all(|row| now.contains(row)), "{:?}", question.params);
        } else if let Ok(before) = old.try_rows(&question.of_index, &question.params) {
            assert!(before == new.rows(&question.of_index, &question.params), "{:?}", question.params);
        }
    }
    assert!(answered > 100);
}

#[test]
#[ignore = "needs the last release"]
fn it_takes_writes_and_once_it_is_converted_the_release_refuses_it() {
    let (folder, rng) = (tempfile::tempdir().unwrap(), &mut Rng::with_seed(4));
    let path = folder.path().join("old.db");
    let old = filled_by_the_release(&path, rng);
    let new = twins::open(&path);
    new.rows(CHECK, &[]);
    write(&new, "UPDATE TABLE SET value = 'moved/' || rowid WHERE rowid % 50 = 0", &[]);
    fill(&new, rng, 300, next_rowid);
    new.rows(CHECK, &[]);
    new.check(&[("format FROM idx_root", "2")]);
    assert!(assert_alike(&new, rng, 200) > 50);
    for old in [old, with_the_release(Connection::open(&path).unwrap())] {
        old.failure("SELECT * FROM idx WHERE search = 'map'", &[]).assert_mentions(&["format 2", "newer"]);
        old.failure("INSERT INTO idx VALUES ('map')", &[]).assert_mentions(&["format 2", "newer"]);
    }
}

#[test]
#[ignore = "needs the last release"]
fn its_column_or_the_index_itself_may_have_a_name_that_now_has_a_meaning() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["source", "key", "overlaps", "column"].into_iter().flat_map(|name| [("t", name), (name, "value")]);
    for (table, column) in names {
        let path = folder.path().join(format!("{table}-{column}.db"));
        let old = with_the_release(Connection::open(&path).unwrap());
        old.execute_batch(&format!(
            "CREATE VIRTUAL TABLE [{table}] USING seg_index({column});
             INSERT INTO [{table}] VALUES ('src/main.rs'), ('docs/map.md')"
        ))
        .unwrap();
        let new = twins::open(&path);
        new.execute_batch(&format!(
            "INSERT INTO [{table}]([{column}]) VALUES ('map'); INSERT INTO [{table}]([{table}]) VALUES ('optimize')"
        ))
        .unwrap();
        new.check(&[
            (&format!("* FROM [{table}] WHERE search = 'map' AND options = 'notypos'"), "'docs/map.md'; 'map'"),
            (&format!("rowid FROM [{table}] WHERE [{column}] = 'map'"), "3"),
        ]);
    }
}
