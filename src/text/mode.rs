//! How values are read as symbols. That follows from the options, and from whether the values are BLOBs.

/// What one symbol is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Unit {
    Bytes,
    /// A nucleotide code, which is one byte.
    Bases,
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
            Self::Bases => "bases",
            Self::Chars => "characters",
            Self::Words => "words",
            Self::Lines => "lines",
            Self::Json => "elements",
        }
    }

    /// Whether symbol `i` of a value is its byte `i`.
    #[inline]
    pub(super) fn is_one_byte(self) -> bool {
        matches!(self, Self::Bytes | Self::Bases)
    }
}

/// All that decides the symbols of a value. The flags are the options of the same names, with what those imply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mode {
    pub unit: Unit,
    pub nfc: bool,
    pub nocase: bool,
    pub noaccent: bool,
    pub loose: bool,
    pub nospace: bool,
    pub sortwords: bool,
    pub punctuation: bool,
}

impl Mode {
    /// Whether each character of an ASCII value is one symbol, and stays in its place.
    #[inline]
    pub(super) fn keeps_ascii_in_place(self) -> bool {
        self.unit == Unit::Chars && !self.nospace && !self.sortwords
    }
}
