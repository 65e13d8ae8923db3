//! Results that the last release stored in generated columns and in indexes on expressions.

use std::path::Path;

use fastrand::Rng;
use rusqlite::Connection;

use super::{inputs, with_the_release};
use crate::support::{Db, Value};

const STORED: [&str; 11] = [
    "seg_embed(a, b, 3, 'smartcase')",
    "min_segments(a, b, 'noaccent')",
    "seg_span(a, b, 4, 'mismatches=1')",
    "seg_highlight(a, b, '[', ']')",
    "seg_highlight(a, 'aba', '[', ']', 'nocase html')",
    "seg_lcs(a, b, 3, 'lines nospace')",
    "seg_lcs_indep(a, b, 2, 3)",
    "seg_similarity(a, b, 3, 'words nocase', 0.3)",
    "seg_similarity(a, b, 3, 'sortwords loose')",
    "seg_length(a, 'words')",
    "seg_text(a)",
];

/// A database in which the release has stored each of [`STORED`] for these rows, in a column and in an index.
fn filled_by_the_release(path: &Path, rows: impl Iterator<Item = [Value; 2]>) -> Db {
    let old = with_the_release(Connection::open(path).unwrap());
    let numbered = || STORED.iter().enumerate();
    let columns: String = numbered().map(|(i, call)| format!(", c{i} AS ({call}) STORED")).collect();
    let indexes: String = numbered().map(|(i, call)| format!("CREATE INDEX i{i} ON t({call});")).collect();
    old.execute_batch(&format!("BEGIN; CREATE TABLE t(a, b{columns}); {indexes}")).unwrap();
    rows.for_each(|row| drop(old.rows("INSERT INTO t(a, b) VALUES (?, ?)", &row)));
    old.execute_batch("COMMIT").unwrap();
    Db::on(Connection::open(path).unwrap())
}

fn stale_columns(db: &Db) -> usize {
    let differences: Vec<_> = STORED.iter().enumerate().map(|(i, call)| format!("c{i} IS NOT {call}")).collect();
    db.value(&format!("SELECT count(*) FROM t WHERE {}", differences.join(" OR ")), &[]).count()
}

#[test]
#[ignore = "needs the last release"]
fn a_database_that_the_release_filled_is_intact() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(2));
    let rows = (0..2000).map(|_| inputs::strings(&mut rng, "").map(Value::from));
    let db = filled_by_the_release(&folder.path().join("old.db"), rows);
    db.check(&[("PRAGMA integrity_check", "'ok'"), ("count(*) FROM t", "2000")]);
    assert_eq!(stale_columns(&db), 0);
}

/// The release left these two files in ISO-2022-JP undecoded: one starts with much ASCII, and one has the older escape.
#[test]
#[ignore = "needs the last release"]
fn the_upgrade_steps_mend_what_a_correction_left_stale() {
    let folder = tempfile::tempdir().unwrap();
    let files = ["The boat leaves at nine.\n".repeat(4000) + "\x1B$BA%$O6e;~\x1B(B", "\x1B$@A%$O6e;~\x1B(B".to_owned()];
    let rows = files.into_iter().map(|file| [Value::Blob(file.into()), "ab".into()]);
    let db = filled_by_the_release(&folder.path().join("old.db"), rows);
    assert_ne!(db.rows("PRAGMA integrity_check", &[]), [["ok".into()]]);
    assert_eq!(stale_columns(&db), 2);
    db.execute_batch("REINDEX; UPDATE t SET a = a").unwrap();
    db.check(&[("PRAGMA integrity_check", "'ok'")]);
    assert_eq!(stale_columns(&db), 0);
}
