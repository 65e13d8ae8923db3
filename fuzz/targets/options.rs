//! Any bytes as the options: they are accepted exactly when the grammar says so, and refused with the valid words.
#![no_main]

mod database;

use rusqlite::types::ValueRef;

const WORDS: [&str; 8] = ["nfc", "nocase", "smartcase", "noaccent", "words", "lines", "json", "unlimited"];
const RIVALS: [&[&str]; 2] = [&["nocase", "smartcase"], &["words", "lines", "json"]];

fn is_valid(options: &[u8]) -> bool {
    let text = String::from_utf8_lossy(options).to_ascii_lowercase();
    let given: Vec<_> = text.split([',', ' ', '\t', '\n', '\r', '\x0c']).filter(|word| !word.is_empty()).collect();
    given.iter().all(|word| WORDS.contains(word))
        && RIVALS.iter().all(|rivals| rivals.iter().filter(|rival| given.contains(rival)).count() <= 1)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A high byte stands for a whole word, so that the fuzzer need not spell them out.
    let spelled = |&byte: &u8| WORDS.get(usize::from(255 - byte)).map_or(vec![byte], |word| word.as_bytes().to_vec());
    let options: Vec<u8> = bytes.iter().flat_map(spelled).collect();
    let outcome: rusqlite::Result<i64> = database::DB
        .with(|db| db.query_row("SELECT seg_embed('[1]', '[1]', 1, ?)", [ValueRef::Text(&options)], |row| row.get(0)));
    match outcome {
        Ok(embeds) => assert!(embeds == 1 && is_valid(&options)),
        Err(error) => {
            let message = error.to_string();
            assert!(
                !is_valid(&options) && message.starts_with("seg_embed: ") && message.contains("nocase"),
                "{message}"
            );
        }
    }
});
