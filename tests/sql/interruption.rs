//! A long call stops when asked. The tests show that it never finishes; none of them looks at a clock.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;

use rusqlite::ErrorCode;
use rusqlite::functions::FunctionFlags;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};

use crate::support::{Db, Function, HUGE, Value, dna};

/// Inputs for `?1`, `?2`, the bound `?3` and the options `?4` that keep a function busy for a long time.
fn long_inputs(function: &Function) -> &'static [Value; 4] {
    fn pair(first: usize, second: usize, f: usize) -> [Value; 4] {
        [dna(1, first).into(), dna(2, second).into(), f.into(), "unlimited".into()]
    }
    static EMBEDDING: LazyLock<[Value; 4]> = LazyLock::new(|| pair(20_000_000, 500_000, 120_000));
    static LCS: LazyLock<[Value; 4]> = LazyLock::new(|| pair(300_000, 300_000, 30_000));
    static INDEP: LazyLock<[Value; 4]> = LazyLock::new(|| pair(5_000, 5_000, 40));
    static DECODING: LazyLock<[Value; 4]> =
        LazyLock::new(|| ["E\u{301}te\u{301} ".repeat(3_000_000).into(), "".into(), 1.into(), "words nocase".into()]);
    match function.name {
        "seg_lcs_indep" => &INDEP,
        "seg_length" => &DECODING,
        "seg_revcomp" => &EMBEDDING,
        _ if function.args.contains(&"pat") => &EMBEDDING,
        _ => &LCS,
    }
}

fn functions_with_input() -> impl Iterator<Item = &'static Function> {
    Function::of_the_paper().filter(|function| function.required > 0)
}

/// A connection on which a query tells when its call is about to start, and whether it ran to its end.
///
/// SQLite looks at the interrupt between rows by itself, so the error alone would not show that the call stopped.
struct Watched {
    db: Db,
    finished: Arc<AtomicBool>,
}

impl Watched {
    fn new(on_start: impl Fn(&rusqlite::InterruptHandle) + Send + 'static) -> Self {
        let (db, finished) = (Db::open(), Arc::new(AtomicBool::new(false)));
        let (handle, flag) = (db.get_interrupt_handle(), finished.clone());
        db.create_scalar_function("starting", 1, FunctionFlags::SQLITE_UTF8, move |call| {
            on_start(&handle);
            call.get::<rusqlite::types::Value>(0)
        })
        .unwrap();
        db.create_scalar_function("finished", 1, FunctionFlags::SQLITE_UTF8, move |_| {
            flag.store(true, Ordering::Relaxed);
            Ok(1)
        })
        .unwrap();
        Self { db, finished }
    }

    #[track_caller]
    fn assert_stops(&self, function: &Function, inputs: &[Value]) {
        let call = function.call(&[("first", "starting(?1)"), ("second", "?2"), ("bound", "?3"), ("options", "?4")]);
        let sql = if function.is_table() {
            format!("SELECT finished(ordinal) FROM {call}")
        } else {
            format!("SELECT finished({call})")
        };
        let failure = self.db.failure(&sql, inputs);
        assert_eq!(failure.code, ErrorCode::OperationInterrupted, "{sql}: {failure:?}");
        assert!(!self.finished.load(Ordering::Relaxed), "{sql} ran to its end");
        self.db.check(&[("min_segments('ab_cd', 'abcd')", "2")]);
    }
}

#[test]
fn an_interrupt_as_the_call_starts_stops_every_function() {
    for function in functions_with_input() {
        Watched::new(|handle| handle.interrupt()).assert_stops(function, long_inputs(function));
    }
}

#[test]
fn an_interrupt_from_another_thread_stops_every_function_midway() {
    for function in functions_with_input() {
        let mut watched = Watched::new(|_| ());
        let handle = watched.db.get_interrupt_handle();
        // The handler never asks to stop. Its first call is how the test knows that the work is under way.
        let meanwhile = move || {
            thread::scope(|scope| drop(scope.spawn(|| handle.interrupt())));
            false
        };
        watched.db.progress_handler(1000, Some(meanwhile)).unwrap();
        watched.assert_stops(function, long_inputs(function));
    }
}

#[test]
fn a_progress_handler_stops_every_function() {
    for function in functions_with_input() {
        let mut watched = Watched::new(|_| ());
        watched.db.stop_at_tick(2);
        watched.assert_stops(function, long_inputs(function));
    }
}

#[test]
fn decoding_a_long_argument_can_be_stopped_on_either_side() {
    let long = Value::from(format!("[{}0]", "\"E\u{301}\",\n".repeat(2_000_000)));
    for options in ["nocase", "noaccent", "words", "lines", "json"] {
        for function in
            Function::of_the_paper().filter(|function| ["seg_lcs", "seg_lcs_segments"].contains(&function.name))
        {
            for inputs in [[long.clone(), "[0]".into()], ["[0]".into(), long.clone()]] {
                let mut watched = Watched::new(|_| ());
                watched.db.stop_at_tick(2);
                watched.assert_stops(function, &[&inputs[..], &[HUGE.into(), options.into()]].concat());
            }
        }
    }
}

#[test]
fn an_interrupted_query_leaves_its_transaction_open() {
    let mut watched = Watched::new(|_| ());
    watched.db.execute_batch("CREATE TABLE t(x); BEGIN; INSERT INTO t VALUES (1)").unwrap();
    watched.db.stop_at_tick(1);
    let function = Function::taking("a").next().unwrap();
    watched.assert_stops(function, long_inputs(function));
    watched.db.execute_batch("COMMIT").unwrap();
    watched.db.check(&[("x FROM t", "1")]);
}

/// With STAT4, the planner evaluates a constant call to look it up in its samples, while no statement is running.
#[test]
fn an_interrupt_while_the_planner_evaluates_a_call_is_not_erased() {
    let mut db = Db::with(
        "CREATE TABLE t AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 999) SELECT i FROM n;
         CREATE INDEX by_i ON t(i); ANALYZE",
    );
    if db.try_rows("SELECT * FROM sqlite_stat4", &[]).is_err() {
        assert!(std::env::var_os("SEGSUB_HOST_VERSION").is_some(), "the bundled SQLite has STAT4");
        return;
    }
    let (handle, calls) = (db.get_interrupt_handle(), AtomicUsize::new(0));
    let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    db.create_scalar_function("interrupting_once", 1, flags, move |call| {
        if calls.fetch_add(1, Ordering::Relaxed) == 0 {
            handle.interrupt();
        }
        call.get::<i64>(0)
    })
    .unwrap();
    let ticks = db.stop_at_tick(usize::MAX);
    let sql = format!(
        "SELECT * FROM t WHERE i > interrupting_once(1) AND i < seg_lcs('{}', '{}', 60)",
        dna(1, 2000),
        dna(2, 2000)
    );
    let failure = crate::support::Failure::from(db.prepare(&sql).unwrap_err());
    assert_eq!(failure.code, ErrorCode::OperationInterrupted, "{failure:?}");
    assert_eq!(ticks.load(Ordering::Relaxed), 0, "the call went on");
}

/// Long enough to look for an interrupt many times, and short enough to wait for.
const MIDDLING: &str = "SELECT seg_lcs(?1, ?2, 60)";

fn middling_inputs() -> [Value; 2] {
    [dna(1, 2000).into(), dna(2, 2000).into()]
}

#[test]
fn a_handler_that_never_objects_changes_no_answer() {
    let mut db = Db::open();
    let right = db.value(MIDDLING, &middling_inputs());
    let ticks = db.stop_at_tick(usize::MAX);
    assert_eq!(db.value(MIDDLING, &middling_inputs()), right);
    assert!(ticks.load(Ordering::Relaxed) > 0);
    // A statement left open by the call would keep the connection from closing.
    db.0.close().unwrap();
}

/// Gives `verdict` on all but the first SELECT and the library's functions, and counts how often it had to.
fn authorize_one_query(db: &mut Db, verdict: Authorization) -> Arc<AtomicUsize> {
    let (refusals, mut selects) = (Arc::new(AtomicUsize::new(0)), 0);
    let counter = refusals.clone();
    let authorizer = move |context: AuthContext| {
        selects += usize::from(context.action == AuthAction::Select);
        match context.action {
            AuthAction::Select if selects == 1 => Authorization::Allow,
            AuthAction::Function { function_name } if function_name.starts_with("seg_") => Authorization::Allow,
            _ => {
                counter.fetch_add(1, Ordering::Relaxed);
                verdict
            }
        }
    };
    db.authorizer(Some(authorizer)).unwrap();
    refusals
}

#[test]
fn an_authorizer_that_refuses_the_poll_does_not_fail_the_query() {
    let right = Db::open().value(MIDDLING, &middling_inputs());
    for verdict in [Authorization::Deny, Authorization::Ignore] {
        let mut db = Db::open();
        let refusals = authorize_one_query(&mut db, verdict);
        assert_eq!(db.value(MIDDLING, &middling_inputs()), right);
        assert!(refusals.load(Ordering::Relaxed) > 0, "the call never polled");
    }
}

#[test]
fn short_calls_never_poll() {
    let numbers = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000) SELECT i FROM n";
    let mut db = Db::with(&format!("CREATE TABLE t AS {numbers}"));
    let polls = authorize_one_query(&mut db, Authorization::Allow);
    let mut statement =
        db.prepare("SELECT seg_embed(i, 12, 2), seg_lcs(i, 12345, 2) FROM t, seg_segments(i, 1)").unwrap();
    polls.store(0, Ordering::Relaxed);
    assert!(Db::run(&mut statement, &[]).unwrap().len() > 10_000);
    assert_eq!(polls.load(Ordering::Relaxed), 0);
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_a_long_call_in_the_shell() {
    use crate::support::{Shell, quote};

    let folder = tempfile::tempdir().unwrap();
    // The two linear functions could finish before the signal arrives.
    for function in Function::of_the_paper().filter(|function| function.required > 1) {
        let [first, second, f, _] = long_inputs(function);
        let [first_file, second_file, started] =
            ["first", "second", function.name].map(|name| folder.path().join(name));
        std::fs::write(&first_file, first.bytes()).unwrap();
        std::fs::write(&second_file, second.bytes()).unwrap();
        let query = function.query(&[
            ("first", &format!("readfile({})", quote(&first_file))),
            ("second", &format!("readfile({})", quote(&second_file))),
            ("bound", &format!("{f:?}")),
            // The last argument to be computed leaves a file, just before the call starts.
            ("options", &format!("'unlimited' || substr(writefile({}, 'x'), 1, 0)", quote(&started))),
        ]);
        let mut shell = Shell::new().start(&format!("{query};"));
        while !started.exists() && shell.try_wait().unwrap().is_none() {
            thread::sleep(std::time::Duration::from_millis(2));
        }
        if shell.try_wait().unwrap().is_none() {
            #[allow(unsafe_code)]
            // SAFETY: a plain system call, on a child that has not been waited for.
            let sent = unsafe { libc::kill(shell.id().try_into().unwrap(), libc::SIGINT) };
            assert_eq!(sent, 0);
        }
        let transcript = Shell::finish(shell);
        assert!(transcript.errors.contains("interrupted"), "{query}: {}", transcript.errors);
        assert!(transcript.out.is_empty(), "{query} ran to its end");
    }
}
