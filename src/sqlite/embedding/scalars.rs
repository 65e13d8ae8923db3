//! `seg_embed`, `min_segments`, `seg_span` and `seg_highlight`.

use super::rules::rules;
use crate::algo::embed::RowVerdict;
use crate::sqlite::call_cache::{Call, CallCache};
use crate::sqlite::job::Job;
use crate::sqlite::raw::{Failure, Registry};
use crate::sqlite::signature::Param::{Close, F, Open, Options, Pat, Text};
use crate::sqlite::signature::Signature;
use crate::text::{Error, Highlighter, InvalidUtf8Counting, Purpose, Scope, Value, with_symbols};

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    registry.scalar(Signature::new("seg_embed", &[Text, Pat, F, Options], 3, Scope::PATTERN), seg_embed)?;
    registry.scalar(Signature::new("min_segments", &[Text, Pat, Options], 2, Scope::PATTERN), min_segments)?;
    registry.scalar(Signature::new("seg_span", &[Text, Pat, F, Options], 3, Scope::PATTERN), seg_span)?;
    let signature = Signature::new("seg_highlight", &[Text, Pat, Open, Close, Options], 4, Scope::HIGHLIGHT);
    registry.scalar(signature, seg_highlight)
}

/// The verdict on a short row, when all the other arguments are constants.
#[inline(always)]
fn quick_verdict(call: &Call) -> RowVerdict {
    let verdict = CallCache::when_only_text_varies(
        call,
        #[inline(always)]
        |pair, settings| {
            let matcher = pair.short_row_matcher()?;
            Some(matcher.verdict(call.argument(0).bytes_if(matcher.takes_blobs())?, settings.bounds[0]))
        },
    );
    verdict.unwrap_or_default()
}

#[inline(always)]
fn seg_embed(call: &Call) -> Result<(), Failure> {
    match quick_verdict(call) {
        RowVerdict::Undecided => return seg_embed_in_full(call),
        verdict => call.answer(verdict != RowVerdict::NoMatch),
    }
    Ok(())
}

#[inline(never)]
fn seg_embed_in_full(call: &Call) -> Result<(), Failure> {
    CallCache::run(call, |job, _| {
        let (f, rules) = (job.settings.bounds[0], rules(job.settings.options));
        call.answer(match job.short_row_verdict()? {
            RowVerdict::Undecided => {
                let (symbols, budget) = job.symbols(Purpose::Count)?;
                with_symbols!(symbols, |text, pat| rules.embeds(text, pat, f, budget))?
            }
            verdict => verdict != RowVerdict::NoMatch,
        });
        Ok(())
    })
}

#[inline(always)]
fn min_segments(call: &Call) -> Result<(), Failure> {
    match quick_verdict(call) {
        RowVerdict::Undecided => return min_segments_in_full(call),
        RowVerdict::NoMatch => {}
        RowVerdict::Segments(segments) => call.answer(segments),
    }
    Ok(())
}

#[inline(never)]
fn min_segments_in_full(call: &Call) -> Result<(), Failure> {
    CallCache::run(call, |job, _| {
        call.answer(fewest_segments(job)?);
        Ok(())
    })
}

/// The fewest segments, if they are at most the job's `f`.
#[inline]
pub(in crate::sqlite) fn fewest_segments(job: &mut Job) -> Result<Option<usize>, Error> {
    let (f, rules) = (job.settings.bounds[0], rules(job.settings.options));
    Ok(match job.short_row_verdict()? {
        RowVerdict::NoMatch => None,
        RowVerdict::Segments(segments) => Some(segments),
        RowVerdict::Undecided => {
            let (symbols, budget) = job.symbols(Purpose::Count)?;
            with_symbols!(symbols, |text, pat| rules.min_segments(text, pat, f, budget))?
        }
    })
}

fn seg_span(call: &Call) -> Result<(), Failure> {
    CallCache::run(call, |job, _| {
        if job.short_row_verdict()? != RowVerdict::NoMatch {
            let (f, rules) = (job.settings.bounds[0], rules(job.settings.options));
            let (symbols, budget) = job.symbols(Purpose::Search)?;
            call.answer(with_symbols!(symbols, |text, pat| rules.span(text, pat, f, budget))?);
        }
        Ok(())
    })
}

fn seg_highlight(call: &Call) -> Result<(), Failure> {
    CallCache::run(call, |job, markers| {
        let (text, html, rules) = (job.inputs[0], job.settings.options.html(), rules(job.settings.options));
        let (symbols, budget) = job.symbols(Purpose::Search)?;
        let blocks = with_symbols!(symbols, |text, pat| rules.segments(text, pat, usize::MAX, budget))?;
        let mut marked = Highlighter::new(text, job.workspace.unit(), *markers, html, call.host().max_length());
        // This result may sit in an index, so it does not follow the version of SQLite.
        let counting = InvalidUtf8Counting::StraysApart;
        for block in blocks.unwrap_or_default() {
            let place = job.workspace.place(0, text, block.a..block.a + block.len, counting, job.budget)?;
            marked.mark(place.bytes, job.budget)?;
        }
        call.answer(Value { bytes: &marked.finish(job.budget)?, ..text });
        Ok(())
    })
}
