//! SQL values that can hold any bytes, and their spelling in expected results.

use std::fmt;

use rusqlite::types::ValueRef;

pub type Row = Vec<Value>;

/// Unlike rusqlite's own, this can hold TEXT that is not valid UTF-8.
#[derive(Clone, PartialEq)]
pub enum Value {
    Null,
    Integer(i64),
    Real(f64),
    Text(Vec<u8>),
    Blob(Vec<u8>),
}

impl Value {
    pub fn borrowed(&self) -> ValueRef<'_> {
        match self {
            Self::Null => ValueRef::Null,
            Self::Integer(number) => ValueRef::Integer(*number),
            Self::Real(number) => ValueRef::Real(*number),
            Self::Text(bytes) => ValueRef::Text(bytes),
            Self::Blob(bytes) => ValueRef::Blob(bytes),
        }
    }

    #[track_caller]
    pub fn count(&self) -> usize {
        let Self::Integer(number) = self else { panic!("{self:?} is not an integer") };
        usize::try_from(*number).unwrap()
    }

    #[track_caller]
    pub fn bytes(&self) -> &[u8] {
        let (Self::Text(bytes) | Self::Blob(bytes)) = self else { panic!("{self:?} is neither TEXT nor a BLOB") };
        bytes
    }

    #[track_caller]
    pub fn text(&self) -> &str {
        str::from_utf8(self.bytes()).unwrap()
    }
}

/// Shows the type as well as the value: `NULL`, `1`, `1.0`, `'a'`, `x'61'`. A stray byte in TEXT is `\xE9`.
impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => write!(out, "NULL"),
            Self::Integer(number) => write!(out, "{number}"),
            Self::Real(number) => write!(out, "{number:?}"),
            Self::Text(bytes) => {
                write!(out, "'")?;
                for chunk in bytes.utf8_chunks() {
                    write!(out, "{}", chunk.valid())?;
                    chunk.invalid().iter().try_for_each(|byte| write!(out, "\\x{byte:02X}"))?;
                }
                write!(out, "'")
            }
            Self::Blob(bytes) => write!(out, "x'{}'", bytes.iter().map(|b| format!("{b:02X}")).collect::<String>()),
        }
    }
}

/// Columns joined by `, ` and rows by `; `.
pub fn render(rows: &[Row]) -> String {
    let line = |row: &Row| row.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(", ");
    rows.iter().map(line).collect::<Vec<_>>().join("; ")
}

impl From<ValueRef<'_>> for Value {
    fn from(value: ValueRef<'_>) -> Self {
        match value {
            ValueRef::Null => Self::Null,
            ValueRef::Integer(number) => Self::Integer(number),
            ValueRef::Real(number) => Self::Real(number),
            ValueRef::Text(bytes) => Self::Text(bytes.to_vec()),
            ValueRef::Blob(bytes) => Self::Blob(bytes.to_vec()),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Integer(count.try_into().unwrap())
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Integer(truth.into())
    }
}

impl From<Option<usize>> for Value {
    fn from(count: Option<usize>) -> Self {
        count.map_or(Self::Null, Self::from)
    }
}
