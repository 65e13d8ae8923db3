//! The option words, and which functions take which.

use std::fmt;

use super::mode::{Mode, Unit};
use super::source::quoted;

/// A set of option names.
type Names = u32;

const NFC: Names = 1;
const NOCASE: Names = 1 << 1;
const SMARTCASE: Names = 1 << 2;
const NOACCENT: Names = 1 << 3;
const LOOSE: Names = 1 << 4;
const NOSPACE: Names = 1 << 5;
const WORDS: Names = 1 << 6;
const LINES: Names = 1 << 7;
const JSON: Names = 1 << 8;
const SORTWORDS: Names = 1 << 9;
const DNA: Names = 1 << 10;
const DISJOINT: Names = 1 << 11;
const NOTYPOS: Names = 1 << 12;
const HTML: Names = 1 << 13;
const UNLIMITED: Names = 1 << 14;
const PUNCTUATION: Names = 1 << 15;
// The names that take a value have the highest bits, from that of `F` on.
const F: Names = 1 << 16;
const MISMATCHES: Names = 1 << 17;
const MAXGAP: Names = 1 << 18;
const MAXINTRON: Names = 1 << 19;
const COLUMN: Names = 1 << 20;
const CONTEXT: Names = 1 << 21;
const COMMON: Names = 1 << 22;

/// The names that take a value, in the order of their bits, each with the least value it takes.
const VALUED: [(Names, u64); 7] =
    [(F, 1), (MISMATCHES, 0), (MAXGAP, 0), (MAXINTRON, 0), (COLUMN, 1), (CONTEXT, 0), (COMMON, 1)];

/// Each name as an error message lists it.
const SPELLINGS: [(&str, Names); 23] = [
    ("nfc", NFC),
    ("nocase", NOCASE),
    ("smartcase", SMARTCASE),
    ("noaccent", NOACCENT),
    ("loose", LOOSE),
    ("nospace", NOSPACE),
    ("words", WORDS),
    ("punctuation", PUNCTUATION),
    ("lines", LINES),
    ("json", JSON),
    ("sortwords", SORTWORDS),
    ("dna", DNA),
    ("mismatches=N", MISMATCHES),
    ("maxgap=N", MAXGAP),
    ("disjoint", DISJOINT),
    ("notypos", NOTYPOS),
    ("f=N", F),
    ("maxintron=N", MAXINTRON),
    ("column=N", COLUMN),
    ("context=N", CONTEXT),
    ("common=N", COMMON),
    ("html", HTML),
    ("unlimited", UNLIMITED),
];

/// Any of these has the inputs read as text, in normal form C.
const TEXT_OPTIONS: Names = NFC | NOCASE | SMARTCASE | NOACCENT | LOOSE | NOSPACE | WORDS | LINES | JSON | SORTWORDS;

/// No name of the one set goes with a name of the other.
const CONFLICTS: [(Names, Names); 4] =
    [(NOCASE, SMARTCASE), (WORDS | SORTWORDS, LINES | JSON), (LINES, JSON), (DNA, TEXT_OPTIONS)];

/// The options that a function takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scope(Names);

impl Scope {
    /// A function with no `options` argument.
    pub const NONE: Self = Self(0);
    /// What a symbol is, and which symbols are equal.
    pub const SYMBOLS: Self = Self(TEXT_OPTIONS & !(SMARTCASE | SORTWORDS) | PUNCTUATION | DNA | UNLIMITED);
    pub const SIMILARITY: Self = Self(Self::SYMBOLS.0 | SORTWORDS);
    pub const DIFF: Self = Self(Self::SYMBOLS.0 | F);
    pub const PATCH: Self = Self(CONTEXT | UNLIMITED);
    pub const COPIES: Self = Self(Self::SYMBOLS.0 | COMMON);
    pub const PATTERN: Self = Self(Self::SYMBOLS.0 | SMARTCASE | MISMATCHES | MAXGAP);
    pub const HIGHLIGHT: Self = Self(Self::PATTERN.0 | HTML);
    pub const MATCHES: Self = Self(Self::PATTERN.0 | DISJOINT);
    pub const SEARCH: Self = Self(NOCASE | JSON | NOTYPOS | F | HTML | UNLIMITED);
    pub const EXONS: Self = Self(MAXINTRON | UNLIMITED);

    /// The same options as a term of the index takes them, with `column=N` to choose one of its columns.
    pub const fn with_column(self) -> Self {
        Self(self.0 | COLUMN)
    }

    /// Whether a symbol can be made a word or a line.
    pub fn has_larger_symbols(self) -> bool {
        self.0 & WORDS != 0
    }

    /// Whether the work limit can be lifted.
    pub fn has_unlimited(self) -> bool {
        self.0 & UNLIMITED != 0
    }
}

/// The options of a call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Options {
    names: Names,
    /// In the order of [`VALUED`]. No input has 2^32 symbols, so a larger value is cut down to the largest.
    values: [u32; VALUED.len()],
}

impl Options {
    /// What a function has without being given it: `seg_exons` reads nothing but DNA.
    #[inline]
    pub(crate) fn implied_by(scope: Scope) -> Self {
        Self { names: if scope == Scope::EXONS { DNA } else { 0 }, ..Self::default() }
    }

    /// Reads words separated by white space or commas, in any letter case.
    pub(crate) fn parse(words: &[u8], scope: Scope) -> Result<Self, OptionError> {
        let mut options = Self::implied_by(scope);
        for word in words.split(|&byte| byte == b',' || byte.is_ascii_whitespace()).filter(|word| !word.is_empty()) {
            options.add(word, scope)?;
        }
        if options.has(PUNCTUATION) && !options.has(WORDS) {
            return Err(OptionError { problem: "option 'punctuation' needs 'words'".to_owned(), valid: Some(scope) });
        }
        Ok(options)
    }

    fn add(&mut self, word: &[u8], scope: Scope) -> Result<(), OptionError> {
        let misplaced = |problem| Err(OptionError { problem, valid: Some(scope) });
        let mut parts = word.splitn(2, |&byte| byte == b'=');
        let (written, value) = (parts.next().unwrap_or_default(), parts.next());
        let Some((name, bit)) = names_in(Names::MAX).find(|(name, _)| written.eq_ignore_ascii_case(name.as_bytes()))
        else {
            return misplaced(format!("unknown option {}", quoted(word)));
        };
        if scope.0 & bit == 0 {
            return misplaced(format!("option '{name}' does not apply to this function"));
        }
        let rivals = CONFLICTS.iter().flat_map(|&(x, y)| [(x, y), (y, x)]).filter(|(own, _)| own & bit != 0);
        let rivals = rivals.fold(0, |all, (_, others)| all | others) & self.names;
        if rivals != 0
            && let Some((rival, _)) = names_in(rivals).next()
        {
            return misplaced(format!("options '{rival}' and '{name}' conflict"));
        }
        match (VALUED.iter().position(|&(valued, _)| valued == bit), value) {
            (Some(slot), _) => self.set_value(slot, name, word, value.unwrap_or_default())?,
            (None, Some(_)) => return misplaced(format!("option '{name}' takes no value")),
            (None, None) => {}
        }
        self.names |= bit;
        Ok(())
    }

    fn set_value(&mut self, slot: usize, name: &str, word: &[u8], digits: &[u8]) -> Result<(), OptionError> {
        let (bit, least) = VALUED[slot];
        let range = least..=i64::MAX as u64;
        let number = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
        let fault = match number.filter(|number| range.contains(number)) {
            _ if self.has(bit) => "it twice".to_owned(),
            None => quoted(word),
            Some(number) => {
                self.values[slot] = u32::try_from(number).unwrap_or(u32::MAX);
                return Ok(());
            }
        };
        let expected = format!("one whole number from {least} to {}, as {name}=N with no spaces", range.end());
        Err(OptionError { problem: format!("option '{name}' takes {expected}, got {fault}"), valid: None })
    }

    #[inline]
    fn has(self, names: Names) -> bool {
        self.names & names != 0
    }

    #[inline]
    fn value(self, name: Names) -> Option<usize> {
        self.has(name).then(|| self.values[(name / F).ilog2() as usize] as usize)
    }

    pub(crate) fn nocase(self) -> bool {
        self.has(NOCASE)
    }

    pub(crate) fn smartcase(self) -> bool {
        self.has(SMARTCASE)
    }

    pub(crate) fn lines(self) -> bool {
        self.has(LINES)
    }

    pub(crate) fn json(self) -> bool {
        self.has(JSON)
    }

    pub(crate) fn dna(self) -> bool {
        self.has(DNA)
    }

    pub(crate) fn disjoint(self) -> bool {
        self.has(DISJOINT)
    }

    pub(crate) fn notypos(self) -> bool {
        self.has(NOTYPOS)
    }

    pub(crate) fn html(self) -> bool {
        self.has(HTML)
    }

    pub(crate) fn unlimited(self) -> bool {
        self.has(UNLIMITED)
    }

    pub(crate) fn f(self) -> Option<usize> {
        self.value(F)
    }

    pub(crate) fn mismatches(self) -> usize {
        self.value(MISMATCHES).unwrap_or(0)
    }

    pub(crate) fn maxgap(self) -> Option<usize> {
        self.value(MAXGAP)
    }

    pub(crate) fn maxintron(self) -> Option<usize> {
        self.value(MAXINTRON)
    }

    /// The column of an index that a query reads, counted from 1.
    pub(crate) fn column(self) -> Option<usize> {
        self.value(COLUMN)
    }

    /// The unchanged lines that a patch shows on each side of a change.
    pub(crate) fn context(self) -> Option<usize> {
        self.value(CONTEXT)
    }

    /// The most documents that may hold a stretch before it is taken for common property and not for a copy.
    pub(crate) fn common(self) -> Option<usize> {
        self.value(COMMON)
    }

    /// Whether a pattern embeds as the paper defines it: on equal symbols, with gaps of any length.
    #[inline]
    pub(crate) fn is_plain_embedding(self) -> bool {
        !self.has(DNA | MAXGAP) && self.mismatches() == 0
    }

    /// Whether the symbols are the characters of the text in their order, each compared with one of the pattern.
    pub(crate) fn reads_characters(self) -> bool {
        !self.has(WORDS | LINES | JSON | DNA | NOSPACE | SORTWORDS) && self.mismatches() == 0
    }

    /// Whether even two BLOBs are read as text.
    pub(crate) fn has_text_option(self) -> bool {
        self.has(TEXT_OPTIONS)
    }

    pub(crate) fn sortwords(self) -> bool {
        self.has(SORTWORDS)
    }

    pub(crate) fn without_sortwords(self) -> Self {
        Self { names: self.names & !SORTWORDS, ..self }
    }

    /// How to read the inputs. Under `smartcase`, case counts until the caller has looked at the pattern.
    #[inline]
    pub(crate) fn mode(self, all_blobs: bool) -> Mode {
        let nfc = self.has(TEXT_OPTIONS);
        let unit = match self.names & (WORDS | LINES | JSON | DNA) {
            WORDS => Unit::Words,
            LINES => Unit::Lines,
            JSON => Unit::Json,
            DNA => Unit::Bases,
            _ if all_blobs && !nfc => Unit::Bytes,
            _ => Unit::Chars,
        };
        Mode {
            unit,
            nfc,
            nocase: self.has(NOCASE),
            noaccent: self.has(NOACCENT | LOOSE),
            loose: self.has(LOOSE),
            nospace: self.has(NOSPACE),
            sortwords: self.has(SORTWORDS),
            punctuation: self.has(PUNCTUATION),
        }
    }
}

/// Each of `names`, spelled without any `=N`.
fn names_in(names: Names) -> impl Iterator<Item = (&'static str, Names)> {
    let chosen = SPELLINGS.iter().filter(move |(_, bit)| names & bit != 0);
    chosen.map(|&(spelling, bit)| (spelling.strip_suffix("=N").unwrap_or(spelling), bit))
}

/// A bad option word.
#[derive(Debug)]
pub(crate) struct OptionError {
    problem: String,
    /// The options to list in the message, unless the name was right and only its value wrong.
    valid: Option<Scope>,
}

impl fmt::Display for OptionError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(scope) = self.valid else { return out.write_str(&self.problem) };
        let valid: Vec<_> = SPELLINGS.iter().filter(|(_, bit)| scope.0 & bit != 0).map(|(name, _)| *name).collect();
        write!(out, "{}; valid options are {}", self.problem, valid.join(", "))
    }
}

impl std::error::Error for OptionError {}
