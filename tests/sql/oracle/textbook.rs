//! The plain tables, for rows too long to try every subsequence of.

use super::definitions::{Common, Embeddings};

/// The pattern must not be empty.
pub fn min_segments(text: &[u8], pat: &[u8]) -> Option<usize> {
    const NEVER: usize = usize::MAX / 2;
    // The fewest segments for each prefix of the pattern: anywhere in the text so far, and ending at its last symbol.
    let (mut anywhere, mut ending) = (vec![NEVER; pat.len() + 1], vec![NEVER; pat.len() + 1]);
    anywhere[0] = 0;
    for symbol in text {
        for j in (1..=pat.len()).rev() {
            ending[j] = if pat[j - 1] == *symbol { ending[j - 1].min(anywhere[j - 1] + 1) } else { NEVER };
            anywhere[j] = anywhere[j].min(ending[j]);
        }
    }
    Some(anywhere[pat.len()]).filter(|&segments| segments < NEVER)
}

pub fn lcs(a: &[u8], b: &[u8], f: usize) -> usize {
    let blank = vec![vec![0; b.len() + 1]; a.len() + 1];
    let mut fewer = blank.clone();
    for _ in 0..f {
        let (mut best, mut ending) = (blank.clone(), blank.clone());
        for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
            if a[i] == b[j] {
                ending[i + 1][j + 1] = usize::max(ending[i][j], fewer[i][j]) + 1;
            }
            best[i + 1][j + 1] = best[i][j + 1].max(best[i + 1][j]).max(ending[i + 1][j + 1]);
        }
        fewer = best;
    }
    fewer[a.len()][b.len()]
}

#[test]
fn the_tables_agree_with_the_definitions() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..crate::support::rounds(300) {
        let [a, b] = [8, 6].map(|most| (0..rng.usize(1..=most)).map(|_| rng.u8(..3)).collect::<Vec<_>>());
        assert_eq!(min_segments(&a, &b), Embeddings::new(&a, &b).best().map(|best| best.segments), "{a:?} {b:?}");
        let f = rng.usize(1..5);
        assert_eq!(lcs(&a, &b, f), Common::new(&a, &b).lcs(f).0, "{a:?} {b:?} {f}");
    }
}
