//! The introns of minimap2's primary alignments.

use std::collections::HashMap;
use std::process::Command;

use anyhow::{Result, bail, ensure};

use super::sets::{Introns, Set};

/// The flags of SAM for a read that is unmapped, and for a secondary and a supplementary alignment.
const NOT_PRIMARY: u32 = 0x4 | 0x100 | 0x800;

pub fn is_installed() -> bool {
    Command::new("minimap2").arg("--version").output().is_ok()
}

pub fn place(set: &Set) -> Result<HashMap<String, Introns>> {
    let output =
        Command::new("minimap2").args(["-ax", "splice", "-t1"]).args([&set.genome, &set.transcripts]).output()?;
    ensure!(output.status.success(), "minimap2 failed: {}", String::from_utf8_lossy(&output.stderr));
    let mut found = HashMap::new();
    for line in str::from_utf8(&output.stdout)?.lines().filter(|line| !line.starts_with('@')) {
        let [name, flags, _, pos, _, cigar, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
            bail!("not a line of SAM: {line}");
        };
        if flags.parse::<u32>()? & NOT_PRIMARY == 0 {
            found.insert(name.into(), introns(pos.parse()?, cigar)?);
        }
    }
    Ok(found)
}

fn introns(mut pos: i64, cigar: &str) -> Result<Introns> {
    let mut introns = Vec::new();
    for operation in cigar.split_inclusive(|letter: char| !letter.is_ascii_digit()) {
        let (len, kind) = operation.split_at(operation.len() - 1);
        let len: i64 = len.parse()?;
        if kind == "N" {
            introns.push((pos, pos + len - 1));
        }
        if "MDN=X".contains(kind) {
            pos += len;
        }
    }
    Ok(introns)
}
