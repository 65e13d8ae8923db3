//! One text in every way that people save it.

use encoding_rs::Encoding;

use crate::support::utf16;

/// `text`, which has LF line ends, with each kind of line end, in Unicode with and without a mark, and in `legacy`.
pub fn every_way(text: &str, legacy: &'static Encoding) -> Vec<(String, Vec<u8>)> {
    let mut files = Vec::new();
    for text in ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)) {
        let [little, big] = [u16::to_le_bytes, u16::to_be_bytes].map(|order| utf16(&text, order));
        let (old, _, is_lossy) = legacy.encode(&text);
        assert!(!is_lossy);
        let marked = format!("\u{FEFF}{text}");
        let ways = [text.as_bytes(), marked.as_bytes(), &little, &little[2..], &big, &big[2..], &old];
        files.extend(ways.map(|file| (text.clone(), file.to_vec())));
    }
    files
}
