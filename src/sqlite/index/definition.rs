//! The columns of an index, from the words of its `CREATE VIRTUAL TABLE`.

use anyhow::{Result, bail, ensure};

use crate::text::quoted;

/// The columns, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Value,
    Search,
    Embeds,
    Resembles,
    F,
    Cutoff,
    Options,
    Segments,
    Score,
    /// Named after the table, for `MATCH` and for commands. It is left out if another column has that name.
    Table,
}

impl Column {
    pub const ALL: [Self; 10] = {
        use Column::*;
        [Value, Search, Embeds, Resembles, F, Cutoff, Options, Segments, Score, Table]
    };

    /// Those whose names are fixed.
    pub const HIDDEN: &[Self] = Self::ALL.split_at(Self::Table as usize).0.split_at(1).1;

    pub fn name(self) -> &'static str {
        ["", "search", "embeds", "resembles", "f", "cutoff", "options", "segments", "score", ""][self as usize]
    }

    fn named(name: &str) -> Option<Self> {
        Self::HIDDEN.iter().copied().find(|column| name.eq_ignore_ascii_case(column.name()))
    }
}

pub(super) struct Definition {
    /// The name of the one visible column.
    column: String,
}

impl Definition {
    pub fn parse(arguments: &[&str]) -> Result<Self> {
        let column = if let [only] = arguments { unquoted(only) } else { None };
        let Some(column) = column else { bail!("takes one argument, the name of its column, as in seg_index(path)") };
        let is_reserved = Column::named(&column).is_some() || column.eq_ignore_ascii_case("rowid");
        ensure!(!is_reserved, "the column cannot be called {}, as a hidden one is", quoted(column.as_bytes()));
        Ok(Self { column })
    }

    pub fn check_table_name(&self, table: &str) -> Result<()> {
        ensure!(!table.eq_ignore_ascii_case(&self.column), "the table and its column cannot have the same name");
        Ok(())
    }

    /// The statement that declares the columns to SQLite.
    pub fn declaration(&self, table: &str) -> String {
        let has_own_column = Column::named(table).is_none() && !table.eq_ignore_ascii_case("rowid");
        let hidden = Column::HIDDEN.iter().map(|column| column.name()).chain(has_own_column.then_some(table));
        // An argument whose only type is HIDDEN would have numeric affinity, and `'007'` would equal `7`.
        let affinity =
            |name| if matches!(Column::named(name), Some(Column::Segments | Column::Score)) { "" } else { "BLOB" };
        let hidden: Vec<_> = hidden.map(|name| format!("{} {} HIDDEN", identifier(name), affinity(name))).collect();
        format!("CREATE TABLE x({}, {})", identifier(&self.column), hidden.join(", "))
    }
}

/// The column that has the table's name, and so takes its commands.
pub(super) fn command_column(table: &str) -> Column {
    Column::named(table).unwrap_or(Column::Table)
}

/// `name` as SQL that can mean nothing else.
pub(super) fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// The name that `word` spells, if it is one name, bare or in any of SQLite's quotes.
fn unquoted(word: &str) -> Option<String> {
    let is_bare = |ch: char| ch.is_ascii_alphanumeric() || matches!(ch, '_' | '$') || !ch.is_ascii();
    let name = match word.get(..1) {
        Some("[") => word[1..].strip_suffix(']').filter(|inner| !inner.contains(']'))?.to_owned(),
        Some(quote @ ("\"" | "'" | "`")) => {
            let (inner, doubled) = (word[1..].strip_suffix(quote)?, quote.repeat(2));
            (!inner.replace(&doubled, "").contains(quote)).then(|| inner.replace(&doubled, quote))?
        }
        _ => word.chars().all(is_bare).then(|| word.to_owned())?,
    };
    (!name.is_empty()).then_some(name)
}
