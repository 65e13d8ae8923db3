//! What a typed letter may stand for besides itself, because of the keyboard that it was typed on.
//!
//! Letters that typists interchange are *forms* of one *base*: a katakana has its hiragana as base, and a digit of any
//! script has the ASCII digit. A typed letter stands for a range of bases. That range is a single base, except in
//! Korean, where a syllable that is half typed stands for all that it can grow into.

use std::ops::RangeInclusive;

use super::letter::{Class, Letter};

/// The hiragana that have a katakana, which Unicode puts a fixed distance further on.
const HIRAGANA: [RangeInclusive<u32>; 2] = [0x3041..=0x3096, 0x309D..=0x309E];
const TO_KATAKANA: u32 = 0x60;

/// Each Arabic base, and its other forms. They differ by a hamza or by dots that typists leave out, or they are what a
/// Persian or Urdu keyboard has in the place of the base.
const ARABIC: [(char, &[char]); 5] = [
    ('\u{627}', &['\u{622}', '\u{623}', '\u{625}', '\u{671}']), // alef
    ('\u{643}', &['\u{6A9}', '\u{6AA}']),                       // kaf
    ('\u{647}', &['\u{629}', '\u{6BE}', '\u{6C0}', '\u{6C1}', '\u{6C2}', '\u{6C3}', '\u{6D5}']), // heh, teh marbuta
    ('\u{648}', &['\u{624}']),                                  // waw
    ('\u{64A}', &['\u{626}', '\u{649}', '\u{6CC}']),            // yeh, alef maksura
];
const ARABIC_BLOCK: RangeInclusive<u32> = 0x600..=0x6FF;

/// Unicode orders the Korean syllables by initial consonant, then by vowel, then by final consonant, with none first.
const SYLLABLES: RangeInclusive<u32> = 0xAC00..=0xD7A3;
const VOWELS: u32 = 21;
const FINALS: u32 = 28;

/// The initial consonants standing alone, in the same order. `loose` reads a typed `ㄱ` as the first of these.
const INITIALS: RangeInclusive<u32> = 0x1100..=0x1112;

/// For each final consonant from 1: the final that stays, and the initial that the next syllable gets, if a vowel is
/// typed after it. Only a double final such as `ㄺ` leaves one behind.
#[rustfmt::skip]
const MOVED_FINALS: [(u32, u32); FINALS as usize - 1] = [
    (0, 0), (0, 1), (1, 9), (0, 2), (4, 12), (4, 18), (0, 3), (0, 5), (8, 0), (8, 6), (8, 7), (8, 9), (8, 16), (8, 17),
    (8, 18), (0, 6), (0, 7), (17, 9), (0, 9), (0, 10), (0, 11), (0, 12), (0, 14), (0, 15), (0, 16), (0, 17), (0, 18),
];

/// The base of a letter of a text.
#[inline]
pub(super) fn base(letter: Letter) -> u32 {
    let code = letter.folded();
    if letter.is_digit() {
        return u32::from('0') + digit_value(code);
    }
    if ARABIC_BLOCK.contains(&code) {
        let group = ARABIC.iter().find(|(_, forms)| forms.iter().any(|&form| u32::from(form) == code));
        return group.map_or(code, |&(base, _)| base.into());
    }
    let hiragana = code.wrapping_sub(TO_KATAKANA);
    if HIRAGANA.iter().any(|range| range.contains(&hiragana)) { hiragana } else { code }
}

/// The value of a digit in any script. Unicode gives each script's digits ten consecutive code points, and that of the
/// zero is a multiple of 16, except in the scripts listed here.
fn digit_value(code: u32) -> u32 {
    let zero = match code {
        0x966..=0xDEF | 0x1946..=0x194F | 0x1_1066..=0x1_106F | 0x1_1136..=0x1_113F => 6,
        0x1_16DA..=0x1_16E3 => 10,
        0x1_E5F1..=0x1_E5FA => 1,
        _ => 0,
    };
    (code - zero) % 16
}

/// The first and the last base that a typed letter stands for, or `None` if it stands only for itself.
/// `may_grow` says that it is the last of its term, and so may be half typed.
pub(super) fn bases(letter: Letter, may_grow: bool) -> Option<[u32; 2]> {
    let (code, base) = (letter.folded(), base(letter));
    if INITIALS.contains(&code) {
        let first = SYLLABLES.start() + (code - INITIALS.start()) * VOWELS * FINALS;
        return Some([first, first + VOWELS * FINALS - 1]);
    }
    if may_grow && SYLLABLES.contains(&code) {
        let index = code - SYLLABLES.start();
        // A further key can make a double final, or with no final yet, a double vowel and then any final.
        let more = match (index / FINALS % VOWELS, index % FINALS) {
            (8 | 13, 0) => 4 * FINALS - 1, // ㅗ to ㅚ, and ㅜ to ㅟ
            (18, 0) => 2 * FINALS - 1,     // ㅡ to ㅢ
            (_, 0) => FINALS - 1,
            (_, 1 | 4) => 2,   // ㄱ to ㄳ, and ㄴ to ㄶ
            (_, 8) => 7,       // ㄹ to ㅀ
            (_, 17 | 19) => 1, // ㅂ to ㅄ, and ㅅ to ㅆ
            _ => return None,
        };
        return Some([code, code + more]);
    }
    (letter.is_digit() || forms(base).nth(1).is_some()).then_some([base; 2])
}

/// The base itself, and then the other code points that have it. The forms of a digit are too many, and are not listed.
pub(super) fn forms(base: u32) -> impl Iterator<Item = u32> {
    let katakana = HIRAGANA.iter().any(|range| range.contains(&base)).then_some(base + TO_KATAKANA);
    let arabic = ARABIC.iter().filter(move |group| u32::from(group.0) == base).flat_map(|group| group.1);
    [base].into_iter().chain(katakana).chain(arabic.map(|&form| form.into()))
}

/// The two letters that a Korean keyboard has joined into this one, though the typist may have meant them apart.
///
/// It joins two consonants into a double one, also where they were typed as initials. And it puts a consonant under
/// the last syllable until a vowel shows that it begins the next, so that `도서` is `돗` on the way.
pub(super) fn taken_apart(letter: Letter, may_grow: bool) -> Option<[Letter; 2]> {
    /// One before the first of the final consonants standing alone.
    const BEFORE_FINALS: u32 = 0x11A7;
    let code = letter.folded();
    let moved = |final_consonant: u32| Some(MOVED_FINALS[(final_consonant as usize).checked_sub(1)?]);
    let (first, initial) = if may_grow && SYLLABLES.contains(&code) {
        let final_consonant = (code - SYLLABLES.start()) % FINALS;
        let (stays, initial) = moved(final_consonant)?;
        (code - final_consonant + stays, initial)
    } else {
        let (stays, initial) = moved(match code {
            // `loose` reads `ㅀ` and `ㅄ` as old initials, and the other double consonants as finals.
            0x111A => 15,
            0x1121 => 18,
            _ => code.checked_sub(BEFORE_FINALS).filter(|&index| index < FINALS)?,
        })?;
        (INITIALS.start() + moved(stays)?.1, initial)
    };
    let korean = |code| Some(Letter::new(char::from_u32(code)?, Class::Lower, false));
    Some([korean(first)?, korean(INITIALS.start() + initial)?])
}
