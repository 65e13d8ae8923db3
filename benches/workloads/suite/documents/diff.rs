//! D1: `seg_diff` by line.

use anyhow::Result;
use imara_diff::{Algorithm, Diff, InternedInput};
use rusqlite::params;
use rusqlite::types::ValueRef::Text;

use crate::race::{native, race};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{host, real_pairs};

const CHANGED_LINES: &str = "SELECT total(a_count + b_count) FROM seg_diff(?, ?, 'lines') WHERE kind != 'same'";

/// It too starts from the two texts, and lists the hunks.
fn imara_changed_lines(a: &[u8], b: &[u8]) -> usize {
    let diff = Diff::compute(Algorithm::MyersMinimal, &InternedInput::new(a, b));
    diff.hunks().map(|hunk| hunk.before.len() + hunk.after.len()).sum()
}

pub fn lines(settings: &Settings) -> Result<Vec<Row>> {
    let (db, mut rows) = (host::open()?, Vec::new());
    for pair in real_pairs::texts() {
        let [a, b] = &pair.files;
        let query = host::query(&db, CHANGED_LINES, params![Text(a), Text(b)])?;
        let ([ours], [imara]) = race(settings, [query], [native(|| imara_changed_lines(a, b))])?;
        ours.must_match(imara, &format!("changed lines of {} against imara-diff", pair.name))?;
        let workload = format!("`seg_diff`, `lines`: {}", pair.name);
        rows.push(Row::within(&workload, ours, Rival::baseline("imara-diff's minimal Myers"), imara, 2.0));
    }
    if rows.is_empty() {
        rows.push(Row::skipped("`seg_diff`, `lines`", "needs Debian's common licences"));
    }
    Ok(rows)
}
