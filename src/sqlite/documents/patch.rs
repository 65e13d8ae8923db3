//! `seg_patch`: a shortest unified diff.

use anyhow::anyhow;

use crate::sqlite::call_cache::{Call, run_uncached};
use crate::sqlite::raw::{Datum, Failure};
use crate::sqlite::signature::Param::{A, B, Options};
use crate::sqlite::signature::Signature;
use crate::text::{Scope, unified_diff};

/// The unchanged lines on each side of a change, as `diff -u` and git give them.
const DEFAULT_CONTEXT: usize = 3;

pub(super) const SIGNATURE: Signature = Signature::new("seg_patch", &[A, B, Options], 2, Scope::PATCH);

pub(super) fn seg_patch(call: &Call<()>) -> Result<(), Failure> {
    let (mut patch, mut has_blob) = (None, false);
    run_uncached(call, |job, _| {
        let context = job.settings.options.context().unwrap_or(DEFAULT_CONTEXT);
        patch = Some(unified_diff(job.inputs, context, job.host.max_length(), job.budget)?);
        has_blob = job.inputs.iter().any(|input| input.blob);
        Ok(())
    })?;
    let Some(patch) = patch else { return Ok(()) };
    if has_blob && str::from_utf8(&patch).is_err() && call.host().is_utf16()? {
        return Err(
            anyhow!("a UTF-16 database would damage a patch of files that are not UTF-8; use a UTF-8 one").into()
        );
    }
    call.answer(Datum::Text(&patch));
    Ok(())
}
