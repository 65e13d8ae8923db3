//! Which rows matched in release 0.2.0, from the rules in its manual. It shares no rule with today's code.

use super::text::{Text, folded};
use crate::algo::score::Rules;

pub fn matches(text: &str, query: &str, rules: Rules) -> bool {
    let text = Text::new(text);
    query.split_whitespace().all(|term| {
        let typed: Vec<_> = term.chars().map(Some).collect();
        let term = Term { text: &text, case_counts: !rules.nocase && term.contains(char::is_uppercase) };
        let pieces = rules.f.unwrap_or(usize::MAX);
        let with_typo = |at: usize| {
            let [mut wrong, mut extra, mut swapped] = [0; 3].map(|_| typed.clone());
            wrong[at] = None;
            extra.remove(at);
            swapped.swap(at.saturating_sub(1), at);
            // Swapped letters lie side by side.
            [(wrong, None), (extra, None), (swapped, Some(typed.len() - at))]
                .into_iter()
                .any(|(letters, adjacent)| term.lies(&letters, adjacent, None, false, pieces))
        };
        term.lies(&typed, None, None, true, pieces)
            || !rules.notypos && typed.len() >= 5 && (0..typed.len()).any(with_typo)
    })
}

struct Term<'a> {
    text: &'a Text,
    case_counts: bool,
}

impl Term<'_> {
    /// Whether `rest`, in which `None` is any letter, lies after the letter at `last` in so many more pieces. When
    /// `adjacent` letters are left, the next must not begin a piece.
    fn lies(
        &self,
        rest: &[Option<char>],
        adjacent: Option<usize>,
        last: Option<usize>,
        may_enter: bool,
        pieces: usize,
    ) -> bool {
        let Some(&wanted) = rest.first() else { return true };
        (last.map_or(0, |last| last + 1)..self.text.chars.len()).any(|at| {
            let own = self.text.chars[at];
            let is_equal =
                |ch: char| folded(ch) == folded(own) && (!self.case_counts || ch.is_uppercase() == own.is_uppercase());
            let begins_piece = last.is_none_or(|last| last + 1 < at);
            let enters =
                !self.text.starts_word(at) && last.is_none_or(|last| self.text.words[last] != self.text.words[at]);
            wanted.is_none_or(is_equal)
                && !(begins_piece && (pieces == 0 || last.is_some() && adjacent == Some(rest.len())))
                && (may_enter || !enters)
                && self.lies(&rest[1..], adjacent, Some(at), may_enter && !enters, pieces - usize::from(begins_piece))
        })
    }
}
