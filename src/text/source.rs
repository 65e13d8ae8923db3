//! The characters of a value, whichever way it was saved.

/// The bytes of an argument. There are fewer than 2^32 of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Value<'a> {
    pub bytes: &'a [u8],
    /// A BLOB may start with a byte-order mark, and its positions count bytes.
    pub blob: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    /// With each stray byte read as its Windows-1252 character.
    Utf8,
    Utf16Le,
    Utf16Be,
}

/// A value read as text.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub bytes: &'a [u8],
    /// Where the first character starts, past any byte-order mark.
    pub start: usize,
    pub encoding: Encoding,
    pub blob: bool,
}

/// Bytes 0x80 to 0x9F. The rest of Windows-1252 is Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

impl<'a> Source<'a> {
    #[inline]
    pub fn new(Value { bytes, blob }: Value<'a>) -> Self {
        let (start, encoding) = match bytes {
            [0xEF, 0xBB, 0xBF, ..] if blob => (3, Encoding::Utf8),
            [0xFF, 0xFE, ..] if blob => (2, Encoding::Utf16Le),
            [0xFE, 0xFF, ..] if blob => (2, Encoding::Utf16Be),
            _ => (0, Encoding::Utf8),
        };
        Self { bytes, start, encoding, blob }
    }

    /// The bytes past any byte-order mark.
    #[inline]
    pub fn body(&self) -> &'a [u8] {
        &self.bytes[self.start..]
    }

    /// The character that starts at byte `at`, and where it ends.
    #[inline(always)]
    pub fn char_at(&self, at: usize) -> Option<(char, usize)> {
        let &first = self.bytes.get(at)?;
        let (ch, len) = match self.encoding {
            Encoding::Utf8 if first.is_ascii() => (char::from(first), 1),
            Encoding::Utf8 => multibyte(&self.bytes[at..]).unwrap_or_else(|| (stray(first), 1)),
            Encoding::Utf16Le => utf16(&self.bytes[at..], u16::from_le_bytes),
            Encoding::Utf16Be => utf16(&self.bytes[at..], u16::from_be_bytes),
        };
        Some((ch, at + len))
    }

    /// The characters from byte `at` on.
    pub fn chars_from(self, mut at: usize) -> impl Iterator<Item = char> {
        std::iter::from_fn(move || {
            let (ch, end) = self.char_at(at)?;
            at = end;
            Some(ch)
        })
    }
}

#[inline]
fn multibyte(bytes: &[u8]) -> Option<(char, usize)> {
    let low = |byte: u8| u32::from(byte & 0x3F);
    let (code, least, len) = match *bytes {
        [a @ 0xC2..=0xDF, b @ 0x80..=0xBF, ..] => (u32::from(a & 0x1F) << 6 | low(b), 0x80, 2),
        [a @ 0xE0..=0xEF, b @ 0x80..=0xBF, c @ 0x80..=0xBF, ..] => {
            (u32::from(a & 0x0F) << 12 | low(b) << 6 | low(c), 0x800, 3)
        }
        [a @ 0xF0..=0xF4, b @ 0x80..=0xBF, c @ 0x80..=0xBF, d @ 0x80..=0xBF, ..] => {
            (u32::from(a & 0x07) << 18 | low(b) << 12 | low(c) << 6 | low(d), 0x1_0000, 4)
        }
        _ => return None,
    };
    char::from_u32(code).filter(|_| code >= least).map(|ch| (ch, len))
}

fn stray(byte: u8) -> char {
    WINDOWS_1252.get(usize::from(byte - 0x80)).copied().unwrap_or(char::from(byte))
}

/// Half a surrogate pair, or an odd last byte, is read as U+FFFD.
fn utf16(bytes: &[u8], unit: impl Fn([u8; 2]) -> u16) -> (char, usize) {
    match char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair))).next() {
        Some(Ok(ch)) => (ch, 2 * ch.len_utf16()),
        _ => (char::REPLACEMENT_CHARACTER, bytes.len().min(2)),
    }
}

/// How many leading bytes are ASCII.
#[inline]
pub(super) fn ascii_prefix(bytes: &[u8]) -> usize {
    let high_bits = |word: &[u8; 8]| u64::from_le_bytes(*word) & 0x8080_8080_8080_8080;
    let is_ascii = |block: &&[u8; 64]| block.as_chunks().0.iter().fold(0, |bits, word| bits | high_bits(word)) == 0;
    let mut len = 64 * bytes.as_chunks().0.iter().take_while(is_ascii).count();
    let (words, tail) = bytes[len..].as_chunks();
    for word in words {
        match high_bits(word) {
            0 => len += 8,
            bits => return len + bits.trailing_zeros() as usize / 8,
        }
    }
    if bytes.last_chunk().is_some_and(|last| high_bits(last) == 0) {
        return bytes.len();
    }
    len + tail.iter().take_while(|byte| byte.is_ascii()).count()
}

/// A user's text made fit for an error message: quoted, short, and free of control characters.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    const SHOWN: usize = 40;
    let mut chars = Source::new(Value { bytes, blob: false }).chars_from(0);
    let mut out = String::from("'");
    for ch in chars.by_ref().take(SHOWN) {
        if ch.is_control() { out.extend(ch.escape_debug()) } else { out.push(ch) }
    }
    out + if chars.next().is_some() { "...'" } else { "'" }
}
