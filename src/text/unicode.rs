//! What Unicode says of a character. The tables are ICU's; the commonest characters are answered without them.

use icu_casemap::CaseMapper;
pub(super) use icu_normalizer::properties::Decomposed;
use icu_normalizer::properties::{CanonicalCombiningClassMap, CanonicalComposition, CanonicalDecomposition};
use icu_properties::props::{
    ExtendedPictographic, GeneralCategory, GeneralCategoryGroup, GraphemeClusterBreak, Ideographic, LineBreak, Script,
    Uppercase, WordBreak,
};
use icu_properties::{CodePointMapData, CodePointSetData};

pub(crate) const UNICODE_VERSION: &str = icu_properties_data::unicode_tag!();

/// Letters with a stroke, a bar or a middle dot, which Unicode does not decompose, in order and with their bases.
#[rustfmt::skip]
const STROKED: &[(char, char)] = &[
    ('Ø', 'O'), ('ø', 'o'), ('Đ', 'D'), ('đ', 'd'), ('Ħ', 'H'), ('ħ', 'h'), ('Ŀ', 'L'), ('ŀ', 'l'), ('Ł', 'L'),
    ('ł', 'l'), ('Ŧ', 'T'), ('ŧ', 't'), ('ƀ', 'b'), ('Ɨ', 'I'), ('ƚ', 'l'), ('Ƶ', 'Z'), ('ƶ', 'z'), ('Ǥ', 'G'),
    ('ǥ', 'g'), ('Ⱥ', 'A'), ('Ȼ', 'C'), ('ȼ', 'c'), ('Ƚ', 'L'), ('Ⱦ', 'T'), ('Ƀ', 'B'), ('Ʉ', 'U'), ('Ɇ', 'E'),
    ('ɇ', 'e'), ('Ɉ', 'J'), ('ɉ', 'j'), ('Ɍ', 'R'), ('ɍ', 'r'), ('Ɏ', 'Y'), ('ɏ', 'y'), ('ɨ', 'i'), ('ʉ', 'u'),
    ('Ғ', 'Г'), ('ғ', 'г'), ('Ҝ', 'К'), ('ҝ', 'к'), ('Ҟ', 'К'), ('ҟ', 'к'), ('Ҹ', 'Ч'), ('ҹ', 'ч'), ('Ӻ', 'Г'),
    ('ӻ', 'г'), ('Ӿ', 'Х'), ('ӿ', 'х'), ('ᵽ', 'p'), ('Ⱡ', 'L'), ('ⱡ', 'l'), ('Ᵽ', 'P'), ('ⱥ', 'a'), ('ⱦ', 't'),
    ('Ꝁ', 'K'), ('ꝁ', 'k'), ('Ꝃ', 'K'), ('ꝃ', 'k'), ('Ꝅ', 'K'), ('ꝅ', 'k'), ('Ꝉ', 'L'), ('ꝉ', 'l'), ('Ꝋ', 'O'),
    ('ꝋ', 'o'), ('Ꝑ', 'P'), ('ꝑ', 'p'), ('Ꝗ', 'Q'), ('ꝗ', 'q'), ('Ꝙ', 'Q'), ('ꝙ', 'q'), ('Ꝟ', 'V'), ('ꝟ', 'v'),
    ('Ꝥ', 'Þ'), ('ꝥ', 'þ'), ('Ꝧ', 'Þ'), ('ꝧ', 'þ'), ('Ꞓ', 'C'), ('ꞓ', 'c'), ('Ꞙ', 'F'), ('ꞙ', 'f'), ('Ꞡ', 'G'),
    ('ꞡ', 'g'), ('Ꞣ', 'K'), ('ꞣ', 'k'), ('Ꞥ', 'N'), ('ꞥ', 'n'), ('Ꞧ', 'R'), ('ꞧ', 'r'), ('Ꞩ', 'S'), ('ꞩ', 's'),
    ('Ꞹ', 'U'), ('ꞹ', 'u'), ('Ꟈ', 'D'), ('ꟈ', 'd'), ('Ꟊ', 'S'), ('ꟊ', 's'), ('Ꟍ', 'S'), ('ꟍ', 's'),
];

pub(super) fn category(ch: char) -> GeneralCategory {
    CodePointMapData::<GeneralCategory>::new().get(ch)
}

pub(super) fn is_mark(ch: char) -> bool {
    GeneralCategoryGroup::Mark.contains(category(ch))
}

fn script(ch: char) -> Script {
    CodePointMapData::<Script>::new().get(ch)
}

pub(super) fn combining_class(ch: char) -> u8 {
    CanonicalCombiningClassMap::new().get_u8(ch)
}

/// One step of canonical decomposition.
pub(super) fn decompose(ch: char) -> Decomposed {
    CanonicalDecomposition::new().decompose(ch)
}

pub(super) fn compose(starter: char, next: char) -> Option<char> {
    CanonicalComposition::new().compose(starter, next)
}

/// The first character of the full canonical decomposition.
pub(super) fn base(mut ch: char) -> char {
    while let Decomposed::Singleton(first) | Decomposed::Expansion(first, _) = decompose(ch) {
        ch = first;
    }
    ch
}

/// Common Han, kana and Hangul syllables, which have no case and no accents.
#[inline]
fn is_east_asian(ch: char) -> bool {
    matches!(ch, '\u{4E00}'..='\u{9FFF}' | '\u{3041}'..='\u{3096}' | '\u{30A1}'..='\u{30FC}' | '\u{AC00}'..='\u{D7A3}')
}

/// A quick test for a starter that is in normal form C and never combines with the character before it. It is never
/// true of another character, but it is false of the rarer ones that are so.
#[inline]
pub(super) fn is_settled(ch: char) -> bool {
    ch < '\u{300}' || is_east_asian(ch) || matches!(ch, '\u{386}'..='\u{482}' if ch != '\u{387}')
}

/// A quick test of the same kind for a character that [`is_settled`] and has no accent to remove.
#[inline]
pub(super) fn is_bare(ch: char) -> bool {
    ch < '\u{C0}' || is_east_asian(ch) || matches!(ch, 'Α'..='Ω' | 'α'..='ω' | 'А'..='И' | 'К'..='и' | 'к'..='я')
}

/// Simple case folding, and `İ` to `i`, which that leaves out.
#[inline]
pub(super) fn fold(ch: char) -> char {
    match ch {
        '\0'..='\x7F' => ch.to_ascii_lowercase(),
        'İ' => 'i',
        _ if is_east_asian(ch) => ch,
        _ => CaseMapper::new().simple_fold(ch),
    }
}

pub(super) fn is_upper_case(ch: char) -> bool {
    if ch.is_ascii() {
        return ch.is_ascii_uppercase();
    }
    CodePointSetData::new::<Uppercase>().contains(ch) || category(ch) == GeneralCategory::TitlecaseLetter
}

/// A Latin, Greek or Cyrillic letter without its diacritics; `None` for any other character.
pub(super) fn without_accents(ch: char) -> Option<char> {
    let base = base(ch);
    let takes_accents = matches!(script(base), Script::Latin | Script::Greek | Script::Cyrillic)
        && GeneralCategoryGroup::Letter.contains(category(base));
    takes_accents.then(|| STROKED.binary_search_by_key(&base, |pair| pair.0).map_or(base, |at| STROKED[at].1))
}

/// A mark that counts as an accent when it stands on a Latin, Greek or Cyrillic letter.
pub(super) fn is_diacritic(ch: char) -> bool {
    is_mark(ch) && matches!(script(ch), Script::Inherited | Script::Latin | Script::Greek | Script::Cyrillic)
}

/// The part a character plays in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WordClass {
    Separator,
    /// A letter or digit that runs on with its neighbours.
    Spaced,
    /// A letter of a script written without spaces, which is a word by itself.
    Unspaced,
    /// It belongs to the character before it, and so starts no word.
    Mark,
    /// A soft hyphen, a joiner or the like, which words are read without (UAX #29, rule WB4).
    Ignored,
}

#[inline]
pub(super) fn word_class(ch: char) -> WordClass {
    match ch {
        'a'..='z' | 'A'..='Z' | '0'..='9' => WordClass::Spaced,
        '\0'..='\x7F' => WordClass::Separator,
        '\u{4E00}'..='\u{9FFF}' => WordClass::Unspaced,
        _ => word_class_by_table(ch),
    }
}

fn word_class_by_table(ch: char) -> WordClass {
    let category = category(ch);
    if GeneralCategoryGroup::Mark.contains(category) {
        return WordClass::Mark;
    }
    let is_letter = GeneralCategoryGroup::Letter.contains(category);
    if !is_letter && !GeneralCategoryGroup::Number.contains(category) {
        return match CodePointMapData::<WordBreak>::new().get(ch) {
            WordBreak::Format | WordBreak::Extend | WordBreak::ZWJ => WordClass::Ignored,
            _ => WordClass::Separator,
        };
    }
    // No script without spaces comes before Thai.
    if ch >= '\u{E00}' && category != GeneralCategory::DecimalNumber && is_unspaced(ch) {
        WordClass::Unspaced
    } else {
        WordClass::Spaced
    }
}

/// The part of a grapheme that has been read, as far as it decides what may follow. A grapheme is an extended grapheme
/// cluster of UAX #29. The rules for letters are left out, since a letter is read as part of a word.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grapheme {
    /// A control character, which takes nothing.
    Control,
    /// One regional indicator, which makes a flag with a second.
    HalfFlag,
    /// An emoji with any marks and skin tones, and the same followed by a joiner, which joins another emoji to it.
    Emoji,
    EmojiAndJoiner,
    Other,
}

impl Grapheme {
    pub fn starting_with(first: char) -> Self {
        match grapheme_break(first) {
            GraphemeClusterBreak::Control => Self::Control,
            GraphemeClusterBreak::RegionalIndicator => Self::HalfFlag,
            _ if is_emoji(first) => Self::Emoji,
            _ => Self::Other,
        }
    }

    /// Whether `next` belongs to the grapheme too. If so, it is added.
    pub fn takes(&mut self, next: char) -> bool {
        use GraphemeClusterBreak as Break;
        if next.is_ascii() {
            return false;
        }
        *self = match (*self, grapheme_break(next)) {
            (Self::Control, _) => return false,
            (Self::Emoji, Break::Extend) => Self::Emoji,
            (Self::Emoji, Break::ZWJ) => Self::EmojiAndJoiner,
            (Self::EmojiAndJoiner, _) if is_emoji(next) => Self::Emoji,
            (Self::HalfFlag, Break::RegionalIndicator) | (_, Break::Extend | Break::ZWJ | Break::SpacingMark) => {
                Self::Other
            }
            _ => return false,
        };
        true
    }
}

fn grapheme_break(ch: char) -> GraphemeClusterBreak {
    CodePointMapData::<GraphemeClusterBreak>::new().get(ch)
}

fn is_emoji(ch: char) -> bool {
    CodePointSetData::new::<ExtendedPictographic>().contains(ch)
}

/// Whether `ch` is white space, or a format character such as a soft hyphen or a mark of direction.
pub(super) fn is_invisible(ch: char) -> bool {
    ch.is_whitespace() || (!ch.is_ascii() && category(ch) == GeneralCategory::Format)
}

fn is_unspaced(ch: char) -> bool {
    use Script as S;
    // Line breaking marks out Thai and its neighbours, and the signs that the two kanas share.
    matches!(script(ch), S::Han | S::Hiragana | S::Katakana | S::Bopomofo | S::Yi | S::Javanese | S::Balinese)
        || matches!(
            CodePointMapData::<LineBreak>::new().get(ch),
            LineBreak::ComplexContext | LineBreak::ConditionalJapaneseStarter | LineBreak::Nonstarter
        )
        || CodePointSetData::new::<Ideographic>().contains(ch)
}
