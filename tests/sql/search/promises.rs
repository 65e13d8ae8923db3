//! The promises of `docs/search.md`, as a user meets them.

use fastrand::Rng;

use super::rules::check_marks;
use crate::support::{Db, Value, check, random_text, rounds};

fn score(db: &Db, text: &str, query: &str) -> f64 {
    let Value::Real(score) = db.value("SELECT seg_score(?, ?)", &[text.into(), query.into()]) else {
        panic!("no score")
    };
    score
}

#[test]
fn what_users_of_search_boxes_ask_for() {
    check(&[
        // A phone's capital.
        ("SELECT column1 FROM (VALUES ('carl'), ('curl')) ORDER BY seg_score(column1, 'Curl') DESC LIMIT 1", "'curl'"),
        // All capitals.
        (
            "SELECT column1 FROM (VALUES ('driftwood'), ('plywood sheet')) ORDER BY seg_score(column1, 'PLYWOOD') DESC LIMIT 1",
            "'plywood sheet'",
        ),
        // The typed case still wins.
        ("SELECT column1 FROM (VALUES ('make'), ('Make')) ORDER BY seg_score(column1, 'Make') DESC LIMIT 1", "'Make'"),
        // Full stops that the row lacks.
        ("SELECT seg_score('Nature Plants','Nat. Plants') >= 0.5", "1"),
        // A query in quotes.
        ("SELECT seg_score('steel kettle','\"kettle\"') >= 0.5", "1"),
        // Punctuation that the row has still wins.
        (
            "SELECT column1 FROM (VALUES ('c compiler'), ('c++ compiler')) ORDER BY seg_score(column1, 'c++') DESC LIMIT 1",
            "'c++ compiler'",
        ),
        // A typo in a short word.
        ("SELECT seg_score('tea with milk','wtih') >= 0.5", "1"),
        // Two typos.
        ("SELECT seg_score('review','rewiev') > 0, seg_score('ceremony','serimony') > 0", "1, 1"),
        // A swap beats letters left out.
        (
            "SELECT column1 FROM (VALUES ('clapper'), ('clear')) ORDER BY seg_score(column1, 'claer') DESC LIMIT 1",
            "'clear'",
        ),
        // A whole word beats the start of a longer one.
        (
            "SELECT column1 FROM (VALUES ('leveler'), ('level')) ORDER BY seg_score(column1, 'levle') DESC LIMIT 1",
            "'level'",
        ),
        // A repeated word.
        (
            "SELECT column1 FROM (VALUES ('rain'), ('rain rain')) ORDER BY seg_score(column1, 'rain rain') DESC LIMIT 1",
            "'rain rain'",
        ),
        // The order of words.
        (
            "SELECT column1 FROM (VALUES ('day after night'), ('night after day')) ORDER BY seg_score(column1, 'night after day') DESC LIMIT 1",
            "'night after day'",
        ),
        // Scattered letters are no close match.
        (
            "SELECT seg_score('Sphinx Extensions to support API reference sites','chess') < 0.5, seg_score('Classes for hierarchical browsing of data structures','chess') < 0.5",
            "1, 1",
        ),
        // A long query in a long row is a close match.
        (
            "SELECT seg_score('A small library for reading and writing spreadsheet files from batch jobs, with bindings for several languages','library spreadsheet batch bindings languages writing') >= 0.5",
            "1",
        ),
        // Notypos stays strict.
        ("SELECT seg_score('curl','Curl','notypos'), seg_score('Nature','Nat.','notypos')", "0.0, 0.0"),
        // A half-typed Korean syllable.
        (
            "SELECT seg_score('도서관 안내','도ㅅ') >= 0.5, seg_score('도서관 안내','돗') >= 0.5, seg_score('도서관 안내','도서고') >= 0.5",
            "1, 1, 1",
        ),
        // Korean initials.
        (
            "SELECT column1 FROM (VALUES ('대사 목록'), ('도서관 안내')) ORDER BY seg_score(column1, 'ㄷㅅㄱ') DESC LIMIT 1",
            "'도서관 안내'",
        ),
        // Hiragana for katakana.
        ("SELECT seg_score_highlight('カメラの設定','かめら','[',']')", "'[カメラ]の設定'"),
        // Forms of an Arabic letter.
        (
            "SELECT seg_score('إذن','اذن') >= 0.5, seg_score('قصة','قصه') >= 0.5, seg_score('كيف','کیف') >= 0.5",
            "1, 1, 1",
        ),
        // Digits of another script.
        ("SELECT seg_score('فصل ۱۲','12') >= 0.5", "1"),
        // Terms in different fields.
        ("SELECT seg_score(json_array('oak desk',NULL,'brass handles'),'handles desk','json') >= 0.5", "1"),
        // No term runs from one field into the next.
        ("SELECT seg_score(json_array('note','book'),'notebook','json notypos')", "0.0"),
        // An earlier field ranks higher.
        (
            "SELECT seg_score(json_array('git','a tool'),'git','json') > seg_score(json_array('a tool','git'),'git','json')",
            "1",
        ),
    ]);
}

#[test]
fn any_typo_in_a_short_word_and_any_two_in_a_longer_one_are_forgiven() {
    let (db, rng) = (Db::open(), &mut Rng::with_seed(1));
    for _ in 0..rounds(1500) {
        let len = [3, 4, 5, 6, 9, 40][rng.usize(..6)];
        let word = random_text(rng, "abcdeior", len);
        let (mut typed, first) = (word.clone().into_bytes(), rng.usize(..len - 1));
        // The later typo is made first, and apart from the other, so that the two do not add up to a third.
        let later = rng.choice(first + 2..len - 1).filter(|_| len >= 5);
        for at in later.into_iter().chain([first]) {
            match rng.usize(..4) {
                0 => typed[at] = b'z',
                1 => typed.insert(at, b'y'),
                2 => drop(typed.remove(at)),
                _ => typed.swap(at, at + 1),
            }
        }
        let typed = String::from_utf8(typed).unwrap();
        assert!(score(&db, &format!("0 {word}/1.2"), &typed) > 0.0, "{typed} for {word}");
    }
}

#[test]
fn a_row_that_holds_each_term_in_one_piece_is_close() {
    let (db, rng) = (Db::open(), &mut Rng::with_seed(2));
    for _ in 0..rounds(500) {
        let len = rng.usize(1..400);
        let text: Vec<char> = random_text(rng, "abcdeXY12  /._+é東", len).chars().collect();
        let piece = |_| String::from_iter(text.iter().skip(rng.usize(..len)).take(rng.usize(1..50)));
        let query = Vec::from_iter((0..4).map(piece)).join(" ");
        let (text, query) = (String::from_iter(text), if rng.bool() { query.to_uppercase() } else { query });
        assert!(score(&db, &text, &query) >= 0.5, "{query} in {text}");
    }
}

#[test]
fn misspellings_and_abbreviations_are_close_and_stray_letters_are_not() {
    let db = Db::open();
    for (query, text, is_close) in [
        ("recieve", "src/mail/how_to_receive/index.md", true),
        ("seperate definately", "They are definitely separate", true),
        ("revelant", "most relevant first", true),
        ("cfg", "app.config", true),
        ("mgmt", "Waste management", true),
        ("jbl", "Journal of Biblical Literature", true),
        ("J. Chem. Phys.", "The Journal of Chemical Physics", true),
        ("北大", "北京大学", true),
        ("r&d", "R and D", true),
        ("ap", "apple", true),
        ("chess", "Checks which files need SSL", false),
        ("same", "sample", false),
        ("cat", "car", false),
        ("20240305", "20240306", false),
        ("c++", "c compiler", false),
    ] {
        let score = score(&db, text, query);
        assert!(score > 0.0 && (score >= 0.5) == is_close, "{query} in {text}: {score}");
    }
}

#[test]
fn the_typed_case_punctuation_and_order_rank_higher() {
    let db = Db::open();
    for (query, better, worse) in [
        ("make", "make tool", "Make tool"),
        ("make", "make", "Make"),
        ("Make", "Make tool", "make tool"),
        ("node.js", "node.js server", "node js server"),
        ("salt & pepper", "salt & pepper mill", "salt pepper mill"),
        ("red wine", "a red wine", "wine red a"),
        ("cfg ldr", "config loader", "loader config"),
        ("nigth dya", "a night and day", "a day and night"),
        ("duran duran", "Duran Duran: greatest hits", "Duran"),
        ("new york new york", "New York, New York (1977)", "New York"),
        ("rain rain", "rain/rain.rs", "sun/rain.rs"),
        ("a b", "a b", "ab"),
        ("docs/a/readme.md", "docs/a/readme.md", "docs_a_readme.md"),
        ("かめら", "かめらの設定", "カメラの設定"),
    ] {
        assert!(score(&db, better, query) > score(&db, worse, query), "{query}");
        assert!(score(&db, worse, query) > 0.0, "{query}");
    }
    check(&[("seg_score('src/main.rs', ' src/main.rs '), seg_score('Main', 'main', 'nocase')", "1.0, 1.0")]);
    check_marks(
        "",
        &[("rain rain", "[rain] or [rain]"), ("Nat. Plants", "[Nat]ure [Plants]"), ("wtih", "tea [with] milk")],
    );
}

#[test]
fn a_query_of_punctuation_or_emoji_alone_must_be_found() {
    check_marks("", &[("++", "c"), ("++", "c[++]"), ("🎉", "party"), ("party 🎉", "party"), ("«party»", "[party]")]);
}

#[test]
fn korean_is_close_at_every_keystroke() {
    let db = Db::open();
    for (text, keystrokes) in [
        ("달걀 과자", "ㄷ 다 달 닭 달갸 달걀 달걀_ㄱ 달걀_고 달걀_과 달걀_괒 달걀_과자 ㄷㄱ ㄷㄱㄱㅈ"),
        ("읽기 의자", "ㅇ 이 일 읽 읽ㄱ 읽기 읽기_으 읽기_의 읽기_읮"),
        ("값싼 없음", "갑 값 값ㅆ 값싸 업 없ㅇ"),
        // A keyboard joins two initials if they can make a double final.
        ("감사 방송 로힝야", "ㄳ ㅄ ㅀㅇ"),
    ] {
        for typed in keystrokes.split(' ').map(|typed| typed.replace('_', " ")) {
            assert!(score(&db, text, &typed) >= 0.5, "{typed} in {text}");
        }
    }
    check_marks("", &[("돗", "[도서]관"), ("가나", "각나")]);
    check_marks("notypos", &[("돗", "도서관"), ("ㄷ", "도서관"), ("かめら", "カメラ"), ("12", "۱۲"), ("اذن", "إذن")]);
}

#[test]
fn the_digits_of_every_script_find_each_other() {
    // In Unicode, each script has its decimal digits in a row from zero, and other numbers have other categories.
    use icu_properties::{CodePointMapData, props::GeneralCategory};
    let ranges = CodePointMapData::<GeneralCategory>::new().iter_ranges_for_value(GeneralCategory::DecimalNumber);
    let digits: Vec<char> = ranges.flatten().filter_map(char::from_u32).collect();
    let db = Db::open();
    assert!(digits.len() > 700);
    for script in digits.chunks(10).map(String::from_iter) {
        assert!(score(&db, &script, "0123456789") > 0.9 && score(&db, "0123456789", &script) > 0.9, "{script}");
    }
    check(&[("seg_embed('۱۲', '12', 1, 'loose'), seg_embed('カメラ', 'かめら', 1, 'loose')", "0, 0")]);
}
