//! Each function for a job, each newer option and the index: its cost at ten times the size, and how soon it stops.

#[path = "../../../tests/sql/support/long_calls.rs"]
mod long_calls;

use std::time::{Duration, Instant};

use anyhow::Result;
use long_calls::{LONG_CALLS, LongCall};
use rusqlite::Connection;
use rusqlite::types::ValueRef::{Blob, Text};

use crate::host;
use crate::race::{Sample, race};
use crate::row::{Rival, Row, Unit};
use crate::settings::Settings;
use crate::units::bytes;

/// Linear work may take twice as long a byte once it leaves the caches.
const MOST_GROWTH: f64 = 20.0;

/// SQLite's instructions between two calls of the progress handler, as in Datasette.
const PROGRESS_PERIOD: i32 = 1_000;

fn prepared(call: &LongCall, len: usize) -> Result<Connection> {
    let (db, inputs) = (host::open()?, (call.inputs)(len));
    let [a, b] = inputs.each_ref().map(|bytes| if str::from_utf8(bytes).is_ok() { Text(bytes) } else { Blob(bytes) });
    db.execute("CREATE TABLE input AS SELECT ? AS a, ? AS b", [a, b])?;
    db.execute_batch(call.setup)?;
    Ok(db)
}

/// The longest time for which the call gave a progress handler no chance to stop it.
fn longest_silence(db: &mut Connection, call: &LongCall) -> Result<Duration> {
    let (sender, ticks) = std::sync::mpsc::channel();
    db.progress_handler(PROGRESS_PERIOD, Some(move || sender.send(Instant::now()).is_err()))?;
    let start = Instant::now();
    host::query(db, call.sql, &[])?()?;
    let times: Vec<_> = [start].into_iter().chain(ticks.try_iter()).chain([Instant::now()]).collect();
    Ok(times.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or_default())
}

pub fn ten_times(settings: &Settings) -> Result<Vec<Row>> {
    let len = settings.size(1_000_000);
    let mut rows = Vec::new();
    for call in LONG_CALLS {
        let (small, mut large) = (prepared(call, len)?, prepared(call, 10 * len)?);
        let sides = [host::query(&small, call.sql, &[])?, host::query(&large, call.sql, &[])?];
        let ([tenth, ours], []) = race(settings, sides, [])?;
        let workload = format!("`{}`, {} generated", call.name, bytes(10 * len));
        rows.push(Row::within(&workload, ours, Rival::baseline("a tenth of it"), Some(tenth), MOST_GROWTH));
        if let (Some(ours), Some(tenth)) = (ours.heap, tenth.heap) {
            rows.push(Row::size(&workload, ours.peak, Rival::baseline("a tenth of it"), tenth.peak, MOST_GROWTH));
        }
        let seconds = longest_silence(&mut large, call)?.as_secs_f64();
        let silence = Sample { seconds, heap: None, ..ours };
        rows.push(Row::at_most(
            &format!("{workload}: longest wait for a stop"),
            silence,
            Unit::Seconds,
            Some(seconds),
            0.1,
        ));
    }
    Ok(rows)
}
