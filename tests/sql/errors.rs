//! Bad input gets an error that names the function, the argument and what was expected.

use rusqlite::ErrorCode;

use crate::support::{Db, FUNCTIONS, Function};

#[test]
fn a_bad_bound_is_named_with_what_was_given() {
    let db = Db::open();
    let failure = db.failure("SELECT seg_embed('a', 'a', 0)", &[]);
    assert_eq!(failure.message, "seg_embed: f must be a whole number of at least 1, got 0");
    assert_eq!(failure.code, ErrorCode::Unknown, "a plain SQLITE_ERROR");

    let shown = ["0", "-1", "2.5", "'x'", "'3x'", "-9223372036854775808"];
    let others = ["''", "0.0", "'0'", "'2.5'", "1e19", "9e999", "9223372036854775808", "x''", "'3' || char(0) || '4'"];
    for arg in ["f", "fa", "fb"] {
        for function in Function::taking(arg) {
            for bad in shown.iter().chain(&others) {
                let failure = db.failure(&function.query(&[(arg, bad)]), &[]);
                failure.assert_mentions(&[&format!("{}: {arg} must be a whole number", function.name)]);
                if shown.contains(bad) {
                    failure.assert_mentions(&[bad.trim_matches('\'')]);
                }
            }
        }
    }
}

#[test]
fn a_bad_bound_is_an_error_even_when_the_answer_needs_none() {
    let db = Db::open();
    for function in Function::taking("f") {
        for role in ["first", "second"] {
            db.failure(&function.query(&[(role, "''"), ("f", "0")]), &[]).assert_mentions(&["f must be"]);
        }
    }
}

#[test]
fn a_bad_cutoff_is_an_error() {
    let db = Db::open();
    for bad in ["-0.1", "1.5", "80", "'x'", "9e999"] {
        let failure = db.failure(&format!("SELECT seg_similarity('a', 'b', 1, '', {bad})"), &[]);
        failure.assert_mentions(&["seg_similarity: cutoff", "0", "1"]);
    }
}

#[track_caller]
fn check_refused(db: &Db, function: &Function, options: &str) {
    let failure = db.failure(&function.query(&[("options", &format!("'{options}'"))]), &[]);
    failure.assert_mentions(&[&format!("{}: ", function.name), "option"]);
    failure.assert_mentions(&options.split(' ').collect::<Vec<_>>());
    failure.assert_mentions(&["nfc", "nocase", "noaccent", "words", "lines", "json", "unlimited"]);
}

#[test]
fn an_unknown_or_conflicting_option_lists_the_valid_ones() {
    let db = Db::open();
    for function in Function::taking("options") {
        for options in ["fuzzy", "nocase word", "nocase;words", "7", "words lines", "lines json", "json words"] {
            check_refused(&db, function, options);
        }
    }
}

#[test]
fn an_option_is_refused_where_it_does_not_apply() {
    let db = Db::open();
    for function in Function::taking("options") {
        for (option, applies) in
            [("smartcase", function.args.contains(&"pat")), ("html", function.name == "seg_highlight")]
        {
            if applies {
                assert!(!db.rows(&function.query(&[("options", &format!("'{option}'"))]), &[]).is_empty());
            } else {
                check_refused(&db, function, option);
            }
        }
    }
}

#[test]
fn bad_json_names_the_argument_and_the_cause() {
    let db = Db::open();
    let not_arrays = ["'{}'", "'\"a\"'", "7", "'null'"].map(|sql| (sql, "array"));
    let malformed = ["''", "'[1,'", "'[1] x'", "'[1,]'", "'[''a'']'", "'[1]' || char(0)"].map(|sql| (sql, "JSON"));
    for function in Function::taking("options") {
        for arg in function.args.iter().filter(|arg| ["text", "pat", "a", "b", "x"].contains(arg)) {
            for (bad, cause) in not_arrays.iter().chain(&malformed) {
                let sql = function.query(&[(arg, bad), ("first", "'[1]'"), ("second", "'[1]'"), ("options", "'json'")]);
                db.failure(&sql, &[]).assert_mentions(&[&format!("{}: {arg} ", function.name), cause]);
            }
        }
    }
}

#[test]
fn json_nested_past_the_limit_is_an_error_not_a_stack_overflow() {
    let db = Db::open();
    let nested = |depth: usize| [("[".repeat(depth) + &"]".repeat(depth)).into()];
    let sql = "SELECT seg_lcs(?1, ?1, 1, 'json')";
    assert_eq!(db.value(sql, &nested(100)).count(), 1);
    for depth in [200, 1_000_000] {
        db.failure(sql, &nested(depth)).assert_mentions(&["seg_lcs: ", "nest"]);
    }
}

#[test]
fn the_wrong_number_of_arguments_is_an_error() {
    let db = Db::open();
    for function in FUNCTIONS {
        let too_many = format!("{}({})", function.name, vec!["1"; function.args.len() + 1].join(", "));
        db.failure(&function.select(&too_many), &[]).assert_mentions(&[function.name, "arguments"]);
        if let Some(too_few) = function.required.checked_sub(1) {
            db.failure(&function.select(&function.call_with(too_few, &[])), &[]).assert_mentions(&[function.name]);
        }
    }
}

#[test]
fn a_statement_works_again_after_an_error() {
    let db = Db::open();
    for function in Function::taking("f") {
        let sql = function.query(&[("f", "?1"), ("options", "?2")]);
        let right = db.rows(&sql, &[2.into(), "".into()]);
        for bad in [[0.into(), "".into()], [2.into(), "fuzzy".into()], [2.into(), "json".into()]] {
            db.failure(&sql, &bad).assert_mentions(&[function.name]);
            assert_eq!(db.rows(&sql, &[2.into(), "".into()]), right);
        }
    }
}

#[test]
fn a_repeated_or_bad_value_of_an_option_is_an_error_that_gives_the_range() {
    let db = Db::open();
    for bad in ["maxgap", "maxgap=", "maxgap=-1", "maxgap=1.5", "maxgap = 1", "maxgap=1 maxgap=1", "maxgap=1e99"] {
        let failure = db.failure("SELECT seg_embed('a', 'a', 1, ?1)", &[bad.into()]);
        failure.assert_mentions(&["seg_embed: option 'maxgap'", "from 0 to 9223372036854775807"]);
    }
    db.failure("SELECT seg_embed('a', 'a', 1, 'nocase=1')", &[]).assert_mentions(&["'nocase' takes no value"]);
    db.failure("SELECT seg_lcs('a', 'a', 1, 'dna nocase')", &[]).assert_mentions(&["'dna' and 'nocase' conflict"]);
    db.failure("SELECT seg_lcs('a', 'a', 1, 'sortwords')", &[]).assert_mentions(&["'sortwords' does not apply"]);
}

#[test]
fn jsonb_is_told_to_go_through_json() {
    let db = Db::open();
    // What jsonb() makes of `[]`, `[1]` and `["abcdefghijklmnop"]`.
    for jsonb in ["x'0B'", "x'2B1331'", "x'CB12C7106162636465666768696A6B6C6D6E6F70'"] {
        let failure = db.failure(&format!("SELECT seg_length({jsonb}, 'json')"), &[]);
        failure.assert_mentions(&["seg_length: x ", "JSONB", "json()"]);
    }
}
