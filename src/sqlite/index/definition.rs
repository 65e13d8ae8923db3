//! The arguments of `CREATE VIRTUAL TABLE ... USING seg_index(...)`.

use anyhow::{Result, anyhow, bail, ensure};

use crate::index::MOST_COLUMNS;
use crate::text::quoted;

const USAGE: &str = "takes the names of its columns, without types, and may take source = table, \
    as in seg_index(path) or seg_index(name, description, source = package)";

pub(super) struct Definition {
    /// The names of the indexed columns.
    pub columns: Vec<String>,
    /// The name of the table that holds the rows, unless the index does.
    pub source: Option<String>,
}

impl Definition {
    pub fn parse(arguments: &[&str]) -> Result<Self> {
        let (mut columns, mut source) = (Vec::<String>::new(), None);
        for argument in arguments {
            if let Some(column) = unquoted(argument) {
                let is_repeated = columns.iter().any(|other| other.eq_ignore_ascii_case(&column));
                ensure!(!is_repeated, "the column {} is named twice", quoted(column.as_bytes()));
                columns.push(column);
            } else if let Some((setting, table)) = argument.split_once('=')
                && setting.trim_ascii().eq_ignore_ascii_case("source")
            {
                let table = unquoted(table.trim_ascii()).ok_or_else(|| {
                    let got = quoted(table.trim_ascii().as_bytes());
                    anyhow!("source must be the name of one table, which is in the database of the index, got {got}")
                })?;
                ensure!(source.replace(table).is_none(), "source is given twice");
            } else {
                bail!("{USAGE}; got {}", quoted(argument.as_bytes()));
            }
        }
        ensure!(!columns.is_empty(), USAGE);
        ensure!(columns.len() <= MOST_COLUMNS, "takes at most {MOST_COLUMNS} columns, got {}", columns.len());
        Ok(Self { columns, source })
    }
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
