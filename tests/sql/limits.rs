//! The work limit, and work that is skipped. Work is counted in calls of a progress handler, never in seconds.

use std::sync::atomic::Ordering;

use rusqlite::ErrorCode;

use crate::support::{Db, Function, HUGE, Value, dna};

fn megabyte_pair() -> [Value; 2] {
    [dna(1, 1_000_000).into(), dna(2, 1_000_000).into()]
}

#[test]
fn a_refusal_gives_the_sizes_and_the_way_out_and_undoes_only_its_statement() {
    // Without a constraint, SQLite 3.31 keeps no journal of the statement and so cannot undo its first row.
    let db = Db::with("CREATE TABLE t(x NOT NULL); BEGIN; INSERT INTO t VALUES (1)");
    let sql = "INSERT INTO t SELECT seg_lcs(column1, ?2, 50000) FROM (VALUES ('aa'), (?1))";
    let refusal = db.failure(sql, &megabyte_pair());
    assert_eq!(refusal.code, ErrorCode::Unknown, "a plain SQLITE_ERROR");
    refusal.assert_mentions(&["seg_lcs: ", "1000000", "smaller f", "words", "lines", "unlimited"]);
    db.execute_batch("INSERT INTO t VALUES (seg_lcs('abcd', 'abcx', 1)); COMMIT").unwrap();
    db.check(&[("x FROM t", "1; 3")]);
}

#[test]
fn a_refusal_names_the_mismatches() {
    let sql = "SELECT seg_embed(?1, ?2, 10000, 'mismatches=5000')";
    let refusal = Db::open().failure(sql, &[dna(1, 200_000).into(), dna(2, 40_000).into()]);
    refusal.assert_mentions(&["mismatches is 5000", "fewer mismatches"]);
}

#[test]
#[ignore = "heavy"]
fn every_comparison_refuses_work_past_the_limit_unless_it_is_lifted() {
    for function in Function::taking("a") {
        let sql =
            |options| function.query(&[("first", "?1"), ("second", "?2"), ("bound", "50000"), ("options", options)]);
        let inputs = megabyte_pair();
        let mut db = Db::open();
        let ticks = db.stop_at_tick(usize::MAX);
        let refusal = db.failure(&sql("''"), &inputs);
        refusal.assert_mentions(&[&format!("{}: ", function.name), "1000000", "smaller f"]);

        // The same call is still working, past the point at which it was refused.
        db.stop_at_tick(ticks.load(Ordering::Relaxed) * 5 / 4 + 20);
        let lifted = db.failure(&sql("'unlimited'"), &inputs);
        assert!(
            lifted.code == ErrorCode::OperationInterrupted || lifted.message.contains("memory limit"),
            "{lifted:?}"
        );
    }
}

#[test]
#[ignore = "heavy"]
fn unlimited_answers_what_the_limit_refuses() {
    let (db, inputs) = (Db::open(), [dna(1, 5000).into(), dna(2, 5000).into()]);
    db.failure("SELECT seg_lcs_indep(?1, ?2, 40, 40)", &inputs).assert_mentions(&["work limit"]);
    let sql = "SELECT seg_lcs_indep(?1, ?2, 40, 40, 'unlimited') BETWEEN seg_lcs(?1, ?2, 40) AND seg_lcs(?1, ?2, 79)";
    assert_eq!(db.value(sql, &inputs), true.into());
}

#[test]
#[ignore = "heavy"]
fn unlimited_does_not_lift_the_memory_limit() {
    let refusal = Db::open().failure(
        "SELECT seg_lcs_indep(?1, ?2, 5000, 5000, 'unlimited')",
        &[dna(1, 30_000).into(), dna(2, 30_000).into()],
    );
    refusal.assert_mentions(&["seg_lcs_indep: ", "memory limit", "1 GiB", "30000", "smaller fa"]);
}

#[test]
#[ignore = "heavy"]
fn a_search_refuses_work_past_the_limit() {
    let db = Db::open();
    let inputs = [dna(1, 100_000_000).into(), dna(2, 10_000_000).into()];
    // Each may use all its steps first, so one scalar and the lazy table stand for the rest.
    for function in Function::taking("pat").filter(|function| ["seg_embed", "seg_matches"].contains(&function.name)) {
        let sql = function.query(&[("first", "?1"), ("second", "?2"), ("bound", "3000000")]);
        db.failure(&sql, &inputs).assert_mentions(&[function.name, "100000000", "10000000", "unlimited"]);
    }
}

/// The rows of a query, or nothing if it was still working after `ticks` calls of the progress handler.
fn within(ticks: usize, sql: &str, params: &[Value]) -> Option<Vec<Vec<Value>>> {
    let mut db = Db::open();
    db.stop_at_tick(ticks);
    db.try_rows(sql, params).inspect_err(|failure| assert_eq!(failure.code, ErrorCode::OperationInterrupted)).ok()
}

#[test]
fn a_cutoff_skips_work() {
    let sql = "SELECT seg_similarity(?1, ?2, 10000, '', ?3)";
    // Once the lengths alone decide, and once they cannot.
    for (len, cutoff) in [(60_000, 0.9), (100_000, 0.99)] {
        let inputs = |cutoff| [dna(1, 100_000).into(), dna(2, len).into(), Value::Real(cutoff)];
        assert_eq!(within(40, sql, &inputs(cutoff)), Some(vec![vec![Value::Real(0.0)]]), "{len}");
        assert_eq!(within(40, sql, &inputs(0.0)), None, "{len}");
    }
}

fn check_first_window_comes_early(len: usize) {
    let pat = dna(2, 1000);
    let text = format!("_{pat}{}", dna(1, len));
    // Copying the text takes under two ticks for each megabyte, and searching it over a thousand.
    let ticks = 3 * len / 1_000_000 + 5;
    for options in ["", "nocase"] {
        let inputs = [text.as_str().into(), pat.as_str().into(), options.into()];
        let windows = "SELECT text_pos, text_len FROM seg_matches(?1, ?2, 200, ?3)";
        for first in ["LIMIT 1", "ORDER BY ordinal LIMIT 1"] {
            let found = within(ticks, &format!("{windows} {first}"), &inputs);
            assert_eq!(found, Some(vec![vec![2.into(), 1000.into()]]), "{options} {first}");
        }
        assert_eq!(within(ticks, windows, &inputs), None, "{options}");
    }
}

#[test]
fn the_first_window_comes_without_searching_the_rest() {
    check_first_window_comes_early(2_000_000);
}

#[test]
#[ignore = "heavy"]
fn the_first_window_of_100_mb_comes_without_searching_the_rest() {
    check_first_window_comes_early(100_000_000);
}

#[test]
fn work_does_not_grow_with_a_bound_that_the_input_cannot_use() {
    let inputs = |f: usize| [dna(1, 3000).into(), dna(2, 600).into(), f.into()];
    for function in ["f", "fa"].into_iter().flat_map(Function::taking) {
        let sql = function.query(&[("first", "?1"), ("second", "?2"), ("bound", "?3")]);
        let mut db = Db::open();
        let ticks = db.stop_at_tick(usize::MAX);
        let right = db.rows(&sql, &inputs(3000));
        assert_eq!(within(ticks.load(Ordering::Relaxed) + 2, &sql, &inputs(HUGE)), Some(right), "{sql}");
    }
}
