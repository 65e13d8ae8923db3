//! Turns the bytes of a file into UTF-8, whichever encoding it was saved in. This is the work of `seg_text`.
//!
//! A *mark* is a byte-order mark. If the file has none, `detect` finds its encoding, and asks `wide` about UTF-16 and
//! UTF-32. Then `decode` converts it.

mod decode;
mod detect;
mod encoding;
mod error;
#[cfg(test)]
mod tests;
mod wide;

use std::borrow::Cow;

use crate::algo::Budget;
pub(crate) use encoding::Encoding;
pub(crate) use error::FileError;

/// How files that are not text begin, and what to tell the user who passes one.
const SIGNATURES: [(&[u8], &str); 5] = [
    (b"\x1F\x8B\x08", "a gzip file; unpack it first"),
    (b"PK\x03\x04", "a zip file, as .docx and .odt are; unpack it, or save it as plain text"),
    (b"PK\x05\x06", "an empty zip file"),
    (b"%PDF-", "a PDF file; extract its text first"),
    (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "an Office file, such as .doc; save it as plain text"),
];

/// `file` as UTF-8 of at most `max_len` bytes, without a byte-order mark.
///
/// A mark outranks the `given` encoding, as in a browser.
pub(crate) fn read<'a>(
    file: &'a [u8],
    given: Option<Encoding>,
    max_len: usize,
    budget: &mut Budget,
) -> Result<Cow<'a, [u8]>, FileError> {
    if let Some((_, what)) = SIGNATURES.iter().find(|(signature, _)| file.starts_with(signature)) {
        return Err(FileError::NotText(what));
    }
    let (encoding, start) = match (Encoding::of_mark(file), given) {
        (Some(marked), _) => marked,
        (None, Some(given)) => (given, 0),
        (None, None) => (detect::encoding_of(file, budget)?, 0),
    };
    decode::to_utf8(file, start, encoding, max_len, budget)
}
