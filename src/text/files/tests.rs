//! Sentences in many languages, saved in each encoding that is used for them.

use std::cell::Cell;

use encoding_rs::*;

use super::{Encoding, FileError};
use crate::algo::{self, Budget};

static SENTENCES: &[(&str, &[&encoding_rs::Encoding])] = &[
    ("The harbour’s ice didn’t melt — “not until March”, they said…", &[WINDOWS_1252]),
    ("Le port a gelé la deuxième semaine de janvier, et aucun navire n’a pu partir.", &[WINDOWS_1252]),
    ("Der Hafen war „groß“ und für Schiffe längst geschlossen, die Straße überfüllt.", &[WINDOWS_1252]),
    ("El capitán dijo «no» y el barco se quedó aquí, «helado».", &[WINDOWS_1252]),
    ("El puerto se heló en la segunda semana del año. ¿Quién podía zarpar?", &[WINDOWS_1252]),
    ("Port zamarzł w drugim tygodniu stycznia i żaden statek nie mógł wypłynąć.", &[WINDOWS_1250, ISO_8859_2]),
    ("Přístav zamrzl ve druhém lednovém týdnu a žádná loď nemohla odplout.", &[WINDOWS_1250, ISO_8859_2]),
    ("Liman ocak ayının ikinci haftasında dondu ve hiçbir gemi yola çıkamadı.", &[WINDOWS_1254]),
    ("Гавань замёрзла во вторую неделю января, и ни один корабль не мог уйти.", &[WINDOWS_1251, KOI8_R, IBM866]),
    ("Το λιμάνι πάγωσε τη δεύτερη εβδομάδα του Ιανουαρίου.", &[WINDOWS_1253, ISO_8859_7]),
    ("הנמל קפא בשבוע השני של ינואר, ואף ספינה לא יכלה לצאת.", &[WINDOWS_1255]),
    ("تجمد الميناء في الأسبوع الثاني من يناير، ولم تستطع أي سفينة المغادرة.", &[WINDOWS_1256]),
    ("ท่าเรือกลายเป็นน้ำแข็งในสัปดาห์ที่สองของเดือนมกราคม", &[WINDOWS_874]),
    ("जनवरी के दूसरे सप्ताह में बंदरगाह जम गया।", &[]),
    ("港口在一月的第二个星期结冰了，没有船能够离开。", &[GBK]),
    ("港口在一月的第二個星期結冰了，沒有船能夠離開。", &[BIG5]),
    ("没有船能够离开港口城里的人靠存粮过冬", &[GBK]),
    ("港は一月の第二週に凍り、船は出られなくなった。", &[SHIFT_JIS, EUC_JP, ISO_2022_JP]),
    ("항구는 일월 둘째 주에 얼어붙었고 어떤 배도 떠날 수 없었다.", &[EUC_KR]),
    ("ice 🧊🧊 → ships ⛵ stay", &[]),
    ("e", &[]),
    ("a\nb\n", &[]),
];

fn read_as(file: &[u8], given: Option<Encoding>) -> Result<String, FileError> {
    let text = super::read(file, given, usize::MAX, &mut Budget::default())?;
    Ok(String::from_utf8(text.into_owned()).unwrap())
}

fn read(file: &[u8]) -> Result<String, FileError> {
    read_as(file, None)
}

fn in_unicode(text: &str) -> [Vec<u8>; 5] {
    let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let utf32 = |order: fn(u32) -> [u8; 4]| text.chars().map(u32::from).flat_map(order).collect();
    [text.into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), utf32(u32::to_le_bytes), utf32(u32::to_be_bytes)]
}

fn saved(text: &str, encoding: &'static encoding_rs::Encoding) -> Vec<u8> {
    let (bytes, _, is_lossy) = encoding.encode(text);
    assert!(!is_lossy, "{text} in {encoding:?}");
    bytes.into_owned()
}

#[test]
fn unicode_is_read_with_a_mark_or_two_or_none() {
    for (sentence, _) in SENTENCES {
        for text in [sentence.to_string(), format!("{sentence}\r\n").repeat(300)] {
            for marks in ["", "\u{FEFF}", "\u{FEFF}\u{FEFF}"] {
                for file in in_unicode(&format!("{marks}{text}")) {
                    assert_eq!(read(&file).as_ref(), Ok(&text), "{:.200}", file.escape_ascii().to_string());
                }
            }
        }
    }
}

#[test]
fn legacy_encodings_are_detected_and_can_be_named() {
    let (english, mut wrong) = ("Nothing here but ASCII.\n".repeat(2000), Vec::new());
    for (sentence, encodings) in SENTENCES {
        for &encoding in *encodings {
            for text in [sentence.to_string(), format!("{sentence}\n").repeat(3000), format!("{english}{sentence}\n")] {
                let file = saved(&text, encoding);
                let misread = Some(read(&file).unwrap_or_else(|error| format!("{error:?}"))).filter(|got| *got != text);
                wrong.extend(misread.map(|got| format!("{}: {:?}", encoding.name(), got.lines().last())));
                assert!(read_as(&file, Encoding::of_label(encoding.name().as_bytes())) == Ok(text));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn iso_2022_jp_is_found_by_any_of_its_escapes_anywhere_in_the_file() {
    // The file is searched 65,536 bytes at a time, and the escape may lie across the end of those.
    for ascii in [0, 65_534, 65_535, 65_536, 200_000].map(|len| "a".repeat(len)) {
        for (japanese, text) in [("\x1B$B9A\x1B(B", "港"), ("\x1B$@9A\x1B(J", "港"), ("\x1B(I1\x1B(B", "ｱ")] {
            assert!(read(format!("{ascii}{japanese}.").as_bytes()) == Ok(format!("{ascii}{text}.")), "{japanese:?}");
        }
        let korean = read(format!("{ascii}\x1B$)C\x0EGW\x0F").as_bytes());
        assert_eq!(korean, Err(FileError::Malformed { encoding: "ISO-2022-JP", at: ascii.len() }));
        for text in [format!("\x1B$B{ascii}é"), format!("{ascii}\x1B[1mbold\x1B(B\x1B[m\x1B")] {
            assert!(read(text.as_bytes()) == Ok(text));
        }
    }
}

#[test]
fn english_with_one_other_character_is_windows_1252() {
    let words =
        "naïve café £5 ½ 20°C © ± µm § ¶ × ÷ ® ™ € • … – — “so” it’s Zoë façade piñata über São Ångström x² ¥9 «a» ¼";
    let mut wrong = Vec::new();
    for word in words.split(' ').chain([
        "a\u{A0}b",
        "résumé",
        "crème brûlée",
        "Søren",
        "déjà vu",
        "Ægir",
        "São João",
        "£5 for a café",
    ]) {
        let text = format!("The report on the harbour has {word} in its second line.\n");
        wrong.extend(Some(read(&saved(&text, WINDOWS_1252)).unwrap()).filter(|got| *got != text));
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn a_file_that_is_partly_utf8_keeps_both_parts() {
    for (utf8, western) in [("Гавань замёрзла", "café"), ("“café”", "déjà vu, crème brûlée"), ("é", "é")]
    {
        let file = [utf8.as_bytes(), b"\n", &saved(western, WINDOWS_1252)].concat();
        assert_eq!(read(&file), Ok(format!("{utf8}\n{western}")));
    }
}

#[test]
fn valid_utf8_with_a_few_control_bytes_stays_as_it_is() {
    for text in
        ["", "\0", "a\0b", "one\0two\0three\0", "\x1B[1mbold\x1B[0m", "a\tb\tc\td\t", "the end\r\n\x1A", "\0\0\0\0"]
    {
        assert_eq!(read(text.as_bytes()), Ok(text.into()));
    }
}

#[test]
fn a_mark_outranks_a_label() {
    for file in in_unicode("\u{FEFF}café") {
        assert_eq!(read_as(&file, Encoding::of_label(b"koi8-r")), Ok("café".into()));
    }
}

#[test]
fn a_fault_is_placed() {
    let malformed = |encoding, at| Err(FileError::Malformed { encoding, at });
    assert_eq!(read_as(b"caf\xE9 au lait", Encoding::of_label(b"utf8")), malformed("UTF-8", 3));
    assert_eq!(read(b"\xFF\xFEa\0\0\xD8b\0"), malformed("UTF-16LE", 4));
    assert_eq!(read(b"\xFF\xFE\0\0a\0\0\0b"), malformed("UTF-32", 8));
    assert_eq!(read(&in_unicode("cut short in the middle")[2][..41]), malformed("UTF-16BE", 40));
    assert_eq!(
        read(&saved("港口在一月的第二个星期结冰了，没有船能够离开。", GBK).repeat(9)[..401]),
        malformed("GBK", 400)
    );
    assert_eq!(read(b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\x01\0"), Err(FileError::Binary { zero_at: 8 }));
}

#[test]
fn long_files_stop_at_an_interrupt_and_at_the_length_limit() {
    let text = "déjà vu\n".repeat(500_000);
    let strays = [text.as_bytes(), b"\xE9"].concat();
    for file in in_unicode(&text).into_iter().chain([saved(&text, WINDOWS_1252), strays]) {
        let polls = Cell::new(0);
        let second_time = || polls.replace(polls.get() + 1) == 1;
        let stopped = super::read(&file, None, usize::MAX, &mut Budget::default().interrupt_when(&second_time));
        assert_eq!(stopped.err(), Some(FileError::Stopped(algo::Error::Interrupted)));
        assert_eq!(super::read(&file, None, 1000, &mut Budget::default()).err(), Some(FileError::TooLong));
    }
}
