//! From values to symbols, and from symbols back to positions. Nothing here knows of SQLite.
//!
//! A [`Value`] is read in stages: `source` finds its characters, `letters` normalises and folds them, `reader` groups
//! them into words, lines or JSON elements, and `alphabet` numbers those. [`Pair`] runs the stages for the two inputs
//! of a call. No stage keeps positions: a [`Locator`] reads the value again to place the few that an answer needs.

mod alphabet;
mod buffers;
mod dna;
mod error;
pub(crate) mod fasta;
pub(crate) mod files;
mod highlight;
mod json;
mod letters;
mod options;
mod pair;
mod positions;
mod reader;
mod screen;
pub(crate) mod search;
mod shared;
mod source;
#[cfg(test)]
mod tests;
mod unicode;

pub(crate) use buffers::append;
pub(crate) use dna::reverse_complement;
pub(crate) use error::Error;
pub(crate) use highlight::Highlighter;
pub(crate) use json::{MAX_JSON_DEPTH, json_array};
pub(crate) use options::{Options, Scope, Unit};
pub(crate) use pair::{Pair, Purpose, Symbols, with_symbols};
pub(crate) use positions::{Locator, Place, Strays};
pub(crate) use source::{Value, quoted};
pub(crate) use unicode::UNICODE_VERSION;
