//! Nucleotide sequences: their symbols under `dna`, and the reverse complement.

use super::buffers::CHUNK;
use super::error::Error;
use super::source::{Source, Value, quoted};
use crate::algo::Budget;

/// The code for each set of bases.
pub(crate) const IUPAC_CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// The bases that each IUPAC code stands for, with A = 1, C = 2, G = 4 and T = 8; 0 for any other byte.
const BASES: [u8; 256] = {
    let by_set = IUPAC_CODES;
    let mut table = [0; 256];
    let mut set = 1;
    while set < by_set.len() {
        table[by_set[set] as usize] = set as u8;
        table[by_set[set].to_ascii_lowercase() as usize] = set as u8;
        set += 1;
    }
    (table[b'U' as usize], table[b'u' as usize]) = (8, 8);
    table
};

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

/// Appends to `out` the set of bases that each code of `dna` stands for.
pub(super) fn read_bases(dna: &[u8], out: &mut Vec<u8>, budget: &mut Budget) -> Result<(), Error> {
    translate(dna, &BASES, out, budget)
}

pub(crate) fn reverse_complement(dna: &[u8], budget: &mut Budget) -> Result<Vec<u8>, Error> {
    let mut out = Vec::new();
    translate(dna, &COMPLEMENT, &mut out, budget)?;
    let (front, back) = out.split_at_mut(dna.len() / 2);
    for (front, back) in front.chunks_mut(CHUNK).zip(back.rchunks_mut(CHUNK)) {
        budget.spend(front.len() as u64)?;
        front.iter_mut().zip(back.iter_mut().rev()).for_each(|(x, y)| std::mem::swap(x, y));
    }
    Ok(out)
}

/// Appends each byte's entry in `table`. An entry of 0 is an error.
fn translate(dna: &[u8], table: &[u8; 256], out: &mut Vec<u8>, budget: &mut Budget) -> Result<(), Error> {
    out.try_reserve_exact(dna.len())?;
    for (chunk, from) in dna.chunks(CHUNK).zip((0..).step_by(CHUNK)) {
        budget.spend(chunk.len() as u64)?;
        let done = out.len();
        out.extend(chunk.iter().map(|&code| table[usize::from(code)]));
        if let Some(at) = memchr::memchr(0, &out[done..]).map(|offset| from + offset) {
            let found = Source::new(Value { bytes: dna, blob: false }).chars_from(at).next().unwrap_or_default();
            let is_from_a_file = matches!(found, '>' | '\n' | '\r');
            let advice = if is_from_a_file { "; to read a FASTA file, use seg_fasta" } else { "" };
            let (found, position) = (quoted(found.to_string().as_bytes()), at + 1);
            let problem = format!("must hold only IUPAC nucleotide codes, got {found} at position {position}{advice}");
            return Err(Error::invalid(0, problem));
        }
    }
    Ok(())
}
