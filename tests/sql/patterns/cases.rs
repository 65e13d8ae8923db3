//! Cases worked out by hand.

use crate::support::{Db, check, dna};

#[test]
fn dna_ignores_case_reads_u_as_t_and_lets_a_code_stand_for_its_bases() {
    check(&[
        ("seg_embed('ttGATTACAGGCtt', 'GAUUACAGGC', 1, 'dna')", "1"),
        ("seg_embed('ttGCCTGTAATCtt', seg_revcomp('GAUUACAGGC'), 1, 'dna')", "1"),
        ("seg_embed('TTGACTGGATCAAG', 'GAYTGGRTCA', 1, 'dna')", "1"),
        ("seg_embed('NNNNNNNNNNNN', 'GAYTGGRTCA', 1, 'dna')", "0"),
        ("seg_embed('R', 'N', 1, 'dna'), seg_embed('R', 'D', 1, 'dna'), seg_embed('R', 'r', 1, 'dna')", "1, 1, 1"),
        ("seg_embed('N', 'R', 1, 'dna'), seg_embed('R', 'A', 1, 'dna'), seg_embed('R', 'M', 1, 'dna')", "0, 0, 0"),
        ("seg_highlight('ccgauUAcc', 'GATWA', '[', ']', 'dna')", "'cc[gauUA]cc'"),
        ("excerpt FROM seg_matches(x'6163677561', 'NT', 1, 'dna')", "x'6775'"),
        ("seg_lcs('ACGU', 'acgt', 1, 'dna'), seg_lcs('ACGT', 'NNNN', 1, 'dna')", "4, 0"),
    ]);
}

#[test]
fn a_character_that_is_no_base_is_an_error_that_gives_its_place() {
    let db = Db::open();
    for call in ["seg_embed(?1, ?2, 1, 'dna')", "count(*) FROM seg_matches(?1, ?2, 1, 'dna mismatches=1')"] {
        let failure = |text: &str, pat: &str| db.failure(&format!("SELECT {call}"), &[text.into(), pat.into()]);
        failure("ACGT\nACGT", "AC").assert_mentions(&["text", "position 5", "seg_fasta"]);
        failure("ACGT", "AC-").assert_mentions(&["pat", "position 3"]);
    }
}

#[test]
fn mismatches_are_counted_over_the_whole_pattern() {
    check(&[
        ("text_pos FROM seg_matches('CCGACTGGATCACCCCCGACTTGATCACC', 'GACTGGATCA', 1, 'mismatches=1')", "3; 18"),
        (
            "seg_embed('aXc__dYf', 'abcdef', 2, 'mismatches=1'), seg_embed('aXc__dYf', 'abcdef', 2, 'mismatches=2')",
            "0, 1",
        ),
        // A wrong symbol is one symbol, however many bytes it has, and it has to be there.
        ("seg_embed('a語c', 'abc', 1, 'mismatches=1'), seg_embed('ab', 'abc', 1, 'mismatches=9')", "1, 0"),
        ("seg_span('xyz', 'abc', 1, 'mismatches=9223372036854775807')", "3"),
        ("min_segments('', '', 'mismatches=1 maxgap=0'), min_segments('a', NULL, 'mismatches=1')", "1, NULL"),
    ]);
}

#[test]
fn each_gap_is_bounded_and_not_their_sum() {
    check(&[
        ("seg_embed('[1,2,0,0,3]', '[1,2,3]', 3, 'json maxgap=1')", "0"),
        ("seg_embed('[1,0,2,0,3]', '[1,2,3]', 3, 'json maxgap=1')", "1"),
        ("seg_embed('a語b', 'ab', 2, 'maxgap=1'), seg_embed('a_b', 'ab', 2, 'maxgap=0')", "1, 0"),
        ("min_segments('ab___c a_b_c', 'abc'), min_segments('ab___c____a_b_c', 'abc', 'maxgap=2')", "2, 3"),
        ("min_segments('a_b', 'ab', 'maxgap=9223372036854775807')", "2"),
    ]);
}

#[test]
fn disjoint_passes_can_be_counted() {
    let passes = r#"count(*) FROM seg_matches('["open","pick","open","pay","pick","pay"]', '["open","pick","pay"]', 3"#;
    check(&[
        (&format!("{passes}, 'json')"), "2"),
        (&format!("{passes}, 'json disjoint')"), "1"),
        ("ordinal, text_pos FROM seg_matches('aaaaa', 'aa', 1, 'disjoint')", "1, 1; 2, 3"),
    ]);
}

#[test]
fn ties_go_by_segments_mismatches_window_and_then_each_segment_in_turn() {
    check(&[
        ("seg_highlight('ab_c aXc', 'abc', '[', ']', 'mismatches=1')", "'[ab_]c aXc'"),
        ("seg_highlight('aXc abc', 'abc', '[', ']', 'mismatches=1')", "'aXc [abc]'"),
        ("seg_highlight('abX_def abc___def', 'abcdef', '[', ']', 'mismatches=1')", "'abX_def [abc]___[def]'"),
        ("seg_highlight('ab_bc', 'abc', '[', ']')", "'[ab]_b[c]'"),
        ("seg_highlight('a_b_b_c', 'abc', '[', ']')", "'[a]_[b]_b_[c]'"),
        ("seg_highlight('a_bb__c', 'abc', '[', ']', 'maxgap=2')", "'[a]_b[b]__[c]'"),
        ("seg_highlight('a_b_cde_bc_d_ef', 'abcdef', '[', ']')", "'[a]_b_cde_[bc]_[d]_[ef]'"),
    ]);
}

/// `seg_matches` decodes such a text a part at a time.
#[test]
fn no_window_is_lost_where_a_long_text_is_read_in_parts() {
    let (db, ascii) = (Db::open(), dna(1, 300_000));
    let accented = ascii.replace('a', "á");
    for options in ["mismatches=1", "maxgap=2", "maxgap=1 mismatches=1 disjoint"] {
        let sql = "SELECT count(*), sum(text_pos), sum(text_len), sum(segments) FROM seg_matches(?1, ?2, 2, ?3)";
        let windows = |text: &str, pat: &str| db.row(sql, &[text.into(), pat.into(), options.into()]);
        let right = windows(&ascii, "gattacag");
        assert!(right[0].count() > 20);
        assert_eq!(windows(&accented, "gáttácág"), right, "{options}");
    }
}
