//! Recognises UTF-16 and UTF-32 that have no byte-order mark, by whether they read as likely characters.
//!
//! Zero bytes alone would not do: Russian has few of them, and Chinese may have none. A *unit* is two bytes of
//! UTF-16 or four of UTF-32, and it is *likely* if it is a character that everyday text uses.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, UTF_16BE, UTF_16LE};

use super::encoding::{Encoding, utf32_char};

/// The leading bytes that are judged.
pub(super) const SAMPLE: usize = 2048;

/// Up to half of the units of 8-bit text read as likely by chance. So a file with no control byte needs at least this
/// many units to be taken for UTF-16.
const FEWEST_TELLING_UNITS: usize = 12;

/// The percentage of units that must be likely, in a sample with a control byte and in one without.
const LIKELY_WITH_CONTROLS: usize = 75;
const LIKELY_WITHOUT_CONTROLS: usize = 90;

/// A bit for each ideograph and Hangul syllable in everyday use: those that a national standard puts in its first level.
static EVERYDAY: LazyLock<[u64; 1 << 10]> = LazyLock::new(|| {
    let first_levels: [(_, RangeInclusive<u16>); 4] =
        [(GBK, 0xB0A1..=0xD7F9), (BIG5, 0xA440..=0xC67E), (EUC_JP, 0xB0A1..=0xCFD3), (EUC_KR, 0xB0A1..=0xC8FE)];
    let mut bits = [0; 1 << 10];
    for (encoding, codes) in first_levels {
        // In the others, a lower second byte belongs to a later extension.
        for code in codes.map(u16::to_be_bytes).filter(|code| encoding == BIG5 || code[1] >= 0xA1) {
            let (mut decoder, mut units) = (encoding.new_decoder_without_bom_handling(), [0; 4]);
            if let (_, _, 1) = decoder.decode_to_utf16_without_replacement(&code, &mut units, true) {
                bits[usize::from(units[0] / 64)] |= 1 << (units[0] % 64);
            }
        }
    }
    bits
});

/// Whether this is a control code that text does not use. Tabs, line and page ends, and the escape of terminal colours are text.
fn is_control(code: u32) -> bool {
    matches!(code, 0..=0x08 | 0x0E..=0x1A | 0x1C..=0x1F)
}

pub(super) fn encoding_of(file: &[u8], is_utf8: bool) -> Option<Encoding> {
    let sample = &file[..file.len().min(SAMPLE)];
    let has_controls = sample.iter().any(|&byte| is_control(byte.into()));
    let is_long = sample.len() / 2 >= FEWEST_TELLING_UNITS;
    // A long file with an odd last byte is UTF-16 that was cut short, and the decoder will say so.
    if !(has_controls || is_long && !is_utf8) || !(is_long || file.len().is_multiple_of(2)) {
        return None;
    }
    let is_utf32 = |&big_endian: &bool| {
        let is_text = |&unit| utf32_char(unit, big_endian).is_some_and(|ch| !is_control(ch.into()));
        // Two units of UTF-16 that end in a line feed can pass for one of the planes that no text uses.
        let is_in_use = |&unit| utf32_char(unit, big_endian) < Some('\u{40000}');
        file.len().is_multiple_of(4) && sample.as_chunks().0.iter().all(|unit| is_text(unit) && is_in_use(unit))
    };
    if let Some(big_endian) = [false, true].into_iter().find(is_utf32) {
        return Some(Encoding::Utf32 { big_endian });
    }
    let little = Tally::of(sample, u16::from_le_bytes, has_controls);
    let big = Tally::of(sample, u16::from_be_bytes, has_controls);
    let (tally, encoding) = if little >= big { (little, UTF_16LE) } else { (big, UTF_16BE) };
    let percentage = if has_controls { LIKELY_WITH_CONTROLS } else { LIKELY_WITHOUT_CONTROLS };
    (100 * tally.likely >= percentage * (sample.len() / 2)).then_some(Encoding::Standard(encoding))
}

/// Counts of the units of a sample, read in one byte order. The greater tally is the likelier order.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Tally {
    likely: usize,
    ascii: usize,
}

impl Tally {
    fn of(sample: &[u8], unit: fn([u8; 2]) -> u16, has_controls: bool) -> Self {
        let mut tally = Self::default();
        for ch in char::decode_utf16(sample.as_chunks().0.iter().map(|&pair| unit(pair))).flatten() {
            let is_likely = match u32::from(ch) {
                code if is_control(code) => false,
                // The alphabets. A letter and a tab of 8-bit text would pass for one, but real text has control bytes.
                0..0x2000 => has_controls,
                // Dashes, quotes and the euro; arrows, mathematics and boxes; CJK punctuation and kana; full width.
                0x2010..=0x2026 | 0x20AC | 0x2190..=0x2265 | 0x2500..=0x25FF | 0x3000..=0x30FF | 0xFF01..=0xFF9F => {
                    true
                }
                // Emoji.
                0x1_F000..0x2_0000 => true,
                code => EVERYDAY.get(code as usize / 64).is_some_and(|bits| bits >> (code % 64) & 1 == 1),
            };
            tally.likely += if is_likely { ch.len_utf16() } else { 0 };
            tally.ascii += usize::from(is_likely && ch.is_ascii());
        }
        tally
    }
}
