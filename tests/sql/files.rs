//! A file gives the same answers however it was saved.

use std::fs;

use crate::support::{Shell, quote, utf16};

const TEXT: &str = "Café crème\nnaïve “quotes” cost 5€\nthe end\n";

fn windows_1252(text: &str) -> Vec<u8> {
    let byte = |character| match character {
        '€' => 0x80,
        '“' => 0x93,
        '”' => 0x94,
        latin_1 => u8::try_from(latin_1).unwrap(),
    };
    text.chars().map(byte).collect()
}

/// Runs `script` on the file saved in each way, with `FILE` standing for its path, and asserts each output.
fn check_saved(wide_too: bool, script: &str, right: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.txt");
    for text in [TEXT.to_owned(), TEXT.replace('\n', "\r\n"), TEXT.trim_end().to_owned()] {
        let mut files = vec![text.clone().into_bytes(), format!("\u{FEFF}{text}").into_bytes(), windows_1252(&text)];
        if wide_too {
            files.extend([utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)]);
        }
        for bytes in files {
            fs::write(&path, &bytes).unwrap();
            assert_eq!(Shell::new().run(&script.replace("FILE", &quote(&path))), right, "{}", bytes.escape_ascii());
        }
    }
}

#[test]
fn readfile_gives_the_same_answers_in_every_encoding_and_line_ending() {
    let script = format!(
        "SELECT seg_length(readfile(FILE), 'lines'), seg_length(readfile(FILE), 'words');
         SELECT seg_similarity(readfile(FILE), '{TEXT}', 1, 'lines'), seg_lcs(CAST('{TEXT}' AS BLOB), readfile(FILE), 1, 'words');
         SELECT min_segments(readfile(FILE), 'Café “quotes” 5€'), seg_span(readfile(FILE), 'CREME naive', 1, 'words nocase noaccent');
         SELECT symbols, substr(readfile(FILE), text_pos, text_len) = segment FROM seg_segments(readfile(FILE), 'Café5€');"
    );
    check_saved(true, &script, "3|8\n1.0|8\n3|2\n4|1\n2|1\n");
}

#[test]
fn imported_rows_give_the_same_answers_in_every_8_bit_encoding_and_line_ending() {
    let script = "CREATE TABLE line(text);
.import --csv FILE line
SELECT seg_length(text), min_segments(text, 'Caféème'), min_segments(text, 'NAIVE5€', 'nocase noaccent') FROM line;
SELECT seg_similarity(text, 'Café crème', 1, 'lines') FROM line WHERE rowid = 1;
SELECT text_pos, substr(text, text_pos, text_len) = segment FROM line, seg_segments(text, '5€');";
    check_saved(false, script, "10|2|\n22||2\n7||\n1.0\n21|1\n");
}
