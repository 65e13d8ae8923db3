//! The index never changes an answer: random histories, against the scalar functions on a plain table.

use fastrand::Rng;

use super::twins::{self, CHECK, CREATE, Question, assert_alike, assert_sound, fill, next_rowid, paths, value, write};
use crate::support::{Db, Value, random_text, rounds};

fn any_rowid(rng: &mut Rng) -> Value {
    Value::Integer(match rng.u8(..40) {
        0 => i64::MIN + rng.i64(..3).rem_euclid(3),
        1 => i64::MAX - rng.i64(0..3),
        2..5 => rng.i64(..),
        5..8 => rng.i64(-100_000..100_000),
        _ => rng.i64(-50..900),
    })
}

fn random_write(db: &Db, rng: &mut Rng, rowid: fn(&mut Rng) -> Value) {
    let conflict = ["ABORT", "REPLACE", "IGNORE", "FAIL"][rng.usize(..4)];
    let params = [rowid(rng), value(rng), any_rowid(rng), rng.usize(2..6).into()];
    let sql = match rng.u8(..12) {
        0..2 => {
            return {
                let rows = rng.usize(1..400);
                fill(db, rng, rows, rowid)
            };
        }
        2..5 => "INSERT OR CONFLICT INTO TABLE(rowid, value) VALUES (?1, ?2)",
        5 => "INSERT OR CONFLICT INTO TABLE(rowid, value) VALUES (?1, ?2), (?3, 'second'), (7, 'third')",
        6 => "UPDATE TABLE SET value = ?2 WHERE rowid = ?3",
        7 => "UPDATE OR CONFLICT TABLE SET rowid = ?3 WHERE rowid = (SELECT min(rowid) FROM plain WHERE rowid > 9)",
        8 => "UPDATE TABLE SET value = 'moved/' || substr(value, 2, 60) WHERE rowid % ?4 = 0",
        9 => "DELETE FROM TABLE WHERE rowid = ?3",
        _ => "DELETE FROM TABLE WHERE rowid % ?4 = 1",
    };
    write(db, &sql.replace("CONFLICT", conflict), &params);
}

#[test]
fn any_history_of_writes_rollbacks_and_reopenings_gives_the_answers_of_a_plain_table() {
    let (mut asked, mut answered) = (0, 0);
    for seed in 0..rounds(8) as u64 {
        let rng = &mut Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("db");
        let mut db = twins::open(&path);
        db.execute_batch(CREATE).unwrap();
        // Past the largest rowid SQLite picks at random, so a history that counts on has none near it.
        let rowid = if seed % 2 == 0 { any_rowid } else { |rng: &mut Rng| Value::Integer(rng.i64(1..700)) };
        fill(&db, rng, 300, next_rowid);
        let mut depth = 0;
        for _ in 0..60 {
            match rng.u8(..20) {
                0..3 => depth += db.execute_batch("SAVEPOINT s").map(|()| 1).unwrap(),
                3..5 if depth > 0 => depth -= db.execute_batch("RELEASE s").map(|()| 1).unwrap(),
                5..7 if depth > 0 => db.execute_batch("ROLLBACK TO s").unwrap(),
                7 if depth > 0 => depth = db.execute_batch(["COMMIT", "ROLLBACK"][rng.usize(..2)]).map(|()| 0).unwrap(),
                8 => {
                    drop(db);
                    (db, depth) = (twins::open(&path), 0);
                }
                9 => {
                    let command = ["optimize", "rebuild", "integrity-check"][rng.usize(..3)];
                    db.rows("INSERT INTO idx(idx) VALUES (?)", &[command.into()]);
                }
                _ => random_write(&db, rng, rowid),
            }
            let questions = [0, 0, 2, 12][rng.usize(..4)];
            (asked, answered) = (asked + questions, answered + assert_alike(&db, rng, questions));
        }
        db.rows(CHECK, &[]);
    }
    assert!(3 * answered > asked, "only {answered} of {asked} questions had an answer");
}

#[test]
fn many_questions_on_rows_that_are_all_in_batches() {
    let rng = &mut Rng::with_seed(100);
    let db = Db::with(CREATE);
    fill(&db, rng, 1100, next_rowid);
    db.check(&[("count(id) FROM idx_log", "0")]);
    assert!(assert_alike(&db, rng, rounds(900)) > rounds(300));
}

/// Among few rows a pass that fails to narrow is made up for by the next, and a bound that is too high by the first
/// portion of candidates. A cutoff at a row's own score leaves no such slack.
#[test]
fn no_row_scores_above_its_bound() {
    let rng = &mut Rng::with_seed(101);
    let db = Db::with(CREATE);
    fill(&db, rng, 300, next_rowid);
    let mut tried = 0;
    for _ in 0..rounds(500) {
        let [typed, ..] = Question::random(&db, rng).params;
        let scores = "SELECT DISTINCT seg_score(value, ?1) AS s FROM plain WHERE s > 0 ORDER BY id % 7 LIMIT 6";
        for row in db.rows(scores, std::slice::from_ref(&typed)) {
            let question = Question {
                of_index: "SELECT rowid FROM idx WHERE search = ?1 AND cutoff = ?2 ORDER BY score DESC".into(),
                of_plain:
                    "SELECT id FROM plain WHERE seg_score(value, ?1) >= ?2 ORDER BY seg_score(value, ?1) DESC, id"
                        .into(),
                params: [typed.clone(), row[0].clone(), Value::Null, Value::Null],
            };
            tried += usize::from(question.assert_same(&db) > 0);
        }
    }
    assert!(tried > rounds(500));
}

#[test]
fn a_utf16_database_gives_the_same_answers() {
    let rng = &mut Rng::with_seed(102);
    let db = Db::with(&format!("PRAGMA encoding = 'UTF-16be'; {CREATE}"));
    fill(&db, rng, 400, next_rowid);
    db.rows(CHECK, &[]);
    assert!(assert_alike(&db, rng, rounds(100)) > 0);
}

#[test]
#[ignore = "heavy"]
fn several_full_batches_and_every_pass_of_a_ranking() {
    let rng = &mut Rng::with_seed(103);
    let db = Db::with(CREATE);
    write(&db, &format!("INSERT INTO TABLE(rowid, value) SELECT 3 * n, path FROM {}", paths(132_000)), &[]);
    write(&db, "UPDATE TABLE SET value = upper(value) WHERE rowid % 11 = 0", &[]);
    fill(&db, rng, 2000, any_rowid);
    assert_sound(&db, rng);
    assert!(assert_alike(&db, rng, 20) > 6);
    for (typed, limit) in [("txt", 3000), ("d", 10_000), ("ice txt", 200_000)] {
        let question = Question {
            of_index: "SELECT rowid, score FROM idx WHERE search = ?1 ORDER BY score DESC LIMIT ?2".into(),
            of_plain: "SELECT id, seg_score(value, ?1) AS s FROM plain WHERE s > 0 ORDER BY s DESC, id LIMIT ?2".into(),
            params: [typed.into(), limit.into(), Value::Null, Value::Null],
        };
        assert!(question.assert_same(&db) >= 3000);
    }
}

#[test]
#[ignore = "heavy"]
fn long_varied_rows_close_batches_early_and_are_compared_by_their_first_grams() {
    let rng = &mut Rng::with_seed(104);
    let db = Db::with(&format!("{CREATE} BEGIN"));
    for _ in 0..7000 {
        let row = random_text(rng, "abcdefghijklmnopqrstuvwxyz0123456789/._- +", 2500);
        db.rows("INSERT INTO idx VALUES (?)", &[row.into()]);
    }
    let probe = "(SELECT substr(value, 150) FROM idx_rows WHERE id = 6900)";
    let resembling = format!("rowid FROM idx WHERE resembles = {probe} AND f = 1 AND cutoff = 0.95");
    // The later ones find the first rows of the log indexed in memory, and the rest still logged.
    db.check(&[(resembling.as_str(), "6900"); 5]);
    db.execute_batch("COMMIT").unwrap();
    db.check(&[(&resembling, "6900"), ("count(DISTINCT id >> 20) FROM idx_pages WHERE id >= 0", "2")]);
}
