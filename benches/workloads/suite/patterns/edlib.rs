//! edlib's search for a pattern anywhere in a text.
#![allow(unsafe_code)]

use anyhow::ensure;

use crate::peers::aligners::{self, EdlibAlign, EdlibConfig, EdlibFree};
use crate::race::{Answer, Side};

/// `EDLIB_MODE_HW` and `EDLIB_TASK_DISTANCE` of `edlib.h`. That task finds the ends too, and is its cheapest.
const INFIX: i32 = 2;
const DISTANCE_AND_ENDS: i32 = 0;

/// The least edit distance, or NULL if it is above `most`, with each pair in `equal` counted as a match. `None` if
/// edlib is not installed.
pub fn infix<'a>(pat: &'a [u8], text: &'a [u8], most: usize, equal: &'a [[u8; 2]]) -> Option<Side<'a>> {
    let library = aligners::open("edlib")?;
    // SAFETY: the types are those of `edlib.h`.
    let (align, free) = unsafe {
        (*library.get::<EdlibAlign>("edlibAlign").ok()?, *library.get::<EdlibFree>("edlibFreeAlignResult").ok()?)
    };
    Some(Box::new(move || {
        let config = EdlibConfig {
            max_distance: most.try_into()?,
            mode: INFIX,
            task: DISTANCE_AND_ENDS,
            equalities: equal.as_ptr().cast(),
            equality_count: equal.len().try_into()?,
        };
        // SAFETY: each pointer comes with its length, an `EdlibEqualityPair` is two chars, and the result is freed
        // once, after its last use.
        let (status, distance) = unsafe {
            let result = align(pat.as_ptr(), pat.len().try_into()?, text.as_ptr(), text.len().try_into()?, config);
            let outcome = (result.status, result.distance);
            free(result);
            outcome
        };
        ensure!(status == 0, "edlib failed");
        Ok(Answer::from(usize::try_from(distance).ok()))
    }))
}
