//! D1: `seg_diff` by line.

use anyhow::Result;
use imara_diff::{Algorithm, Diff, InternedInput};
use rapidfuzz::distance::indel;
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

fn fewest_changed_lines(a: &[u8], b: &[u8]) -> usize {
    let input = InternedInput::new(a, b);
    indel::distance(input.before.iter().map(|line| line.0), input.after.iter().map(|line| line.0))
}

pub fn lines(settings: &Settings) -> Result<Vec<Row>> {
    let (db, mut rows) = (host::open()?, Vec::new());
    for pair in real_pairs::texts() {
        let [a, b] = &pair.files;
        let query = host::query(&db, CHANGED_LINES, params![Text(a), Text(b)])?;
        let ([ours], [imara]) = race(settings, [query], [native(|| imara_changed_lines(a, b))])?;
        let fewest = fewest_changed_lines(a, b);
        ours.must_be(fewest, &format!("changed lines of {} against rapidfuzz's LCS", pair.name))?;
        let mut workload = format!("`seg_diff`, `lines`: {}, {fewest} lines changed", pair.name);
        // imara-diff sets frequent lines aside before it starts, so even its minimal diff can be longer.
        if let Some(imara) = imara.filter(|imara| imara.answer != ours.answer) {
            imara.must_lie_in(fewest, a.len() + b.len(), "imara-diff's changed lines")?;
            workload += &format!(" (imara-diff: {})", imara.answer);
        }
        rows.push(Row::within(&workload, ours, Rival::baseline("imara-diff's minimal Myers"), imara, 2.0));
    }
    if rows.is_empty() {
        rows.push(Row::skipped("`seg_diff`, `lines`", "needs Debian's common licences"));
    }
    Ok(rows)
}
