//! Text outside ASCII: what is equal, where words start, and which bytes are marked.

use super::rules::check_marks;
use crate::support::{Db, Value, check, rounds};

#[test]
fn typography_and_accents_are_ignored() {
    check_marks(
        "",
        &[
            ("don't", "[Don’t] Look"),
            ("don’t", "[Don't] Look"),
            ("diyarbakir", "[Diyarbakır]"),
            ("istanbul", "[İstanbul]"),
            ("cafe", "[cafe\u{301}] noir"),
            ("café", "[CAFE]"),
            ("strasse", "[Straße] 1"),
            ("abc", "[ＡＢＣ]"),
            ("harbour", "[har\u{AD}bour]"),
            ("οδος", "[ΟΔΟΣ]"),
        ],
    );
}

#[test]
fn a_piece_of_a_character_marks_the_whole_character_once() {
    check_marks("", &[("f", "[ﬁ]nal"), ("fnl", "[ﬁn]a[l]"), ("fi", "[ﬃ]"), ("final of", "[ﬁnal] [oﬀ]er")]);
}

#[test]
fn words_start_in_every_script() {
    check_marks(
        "",
        &[
            ("剑指数组", "lcof/[剑指] Offer 03. [数组]中重复的数字"),
            ("二树", "平衡[二]叉[树]"),
            ("js本", "日本語[JS]の[本]"),
            ("нсф", "[Н]овый[С]писок[Ф]айлов"),
            ("eee", "[É]cole[É]té[É]cran"),
            ("оио", "новый список файлов"),
        ],
    );
    check(&[("seg_score('список', 'спск') = seg_score('spisok', 'spsk')", "1")]);
}

#[test]
fn a_blob_is_read_as_text_and_marked_in_its_own_encoding() {
    check(&[
        ("seg_score(x'FFFE61005F00E900', 'ae') = seg_score('a_é', 'ae')", "1"),
        ("seg_score_highlight(x'FFFE61005F00E900', 'e', '[', ']')", "x'FFFE61005F005B00E9005D00'"),
        ("seg_score_highlight(x'EFBBBF61', x'61', '[', ']')", "x'EFBBBF5B615D'"),
        ("seg_score_highlight(CAST(x'636166E9' AS TEXT), 'cafe', '[', ']')", r"'[caf\xE9]'"),
        // The first byte of a Chinese character, alone or with one more, is a Latin letter.
        ("seg_score(CAST(x'62E472' AS TEXT), 'bar') > 0, seg_score(CAST(x'62E4B9' AS TEXT), 'ba1') > 0", "1, 1"),
        ("seg_score_highlight(2024, 24, '[', ']'), seg_score('a' || char(0) || 'b', 'b') > 0", "'20[24]', 1"),
    ]);
}

/// Rows of ASCII and Chinese are sifted from their bytes, and others only once they are decoded.
#[test]
fn a_row_scores_and_is_marked_as_its_plain_spelling_is() {
    const SPELLINGS: [(&str, &str); 13] = [
        ("a", "á"),
        ("e", "e\u{301}"),
        ("b", "ｂ"),
        ("c", "c"),
        ("更", "\u{F901}"),
        ("一", "⼀"),
        ("丁", "丁"),
        ("A", "Å"),
        ("B", "Ｂ"),
        ("1", "①"),
        ("-", "—"),
        ("/", "⁄"),
        (" ", "\u{A0}"),
    ];
    let (db, mut rng, mut matched) = (Db::open(), fastrand::Rng::with_seed(11), 0);
    for _ in 0..rounds(2000) {
        let letters: Vec<_> = (0..rng.usize(1..90)).map(|_| rng.choice(SPELLINGS).unwrap()).collect();
        let plain: String = letters.iter().map(|letter| letter.0).collect();
        let fancy: String = letters.iter().map(|letter| letter.1).collect();
        let query: String = (0..rng.usize(1..9)).map(|_| rng.choice(SPELLINGS).unwrap().0).collect();
        let [of_plain, of_fancy] = [plain, fancy].map(|text| {
            db.row("SELECT seg_score(?1, ?2), seg_score_highlight(?1, ?2, '[', ']')", &[text.into(), (&*query).into()])
        });
        let respelled = SPELLINGS.iter().fold(of_fancy[1].text().to_owned(), |text, (to, from)| text.replace(from, to));
        assert_eq!(of_plain, [of_fancy[0].clone(), respelled.into()], "{query}");
        matched += usize::from(of_plain[0] != Value::Real(0.0));
    }
    assert!(matched > rounds(2000) / 4);
}
