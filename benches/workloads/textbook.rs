//! The plain scalar tables with rolling rows: the baseline for speed, and a second opinion on every answer.
//!
//! Whether two symbols are equal is a coin toss on DNA, so both tables select instead of branching. A baseline that
//! paid for mispredictions would flatter every ratio.

use std::hint::select_unpredictable;

/// The fewest segments with which `pat` embeds in `text`, in `O(mn)`; `None` if it is not a subsequence.
pub fn min_segments<S: Copy + Eq>(text: &[S], pat: &[S]) -> Option<usize> {
    const NEVER: u32 = u32::MAX / 2;
    // For the pattern so far and each text position: the fewest segments if the last one ends exactly there, and if it
    // ends there or before.
    let mut row = vec![(NEVER, 0); text.len()];
    let mut before_text = 0;
    for &wanted in pat {
        let mut diagonal = (NEVER, before_text);
        let mut fewest = NEVER;
        for (cell, &symbol) in row.iter_mut().zip(text) {
            let ending_here = select_unpredictable(symbol == wanted, diagonal.0.min(diagonal.1 + 1), NEVER);
            fewest = fewest.min(ending_here);
            diagonal = std::mem::replace(cell, (ending_here, fewest));
        }
        before_text = NEVER;
    }
    let fewest = row.last().map_or(before_text, |cell| cell.1);
    (fewest < NEVER).then_some(fewest.max(1) as usize)
}

/// The greatest total length of at most `f` blocks common to `a` and `b`, in `O(f n1 n2)`.
///
/// ```text
/// F[h][i][j] = a[i] == b[j] ? max(F[h][i-1][j-1], C[h-1][i-1][j-1]) + 1 : 0
/// C[h][i][j] = max(C[h][i-1][j], C[h][i][j-1], F[h][i][j])
/// ```
pub fn lcs<S: Copy + Eq>(a: &[S], b: &[S], f: usize) -> usize {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let (f, width) = (f.min(short.len()), short.len() + 1);
    // One row of (F, C) for each h.
    let mut rows = vec![(0u32, 0u32); (f + 1) * width];
    for &wanted in long {
        // Downwards, so that the row for h - 1 still belongs to i - 1.
        for h in (1..=f).rev() {
            let (fewer, row) = rows[(h - 1) * width..(h + 1) * width].split_at_mut(width);
            let (mut diagonal, mut best) = (0, 0);
            for ((cell, fewer), &symbol) in row[1..].iter_mut().zip(&*fewer).zip(short) {
                let ending_here = select_unpredictable(symbol == wanted, fewer.1.max(diagonal) + 1, 0);
                best = best.max(cell.1.max(ending_here));
                diagonal = std::mem::replace(cell, (ending_here, best)).0;
            }
        }
    }
    rows[rows.len() - 1].1 as usize
}
