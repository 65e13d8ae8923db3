//! What the option `loose` reads in place of a character. Accents are not dealt with here.

use icu_normalizer::DecomposingNormalizer;
use icu_properties::CodePointSetData;
use icu_properties::props::{Dash, DefaultIgnorableCodePoint, GeneralCategory};

use super::unicode;

/// Calls `visit` with each character that `ch` stands for, fully decomposed. There may be none.
pub(super) fn spell<E>(ch: char, mut visit: impl FnMut(char) -> Result<(), E>) -> Result<(), E> {
    if ch.is_ascii() {
        return visit(ch);
    }
    // The table comes first, since Unicode would turn `´` into a space and an accent, and `″` into two primes.
    if let Some(plain) = plain_form(ch) {
        return plain.chars().try_for_each(visit);
    }
    DecomposingNormalizer::new_nfkd().normalize_iter(std::iter::once(ch)).try_for_each(|part| match plain_form(part) {
        Some(plain) => plain.chars().try_for_each(&mut visit),
        None => visit(part),
    })
}

/// The first character that `ch` stands for.
pub(super) fn first(ch: char) -> Option<char> {
    spell(ch, Err).err()
}

/// What a person types for `ch`, where Unicode's compatibility forms do not say.
fn plain_form(ch: char) -> Option<&'static str> {
    Some(match ch {
        '\0'..='\x7F' => return None,
        '‘' | '’' | '‚' | '‛' | '‹' | '›' | '′' | '‵' | '´' | 'ʹ' | 'ʻ' | 'ʼ' => "'",
        '“' | '”' | '„' | '‟' | '«' | '»' | '″' | '‶' | 'ʺ' => "\"",
        '⁄' | '∕' => "/",
        'ı' => "i",
        'æ' => "ae",
        'Æ' => "AE",
        'œ' => "oe",
        'Œ' => "OE",
        'ß' => "ss",
        'ẞ' => "SS",
        _ if is_hidden(ch) => "",
        _ if CodePointSetData::new::<Dash>().contains(ch) => "-",
        _ if unicode::category(ch) == GeneralCategory::SpaceSeparator => " ",
        _ => return None,
    })
}

/// An invisible character, or a sign that Arabic and Hebrew are usually written without.
fn is_hidden(ch: char) -> bool {
    match ch {
        // The tatweel only stretches a word. Madda and hamza, U+0653 to U+0655, make other letters and so stay.
        '\u{640}' => true,
        '\u{653}'..='\u{655}' => false,
        '\u{590}'..='\u{6FF}' | '\u{8D0}'..='\u{8FF}' | '\u{FB1E}' if unicode::is_mark(ch) => true,
        _ => CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(ch),
    }
}
