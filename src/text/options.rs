//! The option words, and the way of reading that they come to for a given pair of values.

use std::fmt;

/// What one symbol is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Unit {
    Bytes,
    #[default]
    Chars,
    Words,
    Lines,
    Json,
}

impl Unit {
    pub(crate) fn plural(self) -> &'static str {
        match self {
            Self::Bytes => "bytes",
            Self::Chars => "characters",
            Self::Words => "words",
            Self::Lines => "lines",
            Self::Json => "elements",
        }
    }
}

/// Which options a function takes. Each scope has those of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    Any,
    Pattern,
    Highlight,
}

/// A set of option words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Options(u16);

const NFC: u16 = 1;
const NOCASE: u16 = 1 << 1;
const SMARTCASE: u16 = 1 << 2;
const NOACCENT: u16 = 1 << 3;
const WORDS: u16 = 1 << 4;
const LINES: u16 = 1 << 5;
const JSON: u16 = 1 << 6;
const HTML: u16 = 1 << 7;
const UNLIMITED: u16 = 1 << 8;

const TEXT_OPTIONS: u16 = NFC | NOCASE | SMARTCASE | NOACCENT | WORDS | LINES | JSON;
const EXCLUSIVE_GROUPS: [u16; 2] = [NOCASE | SMARTCASE, WORDS | LINES | JSON];

const NAMES: [(&str, u16, Scope); 9] = [
    ("nfc", NFC, Scope::Any),
    ("nocase", NOCASE, Scope::Any),
    ("smartcase", SMARTCASE, Scope::Pattern),
    ("noaccent", NOACCENT, Scope::Any),
    ("words", WORDS, Scope::Any),
    ("lines", LINES, Scope::Any),
    ("json", JSON, Scope::Any),
    ("html", HTML, Scope::Highlight),
    ("unlimited", UNLIMITED, Scope::Any),
];

impl Options {
    /// Reads words separated by white space or commas, in any letter case.
    pub(crate) fn parse(words: &[u8], scope: Scope) -> Result<Self, OptionError> {
        let mut set = 0;
        for word in words.split(|&byte| byte == b',' || byte.is_ascii_whitespace()).filter(|word| !word.is_empty()) {
            let fail = |problem| Err(OptionError { problem, scope });
            let Some(&(name, bit, needs)) = NAMES.iter().find(|(name, ..)| word.eq_ignore_ascii_case(name.as_bytes()))
            else {
                return fail(format!("unknown option {}", super::source::quoted(word)));
            };
            if needs > scope {
                return fail(format!("option '{name}' does not apply to this function"));
            }
            let rivals = EXCLUSIVE_GROUPS.iter().find(|&group| group & bit != 0).map_or(0, |group| group & set & !bit);
            if rivals != 0
                && let Some((rival, ..)) = NAMES.iter().find(|(_, bit, _)| rivals & bit != 0)
            {
                return fail(format!("options '{rival}' and '{name}' conflict"));
            }
            set |= bit;
        }
        Ok(Self(set))
    }

    fn has(self, bits: u16) -> bool {
        self.0 & bits != 0
    }

    pub(crate) fn html(self) -> bool {
        self.has(HTML)
    }

    pub(crate) fn unlimited(self) -> bool {
        self.has(UNLIMITED)
    }

    pub(super) fn smartcase(self) -> bool {
        self.has(SMARTCASE)
    }

    /// How to read the inputs. Under `smartcase`, case counts until the caller has looked at the pattern.
    #[inline]
    pub(super) fn mode(self, all_blobs: bool) -> Mode {
        let nfc = self.has(TEXT_OPTIONS);
        let unit = match self.0 & (WORDS | LINES | JSON) {
            WORDS => Unit::Words,
            LINES => Unit::Lines,
            JSON => Unit::Json,
            _ if all_blobs && !nfc => Unit::Bytes,
            _ => Unit::Chars,
        };
        Mode { unit, nfc, nocase: self.has(NOCASE), noaccent: self.has(NOACCENT) }
    }
}

/// All that decides the symbols of a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Mode {
    pub unit: Unit,
    pub nfc: bool,
    pub nocase: bool,
    pub noaccent: bool,
}

/// A bad option word. Its message lists the valid ones.
#[derive(Debug)]
pub(crate) struct OptionError {
    problem: String,
    scope: Scope,
}

impl fmt::Display for OptionError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let valid: Vec<_> = NAMES.iter().filter(|(.., needs)| *needs <= self.scope).map(|(name, ..)| *name).collect();
        write!(out, "{}; valid options are {}", self.problem, valid.join(", "))
    }
}

impl std::error::Error for OptionError {}
