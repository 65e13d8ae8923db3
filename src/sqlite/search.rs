//! `seg_score` and `seg_score_highlight`.

use super::call_cache::{Call, CallCache};
use super::job::Workspace;
use super::raw::{Datum, Failure, Registry};
use super::signature::{Param, Signature};
use crate::algo::Budget;
use crate::algo::score::Sifted;
use crate::text::search::{Marking, Searcher};
use crate::text::{Error, Options, Scope, Value};

/// Neither is deterministic: prices may improve between releases, so no index may store what they give.
pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    use Param::{Close, Open, Options, Query, Text};
    registry.volatile_scalar(Signature::new("seg_score", &[Text, Query, Options], 2, Scope::SEARCH), seg_score)?;
    let signature = Signature::new("seg_score_highlight", &[Text, Query, Open, Close, Options], 4, Scope::SEARCH);
    registry.volatile_scalar(signature, seg_score_highlight)
}

/// The query of the last row, made ready.
#[derive(Default)]
struct PreparedQuery {
    searcher: Option<Searcher>,
    options: Options,
    /// The score of the latest row that the sieve let through. Another call with the same arguments takes it from here.
    score: Option<f64>,
}

impl Workspace for PreparedQuery {
    #[inline]
    fn forget(&mut self, input: usize) {
        self.score = None;
        if input == 1 {
            self.searcher = None;
        }
    }

    #[inline]
    fn set_options(&mut self, options: Options) {
        if std::mem::replace(&mut self.options, options) != options {
            (self.searcher, self.score) = (None, None);
        }
    }
}

impl PreparedQuery {
    #[inline]
    fn searcher(&mut self, query: Value, budget: &mut Budget) -> Result<&mut Searcher, Error> {
        match &mut self.searcher {
            Some(searcher) => Ok(searcher),
            none => Ok(none.insert(Searcher::new(query, self.options, budget)?)),
        }
    }
}

/// Most rows are turned away by the sieve, which needs no budget and no look at the other arguments.
#[inline(always)]
fn seg_score(call: &Call<PreparedQuery>) -> Result<(), Failure> {
    let sifted = CallCache::when_only_text_varies(
        call,
        #[inline(always)]
        |prepared, _| Some(prepared.searcher.as_ref()?.sift(call.argument(0).bytes_if(false)?)),
    );
    if sifted != Some(Sifted::NO_MATCH) {
        return seg_score_in_full(call, sifted);
    }
    call.answer(Datum::Real(0.0));
    Ok(())
}

#[inline(never)]
fn seg_score_in_full(call: &Call<PreparedQuery>, sifted: Option<Sifted>) -> Result<(), Failure> {
    CallCache::run(call, |job, _| {
        let [text, query] = job.inputs;
        let known = CallCache::ask_twins(call, job, |twin| twin.score);
        // The query is made ready even if the score is known, so that this call can sift later rows.
        let searcher = job.workspace.searcher(query, job.budget)?;
        let sifted = sifted.unwrap_or_else(|| searcher.sift(text.bytes));
        let score = known.map_or_else(|| searcher.score(text, sifted, job.budget), Ok)?;
        job.workspace.score = Some(score);
        call.answer(Datum::Real(score));
        Ok(())
    })
}

fn seg_score_highlight(call: &Call<PreparedQuery>) -> Result<(), Failure> {
    CallCache::run(call, |job, markers| {
        let ([text, query], options) = (job.inputs, job.settings.options);
        let marking = Marking { markers: *markers, html: options.html(), max_len: call.host().max_length() };
        let marked = job.workspace.searcher(query, job.budget)?.highlight(text, marking, job.budget)?;
        call.answer(Value { bytes: &marked, blob: text.blob && !options.json() });
        Ok(())
    })
}
