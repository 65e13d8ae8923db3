//! `seg_segments`: a row for each segment of the best embedding.

use super::rules::rules;
use crate::algo::Block;
use crate::algo::embed::RowVerdict;
use crate::sqlite::blocks::BlockFinder;
use crate::sqlite::job::Job;
use crate::sqlite::signature::Param::{F, Options, Pat, Text};
use crate::sqlite::signature::Signature;
use crate::text::{Error, Purpose, Scope, with_symbols};

#[derive(Default)]
pub(super) struct Segments;

impl BlockFinder for Segments {
    const SIGNATURE: Signature = Signature::new("seg_segments", &[Text, Pat, F, Options], 2, Scope::PATTERN);
    const COLUMNS: &[&str] =
        &["text_pos INTEGER", "text_len INTEGER", "pat_pos INTEGER", "pat_len INTEGER", "symbols INTEGER", "segment"];

    fn find(job: &mut Job) -> Result<Vec<Block>, Error> {
        if job.short_row_verdict()? == RowVerdict::NoMatch {
            return Ok(Vec::new());
        }
        let (f, rules) = (job.settings.bounds[0], rules(job.settings.options));
        let (symbols, budget) = job.symbols(Purpose::Search)?;
        Ok(with_symbols!(symbols, |text, pat| rules.segments(text, pat, f, budget))?.unwrap_or_default())
    }
}
