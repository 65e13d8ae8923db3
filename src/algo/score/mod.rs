//! Ranks rows by what a person typed, by finding the cheapest way to lay each term of a query on a text.
//!
//! `docs/search.md` has the rules and defines their words: term, piece, typo, liberty, name, folder, field and close.
//! `docs/algorithms/search.md` has the method. One way to lay a term on a text is called a *placement*.
//! Prices are in *points*, and a *tick* is 1/64 of a point.
//!
//! | Job | Files |
//! | --- | --- |
//! | What a text is made of | `letter`, `words` |
//! | What a query is made of | `terms`, `term`, `keyboard` |
//! | What a placement costs | `prices`, `moves` |
//! | The cheapest placement of a term in pieces | `lanes` for up to 32 letters; `table` for any, and for a highlight |
//! | The cheapest placement of a term as a misspelt word | `misspelling` |
//! | The price of a whole row | `placer`, `query` |
//! | Turning most rows away before any of that | `sieve` |

mod keyboard;
mod lanes;
mod letter;
mod misspelling;
mod moves;
mod placer;
pub(crate) mod prices;
mod query;
mod sieve;
mod table;
mod term;
mod terms;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use letter::{Class, Letter};
pub(crate) use placer::Field;
pub(crate) use query::Query;
pub(crate) use sieve::Sifted;
pub(crate) use term::{Rules, Term, TypedLetter};
pub(crate) use terms::{Reading, Terms};
pub(crate) use words::{PADDING, mark_words, name_len};
