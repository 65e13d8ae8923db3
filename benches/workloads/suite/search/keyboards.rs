//! What people type on Korean, Japanese, Arabic and Persian keyboards, made by rule from real names.
//!
//! The names are those of languages and countries, as Debian's `iso-codes` package translates them. The SQL tests
//! include this file too, so it uses nothing else of the benchmark.

use std::collections::BTreeSet;
use std::fs;

/// One way of typing: what it is called, the locale of its names, and the queries that it makes of a name.
pub struct Keyboard {
    pub name: &'static str,
    locale: &'static str,
    queries: fn(&str) -> Vec<String>,
}

pub const KEYBOARDS: [Keyboard; 5] = [
    Keyboard { name: "Korean keystrokes", locale: "ko", queries: korean_keystrokes },
    Keyboard { name: "Korean initials", locale: "ko", queries: korean_initials },
    Keyboard { name: "hiragana for katakana", locale: "ja", queries: hiragana },
    Keyboard { name: "Arabic spellings", locale: "ar", queries: arabic_spellings },
    Keyboard { name: "Persian spellings", locale: "fa", queries: persian_spellings },
];

impl Keyboard {
    /// Pairs of a query and the name that it is typed for. `None` if `iso-codes` is not installed.
    pub fn cases(&self) -> Option<Vec<[String; 2]>> {
        let mut names = BTreeSet::new();
        for domain in ["iso_639-2", "iso_3166-1"] {
            names.extend(translations(
                &fs::read(format!("/usr/share/locale/{}/LC_MESSAGES/{domain}.mo", self.locale)).ok()?,
            )?);
        }
        let cases = |name: String| (self.queries)(&name).into_iter().map(move |query| [query, name.clone()]);
        // A name that the rule leaves as it is tests nothing.
        Some(names.into_iter().flat_map(cases).filter(|[query, name]| query != name).collect())
    }
}

/// The translated strings of a gettext catalogue. Its header has their count at byte 8, and at byte 16 the offset of a
/// table that gives the length and the offset of each. The first string describes the catalogue.
fn translations(catalogue: &[u8]) -> Option<Vec<String>> {
    let number = |at: usize| Some(u32::from_le_bytes(*catalogue.get(at..)?.first_chunk()?) as usize);
    let string = |index: usize| {
        let entry = number(16)? + 8 * index;
        String::from_utf8(catalogue.get(number(entry + 4)?..)?.get(..number(entry)?)?.into()).ok()
    };
    (1..number(8)?).map(string).collect()
}

/// The keys of each initial consonant, vowel and final consonant of a Korean syllable on the standard keyboard, in the
/// order in which Unicode numbers them. The first final is the absence of one.
const INITIALS: &str = "ㄱ ㄲ ㄴ ㄷ ㄸ ㄹ ㅁ ㅂ ㅃ ㅅ ㅆ ㅇ ㅈ ㅉ ㅊ ㅋ ㅌ ㅍ ㅎ";
const VOWELS: &str = "ㅏ ㅐ ㅑ ㅒ ㅓ ㅔ ㅕ ㅖ ㅗ ㅗㅏ ㅗㅐ ㅗㅣ ㅛ ㅜ ㅜㅓ ㅜㅔ ㅜㅣ ㅠ ㅡ ㅡㅣ ㅣ";
const FINALS: &str =
    " ㄱ ㄲ ㄱㅅ ㄴ ㄴㅈ ㄴㅎ ㄷ ㄹ ㄹㄱ ㄹㅁ ㄹㅂ ㄹㅅ ㄹㅌ ㄹㅍ ㄹㅎ ㅁ ㅂ ㅂㅅ ㅅ ㅆ ㅇ ㅈ ㅊ ㅋ ㅌ ㅍ ㅎ";

/// The keys of a syllable's initial, vowel and final. `None` for any other character.
fn keys_of(syllable: char) -> Option<[&'static str; 3]> {
    let [vowels, finals] = [VOWELS, FINALS].map(|parts| parts.split(' ').count());
    let number = (syllable as usize).checked_sub('가' as usize)?;
    let part = |parts: &'static str, index| parts.split(' ').nth(index);
    Some([
        part(INITIALS, number / finals / vowels)?,
        part(VOWELS, number / finals % vowels)?,
        part(FINALS, number % finals)?,
    ])
}

/// The reverse of [`keys_of`]. `None` if the keys make no syllable.
fn syllable_of([initial, vowel, last]: [&str; 3]) -> Option<char> {
    let mut number = 0;
    for (parts, keys) in [(INITIALS, initial), (VOWELS, vowel), (FINALS, last)] {
        number = number * parts.split(' ').count() + parts.split(' ').position(|part| part == keys)?;
    }
    char::from_u32('가' as u32 + number as u32)
}

/// What a search box holds after each key of a syllable. On the way to 도서관 that is ㄷ, 도, 돗, 도서, 도석, 도서고, 도서과.
pub fn korean_keystrokes(name: &str) -> Vec<String> {
    let first_key = |keys: &'static str| keys.split_inclusive(|_| true).next().unwrap_or_default();
    let mut shown = Vec::new();
    for (at, ch) in name.char_indices() {
        let (before, Some([initial, vowel, last])) = (&name[..at], keys_of(ch)) else { continue };
        // Until a vowel follows, an initial consonant joins the syllable before it if it can.
        let joined = before.char_indices().next_back().and_then(|(start, previous)| {
            let [its_initial, its_vowel, its_last] = keys_of(previous)?;
            Some(format!(
                "{}{}",
                &before[..start],
                syllable_of([its_initial, its_vowel, &[its_last, initial].concat()])?
            ))
        });
        shown.push(joined.unwrap_or(format!("{before}{initial}")));
        let stages = [(first_key(vowel), ""), (vowel, ""), (vowel, first_key(last)), (vowel, last)];
        let syllables = stages.into_iter().filter_map(|(vowel, last)| syllable_of([initial, vowel, last]));
        shown.extend(syllables.map(|syllable| format!("{before}{syllable}")));
    }
    shown.dedup();
    shown
}

fn korean_initials(name: &str) -> Vec<String> {
    vec![name.chars().map(|ch| keys_of(ch).map_or(ch.into(), |[initial, ..]| initial.to_owned())).collect()]
}

/// What is typed before the input method turns it into katakana. Unicode has the two scripts in the same order.
fn hiragana(name: &str) -> Vec<String> {
    let typed =
        |ch| ('ァ'..='ヶ').zip('ぁ'..).find(|&(katakana, _)| katakana == ch).map_or(ch, |(_, hiragana)| hiragana);
    vec![name.chars().map(typed).collect()]
}

/// Typists leave out the marks of vowels, and may also leave out a hamza, or the dots of a last letter, or add them.
fn arabic_spellings(name: &str) -> Vec<String> {
    let plain = name.replace(|ch| ('\u{64B}'..='\u{652}').contains(&ch), "");
    let undotted = format!("{plain} ").replace("ي ", "ى ").trim_end().to_owned();
    let spellings = [plain.replace(['أ', 'إ', 'آ'], "ا"), plain.replace('ة', "ه"), plain.replace('ى', "ي"), undotted];
    spellings.into_iter().filter(|spelling| *spelling != plain).collect()
}

/// Persian from an Arabic keyboard, which has another yeh and another kaf; and Persian with ASCII digits.
fn persian_spellings(name: &str) -> Vec<String> {
    let ascii = |ch| ('۰'..='۹').zip('0'..).find(|&(persian, _)| persian == ch).map_or(ch, |(_, digit)| digit);
    vec![name.replace('ی', "ي").replace('ک', "ك"), name.chars().map(ascii).collect()]
}
