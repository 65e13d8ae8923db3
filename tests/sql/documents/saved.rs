//! One text in every way that people save it, and a folder to save it in.

use std::fs;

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

/// A folder that is removed when this is dropped.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        format!("{}/{name}", self.0.path().display())
    }

    pub fn save(&self, name: &str, file: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, file).unwrap();
    }
}
