//! The definitions, by trying every subsequence. For a dozen symbols at most.

use std::collections::HashMap;
use std::ops::Range;

/// One choice of positions in a string.
struct Subsequence {
    symbols: Vec<u8>,
    /// Bit `i` is set when symbols `i` and `i + 1` are not neighbours in the string.
    cuts: u32,
    window: Range<usize>,
}

fn pieces(cuts: u32) -> usize {
    cuts.count_ones() as usize + 1
}

/// Every one but the empty.
fn subsequences(string: &[u8]) -> impl Iterator<Item = Subsequence> {
    (1u32..1 << string.len()).map(|chosen| {
        let at: Vec<usize> = (0..string.len()).filter(|i| chosen >> i & 1 == 1).collect();
        Subsequence {
            symbols: at.iter().map(|&i| string[i]).collect(),
            cuts: at.windows(2).enumerate().map(|(i, pair)| u32::from(pair[1] > pair[0] + 1) << i).sum(),
            window: at[0]..at[at.len() - 1] + 1,
        }
    })
}

/// A stretch of the text, and how many segments the pattern takes in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Placed {
    pub window: Range<usize>,
    pub segments: usize,
}

/// Every way to find a pattern, which must not be empty, in a text.
pub struct Embeddings {
    all: Vec<Placed>,
    text_len: usize,
}

impl Embeddings {
    pub fn new(text: &[u8], pat: &[u8]) -> Self {
        let found = subsequences(text).filter(|choice| choice.symbols == pat);
        let all = found.map(|choice| Placed { window: choice.window, segments: pieces(choice.cuts) }).collect();
        Self { all, text_len: text.len() }
    }

    /// The fewest segments, then the shortest window, then the leftmost.
    pub fn best(&self) -> Option<&Placed> {
        self.all.iter().min_by_key(|placed| (placed.segments, placed.window.len(), placed.window.start))
    }

    pub fn span(&self, f: usize) -> Option<usize> {
        self.all.iter().filter(|placed| placed.segments <= f).map(|placed| placed.window.len()).min()
    }

    pub fn minimal_windows(&self, f: usize) -> Vec<Placed> {
        let least = |start: usize, end: usize| {
            let inside = self.all.iter().filter(|placed| start <= placed.window.start && placed.window.end <= end);
            inside.map(|placed| placed.segments).filter(|&segments| segments <= f).min()
        };
        (0..self.text_len)
            .flat_map(|start| (start + 1..=self.text_len).map(move |end| (start, end)))
            .filter(|&(start, end)| least(start + 1, end).is_none() && least(start, end - 1).is_none())
            .filter_map(|(start, end)| Some(Placed { window: start..end, segments: least(start, end)? }))
            .collect()
    }
}

/// Every common subsequence of two strings: its length, and its cuts on each side.
pub struct Common(Vec<(usize, u32, u32)>);

impl Common {
    pub fn new(a: &[u8], b: &[u8]) -> Self {
        let mut in_a: HashMap<Vec<u8>, Vec<u32>> = HashMap::new();
        for choice in subsequences(a) {
            in_a.entry(choice.symbols).or_default().push(choice.cuts);
        }
        let mut all = Vec::new();
        for choice in subsequences(b) {
            let partners = in_a.get(&choice.symbols).into_iter().flatten();
            all.extend(partners.map(|&cuts| (choice.symbols.len(), cuts, choice.cuts)));
        }
        Self(all)
    }

    /// The greatest length in at most `f` blocks, and the fewest blocks that reach it.
    pub fn lcs(&self, f: usize) -> (usize, usize) {
        let solutions = self.0.iter().map(|&(len, a, b)| (len, pieces(a | b))).filter(|&(_, blocks)| blocks <= f);
        solutions.max_by_key(|&(len, blocks)| (len, std::cmp::Reverse(blocks))).unwrap_or((0, 0))
    }

    pub fn lcs_indep(&self, fa: usize, fb: usize) -> usize {
        self.0.iter().filter(|&&(_, a, b)| pieces(a) <= fa && pieces(b) <= fb).map(|found| found.0).max().unwrap_or(0)
    }
}
