//! `seg_patch`: a shortest unified diff.

use crate::sqlite::call_cache::{Call, run_uncached};
use crate::sqlite::raw::{Datum, Failure};
use crate::sqlite::signature::Param::{A, B, Options};
use crate::sqlite::signature::Signature;
use crate::text::{Scope, unified_diff};

/// The unchanged lines on each side of a change, as `diff -u` and git give them.
const DEFAULT_CONTEXT: usize = 3;

pub(super) const SIGNATURE: Signature = Signature::new("seg_patch", &[A, B, Options], 2, Scope::PATCH);

pub(super) fn seg_patch(call: &Call<()>) -> Result<(), Failure> {
    run_uncached(call, |job, _| {
        let context = job.settings.options.context().unwrap_or(DEFAULT_CONTEXT);
        call.answer(Datum::Text(&unified_diff(job.inputs, context, job.host.max_length(), job.budget)?));
        Ok(())
    })
}
