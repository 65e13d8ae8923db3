//! Reads a query and its rows for `seg_score`: as `loose` does, but keeping the case that tells where words start.

mod fields;
mod reader;
mod searcher;

pub(crate) use reader::TextReader;
pub(crate) use searcher::{Marking, Searcher};
