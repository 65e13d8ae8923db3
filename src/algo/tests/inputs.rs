//! Seeded strings of the kinds on which the methods differ: random, periodic, low in complexity, and related.

use fastrand::Rng;

pub fn random(rng: &mut Rng, len: usize, alphabet: u8) -> Vec<u8> {
    // Both ends of the byte range, since padding is most likely to be confused with them.
    (0..len).map(|_| rng.u8(0..alphabet).wrapping_sub(2)).collect()
}

pub fn dna(seed: u64, len: usize) -> Vec<u8> {
    random(&mut Rng::with_seed(seed), len, 4)
}

/// A length up to `max`, often at the edge of a vector or a stripe.
pub fn length(rng: &mut Rng, max: usize) -> usize {
    let edge = rng.choice([8, 16, 32, 64, 128, 192, 254, 256, 512]).unwrap() + rng.usize(0..3) - 1;
    if edge <= max && rng.bool() { edge } else { rng.usize(1..=max) }
}

fn string(rng: &mut Rng, len: usize, alphabet: u8) -> Vec<u8> {
    match rng.u8(0..5) {
        0 => {
            let period = rng.usize(1..6);
            random(rng, period, alphabet).into_iter().cycle().take(len).collect()
        }
        1 => {
            let symbols = random(rng, len, alphabet);
            symbols.into_iter().flat_map(|symbol| vec![symbol; rng.usize(1..20)]).take(len).collect()
        }
        _ => random(rng, len, alphabet),
    }
}

/// `source` with stretches deleted, and if `inserting`, with others put in.
pub fn edited(rng: &mut Rng, source: &[u8], alphabet: u8, inserting: bool) -> Vec<u8> {
    let mut copy = source.to_vec();
    let (edits, size) = (rng.choice([2, 6, 40]).unwrap(), rng.choice([2, 5, 60]).unwrap());
    for _ in 0..rng.usize(0..edits) {
        let start = rng.usize(0..=copy.len());
        let (end, added) = (copy.len().min(start + rng.usize(0..size)), if inserting { rng.usize(0..size) } else { 0 });
        copy.splice(start..end, random(rng, added, alphabet));
    }
    copy
}

/// Two strings of up to about `max` symbols, neither empty, the shorter first.
pub fn pair(rng: &mut Rng, max: usize) -> (Vec<u8>, Vec<u8>) {
    let (alphabet, len) = (rng.choice([2, 2, 3, 4, 4, 20, 255]).unwrap(), length(rng, max));
    let first = string(rng, len, alphabet);
    let mut second = match rng.u8(0..4) {
        0 => edited(rng, &first, alphabet, false),
        1 => edited(rng, &first, alphabet, true),
        kind => {
            let len = length(rng, if kind == 2 { max } else { len.div_ceil(4) });
            string(rng, len, alphabet)
        }
    };
    second.truncate(max);
    if second.is_empty() {
        second.push(first[0]);
    }
    if first.len() <= second.len() { (first, second) } else { (second, first) }
}

/// The same string in symbols that differ only in their high bits.
pub fn widened(bytes: &[u8]) -> Vec<u32> {
    bytes.iter().map(|&byte| u32::from(byte) << 24 | 0x00ff_ffff).collect()
}
