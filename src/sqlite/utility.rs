//! The functions of one input or none: `seg_version`, `seg_debug`, `seg_length` and `seg_revcomp`.

use serde_json::json;

use super::call_cache::{Call, CallCache, run_uncached};
use super::raw::{Failure, Registry};
use super::signature::Param::{Dna, Options, X};
use super::signature::Signature;
use crate::algo;
use crate::text::{self, Scope, Value};

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    registry.scalar(Signature::new("seg_version", &[], 0, Scope::NONE), seg_version)?;
    registry.volatile_scalar(Signature::new("seg_debug", &[], 0, Scope::NONE), seg_debug)?;
    registry.scalar(Signature::new("seg_length", &[X, Options], 1, Scope::SYMBOLS), seg_length)?;
    registry.scalar(Signature::new("seg_revcomp", &[Dna], 1, Scope::NONE), seg_revcomp)
}

fn seg_version(call: &Call<()>) -> Result<(), Failure> {
    call.answer(VERSION);
    Ok(())
}

fn seg_debug(call: &Call<()>) -> Result<(), Failure> {
    let report = json!({
        "version": VERSION,
        "simd": algo::simd_level_name(),
        "unicode": text::UNICODE_VERSION,
        "limits": {
            "work_steps": algo::WORK_LIMIT,
            "memory_bytes": algo::MEMORY_LIMIT,
            "json_depth": text::MAX_JSON_DEPTH,
        },
    });
    call.answer(report.to_string().as_str());
    Ok(())
}

fn seg_length(call: &Call) -> Result<(), Failure> {
    CallCache::run(call, |job, _| {
        call.answer(job.workspace.length(job.inputs[0], job.budget)?);
        Ok(())
    })
}

fn seg_revcomp(call: &Call<()>) -> Result<(), Failure> {
    run_uncached(call, |job, _| {
        let dna = job.inputs[0];
        call.answer(Value { bytes: &text::reverse_complement(dna.bytes, job.budget)?, ..dna });
        Ok(())
    })
}
