//! C1: the sites of degenerate primers in a chromosome.

use anyhow::{Result, ensure};
use fastrand::Rng;
use rusqlite::params;
use rusqlite::types::ValueRef::Text;

use super::edlib;
use crate::race::{Answer, race};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::units::bases;
use crate::{host, inputs, real_pairs};

const PRIMER_LEN: usize = 20;
const CODES_IN_PRIMER: usize = 3;
const MISMATCHES: usize = 2;

/// The IUPAC codes that primers mostly have, each with a base that it stands for.
const CODES: &[[u8; 2]] =
    &[*b"RA", *b"RG", *b"YC", *b"YT", *b"WA", *b"WT", *b"SC", *b"SG", *b"NA", *b"NC", *b"NG", *b"NT"];

pub fn sites(settings: &Settings) -> Result<Vec<Row>> {
    let (rng, len) = (&mut Rng::with_seed(15), settings.size(1_000_000));
    let real = real_pairs::dna().into_iter().map(|pair| pair.bases()).find(|[genome, _]| genome.len() >= 1_000_000);
    let (genome, origin) = match real {
        Some([genome, _]) => (genome.into_iter().cycle().take(len).collect(), "real"),
        None => (inputs::dna(rng, len), "generated"),
    };
    // A site in the last tenth, so that neither side gains by meeting it early, and with all the wrong bases allowed.
    let site = &genome[rng.usize(len * 9 / 10..len - PRIMER_LEN)..][..PRIMER_LEN];
    let mut primer = inputs::substituted(rng, site, inputs::BASES, MISMATCHES);
    for at in rng.choose_multiple(0..PRIMER_LEN, CODES_IN_PRIMER) {
        let codes: Vec<u8> = CODES.iter().filter(|[_, base]| *base == primer[at]).map(|&[code, _]| code).collect();
        primer[at] = rng.choice(codes).unwrap_or(primer[at]);
    }
    let is_wrong = |&(&code, &base): &(&u8, &u8)| code != base && !CODES.contains(&[code, base]);
    let is_site = |site: &&[u8]| primer.iter().zip(*site).filter(is_wrong).count() <= MISMATCHES;
    let right = genome.windows(PRIMER_LEN).filter(is_site).count();

    let db = host::open()?;
    let sql = format!("SELECT count(*) FROM seg_matches(?, ?, 1, 'dna mismatches={MISMATCHES}')");
    let side = host::query(&db, &sql, params![Text(&genome), Text(&primer)])?;
    let ([ours], [edlib]) = race(settings, [side], [edlib::infix(&primer, &genome, MISMATCHES, CODES)])?;
    ours.must_be(right, "sites against counting wrong bases")?;
    ensure!(edlib.is_none_or(|edlib| edlib.answer != Answer::Null), "edlib missed the primer's site");

    let text = format!("{} of {origin} DNA", bases(len));
    let workload = format!(
        "`seg_matches`: {PRIMER_LEN} bases with {CODES_IN_PRIMER} IUPAC codes, `mismatches={MISMATCHES}`, in {text}",
    );
    let row = Row::faster(&workload, ours, Rival::peer("edlib's infix search"), edlib, 1.0);
    Ok(vec![row.skipped_if(edlib.is_none() && !settings.ours_only, "needs libedlib")])
}
