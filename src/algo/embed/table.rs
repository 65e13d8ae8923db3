//! The paper's `O(mn)` table, for inputs on which the sweeps go slowly.
//!
//! An embedding is a common subsequence as long as the pattern, so this is the penalised vector table with no
//! penalty but the tie on blocks, in the band that skips nothing of the pattern.

use super::{Found, Goal, Query};
use crate::algo::grid::penalised::{self, Tie, Weights};
use crate::algo::{Block, Budget, Error, Symbol};

fn weights(m: usize, f: usize) -> Weights {
    Weights::new(0, Tie::Fewest, f.min(m), m)
}

/// The steps that [`solve`] takes.
pub(super) fn cost<T>(query: Query<T>) -> u64 {
    let m = query.pat.len();
    penalised::cost(m, query.text.len(), m, weights(m, query.f))
}

pub(in crate::algo) fn solve<T: Symbol>(query: Query<T>, budget: &mut Budget) -> Result<Option<Found>, Error> {
    let Query { text, pat, f, goal } = query;
    let m = pat.len();
    let weights = weights(m, f);
    let mut best: Option<Found> = None;
    let whole = weights.score(m, 0);
    penalised::scores_by_prefix(pat, text, m, weights, budget, |end, score| {
        // A solution that lacks a symbol falls short by more than any count of segments that is allowed.
        let segments = (whole - score) as usize;
        if segments <= f.min(m) && best.is_none_or(|best| goal == Goal::Fewest && segments < best.segments) {
            best = Some(Found { segments, end });
        }
    })?;
    Ok(best)
}

/// The segments of an embedding with the fewest, given that one exists with `f`.
pub(in crate::algo) fn blocks<T: Symbol>(
    text: &[T],
    pat: &[T],
    f: usize,
    budget: &mut Budget,
) -> Result<Vec<Block>, Error> {
    penalised::blocks(text, pat, pat.len(), weights(pat.len(), f), budget)
}
