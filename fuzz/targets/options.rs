//! Any bytes as the options: they are accepted exactly when the grammar says so, and refused with the valid words.
#![no_main]

mod database;

use rusqlite::types::ValueRef;

const TEXT: [&str; 10] =
    ["nfc", "nocase", "smartcase", "noaccent", "loose", "nospace", "words", "punctuation", "lines", "json"];
const OTHERS: [&str; 5] = ["unlimited", "dna", "disjoint", "mismatches=", "maxgap="];
const RIVALS: [&[&str]; 2] = [&["nocase", "smartcase"], &["words", "lines", "json"]];

fn is_valid(options: &[u8]) -> bool {
    let text = String::from_utf8_lossy(options).to_ascii_lowercase();
    let given: Vec<_> = text.split([',', ' ', '\t', '\n', '\r', '\x0c']).filter(|word| !word.is_empty()).collect();
    let is_known = |word: &&str| match word.split_once('=') {
        Some((name, value)) => {
            OTHERS.contains(&&word[..=name.len()])
                && value.parse::<u64>().is_ok_and(|value| value <= i64::MAX as u64)
                && given.iter().filter(|other| other.starts_with(&word[..=name.len()])).count() == 1
        }
        None => TEXT.contains(word) || OTHERS.contains(word),
    };
    given.iter().all(is_known)
        && RIVALS.iter().all(|rivals| rivals.iter().filter(|rival| given.contains(rival)).count() <= 1)
        && (given.contains(&"words") || !given.contains(&"punctuation"))
        && !(given.contains(&"dna") && given.iter().any(|word| TEXT.contains(word)))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A high byte stands for a whole word, so that the fuzzer need not spell them out.
    let word = |byte: u8| TEXT.iter().chain(&OTHERS).nth(usize::from(255 - byte));
    let options: Vec<u8> =
        bytes.iter().flat_map(|&byte| word(byte).map_or(vec![byte], |it| it.as_bytes().into())).collect();
    let sql = "SELECT count(*) FROM seg_matches('[1]', '[1]', 1, ?)";
    let outcome: rusqlite::Result<i64> =
        database::DB.with(|db| db.query_row(sql, [ValueRef::Text(&options)], |row| row.get(0)));
    match outcome.map_err(|error| error.to_string()) {
        Ok(windows) => assert!(windows == 1 && is_valid(&options)),
        // Under `dna` the options pass, and the text does not.
        Err(message) if message.contains("IUPAC") => assert!(is_valid(&options)),
        Err(message) => {
            let helps = message.contains("valid options are") || message.contains("whole number from");
            assert!(!is_valid(&options) && message.starts_with("seg_matches: ") && helps, "{message}");
        }
    }
});
