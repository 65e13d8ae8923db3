//! The paper's functions of two strings: `seg_lcs`, `seg_lcs_indep`, `seg_similarity` and `seg_lcs_segments`.

use super::blocks::{BlockFinder, BlockRows};
use super::call_cache::{Call, CallCache};
use super::job::Job;
use super::raw::{Datum, Failure, Registry};
use super::signature::Param::{A, B, Cutoff, F, Fa, Fb, Options};
use super::signature::Signature;
use crate::algo::similarity::{least_shared, similarity};
use crate::algo::{self, Block};
use crate::text::{Error, Purpose, Scope, with_symbols};

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    registry.scalar(Signature::new("seg_lcs", &[A, B, F, Options], 3, Scope::SYMBOLS), seg_lcs)?;
    registry.scalar(Signature::new("seg_lcs_indep", &[A, B, Fa, Fb, Options], 4, Scope::SYMBOLS), seg_lcs_indep)?;
    let signature = Signature::new("seg_similarity", &[A, B, F, Options, Cutoff], 3, Scope::SIMILARITY);
    registry.scalar(signature, seg_similarity)?;
    registry.table_function::<BlockRows<SharedBlocks>>()
}

fn seg_lcs(call: &Call) -> Result<(), Failure> {
    CallCache::run(call, |job, _| {
        let f = job.settings.bounds[0];
        let (symbols, budget) = job.symbols(Purpose::Compare)?;
        call.answer(with_symbols!(symbols, |a, b| algo::lcs(a, b, f, budget))?);
        Ok(())
    })
}

fn seg_lcs_indep(call: &Call) -> Result<(), Failure> {
    CallCache::run(call, |job, _| {
        let [fa, fb] = job.settings.bounds;
        let (symbols, budget) = job.symbols(Purpose::Compare)?;
        call.answer(with_symbols!(symbols, |a, b| algo::lcs_indep(a, b, fa, fb, budget))?);
        Ok(())
    })
}

fn seg_similarity(call: &Call) -> Result<(), Failure> {
    CallCache::run(call, |job, _| {
        call.answer(Datum::Real(similarity_of(job)?));
        Ok(())
    })
}

/// What `seg_similarity` answers.
#[inline]
pub(super) fn similarity_of(job: &mut Job) -> Result<f64, Error> {
    let (f, cutoff) = (job.settings.bounds[0], job.settings.cutoff);
    let (symbols, budget) = job.symbols(Purpose::Compare)?;
    let [a_len, b_len] = symbols.lens();
    let least = least_shared(cutoff, a_len + b_len);
    let shared = if least > a_len.min(b_len) {
        None
    } else {
        with_symbols!(symbols, |a, b| algo::lcs_at_least(a, b, f, least, budget))?
    };
    Ok(shared.map_or(0.0, |shared| similarity(shared, a_len + b_len)))
}

#[derive(Default)]
struct SharedBlocks;

impl BlockFinder for SharedBlocks {
    const SIGNATURE: Signature = Signature::new("seg_lcs_segments", &[A, B, F, Options], 3, Scope::SYMBOLS);
    const COLUMNS: &[&str] =
        &["a_pos INTEGER", "a_len INTEGER", "b_pos INTEGER", "b_len INTEGER", "symbols INTEGER", "segment"];

    fn find(job: &mut Job) -> Result<Vec<Block>, Error> {
        let f = job.settings.bounds[0];
        let (symbols, budget) = job.symbols(Purpose::Align)?;
        Ok(with_symbols!(symbols, |a, b| algo::lcs_blocks(a, b, f, budget))?)
    }
}
