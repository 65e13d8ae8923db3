//! The question that the embedding methods are given, and the forms of their answers.

use std::ops::Range;

use crate::algo::{Block, Budget, Error, Symbol};

/// What an embedding may and may not do, apart from its number of segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    /// How many symbols of the pattern, in all, may lie on a symbol that they do not match.
    pub mismatches: usize,
    /// The most symbols that a gap may have.
    pub max_gap: usize,
    /// Whether each symbol is a non-empty set, stored as bits, as DNA codes are. A symbol of the pattern then matches
    /// every subset of itself.
    pub symbols_are_sets: bool,
}

impl Rules {
    /// The paper's rules: symbols must be equal, and gaps may have any length.
    pub const PLAIN: Self = Self { mismatches: 0, max_gap: usize::MAX, symbols_are_sets: false };

    /// Whether no gap between the segments `blocks` is longer than `max_gap`.
    pub(super) fn allow_gaps_of(self, blocks: &[Block]) -> bool {
        blocks.windows(2).all(|pair| pair[1].a - (pair[0].a + pair[0].len) <= self.max_gap)
    }
}

impl Default for Rules {
    fn default() -> Self {
        Self::PLAIN
    }
}

/// Which embedding of at most `f` segments a method looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::algo) enum Goal {
    /// The fewest segments, then the earliest end.
    Fewest,
    /// The earliest end, then the fewest segments.
    Earliest,
}

/// The pattern embeds in `segments` segments within the first `end` symbols of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::algo) struct Found {
    pub segments: usize,
    pub end: usize,
}

/// The segments and mismatches that an embedding uses. They are ordered so that the smaller value is the better one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::algo) struct Counts {
    pub segments: usize,
    pub mismatches: usize,
}

/// A question for the methods. The pattern is neither empty nor longer than the text, and `f` is at least 1.
#[derive(Clone, Copy, Debug)]
pub(in crate::algo) struct Query<'a, T> {
    pub text: &'a [T],
    pub pat: &'a [T],
    pub f: usize,
    pub rules: Rules,
}

/// The symbols of the pattern that are read between two reports to the budget.
const BATCH: usize = 1 << 16;

impl<'a, T: Symbol> Query<'a, T> {
    #[inline]
    pub fn plain(text: &'a [T], pat: &'a [T], f: usize) -> Self {
        debug_assert!(f > 0 && !pat.is_empty() && pat.len() <= text.len());
        Self { text, pat, f, rules: Rules::PLAIN }
    }

    /// Builds the question, and drops each rule that cannot change the answer so that it costs nothing. `None` if `f`
    /// is 0, or if the pattern is empty or longer than the text.
    #[inline(always)]
    pub fn new(
        text: &'a [T],
        pat: &'a [T],
        f: usize,
        rules: Rules,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Error> {
        if f == 0 || pat.is_empty() || pat.len() > text.len() {
            return Ok(None);
        }
        let f = if rules.max_gap == 0 { 1 } else { f.min(pat.len()) };
        let symbols_are_sets = rules.symbols_are_sets && has_larger_set(pat, budget)?;
        let rules = Rules { mismatches: rules.mismatches.min(pat.len()), symbols_are_sets, ..rules };
        Ok(Some(Self { text, pat, f, rules }))
    }

    /// The same question about a range of the text, which must not be shorter than the pattern.
    #[inline]
    pub fn in_stretch(self, stretch: Range<usize>) -> Self {
        debug_assert!(stretch.len() >= self.pat.len());
        Self { text: &self.text[stretch], ..self }
    }

    /// The same question with the limits on segments and mismatches lowered to `counts`.
    pub fn limited_to(self, counts: Counts) -> Self {
        debug_assert!(counts.segments <= self.f && counts.mismatches <= self.rules.mismatches);
        Self { f: counts.segments, rules: Rules { mismatches: counts.mismatches, ..self.rules }, ..self }
    }

    /// The most segments and mismatches that an embedding may use.
    pub fn allowance(&self) -> Counts {
        Counts { segments: self.f, mismatches: self.rules.mismatches }
    }

    #[inline]
    pub fn diagonals(&self) -> usize {
        self.text.len() - self.pat.len() + 1
    }

    /// The most segments that an embedding can have whatever `f` is, since each needs its own symbol and its own
    /// diagonal.
    pub fn most_segments(&self) -> usize {
        self.pat.len().min(self.diagonals())
    }

    /// The greatest length that an embedding can have, from its first symbol to its last.
    pub fn longest_window(&self) -> usize {
        (self.f - 1).saturating_mul(self.rules.max_gap).saturating_add(self.pat.len())
    }

    /// Whether the rules allow exactly the embeddings that the plain rules do.
    #[inline]
    pub fn is_plain(&self) -> bool {
        let Rules { mismatches, max_gap, symbols_are_sets } = self.rules;
        mismatches == 0 && !symbols_are_sets && (self.f == 1 || max_gap >= self.diagonals() - 1)
    }

    /// Whether `pat[j]` matches the symbol of the text that it lies on when it is on `diagonal`.
    #[inline]
    pub fn matches(&self, j: usize, diagonal: usize) -> bool {
        let (wanted, found): (u64, u64) = (self.pat[j].into(), self.text[j + diagonal].into());
        if self.rules.symbols_are_sets { found & !wanted == 0 } else { found == wanted }
    }
}

/// Whether any set has more than one member. If none has, matching a subset is the same as being equal.
fn has_larger_set<T: Symbol>(sets: &[T], budget: &mut Budget) -> Result<bool, Error> {
    for batch in sets.chunks(BATCH) {
        budget.spend(batch.len() as u64)?;
        if batch.iter().any(|&set| !u64::is_power_of_two(set.into())) {
            return Ok(true);
        }
    }
    Ok(false)
}
