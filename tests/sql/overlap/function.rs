//! The function against its definition, and on the kinds of name that it is for.

use fastrand::Rng;

use super::plain::{self, random_name};
use crate::support::{Db, Value, check, rounds, utf16};

fn overlap(db: &Db, a: impl Into<Value>, b: impl Into<Value>) -> f64 {
    let Value::Real(score) = db.value("SELECT seg_overlap(?, ?)", &[a.into(), b.into()]) else { panic!("not a REAL") };
    score
}

#[test]
fn it_equals_its_definition_either_way_round() {
    let (db, rng, mut partial) = (Db::open(), &mut Rng::with_seed(1), 0);
    for round in 0..rounds(3000) {
        // The longest names outgrow the first table of grams.
        let most = [6, 20, 60, 900][if round % 50 == 0 { 3 } else { round % 3 }];
        let shared = random_name(rng, most);
        let [a, b] = [random_name(rng, most / 2) + &shared, shared + &random_name(rng, most / 2)];
        let expected = plain::overlap(&a, &b);
        assert_eq!([overlap(&db, &*a, &*b), overlap(&db, &*b, &*a)], [expected; 2], "{a:?} and {b:?}");
        assert!((0.0..=1.0).contains(&expected));
        partial += usize::from(0.0 < expected && expected < 1.0);
    }
    assert!(partial > rounds(3000) / 2);
}

#[test]
fn the_order_of_words_changes_no_score() {
    let (db, rng) = (Db::open(), &mut Rng::with_seed(2));
    for _ in 0..rounds(300) {
        let [a, b] = [(); 2].map(|()| random_name(rng, 30));
        let mut words: Vec<_> = a.split(' ').collect();
        rng.shuffle(&mut words);
        assert_eq!(overlap(&db, words.join("  "), &*b), overlap(&db, &*a, &*b), "{a:?} and {b:?}");
    }
}

#[test]
fn order_case_accents_typography_and_punctuation_do_not_count() {
    let db = Db::open();
    for (a, b) in [
        ("Lovelace, Ada", "ADA LOVELACE"),
        ("Lovelace,Ada", "(Ada) “Lovelace”!"),
        ("Gödel Straße ﬁve", "five GODEL STRASSE"),
        ("ΟΔΟΣ Ёлка", "елка οδός"),
        ("O’Brien", "OBrien"),
        ("O'Brien", "O Brien"),
        ("VQT-60AV", "vqt60av"),
        ("VQT-60AV", "60AV / VQT"),
        ("ＶＱＴ６０ ｶﾒﾗ", "カメラ vqt60"),
        ("東京、大学", "大学 東京"),
        ("ジョン・スミス", "ジョンスミス"),
        ("서울 대학교", "대학교, \u{1109}\u{1165}\u{110B}\u{116E}\u{11AF}"),
    ] {
        assert_eq!(overlap(&db, a, b), 1.0, "{a} and {b}");
    }
}

#[test]
fn blanks_do_not_pair() {
    check(&[
        ("seg_overlap('', ''), seg_overlap(' - ', '-'), seg_overlap('a', '?')", "0.0, 0.0, 0.0"),
        ("seg_overlap('😀', '😀'), seg_overlap(char(769), char(769)), seg_overlap(x'', x'00')", "0.0, 0.0, 0.0"),
        ("seg_overlap(NULL, ''), seg_overlap('a', NULL)", "NULL, NULL"),
    ]);
}

#[test]
fn numbers_and_blobs_are_read_as_text() {
    let db = Db::open();
    db.check(&[(
        "seg_overlap(2024, '2024'), seg_overlap(1.5, '1,5'), seg_overlap(x'414441', x'616461')",
        "1.0, 1.0, 1.0",
    )]);
    for saved in [utf16("Café 東", u16::to_le_bytes), utf16("Café 東", u16::to_be_bytes), "\u{FEFF}Café 東".into()]
    {
        assert_eq!(overlap(&db, Value::Blob(saved), "東 cafe"), 1.0);
    }
    assert_eq!(overlap(&db, Value::Text(b"caf\xE9".into()), "cafe"), 1.0);
}

#[test]
fn the_name_that_a_person_would_pick_scores_highest() {
    let db = Db::open();
    for (name, right, wrong) in [
        ("Acme Remote Control Tripod - VQT60AV", "Acme VQT60AV tripod", "Acme Remote Control - RMX5"),
        ("Acme Remote Control Tripod - VQT60AV", "Acme VQT-60AV", "Acme Remote Control Tripod - RMX5"),
        ("Oak shelf 90 cm", "Shelf in oiled oak with two brackets, 90 cm", "Oak shelf 60 cm"),
        ("J. Smith", "Smith, John", "Smith, Mary"),
        ("Jonathon Smith", "Jonathan Smith", "Smith"),
        ("Catherine Mueller", "Müller, Katherine", "Catherine Baker"),
        ("Li Na", "Na Li", "Lina"),
        ("王小明", "王晓明", "李小红"),
        ("山田 太郎", "山田太郎", "山本 太郎"),
        ("北京大学", "北京大学校医院", "南京大学"),
        ("ソニー ワイヤレスイヤホン", "ワイヤレスイヤホン（ソニー）黒", "ソニー ワイヤレススピーカー"),
        ("삼성전자", "삼성 전자 주식회사", "삼성물산"),
        ("ธนาคารกรุงเทพ", "ธนาคาร กรุงเทพ จำกัด", "ธนาคารกรุงไทย"),
        ("राम कुमार", "कुमार, राम जी", "रमा कुमारी"),
    ] {
        let [good, bad] = [right, wrong].map(|other| overlap(&db, name, other));
        assert!(good > bad && good >= 0.4, "{name}: {good} for {right}, and {bad} for {wrong}");
    }
}

#[test]
fn what_is_kept_from_row_to_row_changes_no_score() {
    let (db, rng) = (Db::with("CREATE TABLE t(name)"), &mut Rng::with_seed(3));
    // One name is too long to be compared with the last, and its set too large to be kept.
    let long: String = (0..6000).map(|_| char::from_u32(rng.u32(0x4E00..0x9000)).unwrap()).collect();
    for at in 0..12 {
        db.rows("INSERT INTO t VALUES (?)", &[if at == 5 { long.clone() + "a" } else { random_name(rng, 20) }.into()]);
    }
    for row in db.rows("SELECT a.name, b.name, seg_overlap(a.name, b.name) FROM t AS a, t AS b", &[]) {
        assert_eq!(Value::Real(overlap(&db, row[0].clone(), row[1].clone())), row[2]);
    }
}
