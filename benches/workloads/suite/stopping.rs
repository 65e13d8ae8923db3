//! How soon a long call gives the host its thread back: when told to stop, and when it is past the work limit.

use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use fastrand::Rng;
use rusqlite::types::ValueRef::Text;
use rusqlite::{ErrorCode, Statement, ToSql, params};

use crate::host::{self, HUGE_F};
use crate::inputs::{self, BASES};
use crate::race::{Answer, Sample, race};
use crate::real_pairs;
use crate::row::{Figure, Row, Unit};
use crate::settings::Settings;
use crate::units::bytes;

/// When the signal comes, in milliseconds. A call has phases, and each must listen.
const DELAYS: [u64; 4] = [5, 50, 250, 750];
/// Datasette's setting.
const PROGRESS_STEPS: i32 = 1_000;

/// Starts the query, signals it after a delay, and says how long it ran on; `None` if it ended before the signal.
type Signal = fn(&str, &[&dyn ToSql], Duration) -> Result<Option<Duration>>;

pub fn long_calls(settings: &Settings) -> Result<Vec<Row>> {
    let calls = [
        ("seg_lcs", 300_000, 300_000, format!(", {}", settings.size(30_000))),
        ("seg_lcs", 8_000_000, 8_000_000, ", 8".into()),
        ("seg_lcs", 1_000_000, 1_000_000, format!(", {HUGE_F}")),
        ("min_segments", 20_000_000, 500_000, String::new()),
        ("seg_span", 20_000_000, 500_000, format!(", {}", settings.size(500_000) / 2)),
        ("seg_lcs_indep", 5_000, 5_000, ", 40, 40".into()),
    ];
    let signals: [(&str, Signal); 2] = [("`sqlite3_interrupt`", interrupt), ("a progress handler", progress_handler)];
    let delays = if settings.smoke { &DELAYS[..1] } else { &DELAYS };

    let rng = &mut Rng::with_seed(41);
    let mut worst = [None; 2];
    for (function, a_len, b_len, bounds) in &calls {
        let [a, b] = [a_len, b_len].map(|&len| inputs::dna(rng, settings.size(len)));
        let sql = format!("SELECT {function}(?, ?{bounds}, 'unlimited')");
        for ((_, signal), worst) in signals.iter().zip(&mut worst) {
            for &delay in delays {
                *worst = signal(&sql, params![Text(&a), Text(&b)], Duration::from_millis(delay))?.max(*worst);
            }
        }
    }
    let row = |((name, _), worst): ((&str, Signal), Option<Duration>)| {
        let seconds = worst.unwrap_or_default().as_secs_f64();
        let workload = format!("Stopping the slowest of {} long calls on generated DNA, by {name}", calls.len());
        let row = Row::at_most(
            &workload,
            Sample { answer: Answer::Null, seconds, heap: None },
            Unit::Seconds,
            Some(seconds),
            0.1,
        );
        row.skipped_if(worst.is_none(), "answered or refused before the signal")
    };
    Ok(signals.into_iter().zip(worst).map(row).collect())
}

fn interrupt(sql: &str, params: &[&dyn ToSql], delay: Duration) -> Result<Option<Duration>> {
    let db = host::open()?;
    let mut statement = host::prepare(&db, sql, params)?;
    let handle = db.get_interrupt_handle();
    let (running, ended) = mpsc::channel::<()>();
    let timer = thread::spawn(move || {
        (ended.recv_timeout(delay) == Err(mpsc::RecvTimeoutError::Timeout)).then(|| {
            let signalled = Instant::now();
            handle.interrupt();
            signalled
        })
    });
    let end = run_until_stopped(&mut statement)?;
    drop(running);
    let signalled = timer.join().expect("the timer does not panic");
    Ok(signalled.and_then(|signalled| end.checked_duration_since(signalled)))
}

fn progress_handler(sql: &str, params: &[&dyn ToSql], delay: Duration) -> Result<Option<Duration>> {
    let mut db = host::open()?;
    let deadline = Arc::new(OnceLock::<Instant>::new());
    let watched = Arc::clone(&deadline);
    db.progress_handler(
        PROGRESS_STEPS,
        Some(move || watched.get().is_some_and(|&deadline| Instant::now() >= deadline)),
    )?;
    let mut statement = host::prepare(&db, sql, params)?;
    let deadline = *deadline.get_or_init(|| Instant::now() + delay);
    Ok(run_until_stopped(&mut statement)?.checked_duration_since(deadline))
}

/// When the query came back. One that ignores the signal and answers is simply late; any other error is a failure.
fn run_until_stopped(statement: &mut Statement) -> Result<Instant> {
    match host::answer(statement) {
        Err(error) if error.sqlite_error_code() != Some(ErrorCode::OperationInterrupted) => Err(error.into()),
        _ => Ok(Instant::now()),
    }
}

pub fn refusal(settings: &Settings) -> Result<Vec<Row>> {
    let rng = &mut Rng::with_seed(42);
    let len = settings.size(1_000_000);
    let f = len as i64 / 20;
    let db = host::open()?;
    let generated = [("generated DNA", BASES), ("generated letters", b"abcdefghijklmnopqrstuvwxyz")]
        .map(|(kind, alphabet)| (kind, [len; 2].map(|len| inputs::random(rng, alphabet, len))));
    let source = real_pairs::sqlite_source().map(|source| {
        let from_third = |third: usize| source[source.len() * third / 3..].iter().copied().filter(u8::is_ascii);
        ("two parts of SQLite's source", [1, 2].map(|third| from_third(third).take(len).collect()))
    });
    let mut rows = Vec::new();
    for (kind, [a, b]) in generated.into_iter().chain(source) {
        let call = host::query(&db, "SELECT seg_lcs(?, ?, ?)", params![Text(&a), Text(&b), f])?;
        let ([ours], []) = race(settings, [call], [])?;
        let figure = match ours.answer {
            Answer::Refused => Figure::Value(ours.seconds),
            _ => Figure::Skipped("answered within the limits"),
        };
        let workload = format!("Refusing `seg_lcs`: {kind}, {} each, f = {f}", bytes(a.len()));
        rows.push(Row { figure, ..Row::at_most(&workload, ours, Unit::Seconds, None, 2.0) });
    }
    Ok(rows)
}
