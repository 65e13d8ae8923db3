//! Every answer under any rules: by listing the embeddings, and by one plain table for sizes that listing cannot reach.

use std::cmp::Reverse;

use crate::algo::embed::Rules;
use crate::algo::embed::query::Counts;
use crate::algo::{Block, Window};

#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    pub text: &'a [u8],
    pub pat: &'a [u8],
    pub f: usize,
    pub rules: Rules,
}

#[derive(Debug, Default, PartialEq)]
pub struct Answers {
    pub best: Option<(Counts, Vec<Block>)>,
    pub windows: Vec<Window>,
}

impl Case<'_> {
    fn is_wrong(&self, j: usize, place: usize) -> bool {
        let (wanted, found) = (self.pat[j], self.text[place]);
        if self.rules.symbols_are_sets { found & wanted != found } else { found != wanted }
    }

    /// Tries each way to pick as many places of the text as the pattern has symbols.
    pub fn by_listing(&self) -> Answers {
        let mut embeddings = Vec::new();
        for set in (0u32..1 << self.text.len()).filter(|set| set.count_ones() as usize == self.pat.len()) {
            let places: Vec<usize> = (0..self.text.len()).filter(|place| set >> place & 1 == 1).collect();
            let mut blocks: Vec<Block> = Vec::new();
            for (j, &place) in places.iter().enumerate() {
                match blocks.last_mut() {
                    Some(last) if last.a + last.len == place => last.len += 1,
                    _ => blocks.push(Block { a: place, b: j, len: 1 }),
                }
            }
            let mismatches = places.iter().enumerate().filter(|&(j, &place)| self.is_wrong(j, place)).count();
            let gaps_fit = places.windows(2).all(|pair| pair[1] - pair[0] - 1 <= self.rules.max_gap);
            if blocks.len() <= self.f && mismatches <= self.rules.mismatches && gaps_fit {
                let (start, segments) = (places[0], blocks.len());
                let window = Window { start, len: places[places.len() - 1] + 1 - start, segments };
                embeddings.push((Counts { segments, mismatches }, window, blocks));
            }
        }
        let best = embeddings.iter().min_by_key(|(counts, window, blocks)| {
            let each_in_turn: Vec<_> = blocks.iter().map(|block| (Reverse(block.len), block.a)).collect();
            (*counts, window.len, window.start, each_in_turn)
        });
        let windows = minimal(embeddings.iter().map(|&(_, window, _)| window).collect());
        Answers { best: best.map(|(counts, _, blocks)| (*counts, blocks.clone())), windows }
    }

    /// The pattern is not longer than the text.
    pub fn by_table(&self) -> Answers {
        const NEVER: usize = usize::MAX;
        let (m, diagonals) = (self.pat.len(), self.text.len() - self.pat.len() + 1);
        let (f, most_wrong) = (self.f.min(m), self.rules.mismatches.min(m));
        let gaps_from = |d: usize| d + 1..diagonals.min(d.saturating_add(self.rules.max_gap).saturating_add(1));
        // `ends[j][h][k][d]`: the earliest end of `pat[j..]`, with `pat[j]` on `text[j + d]`, within `h` and `k`.
        let mut ends = vec![vec![vec![vec![NEVER; diagonals]; most_wrong + 1]; f + 1]; m];
        for j in (0..m).rev() {
            for (h, d) in (1..=f).flat_map(|h| (0..diagonals).map(move |d| (h, d))) {
                let wrong = usize::from(self.is_wrong(j, j + d));
                for k in wrong..=most_wrong {
                    ends[j][h][k][d] = ends.get(j + 1).map_or(m + d, |next| {
                        let after_gap = next[h - 1][k - wrong][gaps_from(d)].iter().copied().min();
                        next[h][k - wrong][d].min(after_gap.unwrap_or(NEVER))
                    });
                }
            }
        }
        let (mut windows, mut candidates) = (Vec::new(), Vec::new());
        for (segments, by_mismatches) in ends[0].iter().enumerate() {
            for (mismatches, by_start) in by_mismatches.iter().enumerate() {
                for (start, &end) in by_start.iter().enumerate().filter(|&(_, &end)| end != NEVER) {
                    windows.push(Window { start, len: end - start, segments });
                    candidates.push((Counts { segments, mismatches }, end - start, start));
                }
            }
        }
        let best = candidates.into_iter().min().map(|(counts, len, start)| {
            let (mut blocks, mut j, mut spare, mut choices) = (Vec::new(), 0, counts.mismatches, start..start + 1);
            for later in (0..counts.segments).rev() {
                let spare_after = |len, d| spare.checked_sub((j..j + len).filter(|&j| self.is_wrong(j, j + d)).count());
                let rest_fits = |taken: usize, d: usize, spare: usize| match ends.get(j + taken) {
                    Some(next) => gaps_from(d).any(|d| next[later][spare][d] <= start + len),
                    None => m + d <= start + len,
                };
                let mut longest_first = (1..=m - j).rev().flat_map(|len| choices.clone().map(move |d| (len, d)));
                let fitting = |(len, d)| Some((len, d, spare_after(len, d).filter(|&spare| rest_fits(len, d, spare))?));
                let (len, d, left) = longest_first.find_map(fitting).unwrap();
                blocks.push(Block { a: j + d, b: j, len });
                (j, spare, choices) = (j + len, left, gaps_from(d));
            }
            (counts, blocks)
        });
        Answers { best, windows: minimal(windows) }
    }
}

/// The windows that hold no other, left to right, each with its fewest segments.
fn minimal(mut windows: Vec<Window>) -> Vec<Window> {
    windows.sort_by_key(|window| (window.start, window.len, window.segments));
    windows.dedup_by_key(|window| window.start);
    let all = windows.clone();
    windows.retain(|outer| !all.iter().any(|w| w.start > outer.start && w.start + w.len <= outer.start + outer.len));
    windows
}
