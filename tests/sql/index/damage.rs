//! A database file is untrusted input.

use fastrand::Rng;
use rusqlite::ffi::SQLITE_CORRUPT_VTAB;
use rusqlite::{ErrorCode, params_from_iter};

use super::twins::{
    self, CHECK, CREATE, CREATE_ON_SOURCE, CREATE_ON_TEXT_KEYS, FORMS, Question, REBUILD, Root, assert_sound, fill,
    filled, next_rowid,
};
use crate::support::{Db, Value, rounds};

const QUERY: &str = "SELECT count(*) FROM idx WHERE search = 'harbour'";

#[track_caller]
fn assert_corrupt(db: &Db, sql: &str, damage: &str) {
    let outcome = db.prepare(sql).and_then(|mut statement| statement.raw_query().next().map(drop));
    let Err(rusqlite::Error::SqliteFailure(error, message)) = outcome else {
        panic!("{damage}: {sql} gave {outcome:?}")
    };
    assert_eq!(error.extended_code.get(), SQLITE_CORRUPT_VTAB, "{damage}: {message:?}");
    assert!(message.unwrap().contains("'rebuild'"));
}

/// The index gives the right rows, or says that it is damaged.
#[track_caller]
fn assert_never_wrong(db: &Db, rng: &mut Rng) {
    for _ in 0..5 {
        let question = Question::random(db, rng);
        match db.try_rows(&question.of_index, &question.params) {
            Ok(_) => drop(question.assert_same(db)),
            Err(failure) => assert_eq!(failure.code, ErrorCode::DatabaseCorrupt, "{failure:?}"),
        }
    }
}

#[test]
fn damage_is_reported_and_rebuild_mends_it() {
    // Each with whether it must stop a query.
    let of_all = [
        ("DELETE FROM idx_pages", true),
        ("DELETE FROM idx_pages WHERE id = (SELECT max(id) FROM idx_pages)", false),
        ("DELETE FROM idx_pages WHERE id % 7 = 3", false),
        ("UPDATE idx_pages SET page = NULL", true),
        ("UPDATE idx_pages SET page = 'text'", true),
        ("UPDATE idx_pages SET page = zeroblob(100000)", true),
        ("UPDATE idx_pages SET page = substr(page, 2)", true),
        ("UPDATE idx_pages SET page = (SELECT page FROM idx_pages ORDER BY id DESC)", true),
        ("DELETE FROM idx_root", true),
        ("DELETE FROM idx_pages WHERE id = -1", true),
        ("UPDATE idx_pages SET page = substr(page, 1, 12) WHERE id = -1", true),
        ("UPDATE idx_pages SET page = substr(page, 1, 30) WHERE id = -1", true),
        ("UPDATE idx_pages SET page = 5 WHERE id = -1", true),
        ("UPDATE idx_root SET format = 'one'", true),
        ("UPDATE idx_root SET format = 0", true),
        ("DROP TABLE idx_pages", true),
        ("DROP TABLE idx_root", true),
    ];
    let of_own = [
        ("DELETE FROM idx_log WHERE number = 2", true),
        ("UPDATE idx_log SET id = 'x'", true),
        ("UPDATE idx_log SET growth = 9223372036854775807", true),
        ("UPDATE idx_log SET number = 9223372036854775807 WHERE number = 1", true),
        ("DROP TABLE idx_log", true),
    ];
    let of_source = [
        ("UPDATE idx_pending SET key = 'x'", true),
        ("UPDATE idx_pending SET stamp = NULL", true),
        ("DROP TABLE idx_keymap", false),
    ];
    let of_text_keys = [
        ("DROP TABLE idx_keymap", true),
        ("UPDATE idx_keymap SET number = 9223372036854775807 WHERE number = 1", true),
        ("UPDATE idx_keymap SET number = -number", true),
    ];
    for (form, own) in FORMS.into_iter().zip([&of_own[..], &of_source, &of_text_keys]) {
        let shared = of_all.into_iter().step_by(of_all.len() / rounds(of_all.len()));
        assert_reported_and_mended(form, own.iter().copied().chain(shared));
    }
}

fn assert_reported_and_mended<'a>(form: &str, cases: impl Iterator<Item = (&'a str, bool)>) {
    let (rng, folder) = (&mut Rng::with_seed(1), tempfile::tempdir().unwrap());
    let path = folder.path().join("db");
    filled(form, &path, rng);
    for (damage, stops_queries) in cases {
        twins::open(&path).execute_batch(damage).unwrap();
        let db = twins::open(&path);
        assert_corrupt(&db, CHECK, damage);
        if stops_queries {
            assert_corrupt(&db, QUERY, damage);
        }
        assert_never_wrong(&db, rng);
        assert_eq!(db.rows("SELECT count(*) FROM idx", &[]), db.rows("SELECT count(*) FROM plain", &[]));
        db.rows(REBUILD, &[]);
        assert_sound(&db, rng);
        fill(&db, rng, 5, next_rowid);
    }
}

#[test]
fn the_check_finds_rows_that_were_written_behind_the_index() {
    let rng = &mut Rng::with_seed(2);
    let unseen = "UPDATE plain SET value = 'zebra' WHERE rowid = 9; DELETE FROM idx_pending WHERE rowid > 3";
    for (form, damage) in [
        (CREATE, "INSERT INTO idx_rows VALUES (-7, 'unseen')"),
        (CREATE, "UPDATE idx_rows SET value = 'zebra' WHERE id = 9"),
        (CREATE, "DELETE FROM idx_log"),
        (CREATE_ON_SOURCE, unseen),
        (CREATE_ON_SOURCE, "DELETE FROM idx_pending"),
        (CREATE_ON_TEXT_KEYS, unseen),
        (CREATE_ON_TEXT_KEYS, "DELETE FROM idx_pending"),
        (CREATE_ON_TEXT_KEYS, "DELETE FROM idx_keymap WHERE number = 7"),
        (CREATE_ON_TEXT_KEYS, "UPDATE idx_keymap SET number = 400 WHERE number = 7"),
    ] {
        let db = Db::with(form);
        fill(&db, rng, 300, next_rowid);
        fill(&db, rng, 3, next_rowid);
        db.execute_batch(&format!("{CHECK}; {damage}")).unwrap();
        assert_corrupt(&db, CHECK, damage);
        db.execute_batch(&format!("{REBUILD}; {CHECK}")).unwrap();
    }
}

fn crc(parts: &[&[u8]]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    parts.iter().for_each(|part| crc.update(part));
    crc.sum().to_le_bytes()
}

/// A checksum stops accidents. With the checksum put right, the rows may be wrong, but the host must come to no harm.
#[test]
fn changed_bytes_never_harm_the_host_even_under_a_right_checksum() {
    FORMS.into_iter().for_each(change_bytes);
}

fn change_bytes(form: &str) {
    let rng = &mut Rng::with_seed(3);
    let db = Db::with(form);
    fill(&db, rng, 270, next_rowid);
    let Root { unicode, manifest } = Root::read(&db);
    let (stamp, rows) = (&manifest[16..24], 270i64.to_le_bytes());
    let pages = db.rows("SELECT id, page FROM idx_pages WHERE id >= 0", &[]);
    let mut past_the_checksum = 0;
    for round in 0..rounds(300).min(100) {
        let is_forged = round % 4 > 0;
        let mut change = |stored: &[u8], context: &[u8]| {
            let mut body = stored[..stored.len() - 4].to_vec();
            let at = rng.usize(..body.len());
            match rng.u8(..4) {
                0 => body.truncate(at),
                1 => body[at] = !body[at],
                _ => body[at] ^= 1 << rng.u8(..8),
            }
            let sum = if is_forged { &crc(&[context, &body]) } else { &stored[stored.len() - 4..] };
            Value::Blob([&body, sum].concat())
        };
        db.execute_batch("BEGIN").unwrap();
        if round % 5 == 0 {
            Root { unicode: unicode.clone(), manifest: change(&manifest, &[]).bytes().into() }.write(&db);
        } else {
            for page in pages.iter().skip(round % 3).step_by(3).take(1 + round % 40) {
                let context = [&(page[0].count() as i64).to_le_bytes(), stamp, &rows].concat();
                db.rows(
                    "UPDATE idx_pages SET page = ?2 WHERE id = ?1",
                    &[page[0].clone(), change(page[1].bytes(), &context)],
                );
            }
        }
        // A change of the schema has the table connect again, without what it had cached.
        db.execute_batch("ALTER TABLE plain ADD COLUMN unused").unwrap();
        if !is_forged {
            assert_corrupt(&db, CHECK, "a changed byte");
            assert_never_wrong(&db, rng);
        }
        let question = Question::random(&db, rng);
        let used = db.prepare(&question.of_index).unwrap().parameter_count();
        let queried = db.prepare(&question.of_index).and_then(|mut statement| {
            let params = params_from_iter(question.params[..used].iter().map(Value::borrowed));
            statement.query_map(params, |_| Ok(()))?.collect::<Result<(), _>>()
        });
        for error in [queried, db.execute_batch(CHECK)].into_iter().filter_map(Result::err) {
            assert_eq!(error.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt), "{error}");
            past_the_checksum += usize::from(error.to_string().contains("a set of rows"));
        }
        db.execute_batch("ROLLBACK").unwrap();
    }
    assert!(past_the_checksum > 0);
    assert_sound(&db, rng);
}

#[test]
fn shadow_tables_that_lead_back_to_the_index_are_an_error() {
    for trap in [
        "DROP TABLE idx_rows; CREATE VIEW idx_rows AS SELECT rowid AS id, value FROM idx",
        "CREATE TRIGGER again AFTER INSERT ON idx_rows BEGIN INSERT INTO idx VALUES ('again'); END",
    ] {
        let db = Db::with(&format!("{CREATE} {trap}"));
        let outcomes = ["INSERT INTO idx VALUES ('x')", "SELECT * FROM idx"].map(|sql| db.try_rows(sql, &[]));
        assert!(outcomes[0].is_err(), "{trap}");
    }
}

#[test]
fn rows_out_of_order_are_damage() {
    let db = Db::with(&format!(
        "{CREATE} DROP TABLE idx_rows; CREATE TABLE idx_rows(id, value); INSERT INTO idx_rows VALUES (1, 'a'), (1, 'b')"
    ));
    assert_eq!(db.failure(REBUILD, &[]).code, ErrorCode::DatabaseCorrupt);
}

#[test]
fn a_damaged_index_can_still_be_dropped() {
    let db = Db::with(&format!("{CREATE} DROP TABLE idx_root; DROP TABLE idx_rows; DROP TABLE idx"));
    db.check(&[("name FROM sqlite_master", "'plain'")]);
}
