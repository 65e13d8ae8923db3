//! From values to symbols, and from symbols back to positions. Nothing here knows of SQLite.
//!
//! A [`Value`] is read in stages: `source` finds its characters, `letters` normalises and folds them, `reader` groups
//! them into words, lines or JSON elements, and `alphabet` numbers those. `input` runs the stages for one value, and
//! [`Pair`] for the two of a call. No stage keeps positions: `positions` reads the value again to place the few that an
//! answer needs. `documents` does the work of a pair for whole collections, and `diff` and `patch` make diffs of lines.

mod alphabet;
mod buffers;
mod characters;
mod cluster;
mod diff;
mod dna;
mod documents;
mod error;
pub(crate) mod fasta;
pub(crate) mod files;
mod highlight;
mod input;
mod json;
mod letters;
mod lines;
mod loose;
mod mode;
mod options;
pub(crate) mod overlap;
mod pair;
mod patch;
mod pattern;
mod positions;
mod reader;
pub(crate) mod search;
mod shared;
mod sortwords;
mod source;
mod symbols;
#[cfg(test)]
mod tests;
mod unicode;

pub(crate) use buffers::append;
pub(crate) use characters::{characters, sorted_words_len};
pub(crate) use diff::diff_hunks;
pub(crate) use dna::{IUPAC_CODES, reverse_complement};
pub(crate) use documents::Documents;
pub(crate) use error::Error;
pub(crate) use highlight::Highlighter;
pub(crate) use json::{MAX_JSON_DEPTH, json_array};
pub(crate) use mode::Unit;
pub(crate) use options::{Options, Scope};
pub(crate) use pair::{Pair, Purpose};
pub(crate) use patch::unified_diff;
pub(crate) use positions::{InvalidUtf8Counting, Place};
pub(crate) use source::{Value, quoted};
pub(crate) use symbols::{Symbols, with_symbols};
pub(crate) use unicode::UNICODE_VERSION;
