//! One term of a query, and what it is allowed.

use super::letter::{BATCH, Letter};
use crate::algo::{Budget, Error};

/// With a typo, a shorter term would match nearly every row.
const SHORTEST_WITH_TYPO: usize = 5;

/// The options of a search.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rules {
    pub nocase: bool,
    pub notypos: bool,
    /// The most pieces in a term, at least 1.
    pub f: Option<usize>,
}

/// Some letters with no white space between them. There is at least one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term<'a> {
    pub letters: &'a [Letter],
    /// Whether it may hold a typo.
    pub typos: bool,
    pub(super) case_counts: bool,
    /// The bound on pieces, unless the term is too short to reach it.
    pub(super) f: Option<usize>,
}

impl<'a> Term<'a> {
    #[inline]
    pub(super) fn new(letters: &'a [Letter], rules: Rules) -> Self {
        debug_assert!(!letters.is_empty() && rules.f != Some(0));
        Self {
            letters,
            typos: !rules.notypos && letters.len() >= SHORTEST_WITH_TYPO,
            case_counts: !rules.nocase && letters.iter().any(|letter| letter.is_upper()),
            f: rules.f.filter(|&f| f < letters.len()),
        }
    }

    /// Whether the text has the letters in order, but for one if there may be a typo. Every match does.
    pub(super) fn is_scattered_in(&self, text: &[Letter], budget: &mut Budget) -> Result<bool, Error> {
        const LETTER_STEPS: u64 = 2;
        // How many letters have been found, and how many with one left out.
        let (mut found, mut with_typo) = (0, usize::from(self.typos));
        for batch in text.chunks(BATCH) {
            budget.spend(LETTER_STEPS * batch.len() as u64)?;
            for letter in batch {
                found += usize::from(self.letters[found].folded() == letter.folded());
                with_typo += usize::from(self.letters[with_typo].folded() == letter.folded());
                with_typo = with_typo.max(found + usize::from(self.typos));
                if with_typo == self.letters.len() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
