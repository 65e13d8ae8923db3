//! Each function of the last release is still there, and gives the same results.

use fastrand::Rng;

use super::{inputs, old_and_new};
use crate::support::{Db, FUNCTIONS, Function, Row, Value};

/// The functions and the virtual tables that a connection has from segsub.
const REGISTERED: &str = "SELECT name, narg, flags FROM pragma_function_list WHERE name GLOB '*seg*'
    UNION SELECT name, NULL, NULL FROM pragma_module_list WHERE name GLOB 'seg_*'";

fn released_functions(old: &Db) -> Vec<&'static Function> {
    let names = old.rows(&format!("SELECT DISTINCT name FROM ({REGISTERED}) WHERE name != 'seg_index'"), &[]);
    let find = |row: &Row| FUNCTIONS.iter().find(|function| function.name == row[0].text()).unwrap();
    names.iter().map(find).collect()
}

/// Scores may move, but no row is lost, and under `notypos` none is gained.
fn is_allowed_score(options: &str, before: &Value, now: &Value) -> bool {
    let (&Value::Real(before), &Value::Real(now)) = (before, now) else { return false };
    if options.contains("notypos") { (before > 0.0) == (now > 0.0) } else { before == 0.0 || now > 0.0 }
}

/// Other pieces may be marked, in the same text and by the same rule for which rows match.
fn is_allowed_highlight(options: &str, before: &Value, now: &Value) -> bool {
    let split = |value: &Value| {
        let text = match value.bytes() {
            [0xFF, 0xFE, utf16 @ ..] => encoding_rs::UTF_16LE.decode_without_bom_handling(utf16).0,
            utf8 => String::from_utf8_lossy(utf8),
        };
        (text.replace(['⟦', '⟧'], ""), Value::Real(f64::from(u8::from(text.contains('⟦') || text.contains('⟧')))))
    };
    let ((text_before, matched_before), (text_now, matches_now)) = (split(before), split(now));
    text_before == text_now && is_allowed_score(options, &matched_before, &matches_now)
}

/// Under `lines` a hunk may slide. The kinds of the rows, and the size of each change, stay as they were.
fn is_slid_diff(options: &str, before: &[Row], now: &[Row]) -> bool {
    let shape = |rows: &[Row]| -> Vec<Row> {
        let kept = |row: &Row| if row[1].text() == "same" { &[1][..] } else { &[1, 3, 5] };
        rows.iter().map(|row| kept(row).iter().map(|&column| row[column].clone()).collect()).collect()
    };
    options.contains("lines") && shape(before) == shape(now)
}

#[test]
#[ignore = "needs the last release"]
fn seeded_queries_agree_but_for_the_listed_changes() {
    let ((old, new), mut rng) = (old_and_new(), Rng::with_seed(1));
    for function in released_functions(&old).into_iter().filter(|function| function.required > 0) {
        let mut answers = 0;
        for _ in 0..6000 {
            let count = rng.usize(function.required..function.args.len() + 3).min(function.args.len());
            let has_options = function.args[..count].contains(&"options");
            let options = if has_options { inputs::options(&mut rng, function) } else { String::new() };
            let arguments = inputs::arguments(&mut rng, function, &options);
            let sql = function.select(&format!("{}({})", function.name, vec!["?"; count].join(", ")));
            let Ok(before) = old.try_rows(&sql, &arguments) else { continue };
            let now = new.rows(&sql, &arguments);
            answers +=
                usize::from(before.first().is_some_and(|row| ![Value::Null, Value::Real(0.0)].contains(&row[0])));
            let is_allowed = now == before
                || match function.name {
                    "seg_score" => is_allowed_score(&options, &before[0][0], &now[0][0]),
                    "seg_score_highlight" => is_allowed_highlight(&options, &before[0][0], &now[0][0]),
                    "seg_diff" => is_slid_diff(&options, &before, &now),
                    _ => false,
                };
            assert!(is_allowed, "{sql} with {arguments:?}\nwas {before:?}\nis  {now:?}");
        }
        assert!(answers > 1000, "{} was hardly tested: {answers} answers", function.name);
    }
}

#[test]
#[ignore = "needs the last release"]
fn every_function_column_and_key_of_debug_is_still_there() {
    let (old, new) = old_and_new();
    for table in released_functions(&old).into_iter().filter(|function| function.is_table()) {
        let sql = format!("SELECT name, type, hidden FROM pragma_table_xinfo('{}')", table.name);
        assert_eq!(new.rows(&sql, &[]), old.rows(&sql, &[]));
    }
    for sql in [REGISTERED, "SELECT fullkey, type FROM json_tree(seg_debug())"] {
        let (before, now) = (old.rows(sql, &[]), new.rows(sql, &[]));
        let lost: Vec<_> = before.iter().filter(|row| !now.contains(row)).collect();
        assert!(!before.is_empty() && lost.is_empty(), "{lost:?}");
    }
}
