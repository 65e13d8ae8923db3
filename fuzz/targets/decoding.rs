//! Any bytes as the inputs, under any options: the functions agree with each other, and positions with `substr`.
#![no_main]

mod database;

use rusqlite::types::ValueRef;

/// Each column is a claim. `?1` is the text, `?2` the pattern and `?3` the options; `?4` says that `substr` applies.
///
/// Over the rows of `t` the pattern is constant, so the later ones take the compiled path.
const CLAIMS: &str = "
    WITH t(text) AS (VALUES (?1), (?2), (?1), (?1), (?1)),
        known(fewest, n, m) AS (SELECT min_segments(?1, ?2, ?3), seg_length(?1, ?3), seg_length(?2, ?3))
    SELECT
        (SELECT min(min_segments(text, ?2, ?3) IS iif(text = ?1, fewest, 1)) FROM t) AS rows_agree,
        (SELECT min(seg_embed(text, ?2, 2, ?3) = (text = ?2 OR ifnull(fewest, 3) <= 2)) FROM t) AS filter_agrees,
        seg_lcs(?1, ?1, 1, ?3) = n AS equals_itself,
        (seg_lcs(?1, ?2, 2, ?3) = m) = (ifnull(fewest, 3) <= 2) AS lcs_agrees,
        (SELECT count(*) FROM seg_segments(?1, ?2, 9999, ?3)) = iif(m, ifnull(fewest, 0), 0) AS segments_agree,
        (SELECT total(symbols) FROM seg_lcs_segments(?1, ?2, 3, ?3)) = seg_lcs(?2, ?1, 3, ?3) AS blocks_agree,
        (SELECT count(*) > 0 FROM seg_matches(?1, ?2, 2, ?3)) = ifnull(seg_span(?1, ?2, 2, ?3) > 0, 0) AS windows_agree,
        NOT ?4 OR NOT EXISTS (
            SELECT 1 FROM seg_lcs_segments(?1, ?2, 3, ?3) WHERE substr(?1, a_pos, a_len) IS NOT segment
            UNION ALL SELECT 1 FROM seg_matches(?1, ?2, 3, ?3) WHERE substr(?1, text_pos, text_len) IS NOT excerpt
        ) AS positions_hold,
        seg_highlight(?1, ?2, '', '', ?3) IS ?1 AS highlight_loses_nothing
    FROM known";

libfuzzer_sys::fuzz_target!(|input: (u16, &[u8], &[u8])| {
    let (flags, pat, text) = input;
    let unit = ["", "words", "lines", "json"][usize::from(flags & 3)];
    let folds = ["nfc", "nocase", "noaccent", "loose", "nospace"]
        .into_iter()
        .enumerate()
        .filter(|(bit, _)| flags >> (3 + bit) & 1 == 1);
    let options = folds.fold(unit.to_string(), |options, (_, word)| options + " " + word);
    let blobs = flags & 4 != 0;
    let value = |bytes| if blobs { ValueRef::Blob(bytes) } else { ValueRef::Text(bytes) };
    let substr_applies = unit != "json" && (blobs || !text.contains(&0));
    let outcome = database::DB.with(|db| {
        db.prepare_cached(CLAIMS)?.query_row((value(text), value(pat), &options, substr_applies), |row| {
            for (column, claim) in row.as_ref().column_names().enumerate() {
                assert_eq!(row.get(column).ok(), Some(true), "{claim} under '{options}'");
            }
            Ok(())
        })
    });
    if let Err(error) = outcome {
        assert!(unit == "json" && error.to_string().contains("JSON"), "{error}");
    }
});
