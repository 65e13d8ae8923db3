//! Any bytes as a row and a query: the score and the marks agree, and a stricter option never raises a score.
#![no_main]

mod database;

use rusqlite::types::ValueRef;

/// Bytes that the inputs are kept free of, so that marks can be told from text.
const MARKS: [u8; 2] = [1, 2];

fn search(text: &[u8], query: &[u8], options: &str) -> (f64, Vec<u8>) {
    const SQL: &str = "SELECT seg_score(?1, ?2, ?3), CAST(seg_score_highlight(?1, ?2, char(1), char(2), ?3) AS BLOB)";
    let params = [text, query, options.as_bytes()].map(ValueRef::Text);
    database::DB.with(|db| db.query_row(SQL, params, |row| Ok((row.get(0)?, row.get(1)?)))).unwrap()
}

libfuzzer_sys::fuzz_target!(|input: (u8, &[u8], &[u8])| {
    let without_marks = |bytes: &[u8]| -> Vec<u8> { bytes.iter().copied().filter(|b| !MARKS.contains(b)).collect() };
    let (f, query, text) = (input.0 % 8 + 1, without_marks(&input.1[..input.1.len().min(80)]), without_marks(input.2));
    let is_blank = search(b"", &query, "").0 > 0.0;
    let mut looser = 1.0;
    for options in ["nocase", "", "notypos", &format!("notypos f={f}")] {
        let (score, marked) = search(&text, &query, options);
        assert!((0.0..=looser).contains(&score), "{score} after {looser}");
        assert_eq!(without_marks(&marked), text);
        let marks: Vec<u8> = marked.into_iter().filter(|byte| MARKS.contains(byte)).collect();
        assert!(marks.chunks(2).all(|pair| pair == MARKS));
        assert_eq!(marks.is_empty(), is_blank || score == 0.0);
        looser = score;
    }
});
