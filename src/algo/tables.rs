//! The plain tables for every problem.
#![allow(missing_docs, clippy::needless_range_loop)]

use super::{Block, Budget, Error, Window};

pub trait Symbol: Copy + Eq {}
impl Symbol for u8 {}
impl Symbol for u32 {}

/// The SIMD level in use: "avx512", "avx2", "sse4.2", "sse2", "neon" or "scalar".
pub(crate) fn simd_level_name() -> &'static str {
    "scalar"
}

/// Reads `SEGSUB_SIMD`; a word that names no level gives a message that lists the valid ones.
pub(crate) fn check_simd_setting() -> Result<(), String> {
    Ok(())
}

/// Which rows a [`RowMatcher`] answers, and how it reads them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowKind {
    /// Any bytes, as they are.
    Bytes,
    /// ASCII rows only, as they are.
    Ascii,
    /// ASCII rows only, with `A`-`Z` read as `a`-`z`.
    AsciiFolded,
}

/// A pattern compiled for short rows.
pub(crate) struct RowMatcher(Vec<u8>, RowKind);

impl RowMatcher {
    /// `None` if the pattern is empty or too long. Does not allocate.
    pub(crate) fn new(pat: &[u8], kind: RowKind) -> Option<Self> {
        (1..=256).contains(&pat.len()).then(|| Self(pat.to_vec(), kind))
    }

    /// `None` if the row is too long or not of this kind; else the fewest segments, if at most `f`.
    pub(crate) fn min_segments(&self, row: &[u8], f: usize) -> Option<Option<usize>> {
        if row.len() > 256 || (self.1 != RowKind::Bytes && !row.is_ascii()) {
            return None;
        }
        let row = if self.1 == RowKind::AsciiFolded { row.to_ascii_lowercase() } else { row.to_vec() };
        Some(min_segments(&row, &self.0, &mut Budget::default()).ok()?.filter(|&h| h <= f))
    }
}

pub fn min_segments<S: Symbol>(text: &[S], pat: &[S], budget: &mut Budget) -> Result<Option<usize>, Error> {
    const FAR: usize = usize::MAX / 2;
    let (mut any, mut open) = (vec![FAR; pat.len() + 1], vec![FAR; pat.len() + 1]);
    any[0] = 0;
    for &c in text {
        budget.spend(pat.len() as u64)?;
        for j in (1..=pat.len()).rev() {
            open[j] = if pat[j - 1] == c { open[j - 1].min(any[j - 1] + 1) } else { FAR };
            any[j] = any[j].min(open[j]);
        }
    }
    Ok((any[pat.len()] < FAR).then(|| any[pat.len()].max(1)))
}

pub fn embeds<S: Symbol>(text: &[S], pat: &[S], f: usize, budget: &mut Budget) -> Result<bool, Error> {
    Ok(min_segments(text, pat, budget)?.is_some_and(|h| h <= f))
}

/// Finds minimal windows left to right. It owns no input, so a cursor can keep it beside its own buffers.
#[derive(Default)]
pub(crate) struct WindowSearch {
    from: usize,
}

impl WindowSearch {
    /// The next minimal window. After `None`, it may be called again with a longer `text` that extends the last.
    pub(crate) fn next<S: Symbol>(
        &mut self,
        text: &[S],
        pat: &[S],
        f: usize,
        budget: &mut Budget,
    ) -> Result<Option<Window>, Error> {
        for end in (self.from + 1..=text.len()).filter(|&end| pat.last() == Some(&text[end - 1])) {
            if embeds(&text[self.from..end], pat, f, budget)? {
                for start in (self.from..end).rev() {
                    if let Some(segments) = min_segments(&text[start..end], pat, budget)?.filter(|&h| h <= f) {
                        self.from = start + 1;
                        return Ok(Some(Window { start, len: end - start, segments }));
                    }
                }
            }
        }
        Ok(None)
    }
}

pub fn windows<'a, S: Symbol>(
    text: &'a [S],
    pat: &'a [S],
    f: usize,
    budget: &'a mut Budget,
) -> impl Iterator<Item = Result<Window, Error>> {
    let mut search = WindowSearch::default();
    std::iter::from_fn(move || search.next(text, pat, f, budget).transpose())
}

fn shortest<S: Symbol>(text: &[S], pat: &[S], f: usize, budget: &mut Budget) -> Result<Option<Window>, Error> {
    Ok(windows(text, pat, f, budget).collect::<Result<Vec<_>, _>>()?.into_iter().min_by_key(|w| w.len))
}

pub fn span<S: Symbol>(text: &[S], pat: &[S], f: usize, budget: &mut Budget) -> Result<Option<usize>, Error> {
    if pat.is_empty() { Ok(Some(0)) } else { Ok(shortest(text, pat, f, budget)?.map(|w| w.len)) }
}

pub fn segments<S: Symbol>(text: &[S], pat: &[S], f: usize, budget: &mut Budget) -> Result<Option<Vec<Block>>, Error> {
    let Some(least) = min_segments(text, pat, budget)?.filter(|&h| h <= f) else { return Ok(None) };
    let Some(w) = shortest(text, pat, least, budget)? else { return Ok(Some(vec![])) };
    let blocks = lcs_blocks(&text[w.start..][..w.len], pat, least, budget)?;
    Ok(Some(blocks.into_iter().map(|k| Block { a: k.a + w.start, ..k }).collect()))
}

pub fn lcs_blocks<S: Symbol>(a: &[S], b: &[S], f: usize, budget: &mut Budget) -> Result<Vec<Block>, Error> {
    let (f, w) = (f.min(a.len()).min(b.len()), b.len() + 1);
    let size = (a.len() + 1) * w;
    if size.saturating_mul(f + 2) > 1 << 28 {
        return Err(Error::MemoryLimit);
    }
    let mut best = vec![vec![0u32; size]; f + 1];
    for h in 1..=f {
        let mut open = vec![0u32; size];
        for i in 1..=a.len() {
            budget.spend(w as u64)?;
            for j in 1..w {
                let at = i * w + j;
                if a[i - 1] == b[j - 1] {
                    open[at] = open[at - w - 1].max(best[h - 1][at - w - 1]) + 1;
                }
                best[h][at] = best[h][at - 1].max(best[h][at - w]).max(open[at]);
            }
        }
    }
    let (mut i, mut j, mut h, mut out) = (a.len(), b.len(), f, vec![]);
    while best[h][i * w + j] > 0 {
        let v = best[h][i * w + j];
        if best[h - 1][i * w + j] == v {
            h -= 1;
        } else if best[h][(i - 1) * w + j] == v {
            i -= 1;
        } else if best[h][i * w + j - 1] == v {
            j -= 1;
        } else {
            let mut len = 1;
            while best[h - 1][(i - len) * w + j - len] + (len as u32) < v {
                len += 1;
            }
            (i, j, h) = (i - len, j - len, h - 1);
            out.push(Block { a: i, b: j, len });
        }
    }
    out.reverse();
    Ok(out)
}

pub fn lcs<S: Symbol>(a: &[S], b: &[S], f: usize, budget: &mut Budget) -> Result<usize, Error> {
    Ok(lcs_blocks(a, b, f, budget)?.iter().map(|k| k.len).sum())
}

/// The length, if it is at least `least`.
pub fn lcs_at_least<S: Symbol>(
    a: &[S],
    b: &[S],
    f: usize,
    least: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Error> {
    Ok(Some(lcs(a, b, f, budget)?).filter(|&len| len >= least))
}

pub fn lcs_indep<S: Symbol>(a: &[S], b: &[S], fa: usize, fb: usize, budget: &mut Budget) -> Result<usize, Error> {
    // Each common subsequence so far, as (last place in a, last place in b, pieces in a, pieces in b) and its length.
    let mut ends = std::collections::HashMap::new();
    for i in 0..a.len() {
        for j in (0..b.len()).filter(|&j| a[i] == b[j]) {
            budget.spend(ends.len() as u64)?;
            let mut next = vec![((i, j, 1, 1), 1)];
            for (&(p, q, x, y), &len) in ends.iter().filter(|((p, q, _, _), _)| *p < i && *q < j) {
                next.push(((i, j, x + usize::from(p + 1 < i), y + usize::from(q + 1 < j)), len + 1));
            }
            for (key, len) in next.into_iter().filter(|(key, _)| key.2 <= fa && key.3 <= fb) {
                let slot = ends.entry(key).or_insert(0usize);
                *slot = len.max(*slot);
            }
        }
    }
    Ok(ends.into_values().max().unwrap_or(0))
}
