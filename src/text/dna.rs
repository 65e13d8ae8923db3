//! The reverse complement of a nucleotide sequence.

use super::Error;
use super::buffers::CHUNK;
use super::source::{Source, Value};
use crate::algo::Budget;

/// The complement of each IUPAC code, the two gap signs included; 0 for any other byte.
const COMPLEMENT: [u8; 256] = {
    let (codes, complements) = (b"ACGTURYSWKMBDHVN-.", b"TGCAAYRSWMKVHDBN-.");
    let mut table = [0; 256];
    let mut i = 0;
    while i < codes.len() {
        table[codes[i] as usize] = complements[i];
        table[codes[i].to_ascii_lowercase() as usize] = complements[i].to_ascii_lowercase();
        i += 1;
    }
    table
};

pub(crate) fn reverse_complement(dna: &[u8], budget: &mut Budget) -> Result<Vec<u8>, Error> {
    let mut out = Vec::new();
    out.try_reserve_exact(dna.len())?;
    for (i, chunk) in dna.chunks(CHUNK).enumerate() {
        budget.spend(chunk.len() as u64)?;
        if let Some(offset) = chunk.iter().position(|&code| COMPLEMENT[usize::from(code)] == 0) {
            let at = i * CHUNK + offset;
            let found = Source::new(Value { bytes: dna, blob: false }).chars_from(at).next().unwrap_or_default();
            return Err(Error::NotDna { found, at });
        }
    }
    for chunk in dna.rchunks(CHUNK) {
        budget.spend(chunk.len() as u64)?;
        out.extend(chunk.iter().rev().map(|&code| COMPLEMENT[usize::from(code)]));
    }
    Ok(out)
}
