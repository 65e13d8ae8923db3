//! The functions for a job, the newer options and the index keep the promises that the paper's functions make.

use std::sync::atomic::Ordering;

use rusqlite::ErrorCode;

use crate::support::{Db, FUNCTIONS, LONG_CALLS, LongCall, Value, rounds, utf16};

fn prepared(call: &LongCall, len: usize, encoding: &str) -> Db {
    let db = Db::with(&format!("PRAGMA encoding = '{encoding}'; CREATE TABLE input(a, b)"));
    let typed = |bytes: Vec<u8>| String::from_utf8(bytes).map_or_else(|it| Value::Blob(it.into_bytes()), Value::from);
    db.rows("INSERT INTO input VALUES (?, ?)", &(call.inputs)(len).map(typed));
    db.execute_batch(call.setup).unwrap();
    db
}

#[test]
fn utf16_databases_give_the_same_answers() {
    for call in LONG_CALLS {
        let [utf8, little, big] =
            ["UTF-8", "UTF-16le", "UTF-16be"].map(|it| prepared(call, 3000, it).value(call.sql, &[]));
        assert!(![Value::Null, 0.into(), Value::Real(0.0)].contains(&utf8), "{} finds nothing", call.name);
        assert_eq!([&little, &big], [&utf8; 2], "{}", call.name);
    }
}

#[test]
fn any_value_in_any_argument_gets_an_answer_or_an_error_that_names_the_function() {
    let odd = [
        Value::Integer(i64::MIN),
        Value::Integer(i64::MAX),
        Value::Real(2.5),
        Value::Real(f64::INFINITY),
        "".into(),
        " \n".into(),
        "a\0c%s".into(),
        "\u{301}\u{AD}ﬃ".into(),
        ">\nACGTN".into(),
        Value::Text(b"AC\xE9\x80\xF0".into()),
        Value::Blob(Vec::new()),
        Value::Blob(vec![0; 40]),
        Value::Blob(b"\x1F\x8B\x08".into()),
        Value::Blob(utf16("ACGT é", u16::to_be_bytes)),
    ];
    let options = ["", "loose", "nospace lines", "sortwords", "dna", "mismatches=1", "maxgap=1 disjoint", "f=1"];
    let (db, mut rng) = (Db::open(), fastrand::Rng::with_seed(3));
    for function in FUNCTIONS.iter().filter(|function| function.required > 0) {
        let mut answers = 0;
        for _ in 0..rounds(1500) {
            let mut given = vec![("options", "?3"), (*rng.choice(function.args).unwrap(), "?1")];
            given.extend(rng.choice(function.args).filter(|_| rng.bool()).map(|&arg| (arg, "?2")));
            given.rotate_left(1);
            let values = [0; 2].map(|_| rng.choice(&odd).unwrap().clone());
            let values = [&values[..], &[(*rng.choice(&options).unwrap()).into()]].concat();
            let sql = function.query(&given);
            let Err(failure) = db.try_rows(&sql, &values) else {
                answers += 1;
                continue;
            };
            let is_clear = failure.message.starts_with(&format!("{}: ", function.name));
            assert!(is_clear && !failure.message.contains("internal"), "{sql} with {values:?}: {failure:?}");
        }
        assert!(answers > 0, "{} was hardly tested", function.name);
    }
}

#[test]
#[ignore = "heavy"]
fn a_progress_handler_stops_each_call_and_the_next_one_is_right() {
    for call in LONG_CALLS {
        let mut db = prepared(call, 12_000_000, "UTF-8");
        let ticks = db.stop_at_tick(1);
        assert_eq!(db.failure(call.sql, &[]).code, ErrorCode::OperationInterrupted, "{}", call.name);
        assert_eq!(ticks.load(Ordering::Relaxed), 1, "{} went on", call.name);
        db.stop_at_tick(usize::MAX);
        assert_eq!(db.value(call.sql, &[]), prepared(call, 12_000_000, "UTF-8").value(call.sql, &[]), "{}", call.name);
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod capped {
    use super::*;
    use crate::support::{Shell, quote, smallest_cap};

    /// A script that opens a database with the call's input, and prints the answer and then that it is still alive.
    fn script(call: &LongCall, len: usize, folder: &tempfile::TempDir) -> String {
        let path = folder.path().join("input.db");
        prepared(call, len, "UTF-8").rows("VACUUM INTO ?", &[path.to_str().unwrap().into()]);
        format!(".open {}\n.load ./libsegsub\n{};\nSELECT 'alive';", quote(&path), call.sql)
    }

    #[test]
    #[ignore = "heavy"]
    fn a_shell_capped_at_2_gib_answers_or_refuses_100_mb() {
        for call in LONG_CALLS {
            let folder = tempfile::tempdir().unwrap();
            let transcript = Shell::finish(Shell::capped(2048).start(&script(call, 100_000_000, &folder)));
            let (out, errors) = (transcript.out, transcript.errors);
            let is_refused = ["work limit", "memory limit", "out of memory"].iter().any(|it| errors.contains(it));
            assert!(out.ends_with("alive\n") && (errors.is_empty() || is_refused), "{}: {out} {errors}", call.name);
        }
    }

    /// Raises the cap until the call fits.
    #[test]
    #[ignore = "heavy"]
    fn a_failed_allocation_is_an_sql_error() {
        for call in LONG_CALLS {
            let folder = tempfile::tempdir().unwrap();
            let script = script(call, 4_000_000, &folder);
            let mut caps =
                (smallest_cap()..2048).step_by(2).map(|cap| Shell::finish(Shell::capped(cap).start(&script)));
            let mut failures = 0;
            let fitted = caps.find(|it| {
                assert!(it.errors.lines().all(|line| line.contains("out of memory")), "{}: {}", call.name, it.errors);
                assert!(it.out.ends_with("alive\n"), "{}: {}", call.name, it.out);
                failures += usize::from(!it.errors.is_empty());
                it.errors.is_empty()
            });
            assert_eq!(fitted.unwrap().out, Shell::new().run(&script), "{}", call.name);
            assert!(failures > 0, "{} never ran out of memory", call.name);
        }
    }
}
