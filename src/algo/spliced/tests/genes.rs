//! Seeded genes and transcripts, with the errors and repeats that exercise each upper bound.

use fastrand::Rng;

use crate::algo::spliced::panel::PANEL;
use crate::algo::spliced::prices::{A, C, G, N, T, complement};

pub fn random(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| 1 << rng.u8(0..4)).collect()
}

pub fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    bases.iter().rev().map(|&base| complement(base)).collect()
}

/// Random bases, now and then a simple repeat or a run of N.
fn filler(rng: &mut Rng, len: usize) -> Vec<u8> {
    match rng.u8(0..16) {
        0 => vec![N; len],
        1 | 2 => {
            let unit = rng.usize(1..8);
            random(rng, unit).into_iter().cycle().take(len).collect()
        }
        _ => random(rng, len),
    }
}

/// `bases` with an error in about one of `every`.
pub fn misread(rng: &mut Rng, bases: &[u8], every: usize) -> Vec<u8> {
    let (mut read, mut at) = (Vec::new(), 0);
    while at < bases.len() {
        let len = if rng.u8(0..6) == 0 { rng.usize(1..24) } else { 1 };
        match if rng.usize(0..every) == 0 { rng.u8(0..5) } else { u8::MAX } {
            0 => at += len,
            1 => read.extend(random(rng, len)),
            kind => {
                read.push(match kind {
                    2 => rng.u8(1..=N),
                    3 | 4 => 1 << rng.u8(0..4),
                    _ => bases[at],
                });
                at += 1;
            }
        }
    }
    read
}

/// A genome of a few panels, and a transcript that comes from it, with or without errors.
pub fn pair(rng: &mut Rng) -> (Vec<u8>, Vec<u8>) {
    let (mut genome, mut transcript) = (Vec::new(), Vec::new());
    // Often the first exon, or its end, is at the edge of a panel.
    let len = [0, rng.usize(0..PANEL), PANEL - rng.usize(0..50)][rng.usize(0..3)];
    genome.extend(filler(rng, len));
    for exon in 0..rng.usize(1..5) {
        if exon > 0 {
            let signals = [[G, T, A, G], [G, T, A, G], [G, C, A, G], [A, T, A, C], [C, T, A, C], [T, T, G, G]];
            let (signal, most) = (rng.choice(signals).unwrap(), rng.choice([12, 140, 140, 600]).unwrap());
            let len = rng.usize(0..most);
            genome.extend([&signal[..2], &filler(rng, len), &signal[2..]].concat());
        }
        let most = rng.choice([4, 8, 40, 70, 70]).unwrap();
        let len = rng.usize(1..most);
        let bases = filler(rng, len);
        genome.extend(&bases);
        // A base missing beside an intron.
        transcript.extend(&bases[usize::from(rng.u8(0..8) == 0)..]);
    }
    let len = rng.choice([0, 30, 300]).unwrap();
    genome.extend(filler(rng, len));
    if rng.u8(0..4) == 0 {
        let copy = misread(rng, &transcript, 30);
        let at = rng.usize(0..=genome.len());
        genome.splice(at..at, if rng.bool() { reverse_complement(&copy) } else { copy });
    }
    let every = rng.choice([6, 15, 50, 10_000]).unwrap();
    let [before, after] = [(); 2].map(|()| rng.choice([0, 0, 2, 20]).unwrap());
    let transcript = [filler(rng, before), misread(rng, &transcript, every), filler(rng, after)].concat();
    let mut either = |bases: Vec<u8>| if rng.bool() { reverse_complement(&bases) } else { bases };
    (either(genome), either(transcript))
}
