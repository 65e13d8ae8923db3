//! The inputs of the sweep: every kind of string, at every length, related in every way.

use fastrand::Rng;

use crate::{inputs, real_pairs};

#[derive(Clone, Copy, PartialEq)]
pub enum Problem {
    /// `seg_embed`, or `min_segments` where `f` is unbounded.
    Embed,
    Lcs,
}

pub struct Case {
    pub name: String,
    pub problem: Problem,
    pub short: Vec<u8>,
    pub long: Vec<u8>,
    pub f: usize,
    /// Whether a refusal is a failure.
    pub is_real: bool,
}

const KINDS: [&str; 7] = ["binary", "dna", "english", "bytes", "periodic", "runs", "fibonacci"];

/// The short ones lie just past the width of a kernel.
const LENGTHS: [usize; 8] = [20, 65, 129, 257, 1000, 4000, 16_000, 100_000];

fn string(kind: &str, rng: &mut Rng, len: usize) -> Vec<u8> {
    match kind {
        "binary" => inputs::random(rng, b"ab", len),
        "dna" => inputs::dna(rng, len),
        "english" => inputs::english(rng, len),
        "bytes" => (0..len).map(|_| rng.u8(..)).collect(),
        "periodic" => inputs::periodic(&[&b"ab"[..], &b"aaaa"[..rng.usize(0..4)]].concat(), len),
        "runs" => (0..len).map(|_| if rng.u8(0..40) == 0 { b'b' } else { b'a' }).collect(),
        _ => inputs::fibonacci(2 * len)[rng.usize(0..len)..][..len].to_vec(),
    }
}

/// `source` without `count` stretches of up to `size` symbols.
fn thinned(rng: &mut Rng, source: &[u8], count: usize, size: usize) -> Vec<u8> {
    let mut kept = vec![true; source.len()];
    for _ in 0..count {
        kept[rng.usize(1..source.len())..].iter_mut().take(rng.usize(1..=size)).for_each(|keep| *keep = false);
    }
    source.iter().zip(kept).filter_map(|(&symbol, keep)| keep.then_some(symbol)).collect()
}

/// Strings to go with `long`, by how they are related to it.
fn partners(problem: Problem, kind: &str, rng: &mut Rng, long: &[u8]) -> Vec<(&'static str, Vec<u8>)> {
    let (len, other) = (long.len(), string(kind, rng, long.len()));
    let mut partners = vec![
        ("an unrelated tenth", other[..len / 10].to_vec()),
        ("5 exons", inputs::exons(rng, long, 5, len / 20)),
        ("1% deleted", thinned(rng, long, len / 100 + 1, 1)),
    ];
    partners.extend(match problem {
        Problem::Embed => vec![
            ("a pattern of 8", other[..8].to_vec()),
            ("a pattern of 65", thinned(rng, &long[len - len.min(130)..], 60, 2).into_iter().take(65).collect()),
            ("half deleted", thinned(rng, long, len / 3, 3)),
        ],
        Problem::Lcs => vec![
            ("unrelated", other.clone()),
            ("3 passages", inputs::with_passages(rng, &other, long, 3, len / 10)),
            ("3 substitutions", inputs::substituted(rng, long, b"xyz", 3)),
            ("5% substituted", inputs::substituted(rng, long, b"abc", len / 20)),
        ],
    });
    partners
}

/// The real pairs that are on this machine, at each power of two and halfway between, until `f` bounds nothing.
pub fn real() -> impl Iterator<Item = Case> {
    let texts = real_pairs::texts().into_iter().map(|pair| (pair.name, pair.files));
    let genomes = real_pairs::dna().into_iter().map(|pair| (pair.name.clone(), pair.bases()));
    texts.chain(genomes).flat_map(|(name, mut pair)| {
        pair.sort_by_key(Vec::len);
        let [short, long] = pair;
        let most = short.len().min(100_000);
        let bounds = (0..).flat_map(|power| [2 << power, 3 << power]).take_while(move |&f| f < most);
        [1].into_iter().chain(bounds).map(move |f| {
            let name = format!("lcs, real, {name}, f={f};");
            Case { name, problem: Problem::Lcs, short: short.clone(), long: long.clone(), f, is_real: true }
        })
    })
}

pub fn generated() -> impl Iterator<Item = Case> {
    let problems =
        [(Problem::Embed, "embed", &[2, 8, usize::MAX][..]), (Problem::Lcs, "lcs", &[1, 3, 10, 100, usize::MAX])];
    let texts = KINDS.into_iter().flat_map(|kind| LENGTHS.map(|len| (kind, len)));
    texts.zip(0..).flat_map(move |((kind, len), seed)| {
        let (mut rng, mut cases) = (Rng::with_seed(seed), Vec::new());
        let long = string(kind, &mut rng, len);
        for (problem, label, bounds) in problems {
            for (relation, short) in partners(problem, kind, &mut rng, &long) {
                cases.extend(bounds.iter().map(|&f| {
                    let bound = if f == usize::MAX { "any".to_string() } else { f.to_string() };
                    let name = format!("{label}, {kind}, n={len}, {relation}, f={bound};");
                    Case { name, problem, short: short.clone(), long: long.clone(), f, is_real: false }
                }));
            }
        }
        cases
    })
}
