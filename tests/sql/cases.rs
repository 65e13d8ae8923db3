//! Kinds of fault that matchers are known for. The first query of each test shows the kind; the rest are neighbours.

use crate::support::{Db, check};

#[test]
fn scattered_letters_are_not_a_match() {
    check(&[
        ("seg_embed('s_t_r_i_n_g','string',2), seg_embed('src/stream/ring.rs','string',2)", "0, 1"),
        ("seg_embed('s_t_r_i_n_g','string',5), seg_embed('s_t_r_i_n_g','string',6)", "0, 1"),
        ("seg_embed('src/stream/ring.rs','string',1), seg_embed('ring/str','string',6)", "0, 0"),
    ]);
}

#[test]
fn a_whole_match_later_beats_a_scattered_one_first() {
    check(&[
        ("text_pos, text_len FROM seg_segments('main_map','map')", "6, 3"),
        ("text_pos, text_len FROM seg_segments('map_main_map','map')", "1, 3"),
        ("seg_highlight('m_a_p/main_map','map','[',']')", "'m_a_p/main_[map]'"),
    ]);
}

#[test]
fn the_longest_first_piece_is_not_the_best() {
    check(&[
        ("min_segments('ab_cd_abc','abcd')", "2"),
        ("min_segments('bcd_ab_cd','abcd'), min_segments('a_bcde_abc_d_e','abcde')", "2, 2"),
        ("segment FROM seg_segments('ab_cd_abc','abcd')", "'ab'; 'cd'"),
    ]);
}

#[test]
fn the_tightest_window_wins_a_tie() {
    check(&[
        ("text_pos, segment FROM seg_segments('ab____ab_cd','abcd')", "7, 'ab'; 10, 'cd'"),
        ("text_pos FROM seg_segments('ab_cd____cd','abcd')", "1; 4"),
        ("text_pos FROM seg_segments('ab_cd ab_cd','abcd')", "1; 4"),
        ("text_pos FROM seg_segments('a_b_cd ab________cd','abcd')", "8; 18"),
    ]);
}

#[test]
fn the_largest_block_is_not_always_in_the_answer() {
    check(&[
        ("seg_lcs('abc-def+WXYZ','WXYZ=abc_def',1), seg_lcs('abc-def+WXYZ','WXYZ=abc_def',2)", "4, 6"),
        ("seg_lcs('WXYZ=abc_def','abc-def+WXYZ',2)", "6"),
        ("segment FROM seg_lcs_segments('abc-def+WXYZ','WXYZ=abc_def',9)", "'abc'; 'def'"),
        (
            "seg_similarity('abc-def+WXYZ','WXYZ=abc_def',2), seg_similarity('WXYZ=abc_def','abc-def+WXYZ',2)",
            "0.5, 0.5",
        ),
    ]);
}

#[test]
fn a_whole_block_is_not_split() {
    check(&[
        ("a_pos, b_pos, segment FROM seg_lcs_segments('t..the cat','the cow',3)", "4, 1, 'the c'"),
        ("a_pos, b_pos, segment FROM seg_lcs_segments('the cow','t..the cat',3)", "1, 4, 'the c'"),
        ("a_pos, b_pos, segment FROM seg_lcs_segments('the cat..t','a cat',1000000)", "4, 2, ' cat'"),
    ]);
}

#[test]
fn text_beyond_ascii_is_counted_in_characters() {
    check(&[
        ("text_pos, text_len FROM seg_segments('Amélie (2001)','élie')", "3, 4"),
        ("text_pos, text_len FROM seg_segments('Amélie (2001)','2001')", "9, 4"),
        ("text_pos, text_len FROM seg_matches('😀é東ab','ab',1)", "4, 2"),
        ("seg_span('aé東😀b','ab',2), seg_lcs('é東😀','é東😀',1)", "5, 3"),
    ]);
}

#[test]
fn parts_of_two_characters_are_not_one() {
    check(&[
        ("min_segments('è©','é'), min_segments(CAST('è©' AS BLOB),CAST('é' AS BLOB))", "NULL, 2"),
        ("seg_lcs('è','é',1), seg_lcs(CAST('è' AS BLOB),CAST('é' AS BLOB),1)", "0, 1"),
        (
            "seg_embed('😁☀','😀',9), seg_embed(CAST('è©' AS BLOB),'é',9), seg_embed('è©',CAST('é' AS BLOB),9)",
            "0, 0, 0",
        ),
    ]);
}

#[test]
fn two_character_cjk_words_are_found() {
    check(&[
        ("min_segments('東京都庁','京都'), min_segments('東京都庁','東庁')", "1, 2"),
        ("min_segments('東京都庁','京都','words'), min_segments('東京都庁','東庁','words')", "1, 2"),
        ("min_segments('東京都庁','都'), min_segments('東京都庁','都京')", "1, NULL"),
    ]);
}

#[test]
fn a_typed_letter_finds_its_decomposed_spelling() {
    check(&[
        ("text_pos, text_len FROM seg_segments('docs/Mu'||char(776)||'ller.pdf','müller',1,'nocase')", "6, 7"),
        ("text_pos, text_len, pat_len FROM seg_segments('docs/Müller.pdf','mu\u{308}ller',1,'nocase')", "6, 6, 7"),
        ("text_pos, text_len FROM seg_segments('menu\u{308}.pdf','menü',1,'nfc')", "1, 5"),
        ("seg_embed('Mu\u{308}ller','Müller',9), seg_embed('Mu\u{308}ller','Mu',1,'nfc')", "0, 0"),
    ]);
}

#[test]
fn folding_does_not_shift_positions() {
    check(&[
        ("text_pos, text_len FROM seg_segments('İzmir/İş.txt','.TXT',1,'nocase')", "9, 4"),
        ("text_pos, text_len FROM seg_segments('ẞ\u{212A}Ⱥß.txt','.TXT',1,'nocase')", "5, 4"),
        ("text_pos, text_len FROM seg_segments(CAST('İzmir/İş.txt' AS BLOB),'.TXT',1,'nocase')", "12, 4"),
        ("seg_highlight('İzmir/İş.txt','iş','[',']','nocase')", "'İzmir/[İş].txt'"),
    ]);
}

#[test]
fn final_sigma_is_sigma() {
    check(&[
        ("min_segments('ΟΔΟΣ','οδος','nocase'), min_segments('ΟΔΟΣ','οδοσ','nocase')", "1, 1"),
        ("min_segments('οδος','ΟΔΟΣ','nocase'), min_segments('οδος','οδοσ','words nocase')", "1, 1"),
        ("min_segments('οδος','οδοσ')", "NULL"),
    ]);
}

#[test]
fn null_does_not_fail_the_query() {
    check(&[
        (
            "seg_embed(NULL,'a',1), seg_lcs('a','a',NULL), (SELECT count(*) FROM seg_segments('a',NULL))",
            "NULL, NULL, 0",
        ),
        ("seg_embed(column1,'a',1) FROM (VALUES ('a'), (NULL), ('b'))", "1; NULL; 0"),
    ]);
}

#[test]
fn numbers_are_their_text() {
    check(&[
        ("min_segments(20240517,202417)", "2"),
        ("min_segments(-1.5,'-15'), min_segments('v1.0',1.0), seg_length(-9223372036854775807)", "2, 1, 20"),
        ("text_pos, segment FROM seg_segments(20240517,202417)", "1, '2024'; 7, '17'"),
    ]);
}

#[test]
fn empty_input_is_answered() {
    check(&[
        ("seg_embed('','a',1), seg_embed(x'',x'',1), seg_lcs('','a',1), min_segments('abc','')", "0, 1, 0, 1"),
        ("seg_embed(x'','a',1), seg_lcs('a',x'',1), seg_lcs_indep('','',1,1), seg_length(x'')", "0, 0, 0, 0"),
        ("min_segments('',''), min_segments('','a'), seg_span('','a',1)", "1, NULL, NULL"),
    ]);
}

#[test]
fn text_is_not_cut_at_nul() {
    check(&[
        ("text_pos FROM seg_segments('ab'||char(0)||'cd','abcd')", "1; 4"),
        ("seg_embed('ab','ab'||char(0),9), seg_length('é'||char(0)||'b')", "0, 3"),
        ("text_pos, segment FROM seg_segments('é'||char(0,0)||'cd',char(0)||'c')", "3, '\0c'"),
    ]);
}

#[test]
fn a_latin_1_file_name_is_found() {
    check(&[
        ("min_segments(CAST(x'636166E92E747874' AS TEXT),'café.txt')", "1"),
        ("min_segments('café.txt',CAST(x'636166E9' AS TEXT)), min_segments(x'636166E9','CAFÉ','nocase')", "1, 1"),
        ("text_pos, segment FROM seg_segments(CAST(x'636166E92E747874' AS TEXT),'é.')", r"4, '\xE9.'"),
    ]);
}

#[test]
fn a_table_function_may_stand_first_in_a_join() {
    let rows = "WITH t(text) AS (VALUES ('ab_cd'),('abcd'),('zz')) SELECT count(*) FROM";
    check(&[
        (&format!("{rows} seg_segments(t.text,'abcd') s, t WHERE s.text_pos=1 OR s.text_pos=4"), "3"),
        (&format!("{rows} seg_matches(t.text,'abcd',2) s, t WHERE s.text_len=4 OR s.segments=2"), "2"),
        (&format!("{rows} seg_lcs_segments(t.text,'abcd',2) s, t WHERE s.a_pos=1 OR s.b_pos=3"), "3"),
    ]);
}

#[test]
fn a_match_at_the_end_of_a_long_row_is_found() {
    let db = Db::open();
    db.check(&[("text_pos FROM seg_segments(printf('%.65536c','x')||'needle','needle')", "65537")]);
    for filler in ["x", "n", "é"] {
        for len in [58, 59, 250, 251, 32_767, 65_530, 65_535] {
            let params = [(filler.repeat(len) + "needle").into()];
            for call in ["seg_segments(?1, 'needle')", "seg_matches(?1, 'NEEDLE', 1, 'nocase')"] {
                assert_eq!(db.value(&format!("SELECT text_pos FROM {call}"), &params).count(), len + 1);
            }
        }
    }
}

#[test]
fn long_equal_strings_are_one_block() {
    check(&[
        ("a_pos, b_pos, symbols FROM seg_lcs_segments(printf('%.20000c','g'),printf('%.20000c','g'),5)", "1, 1, 20000"),
        ("seg_lcs(printf('%.70000c','g'),printf('%.70001c','g'),5)", "70000"),
        ("min_segments(printf('%.70000c','g'),printf('%.70000c','g'))", "1"),
        ("seg_lcs_indep(printf('%.20000c','g'),printf('%.20000c','g'),5,9)", "20000"),
    ]);
}

#[test]
fn the_text_of_a_page_stays_text() {
    check(&[
        ("seg_highlight('<i>a&b</i>','a&b','<b>','</b>','html')", "'&lt;i&gt;<b>a&amp;b</b>&lt;/i&gt;'"),
        ("seg_highlight('<i>a&b</i>','zz','<b>','</b>','html')", "'&lt;i&gt;a&amp;b&lt;/i&gt;'"),
        ("seg_highlight('<i>','','<b>','</b>','html')", "'&lt;i&gt;'"),
        ("seg_highlight('a&b','amp','<b>','</b>','html')", "'a&amp;b'"),
    ]);
}

#[test]
fn minimal_windows_may_overlap() {
    check(&[
        ("text_pos, text_len, segments FROM seg_matches('ab_aba','aba',2)", "1, 4, 2; 4, 3, 1"),
        ("text_pos FROM seg_matches('aaaa','aa',1)", "1; 2; 3"),
        ("text_pos, text_len FROM seg_matches('ab_aba','aba',1)", "4, 3"),
    ]);
}
