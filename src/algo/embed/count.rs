//! The entry points of SegE and MinSegE: whether a pattern embeds in `f` segments, and the fewest with which it does.
//!
//! These are Problems 1 and 2 of the paper. Both take `O(mn)` time at worst, for a text of `n` symbols and a pattern of
//! `m`. [`choose`] picks the method.

use super::query::{Query, Rules};
use super::{best, choose};
use crate::algo::{Budget, Error, Symbol};

/// Whether `pat` can be cut into at most `f` pieces that occur in `text` in order, without overlapping.
///
/// An empty pattern counts as one piece, so nothing embeds with `f = 0`.
///
/// ```
/// # use segsub::{Budget, embeds};
/// assert!(embeds(b"src/stream/ring.rs", b"string", 2, &mut Budget::default())?);
/// assert!(!embeds(b"s_t_r_i_n_g", b"string", 2, &mut Budget::default())?);
/// # Ok::<(), segsub::Error>(())
/// ```
///
/// # Errors
/// Here and in every function of the crate: when the [`Budget`] or memory runs out, or the call is interrupted.
pub fn embeds<T: Symbol>(text: &[T], pat: &[T], f: usize, budget: &mut Budget) -> Result<bool, Error> {
    Rules::PLAIN.embeds(text, pat, f, budget)
}

/// The smallest `f` with which `pat` [`embeds`] in `text`, or `None` if it is not a subsequence.
pub fn min_segments<T: Symbol>(text: &[T], pat: &[T], budget: &mut Budget) -> Result<Option<usize>, Error> {
    Rules::PLAIN.min_segments(text, pat, usize::MAX, budget)
}

impl Rules {
    /// [`embeds`] under these rules.
    #[inline]
    pub(crate) fn embeds<T: Symbol>(self, text: &[T], pat: &[T], f: usize, budget: &mut Budget) -> Result<bool, Error> {
        match Query::new(text, pat, f, self, budget)? {
            None => Ok(f > 0 && pat.is_empty()),
            Some(query) if query.is_plain() => Ok(choose::plain_segments(query, query.f, budget)?.is_some()),
            Some(query) => match best::as_if_plain(query, budget)? {
                Some(best) => Ok(best.is_some()),
                None => Ok(choose::earliest_end(query, budget)?.is_some()),
            },
        }
    }

    /// [`min_segments`] under these rules, if that is at most `f`.
    #[inline]
    pub(crate) fn min_segments<T: Symbol>(
        self,
        text: &[T],
        pat: &[T],
        f: usize,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Error> {
        match Query::new(text, pat, f, self, budget)? {
            None => Ok((f > 0 && pat.is_empty()).then_some(1)),
            Some(query) if query.is_plain() => choose::plain_segments(query, 1, budget),
            Some(query) => match best::as_if_plain(query, budget)? {
                Some(best) => Ok(best.map(|blocks| blocks.len())),
                None => choose::fewest_segments(query, budget),
            },
        }
    }
}
