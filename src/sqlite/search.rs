//! `seg_score` and `seg_score_highlight`.

use super::call_cache::{Call, CallCache};
use super::job::Workspace;
use super::raw::{Datum, Failure, Registry};
use super::signature::{Param, Signature};
use crate::algo::Budget;
use crate::algo::score::Sifted;
use crate::text::search::Searcher;
use crate::text::{Error, Highlighter, Options, Scope, Unit, Value};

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
    /// Of the latest row that was not ruled out.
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

#[inline(always)]
fn seg_score(call: &Call<PreparedQuery>) -> Result<(), Failure> {
    let sifted = CallCache::when_only_text_varies(
        call,
        #[inline(always)]
        |prepared, _| Some(prepared.searcher.as_ref()?.sift(call.argument(0).bytes_if(false)?)),
    );
    if sifted != Some(Sifted::NoMatch) {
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
        // This is made ready even if the score is known, to rule out later rows.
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
        let ([text, query], html) = (job.inputs, job.settings.options.html());
        let pieces = job.workspace.searcher(query, job.budget)?.pieces(text, job.budget)?;
        let mut marked = Highlighter::new(text, Unit::Chars, *markers, html, call.host().max_length());
        for piece in pieces.unwrap_or_default() {
            marked.mark(piece, job.budget)?;
        }
        call.answer(Value { bytes: &marked.finish(job.budget)?, ..text });
        Ok(())
    })
}
