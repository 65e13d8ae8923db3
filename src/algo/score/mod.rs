//! Ranking rows by what a person typed: the cheapest way to lay each term of a query on a text.
//!
//! `prices` says what a placement costs. `sieve` turns most short rows away from their bytes alone, `lanes` prices a
//! term of usual length, and `table` prices any term and finds its pieces. See `docs/algorithms/search.md`.

mod lanes;
mod letter;
pub(crate) mod prices;
mod query;
mod sieve;
mod table;
mod term;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use letter::{Class, Letter};
pub(crate) use query::Query;
pub(crate) use sieve::Sifted;
pub(crate) use term::{Rules, Term};
pub(crate) use words::{PADDING, mark_words, name_len};
