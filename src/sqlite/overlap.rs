//! `seg_overlap`.

use super::call_cache::{Call, CallCache};
use super::job::Workspace;
use super::raw::{Datum, Failure, Registry};
use super::signature::{Param, Signature};
use crate::text::overlap::GramSet;
use crate::text::{Options, Scope};

/// It is not deterministic: its rules may improve between releases, so no index of SQLite's may store what it gives.
pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    registry.volatile_scalar(Signature::new("seg_overlap", &[Param::A, Param::B], 2, Scope::NONE), seg_overlap)
}

/// The grams of the two inputs, so that one that stays the same from row to row is read once.
#[derive(Default)]
struct Names {
    grams: [GramSet; 2],
    is_read: [bool; 2],
}

impl Workspace for Names {
    fn forget(&mut self, input: usize) {
        self.is_read[input] = false;
    }

    fn set_options(&mut self, _: Options) {}
}

fn seg_overlap(call: &Call<Names>) -> Result<(), Failure> {
    CallCache::run(call, |job, _| {
        let Names { grams, is_read } = &mut *job.workspace;
        for input in 0..2 {
            if !is_read[input] {
                grams[input].read(job.inputs[input], job.budget)?;
                is_read[input] = true;
            }
        }
        call.answer(Datum::Real(grams[0].overlap(&grams[1], job.budget)?));
        Ok(())
    })
}
