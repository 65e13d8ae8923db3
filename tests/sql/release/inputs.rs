//! Random arguments for every function of the last release.

use encoding_rs::{EUC_KR, GBK, ISO_2022_JP, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use fastrand::Rng;

use crate::support::{Function, Row, Value, random_text, utf16};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "a", "b", "ab", "ba", "A", "B", "c", "7", " ", " ", "_", "/", "<", "'", "\n", "\n", "\r\n", "\0", ".", "’",
    "é", "e\u{301}", "É", "ß", "İ", "ı", "ς", "Σ", "ø", "й", "東", "が", "ガ", "한", "ㅎ", "😀", "ﬁ", "\u{958}", "أ", "۱",
    "a\u{AD}b", "a\u{200D}b", " 7\u{FE0F}\u{20E3}", " \u{30C} ", "J\u{30C}", "ǰ",
];

/// Few and indented lines, so that many hunks of a diff have more than one place.
const LINES: &[&str] = &["{\n", "}\n", "  a\n", "  b\n", "\n", "    c\n", "}\r\n"];

const BASES: &[&str] = &["A", "C", "G", "T", "a", "t", "N", "R"];

const ELEMENTS: &[&str] = &["1", "1.0", "2", "\"a\"", "\"A\"", "\"é\"", "null", "[1]", "{\"k\": 1}"];

/// Options that the release takes for this function. Some of the mixtures conflict, and the release refuses those.
pub fn options(rng: &mut Rng, function: &Function) -> String {
    let own: &[&str] = match function.name {
        "seg_exons" => return (*rng.choice(&["", "", "maxintron=60", "unlimited"]).unwrap()).to_owned(),
        "seg_score" | "seg_score_highlight" => {
            let groups = [&["", "nocase"][..], &["", "notypos"], &["", "", "f=1", "f=3"], &["", "html"]];
            return groups.map(|group| *rng.choice(group).unwrap()).join(" ");
        }
        "seg_highlight" => &["", "html", "smartcase", "mismatches=1", "maxgap=3"],
        "seg_matches" => &["", "disjoint", "smartcase", "mismatches=1", "maxgap=3"],
        "seg_similarity" => &["", "sortwords"],
        "seg_diff" => &["", "", "f=3"],
        _ if function.args.contains(&"pat") => &["", "", "smartcase", "mismatches=1", "maxgap=3"],
        _ => &[""],
    };
    let reading = ["", "", "", "nocase", "nfc", "noaccent", "nocase loose", "nospace", "unlimited"];
    let symbols = ["", "", "", "words", "lines", "lines", "json", "dna"];
    [own, &reading, &symbols].map(|group| *rng.choice(group).unwrap()).join(" ")
}

/// Two strings, of which the second is mostly parts of the first. Long ones reach the other methods.
pub fn strings(rng: &mut Rng, options: &str) -> [String; 2] {
    let pool = match options {
        _ if options.contains("json") => ELEMENTS,
        _ if options.contains("dna") => BASES,
        _ if options.contains("lines") && rng.bool() => LINES,
        _ => &PIECES[..*rng.choice(&[2, 10, PIECES.len()]).unwrap()],
    };
    let longest = if rng.u8(..20) == 0 { 700 } else { 40 };
    let first: Vec<_> = (0..rng.usize(..longest)).map(|_| *rng.choice(pool).unwrap()).collect();
    let (mut second, mut is_kept, run) = (Vec::new(), false, rng.usize(2..longest / 3));
    for &piece in &first {
        is_kept ^= rng.usize(..run) == 0;
        if is_kept {
            second.push(if rng.u8(..50) == 0 { *rng.choice(pool).unwrap() } else { piece });
        }
    }
    let is_json = options.contains("json");
    [first, second].map(|pieces| if is_json { format!("[{}]", pieces.join(", ")) } else { pieces.concat() })
}

/// A gene, and its exons joined, perhaps with a wrong base.
fn gene_and_transcript(rng: &mut Rng) -> [String; 2] {
    let bases = |rng: &mut Rng| {
        let len = rng.usize(20..70);
        random_text(rng, "ACGT", len)
    };
    let exons: Vec<_> = (0..rng.usize(1..4)).map(|_| bases(rng)).collect();
    let gene = exons.iter().map(|exon| format!("{exon}GT{}AG", bases(rng))).collect();
    [gene, exons.concat().replacen("AC", "AG", rng.usize(..2))]
}

/// The string as SQLite may hold it: mostly as TEXT, and sometimes as another type or with a stray byte.
fn held(rng: &mut Rng, string: &str) -> Value {
    match rng.u8(..30) {
        0..3 => Value::Blob(string.into()),
        3 => Value::Blob(utf16(string, u16::to_le_bytes)),
        4 => Value::Text([string.as_bytes(), b"\xE9"].concat()),
        5 => rng.usize(..800).into(),
        6 => Value::Null,
        _ => string.into(),
    }
}

/// The bytes of a text file, in one of the encodings that `seg_text` detects.
fn file(rng: &mut Rng, string: &str) -> Value {
    let legacy = [
        (WINDOWS_1252, "Le café est fermé après l’été. "),
        (WINDOWS_1251, "Паром уходит в девять часов. "),
        (SHIFT_JIS, "船は九時に港を出ます。"),
        (ISO_2022_JP, "船は九時に港を出ます。"),
        (GBK, "轮船九点从港口出发。"),
        (EUC_KR, "배는 아홉 시에 떠납니다. "),
    ];
    let (encoding, sentence) = legacy[rng.usize(..legacy.len())];
    match rng.u8(..4) {
        0 => held(rng, string),
        1 => Value::Blob(utf16(string, u16::to_be_bytes)),
        _ => Value::Blob(encoding.encode(&sentence.repeat(rng.usize(1..4))).0.into()),
    }
}

fn fasta(rng: &mut Rng) -> Value {
    let line_end = *rng.choice(&["\n", "\r\n"]).unwrap();
    let record = |rng: &mut Rng| {
        let (header, lines) = (random_text(rng, "ab1|é \t", 6), random_text(rng, "ACGTacgtN-\n", 30));
        format!(">s{header}\n{lines}\n").replace('\n', line_end)
    };
    let records: String = (0..rng.usize(..4)).map(|_| record(rng)).collect();
    held(rng, &records)
}

pub fn arguments(rng: &mut Rng, function: &Function, options: &str) -> Row {
    let strings = if function.name == "seg_exons" { gene_and_transcript(rng) } else { strings(rng, options) };
    let value = |&arg: &&str| match arg {
        "text" | "a" | "x" | "genome" => held(rng, &strings[0]),
        "pat" | "b" | "transcript" => held(rng, &strings[1]),
        "query" => strings[1].chars().take(rng.usize(1..12)).collect::<String>().into(),
        "value" => file(rng, &strings[0]),
        "encoding" => (*rng.choice(&["utf-8", "latin1", "shift_jis", "utf-16le"]).unwrap()).into(),
        "data" => fasta(rng),
        "dna" => random_text(rng, "ACGTUacgtNRy-", strings[0].len()).into(),
        "f" | "fa" | "fb" => (*rng.choice(&[1, 2, 3, 5, 9, 30, 1000]).unwrap()).into(),
        "least" => rng.usize(1..6).into(),
        "open" | "close" => random_text(rng, "⟦⟧", 2).into(),
        "cutoff" => Value::Real(rng.f64()),
        "options" => options.into(),
        _ => unreachable!("{arg}"),
    };
    function.args.iter().map(value).collect()
}
