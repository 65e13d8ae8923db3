use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value as Json;

use super::{for_all, options, text};
use crate::algo::Budget;
use crate::text::reader::Reader;
use crate::text::source::Source;
use crate::text::{Error, MAX_JSON_DEPTH};

fn elements(array: &str, words: &str) -> Result<Vec<Vec<u8>>, Error> {
    let (source, mut reader, budget) = (Source::new(text(array)), Reader::default(), &mut Budget::default());
    let mut elements = Vec::new();
    while reader.next(&source, options(words).mode(false), budget)?.is_some() {
        elements.push(reader.token.clone());
    }
    Ok(elements)
}

/// Checks that two values are one symbol exactly when they are in one group.
fn assert_groups(words: &str, groups: &[&[&str]]) {
    let spelled = |(group, values): (usize, &&[&str])| -> Vec<_> {
        values.iter().map(|value| (group, value.to_string(), elements(&format!("[{value}]"), words).unwrap())).collect()
    };
    let all: Vec<_> = groups.iter().enumerate().flat_map(spelled).collect();
    for (a, b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
        assert_eq!(a.2 == b.2, a.0 == b.0, "{} and {}", a.1, b.1);
    }
}

#[test]
fn numbers_are_equal_by_their_exact_value() {
    assert_groups(
        "json",
        &[
            &["0", "-0", "0.0", "0e9", "-0.00E-3"],
            &["1", "1.0", "10e-1", "0.001E+3", "1e00000000000000000000000"],
            &["-1"],
            &["100", "1e2", "100.00"],
            &["0.01", "1e-2"],
            &["1e12"],
            &["1e21"],
            &["9007199254740992"],
            &["9007199254740993", "9007199254740993.0"],
            &["123456789012345678901234567890123456789012"],
            &["123456789012345678901234567890123456789013"],
            &["1e999"],
            &["\"1\""],
            &["true"],
        ],
    );
}

#[test]
fn strings_are_equal_whatever_their_escapes_and_normal_form() {
    assert_groups(
        "json",
        &[
            &[r#""é/""#, r#""\u00e9\/""#, r#""e\u0301/""#],
            &[r#""É/""#],
            &[r#""😀""#, r#""\uD83D\ude00""#],
            &[r#""\ud83d""#],
            &[r#""\ud83e""#],
            &[r#""\ude00""#],
            &[r#""\ud83dA""#, r#""\ud83d\u0041""#],
            &[r#""\b\f\n\r\t\"\\""#, r#""\u0008\u000c\u000a\u000d\u0009\u0022\u005c""#],
        ],
    );
    assert_groups("json nocase noaccent", &[&[r#"{"É":"ø","f":1}"#, r#"{"F":1,"e":"O"}"#], &[r#"{"e":"a","f":1}"#]]);
}

#[test]
fn equality_agrees_with_serde_json() {
    let leaf = select(&["null", "true", "1", "12", "2", r#""""#, r#""1""#, r#""a""#][..]).prop_map(str::to_owned);
    let value = leaf.prop_recursive(3, 6, 3, |inner| {
        let members = prop::collection::btree_map(select(&["", "a", "ab"][..]), inner.clone(), 0..3)
            .prop_map(|members| Vec::from_iter(members.iter().map(|(key, value)| format!("\"{key}\" : {value}"))));
        prop_oneof![
            prop::collection::vec(inner, 0..3).prop_map(|items| format!("[ {}]", items.join(","))),
            members.prop_shuffle().prop_map(|members| format!("{{{}\n}}", members.join(", "))),
        ]
    });
    for_all(prop::collection::vec(value, 0..6), |values| {
        let array = format!("[{}]", values.join(" ,"));
        let parsed: Vec<Json> = serde_json::from_str(&array).unwrap();
        let spelled = elements(&array, "json").unwrap();
        assert_eq!(spelled, elements(&serde_json::to_string(&parsed).unwrap(), "json").unwrap());
        for (i, j) in (0..values.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            assert_eq!(spelled[i] == spelled[j], parsed[i] == parsed[j]);
        }
    });
}

#[test]
fn validity_agrees_with_serde_json() {
    #[rustfmt::skip]
    let pieces = &[
        "[", "]", "{", "}", ",", ",", ":", "\"", "\"a\"", "{\"a\":", "0", "1", "-", ".", "e1,", " ", "null", "tru", "\\",
        "\n", "u0041",
    ][..];
    for_all((prop::collection::vec(select(pieces), 0..5), any::<bool>()), |(pieces, wrapped)| {
        let array = if wrapped { format!("[{}]", pieces.concat()) } else { pieces.concat() };
        assert_eq!(elements(&array, "json").is_ok(), serde_json::from_str::<Vec<Json>>(&array).is_ok(), "{array}");
    });
}

#[test]
fn nesting_stops_at_the_stated_limit() {
    let nested = |depth: usize| elements(&("[".repeat(depth) + &"]".repeat(depth)), "json");
    assert_eq!(nested(MAX_JSON_DEPTH).unwrap().len(), 1);
    let Err(Error::Json { problem, at, .. }) = nested(1_000_000) else { panic!("too deep, yet accepted") };
    assert_eq!(at, MAX_JSON_DEPTH);
    assert!(problem.contains(&MAX_JSON_DEPTH.to_string()));
}
