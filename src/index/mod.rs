//! An index of grams, which finds the few rows that a query has to look at. Nothing here knows of SQLite.
//!
//! It never decides that a row matches: its user checks each *candidate* with the scalar function's own code. So it is
//! exact as long as it leaves no match out. `docs/algorithms/index.md` has the method.
//!
//! | Job | Files |
//! | --- | --- |
//! | The format | `keys`, `features`, `bitmap`, `rowids`, `page`, `manifest`, `log`, `bytes` |
//! | Writing | `builder`, `upkeep`, `check` |
//! | Reading | `store`, `cache`, `reader`, `snapshot`, `candidates` |
//! | The queries | `embeds`; `resembles`; `search`, with `terms`, `shortlist` and `ranking` |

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

/// The version of all that is stored. It must rise with any change to that, a change to how rows are read included.
pub(crate) const FORMAT: i64 = 2;
