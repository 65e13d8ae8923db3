//! Seeded generators of ASCII input. The same seed gives the same bytes on every run.

use std::collections::HashSet;
use std::sync::LazyLock;

use fastrand::Rng;

/// The alphabet of [`dna`].
pub const BASES: &[u8] = b"ACGT";

/// `len` symbols drawn evenly from `alphabet`.
pub fn random(rng: &mut Rng, alphabet: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| pick(rng, alphabet)).collect()
}

/// `len` random bases.
pub fn dna(rng: &mut Rng, len: usize) -> Vec<u8> {
    random(rng, BASES, len)
}

/// `len` bytes of sentences. All texts share one vocabulary and draw from it by Zipf's law, so unrelated texts share
/// words and short phrases, as real ones do.
pub fn english(rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut text: Vec<u8> = Vec::with_capacity(len);
    while text.len() < len {
        let start = text.len();
        for _ in 0..rng.usize(5..28) {
            text.extend(word(rng));
            text.extend(if rng.usize(..12) == 0 { &b", "[..] } else { b" " });
        }
        text.extend(word(rng));
        text.extend(if rng.usize(..6) == 0 { b".\n" } else { b". " });
        text[start].make_ascii_uppercase();
    }
    text.truncate(len);
    text
}

/// A capitalised given name and family name.
pub fn name(rng: &mut Rng) -> Vec<u8> {
    let parts = [rng.usize(3..9), rng.usize(4..12)].map(|len| {
        let mut part = pronounceable(rng, len);
        part[0].make_ascii_uppercase();
        part
    });
    parts.join(&b' ')
}

/// `source` with `count` symbols, at distinct places, each changed to another one of `alphabet`.
pub fn substituted(rng: &mut Rng, source: &[u8], alphabet: &[u8], count: usize) -> Vec<u8> {
    let mut copy = source.to_vec();
    for at in rng.choose_multiple(0..source.len(), count) {
        while copy[at] == source[at] {
            copy[at] = pick(rng, alphabet);
        }
    }
    copy
}

/// A transcript: `count` exons of `len` symbols, one from each of `count` equal stretches of `genome`.
pub fn exons(rng: &mut Rng, genome: &[u8], count: usize, len: usize) -> Vec<u8> {
    spread(rng, genome.len(), count, len).into_iter().flat_map(|at| &genome[at..at + len]).copied().collect()
}

/// `text` with `count` passages of `len` symbols overwritten, in order, by passages of `source`.
pub fn with_passages(rng: &mut Rng, text: &[u8], source: &[u8], count: usize, len: usize) -> Vec<u8> {
    let mut copy = text.to_vec();
    for (at, passage) in spread(rng, text.len(), count, len).into_iter().zip(exons(rng, source, count, len).chunks(len))
    {
        copy[at..at + len].copy_from_slice(passage);
    }
    copy
}

/// `unit` over and over, cut to `len`.
pub fn periodic(unit: &[u8], len: usize) -> Vec<u8> {
    unit.iter().copied().cycle().take(len).collect()
}

/// The first `len` letters of the Fibonacci word, which has no period but repeats itself at every scale.
pub fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut previous) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let current = word.len();
        word.extend_from_within(..previous);
        previous = current;
    }
    word.truncate(len);
    word
}

/// The paper's reduction from episode matching, for a non-empty `text` and a `pat` over `0` and `1`. The returned
/// pattern needs `3n + m + h - 4` segments in the returned text, where `h` is the shortest window that holds `pat`.
pub fn reduction(text: &[u8], pat: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let n = text.len();
    let spaced: Vec<u8> = text.iter().flat_map(|&bit| [bit, b'$', b'$']).collect();
    let padding = b"$".repeat(2 * n);
    (
        [b"$0".repeat(2 * n - 2), b"$$".to_vec(), spaced, b"0$".repeat(2 * n - 2)].concat(),
        [&padding[..], pat, &padding].concat(),
    )
}

fn pick(rng: &mut Rng, symbols: &[u8]) -> u8 {
    symbols[rng.usize(..symbols.len())]
}

/// The starts of `count` pieces of `len`, each somewhere in its own share of `total`.
fn spread(rng: &mut Rng, total: usize, count: usize, len: usize) -> Vec<usize> {
    let share = total / count;
    assert!(len <= share, "{count} pieces of {len} do not fit in {total}");
    (0..count).map(|piece| piece * share + rng.usize(..=share - len)).collect()
}

/// Mostly alternating vowels and consonants, each about as frequent as in English.
fn pronounceable(rng: &mut Rng, len: usize) -> Vec<u8> {
    const VOWELS: &[u8] = b"eeeeeeeeeeeeaaaaaaaaooooooooiiiiiiiuuuyy";
    const CONSONANTS: &[u8] = b"tttttttttnnnnnnnsssssssrrrrrrhhhhhllllddddcccmmmffppggwwbbvkxj";
    let mut vowel = rng.bool();
    let next_letter = |_| {
        vowel = rng.f64() < if vowel { 0.15 } else { 0.6 };
        pick(rng, if vowel { VOWELS } else { CONSONANTS })
    };
    (0..len).map(next_letter).collect()
}

/// A word whose chance is inversely proportional to its rank.
fn word(rng: &mut Rng) -> &'static [u8] {
    let drawn = rng.f64() * VOCABULARY[VOCABULARY.len() - 1].1;
    &VOCABULARY[VOCABULARY.partition_point(|&(_, weight)| weight < drawn)].0
}

/// Words by rank, each with the running total of the weights. The commonest are real; rarer ones are longer.
static VOCABULARY: LazyLock<Vec<(Vec<u8>, f64)>> = LazyLock::new(|| {
    const SIZE: usize = 30_000;
    const COMMONEST: &str = "the of and to a in that is was he for it with as his on be at by had not are but from or \
        have an they which one you were her all she there would their we him been has when who will more no if out";
    let mut rng = Rng::with_seed(0);
    let mut words: Vec<Vec<u8>> = COMMONEST.split(' ').map(Vec::from).collect();
    let mut seen: HashSet<Vec<u8>> = words.iter().cloned().collect();
    while words.len() < SIZE {
        let len = words.len().ilog2() as usize / 2 + rng.usize(..5);
        let word = pronounceable(&mut rng, len);
        if seen.insert(word.clone()) {
            words.push(word);
        }
    }
    let mut total = 0.0;
    let weigh = |(word, rank)| {
        total += 1.0 / f64::from(rank);
        (word, total)
    };
    words.into_iter().zip(1u32..).map(weigh).collect()
});
