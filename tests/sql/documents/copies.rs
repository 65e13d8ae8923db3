//! `seg_copies` against its definition, and the ways in which a collection can be written.

use std::ops::Range;

use fastrand::Rng;

use super::ALPHABETS;
use crate::oracle::spelling::{Alphabet, Form, Spelled};
use crate::support::{Db, Value, check, dna, rounds, utf16};

type Document<'a> = (&'a str, &'a Spelled);

/// The symbols of a document, with `None` for each that lies in a run that more than `common` documents of `b` hold.
fn without_common(symbols: &[u8], b: &[Document], least: usize, common: usize) -> Vec<Option<u8>> {
    let mut left: Vec<_> = symbols.iter().copied().map(Some).collect();
    for (start, run) in symbols.windows(least).enumerate() {
        if b.iter().filter(|(_, source)| source.symbols.windows(least).any(|other| other == run)).count() > common {
            left[start..start + least].fill(None);
        }
    }
    left
}

/// The passages of one document: the symbols of each, the number of its source in `b`, and its first symbol there.
fn by_definition(
    (name, text): Document,
    b: &[Document],
    least: usize,
    common: usize,
) -> Vec<(Range<usize>, usize, usize)> {
    let own = without_common(&text.symbols, b, least, common);
    let sources: Vec<_> = b.iter().map(|(_, source)| without_common(&source.symbols, b, least, common)).collect();
    let placed = |run: Range<usize>| {
        let stretch = Some(&own[run.clone()]).filter(|stretch| !stretch.contains(&None))?;
        (0..b.len()).filter(|&source| b[source].0 != name).find_map(|source| {
            Some((run.clone(), source, sources[source].windows(run.len()).position(|other| other == stretch)?))
        })
    };
    let stretches = (0..own.len()).flat_map(|start| (start + least..=own.len()).map(move |end| start..end));
    let found: Vec<_> = stretches.filter_map(placed).collect();
    let lies_inside = |x: &Range<usize>, y: &Range<usize>| x != y && y.start <= x.start && x.end <= y.end;
    found.iter().filter(|(run, ..)| !found.iter().any(|(other, ..)| lies_inside(run, other))).cloned().collect()
}

fn object(documents: &[Document]) -> Value {
    let member = |(name, text): &Document| format!("\"{name}\": {}", serde_json::json!(text.value.text()));
    format!("{{{}}}", documents.iter().map(member).collect::<Vec<_>>().join(", ")).into()
}

/// Texts over a few symbols, many of which take a stretch of an earlier one.
fn related_texts(rng: &mut Rng, alphabet: &Alphabet) -> Vec<Spelled> {
    let (few, mut texts) = (rng.u8(1..=alphabet.symbols.len() as u8), Vec::<Spelled>::new());
    for _ in 0..6 {
        let mut symbols: Vec<u8> = (0..rng.usize(..12)).map(|_| rng.u8(..few)).collect();
        if let Some(earlier) = rng.choice(&texts).filter(|_| rng.bool()) {
            let at = rng.usize(..=symbols.len());
            symbols.splice(at..at, earlier.symbols.iter().copied().skip(rng.usize(..3)).take(12));
        }
        texts.push(alphabet.spell(rng, symbols));
    }
    texts
}

#[test]
fn every_column_meets_the_definition_under_every_unit() {
    let (db, rng, mut rows_seen) = (Db::open(), &mut Rng::with_seed(1), [0, 0]);
    let json = Alphabet { form: Form::Json, separators: ",|, ", ..Alphabet::new("json", &["1|1.0", "\"\\n\"", "[2]"]) };
    for alphabet in ALPHABETS.iter().filter(|alphabet| alphabet.form == Form::Text).chain([&json]) {
        for _ in 0..rounds(200) {
            let texts = related_texts(rng, alphabet);
            // A name may come twice, in one object or in both, and with the same text or another.
            let documents: Vec<Document> =
                texts.iter().map(|text| (*rng.choice(&["p", "q", "r", "s"]).unwrap(), text)).collect();
            let mut some = || (0..rng.usize(..7)).map(|_| *rng.choice(&documents).unwrap()).collect::<Vec<_>>();
            let (a, other) = (some(), some());
            let b = if rng.bool() { a.clone() } else { other };
            let (least, common) = (rng.usize(1..6), rng.choice([1, 2, 3, usize::MAX, usize::MAX]).unwrap());
            let bound = if common == usize::MAX { String::new() } else { format!(" common={common}") };
            let params = [object(&a), object(&b), least.into(), format!("{}{bound}", alphabet.options).into()];

            let mut rows = db.rows("SELECT * FROM seg_copies(?1, ?2, ?3, ?4)", &params).into_iter();
            for &(name, text) in &a {
                let mut covered = 0;
                for (run, source, from) in by_definition((name, text), &b, least, common) {
                    let row = rows.next().unwrap_or_else(|| panic!("no row for {run:?} of {name}: {params:?}"));
                    let got = (text.covered(&row[3], &row[4]), b[source].1.covered(&row[5], &row[6]));
                    assert_eq!((row[1].text(), row[2].text()), (name, b[source].0), "{params:?}");
                    assert_eq!(got, (run.clone(), from..from + run.len()), "{params:?}");
                    assert_eq!((row[7].count(), row[8].count()), (run.len(), run.end - run.start.max(covered)));
                    if alphabet.form == Form::Text {
                        let cut =
                            db.value("SELECT substr(?, ?, ?)", &[text.value.clone(), row[3].clone(), row[4].clone()]);
                        assert_eq!(row[9], cut, "{params:?}");
                    }
                    covered = run.end;
                    rows_seen[usize::from(common == usize::MAX)] += 1;
                }
            }
            assert_eq!(rows.next(), None, "{params:?}");
        }
    }
    assert!(rows_seen.iter().all(|&rows| rows > rounds(200)), "{rows_seen:?}");
}

#[test]
fn a_document_is_not_its_own_source_and_a_template_is_ignored() {
    check(&[
        (
            "a_name, b_name, segment FROM (SELECT json_object('p', 'one two three four', 'q', 'two three four five',
               'r', 'six') AS d), seg_copies(d, d, 3, 'words')",
            "'p', 'q', 'two three four'; 'q', 'p', 'two three four'",
        ),
        (
            "a_name, segment FROM (SELECT json_object('p', 'say why now cold wind came', 'q',
               'say why now so cold wind came', 'r', 'say why now no idea') AS d), seg_copies(d, d, 3, 'words common=2')",
            "'p', 'cold wind came'; 'q', 'cold wind came'",
        ),
        // No passage runs from one source into the next.
        (r#"segment FROM seg_copies('{"p": "abcd"}', '{"q": "ab", "r": "cd"}', 2)"#, "'ab'; 'cd'"),
        (r#"count(*) FROM seg_copies('{"p": "ab"}', '{"q": "ab"}', 9223372036854775807)"#, "0"),
    ]);
}

/// Long texts pass landmarks, and their sources are visited out of order.
#[test]
fn one_source_gives_the_rows_of_seg_passages() {
    let (db, rng) = (Db::open(), &mut Rng::with_seed(2));
    let mut text = |words| {
        String::from_iter((0..3000).map(|_| format!("{}{}\n", rng.choice(["é", "w"]).unwrap(), rng.u8(..words))))
    };
    for (options, least) in [("words", 3), ("", 12), ("lines", 3), ("words punctuation", 3)] {
        let params = [text(9).into(), text(9).into(), least.into(), options.into()];
        let right = db.rows("SELECT * FROM seg_passages(?1, ?2, ?3, ?4)", &params);
        let sql = "SELECT ordinal, a_pos, a_len, b_pos, b_len, symbols, new_symbols, segment
                   FROM seg_copies(json_object('p', ?1), json_object('q', ?2), ?3, ?4)";
        assert!(right.len() > 100 && db.rows(sql, &params) == right, "{options}");
    }
}

#[test]
fn a_text_is_read_as_sqlite_was_given_it() {
    let copies =
        |b: &str| format!(r#"a_name, b_name, a_pos, b_pos, segment FROM seg_copies('{{"é": "-12"}}', {b}, 2)"#);
    check(&[
        (&copies(r#"'{"\u00e9": "12", "q": null, "a\"b": "\ud83d\ude00\t\u00312"}'"#), "'é', 'a\"b', 2, 3, '12'"),
        (&copies("json_object('7', 3.125)"), "'é', '7', 2, 3, '12'"),
        (&copies("json_object('q', CAST(x'E9E93132' AS TEXT))"), "'é', 'q', 2, 3, '12'"),
        (&copies("char(65279) || ' { } '"), ""),
        (&copies("(SELECT json_group_object('q', 'x') WHERE 0)"), ""),
        (
            r#"a_pos, b_pos, segment FROM seg_copies('{"p": [0, 1, 2]}', '{"q": "[1.0, 2]"}', 2, 'json')"#,
            "2, 1, '[1, 2]'",
        ),
    ]);
    let file = Value::Blob(utf16(r#"{"p": "東京\n12", "q": 12}"#, u16::to_le_bytes));
    let row = Db::open().row("SELECT a_pos, segment FROM seg_copies(?1, ?1, 2) WHERE a_name = 'p'", &[file]);
    assert_eq!(row, [4.into(), "12".into()]);
}

#[test]
fn an_error_names_the_argument_and_the_document() {
    let db = Db::open();
    for (b, options, words) in [
        ("plain text", "", &["b must be a JSON object", "json_group_object", "expected '{' at byte 1"][..]),
        (r#"["x"]"#, "", &["b must be a JSON object"]),
        (r#"{"q": "x",}"#, "", &["expected a string at byte 11"]),
        (r#"{"q": "x"} {"#, "", &["text follows the object"]),
        ("{\"q\": \"a\nb\"}", "", &["control character", "byte 9"]),
        (r#"{"q": "x"#, "", &["not closed"]),
        (r#"{"q": ["x"]}"#, "", &["b holds 'q', which is not text"]),
        (r#"{"q": true}"#, "", &["b holds 'q', which is not text"]),
        (r#"{"q": "[1,"}"#, "json", &["b holds 'q', which must be a JSON array", "byte 4"]),
        (r#"{"q": "ACGX"}"#, "dna", &["b holds 'q', which must hold only IUPAC", "position 4"]),
        ("{}", "common=0", &["option 'common' takes one whole number from 1"]),
    ] {
        let failure = db.failure("SELECT * FROM seg_copies('{}', ?, 2, ?)", &[b.into(), options.into()]);
        failure.assert_mentions(&[&["seg_copies: "], words].concat());
    }
    db.failure("SELECT * FROM seg_copies(7, '{}', 2)", &[]).assert_mentions(&["a must be a JSON object"]);
}

#[test]
#[ignore = "heavy"]
fn a_thousand_documents_of_10_kb_fit_the_limits_however_much_they_share() {
    const LEN: usize = 10_000;
    for shared in [100, LEN] {
        let db = Db::with("CREATE TABLE document(name, body)");
        for name in 0..1000 {
            // Each goes on with a character of its own, and then with bases that no other has.
            let own = ('\u{4E00}'..).nth(name).unwrap().to_string() + &dna(2 + name as u64, LEN - shared);
            let body = dna(1, shared) + if shared < LEN { &own } else { "" };
            db.rows("INSERT INTO document VALUES (?, ?)", &[name.to_string().into(), body.into()]);
        }
        let sql = "SELECT count(*), total(symbols >= ?1), total(b_name = '0' AND b_pos = 1)
                   FROM (SELECT json_group_object(name, body) AS d FROM document), seg_copies(d, d, 30, ?2)";
        let copies = |options: &str| db.row(sql, &[shared.into(), options.into()]);
        assert_eq!(copies(""), [1000.into(), Value::Real(1000.0), Value::Real(999.0)]);
        assert_eq!(copies("common=999")[0].count(), 0);
    }
}
