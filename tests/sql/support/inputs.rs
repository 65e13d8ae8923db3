//! Seeded inputs.

use fastrand::Rng;

/// The largest `f`.
pub const HUGE: usize = i64::MAX as usize;

/// How many random cases to try.
pub fn rounds(usual: usize) -> usize {
    if std::env::var_os("SEGSUB_FEW_ROUNDS").is_some() { usual.div_ceil(10) } else { usual }
}

pub fn random_text(rng: &mut Rng, alphabet: &str, len: usize) -> String {
    let letters: Vec<char> = alphabet.chars().collect();
    (0..len).map(|_| letters[rng.usize(..letters.len())]).collect()
}

/// Different seeds give unrelated strings.
pub fn dna(seed: u64, len: usize) -> String {
    let mut bases = vec![0; len];
    Rng::with_seed(seed).fill(&mut bases);
    bases.iter_mut().for_each(|base| *base = b"acgt"[usize::from(*base & 3)]);
    String::from_utf8(bases).unwrap()
}

/// `text` as a UTF-16 file, with its byte-order mark. Pass `u16::to_le_bytes` or `u16::to_be_bytes`.
pub fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(order).collect()
}
