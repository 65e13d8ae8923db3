//! `seg_score` and `seg_score_highlight`.

use super::call_cache::{Call, CallCache};
use super::job::Workspace;
use super::raw::{Datum, Failure, Registry};
use super::signature::{Param, Signature};
use crate::algo::Budget;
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
}

impl Workspace for PreparedQuery {
    #[inline]
    fn forget(&mut self, input: usize) {
        if input == 1 {
            self.searcher = None;
        }
    }

    #[inline]
    fn set_options(&mut self, options: Options) {
        if std::mem::replace(&mut self.options, options) != options {
            self.searcher = None;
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
    let is_ruled_out = CallCache::when_only_text_varies(
        call,
        #[inline(always)]
        |prepared, _| Some(prepared.searcher.as_ref()?.rules_out(call.argument(0).bytes_if(false)?)),
    );
    if is_ruled_out != Some(true) {
        return seg_score_in_full(call);
    }
    call.answer(Datum::Real(0.0));
    Ok(())
}

#[inline(never)]
fn seg_score_in_full(call: &Call<PreparedQuery>) -> Result<(), Failure> {
    CallCache::run(call, |job, _| {
        let [text, query] = job.inputs;
        call.answer(Datum::Real(job.workspace.searcher(query, job.budget)?.score(text, job.budget)?));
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
