//! An index of grams, which finds the few rows that a query has to look at. Nothing here knows of SQLite.
//!
//! The index never decides that a row matches. It names *candidates*, and its caller checks each of them with the
//! scalar function's own code. So a query is exact as long as the index leaves no match out.
//! `docs/algorithms/index.md` has the methods, and `docs/index-format.md` the bytes.
//!
//! | Word | Meaning |
//! | --- | --- |
//! | Gram | One to three characters, under which a row is filed |
//! | Batch | Up to 65,536 rows that were indexed together. It never changes. |
//! | Slot | The position of a row in its batch |
//! | Set | Some slots of a batch, such as those of the rows that have a given gram |
//! | Tile | The bits of 512 consecutive slots of a set, which is the unit that queries compute with |
//! | Item, key | One stored thing of a batch, such as a set, and the number that it is stored under |
//! | Page | The items of a range of keys, which are stored as one BLOB |
//! | Log | The list of the writes that no batch holds yet |
//! | Manifest, root | The list of the batches, and the one record that holds it |
//! | `alive` | The set of the slots that a query has not ruled out yet |
//! | Probe | The text that a query compares the rows with |
//! | Bound | The best score that a row can have, as far as the index can tell |
//!
//! | Job | Files |
//! | --- | --- |
//! | What is stored | `keys`, `features`, `overlap_grams`, `bitmap`, `rowids`, `page`, `manifest`, `log`, `bytes` |
//! | Writing | `builder`, `upkeep`, `check` |
//! | Reading | `store`, `cache`, `reader`, `snapshot`, `candidates` |
//! | The four kinds of query | `embeds`; `resembles` and `overlaps`, with `counts`; `search`, with `terms` and `row_prices` |
//! | Giving the best rows first | `ranking`, `shortlist` |

mod bitmap;
mod builder;
mod bytes;
mod cache;
mod candidates;
mod check;
mod counts;
mod embeds;
mod error;
mod features;
mod keys;
mod log;
mod manifest;
mod overlap_grams;
mod overlaps;
mod page;
mod ranking;
mod reader;
mod resembles;
mod row_prices;
mod rowids;
mod search;
mod shortlist;
mod snapshot;
mod store;
mod terms;
mod upkeep;

pub(crate) use bytes::copied;
pub(crate) use candidates::{Candidates, Run};
pub(crate) use check::check;
pub(crate) use embeds::Embeds;
pub(crate) use error::{Error, Result};
pub(crate) use features::LONGEST_PROBE_BYTES;
pub(crate) use keys::MOST_COLUMNS;
pub(crate) use overlaps::Overlaps;
pub(crate) use ranking::Ranking;
pub(crate) use reader::{Filter, Ranker};
pub(crate) use resembles::Resembles;
pub(crate) use search::Search;
pub(crate) use snapshot::Snapshot;
pub(crate) use store::{Change, Root, Row, Stamps, Store, Visit, VisitRow};
pub(crate) use upkeep::{LONG_LOG, SHORT_LOG, empty_root, flush, is_optimal, rebuild, slots};

/// The version of the stored format. It must rise with any change to the bytes, and with any change to the grams that a
/// row gives.
pub(crate) const FORMAT: i64 = 2;
