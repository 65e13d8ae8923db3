//! The encodings that a file can be in, by label and by byte-order mark.

use encoding_rs::{UTF_16BE, UTF_16LE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// One of the WHATWG Encoding Standard. A byte that it does not allow is an error.
    Standard(&'static encoding_rs::Encoding),
    /// UTF-8 in which a stray byte is its Windows-1252 character, as every other function reads it.
    Utf8WithStrays,
    Utf32 {
        big_endian: bool,
    },
}

/// The mark of UTF-32LE begins with that of UTF-16LE, so it comes first.
static MARKS: [(&[u8], Encoding); 5] = [
    (b"\xEF\xBB\xBF", Encoding::Utf8WithStrays),
    (b"\xFF\xFE\0\0", Encoding::Utf32 { big_endian: false }),
    (b"\0\0\xFE\xFF", Encoding::Utf32 { big_endian: true }),
    (b"\xFF\xFE", Encoding::Standard(UTF_16LE)),
    (b"\xFE\xFF", Encoding::Standard(UTF_16BE)),
];

impl Encoding {
    /// `None` also for the labels that the standard knows only to refuse them, such as `iso-2022-kr`.
    pub(crate) fn of_label(label: &[u8]) -> Option<Self> {
        encoding_rs::Encoding::for_label_no_replacement(label).map(Self::Standard)
    }

    /// The encoding that a file's mark names, and the length of the mark.
    pub(super) fn of_mark(file: &[u8]) -> Option<(Self, usize)> {
        let &(mark, encoding) = MARKS.iter().find(|(mark, _)| file.starts_with(mark))?;
        // A program that takes a mark for text writes its own in front of it.
        let marks = if file[mark.len()..].starts_with(mark) { 2 } else { 1 };
        Some((encoding, marks * mark.len()))
    }
}

/// The character of one unit of UTF-32.
pub(super) fn utf32_char(unit: [u8; 4], big_endian: bool) -> Option<char> {
    char::from_u32(if big_endian { u32::from_be_bytes(unit) } else { u32::from_le_bytes(unit) })
}
