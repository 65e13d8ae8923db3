//! The option `json`, under which a row is an array of fields.

use fastrand::Rng;

use crate::support::{Db, Value, check, random_text, rounds};

#[test]
fn each_kind_of_element_is_a_field() {
    check(&[
        (
            r#"seg_score('[null]', 'null', 'json'), seg_score('[]', 'a', 'json'), seg_score('[]', '', 'json')"#,
            "0.0, 0.0, 1.0",
        ),
        (
            "seg_score(json_array(2024, 1.5), '2024 1.5', 'json') = seg_score(json_array('2024', '1.5'), '2024 1.5', 'json')",
            "1",
        ),
        (r#"seg_score(' [ "caf\u00e9 \ud83c\udf89" , true, ["x"] ] ', 'cafe 🎉 true x', 'json') >= 0.5"#, "1"),
        (r#"seg_score('["a\nb"]', 'n', 'json'), seg_score('["\ud83cb"]', 'b', 'json') > 0"#, "0.0, 1"),
        (r#"seg_score(x'FFFE5B002200E90022005D00', 'e', 'json')"#, "1.0"),
    ]);
}

#[test]
fn a_text_that_is_no_array_is_an_error_whether_or_not_it_could_match() {
    for text in ["oak desk", r#"{"a":"oak"}"#, r#"["oak""#, r#"["oak"]]"#, r#"["oak",]"#, r#"["oak]"#, "[nul]", ""] {
        for query in ["oak", "zebra", ""] {
            let failure = Db::open().failure("SELECT seg_score(?, ?, 'json')", &[text.into(), query.into()]);
            failure.assert_mentions(&["seg_score", "text", "JSON"]);
        }
    }
}

#[test]
fn the_highlight_is_an_array_of_the_marked_fields() {
    check(&[
        (
            "seg_score_highlight(json_array('oak desk', NULL, 'pine', 12, 'brass <handles>'), 'handles desk 12', '<b>', '</b>', 'json html')",
            r#"'["oak <b>desk</b>",null,"pine","<b>12</b>","brass &lt;<b>handles</b>&gt;"]'"#,
        ),
        (r#"seg_score_highlight('["ab","cd"]', 'ab cd', '"', '"', 'json')"#, r#"'["\"ab\"","\"cd\""]'"#),
        (r#"seg_score_highlight('["ab", 1]', 'z', '[', ']', 'json')"#, r#"'["ab","1"]'"#),
    ]);
}

#[test]
fn one_field_is_the_plain_text_and_an_earlier_field_ranks_higher() {
    let (db, rng, mut matched) = (Db::open(), &mut Rng::with_seed(3), 0);
    for _ in 0..rounds(1000) {
        let lens = [rng.usize(..40), rng.usize(1..5)];
        let [text, query] = lens.map(|len| Value::from(random_text(rng, "aabbcA /\\\"\n\u{1}é", len)));
        let row = db.row(
            "SELECT seg_score(?1, ?2) > 0 AND seg_score('', ?2) = 0,
                seg_score(json_array(?1), ?2, 'json') = seg_score(?1, ?2),
                json_extract(seg_score_highlight(json_array(?1), ?2, '[', ']', 'json'), '$[0]')
                    = seg_score_highlight(?1, ?2, '[', ']'),
                seg_score(json_array(?1, 'x', 'y'), ?2, 'json') > seg_score(json_array('x', ?1, 'y'), ?2, 'json')
                    AND seg_score(json_array('x', ?1, 'y'), ?2, 'json') > seg_score(json_array('x', 'y', ?1), ?2, 'json')",
            &[text.clone(), query.clone()],
        );
        assert_eq!(row[1..], [true.into(), true.into(), row[0].clone()], "{query:?} in {text:?}");
        matched += row[0].count();
    }
    assert!(matched > rounds(1000) / 4);
}
