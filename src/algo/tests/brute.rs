//! The oracles: enumeration straight from the definitions, and the plain tables for sizes that it cannot reach.

use std::collections::HashMap;

/// Each way to pick symbols of `s`, as their places.
fn choices(s: &[u8]) -> impl Iterator<Item = Vec<usize>> {
    let n = s.len();
    (0u32..1 << n).map(move |set| (0..n).filter(|i| set >> i & 1 == 1).collect())
}

fn spelled(s: &[u8], places: &[usize]) -> Vec<u8> {
    places.iter().map(|&i| s[i]).collect()
}

/// The positions in the picked string at which a new segment starts, as a set of bits.
fn cuts(places: &[usize]) -> u32 {
    (1..places.len()).filter(|&k| places[k] > places[k - 1] + 1).map(|k| 1 << k).sum()
}

/// The length of the longest common subsequence whose cuts in `a` and in `b` are `allowed`.
fn longest_common(a: &[u8], b: &[u8], allowed: impl Fn(u32, u32) -> bool) -> usize {
    let mut in_a: HashMap<_, Vec<_>> = HashMap::new();
    choices(a).for_each(|places| in_a.entry(spelled(a, &places)).or_default().push(cuts(&places)));
    let shared = |places: &Vec<usize>| {
        in_a.get(&spelled(b, places)).is_some_and(|ways| ways.iter().any(|&way| allowed(way, cuts(places))))
    };
    choices(b).filter(shared).map(|places| places.len()).max().unwrap()
}

pub fn lcs(a: &[u8], b: &[u8], f: usize) -> usize {
    longest_common(a, b, |in_a, in_b| ((in_a | in_b).count_ones() as usize) < f)
}

pub fn lcs_indep(a: &[u8], b: &[u8], fa: usize, fb: usize) -> usize {
    longest_common(a, b, |in_a, in_b| (in_a.count_ones() as usize) < fa && (in_b.count_ones() as usize) < fb)
}

/// The fewest segments within each prefix of the text, by its length.
pub fn fewest_by_prefix<T: PartialEq>(text: &[T], pat: &[T]) -> Vec<Option<usize>> {
    const FAR: usize = usize::MAX / 2;
    let (mut closed, mut open) = (vec![FAR; pat.len() + 1], vec![FAR; pat.len() + 1]);
    closed[0] = 0;
    let mut fewest = vec![None];
    for symbol in text {
        for j in (1..=pat.len()).rev() {
            open[j] = if pat[j - 1] == *symbol { open[j - 1].min(closed[j - 1] + 1) } else { FAR };
            closed[j] = closed[j].min(open[j]);
        }
        fewest.push(Some(closed[pat.len()]).filter(|&segments| segments < FAR));
    }
    fewest
}

/// SegLCS for each number of blocks from 0 to `f`.
pub fn lcs_by_blocks<T: PartialEq>(a: &[T], b: &[T], f: usize) -> Vec<usize> {
    let width = b.len() + 1;
    let mut below = vec![0u32; (a.len() + 1) * width];
    let (mut closed, mut open, mut lengths) = (below.clone(), below.clone(), vec![0]);
    for _ in 0..f {
        for (i, x) in a.iter().enumerate() {
            for (j, y) in b.iter().enumerate() {
                let (corner, at) = (i * width + j, (i + 1) * width + j + 1);
                open[at] = if x == y { open[corner].max(below[corner]) + 1 } else { 0 };
                closed[at] = closed[at - 1].max(closed[at - width]).max(open[at]);
            }
        }
        lengths.push(closed[closed.len() - 1] as usize);
        std::mem::swap(&mut below, &mut closed);
    }
    lengths
}
