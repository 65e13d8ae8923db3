//! Any bytes as a file: `seg_text` gives valid text or names a cause, and passages and diffs of that text add up.
#![no_main]

mod database;

use rusqlite::types::ValueRef;

/// Each column is a claim about two texts, under the options `?3`.
const CLAIMS: &str = "
    WITH diff AS (SELECT * FROM seg_diff(?1, ?2, ?3))
    SELECT
        seg_text(?1) = ?1 AS text_stays,
        (SELECT total(a_count) FROM diff) = seg_length(?1, ?3) AS diff_covers_a,
        (SELECT total(b_count) FROM diff) = seg_length(?2, ?3) AS diff_covers_b,
        (SELECT total(a_count) FROM diff WHERE kind = 'same') = seg_lcs(?1, ?2, 1000000, ?3) AS diff_is_minimal,
        (SELECT ifnull(group_concat(b_text, ''), '') FROM diff) = ?2 OR ?3 != '' AS diff_spells_b,
        (SELECT ifnull(max(symbols), 0) FROM seg_passages(?1, ?2, 1, ?3)) = seg_lcs(?1, ?2, 1, ?3) AS longest_agrees,
        (SELECT total(new_symbols) FROM seg_passages(?1, ?1, 1, ?3)) = seg_length(?1, ?3) AS copy_is_whole";

libfuzzer_sys::fuzz_target!(|input: (u8, &[u8], &[u8])| {
    let (flags, a, b) = input;
    let options = ["", "words nocase loose", "lines", "lines nospace"][usize::from(flags & 3)];
    let label = ["utf-8", "utf-16be", "gbk", "iso-2022-jp"][usize::from(flags >> 2 & 3)];
    let outcome = database::DB.with(|db| {
        // Reading a `String` fails unless the text is valid UTF-8.
        let a: String = db.query_row("SELECT seg_text(?1)", [a], |row| row.get(0))?;
        let b: String = db.query_row("SELECT seg_text(?1, ?2)", (ValueRef::Blob(b), label), |row| row.get(0))?;
        db.prepare_cached(CLAIMS)?.query_row((a, b, options), |row| {
            for (column, claim) in row.as_ref().column_names().enumerate() {
                assert_eq!(row.get(column).ok(), Some(true), "{claim} under '{options}'");
            }
            Ok(())
        })
    });
    if let Err(error) = outcome {
        assert!(error.to_string().starts_with("seg_text: value "), "{error}");
    }
});
